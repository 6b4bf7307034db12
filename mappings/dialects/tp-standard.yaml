# MPLS-TP, RFC 7453: MPLS-ID-STD-MIB, MPLS-LSR-EXT-STD-MIB and MPLS-TE-EXT-STD-MIB.
family: tp
dialect: standard
module: MPLS-TE-EXT-STD-MIB
root: 1.3.6.1.2.1.10.166
probe: mplsIdGlobalId(18.1.1)
subtrees: [18, 19, 20]

tables:
  - table: transport-profile
    module: MPLS-ID-STD-MIB
    columns:
      global-id: {from: mplsIdGlobalId(18.1.1), type: octets-number, write: live}
      node-id: {from: mplsIdNodeId(18.1.2), type: unsigned, write: live}
      country-code: {from: mplsIdCc(18.1.3), type: text, write: live}
      carrier-code: {from: mplsIdIcc(18.1.4), type: text, write: live}

  - table: transport-profile
    columns:
      next-local-id: {from: mplsTunnelExtNodeConfigLocalIdNext(20.0.1), type: unsigned}

  - table: node
    entry: mplsTunnelExtNodeConfigEntry(20.0.2.1)
    index:
      - {key: local-id, type: number, from: mplsTunnelExtNodeConfigLocalId}
    columns:
      global-id: {from: mplsTunnelExtNodeConfigGlobalId(2), type: octets-number, write: inactive}
      node-id: {from: mplsTunnelExtNodeConfigNodeId(5), type: unsigned, write: inactive}
      country-code: {from: mplsTunnelExtNodeConfigCcId(3), type: text, write: inactive}
      carrier-code: {from: mplsTunnelExtNodeConfigIccId(4), type: text, write: inactive}
      icc-valid: {from: mplsTunnelExtNodeConfigIccValid(6), type: boolean, write: inactive, default: false}
      row-status: {from: mplsTunnelExtNodeConfigRowStatus(8), type: row-status, write: live}
      storage-type: {from: mplsTunnelExtNodeConfigStorageType(7), type: storage-type, write: live, default: VOLATILE}

  - table: ip-node
    entry: mplsTunnelExtNodeIpMapEntry(20.0.3.1)
    index:
      - {key: global-id, type: octets-number, from: mplsTunnelExtNodeIpMapGlobalId}
      - {key: node-id, type: number, from: mplsTunnelExtNodeIpMapNodeId}
    columns:
      local-id: {from: mplsTunnelExtNodeIpMapLocalId(3), type: unsigned}

  - table: icc-node
    entry: mplsTunnelExtNodeIccMapEntry(20.0.4.1)
    index:
      - {key: country-code, type: text, from: mplsTunnelExtNodeIccMapCcId}
      - {key: carrier-code, type: text, from: mplsTunnelExtNodeIccMapIccId}
      - {key: node-id, type: number, from: mplsTunnelExtNodeIccMapNodeId}
    columns:
      local-id: {from: mplsTunnelExtNodeIccMapLocalId(4), type: unsigned}

  - table: tunnel
    entry: mplsTunnelExtEntry(20.0.5.1)
    index:
      - {key: index, type: number, from: mplsTunnelIndex}
      - {key: instance, type: number, from: mplsTunnelInstance}
      - {key: ingress, type: lsr-id, from: mplsTunnelIngressLSRId}
      - {key: egress, type: lsr-id, from: mplsTunnelEgressLSRId}
    extension: true
    columns:
      transport-profile/opposite-direction: {from: mplsTunnelExtOppositeDirPtr(1), type: pointer, write: inactive}
      transport-profile/opposite-direction-valid: {from: mplsTunnelExtOppositeDirTnlValid(2), type: boolean, write: inactive, default: false}
      transport-profile/destination-index: {from: mplsTunnelExtDestTnlIndex(3), type: unsigned, write: inactive}
      transport-profile/destination-instance: {from: mplsTunnelExtDestTnlLspIndex(4), type: unsigned, write: inactive}
      transport-profile/destination-valid: {from: mplsTunnelExtDestTnlValid(5), type: boolean, write: inactive, default: false}
      transport-profile/ingress-is-local-id: {from: mplsTunnelExtIngressLSRLocalIdValid(6), type: boolean, write: inactive, default: false}
      transport-profile/egress-is-local-id: {from: mplsTunnelExtEgressLSRLocalIdValid(7), type: boolean, write: inactive, default: false}

  - table: cross-connect
    module: MPLS-LSR-EXT-STD-MIB
    entry: mplsXCExtEntry(19.1.1.1)
    index:
      - {key: index, type: hex, from: mplsXCIndex}
      - {key: in-segment, type: hex, from: mplsXCInSegmentIndex}
      - {key: out-segment, type: hex, from: mplsXCOutSegmentIndex}
    extension: true
    columns:
      opposite-direction: {from: mplsXCExtOppositeDirXCPtr(2), type: pointer, write: inactive}
      tunnel-row: {from: mplsXCExtTunnelPointer(1), type: pointer}
