package simulator

// RFC8503 returns the router of [MVPN] with the modules of RFC 8502 and RFC 8503
// in place of the MVPN draft's. They have no rows for the I-PMSIs of other PEs.
func RFC8503() *Router {
	const root = "1.3.6.1.2.1.243"
	r := vpnRoot("rfc8503")
	r.Define(root, Module("l3vpn-multicast"))
	r.Define("1.3.6.1.2.1.245", Module("l2l3-multicast"))
	r.Update(func(tx *Tx) {
		vrf, made := Sized(vpnName), Hex("07e20c0e0d1e0f002b0100") // 2018-12-14 13:30:15 +01:00
		tx.AddScalars(root)
		tx.PutRow(Scalar, Row{"mvpnMvrfs": Int(1), "mvpnV4Mvrfs": Int(1), "mvpnBgpV4Mvrfs": Int(1), "mvpnSPTunnelLimit": Int(100)})
		tx.AddRow("mvpnGenericTable", vrf, Row{
			"mvpnGenMvrfLastActionTime": made, "mvpnGenMvrfCreationTime": made,
			"mvpnGenCmcastRouteProtocol": Enum("bgp"), "mvpnGenIpmsiInfo": Pointer("mvpnPmsiRD", Arcs(treeIf)),
		})
		tx.AddRow("mvpnBgpTable", vrf, Row{
			"mvpnBgpMode": Enum("sptOnly"), "mvpnBgpSrcASExtendedCommunity": Int(vpnAS),
			"mvpnBgpVrfRouteImportExtendedCommunity": Text("\x01\x0b" + addressOctets(lsrR) + "\x00\x05"),
		})
		const selective = 2
		tx.AddRow("mvpnAdvtStatsTable", vrf+Arcs(selective)+Inet(lsrD1), Row{
			"mvpnAdvtSent": Int(1), "mvpnAdvtReceived": Int(1), "mvpnAdvtLastSentTime": made, "mvpnAdvtLastReceivedTime": made,
		})
		tx.AddInterface(treeIf+1, "lspvif1")
		for i, f := range flows {
			ifIndex := Arcs(treeIf + uint32(i))
			tx.addPMSI(ifIndex, distinguisher(uint32(i+1)), f.tunnel)
			index, pmsi := vrf+Inet(f.group)+Arcs(32)+Inet(f.source)+Arcs(32), Pointer("mvpnPmsiRD", ifIndex)
			packets, octets := Counter(0, treePackets), Counter(0, treePackets*packetSize)
			tx.AddRow("mvpnSpmsiTable", index, Row{"mvpnSpmsiPmsiPointer": pmsi})
			tx.AddRow("mvpnMrouteTable", index, Row{
				"mvpnMroutePmsiPointer": pmsi, "mvpnMrouteNumberOfLocalReplication": Int(f.local), "mvpnMrouteNumberOfRemoteReplication": Int(f.remote),
				"mvpnMrouteProtocol": Enum("pimSparseMode"), "mvpnMroutePkts": packets, "mvpnMrouteOctets": octets,
			})
			if f.remote > 0 {
				tx.AddRow("mvpnMrouteNextHopTable", index+ifIndex+Inet(f.group), Row{
					"mvpnMrouteNextHopState": Enum("forwarding"), "mvpnMrouteNextHopPkts": packets, "mvpnMrouteNextHopOctets": octets,
				})
			}
		}
		tx.AddRow("mvpnMrouteTable", vrf+Inet(sharedGroup)+Arcs(32)+Inet("")+Arcs(0), Row{
			"mvpnMroutePmsiPointer": Pointer("mvpnPmsiRD", Arcs(treeIf)), "mvpnMrouteNumberOfLocalReplication": Int(1), "mvpnMrouteNumberOfRemoteReplication": Int(1),
		})
	})
	return r
}

func (tx *Tx) addPMSI(ifIndex Index, rd string, t pmsiTunnel) {
	const leafInfo = "l2L3VpnMCastPmsiTunnelLeafInfoRequired"
	attribute := Arcs(t.kind) + Sized(t.id)
	tx.AddRow("l2L3VpnMcastPmsiTunnelAttributeTable", attribute, t.pointers("l2L3VpnMcastPmsiTunnel").With(Row{
		leafInfo: Int(int64(t.flags)), "l2L3VpnMcastPmsiTunnelAttributeMplsLabel": Int(int64(t.label)),
	}))
	tx.AddRow("mvpnPmsiTable", ifIndex, Row{
		"mvpnPmsiRD": Text(rd), "mvpnPmsiTunnelType": Int(int64(t.kind)),
		"mvpnPmsiTunnelAttribute": Pointer(leafInfo, attribute), "mvpnPmsiEncapsulationType": Enum("mpls"),
	})
}
