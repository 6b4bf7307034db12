package simulator

import (
	"slices"
	"strings"
)

// A state names the objects that tell whether a table's rows are up.
type state struct {
	prefix string
	// traffic is the table whose counters stand still while a row is not up.
	traffic string
}

var states = map[string]state{
	"ifTable":                   {"if", "ifXTable"},
	"mplsTunnelTable":           {"mplsTunnel", "mplsTunnelPerfTable"},
	"mplsTeP2mpTunnelDestTable": {prefix: "mplsTeP2mpTunnelDest"},
	"mplsXCTable":               {prefix: "mplsXC"},
}

// setOperStatus moves a row to a status, and reports whether that is a change.
func (tx *Tx) setOperStatus(table string, index Index, status uint64) bool {
	s := states[table]
	old := tx.number(s.prefix+"OperStatus", index)
	if old == status || !tx.has(s.prefix+"OperStatus", index) {
		return false
	}
	tx.Put(s.prefix+"OperStatus", index, Int(int64(status)))
	tx.increment(s.prefix+"StateTransitions", index)
	tx.amend(s.prefix+"LastChange", index, tx.now())
	for _, name := range []string{table, s.traffic} {
		if t := tx.mib.tables[name]; t != nil {
			tx.pause(t, index, status != up)
		}
	}
	return true
}

func (tx *Tx) increment(object string, index Index) {
	tx.amend(object, index, Int(int64(tx.number(object, index))+1))
}

// pause stops or restarts a row's counters and up-times where they are.
func (tx *Tx) pause(t *table, index Index, paused bool) {
	for _, o := range t.columns {
		found := tx.column(o).find(index)
		if found == nil {
			continue
		}
		c := *found
		present := c.at(tx.clock).Number
		if strings.HasSuffix(o.Name, "UpTime") {
			c.perSecond = ticksPerSecond
		}
		if c.perSecond != 0 {
			c.paused = paused
			c.number = present - c.risen(tx.clock)
			tx.column(o).put(c)
		}
	}
}

// settle makes a row's oper-status follow its admin-status, if it is active and
// has what it needs.
func (tx *Tx) settle(table string, index Index, ready bool) (changed bool) {
	prefix := states[table].prefix
	status := tx.number(prefix+"AdminStatus", index)
	if status == 0 || tx.number(prefix+"RowStatus", index) != active || !ready && status != underTest {
		status = down
	}
	return tx.setOperStatus(table, index, status)
}

func (tx *Tx) settleTunnel(tunnel Index) {
	if tx.settle("mplsTunnelTable", tunnel, tx.tunnelComplete(tunnel)) || !tx.has("mplsTunnelOperStatus", tunnel) {
		tx.settleDestinations(tunnel)
	}
}

func (tx *Tx) settleDestinations(tunnel Index) {
	for _, c := range tx.cells("mplsTeP2mpTunnelDestRowStatus", tunnel) {
		tx.settleDestination(tunnel, c.index)
	}
}

// tunnelComplete reports whether all that a tunnel refers to is there and
// active, including a destination if it is a tree.
func (tx *Tx) tunnelComplete(tunnel Index) bool {
	isActive := func(c cell) bool { return c.number == active }
	if tx.has("mplsTeP2mpTunnelRowStatus", tunnel) && (tx.number("mplsTeP2mpTunnelRowStatus", tunnel) != active ||
		!slices.ContainsFunc(tx.cells("mplsTeP2mpTunnelDestRowStatus", tunnel), isActive)) {
		return false
	}
	if list := tx.number("mplsTunnelHopTableIndex", tunnel); list != 0 &&
		!slices.ContainsFunc(tx.cells("mplsTunnelHopRowStatus", Arcs(uint32(list))), isActive) {
		return false
	}
	return tx.pointsToActive("mplsTunnelResourcePointer", tunnel) && tx.pointsToActive("mplsTunnelXCPointer", tunnel)
}

// pointsToActive is also true of a pointer to no table with a status, such as 0.0.
func (tx *Tx) pointsToActive(pointer string, index Index) bool {
	o, row := tx.mib.split(Index(tx.peek(pointer, index).Octets))
	return o == nil || o.table == nil || o.table.status == nil || tx.get(o.table.status, row).Number == active
}

func (tx *Tx) settleTunnels(column string, affected func(cell) bool) {
	for _, c := range tx.cells(column, "") {
		if affected(c) {
			tx.settleTunnel(c.index)
		}
	}
}

func (tx *Tx) settleTunnelsPointingTo(pointer string, row rowID) {
	target := string(row.table.columns[0].OID + row.index)
	tx.settleTunnels(pointer, func(c cell) bool { return c.octets == target })
}

func (tx *Tx) settleDestination(tunnel, destination Index) {
	tx.settle("mplsTeP2mpTunnelDestTable", destination, tx.number("mplsTunnelOperStatus", tunnel) == up)
}

func (tx *Tx) settleXC(xc Index) {
	parts := xcParts(xc)
	works := func(side segmentSide) bool {
		return parts[side.part] == NoSegment || tx.number(side.prefix+"RowStatus", Sized(parts[side.part])) == active
	}
	tx.settle("mplsXCTable", xc, works(inSegments) && works(outSegments))
}
