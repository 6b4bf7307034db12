package simulator

// The routers of the P2MP draft's figure 2:
//
//	R---A---B---C1---D1
//	         \--C2---D2
const (
	lsrR  = "192.0.2.1"
	lsrA  = "192.0.2.9"
	lsrB  = "192.0.2.17"
	lsrC1 = "192.0.2.33"
	lsrC2 = "192.0.2.34"
	lsrD1 = "192.0.2.65"
	lsrD2 = "192.0.2.66"
)

// The indexes of the draft's tunnel: as configured, which only the root has,
// and as signalled, which every router on the tree has.
var (
	P2MPConfigured = TunnelIndex(4, 0, lsrR, "328")
	P2MPSignalled  = TunnelIndex(4, 1, lsrR, "328")
)

// The cross-connect and segments of the draft's section 6.1.
const (
	treeXC        = "\x37"
	treeIn        = "\x00\x00\x00\x15"
	treeFirstOut  = "\x00\x00\x04\x32"
	treeSecondOut = "\x00\x00\x00\x17"

	treePackets = 2000 // a second
)

// RootDestination returns the index of a destination at the root, in
// P2MPConfigured or P2MPSignalled.
func RootDestination(tunnel Index, address string) Index {
	return tunnel + subGroup("", 0) + subGroup(lsrR, 132) + Inet(address)
}

func subGroup(origin string, id uint32) Index { return Inet(origin) + Arcs(id) }

// P2MPRoot returns router R of the P2MP draft's section 5.1, with the module
// under root. Both destinations lie beyond the one branch, on interface 12.
func P2MPRoot(root string) *Router {
	r := NewLSR("p2mp-root", root)
	r.Update(func(tx *Tx) {
		const out = "\x00\x00\x00\x01"
		tx.AddRow("mplsTunnelResourceTable", Arcs(9), nil)
		tunnel := treeTunnel("head", 9).With(Row{
			"mplsTunnelDescr": Text("Here to there and there"), "mplsTunnelIsIf": Enum("true"), "mplsTunnelInstancePriority": Int(1),
		})
		tx.addTree(P2MPSignalled, tunnel, "notBranch")
		tx.AddRow("mplsTunnelTable", P2MPConfigured, tunnel.With(Traffic("mplsTunnelPerf", 0)).With(Row{"mplsTunnelOwner": Enum("snmp")}))
		tx.AddRow("mplsTeP2mpTunnelTable", P2MPConfigured, Row{"mplsTeP2mpTunnelP2mpIntegrity": Enum("true")})
		tx.addBranch(NoSegment, out, 12, 100, lsrA)

		tx.AddExplicitRoute(1, "Here to there", lsrA, lsrB, lsrC1, lsrD1)
		tx.AddExplicitRoute(2, "Here to there", lsrB, lsrC2, lsrD2)
		for i, route := range [][]string{{lsrA, lsrB, lsrC1, lsrD1}, {lsrA, lsrB, lsrC2, lsrD2}} {
			list, address := uint32(i+1), route[len(route)-1]
			tx.AddActualRoute(list, route...)
			tx.AddComputedRoute(list, route...)
			tx.addDestination(RootDestination(P2MPConfigured, address), NoSegment, list, 0)
			tx.addDestination(RootDestination(P2MPSignalled, address), out, list, list)
		}
		tx.Recount()
	})
	return r
}

// P2MPBranch returns router B of the draft's section 5.2, with the segments and
// all three cross-connects of section 6.1.
func P2MPBranch(root string) *Router {
	r := NewLSR("p2mp-branch", root)
	r.Update(func(tx *Tx) {
		tx.AddRow("mplsTunnelResourceTable", Arcs(33), nil)
		tx.addTree(P2MPSignalled, treeTunnel("transit", 33), "branch")
		tx.addLocalDelivery(7)
		tx.addBranch(treeIn, treeFirstOut, 21, 8, lsrC1)
		tx.addBranch(treeIn, treeSecondOut, 22, 9, lsrC2)
		add := func(id uint32, out string, explicit, actual uint32, next, address string) {
			tx.AddExplicitRoute(explicit, "", next, address)
			tx.AddActualRoute(actual, next, address)
			tx.AddComputedRoute(actual, next, address)
			tx.addDestination(P2MPSignalled+subGroup(lsrR, 132)+subGroup(lsrB, id)+Inet(address), out, explicit, actual)
		}
		add(1, treeFirstOut, 27, 12, lsrC1, lsrD1)
		add(2, treeSecondOut, 33, 197, lsrC2, lsrD2)
		tx.Recount()
	})
	return r
}

// P2MPLeaf returns router D1, where the draft's tree ends.
func P2MPLeaf(root string) *Router {
	r := NewLSR("p2mp-leaf", root)
	r.Update(func(tx *Tx) {
		tx.AddRow("mplsTunnelResourceTable", Arcs(1), nil)
		tx.addTree(P2MPSignalled, treeTunnel("tail", 1), "notBranch")
		tx.addLocalDelivery(300)
		tx.addDestination(P2MPSignalled+subGroup(lsrB, 1)+subGroup(lsrB, 1)+Inet(lsrD1), NoSegment, 0, 0)
		tx.Recount()
	})
	return r
}

func treeTunnel(role string, resource uint32) Row {
	return WorkingTunnel(treePackets).With(Row{
		"mplsTunnelName": Text("My first P2MP tunnel"), "mplsTunnelRole": Enum(role),
		"mplsTunnelOwner": Enum("rsvpTe"), "mplsTunnelSignallingProto": Enum("rsvp"), "mplsTunnelHoldingPrio": Int(7),
		"mplsTunnelResourcePointer": Pointer("mplsTunnelResourceMaxRate", Arcs(resource)),
	})
}

func (tx *Tx) addTree(index Index, tunnel Row, branchRole string) {
	tx.AddRow("mplsTunnelTable", index, tunnel)
	tx.AddRow("mplsTeP2mpTunnelTable", index, Row{
		"mplsTeP2mpTunnelP2mpIntegrity": Enum("true"), "mplsTeP2mpTunnelBranchRole": Enum(branchRole),
		"mplsTeP2mpTunnelP2mpXcIndex": Text(treeXC),
	})
}

// addDestination adds one that is up. Its actual and computed routes have the
// same list number.
func (tx *Tx) addDestination(index Index, out string, explicit, actual uint32) {
	const d = "mplsTeP2mpTunnelDest"
	tx.AddRow(d+"Table", index, Row{
		d + "BranchOutSegment": Text(out), d + "HopTableIndex": Int(int64(explicit)), d + "PathInUse": Int(int64(min(explicit, 1))),
		d + "ARHopTableIndex": Int(int64(actual)), d + "CHopTableIndex": Int(int64(actual)),
		d + "TotalUpTime": Counter(0, ticksPerSecond), d + "InstanceUpTime": Counter(0, ticksPerSecond),
		d + "PathChanges": Int(1), d + "StateTransitions": Int(1),
	})
}

// addLocalDelivery adds the in-segment, on interface 10, and ends the tree there.
func (tx *Tx) addLocalDelivery(label int64) {
	tx.AddRow("mplsInSegmentTable", Sized(treeIn), segmentTraffic("mplsInSegmentPerf", treePackets).With(Row{
		"mplsInSegmentInterface": Int(10), "mplsInSegmentLabel": Int(label),
		"mplsInSegmentXCIndex": Text(treeXC), "mplsInSegmentOwner": Enum("rsvpTe"),
	}))
	tx.Put("mplsInSegmentMapIndex", tx.inSegmentMapIndex(Sized(treeIn)), Text(treeIn))
	tx.Put("mplsInterfacePerfInLabelsInUse", Arcs(10), Int(1))
	tx.addTreeXC(treeIn, NoSegment)
}

func (tx *Tx) addBranch(in, out string, ifIndex uint32, label int64, nextHop string) {
	tx.AddRow("mplsOutSegmentTable", Sized(out), segmentTraffic("mplsOutSegmentPerf", treePackets).With(Row{
		"mplsOutSegmentInterface": Int(int64(ifIndex)), "mplsOutSegmentTopLabel": Int(label),
		"mplsOutSegmentNextHopAddrType": Enum("ipv4"), "mplsOutSegmentNextHopAddr": Address(nextHop),
		"mplsOutSegmentXCIndex": Text(treeXC), "mplsOutSegmentOwner": Enum("rsvpTe"),
	}))
	tx.AddRow("mplsTeP2mpTunnelBranchPerfTable", P2MPSignalled+Sized(out), Traffic("mplsTeP2mpTunnelBranchPerf", treePackets))
	tx.Put("mplsInterfacePerfOutLabelsInUse", Arcs(ifIndex), Int(1))
	tx.addTreeXC(in, out)
}

func (tx *Tx) addTreeXC(in, out string) {
	tx.AddRow("mplsXCTable", XCIndex(treeXC, in, out), Row{"mplsXCLspId": Hex("0102"), "mplsXCOwner": Enum("rsvpTe")})
}
