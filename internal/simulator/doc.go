// Package simulator is an MPLS router that speaks SNMP over real UDP. It knows
// nothing of the gateway's mappings, so a wrong OID there cannot agree with it.
//
// A [Router] holds the objects, and an [Agent] serves one:
//
//	router := simulator.RFC3812() // or Empty(), Tunnels(n), P2MPRoot(root), Scenario(name)
//	agent, err := simulator.Serve(router, simulator.Options{})
//	defer agent.Close()
//	// Read agent.Addr() with the community "public".
//
// A router may be changed while it is served. Objects go by their MIB name, by
// MODULE::name where two modules share one, or by dotted OID. An unknown name or
// a value that does not suit its object is a mistake in the caller, and panics.
//
//	tunnel := simulator.TunnelIndex(1, 0, "192.168.100.1", "192.168.101.1")
//	router.Put("mplsTunnelOperStatus", tunnel, simulator.Enum("down"))
//	router.Put("mplsTunnelPerfHCBytes", tunnel, simulator.Counter(1<<40, 1000))
//	name := router.Get("mplsTunnelName", tunnel).Octets
//	router.Update(func(tx *simulator.Tx) { // no request sees half of this
//		tx.RemoveRow("mplsTunnelTable", tunnel)
//		tx.AddRow("mplsTunnelResourceTable", simulator.Arcs(7), simulator.Row{
//			"mplsTunnelResourceMaxRate": simulator.Int(1000),
//		})
//	})
//
// [Router.Dump] and [Router.Configuration] are for comparing before and after.
// [Agent.Counts] tells what the router was asked, [Agent.OnRequest] sees each
// request, and [Agent.SetFaults] makes the agent slow, lossy, silent or failing.
// [Router.Reboot], [Router.SetUptime] and [Router.Advance] move its clocks.
//
// SETs follow the MIBs' minimum compliance, and the agent keeps what derives
// from them; Put and AddRow store exactly what they are given. Faults can refuse
// or lose the nth SET, and [Agent.HoldSet] stops at it.
//
// Events such as [Agent.TunnelDown], [Agent.DestinationDown] and
// [Agent.ColdStart] change the router and then notify [Agent.SetTrapTarget]'s
// address. [Options.Users] turns SNMPv3 on.
//
// A new scenario starts from [New] or [Empty], describes any further module
// with [Router.Define], adds rows, and is named in scenarios.go.
package simulator
