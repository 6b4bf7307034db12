# MPLS-TE-STD-MIB, RFC 3812.
family: te
dialect: standard
module: MPLS-TE-STD-MIB
root: 1.3.6.1.2.1.10.166.3
probe: mplsTunnelConfigured(1.1)

names:
  te-distribution-protocol: {0: OTHER, 1: OSPF, 2: ISIS}
  owner: {1: UNKNOWN, 2: OTHER, 3: SNMP, 4: LDP, 5: CRLDP, 6: RSVP_TE, 7: POLICY_AGENT}
  tunnel-role: {1: HEAD, 2: TRANSIT, 3: TAIL, 4: HEAD_TAIL}
  signalling-protocol: {1: NONE, 2: RSVP, 3: CRLDP, 4: OTHER}
  session-attribute: {0: FAST_REROUTE, 1: MERGING_PERMITTED, 2: IS_PERSISTENT, 3: IS_PINNED, 4: RECORD_ROUTE}
  admin-status: {1: UP, 2: DOWN, 3: TESTING}
  oper-status: {1: UP, 2: DOWN, 3: TESTING, 4: UNKNOWN, 5: DORMANT, 6: NOT_PRESENT, 7: LOWER_LAYER_DOWN}
  hop-type: {1: STRICT, 2: LOOSE}
  path-computation: {1: DYNAMIC, 2: EXPLICIT}
  frequency: {1: UNSPECIFIED, 2: FREQUENT, 3: VERY_FREQUENT}

tables:
  - table: te-global
    columns:
      tunnels-configured: {from: mplsTunnelConfigured(1.1), type: unsigned}
      tunnels-active: {from: mplsTunnelActive(1.2), type: unsigned}
      distribution-protocols: {from: mplsTunnelTEDistProto(1.3), type: bits, names: te-distribution-protocol}
      max-hops: {from: mplsTunnelMaxHops(1.4), type: unsigned}
      notification-max-rate: {from: mplsTunnelNotificationMaxRate(1.5), type: unsigned, write: live, default: 0}
      notifications-enabled: {from: mplsTunnelNotificationEnable(2.11), type: boolean, write: live, default: false}
      next-tunnel-index: {from: mplsTunnelIndexNext(2.1), type: unsigned}
      next-hop-list: {from: mplsTunnelHopListIndexNext(2.3), type: unsigned}
      next-resource-index: {from: mplsTunnelResourceIndexNext(2.5), type: unsigned}

  - table: tunnel
    entry: mplsTunnelEntry(2.2.1)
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
      owner: {from: mplsTunnelOwner(9), type: enum, names: owner}
      role: {from: mplsTunnelRole(10), type: enum, names: tunnel-role, write: inactive, default: HEAD}
      cross-connect: {from: mplsTunnelXCPointer(11), type: pointer, write: inactive}
      signalling-protocol: {from: mplsTunnelSignallingProto(12), type: enum, names: signalling-protocol, write: inactive, default: NONE}
      setup-priority: {from: mplsTunnelSetupPrio(13), type: integer, write: inactive, default: 0}
      hold-priority: {from: mplsTunnelHoldingPrio(14), type: integer, write: inactive, default: 0}
      session-attributes: {from: mplsTunnelSessionAttributes(15), type: bits, names: session-attribute, write: inactive}
      local-protection-in-use: {from: mplsTunnelLocalProtectInUse(16), type: boolean, write: inactive, default: false}
      resource: {from: mplsTunnelResourcePointer(17), type: pointer, write: inactive}
      primary-instance: {from: mplsTunnelPrimaryInstance(18), type: unsigned}
      instance-priority: {from: mplsTunnelInstancePriority(19), type: unsigned, write: inactive, default: 0}
      hop-list: {from: mplsTunnelHopTableIndex(20), type: unsigned, write: inactive, default: 0}
      path-option: {from: mplsTunnelPathInUse(21), type: unsigned, write: inactive, default: 0}
      actual-hop-list: {from: mplsTunnelARHopTableIndex(22), type: unsigned}
      computed-hop-list: {from: mplsTunnelCHopTableIndex(23), type: unsigned}
      include-any-affinity: {from: mplsTunnelIncludeAnyAffinity(24), type: unsigned, write: inactive}
      include-all-affinity: {from: mplsTunnelIncludeAllAffinity(25), type: unsigned, write: inactive}
      exclude-any-affinity: {from: mplsTunnelExcludeAnyAffinity(26), type: unsigned, write: inactive, default: 0}
      total-up-time: {from: mplsTunnelTotalUpTime(27), type: ticks}
      instance-up-time: {from: mplsTunnelInstanceUpTime(28), type: ticks}
      primary-up-time: {from: mplsTunnelPrimaryUpTime(29), type: ticks}
      counters/path-changes: {from: mplsTunnelPathChanges(30), type: count}
      last-path-change: {from: mplsTunnelLastPathChange(31), type: ticks}
      creation-time: {from: mplsTunnelCreationTime(32), type: timestamp}
      counters/state-transitions: {from: mplsTunnelStateTransitions(33), type: count}
      admin-status: {from: mplsTunnelAdminStatus(34), type: enum, names: admin-status, write: live}
      oper-status: {from: mplsTunnelOperStatus(35), type: enum, names: oper-status}
      row-status: {from: mplsTunnelRowStatus(36), type: row-status, write: live}
      storage-type: {from: mplsTunnelStorageType(37), type: storage-type, write: live, default: VOLATILE}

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
      - {key: path-option, type: number, from: mplsTunnelHopPathOptionIndex}
      - {key: index, type: number, from: mplsTunnelHopIndex}
    columns:
      address: {from: [mplsTunnelHopAddrType(4), mplsTunnelHopIpAddr(5)], type: hop-address, write: inactive}
      prefix-length: {from: mplsTunnelHopIpPrefixLen(6), type: unsigned, write: inactive, default: 32}
      as-number: {from: [mplsTunnelHopAddrType(4), mplsTunnelHopAsNumber(7)], type: octets-number, when: 3, write: inactive}
      unnumbered-interface: {from: [mplsTunnelHopAddrType(4), mplsTunnelHopAddrUnnum(8)], type: octets-number, when: 4, write: inactive}
      lsp-id: {from: [mplsTunnelHopAddrType(4), mplsTunnelHopLspId(9)], type: hex, when: 5, write: inactive}
      type: {from: mplsTunnelHopType(10), type: enum, names: hop-type, write: inactive}
      include: {from: mplsTunnelHopInclude(11), type: boolean, write: inactive, default: true}
      path-option-name: {from: mplsTunnelHopPathOptionName(12), type: text, write: inactive}
      path-computation: {from: mplsTunnelHopEntryPathComp(13), type: enum, names: path-computation, write: inactive}
      row-status: {from: mplsTunnelHopRowStatus(14), type: row-status, write: live}
      storage-type: {from: mplsTunnelHopStorageType(15), type: storage-type, write: live, default: VOLATILE}

  - table: resource
    entry: mplsTunnelResourceEntry(2.6.1)
    index:
      - {key: index, type: number, from: mplsTunnelResourceIndex}
    columns:
      max-rate: {from: mplsTunnelResourceMaxRate(2), type: unsigned, write: inactive}
      mean-rate: {from: mplsTunnelResourceMeanRate(3), type: unsigned, write: inactive}
      max-burst-size: {from: mplsTunnelResourceMaxBurstSize(4), type: unsigned, write: inactive}
      mean-burst-size: {from: mplsTunnelResourceMeanBurstSize(5), type: unsigned, write: inactive}
      excess-burst-size: {from: mplsTunnelResourceExBurstSize(6), type: unsigned, write: inactive}
      frequency: {from: mplsTunnelResourceFrequency(7), type: enum, names: frequency, write: inactive}
      weight: {from: mplsTunnelResourceWeight(8), type: unsigned, write: inactive}
      row-status: {from: mplsTunnelResourceRowStatus(9), type: row-status, write: live}
      storage-type: {from: mplsTunnelResourceStorageType(10), type: storage-type, write: live, default: VOLATILE}

  - table: resource
    entry: mplsTunnelCRLDPResEntry(2.10.1)
    index:
      - {key: index, type: number, from: mplsTunnelResourceIndex}
    extension: true
    columns:
      cr-ldp/mean-burst-size: {from: mplsTunnelCRLDPResMeanBurstSize(1), type: unsigned, write: inactive}
      cr-ldp/excess-burst-size: {from: mplsTunnelCRLDPResExBurstSize(2), type: unsigned, write: inactive}
      cr-ldp/frequency: {from: mplsTunnelCRLDPResFrequency(3), type: enum, names: frequency, write: inactive}
      cr-ldp/weight: {from: mplsTunnelCRLDPResWeight(4), type: unsigned, write: inactive, default: 0}
      cr-ldp/flags: {from: mplsTunnelCRLDPResFlags(5), type: unsigned, write: inactive, default: 0}
      cr-ldp/row-status: {from: mplsTunnelCRLDPResRowStatus(6), type: row-status, write: live}
      cr-ldp/storage-type: {from: mplsTunnelCRLDPResStorageType(7), type: storage-type, write: live, default: VOLATILE}

  - table: actual-hop
    entry: mplsTunnelARHopEntry(2.7.1)
    index:
      - {key: list, type: number, from: mplsTunnelARHopListIndex}
      - {key: index, type: number, from: mplsTunnelARHopIndex}
    columns:
      address: {from: [mplsTunnelARHopAddrType(3), mplsTunnelARHopIpAddr(4)], type: hop-address}
      unnumbered-interface: {from: [mplsTunnelARHopAddrType(3), mplsTunnelARHopAddrUnnum(5)], type: octets-number, when: 4}
      lsp-id: {from: [mplsTunnelARHopAddrType(3), mplsTunnelARHopLspId(6)], type: hex, when: 5}

  - table: computed-hop
    entry: mplsTunnelCHopEntry(2.8.1)
    index:
      - {key: list, type: number, from: mplsTunnelCHopListIndex}
      - {key: index, type: number, from: mplsTunnelCHopIndex}
    columns:
      address: {from: [mplsTunnelCHopAddrType(3), mplsTunnelCHopIpAddr(4)], type: hop-address}
      prefix-length: {from: mplsTunnelCHopIpPrefixLen(5), type: unsigned}
      as-number: {from: [mplsTunnelCHopAddrType(3), mplsTunnelCHopAsNumber(6)], type: octets-number, when: 3}
      unnumbered-interface: {from: [mplsTunnelCHopAddrType(3), mplsTunnelCHopAddrUnnum(7)], type: octets-number, when: 4}
      lsp-id: {from: [mplsTunnelCHopAddrType(3), mplsTunnelCHopLspId(8)], type: hex, when: 5}
      type: {from: mplsTunnelCHopType(9), type: enum, names: hop-type}

traps:
  - {name: mplsTunnelUp(0.1), table: tunnel}
  - {name: mplsTunnelDown(0.2), table: tunnel}
  - {name: mplsTunnelRerouted(0.3), table: tunnel}
  - {name: mplsTunnelReoptimized(0.4), table: tunnel}
