package simulator

// newGMPLS is NewLSR with the modules of RFC 4802 and RFC 4803.
func newGMPLS(name string) *Router {
	r := NewLSR(name, "")
	r.Define(mplsStdMIB+".13", Module("gmpls-te"))
	r.Define(mplsStdMIB+".15", Module("gmpls-lsr"))
	r.Define(mplsStdMIB+".16", Module("gmpls-label"))
	r.Update(func(tx *Tx) {
		tx.AddScalars(mplsStdMIB)
		tx.AddRow("gmplsInterfaceTable", Arcs(12), nil)
		tx.AddRow("gmplsInterfaceTable", Arcs(13), nil)
	})
	return r
}

// RFC4803 returns the router of that RFC's section 6, through which a
// bidirectional LSP with freeform labels passes. The two directions share a
// cross-connect index, as section 5 asks.
func RFC4803() *Router {
	r := newGMPLS("rfc4803")
	r.Update(func(tx *Tx) {
		for ifIndex, label := range map[uint32]string{12: "123456789abcdef0", 13: "fedcba9876543210"} {
			tx.AddRow("gmplsLabelTable", Arcs(ifIndex, 1, 0), Row{"gmplsLabelType": Enum("gmplsFreeformGeneralizedLabel"), "gmplsLabelFreeform": Hex(label)})
		}
		tx.addDirection("forward", "\x00\x00\x00\x15", 12, "\x00\x00\x00\x12", 13)
		tx.addDirection("reverse", "\x00\x00\x00\x16", 13, "\x00\x00\x00\x13", 12)
		tx.Recount()
	})
	return r
}

func (tx *Tx) addDirection(direction, in string, inIf uint32, out string, outIf uint32) {
	const xc = "\x01"
	tx.AddRow("mplsInSegmentTable", Sized(in), Row{
		"mplsInSegmentInterface": Int(int64(inIf)), "mplsInSegmentLabelPtr": Pointer("gmplsLabelType", Arcs(inIf, 1, 0)),
		"mplsInSegmentXCIndex": Text(xc), "mplsInSegmentOwner": Enum("snmp"),
	})
	tx.Put("mplsInSegmentMapIndex", tx.inSegmentMapIndex(Sized(in)), Text(in))
	tx.AddRow("mplsOutSegmentTable", Sized(out), Row{
		"mplsOutSegmentInterface": Int(int64(outIf)), "mplsOutSegmentTopLabelPtr": Pointer("gmplsLabelType", Arcs(outIf, 1, 0)),
		"mplsOutSegmentXCIndex": Text(xc), "mplsOutSegmentOwner": Enum("snmp"),
	})
	tx.AddRow("gmplsInSegmentTable", Sized(in), Row{"gmplsInSegmentDirection": Enum(direction)})
	tx.AddRow("gmplsOutSegmentTable", Sized(out), Row{"gmplsOutSegmentDirection": Enum(direction)})
	tx.AddRow("mplsXCTable", XCIndex(xc, in, out), Row{"mplsXCLspId": Hex("0102"), "mplsXCOwner": Enum("snmp")})
}

// GMPLSTunnel is the index of the tunnel of [GMPLS].
var GMPLSTunnel = TunnelIndex(1, 1, lsrR, lsrD1)

// GMPLS returns the head of a bidirectional lambda LSP that has had an error.
// Interface 12 has a label of every type, of which the SDH one is concatenated.
func GMPLS() *Router {
	r := newGMPLS("gmpls")
	r.Update(func(tx *Tx) {
		const l, t = "gmplsLabel", "gmplsTunnel"
		add := func(index, subindex uint32, kind string, row Row) {
			tx.AddRow(l+"Table", Arcs(12, index, subindex), row.With(Row{l + "Type": Enum(kind)}))
		}
		add(1, 0, "gmplsMplsLabel", Row{l + "MplsLabel": Int(1001)})
		add(2, 0, "gmplsPortWavelengthLabel", Row{l + "PortWavelength": Int(1550)})
		add(3, 0, "gmplsFreeformGeneralizedLabel", Row{l + "Freeform": Hex("00c0ffee")})
		add(4, 0, "gmplsSonetLabel", Row{l + "SonetSdhSignalIndex": Int(3), l + "SonetSdhBranch": Int(2), l + "SonetSdhGroupBranch": Int(1)})
		for part := range uint32(2) {
			add(5, part+1, "gmplsSdhLabel", Row{l + "SonetSdhSignalIndex": Int(int64(part + 7)), l + "SdhVc": Int(1), l + "SdhVcBranch": Int(2)})
		}
		add(6, 0, "gmplsWavebandLabel", Row{l + "WavebandId": Int(4), l + "WavebandStart": Int(1530), l + "WavebandEnd": Int(1565)})

		tx.AddRow("mplsTunnelTable", GMPLSTunnel, WorkingTunnel(1000).With(Row{
			"mplsTunnelName": Text("lambda"), "mplsTunnelSignallingProto": Enum("rsvp"), "mplsTunnelOwner": Enum("snmp"),
			"mplsTunnelHopTableIndex": Int(1), "mplsTunnelPathInUse": Int(1), "mplsTunnelARHopTableIndex": Int(1),
		}))
		tx.AddRow(t+"Table", GMPLSTunnel, Row{
			t + "LSPEncoding": Enum("tunnelLspLambda"), t + "SwitchingType": Enum("lsc"), t + "GPid": Enum("lambda"),
			t + "Direction": Enum("bidirectional"), t + "Attributes": Hex("80"), t + "LinkProtection": Hex("08"),
		})
		tx.PutRow(GMPLSTunnel, Traffic(t+"ReversePerf", 300).With(Row{
			t + "ErrorLastErrorType": Enum("protocol"), t + "ErrorLastTime": Int(60 * ticksPerSecond), t + "ErrorCode": Int(24), t + "ErrorSubcode": Int(6),
			t + "ErrorReporterType": Enum("ipv4"), t + "ErrorReporter": Address(lsrA), t + "ErrorHelpString": Text("unacceptable label value"),
		}))
		tx.AddExplicitRoute(1, "", lsrA, lsrD1)
		tx.AddRow(t+"HopTable", Arcs(1, 1, 1), Row{t + "HopLabelStatuses": Hex("80"), t + "HopExplicitForwardLabel": Int(1550)})
		tx.AddActualRoute(1, lsrA, lsrD1)
		tx.AddRow(t+"ARHopTable", Arcs(1, 1), Row{
			t + "ARHopLabelStatuses": Hex("c0"), t + "ARHopExplicitForwardLabel": Int(1550), t + "ARHopExplicitReverseLabel": Int(1551), t + "ARHopProtection": Hex("80"),
		})
		tx.Recount()
	})
	return r
}
