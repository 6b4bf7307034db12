# The OpenConfig view: interfaces, the system and the network instance.
#
# A list with a `key` has entries that are named rather than indexed. The key's func is given
# all candidate rows and names each; rows with the same name are the members of one entry, and
# a row without one is in none. The inputs of its leaves have one value for each member, and a
# leaf without a func shows the first that there is. `as` makes the names a column, by which
# other lists refer to the entries.
nodes:
  /interfaces/interface:
    rows: interface
    key: {func: interface-names, from: [name, if-index], as: entry-name}
    leaves:
      ifindex: if-index
      enabled: {func: is-up, from: admin-status}
      logical: {func: not, from: connector-present}
      counters/last-clear: discontinuity-time
      counters/in-pkts:
        func: all-packets
        from: [counters/in-unicast-pkts, counters/in-multicast-pkts, counters/in-broadcast-pkts,
          counters/in-discards, counters/in-errors, counters/in-unknown-protos]
      counters/out-pkts:
        func: all-packets
        from: [counters/out-unicast-pkts, counters/out-multicast-pkts, counters/out-broadcast-pkts]

  /system/state:
    rows: system
    leaves:
      hostname: {func: host-name, from: name}
      domain-name: {func: domain-name, from: name}
      software-version: {func: software-version, from: description}
      boot-time: {func: boot-time, from: up-time}
      up-time: {func: up-time, from: up-time}

  /network-instances/network-instance:
    rows: system
    key: {value: DEFAULT}
    leaves:
      type: {value: DEFAULT_INSTANCE}
