# Cisco's rooting of the P2MP TE MIB, with five more columns on a branch.
family: p2mp
dialect: cisco
module: CISCO-IETF-MPLS-TE-P2MP-STD-MIB
root: 1.3.6.1.4.1.9.10.142
probe: cmplsTeP2mpTunnelConfigured(1.1)
enterprise: 9

names:
  branch-role: {1: NOT_BRANCH, 2: BRANCH, 3: BUD}
  admin-status: {1: UP, 2: DOWN, 3: TESTING}
  destination-status: {1: UP, 2: DOWN, 3: TESTING, 4: UNKNOWN, 7: LOWER_LAYER_DOWN}

tables:
  - table: te-global
    extension: true
    columns:
      p2mp-tunnels-configured: {from: cmplsTeP2mpTunnelConfigured(1.1), type: unsigned}
      p2mp-tunnels-active: {from: cmplsTeP2mpTunnelActive(1.2), type: unsigned}
      p2mp-max-hops: {from: cmplsTeP2mpTunnelTotalMaxHops(1.3), type: unsigned}
      next-sub-group-id: {from: cmplsTeP2mpTunnelSubGroupIDNext(2.2), type: unsigned}
      p2mp-notifications-enabled: {from: cmplsTeP2mpTunnelNotificationEnable(2.5), type: boolean, write: live, default: false}

  - table: tunnel
    entry: cmplsTeP2mpTunnelEntry(2.1.1)
    index:
      - {key: index, type: number, from: mplsTunnelIndex}
      - {key: instance, type: number, from: mplsTunnelInstance}
      - {key: ingress, type: lsr-id, from: mplsTunnelIngressLSRId}
      - {key: egress, type: lsr-id, from: mplsTunnelEgressLSRId}
    extension: true
    columns:
      p2mp/integrity: {from: cmplsTeP2mpTunnelP2mpIntegrity(2), type: boolean, write: inactive, default: false}
      p2mp/branch-role: {from: cmplsTeP2mpTunnelBranchRole(3), type: enum, names: branch-role, write: inactive, default: NOT_BRANCH}
      p2mp/cross-connect-index: {from: cmplsTeP2mpTunnelP2mpXcIndex(4), type: hex}
      p2mp/row-status: {from: cmplsTeP2mpTunnelRowStatus(5), type: row-status, write: live}
      p2mp/storage-type: {from: cmplsTeP2mpTunnelStorageType(6), type: storage-type, write: live, default: VOLATILE}

  - table: destination
    entry: cmplsTeP2mpTunnelDestEntry(2.3.1)
    index:
      - {key: tunnel-index, type: number, from: mplsTunnelIndex}
      - {key: tunnel-instance, type: number, from: mplsTunnelInstance}
      - {key: tunnel-ingress, type: lsr-id, from: mplsTunnelIngressLSRId}
      - {key: tunnel-egress, type: lsr-id, from: mplsTunnelEgressLSRId}
      - {key: source-sub-group, type: sub-group, from: [cmplsTeP2mpTunnelDestSrcSubGroupOriginType, cmplsTeP2mpTunnelDestSrcSubGroupOrigin, cmplsTeP2mpTunnelDestSrcSubGroupID]}
      - {key: sub-group, type: sub-group, from: [cmplsTeP2mpTunnelDestSubGroupOriginType, cmplsTeP2mpTunnelDestSubGroupOrigin, cmplsTeP2mpTunnelDestSubGroupID]}
      - {key: address, type: inet-address, from: [cmplsTeP2mpTunnelDestDestinationType, cmplsTeP2mpTunnelDestDestination]}
    columns:
      branch: {from: cmplsTeP2mpTunnelDestBranchOutSegment(9), type: hex}
      hop-list: {from: cmplsTeP2mpTunnelDestHopTableIndex(10), type: unsigned, write: inactive, default: 0}
      path-option: {from: cmplsTeP2mpTunnelDestPathInUse(11), type: unsigned, write: inactive, default: 0}
      computed-hop-list: {from: cmplsTeP2mpTunnelDestCHopTableIndex(12), type: unsigned}
      actual-hop-list: {from: cmplsTeP2mpTunnelDestARHopTableIndex(13), type: unsigned}
      total-up-time: {from: cmplsTeP2mpTunnelDestTotalUpTime(14), type: ticks}
      instance-up-time: {from: cmplsTeP2mpTunnelDestInstanceUpTime(15), type: ticks}
      counters/path-changes: {from: cmplsTeP2mpTunnelDestPathChanges(16), type: count}
      last-path-change: {from: cmplsTeP2mpTunnelDestLastPathChange(17), type: ticks}
      creation-time: {from: cmplsTeP2mpTunnelDestCreationTime(18), type: timestamp}
      counters/state-transitions: {from: cmplsTeP2mpTunnelDestStateTransitions(19), type: count}
      discontinuity-time: {from: cmplsTeP2mpTunnelDestDiscontinuityTime(20), type: timestamp}
      admin-status: {from: cmplsTeP2mpTunnelDestAdminStatus(21), type: enum, names: admin-status, write: live, default: UP}
      oper-status: {from: cmplsTeP2mpTunnelDestOperStatus(22), type: enum, names: destination-status}
      row-status: {from: cmplsTeP2mpTunnelDestRowStatus(23), type: row-status, write: live}
      storage-type: {from: cmplsTeP2mpTunnelDestStorageType(24), type: storage-type, write: live, default: VOLATILE}

  - table: branch
    entry: cmplsTeP2mpTunnelBranchPerfEntry(2.4.1)
    index:
      - {key: tunnel-index, type: number, from: mplsTunnelIndex}
      - {key: tunnel-instance, type: number, from: mplsTunnelInstance}
      - {key: tunnel-ingress, type: lsr-id, from: mplsTunnelIngressLSRId}
      - {key: tunnel-egress, type: lsr-id, from: mplsTunnelEgressLSRId}
      - {key: id, type: hex, from: cmplsTeP2mpTunnelBranchPerfBranch}
    columns:
      counters/packets: {from: [cmplsTeP2mpTunnelBranchPerfHCPackets(3), cmplsTeP2mpTunnelBranchPerfPackets(2)], type: counter}
      counters/octets: {from: [cmplsTeP2mpTunnelBranchPerfHCBytes(6), cmplsTeP2mpTunnelBranchPerfBytes(5)], type: counter}
      counters/errors: {from: cmplsTeP2mpTunnelBranchPerfErrors(4), type: count}
      discontinuity-time: {from: cmplsTeP2mpTunnelBranchDiscontinuityTime(7), type: timestamp}
      in-label: {from: cmplsTeP2mpTunnelBranchLocalLabel(8), type: unsigned}
      in-if-index: {from: cmplsTeP2mpTunnelBranchInIfIndex(12), type: integer}
      signalling-area: {from: cmplsTeP2mpTunnelBranchSignalArea(11), type: text}
      reported-if-index: {from: cmplsTeP2mpTunnelBranchOutIfIndex(9), type: integer}
      reported-label: {from: cmplsTeP2mpTunnelBranchOutLabel(10), type: unsigned}

traps:
  - {name: cmplsTeP2mpTunnelDestUp(0.1), table: destination}
  - {name: cmplsTeP2mpTunnelDestDown(0.2), table: destination}
