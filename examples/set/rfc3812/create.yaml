# The tunnel of RFC 3812, section 9, set admin-up.
updates:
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
  - path: mibgate:/te/explicit-hops
    value:
      hop:
        - list: 1
          path-option: 1
          index: 1
          config: {address: 192.168.100.1, prefix-length: 32, type: STRICT, include: true,
                   path-option-name: Here to there, path-computation: EXPLICIT}
        - list: 1
          path-option: 1
          index: 2
          config: {address: 192.168.101.1, prefix-length: 32, type: LOOSE, include: true,
                   path-option-name: Here to there, path-computation: EXPLICIT}
  - path: mibgate:/te/tunnels/tunnel[index=1][instance=0][ingress=192.168.100.1][egress=192.168.101.1]
    value:
      config:
        name: My first tunnel
        description: Here to there
        is-interface: true
        role: HEAD
        signalling-protocol: RSVP
        setup-priority: 0
        hold-priority: 0
        resource: /te/resources/resource[index=5]
        instance-priority: 1
        hop-list: 1
        path-option: 1
        admin-status: UP
