# Juniper's MCAST-VPN-MIB and L2L3-VPN-MCAST-MIB, which follow a later MVPN draft. Nothing
# in them is writable.
family: mvpn
dialect: juniper
module: MCAST-VPN-MIB
root: 1.3.6.1.4.1.2636.5.12.1
probe: jnxMvpnMvrfNumber(1.1.1)
enterprise: 2636

names:
  family: {1: IPV4, 2: IPV6}
  routing-protocol: {1: PIM, 2: BGP}
  vrf-change: {1: CREATED, 2: DELETED, 3: I_PMSI_MODIFIED, 4: S_PMSI_MODIFIED}
  bgp-mode: {1: RPT_SPT, 2: SPT_ONLY}
  upstream-selection: {1: HIGHEST_PE_ADDRESS, 2: C_ROOT_GROUP_HASHING, 3: UCAST_UMH_ROUTE}
  site-type: {1: SENDER_RECEIVER, 2: RECEIVER_ONLY, 3: SENDER_ONLY}
  tunnel-type: {0: NONE, 1: RSVP_TE_P2MP, 2: MLDP_P2MP, 3: PIM_SSM, 4: PIM_ASM, 5: PIM_BIDIR,
    6: INGRESS_REPLICATION, 7: MLDP_MP2MP}
  encapsulation: {1: GRE_IP, 2: IP_IP, 3: MPLS}

tables:
  - table: mvpn-global
    columns:
      vrfs: {from: jnxMvpnMvrfNumber(1.1.1), type: unsigned}
      notifications-enabled: {from: jnxMvpnNotificationEnable(1.1.9), type: boolean}
      ipv4-vrfs: {from: jnxMvpnMvrfNumberV4(1.1.2), type: unsigned}
      ipv6-vrfs: {from: jnxMvpnMvrfNumberV6(1.1.3), type: unsigned}
      pim-ipv4-vrfs: {from: jnxMvpnMvrfNumberPimV4(1.1.4), type: unsigned}
      pim-ipv6-vrfs: {from: jnxMvpnMvrfNumberPimV6(1.1.5), type: unsigned}
      bgp-ipv4-vrfs: {from: jnxMvpnMvrfNumberBgpV4(1.1.6), type: unsigned}
      bgp-ipv6-vrfs: {from: jnxMvpnMvrfNumberBgpV6(1.1.7), type: unsigned}
      mldp-vrfs: {from: jnxMvpnMvrfNumberMldp(1.1.8), type: unsigned}

  - table: vrf
    entry: jnxMvpnGeneralEntry(1.2.1.1)
    index:
      - {key: name, type: text, from: mplsVpnVrfName}
    columns:
      routing-protocol: {from: jnxMvpnGenCmcastRouteProtocolV4(3), type: enum, names: routing-protocol}
      i-pmsi-template: {from: jnxMvpnGenIpmsiConfigV4(5), type: pointer}
      inter-as-template: {from: jnxMvpnGenInterAsPmsiConfigV4(7), type: pointer}
      last-change: {from: jnxMvpnGenOperStatusChange(1), type: enum, names: vrf-change}
      last-change-time: {from: jnxMvpnGenOperChangeTime(2), type: timestamp}
      row-status: {from: jnxMvpnGenRowStatus(9), type: row-status}
      ipv6-routing-protocol: {from: jnxMvpnGenCmcastRouteProtocolV6(4), type: enum, names: routing-protocol}
      ipv6-i-pmsi-template: {from: jnxMvpnGenIpmsiConfigV6(6), type: pointer}
      ipv6-inter-as-template: {from: jnxMvpnGenInterAsPmsiConfigV6(8), type: pointer}

  - table: vrf
    entry: jnxMvpnBgpGeneralEntry(1.2.2.1)
    index:
      - {key: name, type: text, from: mplsVpnVrfName}
    extension: true
    columns:
      bgp/mode: {from: jnxMvpnBgpGenMode(1), type: enum, names: bgp-mode}
      bgp/upstream-selection: {from: jnxMvpnBgpGenUmhSelection(2), type: enum, names: upstream-selection}
      bgp/site-type: {from: jnxMvpnBgpGenSiteType(3), type: enum, names: site-type}
      bgp/import-route-target: {from: jnxMvpnBgpGenCmcastImportRt(4), type: route-distinguisher}
      bgp/selective-tunnel-limit: {from: jnxMvpnBgpGenSptnlLimit(6), type: unsigned}
      bgp/source-as: {from: jnxMvpnBgpGenSrcAs(5), type: unsigned}

  - table: pmsi-template
    entry: jnxMvpnPmsiConfigEntry(1.3.1.1)
    index:
      - {key: vrf, value: "-"}
      - {key: type, type: enum, names: tunnel-type, from: jnxMvpnPmsiConfigTunnelType}
      - {key: option, type: number, from: jnxMvpnPmsiConfigTunnelAuxInfo}
      - {key: group, type: optional-address, from: [jnxMvpnPmsiConfigTunnelPimGroupAddressType, jnxMvpnPmsiConfigTunnelPimGroupAddress]}
      - {key: name, type: text, from: jnxMvpnPmsiConfigTunnelOrTemplateName}
    columns:
      encapsulation: {from: jnxMvpnPmsiConfigEncapsType(6), type: enum, names: encapsulation}
      row-status: {from: jnxMvpnPmsiConfigRowStatus(7), type: row-status}

  - table: s-pmsi-policy
    entry: jnxMvpnSpmsiConfigEntry(1.3.2.1)
    first: jnxMvpnSpmsiConfigCmcastSourcePrefixLen(5)
    index:
      - {key: vrf, type: text, from: mplsVpnVrfName}
      - {key: group, type: inet-prefix, from: [jnxMvpnSpmsiConfigCmcastAddressType, jnxMvpnSpmsiConfigCmcastGroupAddress, jnxMvpnSpmsiConfigCmcastGroupPrefixLen]}
      - {key: source, type: prefix, from: [jnxMvpnSpmsiConfigCmcastSourceAddress, jnxMvpnSpmsiConfigCmcastSourcePrefixLen]}
    columns:
      threshold: {from: jnxMvpnSpmsiConfigThreshold(6), type: unsigned}
      template: {from: jnxMvpnSpmsiConfigPmsiPointer(7), type: pointer}
      row-status: {from: jnxMvpnSpmsiConfigRowStatus(8), type: row-status}

  - table: provider-tunnel
    module: L2L3-VPN-MCAST-MIB
    entry: jnxL2L3VpnMcastPmsiTunnelAttributeEntry(.1.3.6.1.4.1.2636.5.11.1.1.1.1.1)
    index:
      - {key: index-flags, type: octet-number, from: jnxL2L3VpnMcastPmsiTunnelAttributeFlags}
      - {key: type, type: enum, names: tunnel-type, from: jnxL2L3VpnMcastPmsiTunnelAttributeType}
      - {key: index-label, type: number, from: jnxL2L3VpnMcastPmsiTunnelAttributeLabel}
      - {key: index-id, type: optional-hex, from: jnxL2L3VpnMcastPmsiTunnelAttributeId}
    columns:
      tunnel-row: {from: jnxL2L3VpnMcastPmsiTunnelPointer(5), type: pointer}
      if-index: {from: jnxL2L3VpnMcastPmsiTunnelIf(6), type: interface-pointer}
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
    entry: jnxMvpnIpmsiEntry(1.4.1.1)
    index:
      - {key: vrf, type: text, from: mplsVpnVrfName}
      - {key: family, type: enum, names: family, from: jnxMvpnIpmsiAfi}
      - {key: route-distinguisher, type: route-distinguisher, from: jnxMvpnIpmsiRD}
      - {key: originator, type: inet-address, from: [jnxMvpnIpmsiOrigAddrType, jnxMvpnIpmsiOrigAddress]}
    columns:
      attribute: {from: jnxMvpnIpmsiAttribute(6), type: pointer}
      up-time: {from: jnxMvpnIpmsiUpTime(5), type: interval}

  - table: inter-as-i-pmsi
    entry: jnxMvpnInterasIpmsiEntry(1.4.2.1)
    index:
      - {key: vrf, type: text, from: mplsVpnVrfName}
      - {key: family, type: enum, names: family, from: jnxMvpnInterasIpmsiAfi}
      - {key: route-distinguisher, type: route-distinguisher, from: jnxMvpnInterasIpmsiRD}
      - {key: source-as, type: number, from: jnxMvpnInterasIpmsiSrcAs}
    columns:
      attribute: {from: jnxMvpnInterasIpmsiAttribute(4), type: pointer}

  - table: s-pmsi
    entry: jnxMvpnSpmsiEntry(1.4.3.1)
    index:
      - {key: vrf, type: text, from: mplsVpnVrfName}
      - {key: originator, type: inet-address, from: [jnxMvpnSpmsiOrigAddrType, jnxMvpnSpmsiOrigAddress]}
      - {key: group, type: inet-prefix, from: [jnxMvpnSpmsiCmcastAddrType, jnxMvpnSpmsiCmcastGroup, jnxMvpnSpmsiCmcastGroupPrefixLen]}
      - {key: source, type: prefix, from: [jnxMvpnSpmsiCmcastSource, jnxMvpnSpmsiCmcastSourcePrefixLen]}
    columns:
      up-time: {from: jnxMvpnSpmsiUpTime(9), type: interval}
      expiry-time: {from: jnxMvpnSpmsiExpTime(10), type: interval}
      route-count: {from: jnxMvpnSpmsiRefCnt(11), type: unsigned}
      attribute: {from: jnxMvpnSpmsiTunnelAttribute(8), type: pointer}

  # The index is that of ipMRouteEntry (RFC 2932), which has no VRF.
  - table: route
    entry: jnxMvpnMrouteEntry(1.4.4.1)
    index:
      - {key: vrf, via: pmsi}
      - {key: group, type: ipv4-host, from: ipMRouteGroup}
      - {key: source, type: ipv4-and-mask, from: [ipMRouteSource, ipMRouteSourceMask]}
    columns:
      pmsi: {from: jnxMvpnMroutePmsiPointer(1), type: pointer}
      local-replications: {from: jnxMvpnMrouteNumberOfLocalReplication(2), type: unsigned}
      remote-replications: {from: jnxMvpnMrouteNumberOfRemoteReplication(3), type: unsigned}
      data-rate: {from: jnxMvpnMrouteDataRate(4), type: unsigned}

traps:
  - {name: jnxMvpnMvrfChange(0.2), table: vrf}
