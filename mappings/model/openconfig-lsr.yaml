# The OpenConfig view of the LSR tables. openconfig.yaml says how named lists work.
nodes:
  /network-instances/network-instance/mpls/global/interface-attributes/interface:
    rows: mpls-interface
    key: interface.entry-name
    leaves:
      mpls-enabled: {value: true}
      interface-ref/interface: interface.entry-name

  /network-instances/network-instance/mpls/lsps/static-lsps/static-lsp:
    rows: cross-connect
    key: {func: static-lsp-names, from: [owner, in-segment, in.label, index]}
    leaves:
      transit/incoming-label:
        func: transit-label
        from: &incoming [in-segment, out.top-label, out.push-top-label, in.label, in.label-row]
      egress/incoming-label: {func: egress-label, from: *incoming}

  /network-instances/network-instance/mpls/lsps/static-lsps/static-lsp/ingress/lsp-next-hops/lsp-next-hop:
    via: members
    key: {func: ingress-next-hops, from: &outgoing [in-segment, out.top-label, out.push-top-label, index, out-segment]}
    leaves: &next-hop
      ip-address: out.next-hop
      interface: out.interface.entry-name
      push-label: {func: static-out-label, from: [out.top-label, out.top-label-row, out.push-top-label]}

  /network-instances/network-instance/mpls/lsps/static-lsps/static-lsp/transit/lsp-next-hops/lsp-next-hop:
    via: members
    key: {func: transit-next-hops, from: *outgoing}
    leaves: *next-hop

  /network-instances/network-instance/mpls/lsps/static-lsps/static-lsp/egress/lsp-next-hops/lsp-next-hop:
    via: members
    key: {func: egress-next-hops, from: *outgoing}
    leaves: *next-hop

  /network-instances/network-instance/afts/mpls/label-entry:
    rows: cross-connect
    atomic: true
    key: {func: forwarded-labels, from: &forwarding [oper-status, out-segment, in.label, in.label-row]}
    leaves:
      next-hop-group: {func: next-hop-group, from: *forwarding}

  /network-instances/network-instance/afts/mpls/label-entry/decap-mpls-label-stacks/decap-mpls-label-stack:
    via: members
    key: {func: popped-labels, from: in.pop-count}
    leaves:
      label: {func: in-label, from: [in.label, in.label-row]}

  /network-instances/network-instance/afts/next-hop-groups/next-hop-group:
    rows: cross-connect
    atomic: true
    key: {func: next-hop-groups, from: *forwarding}

  /network-instances/network-instance/afts/next-hop-groups/next-hop-group/next-hops/next-hop:
    via: members
    key: &next-hops {func: next-hops, from: [oper-status, out-segment]}

  /network-instances/network-instance/afts/next-hops/next-hop:
    rows: cross-connect
    atomic: true
    key: *next-hops
    leaves:
      ip-address: out.next-hop
      interface-ref/interface: out.interface.entry-name
      pop-top-label: {func: pops, from: [out.push-top-label, out.top-label, in-segment]}
      encapsulate-header: {func: encapsulation, from: [out.push-top-label, out.top-label]}
      lsp-name: {func: lsp-name, from: [p2p-tunnel.name, p2mp-tunnel.name]}
      origin-protocol: {func: origin-protocol, from: [owner, in-segment, in.label]}
