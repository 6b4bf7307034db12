package simulator

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/mibgate/mibgate/snmpclient"
)

// Values that the status columns of all the modules share.
const (
	up        = 1
	down      = 2
	underTest = 3
)

// Recount brings the scalars that count rows or offer a free index up to date,
// in whichever standard modules the router has. Call it after adding rows.
func (tx *Tx) Recount() {
	isUp := func(c cell) bool { return tx.number("mplsTunnelOperStatus", c.index) == up }
	is := func(n uint64) func(cell) bool { return func(c cell) bool { return c.number == n } }
	all := func(cell) bool { return true }
	isGMPLS := func(c cell) bool { return c.number != 0 }

	tx.count("mplsTunnelConfigured", "mplsTunnelRowStatus", is(active))
	tx.count("mplsTunnelActive", "mplsTunnelOperStatus", is(up))
	tx.count("mplsTeP2mpTunnelConfigured", "mplsTeP2mpTunnelRowStatus", is(active))
	tx.count("mplsTeP2mpTunnelActive", "mplsTeP2mpTunnelRowStatus", isUp)
	tx.count("gmplsTunnelsConfigured", "gmplsTunnelLSPEncoding", isGMPLS)
	tx.count("gmplsTunnelsActive", "gmplsTunnelLSPEncoding", func(c cell) bool { return isGMPLS(c) && isUp(c) })
	tx.count("mvpnMvrfNumber", "mvpnGenRowStatus", all)
	tx.count("mvpnMvrfNumberPim", "mvpnGenCmcastRouteProtocol", is(1))
	tx.count("mvpnMvrfNumberBgp", "mvpnGenCmcastRouteProtocol", is(2))

	tx.offer("mplsTunnelIndexNext", "mplsTunnelRowStatus", math.MaxUint16, firstArc)
	tx.offer("mplsTunnelHopListIndexNext", "mplsTunnelHopRowStatus", math.MaxUint32, firstArc)
	tx.offer("mplsTunnelResourceIndexNext", "mplsTunnelResourceRowStatus", math.MaxInt32, firstArc)
	tx.offer("mplsTunnelExtNodeConfigLocalIdNext", "mplsTunnelExtNodeConfigRowStatus", 1<<24-1, firstArc)
	tx.offer("gmplsLabelIndexNext", "gmplsLabelRowStatus", math.MaxUint32, func(index Index) uint32 { return arc(index, 1) })
	tx.offer("mplsTeP2mpTunnelSubGroupIDNext", "mplsTeP2mpTunnelDestRowStatus", math.MaxUint16, subGroupID)
	for _, kind := range []string{"mplsInSegment", "mplsOutSegment", "mplsXC", "mplsLabelStack"} {
		tx.offer(kind+"IndexNext", kind+"RowStatus", math.MaxUint32, fourOctets)
	}
}

// arc is Index.Arc, or 0 past the end: a recording can hold any index.
func arc(index Index, i int) uint32 {
	if i < 0 || i >= index.Len() {
		return 0
	}
	return index.Arc(i)
}

func firstArc(index Index) uint32 { return arc(index, 0) }

// subGroupID reads the outgoing sub-group's id from a destination's index.
func subGroupID(index Index) uint32 {
	idOf := func(subGroup int) int { return subGroup + 2 + int(arc(index, subGroup+1)) }
	return arc(index, idOf(idOf(tunnelArcs)+1))
}

// tunnelArcs is the length of a tunnel's index.
const tunnelArcs = 4

// fourOctets reads an MplsIndexType of the size that the router itself offers.
func fourOctets(index Index) uint32 {
	if v, _, ok := (indexPart{kind: "octets"}).cut(index); ok && len(v.Octets) == 4 {
		return binary.BigEndian.Uint32([]byte(v.Octets))
	}
	return 0
}

// cells returns an object's instances under a prefix, and none if the router
// lacks the object. They are valid until the object changes.
func (tx *Tx) cells(object string, prefix Index) []cell {
	if o := tx.mib.named[object]; o != nil {
		return tx.column(o).under(prefix)
	}
	return nil
}

// has reports whether the router knows an object and has an instance of it.
func (tx *Tx) has(object string, index Index) bool {
	o := tx.mib.named[object]
	return o != nil && tx.column(o).find(index) != nil
}

// peek is Get for an object that the router may not know.
func (tx *Tx) peek(object string, index Index) snmpclient.Value {
	if o := tx.mib.named[object]; o != nil {
		return tx.get(o, index)
	}
	return snmpclient.Value{}
}

func (tx *Tx) number(object string, index Index) uint64 { return tx.peek(object, index).Number }

// amend is Put for an instance that the router may not have, and must not gain.
func (tx *Tx) amend(object string, index Index, v Value) {
	if tx.has(object, index) {
		tx.Put(object, index, v)
	}
}

func (tx *Tx) count(scalar, column string, counts func(cell) bool) {
	if !tx.has(scalar, Scalar) || tx.mib.named[column] == nil {
		return
	}
	var n int64
	for _, c := range tx.cells(column, "") {
		if counts(c) {
			n++
		}
	}
	tx.Put(scalar, Scalar, Int(n))
}

// offer sets a scalar to the lowest number that no row uses, or 0 if all do.
func (tx *Tx) offer(scalar, column string, highest int64, numberOf func(Index) uint32) {
	if !tx.has(scalar, Scalar) {
		return
	}
	free := lowestFree(tx.cells(column, ""), highest, numberOf)
	if tx.mib.named[scalar].numeric() {
		tx.Put(scalar, Scalar, Int(free))
	} else {
		tx.Put(scalar, Scalar, Text(string(binary.BigEndian.AppendUint32(nil, uint32(free)))))
	}
}

func lowestFree(cells []cell, highest int64, numberOf func(Index) uint32) int64 {
	used := make([]bool, len(cells)+2)
	for _, c := range cells {
		if n := numberOf(c.index); int64(n) < int64(len(used)) {
			used[n] = true
		}
	}
	free := int64(slices.Index(used[1:], false) + 1)
	if free > highest {
		return 0
	}
	return free
}
