package web

import (
	"cmp"
	"net/netip"
	"slices"
	"strconv"
)

// noSegment is the branch of a destination that leaves by none.
const noSegment = "0x00"

// A fork is one way out of the router, with the destinations that lie beyond it.
type fork struct {
	Name string
	// Branch is nil if the router reports no branch for these destinations.
	Branch       *entry
	Destinations []destination
}

type destination struct {
	*entry
	Anchor string // of its row in the table
}

// Reached counts the destinations that are up.
func (f fork) Reached() int {
	return len(filter(f.Destinations, func(d destination) bool { return d.Up() }))
}

// forks groups a tunnel's destinations by branch. Within each, those that are
// not up come first, and then they are in the order of their addresses.
func forks(t tunnel) []fork {
	var all []fork
	places := map[string]int{} // by branch id
	for _, branch := range t.List(branchList) {
		name := branchName(branch.Text("id"))
		if index := branch.Text("state/if-index"); index != "" {
			name = "ifIndex " + index
		}
		places[branch.Text("id")] = len(all)
		all = append(all, fork{Name: cmp.Or(branch.Text("state/interface"), name), Branch: branch})
	}
	for i, e := range slices.SortedStableFunc(slices.Values(t.List(destinationList)), compareDestinations) {
		id := e.Text("state/branch")
		if _, known := places[id]; !known {
			places[id], all = len(all), append(all, fork{Name: branchName(id)})
		}
		f := &all[places[id]]
		f.Destinations = append(f.Destinations, destination{e, "destination-" + strconv.Itoa(i+1)})
	}
	// Shorter names first, so that eth9 comes before eth10.
	slices.SortStableFunc(all, func(a, b fork) int { return cmp.Or(len(a.Name)-len(b.Name), cmp.Compare(a.Name, b.Name)) })
	return all
}

// branchName names a branch of which only the id is known, if that.
func branchName(id string) string {
	switch id {
	case "":
		return "branch not reported"
	case noSegment:
		return "no outgoing branch"
	}
	return "branch " + id
}

func compareDestinations(a, b *entry) int {
	switch {
	case a.Up() == b.Up():
		x, _ := netip.ParseAddr(a.Text("address"))
		y, _ := netip.ParseAddr(b.Text("address"))
		return x.Compare(y)
	case a.Up():
		return 1
	}
	return -1
}
