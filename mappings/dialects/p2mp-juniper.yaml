# Juniper's rooting of the P2MP TE MIB.
family: p2mp
dialect: juniper
module: JNX-MPLS-TE-P2MP-STD-MIB
root: 1.3.6.1.4.1.2636.5.7.1
probe: jnxMplsTeP2mpTunnelConfigured(1.1)
enterprise: 2636

names:
  branch-role: {1: NOT_BRANCH, 2: BRANCH, 3: BUD}
  admin-status: {1: UP, 2: DOWN, 3: TESTING}
  destination-status: {1: UP, 2: DOWN, 3: TESTING, 4: UNKNOWN, 7: LOWER_LAYER_DOWN}

tables:
  - table: te-global
    extension: true
    columns:
      p2mp-tunnels-configured: {from: jnxMplsTeP2mpTunnelConfigured(1.1), type: unsigned}
      p2mp-tunnels-active: {from: jnxMplsTeP2mpTunnelActive(1.2), type: unsigned}
      p2mp-max-hops: {from: jnxMplsTeP2mpTunnelTotalMaxHops(1.3), type: unsigned}
      next-sub-group-id: {from: jnxMplsTeP2mpTunnelSubGroupIDNext(2.2), type: unsigned}
      p2mp-notifications-enabled: {from: jnxMplsTeP2mpTunnelNotificationEnable(2.5), type: boolean, write: live, default: false}

  - table: tunnel
    entry: jnxMplsTeP2mpTunnelEntry(2.1.1)
    index:
      - {key: index, type: number, from: mplsTunnelIndex}
      - {key: instance, type: number, from: mplsTunnelInstance}
      - {key: ingress, type: lsr-id, from: mplsTunnelIngressLSRId}
      - {key: egress, type: lsr-id, from: mplsTunnelEgressLSRId}
    extension: true
    columns:
      p2mp/integrity: {from: jnxMplsTeP2mpTunnelP2mpIntegrity(2), type: boolean, write: inactive, default: false}
      p2mp/branch-role: {from: jnxMplsTeP2mpTunnelBranchRole(3), type: enum, names: branch-role, write: inactive, default: NOT_BRANCH}
      p2mp/cross-connect-index: {from: jnxMplsTeP2mpTunnelP2mpXcIndex(4), type: hex}
      p2mp/row-status: {from: jnxMplsTeP2mpTunnelRowStatus(5), type: row-status, write: live}
      p2mp/storage-type: {from: jnxMplsTeP2mpTunnelStorageType(6), type: storage-type, write: live, default: VOLATILE}

  - table: destination
    entry: jnxMplsTeP2mpTunnelDestEntry(2.3.1)
    index:
      - {key: tunnel-index, type: number, from: mplsTunnelIndex}
      - {key: tunnel-instance, type: number, from: mplsTunnelInstance}
      - {key: tunnel-ingress, type: lsr-id, from: mplsTunnelIngressLSRId}
      - {key: tunnel-egress, type: lsr-id, from: mplsTunnelEgressLSRId}
      - {key: source-sub-group, type: sub-group, from: [jnxMplsTeP2mpTunnelDestSrcSubGroupOriginType, jnxMplsTeP2mpTunnelDestSrcSubGroupOrigin, jnxMplsTeP2mpTunnelDestSrcSubGroupID]}
      - {key: sub-group, type: sub-group, from: [jnxMplsTeP2mpTunnelDestSubGroupOriginType, jnxMplsTeP2mpTunnelDestSubGroupOrigin, jnxMplsTeP2mpTunnelDestSubGroupID]}
      - {key: address, type: inet-address, from: [jnxMplsTeP2mpTunnelDestDestinationType, jnxMplsTeP2mpTunnelDestDestination]}
    columns:
      branch: {from: jnxMplsTeP2mpTunnelDestBranchOutSegment(9), type: hex}
      hop-list: {from: jnxMplsTeP2mpTunnelDestHopTableIndex(10), type: unsigned, write: inactive, default: 0}
      path-option: {from: jnxMplsTeP2mpTunnelDestPathInUse(11), type: unsigned, write: inactive, default: 0}
      computed-hop-list: {from: jnxMplsTeP2mpTunnelDestCHopTableIndex(12), type: unsigned}
      actual-hop-list: {from: jnxMplsTeP2mpTunnelDestARHopTableIndex(13), type: unsigned}
      total-up-time: {from: jnxMplsTeP2mpTunnelDestTotalUpTime(14), type: ticks}
      instance-up-time: {from: jnxMplsTeP2mpTunnelDestInstanceUpTime(15), type: ticks}
      counters/path-changes: {from: jnxMplsTeP2mpTunnelDestPathChanges(16), type: count}
      last-path-change: {from: jnxMplsTeP2mpTunnelDestLastPathChange(17), type: ticks}
      creation-time: {from: jnxMplsTeP2mpTunnelDestCreationTime(18), type: timestamp}
      counters/state-transitions: {from: jnxMplsTeP2mpTunnelDestStateTransitions(19), type: count}
      discontinuity-time: {from: jnxMplsTeP2mpTunnelDestDiscontinuityTime(20), type: timestamp}
      admin-status: {from: jnxMplsTeP2mpTunnelDestAdminStatus(21), type: enum, names: admin-status, write: live, default: UP}
      oper-status: {from: jnxMplsTeP2mpTunnelDestOperStatus(22), type: enum, names: destination-status}
      row-status: {from: jnxMplsTeP2mpTunnelDestRowStatus(23), type: row-status, write: live}
      storage-type: {from: jnxMplsTeP2mpTunnelDestStorageType(24), type: storage-type, write: live, default: VOLATILE}

  - table: branch
    entry: jnxMplsTeP2mpTunnelBranchPerfEntry(2.4.1)
    index:
      - {key: tunnel-index, type: number, from: mplsTunnelIndex}
      - {key: tunnel-instance, type: number, from: mplsTunnelInstance}
      - {key: tunnel-ingress, type: lsr-id, from: mplsTunnelIngressLSRId}
      - {key: tunnel-egress, type: lsr-id, from: mplsTunnelEgressLSRId}
      - {key: id, type: hex, from: jnxMplsTeP2mpTunnelBranchPerfBranch}
    columns:
      counters/packets: {from: [jnxMplsTeP2mpTunnelBranchPerfHCPackets(3), jnxMplsTeP2mpTunnelBranchPerfPackets(2)], type: counter}
      counters/octets: {from: [jnxMplsTeP2mpTunnelBranchPerfHCBytes(6), jnxMplsTeP2mpTunnelBranchPerfBytes(5)], type: counter}
      counters/errors: {from: jnxMplsTeP2mpTunnelBranchPerfErrors(4), type: count}
      discontinuity-time: {from: jnxMplsTeP2mpTunnelBranchDiscontinuityTime(7), type: timestamp}

traps:
  - {name: jnxMplsTeP2mpTunnelDestUp(0.1), table: destination}
  - {name: jnxMplsTeP2mpTunnelDestDown(0.2), table: destination}
