# The static co-routed bidirectional MPLS-TP tunnel of RFC 7453, section 9.1.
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
  - path: mibgate:/lsr/out-segments/out-segment[index=0x00000001]
    value:
      config:
        if-index: 13
        push-top-label: true
        top-label: 22
  - path: mibgate:/lsr/in-segments/in-segment[index=0x00000001]
    value:
      config:
        if-index: 13
        label: 21
        pop-count: 1
  - path: mibgate:/lsr/cross-connects/cross-connect[index=0x00000001][in-segment=0x00][out-segment=0x00000001]
    value:
      config:
        lsp-id: "0x0102"
        label-stack: "0x00"
        opposite-direction: /lsr/cross-connects/cross-connect[index=0x00000001][in-segment=0x00000001][out-segment=0x00]
  - path: mibgate:/lsr/cross-connects/cross-connect[index=0x00000001][in-segment=0x00000001][out-segment=0x00]
    value:
      config:
        lsp-id: "0x0102"
        label-stack: "0x00"
        opposite-direction: /lsr/cross-connects/cross-connect[index=0x00000001][in-segment=0x00][out-segment=0x00000001]
  - path: mibgate:/te/tunnels/tunnel[index=1][instance=1][ingress=1][egress=2]
    value:
      config:
        name: TP co-routed bidirectional LSP
        description: East to West
        is-interface: true
        role: HEAD
        signalling-protocol: NONE
        cross-connect: /lsr/cross-connects/cross-connect[index=0x00000001][in-segment=0x00][out-segment=0x00000001]
        resource: /te/resources/resource[index=5]
        instance-priority: 1
        admin-status: UP
      transport-profile:
        config:
          ingress-is-local-id: true
          egress-is-local-id: true
