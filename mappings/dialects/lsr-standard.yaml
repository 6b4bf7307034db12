# MPLS-LSR-STD-MIB, RFC 3813.
#
# The RFC freezes mplsXCAdminStatus in an active row, which would leave it no use. It is
# written live; an agent that keeps to the letter refuses that, and nothing changes.
family: lsr
dialect: standard
module: MPLS-LSR-STD-MIB
root: 1.3.6.1.2.1.10.166.2
probe: mplsMaxLabelStackDepth(1.11)

names:
  label-space: {0: PER_PLATFORM, 1: PER_INTERFACE}
  address-family: {0: OTHER, 1: IPV4, 2: IPV6, 3: NSAP, 4: HDLC, 5: BBN1822, 6: ALL802, 7: E163, 8: E164,
    9: F69, 10: X121, 11: IPX, 12: APPLE_TALK, 13: DECNET_IV, 14: BANYAN_VINES, 15: E164WITH_NSAP, 16: DNS,
    17: DISTINGUISHED_NAME, 18: AS_NUMBER, 19: XTP_OVER_IPV4, 20: XTP_OVER_IPV6, 21: XTP_NATIVE_MODE_XTP,
    22: FIBRE_CHANNEL_WWPN, 23: FIBRE_CHANNEL_WWNN, 24: GWID, 25: AFI,
    26: MPLS_TP_SECTION_ENDPOINT_IDENTIFIER, 27: MPLS_TP_LSP_ENDPOINT_IDENTIFIER,
    28: MPLS_TP_PSEUDOWIRE_ENDPOINT_IDENTIFIER, 16384: EIGRP_COMMON_SERVICE_FAMILY,
    16385: EIGRP_IPV4_SERVICE_FAMILY, 16386: EIGRP_IPV6_SERVICE_FAMILY, 16387: LISP_CANONICAL_ADDRESS_FORMAT,
    16388: BGP_LS, 16389: FORTYEIGHT_BIT_MAC, 16390: SIXTYFOUR_BIT_MAC, 16391: OUI, 16392: MAC24,
    16393: MAC40, 16394: IPV664, 16395: R_BRIDGE_PORT_ID, 16396: TRILL_NICKNAME, 65535: RESERVED}
  owner: {1: UNKNOWN, 2: OTHER, 3: SNMP, 4: LDP, 5: CRLDP, 6: RSVP_TE, 7: POLICY_AGENT}
  admin-status: {1: UP, 2: DOWN, 3: TESTING}
  oper-status: {1: UP, 2: DOWN, 3: TESTING, 4: UNKNOWN, 5: DORMANT, 6: NOT_PRESENT, 7: LOWER_LAYER_DOWN}

tables:
  - table: lsr-global
    columns:
      max-label-stack-depth: {from: mplsMaxLabelStackDepth(1.11), type: unsigned}
      notifications-enabled: {from: mplsXCNotificationsEnable(1.15), type: boolean, write: live, default: false}
      next-in-segment-index: {from: mplsInSegmentIndexNext(1.3), type: next-index}
      next-out-segment-index: {from: mplsOutSegmentIndexNext(1.6), type: next-index}
      next-cross-connect-index: {from: mplsXCIndexNext(1.9), type: next-index}
      next-label-stack-index: {from: mplsLabelStackIndexNext(1.12), type: next-index}

  - table: mpls-interface
    entry: mplsInterfaceEntry(1.1.1)
    index:
      - {key: index, type: number, from: mplsInterfaceIndex}
    columns:
      min-in-label: {from: mplsInterfaceLabelMinIn(2), type: unsigned}
      max-in-label: {from: mplsInterfaceLabelMaxIn(3), type: unsigned}
      min-out-label: {from: mplsInterfaceLabelMinOut(4), type: unsigned}
      max-out-label: {from: mplsInterfaceLabelMaxOut(5), type: unsigned}
      total-bandwidth: {from: mplsInterfaceTotalBandwidth(6), type: unsigned}
      available-bandwidth: {from: mplsInterfaceAvailableBandwidth(7), type: unsigned}
      label-spaces: {from: mplsInterfaceLabelParticipationType(8), type: bits, names: label-space}

  - table: mpls-interface
    entry: mplsInterfacePerfEntry(1.2.1)
    index:
      - {key: index, type: number, from: mplsInterfaceIndex}
    extension: true
    columns:
      in-labels-in-use: {from: mplsInterfacePerfInLabelsInUse(1), type: unsigned}
      counters/label-lookup-failures: {from: mplsInterfacePerfInLabelLookupFailures(2), type: count}
      out-labels-in-use: {from: mplsInterfacePerfOutLabelsInUse(3), type: unsigned}
      counters/fragmented-packets: {from: mplsInterfacePerfOutFragmentedPkts(4), type: count}

  - table: in-segment
    entry: mplsInSegmentEntry(1.4.1)
    index:
      - {key: index, type: hex, from: mplsInSegmentIndex}
    columns:
      if-index: {from: mplsInSegmentInterface(2), type: integer, write: inactive}
      label: {from: mplsInSegmentLabel(3), type: unsigned, write: inactive}
      label-row: {from: mplsInSegmentLabelPtr(4), type: pointer, write: inactive}
      pop-count: {from: mplsInSegmentNPop(5), type: integer, write: inactive, default: 1}
      address-family: {from: mplsInSegmentAddrFamily(6), type: enum, names: address-family, write: inactive, default: OTHER}
      cross-connect-index: {from: mplsInSegmentXCIndex(7), type: hex}
      counted-cross-connect-index: {from: mplsInSegmentXCIndex(7), type: counted-hex}
      owner: {from: mplsInSegmentOwner(8), type: enum, names: owner}
      traffic-parameters: {from: mplsInSegmentTrafficParamPtr(9), type: pointer, write: inactive}
      row-status: {from: mplsInSegmentRowStatus(10), type: row-status, write: live}
      storage-type: {from: mplsInSegmentStorageType(11), type: storage-type, write: live, default: VOLATILE}

  - table: in-segment
    entry: mplsInSegmentPerfEntry(1.5.1)
    index:
      - {key: index, type: hex, from: mplsInSegmentIndex}
    extension: true
    columns:
      counters/octets: {from: [mplsInSegmentPerfHCOctets(5), mplsInSegmentPerfOctets(1)], type: counter}
      counters/packets: {from: mplsInSegmentPerfPackets(2), type: counter}
      counters/errors: {from: mplsInSegmentPerfErrors(3), type: count}
      counters/discards: {from: mplsInSegmentPerfDiscards(4), type: count}
      discontinuity-time: {from: mplsInSegmentPerfDiscontinuityTime(6), type: timestamp}

  - table: out-segment
    entry: mplsOutSegmentEntry(1.7.1)
    index:
      - {key: index, type: hex, from: mplsOutSegmentIndex}
    columns:
      if-index: {from: mplsOutSegmentInterface(2), type: integer, write: inactive}
      push-top-label: {from: mplsOutSegmentPushTopLabel(3), type: boolean, write: inactive, default: true}
      top-label: {from: mplsOutSegmentTopLabel(4), type: unsigned, write: inactive, default: 0}
      top-label-row: {from: mplsOutSegmentTopLabelPtr(5), type: pointer, write: inactive}
      next-hop: {from: [mplsOutSegmentNextHopAddrType(6), mplsOutSegmentNextHopAddr(7)], type: inet-address, write: inactive}
      cross-connect-index: {from: mplsOutSegmentXCIndex(8), type: hex}
      counted-cross-connect-index: {from: mplsOutSegmentXCIndex(8), type: counted-hex}
      owner: {from: mplsOutSegmentOwner(9), type: enum, names: owner}
      traffic-parameters: {from: mplsOutSegmentTrafficParamPtr(10), type: pointer, write: inactive}
      row-status: {from: mplsOutSegmentRowStatus(11), type: row-status, write: live}
      storage-type: {from: mplsOutSegmentStorageType(12), type: storage-type, write: live, default: VOLATILE}

  - table: out-segment
    entry: mplsOutSegmentPerfEntry(1.8.1)
    index:
      - {key: index, type: hex, from: mplsOutSegmentIndex}
    extension: true
    columns:
      counters/octets: {from: [mplsOutSegmentPerfHCOctets(5), mplsOutSegmentPerfOctets(1)], type: counter}
      counters/packets: {from: mplsOutSegmentPerfPackets(2), type: counter}
      counters/errors: {from: mplsOutSegmentPerfErrors(3), type: count}
      counters/discards: {from: mplsOutSegmentPerfDiscards(4), type: count}
      discontinuity-time: {from: mplsOutSegmentPerfDiscontinuityTime(6), type: timestamp}

  - table: cross-connect
    entry: mplsXCEntry(1.10.1)
    index:
      - {key: index, type: hex, from: mplsXCIndex}
      - {key: in-segment, type: hex, from: mplsXCInSegmentIndex}
      - {key: out-segment, type: hex, from: mplsXCOutSegmentIndex}
    columns:
      lsp-id: {from: mplsXCLspId(4), type: hex, write: inactive}
      label-stack: {from: mplsXCLabelStackIndex(5), type: hex, write: inactive}
      owner: {from: mplsXCOwner(6), type: enum, names: owner}
      admin-status: {from: mplsXCAdminStatus(9), type: enum, names: admin-status, write: live, default: UP}
      oper-status: {from: mplsXCOperStatus(10), type: enum, names: oper-status}
      row-status: {from: mplsXCRowStatus(7), type: row-status, write: live}
      storage-type: {from: mplsXCStorageType(8), type: storage-type, write: live, default: VOLATILE}

  - table: stack-label
    entry: mplsLabelStackEntry(1.13.1)
    index:
      - {key: stack, type: hex, from: mplsLabelStackIndex}
      - {key: index, type: number, from: mplsLabelStackLabelIndex}
    columns:
      label: {from: mplsLabelStackLabel(3), type: unsigned, write: inactive}
      label-row: {from: mplsLabelStackLabelPtr(4), type: pointer, write: inactive}
      row-status: {from: mplsLabelStackRowStatus(5), type: row-status, write: live}
      storage-type: {from: mplsLabelStackStorageType(6), type: storage-type, write: live, default: VOLATILE}

  - table: incoming-label
    entry: mplsInSegmentMapEntry(1.14.1)
    index:
      - {key: if-index, type: number, from: mplsInSegmentMapInterface}
      - {key: label, type: number, from: mplsInSegmentMapLabel}
      - {key: label-row, type: oid, from: mplsInSegmentMapLabelPtrIndex}
    columns:
      in-segment: {from: mplsInSegmentMapIndex(4), type: hex}

traps:
  - {name: mplsXCUp(0.1), table: cross-connect, range: true}
  - {name: mplsXCDown(0.2), table: cross-connect, range: true}
