package simulator

import (
	"fmt"
	"math"
	"slices"
)

// Each event changes the router as the network would, and then sends its
// notification, if the agent has a trap target.

// TunnelDown takes a tunnel down, and any destinations with it.
func (a *Agent) TunnelDown(tunnel Index) error { return a.tunnelEvent("mplsTunnelDown", tunnel, down) }

// TunnelUp brings a tunnel up, and any destinations that are meant to be.
func (a *Agent) TunnelUp(tunnel Index) error { return a.tunnelEvent("mplsTunnelUp", tunnel, up) }

// TunnelRerouted gives a tunnel an actual route of IPv4 hops.
func (a *Agent) TunnelRerouted(tunnel Index, hops ...string) error {
	return a.event("mplsTunnelRerouted", statuses("mplsTunnel", tunnel), func(tx *Tx) { tx.reroute(tunnel, hops) })
}

// TunnelReoptimized is TunnelRerouted with the other notification.
func (a *Agent) TunnelReoptimized(tunnel Index, hops ...string) error {
	return a.event("mplsTunnelReoptimized", statuses("mplsTunnel", tunnel), func(tx *Tx) { tx.reroute(tunnel, hops) })
}

// DestinationDown takes one destination of a P2MP tunnel down.
func (a *Agent) DestinationDown(destination Index) error {
	return a.destinationEvent("mplsTeP2mpTunnelDestDown", destination, down)
}

// DestinationUp brings one destination of a P2MP tunnel up.
func (a *Agent) DestinationUp(destination Index) error {
	return a.destinationEvent("mplsTeP2mpTunnelDestUp", destination, up)
}

// CrossConnectsDown takes down the cross-connects from first to last.
func (a *Agent) CrossConnectsDown(first, last Index) error {
	return a.xcEvent("mplsXCDown", first, last, down)
}

// CrossConnectsUp brings up the cross-connects from first to last.
func (a *Agent) CrossConnectsUp(first, last Index) error {
	return a.xcEvent("mplsXCUp", first, last, up)
}

// LinkDown takes an interface down.
func (a *Agent) LinkDown(ifIndex uint32) error { return a.linkEvent("linkDown", Arcs(ifIndex), down) }

// LinkUp brings an interface up.
func (a *Agent) LinkUp(ifIndex uint32) error { return a.linkEvent("linkUp", Arcs(ifIndex), up) }

// ColdStart reboots the router.
func (a *Agent) ColdStart() error {
	a.router.Reboot()
	return a.Notify("coldStart")
}

// Flapper returns an event that takes something down or brings it back: the
// last P2MP destination that is up, or else the first tunnel, or else the first
// interface. It returns nil if nothing is up.
func (a *Agent) Flapper() (flap func(toUp bool) error) {
	choose := func(column string, last bool, onUp, onDown func(Index) error) {
		a.router.view(func(tx *Tx) {
			cells := slices.Clone(tx.cells(column, ""))
			if last {
				slices.Reverse(cells)
			}
			if i := slices.IndexFunc(cells, func(c cell) bool { return c.number == up }); i >= 0 && flap == nil {
				index := cells[i].index
				flap = func(toUp bool) error {
					if toUp {
						return onUp(index)
					}
					return onDown(index)
				}
			}
		})
	}
	choose("mplsTeP2mpTunnelDestOperStatus", true, a.DestinationUp, a.DestinationDown)
	choose("mplsTunnelOperStatus", false, a.TunnelUp, a.TunnelDown)
	choose("ifOperStatus", false, func(i Index) error { return a.LinkUp(firstArc(i)) }, func(i Index) error { return a.LinkDown(firstArc(i)) })
	return flap
}

// event makes a change, if the last of the instances exists, and reports it.
func (a *Agent) event(notification string, instances []Instance, change func(*Tx)) (err error) {
	a.router.Update(func(tx *Tx) {
		if subject := instances[len(instances)-1]; !tx.has(subject.Object, subject.Index) {
			err = fmt.Errorf("%s: the router has no %s.%s", notification, subject.Object, subject.Index)
			return
		}
		change(tx)
		tx.Recount()
	})
	if err != nil {
		return err
	}
	return a.Notify(notification, instances...)
}

func statuses(prefix string, index Index) []Instance {
	return []Instance{{prefix + "AdminStatus", index}, {prefix + "OperStatus", index}}
}

func (a *Agent) tunnelEvent(notification string, tunnel Index, status uint64) error {
	return a.event(notification, statuses("mplsTunnel", tunnel), func(tx *Tx) {
		tx.setOperStatus("mplsTunnelTable", tunnel, status)
		tx.settleDestinations(tunnel)
	})
}

func (a *Agent) destinationEvent(notification string, destination Index, status uint64) error {
	return a.event(notification, statuses("mplsTeP2mpTunnelDest", destination), func(tx *Tx) {
		tx.setOperStatus("mplsTeP2mpTunnelDestTable", destination, status)
	})
}

func (a *Agent) xcEvent(notification string, first, last Index, status uint64) error {
	return a.event(notification, []Instance{{"mplsXCOperStatus", first}, {"mplsXCOperStatus", last}}, func(tx *Tx) {
		for _, xc := range tx.Rows("mplsXCTable") {
			if first <= xc && xc <= last {
				tx.setOperStatus("mplsXCTable", xc, status)
			}
		}
	})
}

func (a *Agent) linkEvent(notification string, link Index, status uint64) error {
	return a.event(notification, append([]Instance{{"ifIndex", link}}, statuses("if", link)...), func(tx *Tx) {
		tx.setOperStatus("ifTable", link, status)
	})
}

func (tx *Tx) reroute(tunnel Index, hops []string) {
	list := uint32(tx.number("mplsTunnelARHopTableIndex", tunnel))
	if list == 0 {
		list = uint32(lowestFree(tx.cells("mplsTunnelARHopAddrType", ""), math.MaxUint32, firstArc))
		tx.Put("mplsTunnelARHopTableIndex", tunnel, Int(int64(list)))
	}
	for _, hop := range tx.rows(tx.mib.table("mplsTunnelARHopTable"), Arcs(list)) {
		tx.RemoveRow("mplsTunnelARHopTable", hop)
	}
	tx.AddActualRoute(list, hops...)
	tx.increment("mplsTunnelPathChanges", tunnel)
	tx.amend("mplsTunnelLastPathChange", tunnel, Counter(0, ticksPerSecond))
}
