# BGP-MPLS-LAYER3-VPN-MULTICAST-MIB of RFC 8503, and L2L3-VPN-MULTICAST-MIB of RFC 8502.
# They have no templates, policies or I-PMSI tables, and keep PMSIs by interface.
family: mvpn
dialect: standard
module: BGP-MPLS-LAYER3-VPN-MULTICAST-MIB
root: 1.3.6.1.2.1.243
probe: mvpnMvrfs(1.1.1)

names:
  routing-protocol: {1: PIM, 2: BGP}
  vrf-change: {1: CREATED, 2: DELETED, 3: I_PMSI_MODIFIED, 4: S_PMSI_MODIFIED}
  upstream-selection: {1: HIGHEST_PE_ADDRESS, 2: C_ROOT_GROUP_HASHING, 3: UCAST_UMH_ROUTE}
  site-type: {1: SENDER_RECEIVER, 2: RECEIVER_ONLY, 3: SENDER_ONLY}
  bgp-mode: {0: OTHER, 1: RPT_SPT, 2: SPT_ONLY}
  tunnel-type: {0: NONE, 1: RSVP_TE_P2MP, 2: MLDP_P2MP, 3: PIM_SSM, 4: PIM_ASM, 5: PIM_BIDIR,
    6: INGRESS_REPLICATION, 7: MLDP_MP2MP, 8: TRANSPORT_TUNNEL}
  encapsulation: {1: GRE_IP, 2: IP_IP, 3: MPLS}
  advertisement-type: {0: I_PMSI, 1: INTER_AS_I_PMSI, 2: S_PMSI}
  multicast-protocol: {1: OTHER, 2: LOCAL, 3: NETMGMT, 4: DVMRP, 5: MOSPF, 6: PIM_SPARSE_DENSE, 7: CBT,
    8: PIM_SPARSE_MODE, 9: PIM_DENSE_MODE, 10: IGMP_ONLY, 11: BGMP, 12: MSDP}
  rpf-protocol: {1: OTHER, 2: LOCAL, 3: NETMGMT, 4: ICMP, 5: EGP, 6: GGP, 7: HELLO, 8: RIP, 9: ISIS, 10: ESIS,
    11: CISCO_IGRP, 12: BBN_SPF_IGP, 13: OSPF, 14: BGP, 15: IDPR, 16: CISCO_EIGRP, 17: DVMRP, 18: RPL,
    19: DHCP, 20: TTDP}
  rpf-type: {1: UNICAST, 2: MULTICAST}
  next-hop-status: {1: PRUNED, 2: FORWARDING}

tables:
  - table: mvpn-global
    columns:
      vrfs: {from: mvpnMvrfs(1.1.1), type: unsigned}
      ipv4-vrfs: {from: mvpnV4Mvrfs(1.1.2), type: unsigned}
      ipv6-vrfs: {from: mvpnV6Mvrfs(1.1.3), type: unsigned}
      pim-ipv4-vrfs: {from: mvpnPimV4Mvrfs(1.1.5), type: unsigned}
      pim-ipv6-vrfs: {from: mvpnPimV6Mvrfs(1.1.6), type: unsigned}
      bgp-ipv4-vrfs: {from: mvpnBgpV4Mvrfs(1.1.7), type: unsigned}
      bgp-ipv6-vrfs: {from: mvpnBgpV6Mvrfs(1.1.8), type: unsigned}
      mldp-vrfs: {from: mvpnMldpMvrfs(1.1.4), type: unsigned}
      selective-tunnel-limit: {from: mvpnSPTunnelLimit(1.1.9), type: unsigned, write: live}
      route-withdrawal-delay: {from: mvpnBgpCmcastRouteWithdrawalTimer(1.1.10), type: unsigned, write: live}
      shared-tree-join-delay: {from: mvpnBgpSrcSharedTreeJoinTimer(1.1.11), type: unsigned, write: live}

  - table: vrf
    entry: mvpnGenericEntry(1.2.1)
    index:
      - {key: name, type: text, from: mplsL3VpnVrfName}
    columns:
      routing-protocol: {from: mvpnGenCmcastRouteProtocol(5), type: enum, names: routing-protocol}
      last-change: {from: mvpnGenMvrfLastAction(2), type: enum, names: vrf-change}
      last-change-time: {from: mvpnGenMvrfLastActionTime(3), type: date-and-time}
      creation-time: {from: mvpnGenMvrfCreationTime(4), type: date-and-time}
      i-pmsi-interface: {from: mvpnGenIpmsiInfo(6), type: pointer}
      inter-as-interface: {from: mvpnGenInterAsPmsiInfo(7), type: pointer}
      bgp/upstream-selection: {from: mvpnGenUmhSelection(8), type: enum, names: upstream-selection}
      bgp/site-type: {from: mvpnGenCustomerSiteType(9), type: enum, names: site-type}

  - table: vrf
    entry: mvpnBgpEntry(1.3.1)
    index:
      - {key: name, type: text, from: mplsL3VpnVrfName}
    extension: true
    columns:
      bgp/mode: {from: mvpnBgpMode(1), type: enum, names: bgp-mode}
      bgp/import-route-target: {from: mvpnBgpVrfRouteImportExtendedCommunity(2), type: route-distinguisher}
      bgp/source-as: {from: mvpnBgpSrcASExtendedCommunity(3), type: unsigned}
      bgp/message-rate-limit: {from: mvpnBgpMsgRateLimit(4), type: unsigned, write: live}
      bgp/s-pmsi-route-limit: {from: mvpnBgpMaxSpmsiAdRoutes(5), type: unsigned, write: live}
      bgp/s-pmsi-route-rate-limit: {from: mvpnBgpMaxSpmsiAdRouteFreq(6), type: unsigned, write: live}
      bgp/source-active-route-limit: {from: mvpnBgpMaxSrcActiveAdRoutes(7), type: unsigned, write: live}
      bgp/source-active-route-rate-limit: {from: mvpnBgpMaxSrcActiveAdRouteFreq(8), type: unsigned, write: live}

  - table: pmsi-interface
    entry: mvpnPmsiEntry(1.4.1)
    index:
      - {key: if-index, type: number, from: mvpnPmsiTunnelIfIndex}
    columns:
      route-distinguisher: {from: mvpnPmsiRD(3), type: route-distinguisher}
      type: {from: mvpnPmsiTunnelType(4), type: enum, names: tunnel-type}
      group: {from: [mvpnPmsiTunnelPimGroupAddrType(6), mvpnPmsiTunnelPimGroupAddr(7)], type: inet-address}
      encapsulation: {from: mvpnPmsiEncapsulationType(8), type: enum, names: encapsulation}
      attribute: {from: mvpnPmsiTunnelAttribute(5), type: pointer}

  - table: provider-tunnel
    module: L2L3-VPN-MULTICAST-MIB
    entry: l2L3VpnMcastPmsiTunnelAttributeEntry(.1.3.6.1.2.1.245.1.1.1)
    index:
      - {key: type, type: enum, names: tunnel-type, from: l2L3VpnMcastPmsiTunnelAttributeType}
      - {key: index-id, type: optional-hex, from: l2L3VpnMcastPmsiTunnelAttributeId}
      - {key: index-label, value: none}
      - {key: index-flags, value: none}
    columns:
      leaf-info-required: {from: l2L3VpnMCastPmsiTunnelLeafInfoRequired(3), type: optional-boolean}
      label: {from: l2L3VpnMcastPmsiTunnelAttributeMplsLabel(4), type: unsigned}
      tunnel-row: {from: l2L3VpnMcastPmsiTunnelPointer(5), type: pointer}
      if-index: {from: l2L3VpnMcastPmsiTunnelIf(6), type: interface-pointer}
      id: {keys: index-id, type: pmsi-id}
      root: {keys: [type, index-id], type: pmsi-root}
      group: {keys: [type, index-id], type: pmsi-group}
      endpoint: {keys: [type, index-id], type: pmsi-endpoint}
      tunnel-id: {keys: [type, index-id], type: pmsi-tunnel-id}
      p2mp-id: {keys: [type, index-id], type: pmsi-p2mp-id}
      opaque-value: {keys: [type, index-id], type: pmsi-opaque}

  - table: s-pmsi
    entry: mvpnSpmsiEntry(1.5.1)
    index:
      - {key: vrf, type: text, from: mplsL3VpnVrfName}
      - {key: group, type: inet-prefix, from: [mvpnSpmsiCmcastGroupAddrType, mvpnSpmsiCmcastGroupAddr, mvpnSpmsiCmcastGroupPrefixLen]}
      - {key: source, type: inet-prefix, from: [mvpnSpmsiCmcastSourceAddrType, mvpnSpmsiCmcastSourceAddr, mvpnSpmsiCmcastSourcePrefixLen]}
      - {key: originator, value: none}
    columns:
      pmsi-interface: {from: mvpnSpmsiPmsiPointer(7), type: pointer}

  - table: advertisement
    entry: mvpnAdvtStatsEntry(1.6.1)
    index:
      - {key: vrf, type: text, from: mplsL3VpnVrfName}
      - {key: type, type: enum, names: advertisement-type, from: mvpnAdvtType}
      - {key: address, type: inet-address, from: [mvpnAdvtPeerAddrType, mvpnAdvtPeerAddr]}
    columns:
      counters/sent: {from: mvpnAdvtSent(4), type: count}
      counters/received: {from: mvpnAdvtReceived(5), type: count}
      counters/errors: {from: mvpnAdvtReceivedError(6), type: count}
      counters/malformed-tunnel-types: {from: mvpnAdvtReceivedMalformedTunnelType(7), type: count}
      counters/malformed-tunnel-ids: {from: mvpnAdvtReceivedMalformedTunnelId(8), type: count}
      last-sent: {from: mvpnAdvtLastSentTime(9), type: date-and-time}
      last-received: {from: mvpnAdvtLastReceivedTime(10), type: date-and-time}
      discontinuity-time: {from: mvpnAdvtCounterDiscontinuityTime(11), type: timestamp}

  - table: route
    entry: mvpnMrouteEntry(1.7.1)
    index:
      - {key: vrf, type: text, from: mplsL3VpnVrfName}
      - {key: group, type: inet-prefix, from: [mvpnMrouteCmcastGroupAddrType, mvpnMrouteCmcastGroupAddr, mvpnMrouteCmcastGroupPrefixLength]}
      - {key: source, type: inet-source, from: [mvpnMrouteCmcastSourceAddrType, mvpnMrouteCmcastSourceAddrs, mvpnMrouteCmcastSourcePrefixLength]}
    columns:
      pmsi: {from: mvpnMroutePmsiPointer(23), type: pointer}
      local-replications: {from: mvpnMrouteNumberOfLocalReplication(24), type: unsigned}
      remote-replications: {from: mvpnMrouteNumberOfRemoteReplication(25), type: unsigned}
      upstream-neighbor: {from: [mvpnMrouteUpstreamNeighborAddrType(7), mvpnMrouteUpstreamNeighborAddr(8)], type: inet-address}
      in-if-index: {from: mvpnMrouteInIfIndex(9), type: integer}
      expiry-time: {from: mvpnMrouteExpiryTime(10), type: ticks}
      protocol: {from: mvpnMrouteProtocol(11), type: enum, names: multicast-protocol}
      rpf-protocol: {from: mvpnMrouteRtProtocol(12), type: enum, names: rpf-protocol}
      rpf-address: {from: [mvpnMrouteRtAddrType(13), mvpnMrouteRtAddr(14)], type: inet-address}
      rpf-prefix-length: {from: mvpnMrouteRtPrefixLength(15), type: unsigned}
      rpf-type: {from: mvpnMrouteRtType(16), type: enum, names: rpf-type}
      counters/octets: {from: mvpnMrouteOctets(17), type: counter64}
      counters/packets: {from: mvpnMroutePkts(18), type: counter64}
      counters/ttl-dropped-octets: {from: mvpnMrouteTtlDroppedOctets(19), type: counter64}
      counters/ttl-dropped-packets: {from: mvpnMrouteTtlDroppedPackets(20), type: counter64}
      counters/dropped-octets: {from: mvpnMrouteDroppedInOctets(21), type: counter64}
      counters/dropped-packets: {from: mvpnMrouteDroppedInPackets(22), type: counter64}
      discontinuity-time: {from: mvpnMrouteCounterDiscontinuityTime(26), type: timestamp}

  - table: route-next-hop
    entry: mvpnMrouteNextHopEntry(1.8.1)
    index:
      - {key: vrf, type: text, from: mplsL3VpnVrfName}
      - {key: group, type: inet-prefix, from: [mvpnMrouteNextHopGroupAddrType, mvpnMrouteNextHopGroupAddr, mvpnMrouteNextHopGroupPrefixLength]}
      - {key: source, type: inet-source, from: [mvpnMrouteNextHopSourceAddrType, mvpnMrouteNextHopSourceAddrs, mvpnMrouteNextHopSourcePrefixLength]}
      - {key: if-index, type: number, from: mvpnMrouteNextHopIfIndex}
      - {key: address, type: optional-address, from: [mvpnMrouteNextHopAddrType, mvpnMrouteNextHopAddr]}
    columns:
      status: {from: mvpnMrouteNextHopState(10), type: enum, names: next-hop-status}
      expiry-time: {from: mvpnMrouteNextHopExpiryTime(11), type: ticks}
      closest-member-hops: {from: mvpnMrouteNextHopClosestMemberHops(12), type: unsigned}
      protocol: {from: mvpnMrouteNextHopProtocol(13), type: enum, names: multicast-protocol}
      counters/octets: {from: mvpnMrouteNextHopOctets(14), type: counter64}
      counters/packets: {from: mvpnMrouteNextHopPkts(15), type: counter64}
      discontinuity-time: {from: mvpnMrouteNextHopCounterDiscontinuityTime(16), type: timestamp}

traps:
  - {name: mvpnMvrfActionTaken(0.1), table: vrf}
