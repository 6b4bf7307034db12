package simulator

import (
	"maps"
	"math"
	"slices"

	"github.com/gosnmp/gosnmp"

	"github.com/mibgate/mibgate/snmpclient"
)

// An edit is what one SET does to one row, or to the scalars.
type edit struct {
	rowID
	values []assignment
	// action is the RowStatus asked for, if any, and actionAt its position.
	action   uint64
	actionAt int
}

type assignment struct {
	object   *Object
	value    snmpclient.Value
	position int // in the PDU, counting from 1
}

// set applies all of a SET or none of it, as RFC 3416 and RFC 2579 say.
func (tx *Tx) set(varbinds []snmpclient.Varbind) refusal {
	request := setRequest{Tx: tx, byRow: map[rowID]*edit{}}
	for i, vb := range varbinds {
		if status := request.add(vb, i+1); status != gosnmp.NoError {
			return refusal{status, i + 1}
		}
	}
	for _, e := range request.edits {
		if refused := request.vet(e); refused != (refusal{}) {
			return refused
		}
	}
	tx.apply(request.edits)
	return refusal{}
}

// A setRequest is a SET that has not been applied yet.
type setRequest struct {
	*Tx
	edits []*edit
	byRow map[rowID]*edit
}

// add checks what can be known of a varbind by itself, and files it by row.
func (s *setRequest) add(vb snmpclient.Varbind, position int) gosnmp.SNMPError {
	o, index := s.mib.split(vb.Name)
	if status := o.check(vb.Value); status != gosnmp.NoError {
		return status
	}
	if s.column(o).find(index) == nil && !o.table.couldCreate(index) {
		return gosnmp.NoCreation
	}
	row := rowID{o.table, index}
	e := s.byRow[row]
	if e == nil {
		e = &edit{rowID: row}
		s.byRow[row], s.edits = e, append(s.edits, e)
	}
	switch {
	case o.table == nil || o != o.table.status:
		e.values = append(e.values, assignment{o, vb.Value, position})
	case e.action != 0:
		return gosnmp.InconsistentValue
	default:
		e.action, e.actionAt = vb.Value.Number, position
	}
	return gosnmp.NoError
}

// couldCreate reports whether a SET could ever create the row.
func (t *table) couldCreate(index Index) bool {
	if t == nil || t.status == nil && (t.parent == nil || t.augments) {
		return false
	}
	_, rest, ok := t.keys(index)
	return ok && rest == ""
}

// apply carries out edits that have been vetted, and all that follows from them.
func (tx *Tx) apply(edits []*edit) {
	// Parents come first, as creating one resets the rows that augment it.
	slices.SortStableFunc(edits, func(a, b *edit) int { return a.table.depth() - b.table.depth() })
	for _, e := range edits {
		tx.unlink(e.rowID)
	}
	for _, e := range edits {
		if t := e.table; t != nil && e.action != destroy && !tx.exists(e.rowID) {
			tx.addRow(t, e.index, nil)
			tx.stampCreation(e.rowID)
			tx.router.created[e.rowID] = true
		}
		for _, a := range e.values {
			tx.put(a.object, e.index, Exact(a.value))
		}
		if e.action == active || e.action == notInService {
			tx.put(e.table.status, e.index, Int(int64(e.action)))
		}
	}
	for _, e := range edits {
		if e.action == destroy {
			tx.removeRow(e.table, e.index, false)
		}
	}
	for _, e := range edits {
		tx.follow(e)
	}
	tx.Recount()
}

func (t *table) depth() (n int) {
	for ; t != nil; t = t.parent {
		n++
	}
	return n
}

func (tx *Tx) exists(row rowID) bool {
	return slices.ContainsFunc(row.table.columns, func(o *Object) bool { return tx.column(o).find(row.index) != nil })
}

// check tells whether o, which may be nil, could ever be set to v.
func (o *Object) check(v snmpclient.Value) gosnmp.SNMPError {
	n := int64(v.Number)
	switch {
	case o == nil || !o.Writable:
		return gosnmp.NotWritable
	case v.Type != o.Type:
		return gosnmp.WrongType
	case v.Type == snmpclient.OctetString && !o.limits.allow(int64(len(v.Octets))):
		return gosnmp.WrongLength
	case o.numeric() && !o.limits.allow(n),
		v.Type == snmpclient.Integer && n != int64(int32(n)),
		v.Type == snmpclient.Gauge32 && v.Number > math.MaxUint32,
		o.Enum != nil && !slices.Contains(slices.Collect(maps.Values(o.Enum)), n):
		return gosnmp.WrongValue
	case o.table != nil && o == o.table.status && (n == notReady || n == createAndWait),
		o.table != nil && o == o.table.storage && n >= permanent:
		return gosnmp.WrongValue
	}
	return gosnmp.NoError
}
