# MPLS-LSR-MIB as Cisco ships it: the April 2000 draft of RFC 3813. Its indexes are numbers,
# shown as four octets each. An in-segment's is its ifIndex and its label.
#
# The July 2000 draft has the same root, and other columns in the interface tables. A column
# there is believed only in a row that has one of April's last ones.
family: lsr
dialect: prestandard
module: MPLS-LSR-MIB
root: 1.3.6.1.3.96
probe: mplsMaxLabelStackDepth(1.10)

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
  owner: {1: OTHER, 2: SNMP, 3: LDP, 4: RSVP_TE, 5: POLICY_AGENT, 6: UNKNOWN}
  admin-status: {1: UP, 2: DOWN, 3: TESTING}
  oper-status: {1: UP, 2: DOWN, 3: TESTING, 4: UNKNOWN, 5: DORMANT, 6: NOT_PRESENT, 7: LOWER_LAYER_DOWN}

tables:
  - table: lsr-global
    columns:
      max-label-stack-depth: {from: mplsMaxLabelStackDepth(1.10), type: integer}
      notifications-enabled: {from: mplsXCTrapEnable(1.17), type: boolean, write: live, default: false}
      next-out-segment-index: {from: mplsOutSegmentIndexNext(1.5), type: opaque-number}
      next-cross-connect-index: {from: mplsXCIndexNext(1.8), type: opaque-number}
      next-label-stack-index: {from: mplsLabelStackIndexNext(1.11), type: opaque-number}
      in-segment-notifications-enabled: {from: mplsInSegmentTrapEnable(1.15), type: boolean, write: live, default: false}
      out-segment-notifications-enabled: {from: mplsOutSegmentTrapEnable(1.16), type: boolean, write: live, default: false}
      next-traffic-parameters-index: {from: mplsTrafficParamIndexNext(1.13), type: integer}

  - table: mpls-interface
    entry: mplsInterfaceConfEntry(1.1.1)
    index:
      - {key: index, type: number, from: mplsInterfaceConfIndex}
    columns:
      min-in-label: {from: mplsInterfaceLabelMinIn(2), type: unsigned}
      max-in-label: {from: mplsInterfaceLabelMaxIn(3), type: unsigned}
      min-out-label: {from: mplsInterfaceLabelMinOut(4), type: unsigned}
      max-out-label: {from: mplsInterfaceLabelMaxOut(5), type: unsigned}
      total-bandwidth: {from: mplsInterfaceTotalBandwidth(6), type: integer}
      available-bandwidth: {from: mplsInterfaceAvailableBandwidth(7), type: integer}
      label-spaces: {from: mplsInterfaceLabelParticipationType(10), type: bits, names: label-space}
      total-buffer: {from: mplsInterfaceTotalBuffer(8), type: integer, if: {from: mplsInterfaceLabelParticipationType(10)}}
      available-buffer: {from: mplsInterfaceAvailableBuffer(9), type: integer, if: {from: mplsInterfaceLabelParticipationType(10)}}
      storage-type: {from: mplsInterfaceConfStorageType(11), type: storage-type}

  - table: mpls-interface
    entry: mplsInterfacePerfEntry(1.2.1)
    index:
      - {key: index, type: number, from: mplsInterfaceConfIndex}
    extension: true
    columns:
      in-labels-in-use: {from: mplsInterfaceInLabelsUsed(1), type: unsigned}
      counters/label-lookup-failures: {from: mplsInterfaceFailedLabelLookup(4), type: count, if: {from: mplsInterfaceOutFragments(8)}}
      out-labels-in-use: {from: mplsInterfaceOutLabelsUsed(5), type: unsigned}
      counters/fragmented-packets: {from: mplsInterfaceOutFragments(8), type: count}
      counters/in-packets: {from: mplsInterfaceInPackets(2), type: counter, if: {from: mplsInterfaceOutFragments(8)}}
      counters/in-discards: {from: mplsInterfaceInDiscards(3), type: count, if: {from: mplsInterfaceOutFragments(8)}}
      counters/out-packets: {from: mplsInterfaceOutPackets(6), type: counter}
      counters/out-discards: {from: mplsInterfaceOutDiscards(7), type: count}

  - table: in-segment
    entry: mplsInSegmentEntry(1.3.1)
    index:
      - {key: index, type: opaque-pair, from: [mplsInSegmentIfIndex, mplsInSegmentLabel]}
    columns:
      if-index: {keys: index, type: segment-interface}
      label: {keys: index, type: segment-label}
      pop-count: {from: mplsInSegmentNPop(3), type: integer, write: inactive, default: 1}
      address-family: {from: mplsInSegmentAddrFamily(4), type: enum, names: address-family, write: inactive, default: OTHER}
      cross-connect-index: {from: mplsInSegmentXCIndex(5), type: opaque-number}
      owner: {from: mplsInSegmentOwner(6), type: enum, names: owner}
      traffic-parameters: {from: mplsInSegmentTrafficParamPtr(7), type: pointer, write: inactive}
      row-status: {from: mplsInSegmentRowStatus(8), type: row-status, write: live}
      storage-type: {from: mplsInSegmentStorageType(9), type: storage-type, write: live}
      admin-status: {from: mplsInSegmentAdminStatus(10), type: enum, names: admin-status, write: live}
      oper-status: {from: mplsInSegmentOperStatus(11), type: enum, names: oper-status}

  - table: in-segment
    entry: mplsInSegmentPerfEntry(1.4.1)
    index:
      - {key: index, type: opaque-pair, from: [mplsInSegmentIfIndex, mplsInSegmentLabel]}
    extension: true
    columns:
      counters/octets: {from: [mplsInSegmentHCOctets(5), mplsInSegmentOctets(1)], type: counter}
      counters/packets: {from: mplsInSegmentPackets(2), type: counter}
      counters/errors: {from: mplsInSegmentErrors(3), type: count}
      counters/discards: {from: mplsInSegmentDiscards(4), type: count}
      discontinuity-time: {from: mplsInSegmentPerfDiscontinuityTime(6), type: timestamp}

  - table: out-segment
    entry: mplsOutSegmentEntry(1.6.1)
    index:
      - {key: index, type: opaque-number, from: mplsOutSegmentIndex}
    columns:
      if-index: {from: mplsOutSegmentIfIndex(2), type: integer, write: inactive}
      push-top-label: {from: mplsOutSegmentPushTopLabel(3), type: boolean, write: inactive}
      top-label: {from: mplsOutSegmentTopLabel(4), type: unsigned, write: inactive}
      next-hop: {from: [mplsOutSegmentNextHopIpAddrType(5), mplsOutSegmentNextHopIpv4Addr(6), mplsOutSegmentNextHopIpv6Addr(7)], type: split-address, write: inactive}
      cross-connect-index: {from: mplsOutSegmentXCIndex(8), type: opaque-number}
      owner: {from: mplsOutSegmentOwner(9), type: enum, names: owner}
      traffic-parameters: {from: mplsOutSegmentTrafficParamPtr(10), type: pointer, write: inactive}
      row-status: {from: mplsOutSegmentRowStatus(11), type: row-status, write: live}
      storage-type: {from: mplsOutSegmentStorageType(12), type: storage-type, write: live}
      admin-status: {from: mplsOutSegmentAdminStatus(13), type: enum, names: admin-status, write: live}
      oper-status: {from: mplsOutSegmentOperStatus(14), type: enum, names: oper-status}

  - table: out-segment
    entry: mplsOutSegmentPerfEntry(1.7.1)
    index:
      - {key: index, type: opaque-number, from: mplsOutSegmentIndex}
    extension: true
    columns:
      counters/octets: {from: [mplsOutSegmentHCOctets(5), mplsOutSegmentOctets(1)], type: counter}
      counters/packets: {from: mplsOutSegmentPackets(2), type: counter}
      counters/errors: {from: mplsOutSegmentErrors(3), type: count}
      counters/discards: {from: mplsOutSegmentDiscards(4), type: count}
      discontinuity-time: {from: mplsOutSegmentPerfDiscontinuityTime(6), type: timestamp}

  - table: cross-connect
    entry: mplsXCEntry(1.9.1)
    index:
      - {key: index, type: opaque-number, from: mplsXCIndex}
      - {key: in-segment, type: opaque-pair, from: [mplsInSegmentIfIndex, mplsInSegmentLabel]}
      - {key: out-segment, type: opaque-number, from: mplsOutSegmentIndex}
    columns:
      lsp-id: {from: mplsXCLspId(2), type: hex, write: inactive}
      label-stack: {from: mplsXCLabelStackIndex(3), type: opaque-number, write: inactive}
      owner: {from: mplsXCOwner(5), type: enum, names: owner}
      admin-status: {from: mplsXCAdminStatus(8), type: enum, names: admin-status, write: live}
      oper-status: {from: mplsXCOperStatus(9), type: enum, names: oper-status}
      row-status: {from: mplsXCRowStatus(6), type: row-status, write: live}
      storage-type: {from: mplsXCStorageType(7), type: storage-type, write: live}
      persistent: {from: mplsXCIsPersistent(4), type: boolean, write: inactive, default: false}

  - table: stack-label
    entry: mplsLabelStackEntry(1.12.1)
    index:
      - {key: stack, type: opaque-number, from: mplsLabelStackIndex}
      - {key: index, type: number, from: mplsLabelStackLabelIndex}
    columns:
      label: {from: mplsLabelStackLabel(3), type: unsigned, write: inactive}
      row-status: {from: mplsLabelStackRowStatus(4), type: row-status, write: live}
      storage-type: {from: mplsLabelStackStorageType(5), type: storage-type, write: live}

  - table: traffic-parameters
    entry: mplsTrafficParamEntry(1.14.1)
    index:
      - {key: index, type: number, from: mplsTrafficParamIndex}
    columns:
      max-rate: {from: mplsTrafficParamMaxRate(2), type: integer, write: inactive}
      mean-rate: {from: mplsTrafficParamMeanRate(3), type: integer, write: inactive}
      max-burst-size: {from: mplsTrafficParamMaxBurstSize(4), type: integer, write: inactive}
      row-status: {from: mplsTrafficParamRowStatus(5), type: row-status, write: live}
      storage-type: {from: mplsTrafficParamStorageType(6), type: storage-type, write: live}

traps:
  - {name: mplsInSegmentUp(2.1), table: in-segment}
  - {name: mplsInSegmentDown(2.2), table: in-segment}
  - {name: mplsOutSegmentUp(2.3), table: out-segment}
  - {name: mplsOutSegmentDown(2.4), table: out-segment}
  - {name: mplsXCUp(2.5), table: cross-connect}
  - {name: mplsXCDown(2.6), table: cross-connect}
  # July 2000.
  - {name: mplsXCUp(2.0.1), table: cross-connect, range: true}
  - {name: mplsXCDown(2.0.2), table: cross-connect, range: true}
