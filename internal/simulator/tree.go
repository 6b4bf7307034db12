package simulator

import "fmt"

// MostDestinations is the most that Tree can have.
const MostDestinations = 1<<16 - 1

// Tree returns the root of one P2MP tunnel, P2MPSignalled, with n destinations
// from 198.18.0.1 on. They share two branches, and each has its own actual route.
func Tree(n int) *Router {
	r := NewLSR("tree", P2MPDraftRoot)
	r.Update(func(tx *Tx) {
		tx.AddRow("mplsTunnelResourceTable", Arcs(1), nil)
		tx.addTree(P2MPSignalled, treeTunnel("head", 1), "branch")
		branches := [...]struct{ out, nextHop string }{{treeFirstOut, lsrC1}, {treeSecondOut, lsrC2}}
		for i, b := range branches {
			tx.addBranch(NoSegment, b.out, uint32(21+i), int64(100+i), b.nextHop)
		}
		for i := 1; i <= n; i++ {
			address, b := fmt.Sprintf("198.18.%d.%d", i/256, i%256), branches[i%len(branches)]
			tx.AddActualRoute(uint32(i), b.nextHop, address)
			destination := RootDestination(P2MPSignalled, address)
			tx.addDestination(destination, b.out, 0, uint32(i))
			tx.Put("mplsTeP2mpTunnelDestCHopTableIndex", destination, Int(0))
		}
		tx.Recount()
	})
	return r
}
