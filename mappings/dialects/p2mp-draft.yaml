# The P2MP TE MIB of draft-ietf-mpls-p2mp-te-mib-08. It was never assigned a root, so a
# target that has it must give one.
family: p2mp
dialect: draft
module: MPLS-TE-P2MP-STD-MIB
probe: mplsTeP2mpTunnelConfigured(1.1)

names:
  branch-role: {1: NOT_BRANCH, 2: BRANCH, 3: BUD}
  admin-status: {1: UP, 2: DOWN, 3: TESTING}
  destination-status: {1: UP, 2: DOWN, 3: TESTING, 4: UNKNOWN, 7: LOWER_LAYER_DOWN}

tables:
  - table: te-global
    extension: true
    columns:
      p2mp-tunnels-configured: {from: mplsTeP2mpTunnelConfigured(1.1), type: unsigned}
      p2mp-tunnels-active: {from: mplsTeP2mpTunnelActive(1.2), type: unsigned}
      p2mp-max-hops: {from: mplsTeP2mpTunnelTotalMaxHops(1.3), type: unsigned}
      next-sub-group-id: {from: mplsTeP2mpTunnelSubGroupIDNext(2.2), type: unsigned}
      p2mp-notifications-enabled: {from: mplsTeP2mpTunnelNotificationEnable(2.5), type: boolean, write: live, default: false}

  - table: tunnel
    entry: mplsTeP2mpTunnelEntry(2.1.1)
    index:
      - {key: index, type: number, from: mplsTunnelIndex}
      - {key: instance, type: number, from: mplsTunnelInstance}
      - {key: ingress, type: lsr-id, from: mplsTunnelIngressLSRId}
      - {key: egress, type: lsr-id, from: mplsTunnelEgressLSRId}
    extension: true
    columns:
      p2mp/integrity: {from: mplsTeP2mpTunnelP2mpIntegrity(2), type: boolean, write: inactive, default: false}
      p2mp/branch-role: {from: mplsTeP2mpTunnelBranchRole(3), type: enum, names: branch-role, write: inactive, default: NOT_BRANCH}
      p2mp/cross-connect-index: {from: mplsTeP2mpTunnelP2mpXcIndex(4), type: hex}
      p2mp/row-status: {from: mplsTeP2mpTunnelRowStatus(5), type: row-status, write: live}
      p2mp/storage-type: {from: mplsTeP2mpTunnelStorageType(6), type: storage-type, write: live, default: VOLATILE}

  - table: destination
    entry: mplsTeP2mpTunnelDestEntry(2.3.1)
    index:
      - {key: tunnel-index, type: number, from: mplsTunnelIndex}
      - {key: tunnel-instance, type: number, from: mplsTunnelInstance}
      - {key: tunnel-ingress, type: lsr-id, from: mplsTunnelIngressLSRId}
      - {key: tunnel-egress, type: lsr-id, from: mplsTunnelEgressLSRId}
      - {key: source-sub-group, type: sub-group, from: [mplsTeP2mpTunnelDestSrcSubGroupOriginType, mplsTeP2mpTunnelDestSrcSubGroupOrigin, mplsTeP2mpTunnelDestSrcSubGroupID]}
      - {key: sub-group, type: sub-group, from: [mplsTeP2mpTunnelDestSubGroupOriginType, mplsTeP2mpTunnelDestSubGroupOrigin, mplsTeP2mpTunnelDestSubGroupID]}
      - {key: address, type: inet-address, from: [mplsTeP2mpTunnelDestDestinationType, mplsTeP2mpTunnelDestDestination]}
    columns:
      branch: {from: mplsTeP2mpTunnelDestBranchOutSegment(9), type: hex}
      hop-list: {from: mplsTeP2mpTunnelDestHopTableIndex(10), type: unsigned, write: inactive, default: 0}
      path-option: {from: mplsTeP2mpTunnelDestPathInUse(11), type: unsigned, write: inactive, default: 0}
      computed-hop-list: {from: mplsTeP2mpTunnelDestCHopTableIndex(12), type: unsigned}
      actual-hop-list: {from: mplsTeP2mpTunnelDestARHopTableIndex(13), type: unsigned}
      total-up-time: {from: mplsTeP2mpTunnelDestTotalUpTime(14), type: ticks}
      instance-up-time: {from: mplsTeP2mpTunnelDestInstanceUpTime(15), type: ticks}
      counters/path-changes: {from: mplsTeP2mpTunnelDestPathChanges(16), type: count}
      last-path-change: {from: mplsTeP2mpTunnelDestLastPathChange(17), type: ticks}
      creation-time: {from: mplsTeP2mpTunnelDestCreationTime(18), type: timestamp}
      counters/state-transitions: {from: mplsTeP2mpTunnelDestStateTransitions(19), type: count}
      discontinuity-time: {from: mplsTeP2mpTunnelDestDiscontinuityTime(20), type: timestamp}
      admin-status: {from: mplsTeP2mpTunnelDestAdminStatus(21), type: enum, names: admin-status, write: live, default: UP}
      oper-status: {from: mplsTeP2mpTunnelDestOperStatus(22), type: enum, names: destination-status}
      row-status: {from: mplsTeP2mpTunnelDestRowStatus(23), type: row-status, write: live}
      storage-type: {from: mplsTeP2mpTunnelDestStorageType(24), type: storage-type, write: live, default: VOLATILE}

  - table: branch
    entry: mplsTeP2mpTunnelBranchPerfEntry(2.4.1)
    index:
      - {key: tunnel-index, type: number, from: mplsTunnelIndex}
      - {key: tunnel-instance, type: number, from: mplsTunnelInstance}
      - {key: tunnel-ingress, type: lsr-id, from: mplsTunnelIngressLSRId}
      - {key: tunnel-egress, type: lsr-id, from: mplsTunnelEgressLSRId}
      - {key: id, type: hex, from: mplsTeP2mpTunnelBranchPerfBranch}
    columns:
      counters/packets: {from: [mplsTeP2mpTunnelBranchPerfHCPackets(3), mplsTeP2mpTunnelBranchPerfPackets(2)], type: counter}
      counters/octets: {from: [mplsTeP2mpTunnelBranchPerfHCBytes(6), mplsTeP2mpTunnelBranchPerfBytes(5)], type: counter}
      counters/errors: {from: mplsTeP2mpTunnelBranchPerfErrors(4), type: count}
      discontinuity-time: {from: mplsTeP2mpTunnelBranchDiscontinuityTime(7), type: timestamp}

traps:
  - {name: mplsTeP2mpTunnelDestUp(0.1), table: destination}
  - {name: mplsTeP2mpTunnelDestDown(0.2), table: destination}
