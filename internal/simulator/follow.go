package simulator

import (
	"slices"
	"strings"

	"github.com/mibgate/mibgate/snmpclient"
)

// This file keeps the objects that an agent derives from what a manager writes.

const nodeConfig = "mplsTunnelExtNodeConfig"

func (row rowID) tableName() string {
	if row.table == nil {
		return ""
	}
	return row.table.name
}

func (tx *Tx) now() Value { return Int(int64(tx.number("sysUpTime", Scalar))) }

// stampCreation sets the time stamps of a new row and of those that augment it.
func (tx *Tx) stampCreation(row rowID) {
	for _, t := range append([]*table{row.table}, tx.mib.children[row.table]...) {
		for _, o := range t.columns {
			isStamp := strings.HasSuffix(o.Name, "CreationTime") || strings.HasSuffix(o.Name, "DiscontinuityTime")
			if o.Type == snmpclient.TimeTicks && isStamp && (t == row.table || t.augments) {
				tx.put(o, row.index, tx.now())
			}
		}
	}
	// What can be up begins down, so that coming up is a transition.
	if s, ok := states[row.table.name]; ok {
		tx.amend(s.prefix+"OperStatus", row.index, Int(down))
	}
}

// reverseMap returns the instance that leads from a row's values back to the
// row, if its table has such a map.
func (tx *Tx) reverseMap(row rowID) (object string, index Index, v Value, ok bool) {
	switch name := row.tableName(); {
	case name == "mplsInSegmentTable" && tx.has("mplsInSegmentLabelPtr", row.index):
		key, _, _ := row.table.index[0].cut(row.index)
		return "mplsInSegmentMapIndex", tx.inSegmentMapIndex(row.index), Text(key.Octets), true
	case name == nodeConfig+"Table" && tx.number(nodeConfig+"RowStatus", row.index) == active:
		octets := func(column string) string { return tx.peek(nodeConfig+column, row.index).Octets }
		node, local := Arcs(uint32(tx.number(nodeConfig+"NodeId", row.index))), Int(int64(firstArc(row.index)))
		if tx.number(nodeConfig+"IccValid", row.index) == 1 {
			return "mplsTunnelExtNodeIccMapLocalId", Sized(octets("CcId")) + Sized(octets("IccId")) + node, local, true
		}
		return "mplsTunnelExtNodeIpMapLocalId", Implied(octets("GlobalId")) + node, local, true
	}
	return "", "", v, false
}

// unlink removes what was derived from a row that is about to change.
func (tx *Tx) unlink(row rowID) {
	if object, index, v, ok := tx.reverseMap(row); ok {
		if held := tx.Get(object, index); held.Number == v.exact.Number && held.Octets == v.exact.Octets {
			tx.Remove(object, index)
		}
	}
}

// follow derives what depends on a row that a SET has changed.
func (tx *Tx) follow(e *edit) {
	if object, index, v, ok := tx.reverseMap(e.rowID); ok {
		tx.Put(object, index, v)
	}
	switch name := e.tableName(); name {
	case "ifTable":
		tx.setOperStatus(name, e.index, tx.number("ifAdminStatus", e.index))
	case "mplsTunnelTable", "mplsTeP2mpTunnelTable":
		tx.settleTunnel(e.index)
		tx.pointBackToTunnels()
	case "mplsTeP2mpTunnelDestTable":
		tunnel, _ := e.index.Split(min(tunnelArcs, e.index.Len()))
		tx.settleTunnel(tunnel)
		tx.settleDestination(tunnel, e.index)
	case "mplsTunnelResourceTable":
		tx.settleTunnelsPointingTo("mplsTunnelResourcePointer", e.rowID)
	case "mplsTunnelHopTable":
		tx.settleTunnels("mplsTunnelHopTableIndex", func(c cell) bool { return c.number == uint64(firstArc(e.index)) })
	case "mplsXCTable":
		tx.followXC(e.rowID)
	case "mplsXCExtTable":
		tx.pointBackToTunnels()
	case "mplsInSegmentTable":
		tx.followSegment(inSegments, e.index)
	case "mplsOutSegmentTable":
		tx.followSegment(outSegments, e.index)
	case "gmplsTunnelHopTable":
		tx.noteHopLabels(e.index)
	case "mvpnGeneralTable", "mvpnSpmsiConfigTable":
		tx.noteMVRFChange(e)
	}
}

// A segmentSide is the in-segments or the out-segments.
type segmentSide struct {
	prefix, inUse string
	part          int // of a cross-connect's index
}

var (
	inSegments  = segmentSide{"mplsInSegment", "mplsInterfacePerfInLabelsInUse", 1}
	outSegments = segmentSide{"mplsOutSegment", "mplsInterfacePerfOutLabelsInUse", 2}
)

// xcParts returns the octets of a cross-connect's own, in- and out-segment index.
func xcParts(index Index) (parts [3]string) {
	for i := range parts {
		var v snmpclient.Value
		v, index, _ = indexPart{kind: "octets"}.cut(index)
		parts[i] = v.Octets
	}
	return parts
}

func (tx *Tx) followXC(xc rowID) {
	parts := xcParts(xc.index)
	tx.settleXC(xc.index)
	tx.linkSegment(inSegments, Sized(parts[inSegments.part]))
	tx.linkSegment(outSegments, Sized(parts[outSegments.part]))
	tx.settleTunnelsPointingTo("mplsTunnelXCPointer", xc)
}

func (tx *Tx) followSegment(side segmentSide, segment Index) {
	for _, xc := range tx.linkSegment(side, segment) {
		tx.settleXC(xc)
	}
	inUse := map[uint64]int64{}
	for _, c := range tx.cells(side.prefix+"Interface", "") {
		inUse[c.number]++
	}
	for _, c := range slices.Clone(tx.cells(side.inUse, "")) {
		tx.Put(side.inUse, c.index, Int(inUse[uint64(firstArc(c.index))]))
	}
}

// linkSegment sets a segment's XCIndex, and returns the cross-connects that name it.
func (tx *Tx) linkSegment(side segmentSide, segment Index) (crossConnects []Index) {
	owner := NoSegment
	for _, c := range tx.cells("mplsXCRowStatus", "") {
		if !strings.Contains(string(c.index), string(segment)) {
			continue // spares decoding nearly all of them
		}
		if parts := xcParts(c.index); Sized(parts[side.part]) == segment {
			owner, crossConnects = parts[0], append(crossConnects, c.index)
		}
	}
	tx.amend(side.prefix+"XCIndex", segment, Text(owner))
	return crossConnects
}

// pointBackToTunnels points each row of mplsXCExtTable at the tunnel that uses
// its cross-connect, or else one with the same mplsXCIndex.
func (tx *Tx) pointBackToTunnels() {
	const back = "mplsXCExtTunnelPointer"
	for _, ext := range slices.Clone(tx.cells(back, "")) {
		pointer := Pointer("0.0", "")
		if o, tunnel := tx.mib.split(Index(ext.octets)); o != nil && tx.has("mplsTunnelRowStatus", tunnel) {
			pointer = Exact(ext.at(0))
		}
		for _, c := range tx.cells("mplsTunnelXCPointer", "") {
			if o, xc := tx.mib.split(Index(c.octets)); o != nil && xcParts(xc)[0] == xcParts(ext.index)[0] {
				if pointer = Pointer("mplsTunnelName", c.index); xc == ext.index {
					break
				}
			}
		}
		tx.Put(back, ext.index, pointer)
	}
}

func (tx *Tx) noteHopLabels(hop Index) {
	var present byte
	for bit, label := range []string{"gmplsTunnelHopExplicitForwardLabel", "gmplsTunnelHopExplicitReverseLabel"} {
		if tx.number(label, hop) != 0 || Index(tx.peek(label+"Ptr", hop).Octets) > Arcs(0, 0) {
			present |= 0x80 >> bit
		}
	}
	tx.amend("gmplsTunnelHopLabelStatuses", hop, Text(string([]byte{present})))
}

func (tx *Tx) noteMVRFChange(e *edit) {
	name, _, _ := indexPart{kind: "octets"}.cut(e.index)
	change := "modifiedMvrfSpmsiConfig"
	switch {
	case e.table.name != "mvpnGeneralTable":
	case e.action == createAndGo:
		change = "createdMvrf"
	case slices.ContainsFunc(e.values, func(a assignment) bool { return a.object.Type == snmpclient.ObjectIdentifier }):
		change = "modifiedMvrfIpmsiConfig"
	default:
		return
	}
	tx.amend("mvpnGenOperStatusChange", Sized(name.Octets), Enum(change))
	tx.amend("mvpnGenOperChangeTime", Sized(name.Octets), tx.now())
}
