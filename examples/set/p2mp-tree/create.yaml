# The tree of draft-ietf-mpls-p2mp-te-mib-08, section 5.1, at its root.
updates:
  - path: mibgate:/te/resources/resource[index=9]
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
          config: {address: 192.0.2.9, prefix-length: 32, type: STRICT, include: true,
                   path-option-name: Here to there, path-computation: EXPLICIT}
        - list: 1
          path-option: 1
          index: 2
          config: {address: 192.0.2.17, prefix-length: 32, type: STRICT, include: true,
                   path-option-name: Here to there, path-computation: EXPLICIT}
        - list: 1
          path-option: 1
          index: 3
          config: {address: 192.0.2.33, prefix-length: 32, type: STRICT, include: true,
                   path-option-name: Here to there, path-computation: EXPLICIT}
        - list: 1
          path-option: 1
          index: 4
          config: {address: 192.0.2.65, prefix-length: 32, type: STRICT, include: true,
                   path-option-name: Here to there, path-computation: EXPLICIT}
        - list: 2
          path-option: 1
          index: 1
          config: {address: 192.0.2.17, prefix-length: 32, type: STRICT, include: true,
                   path-option-name: Here to there, path-computation: EXPLICIT}
        - list: 2
          path-option: 1
          index: 2
          config: {address: 192.0.2.34, prefix-length: 32, type: STRICT, include: true,
                   path-option-name: Here to there, path-computation: EXPLICIT}
        - list: 2
          path-option: 1
          index: 3
          config: {address: 192.0.2.66, prefix-length: 32, type: STRICT, include: true,
                   path-option-name: Here to there, path-computation: EXPLICIT}
  - path: mibgate:/te/tunnels/tunnel[index=4][instance=0][ingress=192.0.2.1][egress=328]
    value:
      config:
        name: My first P2MP tunnel
        description: Here to there and there
        type: P2MP
        is-interface: true
        role: HEAD
        signalling-protocol: RSVP
        setup-priority: 0
        hold-priority: 7
        resource: /te/resources/resource[index=9]
        instance-priority: 1
        admin-status: UP
      p2mp:
        config: {integrity: true, branch-role: NOT_BRANCH}
        destinations:
          destination:
            - address: 192.0.2.65
              sub-group: 132@192.0.2.1
              source-sub-group: none
              config: {hop-list: 1, path-option: 1, admin-status: UP}
            - address: 192.0.2.66
              sub-group: 132@192.0.2.1
              source-sub-group: none
              config: {hop-list: 2, path-option: 1, admin-status: UP}
