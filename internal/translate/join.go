package translate

import (
	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/rows"
	"github.com/mibgate/mibgate/internal/value"
)

// A record is one row of a snapshot.
type record struct {
	table *catalog.Table
	data  *rows.Table
	row   int
}

func (r record) value(column *catalog.Column) value.Value {
	if !column.IsSelf() {
		return r.data.Cell(r.row, column.ID)
	}
	keys := make([]value.Value, r.table.Keys)
	for i := range keys {
		keys[i] = r.data.Cell(r.row, i)
	}
	return r.table.PathOf(keys)
}

var noIndex = value.Hex("\x00")

// joinValues returns, in buffer, a row's side of a join. It reports false if the
// join leads nowhere: a value is absent, or is the MIBs' 0 or 0x00 for "none".
func joinValues(join *catalog.Join, from record, buffer []value.Value) ([]value.Value, bool) {
	buffer = buffer[:0]
	for _, equality := range join.Where {
		v := from.value(equality.Ours)
		if !v.Present() || (join.NonZero || len(join.Where) == 1) && (v == value.Uint(0) || v == noIndex) {
			return buffer, false
		}
		buffer = append(buffer, v)
	}
	return buffer, true
}

// A joiner follows joins within one snapshot. It indexes a table when a join
// first leads there, so that no join is quadratic.
type joiner struct {
	snapshot rows.Snapshot
	indexes  map[*catalog.Join]map[string][]int
	values   []value.Value
	key      []byte
}

// follow appends to found the rows that a join leads to.
func (j *joiner) follow(join *catalog.Join, from record, found []record) []record {
	data := &j.snapshot[join.To.ID]
	var leads bool
	if data.Len() == 0 {
		return found
	}
	if j.values, leads = joinValues(join, from, j.values); !leads {
		return found
	}
	index := j.index(join)
	j.key = j.key[:0]
	for _, v := range j.values {
		j.key = appendText(j.key, v)
	}
	for _, row := range index[string(j.key)] {
		found = append(found, record{join.To, data, row})
	}
	return found
}

func (j *joiner) index(join *catalog.Join) map[string][]int {
	if index, ok := j.indexes[join]; ok {
		return index
	}
	data := &j.snapshot[join.To.ID]
	index := make(map[string][]int)
	for row := range data.Len() {
		j.key = j.key[:0]
		for _, equality := range join.Where {
			j.key = appendText(j.key, record{join.To, data, row}.value(equality.Theirs))
		}
		index[string(j.key)] = append(index[string(j.key)], row)
	}
	j.indexes[join] = index
	return index
}

// appendText makes joins compare text forms, so that a number equals a key that
// spells it. An absent value equals nothing that a join looks for.
func appendText(key []byte, v value.Value) []byte {
	if v.Present() {
		key = append(append(key, '='), v.String()...)
	}
	return append(key, 0)
}
