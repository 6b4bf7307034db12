package simulator

const ciscoExperiment = "1.3.6.1.4.1.9.10"

var ciscoProduct = Pointer("1.3.6.1.4.1.9.1.222", "")

// CiscoMVPN returns the root of the P2MP draft's tree with Cisco's modules. Its
// VPN is that of [MVPN], but over PIM trees, which are all that the module knows.
func CiscoMVPN() *Router {
	r := vpnRoot("cisco-mvpn")
	r.moveP2MP(ciscoExperiment+".142", "cisco-p2mp", "cmpls")
	r.Define(ciscoExperiment+".113", Module("cisco-mvpn"))
	r.Update(func(tx *Tx) {
		const b, c = "cmplsTeP2mpTunnelBranch", "ciscoMvpn"
		vrf, ipv4, data := Sized(vpnName), Enum("ipv4"), Address("232.0.1.1")
		tx.AddScalars(ciscoExperiment)
		tx.PutRow(Scalar, Row{"sysObjectID": ciscoProduct, c + "MvrfNumber": Int(1)})
		for _, branch := range tx.Rows(b + "PerfTable") {
			tx.PutRow(branch, Row{b + "LocalLabel": Int(16), b + "OutIfIndex": Int(12), b + "OutLabel": Int(100), b + "SignalArea": Text("ospf 1 area 0")})
		}
		tx.AddRow(c+"GenericTable", vrf, Row{c + "GenOperChangeTime": Int(vpnUpTime), c + "GenAssociatedInterfaces": Int(2)})
		tx.AddRow(c+"MdtDefaultTable", vrf, Row{c + "MdtDefaultAddrType": ipv4, c + "MdtDefaultAddress": Address("232.0.0.9")})
		tx.AddRow(c+"MdtDataTable", vrf, Row{
			c + "MdtDataRangeAddrType": ipv4, c + "MdtDataRangeAddress": Address("232.0.1.0"),
			c + "MdtDataWildcardType": ipv4, c + "MdtDataWildcardBits": Address("0.0.0.255"), c + "MdtDataThreshold": Int(1000),
		})
		tx.AddRow(c+"TunnelTable", Arcs(treeIf), Row{c + "TunnelName": Text("tunnel4"), c + "TunnelMvrf": Text(vpnName)})
		const upstream, downstream = 1, 2
		for _, f := range flows {
			index, direction := vrf+Inet(f.group)+Inet(f.source), uint32(upstream)
			if f.originator == lsrR {
				direction = downstream
				tx.AddRow(c+"MdtJnSendTable", index, Row{c + "MdtJnSendMdtGrpAddrType": ipv4, c + "MdtJnSendMdtGroup": data, c + "MdtJnSendMdtRefCt": Int(1)})
			} else {
				tx.AddRow(c+"MdtJnRcvTable", index, Row{c + "MdtJnRcvUpTime": Counter(vpnUpTime, ticksPerSecond), c + "MdtJnRcvExpTime": Int(180 * ticksPerSecond)})
			}
			tx.AddRow(c+"MrouteMdtTable", index+Arcs(direction), Row{c + "MrouteMdtGrpAddrType": ipv4, c + "MrouteMdtGroup": data, c + "MrouteMdtType": Enum("mdtData")})
		}
	})
	return r
}

// CiscoTransport returns the router of [RFC7453Associated] with Cisco's MPLS-TP modules.
func CiscoTransport() *Router {
	r := NewLSR("cisco-tp", "")
	r.Define(ciscoExperiment+".145", Module("cisco-mpls-lsr-ext"))
	r.Define(ciscoExperiment+".146", Module("cisco-mpls-te-ext"))
	r.Define(ciscoExperiment+".147", Module("cisco-mpls-id"))
	r.Update(func(tx *Tx) {
		tx.PutRow(Scalar, Row{"sysObjectID": ciscoProduct, "cmplsGlobalId": Text(globalID), "cmplsNodeId": Int(10), "cmplsIcc": Text("ABC123")})
		for id, node := range transportNodes {
			tx.AddRow("cmplsNodeConfigTable", Arcs(id), Row{"cmplsNodeConfigGlobalId": Text(globalID), "cmplsNodeConfigNodeId": Int(int64(node))})
			tx.Put("cmplsNodeIpMapLocalId", Implied(globalID)+Arcs(node), Int(int64(id)))
		}
		tx.AddRow("cmplsNodeConfigTable", Arcs(3), Row{"cmplsNodeConfigGlobalId": Hex("00000000"), "cmplsNodeConfigIccId": Text("ABC123")})
		tx.Put("cmplsNodeIccMapLocalId", Sized("ABC123"), Int(3))
		tx.addAssociatedTunnels()
		for _, d := range associated {
			tx.AddRow("cmplsTunnelExtTable", d.tunnel, Row{
				"cmplsTunnelOppositeDirPtr": Pointer("mplsTunnelName", d.oppositeTunnel), "cmplsTunnelExtOppositeDirTnlValid": Enum("true"),
			})
			tx.AddRow("cmplsXCExtTable", d.xc, Row{
				"cmplsXCExtTunnelPointer": Pointer("mplsTunnelName", d.tunnel), "cmplsXCOppositeDirXCPtr": Pointer("mplsXCLspId", d.oppositeXC),
			})
		}
		tx.AddRow("cmplsTunnelReversePerfTable", TransportForward, Traffic("cmplsTunnelReversePerf", 300))
		tx.Recount()
	})
	return r
}

// The rows of [Prestandard]: its tunnel, and the cross-connect of an LSP that passes through.
var (
	PrestandardTunnel  = TunnelIndex(1, 0, lsrR, lsrD1)
	PrestandardTransit = Arcs(8, 10, 17, 6)
)

// Prestandard returns a router with only MPLS-TE-MIB and MPLS-LSR-MIB, as old
// Cisco IOS has them. It is the head of one tunnel and switches one other label.
func Prestandard() *Router {
	r := New("prestandard")
	r.Define("1.3.6.1.3.95", Module("prestandard-te"))
	r.Define("1.3.6.1.3.96", Module("prestandard-lsr"))
	r.Update(func(tx *Tx) {
		tx.AddScalars("1.3.6.1.3")
		tx.PutRow(Scalar, Row{
			"sysObjectID": ciscoProduct, "mplsTunnelConfigured": Int(1), "mplsTunnelActive": Int(1), "mplsTunnelMaxHops": Int(65535), "mplsMaxLabelStackDepth": Int(6),
		})
		head := Arcs(7, 0, 0, 5)
		tx.AddRow("mplsTunnelTable", PrestandardTunnel, Traffic("mplsTunnelPerf", 1000).With(Row{
			"mplsTunnelEgressLSRId": Int(int64(lsrID(lsrD1))), "mplsTunnelName": Text("old_t1"), "mplsTunnelXCPointer": Pointer("mplsXCLspId", head),
			"mplsTunnelSignallingProto": Enum("rsvp"), "mplsTunnelSetupPrio": Int(6), "mplsTunnelHoldingPrio": Int(5), "mplsTunnelSessionAttributes": Hex("0c"),
			"mplsTunnelOwner": Enum("admin"), "mplsTunnelResourcePointer": Pointer("mplsTunnelResourceMaxRate", Arcs(1)),
			"mplsTunnelHopTableIndex": Int(1), "mplsTunnelPathInUse": Int(1), "mplsTunnelARHopTableIndex": Int(1), "mplsTunnelStateTransitions": Int(1),
		}))
		tx.AddRow("mplsTunnelResourceTable", Arcs(1), Row{
			"mplsTunnelResourceMaxRate": Int(2000), "mplsTunnelResourceMeanRate": Int(2000), "mplsTunnelResourceMaxBurstSize": Int(1000),
		})
		tx.AddRow("mplsTunnelHopTable", Arcs(1, 1, 1), Row{"mplsTunnelHopIpv4Addr": Address(lsrA), "mplsTunnelHopIpv4PrefixLen": Int(32)})
		tx.AddRow("mplsTunnelHopTable", Arcs(1, 1, 2), Row{
			"mplsTunnelHopAddrType": Enum("ipV6"), "mplsTunnelHopIpv6Addr": Address("2001:db8::41"), "mplsTunnelHopIpv6PrefixLen": Int(128), "mplsTunnelHopType": Enum("loose"),
		})
		tx.AddRow("mplsTunnelARHopTable", Arcs(1, 1), Row{"mplsTunnelARHopIpv4Addr": Address(lsrA), "mplsTunnelARHopIpv4PrefixLen": Int(32)})

		tx.AddRow("mplsInterfaceConfTable", Arcs(0), Row{
			"mplsInterfaceLabelMaxIn": Int(1<<20 - 1), "mplsInterfaceLabelParticipationType": Hex("80"), "mplsInterfaceFailedLabelLookup": Int(3),
		})
		tx.AddRow("prestandardInSegmentTable", Arcs(10, 17), segmentTraffic("mplsInSegment", 500).With(Row{"mplsInSegmentXCIndex": Int(8), "mplsInSegmentOwner": Enum("ldp")}))
		for _, s := range []struct {
			xc             Index
			ifIndex, label int64
			owner          string
		}{{head, 12, 100, "rsvp"}, {PrestandardTransit, 13, 200, "ldp"}} {
			tx.AddRow("prestandardOutSegmentTable", Arcs(s.xc.Arc(3)), segmentTraffic("mplsOutSegment", 500).With(Row{
				"mplsOutSegmentIfIndex": Int(s.ifIndex), "mplsOutSegmentPushTopLabel": Enum("true"), "mplsOutSegmentTopLabel": Int(s.label),
				"mplsOutSegmentNextHopIpAddrType": Enum("ipv4"), "mplsOutSegmentNextHopIpv4Addr": Address(lsrA),
				"mplsOutSegmentXCIndex": Int(int64(s.xc.Arc(0))), "mplsOutSegmentOwner": Enum(s.owner),
			}))
			tx.AddRow("prestandardXCTable", s.xc, Row{"mplsXCOwner": Enum(s.owner)})
		}
	})
	return r
}
