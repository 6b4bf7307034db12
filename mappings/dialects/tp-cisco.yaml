# Cisco's MPLS-TP modules, which follow a draft of RFC 7453. They have no country codes.
family: tp
dialect: cisco
module: CISCO-IETF-MPLS-TE-EXT-STD-03-MIB
root: 1.3.6.1.4.1.9.10
probe: cmplsGlobalId(147.1.1)
subtrees: [145, 146, 147]
enterprise: 9

tables:
  - table: transport-profile
    module: CISCO-IETF-MPLS-ID-STD-03-MIB
    columns:
      global-id: {from: cmplsGlobalId(147.1.1), type: octets-number, write: live}
      node-id: {from: cmplsNodeId(147.1.3), type: unsigned, write: live}
      carrier-code: {from: cmplsIcc(147.1.2), type: text, write: live}

  - table: node
    entry: cmplsNodeConfigEntry(146.1.1.1)
    index:
      - {key: local-id, type: number, from: cmplsNodeConfigLocalId}
    columns:
      global-id: {from: cmplsNodeConfigGlobalId(2), type: octets-number, write: inactive}
      node-id: {from: cmplsNodeConfigNodeId(3), type: unsigned, write: inactive}
      carrier-code: {from: cmplsNodeConfigIccId(4), type: text, write: inactive}
      row-status: {from: cmplsNodeConfigRowStatus(5), type: row-status, write: live}
      storage-type: {from: cmplsNodeConfigStorageType(6), type: storage-type, write: live, default: VOLATILE}

  - table: ip-node
    entry: cmplsNodeIpMapEntry(146.1.2.1)
    index:
      - {key: global-id, type: octets-number, from: cmplsNodeIpMapGlobalId}
      - {key: node-id, type: number, from: cmplsNodeIpMapNodeId}
    columns:
      local-id: {from: cmplsNodeIpMapLocalId(3), type: unsigned}

  - table: icc-node
    entry: cmplsNodeIccMapEntry(146.1.3.1)
    index:
      - {key: country-code, value: "-"}
      - {key: carrier-code, type: text, from: cmplsNodeIccMapIccId}
      - {key: node-id, value: 0}
    columns:
      local-id: {from: cmplsNodeIccMapLocalId(2), type: unsigned}

  # There are no flags for local ids: their range tells them from addresses.
  - table: tunnel
    entry: cmplsTunnelExtEntry(146.1.4.1)
    index:
      - {key: index, type: number, from: mplsTunnelIndex}
      - {key: instance, type: number, from: mplsTunnelInstance}
      - {key: ingress, type: lsr-id, from: mplsTunnelIngressLSRId}
      - {key: egress, type: lsr-id, from: mplsTunnelEgressLSRId}
    extension: true
    columns:
      transport-profile/opposite-direction: {from: cmplsTunnelOppositeDirPtr(1), type: pointer, write: inactive}
      transport-profile/opposite-direction-valid: {from: cmplsTunnelExtOppositeDirTnlValid(2), type: boolean, write: inactive, default: false}
      transport-profile/destination-index: {from: cmplsTunnelExtDestTnlIndex(3), type: unsigned, write: inactive}
      transport-profile/destination-instance: {from: cmplsTunnelExtDestTnlLspIndex(4), type: unsigned, write: inactive}
      transport-profile/destination-valid: {from: cmplsTunnelExtDestTnlValid(5), type: boolean, write: inactive, default: false}
      transport-profile/ingress-is-local-id: {keys: ingress, type: is-local-id}
      transport-profile/egress-is-local-id: {keys: egress, type: is-local-id}

  - table: tunnel
    entry: cmplsTunnelReversePerfEntry(146.1.5.1)
    index:
      - {key: index, type: number, from: mplsTunnelIndex}
      - {key: instance, type: number, from: mplsTunnelInstance}
      - {key: ingress, type: lsr-id, from: mplsTunnelIngressLSRId}
      - {key: egress, type: lsr-id, from: mplsTunnelEgressLSRId}
    extension: true
    columns:
      gmpls/counters/reverse-packets: {from: [cmplsTunnelReversePerfHCPackets(2), cmplsTunnelReversePerfPackets(1)], type: counter}
      gmpls/counters/reverse-octets: {from: [cmplsTunnelReversePerfHCBytes(5), cmplsTunnelReversePerfBytes(4)], type: counter}
      gmpls/counters/reverse-errors: {from: cmplsTunnelReversePerfErrors(3), type: count}

  - table: cross-connect
    module: CISCO-MPLS-LSR-EXT-STD-MIB
    entry: cmplsXCExtEntry(145.1.1.1)
    index:
      - {key: index, type: hex, from: mplsXCIndex}
      - {key: in-segment, type: hex, from: mplsXCInSegmentIndex}
      - {key: out-segment, type: hex, from: mplsXCOutSegmentIndex}
    extension: true
    columns:
      opposite-direction: {from: cmplsXCOppositeDirXCPtr(2), type: pointer, write: inactive}
      tunnel-row: {from: cmplsXCExtTunnelPointer(1), type: pointer}
