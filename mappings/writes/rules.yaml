# What Set must know of each logical table, in whichever dialect. A dialect file says which
# columns may be written and when; docs/writing.md describes the keys used here.
tunnel:
  service: {admin: admin-status, oper: oper-status, staged: true}
  switches:
    type: {row: p2mp/row-status, with: P2MP, without: P2P}
  pointers:
    resource: &parameters [resource, traffic-parameters]
    cross-connect: [cross-connect]
    transport-profile/opposite-direction: [tunnel]
    gmpls/extra-parameters: *parameters
  refers:
    - &explicit-route {table: explicit-hop, keys: {list: hop-list, path-option: path-option}}
    - {table: node, keys: {local-id: ingress}, when: {transport-profile/ingress-is-local-id: ["true"]}}
    - {table: node, keys: {local-id: egress}, when: {transport-profile/egress-is-local-id: ["true"]}}
  foreign:
    - &signalled {owner: [LDP, CRLDP, RSVP_TE]}
    - &fixed {storage-type: [PERMANENT, READ_ONLY]}
    - {owner: ["", UNKNOWN, OTHER], role: [TRANSIT, TAIL], signalling-protocol: [RSVP, CRLDP]}
  highest: {index: 65535}
  instance: instance
  drifts:
    when: {signalling-protocol: [RSVP, CRLDP]}
    columns: [cross-connect, local-protection-in-use]

destination:
  service: {admin: admin-status, oper: oper-status}
  within: p2mp/row-status
  refers: [*explicit-route]
  foreign: [*fixed]
  instance: tunnel-instance

explicit-hop:
  pointers: {gmpls/forward-label-row: [gmpls-label], gmpls/reverse-label-row: [gmpls-label]}
  defaults: {type: STRICT, path-computation: EXPLICIT}
  lengths: {prefix-length: address}
  reserved: [{list: ["0"]}, {path-option: ["0"]}, {index: ["0"]}]
  foreign: [*fixed]

resource:
  defaults: {frequency: UNSPECIFIED, cr-ldp/frequency: UNSPECIFIED}
  reserved: [{index: ["0"]}]
  highest: {index: 2147483647}
  foreign: [*fixed]

cross-connect:
  service: {admin: admin-status, oper: oper-status}
  pointers: {opposite-direction: [cross-connect]}
  refers:
    - {table: in-segment, keys: {index: in-segment}}
    - {table: out-segment, keys: {index: out-segment}}
    - {table: stack-label, keys: {stack: label-stack}}
  defaults: {label-stack: "0x00"}
  reserved: [&no-index {index: ["0x00"]}, {in-segment: ["0x00"], out-segment: ["0x00"]}]
  foreign: [*signalled, *fixed]

in-segment:
  reserved: [*no-index]
  pointers: {label-row: [gmpls-label], traffic-parameters: *parameters, gmpls/extra-parameters: *parameters}
  foreign: [*signalled, *fixed]

out-segment:
  reserved: [*no-index]
  pointers: {top-label-row: [gmpls-label], traffic-parameters: *parameters, gmpls/extra-parameters: *parameters}
  foreign: [*signalled, *fixed]

stack-label:
  reserved: [{stack: ["0x00"]}, {index: ["0"]}]
  highest: {index: 2147483647}
  pointers: {label-row: [gmpls-label]}
  foreign: [*fixed]

gmpls-label:
  foreign: [*fixed]

traffic-parameters:
  foreign: [*fixed]

node:
  highest: {local-id: 16777215}
  foreign: [*fixed]

vrf:
  pointers: {i-pmsi-template: [pmsi-template], inter-as-template: [pmsi-template]}
  defaults: {bgp/mode: RPT_SPT, bgp/upstream-selection: HIGHEST_PE_ADDRESS, bgp/site-type: SENDER_RECEIVER}

s-pmsi-policy:
  pointers: {template: [pmsi-template]}
