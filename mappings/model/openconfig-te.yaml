# The OpenConfig view of the TE tables. openconfig.yaml says how named lists work.
tables:
  tunnel:
    joins:
      oc-resource: {table: resource, where: {self: resource}}
      oc-cross-connect: {table: cross-connect, where: {self: cross-connect}}
      oc-statistics: {table: lsp-statistics, where: {name: name}}
      oc-hops: {table: explicit-hop, where: {list: hop-list, path-option: path-option}, non-zero: true}
      # A tunnel that is down has no path option in use.
      oc-hop-list: {table: explicit-hop, where: {list: hop-list}}

nodes:
  /network-instances/network-instance/mpls/lsps/constrained-path/tunnels/tunnel:
    rows: tunnel
    key: {func: tunnel-names, from: [name, role, index, ingress, egress]}
    leaves:
      type: {func: tunnel-kind, from: p2mp/row-status}
      role: {value: INGRESS}
      description: {func: not-empty, from: description}
      signaling-protocol: {func: setup-protocol, from: signalling-protocol}
      admin-status: {func: admin-status, from: admin-status}
      oper-status: {func: up-or-down, from: oper-status}
      protection-style-requested: &protection {func: protection, from: session-attributes}
      source: {func: rsvp-source, from: [ingress, signalling-protocol]}
      setup-priority: &setup {func: if-rsvp, from: [setup-priority, signalling-protocol]}
      hold-priority: &hold {func: if-rsvp, from: [hold-priority, signalling-protocol]}
      counters/bytes: {func: tunnel-count, from: [counters/octets, instance, oc-statistics.counters/octets]}
      counters/packets: {func: tunnel-count, from: [counters/packets, instance, oc-statistics.counters/packets]}
      counters/path-changes: {func: tunnel-count, from: [counters/path-changes, instance]}
      counters/state-changes: {func: tunnel-count, from: [counters/state-transitions, instance]}
      counters/online-time: {func: online-time, from: [instance-up-time, oper-status, counters/state-transitions]}
      counters/current-path-time: {func: path-time, from: [last-path-change, oper-status]}
      bandwidth/specification-type: {func: specified, from: oc-resource.max-rate}
      bandwidth/set-bandwidth: oc-resource.max-rate
      bandwidth/signaled-bandwidth: {func: if-up, from: [oc-resource.max-rate, oper-status]}
      p2p-tunnel-attributes/destination: &destination {func: p2p-destination, from: [egress, p2mp/row-status]}
      p2p-tunnel-attributes/record-route-enabled: {func: p2p-record-route, from: [session-attributes, p2mp/row-status]}

  /network-instances/network-instance/mpls/lsps/constrained-path/tunnels/tunnel/p2p-tunnel-attributes/p2p-primary-path/p2p-primary-path:
    via: members
    key: {func: primary-paths, from: &paths [index, instance, primary-instance, p2mp/row-status]}
    leaves: &path
      path-computation-method:
        func: computation-method
        from: [hop-list, path-option, oc-hops.entry-name, oc-hop-list.entry-name, oc-hops.path-computation, oc-hop-list.path-computation,
          signalling-protocol]
      explicit-path-name:
        func: explicit-path
        from: [hop-list, path-option, oc-hops.entry-name, oc-hop-list.entry-name, oc-hops.path-computation, oc-hop-list.path-computation]
      setup-priority: *setup
      hold-priority: *hold
      associated-rsvp-sessions: {func: sessions, from: &session [signalling-protocol, role, index, instance, ingress, egress]}

  /network-instances/network-instance/mpls/lsps/constrained-path/tunnels/tunnel/p2p-tunnel-attributes/p2p-secondary-paths/p2p-secondary-path:
    via: members
    key: {func: secondary-paths, from: *paths}
    leaves: *path

  /network-instances/network-instance/mpls/lsps/constrained-path/named-explicit-paths/named-explicit-path:
    rows: explicit-hop
    # Every hop has a type, which shows that it exists where names are lacking.
    key: {func: explicit-path-names, from: [path-option-name, list, path-option, type], as: entry-name}

  /network-instances/network-instance/mpls/lsps/constrained-path/named-explicit-paths/named-explicit-path/explicit-route-objects/explicit-route-object:
    via: members
    key: &hops {func: hop-indexes, from: index}
    leaves:
      hop-type: {func: hop-type, from: [type, include]}

  /network-instances/network-instance/mpls/signaling-protocols/rsvp-te/sessions/session:
    rows: tunnel
    key: {func: session-indexes, from: *session}
    leaves:
      source-address: {func: address, from: ingress}
      destination-address: *destination
      tunnel-id: index
      lsp-id: instance
      session-name: {func: not-empty, from: name}
      status: {func: up-or-down, from: oper-status}
      type: {func: lsp-role, from: role}
      protection-requested: *protection
      label-in: {func: in-label, from: [oc-cross-connect.in.label, oc-cross-connect.in.label-row]}
      label-out:
        func: p2p-out-label
        from: [oc-cross-connect.out.top-label, oc-cross-connect.out.top-label-row, oc-cross-connect.out.push-top-label, p2mp/row-status]
      sender-tspec/rate: {func: float-rate, from: oc-resource.mean-rate}
      sender-tspec/peak-data-rate: {func: float-rate, from: oc-resource.max-rate}
      sender-tspec/size: {func: float, from: oc-resource.max-burst-size}

  /network-instances/network-instance/mpls/signaling-protocols/rsvp-te/sessions/session/record-route-objects/record-route-object:
    via: actual-route
    key: *hops

  /network-instances/network-instance/mpls/signaling-protocols/rsvp-te/sessions/session/explicit-route-objects/explicit-route-object:
    via: computed-route
    key: index
    leaves:
      type: {func: route-object-type, from: [address, as-number, unnumbered-interface]}
      loose: {func: is-loose, from: type}
      ip-prefix: {func: prefix, from: [address, prefix-length]}
      asn: as-number
      interface-id: unnumbered-interface
