# MPLS-TE-MIB as Cisco ships it: draft -05 of RFC 3812, in which most of a tunnel's columns
# have other numbers.
family: te
dialect: prestandard
module: MPLS-TE-MIB
root: 1.3.6.1.3.95
probe: mplsTunnelConfigured(1.1)

names:
  te-distribution-protocol: {0: OTHER, 1: OSPF, 2: ISIS}
  owner: {1: ADMIN, 2: RSVP_TE, 3: CRLDP, 4: POLICY_AGENT, 5: OTHER}
  tunnel-role: {1: HEAD, 2: TRANSIT, 3: TAIL}
  signalling-protocol: {1: NONE, 2: RSVP, 3: CRLDP, 4: OTHER}
  session-attribute: {0: FAST_REROUTE, 1: MERGING_PERMITTED, 2: IS_PERSISTENT, 3: IS_PINNED, 4: IS_COMPUTED,
    5: RECORD_ROUTE}
  admin-status: {1: UP, 2: DOWN, 3: TESTING}
  oper-status: {1: UP, 2: DOWN, 3: TESTING, 4: UNKNOWN, 5: DORMANT, 6: NOT_PRESENT, 7: LOWER_LAYER_DOWN}
  hop-type: {1: STRICT, 2: LOOSE}

tables:
  - table: te-global
    columns:
      tunnels-configured: {from: mplsTunnelConfigured(1.1), type: unsigned}
      tunnels-active: {from: mplsTunnelActive(1.2), type: unsigned}
      distribution-protocols: {from: mplsTunnelTEDistProto(1.3), type: bits, names: te-distribution-protocol}
      max-hops: {from: mplsTunnelMaxHops(1.4), type: unsigned}
      notifications-enabled: {from: mplsTunnelTrapEnable(2.10), type: boolean, write: live, default: false}
      next-tunnel-index: {from: mplsTunnelIndexNext(2.1), type: integer}
      next-hop-list: {from: mplsTunnelHopListIndexNext(2.3), type: unsigned}
      next-resource-index: {from: mplsTunnelResourceIndexNext(2.5), type: unsigned}

  - table: tunnel
    entry: mplsTunnelEntry(2.2.1)
    first: mplsTunnelEgressLSRId(4)
    index:
      - {key: index, type: number, from: mplsTunnelIndex}
      - {key: instance, type: number, from: mplsTunnelInstance}
      - {key: ingress, type: lsr-id, from: mplsTunnelIngressLSRId}
      - {key: egress, type: lsr-id, from: mplsTunnelEgressLSRId}
    columns:
      name: {from: mplsTunnelName(5), type: text, write: inactive}
      description: {from: mplsTunnelDescr(6), type: text, write: inactive}
      is-interface: {from: mplsTunnelIsIf(7), type: boolean, write: inactive, default: false}
      if-index: {from: mplsTunnelIfIndex(8), type: integer}
      owner: {from: mplsTunnelOwner(14), type: enum, names: owner}
      role: {from: mplsTunnelRole(31), type: enum, names: tunnel-role, write: inactive}
      cross-connect: {from: mplsTunnelXCPointer(9), type: pointer, write: inactive}
      signalling-protocol: {from: mplsTunnelSignallingProto(10), type: enum, names: signalling-protocol, write: inactive, default: NONE}
      setup-priority: {from: mplsTunnelSetupPrio(11), type: integer, write: inactive}
      hold-priority: {from: mplsTunnelHoldingPrio(12), type: integer, write: inactive}
      session-attributes: {from: mplsTunnelSessionAttributes(13), type: bits, names: session-attribute, write: inactive}
      local-protection-in-use: {from: mplsTunnelLocalProtectInUse(15), type: boolean, write: inactive}
      resource: {from: mplsTunnelResourcePointer(16), type: pointer, write: inactive}
      primary-instance: {from: mplsTunnelPrimaryInstance(21), type: unsigned}
      instance-priority: {from: mplsTunnelInstancePriority(17), type: unsigned, write: inactive, default: 0}
      hop-list: {from: mplsTunnelHopTableIndex(18), type: unsigned, write: inactive}
      path-option: {from: mplsTunnelPathInUse(30), type: unsigned, write: inactive}
      actual-hop-list: {from: mplsTunnelARHopTableIndex(19), type: unsigned}
      computed-hop-list: {from: mplsTunnelCHopTableIndex(20), type: unsigned}
      include-any-affinity: {from: mplsTunnelIncludeAnyAffinity(27), type: unsigned, write: inactive}
      include-all-affinity: {from: mplsTunnelIncludeAllAffinity(28), type: unsigned, write: inactive}
      exclude-any-affinity: {from: mplsTunnelExcludeAllAffinity(29), type: unsigned, write: inactive}
      total-up-time: {from: mplsTunnelTotalUpTime(32), type: ticks}
      instance-up-time: {from: mplsTunnelInstanceUpTime(33), type: ticks}
      primary-up-time: {from: mplsTunnelPrimaryTimeUp(22), type: ticks}
      counters/path-changes: {from: mplsTunnelPathChanges(23), type: count}
      last-path-change: {from: mplsTunnelLastPathChange(24), type: ticks}
      creation-time: {from: mplsTunnelCreationTime(25), type: timestamp}
      counters/state-transitions: {from: mplsTunnelStateTransitions(26), type: count}
      admin-status: {from: mplsTunnelAdminStatus(34), type: enum, names: admin-status, write: live}
      oper-status: {from: mplsTunnelOperStatus(35), type: enum, names: oper-status}
      row-status: {from: mplsTunnelRowStatus(36), type: row-status, write: live}
      storage-type: {from: mplsTunnelStorageType(37), type: storage-type, write: live}

  - table: tunnel
    entry: mplsTunnelPerfEntry(2.9.1)
    index:
      - {key: index, type: number, from: mplsTunnelIndex}
      - {key: instance, type: number, from: mplsTunnelInstance}
      - {key: ingress, type: lsr-id, from: mplsTunnelIngressLSRId}
      - {key: egress, type: lsr-id, from: mplsTunnelEgressLSRId}
    extension: true
    columns:
      counters/packets: {from: [mplsTunnelPerfHCPackets(2), mplsTunnelPerfPackets(1)], type: counter}
      counters/octets: {from: [mplsTunnelPerfHCBytes(5), mplsTunnelPerfBytes(4)], type: counter}
      counters/errors: {from: mplsTunnelPerfErrors(3), type: count}

  - table: explicit-hop
    entry: mplsTunnelHopEntry(2.4.1)
    index:
      - {key: list, type: number, from: mplsTunnelHopListIndex}
      - {key: path-option, type: number, from: mplsPathOptionIndex}
      - {key: index, type: number, from: mplsTunnelHopIndex}
    columns:
      address: {from: [mplsTunnelHopAddrType(4), mplsTunnelHopIpv4Addr(5), mplsTunnelHopIpv6Addr(7)], type: split-address, write: inactive}
      prefix-length: {from: [mplsTunnelHopIpv4PrefixLen(6), mplsTunnelHopIpv6PrefixLen(8), mplsTunnelHopAddrType(4)], type: split-length}
      as-number: {from: [mplsTunnelHopAddrType(4), mplsTunnelHopAsNumber(9)], type: unsigned, when: 3, write: inactive}
      type: {from: mplsTunnelHopType(11), type: enum, names: hop-type, write: inactive}
      lsp-id: {from: [mplsTunnelHopAddrType(4), mplsTunnelHopLspId(10)], type: hex, when: 4, write: inactive}
      row-status: {from: mplsTunnelHopRowStatus(12), type: row-status, write: live}
      storage-type: {from: mplsTunnelHopStorageType(13), type: storage-type, write: live}

  # The rates are in kbit/s, as their type says, though their UNITS say bit/s.
  - table: resource
    entry: mplsTunnelResourceEntry(2.6.1)
    index:
      - {key: index, type: number, from: mplsTunnelResourceIndex}
    columns:
      max-rate: {from: mplsTunnelResourceMaxRate(2), type: integer, write: inactive}
      mean-rate: {from: mplsTunnelResourceMeanRate(3), type: integer, write: inactive}
      max-burst-size: {from: mplsTunnelResourceMaxBurstSize(4), type: integer, write: inactive}
      row-status: {from: mplsTunnelResourceRowStatus(5), type: row-status, write: live}
      storage-type: {from: mplsTunnelResourceStorageType(6), type: storage-type, write: live}

  - table: actual-hop
    entry: mplsTunnelARHopEntry(2.7.1)
    index:
      - {key: list, type: number, from: mplsTunnelARHopListIndex}
      - {key: index, type: number, from: mplsTunnelARHopIndex}
    columns:
      address: {from: [mplsTunnelARHopAddrType(3), mplsTunnelARHopIpv4Addr(4), mplsTunnelARHopIpv6Addr(6)], type: split-address}

  - table: computed-hop
    entry: mplsTunnelCHopEntry(2.8.1)
    index:
      - {key: list, type: number, from: mplsTunnelCHopListIndex}
      - {key: index, type: number, from: mplsTunnelCHopIndex}
    columns:
      address: {from: [mplsTunnelCHopAddrType(3), mplsTunnelCHopIpv4Addr(4), mplsTunnelCHopIpv6Addr(6)], type: split-address}
      prefix-length: {from: [mplsTunnelCHopIpv4PrefixLen(5), mplsTunnelCHopIpv6PrefixLen(7), mplsTunnelCHopAddrType(3)], type: split-length}
      as-number: {from: [mplsTunnelCHopAddrType(3), mplsTunnelCHopAsNumber(8)], type: unsigned, when: 3}
      type: {from: mplsTunnelCHopType(9), type: enum, names: hop-type}

traps:
  - {name: mplsTunnelUp(3.0.1), table: tunnel}
  - {name: mplsTunnelDown(3.0.2), table: tunnel}
  - {name: mplsTunnelRerouted(3.0.3), table: tunnel}
