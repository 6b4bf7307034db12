# The MVPN MIB of draft-ietf-l3vpn-mvpn-mib-00. It was never assigned a root, so a target
# that has it must give one.
#
# The index columns of templates and policies are writable in the draft. Here they are keys,
# and are never set. Templates and attributes number the tunnel types differently.
family: mvpn
dialect: draft
module: MCAST-VPN-MIB
probe: mvpnMvrfNumber(1.1.1)

names:
  tunnel-type: {0: NONE, 1: RSVP_TE_P2MP, 2: MLDP_P2MP, 3: PIM_SSM, 4: PIM_ASM, 5: PIM_BIDIR,
    6: INGRESS_REPLICATION, 7: MLDP_MP2MP}
  routing-protocol: {1: PIM, 2: BGP}
  vrf-change: {1: CREATED, 2: DELETED, 3: I_PMSI_MODIFIED, 4: S_PMSI_MODIFIED}
  bgp-mode: {1: RPT_SPT, 2: SPT_ONLY}
  upstream-selection: {1: HIGHEST_PE_ADDRESS, 2: C_ROOT_GROUP_HASHING, 3: UCAST_UMH_ROUTE}
  site-type: {1: SENDER_RECEIVER, 2: RECEIVER_ONLY, 3: SENDER_ONLY}
  template-type: {1: PIM_ASM, 2: PIM_SSM, 3: PIM_BIDIR, 4: RSVP_TE_P2MP, 5: MLDP_P2MP, 6: INGRESS_REPLICATION}
  encapsulation: {1: GRE_IP, 2: IP_IP, 3: MPLS}

tables:
  - table: mvpn-global
    columns:
      vrfs: {from: mvpnMvrfNumber(1.1.1), type: unsigned}
      pim-vrfs: {from: mvpnMvrfNumberPim(1.1.2), type: unsigned}
      bgp-vrfs: {from: mvpnMvrfNumberBgp(1.1.3), type: unsigned}
      notifications-enabled: {from: mvpnNotificationEnable(1.1.4), type: boolean, write: live, default: false}

  - table: vrf
    entry: mvpnGeneralEntry(1.2.1.1)
    index:
      - {key: name, type: text, from: mplsL3VpnVrfName}
    columns:
      routing-protocol: {from: mvpnGenCmcastRouteProtocol(3), type: enum, names: routing-protocol, write: inactive}
      i-pmsi-template: {from: mvpnGenIpmsiConfig(4), type: pointer, write: inactive}
      inter-as-template: {from: mvpnGenInterasPmsiConfig(5), type: pointer, write: inactive}
      last-change: {from: mvpnGenOperStatusChange(1), type: enum, names: vrf-change}
      last-change-time: {from: mvpnGenOperChangeTime(2), type: timestamp}
      row-status: {from: mvpnGenRowStatus(6), type: row-status, write: live}

  - table: vrf
    entry: mvpnBgpGeneralEntry(1.2.2.1)
    index:
      - {key: name, type: text, from: mplsL3VpnVrfName}
    extension: true
    columns:
      bgp/mode: {from: mvpnBgpGenMode(1), type: enum, names: bgp-mode, write: inactive}
      bgp/upstream-selection: {from: mvpnBgpGenUmhSelection(2), type: enum, names: upstream-selection, write: inactive}
      bgp/site-type: {from: mvpnBgpGenSiteType(3), type: enum, names: site-type, write: inactive}
      bgp/import-route-target: {from: mvpnBgpGenCmcastImportRt(4), type: route-distinguisher, write: inactive}
      bgp/selective-tunnel-limit: {from: mvpnBgpGenSptnlLimit(6), type: unsigned, write: inactive}
      bgp/source-as: {from: mvpnBgpGenSrcAs(5), type: unsigned}

  - table: pmsi-template
    entry: mvpnPmsiConfigEntry(1.3.1.1)
    first: mvpnPmsiConfigTunnelType(1)
    index:
      - {key: vrf, type: text, from: mplsL3VpnVrfName}
      - {key: type, type: enum, names: template-type, from: mvpnPmsiConfigTunnelType}
      - {key: option, type: number, from: mvpnPmsiConfigTunnelAuxInfo}
      - {key: group, type: optional-address, from: [mvpnPmsiConfigTunnelPimGroupAddressType, mvpnPmsiConfigTunnelPimGroupAddress]}
      - {key: name, type: text, from: mvpnPmsiConfigTunnelOrTemplateName}
    columns:
      encapsulation: {from: mvpnPmsiConfigEncapsType(6), type: enum, names: encapsulation, write: inactive}
      row-status: {from: mvpnPmsiConfigRowStatus(7), type: row-status, write: live}

  - table: s-pmsi-policy
    entry: mvpnSpmsiConfigEntry(1.3.2.1)
    first: mvpnSpmsiConfigCmcastAddressType(1)
    index:
      - {key: vrf, type: text, from: mplsL3VpnVrfName}
      - {key: group, type: inet-prefix, from: [mvpnSpmsiConfigCmcastAddressType, mvpnSpmsiConfigCmcastGroupAddress, mvpnSpmsiConfigCmcastGroupPrefixLen]}
      - {key: source, type: prefix, from: [mvpnSpmsiConfigCmcastSourceAddress, mvpnSpmsiConfigCmcastSourcePrefixLen]}
    columns:
      threshold: {from: mvpnSpmsiConfigThreshold(6), type: unsigned, write: inactive}
      template: {from: mvpnSpmsiConfigPmsiPointer(7), type: pointer, write: inactive}
      row-status: {from: mvpnSpmsiConfigRowStatus(8), type: row-status, write: live}

  - table: provider-tunnel
    entry: mvpnPmsiTunnelAttributeEntry(1.4.1.1)
    index:
      - {key: type, type: enum, names: tunnel-type, from: mvpnPmsiTunnelAttributeType}
      - {key: index-label, type: number, from: mvpnPmsiTunnelAttributeLabel}
      - {key: index-flags, type: octet-number, from: mvpnPmsiTunnelAttributeFlags}
      - {key: index-id, type: optional-hex, from: mvpnPmsiTunnelAttributeId}
    columns:
      tunnel-row: {from: mvpnPmsiTunnelPointer(5), type: pointer}
      if-index: {from: mvpnPmsiTunnelIf(6), type: interface-pointer}
      label: {keys: index-label, type: number}
      leaf-info-required: {keys: index-flags, type: pmsi-leaf-flag}
      id: {keys: index-id, type: pmsi-id}
      root: {keys: [type, index-id], type: pmsi-root}
      group: {keys: [type, index-id], type: pmsi-group}
      endpoint: {keys: [type, index-id], type: pmsi-endpoint}
      tunnel-id: {keys: [type, index-id], type: pmsi-tunnel-id}
      p2mp-id: {keys: [type, index-id], type: pmsi-p2mp-id}
      opaque-value: {keys: [type, index-id], type: pmsi-opaque}

  - table: i-pmsi
    entry: mvpnIpmsiEntry(1.4.2.1)
    index:
      - {key: vrf, type: text, from: mplsL3VpnVrfName}
      - {key: family, value: UNSPECIFIED}
      - {key: route-distinguisher, type: route-distinguisher, from: mvpnIpmsiRD}
      - {key: originator, type: inet-address, from: [mvpnIpmsiOrigAddrType, mvpnIpmsiOrigAddress]}
    columns:
      attribute: {from: mvpnIpmsiAttribute(4), type: pointer}

  - table: inter-as-i-pmsi
    entry: mvpnInterasIpmsiEntry(1.4.3.1)
    index:
      - {key: vrf, type: text, from: mplsL3VpnVrfName}
      - {key: family, value: UNSPECIFIED}
      - {key: route-distinguisher, type: route-distinguisher, from: mvpnInterasIpmsiRD}
      - {key: source-as, type: number, from: mvpnInterasIpmsiSrcAs}
    columns:
      attribute: {from: mvpnInterasIpmsiAttribute(3), type: pointer}

  - table: s-pmsi
    entry: mvpnSpmsiEntry(1.4.4.1)
    index:
      - {key: vrf, type: text, from: mplsL3VpnVrfName}
      - {key: group, type: inet-prefix, from: [mvpnSpmsiCmcastAddrType, mvpnSpmsiCmcastGroup, mvpnSpmsiCmcastGroupPrefixLen]}
      - {key: source, type: prefix, from: [mvpnSpmsiCmcastSource, mvpnSpmsiCmcastSourcePrefixLen]}
      - {key: originator, type: inet-address, from: [mvpnSpmsiOrigAddrType, mvpnSpmsiOrigAddress]}
    columns:
      up-time: {from: mvpnSpmsiUpTime(9), type: interval}
      expiry-time: {from: mvpnSpmsiExpTime(10), type: interval}
      route-count: {from: mvpnSpmsiRefCnt(11), type: unsigned}
      attribute: {from: mvpnSpmsiTunnelAttribute(8), type: pointer}

  # The index is that of ipMRouteEntry (RFC 2932), which has no VRF.
  - table: route
    entry: mvpnMrouteEntry(1.4.5.1)
    index:
      - {key: vrf, via: pmsi}
      - {key: group, type: ipv4-host, from: ipMRouteGroup}
      - {key: source, type: ipv4-and-mask, from: [ipMRouteSource, ipMRouteSourceMask]}
    columns:
      pmsi: {from: mvpnMroutePmsiPointer(1), type: pointer}
      local-replications: {from: mvpnMrouteNumberOfLocalReplication(2), type: unsigned}
      remote-replications: {from: mvpnMrouteNumberOfRemoteReplication(3), type: unsigned}

traps:
  - {name: mvpnMvrfChange(0.2), table: vrf}
