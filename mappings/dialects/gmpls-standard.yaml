# GMPLS: GMPLS-TE-STD-MIB of RFC 4802, GMPLS-LSR-STD-MIB and GMPLS-LABEL-STD-MIB of RFC
# 4803.
family: gmpls
dialect: standard
module: GMPLS-TE-STD-MIB
root: 1.3.6.1.2.1.10.166
probe: gmplsTunnelsConfigured(13.1.1)
subtrees: [13, 15, 16]

names:
  tunnel-direction: {0: FORWARD, 1: BIDIRECTIONAL}
  lsp-encoding: {0: NOT_GMPLS, 1: PACKET, 2: ETHERNET, 3: ANSI_ETSI_PDH, 5: SDH_SONET, 7: DIGITAL_WRAPPER,
    8: LAMBDA, 9: FIBER, 11: FIBER_CHANNEL, 12: DIGITAL_PATH, 13: OPTICAL_CHANNEL, 14: LINE}
  switching-type: {0: UNKNOWN, 1: PSC1, 2: PSC2, 3: PSC3, 4: PSC4, 30: EVPL, 40: PBB, 51: L2SC, 100: TDM,
    110: OTNTDM, 125: DCSC, 150: LSC, 151: WSONLSC, 200: FSC}
  payload: {0: UNKNOWN, 5: ASYNCH_E4, 6: ASYNCH_DS3_T3, 7: ASYNCH_E3, 8: BITSYNCH_E3, 9: BYTESYNCH_E3,
    10: ASYNCH_DS2_T2, 11: BITSYNCH_DS2_T2, 12: RESERVED_BY_RFC3471FIRST, 13: ASYNCH_E1, 14: BYTESYNCH_E1,
    15: BYTESYNCH31_BY_DS0, 16: ASYNCH_DS1_T1, 17: BITSYNCH_DS1_T1, 18: BYTESYNCH_DS1_T1, 19: VC1VC12,
    20: RESERVED_BY_RFC3471SECOND, 21: RESERVED_BY_RFC3471THIRD, 22: DS1_SF_ASYNCH, 23: DS1_ESF_ASYNCH,
    24: DS3_M23_ASYNCH, 25: DS3_C_BIT_PARITY_ASYNCH, 26: VT_LOVC, 27: STS_SPE_HOVC,
    28: POS_NO_SCRAMBLE16_BIT_CRC, 29: POS_NO_SCRAMBLE32_BIT_CRC, 30: POS_SCRAMBLE16_BIT_CRC,
    31: POS_SCRAMBLE32_BIT_CRC, 32: ATM, 33: ETHERNET, 34: SDH_SONET, 36: DIGITALWRAPPER, 37: LAMBDA,
    38: ANSI_ETSI_PDH, 40: LAPS_SDH, 41: FDDI, 42: DQDB, 43: FIBER_CHANNEL3, 44: HDLC,
    45: ETHERNET_V2_DIX_ONLY, 46: ETHERNET802DOT3_ONLY, 47: G709_ODUJ, 48: G709_OTUK, 49: G709_CBR_OR_CBRA,
    50: G709_CBRB, 51: G709_BSOT, 52: G709_BSNT, 53: GFP_IP_OR_PPP, 54: GFP_ETHERNET_MAC,
    55: GFP_ETHERNET_PHY, 56: G709_ESCON, 57: G709_FICON, 58: G709_FIBER_CHANNEL, 59: FRAMED_GFP, 60: STM1,
    61: STM4, 62: INFINIBAND, 63: SDI, 64: SDI_1POINT001, 65: DVB_ASI, 66: G709_ODU125_G, 67: G709_ODU_ANY,
    68: NULL_TEST, 69: RANDOM_TEST, 70: SIXTYFOUR_B66_BGFPFETHERNET}
  link-protection: {0: EXTRA_TRAFFIC, 1: UNPROTECTED, 2: SHARED, 3: DEDICATED_ONE_TO_ONE,
    4: DEDICATED_ONE_PLUS_ONE, 5: ENHANCED}
  gmpls-attribute: {0: LABEL_RECORDING_DESIRED}
  gmpls-path-computation: {1: DYNAMIC_FULL, 2: EXPLICIT, 3: DYNAMIC_PARTIAL}
  admin-flag: {0: REFLECT, 1: RESERVED1, 2: RESERVED2, 3: RESERVED3, 4: RESERVED4, 5: RESERVED5, 6: RESERVED6,
    7: RESERVED7, 8: RESERVED8, 9: RESERVED9, 10: RESERVED10, 11: RESERVED11, 12: RESERVED12, 13: RESERVED13,
    14: RESERVED14, 15: RESERVED15, 16: RESERVED16, 17: RESERVED17, 18: RESERVED18, 19: RESERVED19,
    20: RESERVED20, 21: RESERVED21, 22: RESERVED22, 23: OAM_FLOWS_ENABLED, 24: OAM_ALARMS_ENABLED,
    25: HANDOVER, 26: LOCKOUT, 27: INHIBIT_ALARM_COMMUNICATION, 28: CALL_CONTROL, 29: TESTING,
    30: ADMINISTRATIVELY_DOWN, 31: DELETE_IN_PROGRESS}
  error-type: {0: NO_ERROR, 1: UNKNOWN, 2: PROTOCOL, 3: PATH_COMPUTATION, 4: LOCAL_CONFIGURATION,
    5: LOCAL_RESOURCES, 6: LOCAL_OTHER}
  label-status: {0: FORWARD_PRESENT, 1: REVERSE_PRESENT}
  recorded-label-status: {0: FORWARD_PRESENT, 1: REVERSE_PRESENT, 2: FORWARD_GLOBAL, 3: REVERSE_GLOBAL}
  hop-protection: {0: LOCAL_AVAILABLE, 1: LOCAL_IN_USE}
  signalling-capability: {0: UNKNOWN, 1: RSVP_GMPLS, 2: CRLDP_GMPLS, 3: OTHER_GMPLS}
  segment-direction: {1: FORWARD, 2: REVERSE}
  label-type: {1: MPLS, 2: PORT_WAVELENGTH, 3: FREEFORM, 4: SONET, 5: SDH, 6: WAVEBAND}

tables:
  - table: te-global
    extension: true
    columns:
      gmpls-tunnels-configured: {from: gmplsTunnelsConfigured(13.1.1), type: unsigned}
      gmpls-tunnels-active: {from: gmplsTunnelsActive(13.1.2), type: unsigned}

  - table: tunnel
    entry: gmplsTunnelEntry(13.2.1.1)
    index:
      - {key: index, type: number, from: mplsTunnelIndex}
      - {key: instance, type: number, from: mplsTunnelInstance}
      - {key: ingress, type: lsr-id, from: mplsTunnelIngressLSRId}
      - {key: egress, type: lsr-id, from: mplsTunnelEgressLSRId}
    extension: true
    columns:
      gmpls/direction: {from: gmplsTunnelDirection(8), type: enum, names: tunnel-direction, write: inactive, default: FORWARD}
      gmpls/encoding: {from: gmplsTunnelLSPEncoding(3), type: enum, names: lsp-encoding, write: inactive, default: NOT_GMPLS}
      gmpls/switching-type: {from: gmplsTunnelSwitchingType(4), type: enum, names: switching-type, write: inactive, default: UNKNOWN}
      gmpls/payload: {from: gmplsTunnelGPid(6), type: open-enum, names: payload, write: inactive, default: UNKNOWN}
      gmpls/link-protection: {from: gmplsTunnelLinkProtection(5), type: bits, names: link-protection, write: inactive}
      gmpls/secondary: {from: gmplsTunnelSecondary(7), type: boolean, write: inactive, default: false}
      gmpls/unnumbered: {from: gmplsTunnelUnnumIf(1), type: boolean, write: inactive, default: false}
      gmpls/attributes: {from: gmplsTunnelAttributes(2), type: bits, names: gmpls-attribute, write: inactive}
      gmpls/path-computation: {from: gmplsTunnelPathComp(9), type: enum, names: gmpls-path-computation, write: inactive, default: DYNAMIC_FULL}
      gmpls/upstream-notify-recipient: {from: [gmplsTunnelUpstreamNotifyRecipientType(10), gmplsTunnelUpstreamNotifyRecipient(11)], type: inet-address, write: inactive}
      gmpls/resv-notify-recipient: {from: [gmplsTunnelSendResvNotifyRecipientType(12), gmplsTunnelSendResvNotifyRecipient(13)], type: inet-address, write: inactive}
      gmpls/downstream-notify-recipient: {from: [gmplsTunnelDownstreamNotifyRecipientType(14), gmplsTunnelDownstreamNotifyRecipient(15)], type: inet-address, write: inactive}
      gmpls/path-notify-recipient: {from: [gmplsTunnelSendPathNotifyRecipientType(16), gmplsTunnelSendPathNotifyRecipient(17)], type: inet-address, write: inactive}
      gmpls/admin-flags: {from: gmplsTunnelAdminStatusFlags(18), type: bits, names: admin-flag, write: live}
      gmpls/extra-parameters: {from: gmplsTunnelExtraParamsPtr(19), type: pointer, write: inactive}

  - table: tunnel
    entry: gmplsTunnelReversePerfEntry(13.2.5.1)
    index:
      - {key: index, type: number, from: mplsTunnelIndex}
      - {key: instance, type: number, from: mplsTunnelInstance}
      - {key: ingress, type: lsr-id, from: mplsTunnelIngressLSRId}
      - {key: egress, type: lsr-id, from: mplsTunnelEgressLSRId}
    extension: true
    columns:
      gmpls/counters/reverse-packets: {from: [gmplsTunnelReversePerfHCPackets(2), gmplsTunnelReversePerfPackets(1)], type: counter}
      gmpls/counters/reverse-octets: {from: [gmplsTunnelReversePerfHCBytes(5), gmplsTunnelReversePerfBytes(4)], type: counter}
      gmpls/counters/reverse-errors: {from: gmplsTunnelReversePerfErrors(3), type: count}

  - table: tunnel
    entry: gmplsTunnelErrorEntry(13.2.6.1)
    index:
      - {key: index, type: number, from: mplsTunnelIndex}
      - {key: instance, type: number, from: mplsTunnelInstance}
      - {key: ingress, type: lsr-id, from: mplsTunnelIngressLSRId}
      - {key: egress, type: lsr-id, from: mplsTunnelEgressLSRId}
    extension: true
    columns:
      gmpls/last-error-type: {from: gmplsTunnelErrorLastErrorType(1), type: enum, names: error-type}
      gmpls/last-error-time: {from: gmplsTunnelErrorLastTime(2), type: timestamp}
      gmpls/last-error-reporter: {from: [gmplsTunnelErrorReporterType(3), gmplsTunnelErrorReporter(4)], type: inet-address}
      gmpls/last-error-code: {from: gmplsTunnelErrorCode(5), type: unsigned}
      gmpls/last-error-subcode: {from: gmplsTunnelErrorSubcode(6), type: unsigned}
      gmpls/last-error-tlvs: {from: gmplsTunnelErrorTLVs(7), type: hex}
      gmpls/last-error-text: {from: gmplsTunnelErrorHelpString(8), type: text}

  - table: explicit-hop
    entry: gmplsTunnelHopEntry(13.2.2.1)
    index:
      - {key: list, type: number, from: mplsTunnelHopListIndex}
      - {key: path-option, type: number, from: mplsTunnelHopPathOptionIndex}
      - {key: index, type: number, from: mplsTunnelHopIndex}
    extension: true
    columns:
      gmpls/label-statuses: {from: gmplsTunnelHopLabelStatuses(1), type: bits, names: label-status}
      gmpls/forward-label: {from: gmplsTunnelHopExplicitForwardLabel(2), type: unsigned, if: {from: gmplsTunnelHopLabelStatuses(1), bit: 0}, write: inactive}
      gmpls/forward-label-row: {from: gmplsTunnelHopExplicitForwardLabelPtr(3), type: pointer, write: inactive}
      gmpls/reverse-label: {from: gmplsTunnelHopExplicitReverseLabel(4), type: unsigned, if: {from: gmplsTunnelHopLabelStatuses(1), bit: 1}, write: inactive}
      gmpls/reverse-label-row: {from: gmplsTunnelHopExplicitReverseLabelPtr(5), type: pointer, write: inactive}

  - table: actual-hop
    entry: gmplsTunnelARHopEntry(13.2.3.1)
    index:
      - {key: list, type: number, from: mplsTunnelARHopListIndex}
      - {key: index, type: number, from: mplsTunnelARHopIndex}
    extension: true
    columns:
      gmpls/label-statuses: {from: gmplsTunnelARHopLabelStatuses(1), type: bits, names: recorded-label-status}
      gmpls/forward-label: {from: gmplsTunnelARHopExplicitForwardLabel(2), type: unsigned, if: {from: gmplsTunnelARHopLabelStatuses(1), bit: 0}}
      gmpls/forward-label-row: {from: gmplsTunnelARHopExplicitForwardLabelPtr(3), type: pointer}
      gmpls/reverse-label: {from: gmplsTunnelARHopExplicitReverseLabel(4), type: unsigned, if: {from: gmplsTunnelARHopLabelStatuses(1), bit: 1}}
      gmpls/reverse-label-row: {from: gmplsTunnelARHopExplicitReverseLabelPtr(5), type: pointer}
      gmpls/protection: {from: gmplsTunnelARHopProtection(6), type: bits, names: hop-protection}

  - table: computed-hop
    entry: gmplsTunnelCHopEntry(13.2.4.1)
    index:
      - {key: list, type: number, from: mplsTunnelCHopListIndex}
      - {key: index, type: number, from: mplsTunnelCHopIndex}
    extension: true
    columns:
      gmpls/label-statuses: {from: gmplsTunnelCHopLabelStatuses(1), type: bits, names: label-status}
      gmpls/forward-label: {from: gmplsTunnelCHopExplicitForwardLabel(2), type: unsigned, if: {from: gmplsTunnelCHopLabelStatuses(1), bit: 0}}
      gmpls/forward-label-row: {from: gmplsTunnelCHopExplicitForwardLabelPtr(3), type: pointer}
      gmpls/reverse-label: {from: gmplsTunnelCHopExplicitReverseLabel(4), type: unsigned, if: {from: gmplsTunnelCHopLabelStatuses(1), bit: 1}}
      gmpls/reverse-label-row: {from: gmplsTunnelCHopExplicitReverseLabelPtr(5), type: pointer}

  - table: gmpls-interface
    module: GMPLS-LSR-STD-MIB
    entry: gmplsInterfaceEntry(15.1.1.1)
    index:
      - {key: index, type: number, from: mplsInterfaceIndex}
    columns:
      signalling-capabilities: {from: gmplsInterfaceSignalingCaps(1), type: bits, names: signalling-capability, write: live, default: RSVP_GMPLS}
      rsvp-hello-period: {from: gmplsInterfaceRsvpHelloPeriod(2), type: unsigned, write: live, default: 3000}

  - table: in-segment
    module: GMPLS-LSR-STD-MIB
    entry: gmplsInSegmentEntry(15.1.2.1)
    index:
      - {key: index, type: hex, from: mplsInSegmentIndex}
    extension: true
    columns:
      gmpls/direction: {from: gmplsInSegmentDirection(1), type: enum, names: segment-direction, write: inactive, default: FORWARD}
      gmpls/extra-parameters: {from: gmplsInSegmentExtraParamsPtr(2), type: pointer, write: inactive}

  - table: out-segment
    module: GMPLS-LSR-STD-MIB
    entry: gmplsOutSegmentEntry(15.1.3.1)
    index:
      - {key: index, type: hex, from: mplsOutSegmentIndex}
    extension: true
    columns:
      gmpls/direction: {from: gmplsOutSegmentDirection(1), type: enum, names: segment-direction, write: inactive, default: FORWARD}
      gmpls/ttl-decrement: {from: gmplsOutSegmentTTLDecrement(2), type: unsigned, write: inactive, default: 0}
      gmpls/extra-parameters: {from: gmplsOutSegmentExtraParamsPtr(3), type: pointer, write: inactive}

  - table: lsr-global
    module: GMPLS-LABEL-STD-MIB
    extension: true
    columns:
      next-gmpls-label-index: {from: gmplsLabelIndexNext(16.1.1), type: unsigned}

  - table: gmpls-label
    module: GMPLS-LABEL-STD-MIB
    entry: gmplsLabelEntry(16.1.2.1)
    index:
      - {key: interface, type: number, from: gmplsLabelInterface}
      - {key: index, type: number, from: gmplsLabelIndex}
      - {key: subindex, type: number, from: gmplsLabelSubindex}
    columns:
      type: {from: gmplsLabelType(4), type: enum, names: label-type, write: inactive}
      mpls-label: {from: gmplsLabelMplsLabel(5), type: unsigned, if: {from: gmplsLabelType(4), is: [1]}, write: inactive, default: 0}
      wavelength: {from: gmplsLabelPortWavelength(6), type: unsigned, if: {from: gmplsLabelType(4), is: [2]}, write: inactive, default: 0}
      freeform: {from: gmplsLabelFreeform(7), type: hex, if: {from: gmplsLabelType(4), is: [3]}, write: inactive, default: "0x00"}
      signal-index: {from: gmplsLabelSonetSdhSignalIndex(8), type: integer, if: {from: gmplsLabelType(4), is: [4, 5]}, write: inactive, default: 0}
      sdh-vc: {from: gmplsLabelSdhVc(9), type: integer, if: {from: gmplsLabelType(4), is: [5]}, write: inactive, default: 0}
      sdh-vc-branch: {from: gmplsLabelSdhVcBranch(10), type: integer, if: {from: gmplsLabelType(4), is: [5]}, write: inactive, default: 0}
      branch: {from: gmplsLabelSonetSdhBranch(11), type: integer, if: {from: gmplsLabelType(4), is: [4, 5]}, write: inactive, default: 0}
      group-branch: {from: gmplsLabelSonetSdhGroupBranch(12), type: integer, if: {from: gmplsLabelType(4), is: [4, 5]}, write: inactive, default: 0}
      waveband-id: {from: gmplsLabelWavebandId(13), type: unsigned, if: {from: gmplsLabelType(4), is: [6]}, write: inactive, default: 0}
      waveband-start: {from: gmplsLabelWavebandStart(14), type: unsigned, if: {from: gmplsLabelType(4), is: [6]}, write: inactive, default: 0}
      waveband-end: {from: gmplsLabelWavebandEnd(15), type: unsigned, if: {from: gmplsLabelType(4), is: [6]}, write: inactive, default: 0}
      row-status: {from: gmplsLabelRowStatus(17), type: row-status, write: live}
      storage-type: {from: gmplsLabelStorageType(16), type: storage-type, write: live, default: VOLATILE}

traps:
  - {name: gmplsTunnelDown(13.0.1), table: tunnel}
