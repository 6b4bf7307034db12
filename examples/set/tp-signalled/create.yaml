# The signalled co-routed bidirectional MPLS-TP tunnel of RFC 7453, section 9.3. Its
# segments and cross-connects are for signalling to make.
updates:
  - path: mibgate:/te/transport-profile/nodes/node[local-id=1]
    value:
      config:
        global-id: 1234
        node-id: 10
  - path: mibgate:/te/transport-profile/nodes/node[local-id=2]
    value:
      config:
        global-id: 1234
        node-id: 20
  - path: mibgate:/te/resources/resource[index=5]
    value:
      config:
        max-rate: 0
        mean-rate: 0
        max-burst-size: 0
        mean-burst-size: 0
        excess-burst-size: 0
        frequency: UNSPECIFIED
        weight: 0
  - path: mibgate:/te/tunnels/tunnel[index=1][instance=0][ingress=1][egress=2]
    value:
      config:
        name: TP co-routed bidirectional LSP
        description: East to West
        is-interface: true
        role: HEAD
        signalling-protocol: RSVP
        resource: /te/resources/resource[index=5]
        instance-priority: 1
        admin-status: UP
      transport-profile:
        config:
          ingress-is-local-id: true
          egress-is-local-id: true
