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

  in-segment: &segment
    keys: [index]
    watch: [row-status]
    discontinuity: discontinuity-time
    joins:
      interface: {table: interface, where: {if-index: if-index}}

  out-segment: *segment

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

nodes:
  /lsr/global:
    rows: lsr-global
  /lsr/interfaces/interface:
    rows: mpls-interface
    leaves: &named-interface
      interface: interface.name
  /lsr/in-segments/in-segment:
    rows: in-segment
    leaves: *named-interface
  /lsr/out-segments/out-segment:
    rows: out-segment
    leaves: *named-interface
  /lsr/cross-connects/cross-connect:
    rows: cross-connect
    leaves:
      tunnel: {func: first, from: [p2p-tunnel.self, p2mp-tunnel.self]}
      in-label: {func: plain-label, from: [in.label, in.label-row]}
      out-label: {func: pushed-label, from: [out.top-label, out.top-label-row, out.push-top-label]}
      in-interface: in.interface.name
      out-interface: out.interface.name
  /lsr/label-stacks/label:
    rows: stack-label
  /lsr/incoming-labels/label:
    rows: incoming-label
    leaves: *named-interface
