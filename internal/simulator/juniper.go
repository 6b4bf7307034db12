package simulator

const (
	juniperEnterprise = "1.3.6.1.4.1.2636"
	juniperMVPNRoot   = juniperEnterprise + ".5.12.1"
)

// JuniperMVPN returns the router of [MVPN] with Juniper's modules.
func JuniperMVPN() *Router {
	r := vpnRoot("juniper-mvpn")
	r.moveP2MP(juniperEnterprise+".5.7.1", "juniper-p2mp", "jnxMpls")
	r.Define(juniperMVPNRoot, Module("juniper-mvpn"))
	r.Define(juniperEnterprise+".5.11.1", Module("juniper-l2l3-multicast"))
	const static, ipv4 = 1, 1
	layout := draftLayout{
		prefix: "jnxMvpn", attributes: "jnxL2L3VpnMcastPmsiTunnel", family: Arcs(ipv4),
		template:  Arcs(rsvpP2MP, static) + Inet("") + Sized("My first P2MP tunnel"),
		attribute: func(t pmsiTunnel) Index { return Arcs(t.flags, t.kind, t.label) + Sized(t.id) },
		sPMSI:     func(f flow) Index { return Inet(f.originator) + prefixes(f.group, 32, f.source, 32) },
	}
	r.Update(func(tx *Tx) {
		template := Pointer("jnxMvpnPmsiConfigEncapsType", layout.template)
		tx.AddScalars(juniperMVPNRoot)
		tx.PutRow(Scalar, Row{
			"sysObjectID":       Pointer(juniperEnterprise+".1.1.1.2.25", ""),
			"jnxMvpnMvrfNumber": Int(1), "jnxMvpnMvrfNumberV4": Int(1), "jnxMvpnMvrfNumberBgpV4": Int(1),
		})
		tx.AddRow("jnxMvpnGeneralTable", Sized(vpnName), Row{
			"jnxMvpnGenOperChangeTime": Int(vpnUpTime), "jnxMvpnGenIpmsiConfigV4": template,
			"jnxMvpnGenCmcastRouteProtocolV4": Enum("bgp"), "jnxMvpnGenCmcastRouteProtocolV6": Enum("bgp"),
		})
		tx.AddRow("jnxMvpnSpmsiConfigTable", policyIndex, Row{"jnxMvpnSpmsiConfigThreshold": Int(1000), "jnxMvpnSpmsiConfigPmsiPointer": template})
		layout.add(tx)
	})
	return r
}

// The tunnels of [Junos]. The first two are the paths of LSP to-east.
var (
	JunosPrimary   = TunnelIndex(700, 1, lsrR, lsrD1)
	JunosSecondary = TunnelIndex(701, 2, lsrR, lsrD1)
	JunosTransit   = TunnelIndex(900, 1, lsrD2, lsrD1)
)

// Junos returns a router with the habits of Junos 11 and 12: no performance
// tables, counters by LSP name that stand still between refreshes, and a length
// before each segment's cross-connect index. The primary path of LSP to-east is
// down, and another router's LSP of that name passes through.
func Junos() *Router {
	const root, name = juniperEnterprise + ".3.2", "to-east"
	r := NewLSR("junos", "")
	r.Define(root, Module("juniper-mpls"))
	r.Update(func(tx *Tx) {
		tx.PutRow(Scalar, Row{
			"sysObjectID": Pointer(juniperEnterprise+".1.1.1.2.25", ""),
			"mplsVersion": Int(1), "mplsSignalingProto": Enum("rsvp"), "mplsConfiguredLsps": Int(1), "mplsActiveLsps": Int(1),
		})
		const out = "\x02\x09\x00\x00\x01\x00\x00\x00\x00" // also its cross-connect's index
		xc := XCIndex(out, NoSegment, out)
		path := WorkingTunnel(0).With(Row{
			"mplsTunnelName": Text(name), "mplsTunnelDescr": Text("\x00"), "mplsTunnelOwner": Enum("rsvpTe"), "mplsTunnelSignallingProto": Enum("rsvp"),
		})
		tx.AddRow("mplsTunnelTable", JunosPrimary, path.With(Row{"mplsTunnelOperStatus": Enum("down"), "mplsTunnelPrimaryInstance": Int(1)}))
		tx.AddRow("mplsTunnelTable", JunosSecondary, path.With(Row{"mplsTunnelXCPointer": Pointer("mplsXCLspId", xc)}))
		tx.AddRow("mplsTunnelTable", JunosTransit, path.With(Row{"mplsTunnelRole": Enum("transit")}))
		tx.AddRow("mplsOutSegmentTable", Sized(out), Row{
			"mplsOutSegmentInterface": Int(12), "mplsOutSegmentTopLabel": Int(299776), "mplsOutSegmentXCIndex": Text("\x09" + out),
		})
		tx.AddRow("mplsXCTable", xc, Row{"mplsXCLspId": Hex("0002"), "mplsXCOwner": Enum("rsvpTe")})
		tx.AddRow("mplsLspInfoList", Implied(name), Row{
			"mplsLspInfoName": Text(name), "mplsLspInfoState": Enum("up"), "mplsLspInfoOctets": Int(4000 * packetSize), "mplsLspInfoPackets": Int(4000),
			"mplsLspInfoConfiguredPaths": Int(2), "mplsLspInfoOperationalPaths": Int(1), "mplsPathInfoType": Enum("secondary"),
		})
		for _, table := range []string{"mplsTunnelPerfTable", "mplsOutSegmentPerfTable"} {
			tx.RemoveSubtree(table)
		}
		tx.Recount()
	})
	return r
}
