package rows

import (
	"slices"

	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

// A Patch is the complete outcome of reading some columns in some scopes: a row
// of those scopes that it lacks has none of those columns on the router. The
// columns include any key that is not in the index, and so may change.
type Patch struct {
	Scopes  []Scope
	Columns Columns
	Rows    Table
}

// A Delta says what a patch changed.
type Delta struct {
	// Columns are those in which a value differs.
	Columns Columns
	// Moved are the rows that are new, or in which a watched column differs.
	Moved []snmpclient.OID
	// Lost are the rows that had some of the columns and now have none.
	Lost []snmpclient.OID
}

// A pairing places a row of the result in the old table and the patch; -1 is nowhere.
type pairing struct {
	old, fresh int32
	read       bool // the row is in the patch's scopes
}

// Apply returns t with a patch applied. Rows left with no values are dropped.
func (t *Table) Apply(p Patch, watched Columns) (Table, Delta) {
	if t.Len() == 0 {
		return p.Rows, Delta{Columns: p.Rows.Held(), Moved: p.Rows.Index}
	}
	var delta Delta
	pairs, others := t.pair(p), t.Held().Without(p.Columns)
	kept := pairs[:0]
	for _, pair := range pairs {
		if pair.read {
			t.compare(pair, p, watched, &delta)
		}
		if pair.fresh >= 0 || !pair.read || t.has(int(pair.old), others) {
			kept = append(kept, pair)
		}
	}
	same := len(kept) == t.Len() && !slices.ContainsFunc(kept, func(pair pairing) bool { return pair.old < 0 })

	next := Table{Index: t.Index, Time: make([]int64, len(kept)), Cells: make([][]value.Value, max(len(t.Cells), len(p.Rows.Cells))), Keys: t.Keys}
	if !same {
		next.Index = make([]snmpclient.OID, len(kept))
	}
	for i, pair := range kept {
		from, row := t, pair.old
		if pair.fresh >= 0 {
			from, row = &p.Rows, pair.fresh
		}
		if next.Time[i] = from.Time[row]; !same {
			next.Index[i] = from.Index[row]
		}
	}
	for column := range next.Cells {
		if !same || delta.Columns.Has(column) {
			next.Cells[column] = t.gather(kept, p, column)
		} else if column < len(t.Cells) {
			next.Cells[column] = t.Cells[column]
		}
	}
	return next, delta
}

// pair merges the indexes of t and the patch.
func (t *Table) pair(p Patch) []pairing {
	read := make([]bool, t.Len())
	for _, scope := range p.Scopes {
		for row, end := t.Range(scope); row < end; row++ {
			read[row] = true
		}
	}
	pairs := make([]pairing, 0, max(t.Len(), p.Rows.Len()))
	for old, fresh := 0, 0; old < t.Len() || fresh < p.Rows.Len(); {
		switch {
		case fresh == p.Rows.Len() || old < t.Len() && t.Index[old] < p.Rows.Index[fresh]:
			pairs = append(pairs, pairing{int32(old), -1, read[old]})
			old++
		case old == t.Len() || t.Index[old] > p.Rows.Index[fresh]:
			pairs = append(pairs, pairing{-1, int32(fresh), true})
			fresh++
		default:
			pairs = append(pairs, pairing{int32(old), int32(fresh), true})
			old, fresh = old+1, fresh+1
		}
	}
	return pairs
}

// compare adds one row's differences to delta.
func (t *Table) compare(pair pairing, p Patch, watched Columns, delta *Delta) {
	moved, differs := pair.old < 0, false
	for column := range p.Columns.All() {
		if t.at(pair.old, column) != p.Rows.at(pair.fresh, column) {
			delta.Columns.Add(column)
			// A column that is read for the first time has not moved.
			differs, moved = true, moved || watched.Has(column) && column < len(t.Cells) && t.Cells[column] != nil
		}
	}
	switch {
	case pair.fresh < 0 && differs:
		delta.Lost = append(delta.Lost, t.Index[pair.old])
	case moved:
		delta.Moved = append(delta.Moved, p.Rows.Index[pair.fresh])
	}
}

func (t *Table) at(row int32, column int) value.Value {
	if row < 0 {
		return value.Value{}
	}
	return t.Cell(int(row), column)
}

// gather builds one column of the result.
func (t *Table) gather(pairs []pairing, p Patch, column int) (cells []value.Value) {
	patched := p.Columns.Has(column)
	for i, pair := range pairs {
		v := t.at(pair.old, column)
		// A row keeps its keys for as long as it has any column.
		if isKey := column < t.Keys; isKey && pair.fresh >= 0 || !isKey && patched && pair.read {
			v = p.Rows.at(pair.fresh, column)
		}
		if v != (value.Value{}) {
			if cells == nil {
				cells = make([]value.Value, len(pairs))
			}
			cells[i] = v
		}
	}
	return cells
}

// Retain returns t with only the given columns, and only the rows that still
// have a value and were read since the given time.
func (t *Table) Retain(columns Columns, since int64) Table {
	columns = columns.Intersect(t.Held())
	var pairs []pairing
	for row := range t.Len() {
		if t.Time[row] >= since && t.has(row, columns) {
			pairs = append(pairs, pairing{old: int32(row), fresh: -1})
		}
	}
	if len(pairs) == t.Len() && columns == t.Held() {
		return *t
	}
	next := Table{Cells: make([][]value.Value, len(t.Cells)), Keys: t.Keys}
	for _, pair := range pairs {
		next.Index, next.Time = append(next.Index, t.Index[pair.old]), append(next.Time, t.Time[pair.old])
	}
	for column := range next.Cells {
		if column < t.Keys || columns.Has(column) {
			next.Cells[column] = t.gather(pairs, Patch{}, column)
		}
	}
	return next
}
