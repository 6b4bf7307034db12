# mibgate-te. A leaf that is not listed here is fed by the column that has its path
# below the entry, without config or state.
tables:
  te-global:
    watch: [tunnels-configured, tunnels-active, p2mp-tunnels-configured, p2mp-tunnels-active]

  tunnel:
    keys: [index, instance, ingress, egress]
    watch: [oper-status, admin-status, counters/state-transitions, counters/path-changes]
    # The MIB gives tunnels no discontinuity time, but one that is made anew has a new
    # creation time.
    discontinuity: creation-time
    rates: &rates
      rates/bits-per-second: {of: counters/octets, times: 8}
      rates/packets-per-second: {of: counters/packets, times: 1}
    joins:
      interface: {table: interface, where: {if-index: if-index}}
      actual-route: &actual-route {table: actual-hop, where: {list: actual-hop-list}}
      computed-route: &computed-route {table: computed-hop, where: {list: computed-hop-list}}
      lsp: {table: lsp-statistics, where: {name: lsp-name}}
      ingress: {table: node, where: {local-id: ingress}}
      egress: {table: node, where: {local-id: egress}}

  destination:
    keys: [tunnel-index, tunnel-instance, tunnel-ingress, tunnel-egress, address, sub-group, source-sub-group]
    watch: [oper-status, admin-status, counters/state-transitions, counters/path-changes]
    discontinuity: discontinuity-time
    joins:
      actual-route: *actual-route
      computed-route: *computed-route

  branch:
    keys: [tunnel-index, tunnel-instance, tunnel-ingress, tunnel-egress, id]
    anchor: counters/octets
    discontinuity: discontinuity-time
    rates: *rates
    joins:
      out-segment: {table: out-segment, where: {index: id}}
      reported-interface: {table: interface, where: {if-index: reported-if-index}}
      in-interface: {table: interface, where: {if-index: in-if-index}}
      destinations:
        table: destination
        where:
          tunnel-index: tunnel-index
          tunnel-instance: tunnel-instance
          tunnel-ingress: tunnel-ingress
          tunnel-egress: tunnel-egress
          branch: id

  explicit-hop:
    keys: [list, path-option, index]
    watch: [row-status]

  actual-hop:
    keys: [list, index]
    anchor: address

  computed-hop:
    keys: [list, index]
    anchor: address

  resource:
    keys: [index]
    watch: [row-status]

  transport-profile: {}

  node:
    keys: [local-id]
    watch: [row-status]

  ip-node:
    keys: [global-id, node-id]
    watch: [local-id]

  icc-node:
    keys: [country-code, carrier-code, node-id]
    watch: [local-id]

  lsp-statistics:
    keys: [name]
    anchor: counters/octets
    watch: [operational-paths, active-path-type]
    rates: *rates

nodes:
  /te/global:
    rows: te-global
  /te/tunnels/tunnel:
    rows: tunnel
    leaves:
      type: {func: tunnel-type, from: p2mp/row-status}
      interface: interface.name
      # Junos counts by LSP, not by tunnel.
      counters/octets:
        func: lsp-counter
        from: [counters/octets, lsp.counters/octets, instance, lsp-primary-instance, lsp.operational-paths, lsp.active-path-type,
          lsp.configured-paths, lsp.primary-up-time]
      counters/packets:
        func: lsp-counter
        from: [counters/packets, lsp.counters/packets, instance, lsp-primary-instance, lsp.operational-paths, lsp.active-path-type,
          lsp.configured-paths, lsp.primary-up-time]
      rates/bits-per-second:
        func: lsp-counter
        from: [rates/bits-per-second, lsp.rates/bits-per-second, instance, lsp-primary-instance, lsp.operational-paths, lsp.active-path-type,
          lsp.configured-paths, lsp.primary-up-time]
      rates/packets-per-second:
        func: lsp-counter
        from: [rates/packets-per-second, lsp.rates/packets-per-second, instance, lsp-primary-instance, lsp.operational-paths, lsp.active-path-type,
          lsp.configured-paths, lsp.primary-up-time]
      transport-profile/ingress-node:
        func: node-name
        from: [transport-profile/ingress-is-local-id, ingress.icc-valid, ingress.global-id, ingress.node-id, ingress.country-code, ingress.carrier-code]
      transport-profile/egress-node:
        func: node-name
        from: [transport-profile/egress-is-local-id, egress.icc-valid, egress.global-id, egress.node-id, egress.country-code, egress.carrier-code]
  /te/tunnels/tunnel/actual-route/hop:
    via: actual-route
  /te/tunnels/tunnel/computed-route/hop:
    via: computed-route
  /te/tunnels/tunnel/p2mp/destinations/destination:
    rows: destination
  /te/tunnels/tunnel/p2mp/destinations/destination/actual-route/hop:
    via: actual-route
  /te/tunnels/tunnel/p2mp/destinations/destination/computed-route/hop:
    via: computed-route
  /te/tunnels/tunnel/p2mp/branches/branch:
    rows: branch
    leaves:
      # Cisco's branches report what the others leave to their out-segments.
      if-index: {func: first, from: [out-segment.if-index, reported-if-index]}
      interface: {func: first, from: [out-segment.interface.name, reported-interface.name]}
      out-label: {func: branch-label, from: [out-segment.top-label, out-segment.top-label-row, out-segment.push-top-label, reported-label]}
      in-interface: in-interface.name
      destinations: destinations.address
  /te/explicit-hops/hop:
    rows: explicit-hop
  /te/resources/resource:
    rows: resource
  /te/transport-profile:
    rows: transport-profile
  /te/transport-profile/nodes/node:
    rows: node
  /te/transport-profile/ip-nodes/node:
    rows: ip-node
  /te/transport-profile/icc-nodes/node:
    rows: icc-node
  /te/lsp-statistics/lsp:
    rows: lsp-statistics
