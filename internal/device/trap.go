package device

import (
	"slices"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/snmpclient"
)

var (
	coldStart = snmpclient.NewOID(1, 3, 6, 1, 6, 3, 1, 1, 5, 1)
	warmStart = snmpclient.NewOID(1, 3, 6, 1, 6, 3, 1, 1, 5, 2)
)

// Trap takes an authentic notification as a reason to read the rows that it
// names, if anyone is subscribed to them. Its values are never used.
func (d *Device) Trap(kind snmpclient.OID, varbinds []snmpclient.Varbind) {
	d.health.update(func(s *Status) { s.Traps++ })
	l := d.knownLife()
	if kind == coldStart || kind == warmStart || l == nil {
		d.nudge(nudge{})
		return
	}
	for _, dialect := range l.profile.Dialects {
		for _, trap := range dialect.Traps {
			if trap.OID == kind || viaV1(trap.OID) == kind {
				d.nudgeNamed(l.profile, trap, varbinds)
			}
		}
	}
}

// viaV1 returns what a notification's OID becomes on the way through SNMPv1,
// which puts a 0 before the last arc of one that has none (RFC 3584).
func viaV1(kind snmpclient.OID) snmpclient.OID {
	enterprise, specific := kind.Split(kind.Len() - 1)
	if enterprise == "" || enterprise.Arc(enterprise.Len()-1) == 0 {
		return kind
	}
	return enterprise + snmpclient.NewOID(0) + specific
}

// RejectTrap counts a notification that was malformed or not authentic.
func (d *Device) RejectTrap() { d.health.update(func(s *Status) { s.RejectedTraps++ }) }

// nudgeNamed finds rows by the varbinds' names, not their places: agents add others.
func (d *Device) nudgeNamed(profile *catalog.Profile, trap catalog.Trap, varbinds []snmpclient.Varbind) {
	var indexes []snmpclient.OID
	for _, vb := range varbinds {
		if part, index := profile.Locate(vb.Name); part != nil && part.Table == trap.Table && profile.Names(trap.Table, index) {
			indexes = append(indexes, index)
		}
	}
	slices.Sort(indexes)
	if indexes = slices.Compact(indexes); trap.Range && len(indexes) > 0 {
		d.nudge(nudge{table: trap.Table, first: indexes[0], last: indexes[len(indexes)-1]})
		return
	}
	for _, index := range indexes {
		d.nudge(nudge{table: trap.Table, first: index, last: index})
	}
}
