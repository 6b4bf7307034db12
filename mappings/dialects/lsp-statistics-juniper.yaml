# Juniper's MPLS-MIB, for the traffic counters that Junos lacks in MPLS-TE-STD-MIB. It keeps
# them by LSP name at the head end, and by default refreshes them every five minutes.
family: lsp-statistics
dialect: juniper
module: MPLS-MIB
root: 1.3.6.1.4.1.2636.3.2
probe: mplsVersion(1.1)
enterprise: 2636

names:
  path-type: {1: OTHER, 2: PRIMARY, 3: STANDBY, 4: SECONDARY, 5: BYPASS}

tables:
  - table: lsp-statistics
    entry: mplsLspInfoEntry(5.1)
    first: mplsLspInfoState(2)
    index:
      - {key: name, type: implied-text, from: mplsLspInfoName}
    columns:
      # A duration that the MIB types as a time. It is read only for whether it is 0.
      primary-up-time: {from: mplsLspInfoPrimaryTimeUp(7), type: timestamp}
      configured-paths: {from: mplsLspInfoConfiguredPaths(12), type: integer}
      operational-paths: {from: mplsLspInfoOperationalPaths(14), type: integer}
      active-path-type: {from: mplsPathInfoType(18), type: enum, names: path-type}
      counters/octets: {from: mplsLspInfoOctets(3), type: counter64, refresh: 5m}
      counters/packets: {from: mplsLspInfoPackets(4), type: counter64, refresh: 5m}

  # What ties a tunnel to its LSP. The objects are read under names of their own, so that
  # a router without this MIB is not asked for them along with its counters.
  - table: tunnel
    module: MPLS-TE-STD-MIB
    entry: mplsTunnelEntry(.1.3.6.1.2.1.10.166.3.2.2.1)
    index:
      - {key: index, type: number, from: mplsTunnelIndex}
      - {key: instance, type: number, from: mplsTunnelInstance}
      - {key: ingress, type: lsr-id, from: mplsTunnelIngressLSRId}
      - {key: egress, type: lsr-id, from: mplsTunnelEgressLSRId}
    extension: true
    columns:
      lsp-name: {from: [mplsTunnelRole(10), mplsTunnelOperStatus(35), mplsTunnelName(5)], type: active-head-name}
      lsp-primary-instance: {from: mplsTunnelPrimaryInstance(18), type: unsigned}

traps:
  - {name: mplsLspInfoUp(0.1), table: lsp-statistics}
  - {name: mplsLspInfoDown(0.2), table: lsp-statistics}
  - {name: mplsLspInfoChange(0.3), table: lsp-statistics}
  - {name: mplsLspInfoPathDown(0.4), table: lsp-statistics}
  - {name: mplsLspInfoPathUp(0.5), table: lsp-statistics}
