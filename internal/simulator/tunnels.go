package simulator

import (
	"fmt"
	"maps"
	"math"
)

// Tunnels returns the head end of n working tunnels, named tunnel-1 and so on.
// Each has all 38 columns of mplsTunnelTable and mplsTunnelPerfTable, a
// resource, and an actual route of two hops.
func Tunnels(n int) *Router {
	r := NewLSR("tunnels", "")
	r.Update(func(tx *Tx) {
		row := WorkingTunnel(0).With(Row{
			"mplsTunnelOwner": Enum("snmp"), "mplsTunnelSignallingProto": Enum("rsvp"),
			"mplsTunnelSetupPrio": Int(7), "mplsTunnelHoldingPrio": Int(7),
			"mplsTunnelSessionAttributes": Hex("08"), "mplsTunnelPrimaryInstance": Int(1),
		})
		for i := 1; i <= n; i++ {
			own, egress := uint32(i), nthEgress(i)
			tx.AddRow("mplsTunnelResourceTable", Arcs(own), Row{
				"mplsTunnelResourceMaxRate": Int(10_000), "mplsTunnelResourceMeanRate": Int(5_000),
			})
			tx.AddActualRoute(own, "192.0.2.9", egress)
			maps.Copy(row, Traffic("mplsTunnelPerf", 100+own%900))
			row["mplsTunnelName"], row["mplsTunnelDescr"] = Text(fmt.Sprint("tunnel-", i)), Text("to "+egress)
			row["mplsTunnelResourcePointer"] = Pointer("mplsTunnelResourceMaxRate", Arcs(own))
			row["mplsTunnelARHopTableIndex"] = Int(int64(i))
			tx.AddRow("mplsTunnelTable", NthTunnel(i, n), row)
		}
		tx.Recount()
	})
	return r
}

// NthTunnel returns the index of tunnel-i in Tunnels(n). For n up to 65,535 it
// is tunnel i, instance 1, from 192.0.2.1 to 198.51.100.(1 + (i-1) mod 250);
// beyond that, neighbours share a tunnel index and differ in their instance.
func NthTunnel(i, n int) Index {
	sharing := (n-1)/math.MaxUint16 + 1
	return TunnelIndex(uint32((i-1)/sharing+1), uint32((i-1)%sharing+1), "192.0.2.1", nthEgress(i))
}

func nthEgress(i int) string { return fmt.Sprint("198.51.100.", 1+(i-1)%250) }
