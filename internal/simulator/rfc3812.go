package simulator

// RFC3812Tunnel is the index of the tunnel that RFC3812 has.
var RFC3812Tunnel = TunnelIndex(1, 0, "192.168.100.1", "192.168.101.1")

// RFC3812 returns the head end of the example in section 9 of RFC 3812, with
// its tunnel up and carrying 1,000 packets a second.
func RFC3812() *Router {
	r := NewLSR("rfc3812", "")
	r.Update(func(tx *Tx) {
		tx.AddRow("mplsTunnelResourceTable", Arcs(5), nil)
		tx.AddExplicitRoute(1, "Here to there", "192.168.100.1", "192.168.101.1")
		tx.Put("mplsTunnelHopType", Arcs(1, 1, 2), Enum("loose"))
		tx.AddRow("mplsTunnelTable", RFC3812Tunnel, WorkingTunnel(1000).With(Row{
			"mplsTunnelName":             Text("My first tunnel"),
			"mplsTunnelDescr":            Text("Here to there"),
			"mplsTunnelIsIf":             Enum("true"),
			"mplsTunnelResourcePointer":  Pointer("mplsTunnelResourceMaxRate", Arcs(5)),
			"mplsTunnelInstancePriority": Int(1),
			"mplsTunnelHopTableIndex":    Int(1),
			"mplsTunnelPathInUse":        Int(1),
		}))
		tx.Recount()
	})
	return r
}
