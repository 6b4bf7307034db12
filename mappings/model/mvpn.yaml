# mibgate-mvpn. A leaf that is not listed here is fed by the column that has its path
# below the entry, without config or state.
tables:
  mvpn-global:
    watch: [vrfs]

  vrf:
    keys: [name]
    watch: [last-change, last-change-time, row-status]

  pmsi-template:
    keys: [vrf, type, option, group, name]
    watch: [row-status]

  s-pmsi-policy:
    keys: [vrf, group, source]
    watch: [row-status]

  # The PMSI Tunnel attributes. No list shows them: each PMSI shows its own.
  provider-tunnel:
    keys: [type, index-id, index-label, index-flags]
    watch: [tunnel-row]
    joins:
      interface: {table: interface, where: {if-index: if-index}}
      pointed: {table: tunnel, where: {self: tunnel-row}}
      named: {table: tunnel, where: {index: tunnel-id, ingress: root, egress: p2mp-id}}
      # The documents disagree on which of the two ids comes first.
      swapped: {table: tunnel, where: {index: tunnel-id, ingress: p2mp-id, egress: root}}

  i-pmsi:
    keys: [vrf, family, route-distinguisher, originator]
    watch: [attribute]
    joins:
      attribute: &attribute {table: provider-tunnel, where: {self: attribute}}

  inter-as-i-pmsi:
    keys: [vrf, family, route-distinguisher, source-as]
    watch: [attribute]
    joins:
      attribute: *attribute

  s-pmsi:
    keys: [vrf, group, source, originator]
    watch: [attribute, pmsi-interface, route-count]
    joins:
      attribute: *attribute
      pmsi: {table: pmsi-interface, where: {self: pmsi-interface}}

  pmsi-interface:
    keys: [if-index]
    watch: [attribute]
    joins:
      attribute: *attribute
      interface: &interface {table: interface, where: {if-index: if-index}}

  advertisement:
    keys: [vrf, type, address]
    anchor: counters/received
    discontinuity: discontinuity-time

  route:
    keys: [vrf, group, source]
    watch: [pmsi, local-replications, remote-replications, mdt-group]
    discontinuity: discontinuity-time
    joins:
      in-interface: {table: interface, where: {if-index: in-if-index}}

  route-next-hop:
    keys: [vrf, group, source, if-index, address]
    watch: [status]
    discontinuity: discontinuity-time
    joins:
      interface: *interface

nodes:
  /mvpn/global:
    rows: mvpn-global
  /mvpn/pmsi-templates/template:
    rows: pmsi-template
  /mvpn/vrfs/vrf:
    rows: vrf
  /mvpn/vrfs/vrf/s-pmsi-policies/policy:
    rows: s-pmsi-policy
  /mvpn/vrfs/vrf/i-pmsis/i-pmsi:
    rows: i-pmsi
    leaves: &provider-tunnel
      provider-tunnel/type: attribute.type
      provider-tunnel/label: attribute.label
      provider-tunnel/leaf-info-required: attribute.leaf-info-required
      provider-tunnel/id: attribute.id
      provider-tunnel/root: attribute.root
      provider-tunnel/group: attribute.group
      provider-tunnel/endpoint: attribute.endpoint
      provider-tunnel/tunnel-id: attribute.tunnel-id
      provider-tunnel/p2mp-id: attribute.p2mp-id
      provider-tunnel/opaque-value: attribute.opaque-value
      provider-tunnel/tunnel-row: attribute.tunnel-row
      provider-tunnel/if-index: attribute.if-index
      provider-tunnel/interface: attribute.interface.name
      provider-tunnel/te-tunnel:
        func: te-tunnel
        from: [attribute.pointed.self, attribute.pointed.instance, attribute.pointed.oper-status,
          attribute.named.self, attribute.named.instance, attribute.named.oper-status,
          attribute.swapped.self, attribute.swapped.instance, attribute.swapped.oper-status]
  /mvpn/vrfs/vrf/inter-as-i-pmsis/i-pmsi:
    rows: inter-as-i-pmsi
    leaves: *provider-tunnel
  /mvpn/pmsi-interfaces/interface:
    rows: pmsi-interface
    leaves:
      <<: *provider-tunnel
      interface: interface.name
  # In RFC 8503 an S-PMSI reaches its attribute by way of a PMSI interface.
  /mvpn/vrfs/vrf/s-pmsis/s-pmsi:
    rows: s-pmsi
    leaves:
      provider-tunnel/type: {func: first, from: [attribute.type, pmsi.attribute.type]}
      provider-tunnel/label: {func: first, from: [attribute.label, pmsi.attribute.label]}
      provider-tunnel/leaf-info-required: {func: first, from: [attribute.leaf-info-required, pmsi.attribute.leaf-info-required]}
      provider-tunnel/id: {func: first, from: [attribute.id, pmsi.attribute.id]}
      provider-tunnel/root: {func: first, from: [attribute.root, pmsi.attribute.root]}
      provider-tunnel/group: {func: first, from: [attribute.group, pmsi.attribute.group, mdt-group]}
      provider-tunnel/endpoint: {func: first, from: [attribute.endpoint, pmsi.attribute.endpoint]}
      provider-tunnel/tunnel-id: {func: first, from: [attribute.tunnel-id, pmsi.attribute.tunnel-id]}
      provider-tunnel/p2mp-id: {func: first, from: [attribute.p2mp-id, pmsi.attribute.p2mp-id]}
      provider-tunnel/opaque-value: {func: first, from: [attribute.opaque-value, pmsi.attribute.opaque-value]}
      provider-tunnel/tunnel-row: {func: first, from: [attribute.tunnel-row, pmsi.attribute.tunnel-row]}
      provider-tunnel/if-index: {func: first, from: [attribute.if-index, pmsi.attribute.if-index]}
      provider-tunnel/interface: {func: first, from: [attribute.interface.name, pmsi.attribute.interface.name]}
      provider-tunnel/te-tunnel:
        func: te-tunnel
        from: [attribute.pointed.self, attribute.pointed.instance, attribute.pointed.oper-status,
          attribute.named.self, attribute.named.instance, attribute.named.oper-status,
          attribute.swapped.self, attribute.swapped.instance, attribute.swapped.oper-status,
          pmsi.attribute.pointed.self, pmsi.attribute.pointed.instance, pmsi.attribute.pointed.oper-status,
          pmsi.attribute.named.self, pmsi.attribute.named.instance, pmsi.attribute.named.oper-status,
          pmsi.attribute.swapped.self, pmsi.attribute.swapped.instance, pmsi.attribute.swapped.oper-status]
  /mvpn/vrfs/vrf/advertisements/peer:
    rows: advertisement
  /mvpn/routes/route:
    rows: route
    leaves:
      in-interface: in-interface.name
  /mvpn/routes/route/next-hops/next-hop:
    rows: route-next-hop
    leaves:
      interface: interface.name
