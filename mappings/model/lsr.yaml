# mibgate-lsr. A leaf that is not listed here is fed by the column that has its path
# below the entry, without config or state.
tables:
  lsr-global:
    watch: [notifications-enabled]

  mpls-interface:
    keys: [index]
    watch: [available-bandwidth, in-labels-in-use, out-labels-in-use]
    joins:
      interface: {table: interface, where: {if-index: index}}

  # Junos puts a length before a segment's cross-connect-index. A proper index may look
  # the same, so the length comes off only if that leads to a cross-connect of the segment,
  # or to an in-segment: Junos 11 gives that index, which none of its cross-connects has.
  in-segment:
    keys: [index]
    watch: [row-status, oper-status]
    discontinuity: discontinuity-time
    joins:
      interface: {table: interface, where: {if-index: if-index}}
      counted: {table: cross-connect, where: {index: counted-cross-connect-index, in-segment: index}}
      counted-segment: &counted-segment {table: in-segment, where: {index: counted-cross-connect-index}}

  out-segment:
    keys: [index]
    watch: [row-status, oper-status]
    discontinuity: discontinuity-time
    joins:
      interface: {table: interface, where: {if-index: if-index}}
      counted: {table: cross-connect, where: {index: counted-cross-connect-index, out-segment: index}}
      counted-segment: *counted-segment

  cross-connect:
    keys: [index, in-segment, out-segment]
    watch: [oper-status, admin-status]
    joins:
      in: {table: in-segment, where: {index: in-segment}}
      out: {table: out-segment, where: {index: out-segment}}
      p2p-tunnel: {table: tunnel, where: {cross-connect: self}}
      p2mp-tunnel: {table: tunnel, where: {p2mp/cross-connect-index: index}}

  stack-label:
    keys: [stack, index]
    watch: [row-status]

  incoming-label:
    keys: [if-index, label, label-row]
    watch: [in-segment]
    joins:
      interface: {table: interface, where: {if-index: if-index}}

  # No join to interface: on Junos the index is not an ifIndex.
  gmpls-interface:
    keys: [index]
    anchor: signalling-capabilities

  gmpls-label:
    keys: [interface, index, subindex]
    watch: [row-status]
    joins:
      interface: {table: interface, where: {if-index: interface}}
      components: {table: gmpls-label, where: {interface: interface, index: index}}

  traffic-parameters:
    keys: [index]
    watch: [row-status]

nodes:
  /lsr/global:
    rows: lsr-global
  /lsr/interfaces/interface:
    rows: mpls-interface
    leaves: &named-interface
      interface: interface.name
  /lsr/in-segments/in-segment:
    rows: in-segment
    leaves: &segment
      interface: interface.name
      cross-connect-index: {func: first, from: [counted.index, counted-segment.index, cross-connect-index]}
  /lsr/out-segments/out-segment:
    rows: out-segment
    leaves: *segment
  /lsr/cross-connects/cross-connect:
    rows: cross-connect
    leaves:
      tunnel: {func: first, from: [tunnel-row, p2p-tunnel.self, p2mp-tunnel.self]}
      in-label: {func: plain-label, from: [in.label, in.label-row]}
      out-label: {func: pushed-label, from: [out.top-label, out.top-label-row, out.push-top-label]}
      in-interface: in.interface.name
      out-interface: out.interface.name
  /lsr/label-stacks/label:
    rows: stack-label
  /lsr/incoming-labels/label:
    rows: incoming-label
    leaves: *named-interface
  /lsr/gmpls-interfaces/interface:
    rows: gmpls-interface
  /lsr/gmpls-labels/label:
    rows: gmpls-label
    leaves:
      interface-name: interface.name
      components: components.self
  /lsr/traffic-parameters/parameters:
    rows: traffic-parameters
