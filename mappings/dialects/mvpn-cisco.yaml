# CISCO-MVPN-MIB, the MVPN draft's ancestor. It knows only PIM trees, called MDTs. Its table
# of BGP MDT updates names no VRF, so it is not shown as I-PMSIs.
family: mvpn
dialect: cisco
module: CISCO-MVPN-MIB
root: 1.3.6.1.4.1.9.10.113
probe: ciscoMvpnMvrfNumber(1.1.1)
enterprise: 9

names:
  vrf-change: {1: CREATED, 2: DELETED, 3: I_PMSI_MODIFIED, 4: S_PMSI_MODIFIED}
  encapsulation: {1: GRE_IP, 2: IP_IP, 3: MPLS}
  mdt-type: {1: DEFAULT, 2: DATA}

tables:
  - table: mvpn-global
    columns:
      vrfs: {from: ciscoMvpnMvrfNumber(1.1.1), type: unsigned}
      notifications-enabled: {from: ciscoMvpnNotificationEnable(1.1.2), type: boolean, write: live, default: false}

  - table: vrf
    entry: ciscoMvpnGenericEntry(1.2.1.1)
    index:
      - {key: name, type: text, from: mplsVpnVrfName}
    columns:
      last-change: {from: ciscoMvpnGenOperStatusChange(1), type: enum, names: vrf-change}
      last-change-time: {from: ciscoMvpnGenOperChangeTime(2), type: timestamp}
      row-status: {from: ciscoMvpnGenRowStatus(4), type: row-status, write: live}
      interface-count: {from: ciscoMvpnGenAssociatedInterfaces(3), type: unsigned}

  - table: vrf
    entry: ciscoMvpnMdtDefaultEntry(1.3.1.1)
    index:
      - {key: name, type: text, from: mplsVpnVrfName}
    extension: true
    columns:
      default-mdt/group: {from: [ciscoMvpnMdtDefaultAddrType(1), ciscoMvpnMdtDefaultAddress(2)], type: inet-address, write: inactive}
      default-mdt/encapsulation: {from: ciscoMvpnMdtEncapsType(3), type: enum, names: encapsulation, write: inactive}
      default-mdt/row-status: {from: ciscoMvpnMdtDefaultRowStatus(4), type: row-status, write: live}

  - table: vrf
    entry: ciscoMvpnMdtDataEntry(1.3.2.1)
    index:
      - {key: name, type: text, from: mplsVpnVrfName}
    extension: true
    columns:
      data-mdt/group: {from: [ciscoMvpnMdtDataRangeAddrType(1), ciscoMvpnMdtDataRangeAddress(2)], type: inet-address, write: inactive}
      data-mdt/wildcard: {from: [ciscoMvpnMdtDataWildcardType(3), ciscoMvpnMdtDataWildcardBits(4)], type: inet-address, write: inactive}
      data-mdt/threshold: {from: ciscoMvpnMdtDataThreshold(5), type: unsigned, write: inactive}
      data-mdt/row-status: {from: ciscoMvpnMdtDataRowStatus(6), type: row-status, write: live}

  # Joins that were received and joins that were sent are both S-PMSIs.
  - table: s-pmsi
    entry: ciscoMvpnMdtJnRcvEntry(1.4.3.1)
    index:
      - {key: vrf, type: text, from: mplsVpnVrfName}
      - {key: group, type: inet-host, from: [ciscoMvpnMdtJnRcvGrpAddrType, ciscoMvpnMdtJnRcvGroup]}
      - {key: source, type: inet-host, from: [ciscoMvpnMdtJnRcvSrcAddrType, ciscoMvpnMdtJnRcvSource]}
      - {key: originator, value: none}
    columns:
      up-time: {from: ciscoMvpnMdtJnRcvUpTime(5), type: interval}
      expiry-time: {from: ciscoMvpnMdtJnRcvExpTime(6), type: interval}

  - table: s-pmsi
    entry: ciscoMvpnMdtJnSendEntry(1.4.4.1)
    index:
      - {key: vrf, type: text, from: mplsVpnVrfName}
      - {key: group, type: inet-host, from: [ciscoMvpnMdtJnSendGrpAddrType, ciscoMvpnMdtJnSendGroup]}
      - {key: source, type: inet-host, from: [ciscoMvpnMdtJnSendSrcAddrType, ciscoMvpnMdtJnSendSource]}
      - {key: originator, value: none}
    columns:
      mdt-group: {from: [ciscoMvpnMdtJnSendMdtGrpAddrType(5), ciscoMvpnMdtJnSendMdtGroup(6)], type: inet-address}
      route-count: {from: ciscoMvpnMdtJnSendMdtRefCt(7), type: unsigned}

  - table: route
    entry: ciscoMvpnMrouteMdtEntry(1.4.1.1)
    index:
      - {key: vrf, type: text, from: mplsVpnVrfName}
      - {key: group, type: inet-host, from: [ciscoMvpnMrouteMvrfGrpAddrType, ciscoMvpnMrouteMvrfGroup]}
      - {key: source, type: inet-host-and-number, from: [ciscoMvpnMrouteMvrfSrcAddrType, ciscoMvpnMrouteMvrfSource, ciscoMvpnMrouteUpDownStreamInfo]}
    columns:
      mdt-group: {from: [ciscoMvpnMrouteMdtGrpAddrType(6), ciscoMvpnMrouteMdtGroup(7)], type: inet-address}
      mdt-type: {from: ciscoMvpnMrouteMdtType(8), type: enum, names: mdt-type}

  - table: pmsi-interface
    entry: ciscoMvpnTunnelEntry(1.4.5.1)
    index:
      - {key: if-index, type: number, from: ifIndex}
    columns:
      name: {from: ciscoMvpnTunnelName(1), type: text}
      vrf: {from: ciscoMvpnTunnelMvrf(2), type: key-text}

traps:
  - {name: ciscoMvpnMvrfChange(0.2), table: vrf}
