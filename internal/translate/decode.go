// Package translate converts between paths, rows and leaves: which columns a
// path needs, what SNMP cells mean, and which entries rows make. It does no I/O.
package translate

import (
	"errors"
	"math"
	"slices"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/codec"
	"github.com/mibgate/mibgate/internal/meter"
	"github.com/mibgate/mibgate/internal/rows"
	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

// Cells holds what was read of each MIB object, in index order.
type Cells map[snmpclient.OID][]snmpclient.Cell

// Indexes returns every index that has a cell, in order.
func (c Cells) Indexes() []snmpclient.OID {
	var all []snmpclient.OID
	for _, cells := range c {
		// Most columns have just the rows that the others have.
		if slices.EqualFunc(all, cells, func(index snmpclient.OID, cell snmpclient.Cell) bool { return index == cell.Index }) {
			continue
		}
		all = slices.Grow(all, len(cells))
		for _, cell := range cells {
			all = append(all, cell.Index)
		}
		slices.Sort(all)
		all = slices.Compact(all)
	}
	return all
}

// A Problem is something that a router sent and that could not be decoded.
type Problem struct {
	Object catalog.Object
	Index  snmpclient.OID
	// Value is the value at fault, and costs a leaf. If it is absent, the index is
	// at fault and costs the row.
	Value snmpclient.Value
	Err   error
}

// A Decoder makes rows of the cells of one read.
type Decoder struct {
	Profile *catalog.Profile
	Meter   *meter.Meter
	Began   int64 // when the read did, in nanoseconds since 1970
	Report  func(Problem)
	// Known holds what was read before. It only saves decoding the same keys again.
	Known rows.Snapshot
}

// Decode returns the patch that reading these columns in these scopes amounts
// to. It empties cells, so that each object's can be freed once it is decoded.
func (d Decoder) Decode(t *catalog.Table, scopes []rows.Scope, columns rows.Columns, cells Cells) rows.Patch {
	patch := rows.Patch{Scopes: scopes, Columns: columns, Rows: d.keys(t, cells.Indexes())}
	for _, key := range pointedKeys(d.Profile, t) {
		pointers := cells[d.Profile.Source(key.Via).Objects[0].OID]
		for row, index := range patch.Rows.Index {
			if pointer := seek(&pointers, index).Value; pointer.Type == snmpclient.ObjectIdentifier {
				patch.Rows.Cells[key.Key.ID][row] = d.Profile.PointedKey(snmpclient.OID(pointer.Octets), key.Key.Name)
			}
		}
		patch.Columns.Add(key.Key.ID)
	}
	var pending []rawColumn
	for id := range columns.All() {
		column := t.Columns[id]
		if column.Rate != nil {
			patch.Columns.Add(column.Rate.ID)
		}
		if source := d.Profile.Source(column); source != nil {
			pending = append(pending, d.rawColumn(source, cells))
		}
	}
	clear(cells)
	for i, raw := range pending {
		pending[i] = rawColumn{}
		d.column(raw, &patch.Rows)
		d.Meter.Forget(raw.source.Column, scopes, d.Began)
	}
	return patch
}

// A rawColumn is the cells that one column is decoded from.
type rawColumn struct {
	source        *catalog.Source
	objects       [][]snmpclient.Cell
	guards, marks []snmpclient.Cell // marks are the rows' discontinuity times
}

func (d Decoder) rawColumn(source *catalog.Source, cells Cells) rawColumn {
	c := rawColumn{source: source, objects: make([][]snmpclient.Cell, len(source.Objects))}
	for i, object := range source.Objects {
		c.objects[i] = cells[object.OID]
	}
	if source.Guard != nil {
		c.guards = cells[source.Guard.OID]
	}
	if marks := source.Column.Table.Discontinuity; marks != nil && d.Profile.Source(marks) != nil {
		c.marks = cells[d.Profile.Source(marks).Objects[0].OID]
	}
	return c
}

// pointedKeys returns the keys of a table that the router gives only by way of a pointer.
func pointedKeys(p *catalog.Profile, t *catalog.Table) (keys []catalog.IndexPart) {
	if parts := p.Parts(t); len(parts) > 0 {
		for _, key := range parts[0].Index {
			if key.Via != nil {
				keys = append(keys, key)
			}
		}
	}
	return keys
}

// keys returns a table of the rows whose indexes decode, with only their keys.
func (d Decoder) keys(t *catalog.Table, indexes []snmpclient.OID) rows.Table {
	table := rows.Table{Keys: t.Keys, Cells: make([][]value.Value, len(t.Columns)), Index: indexes[:0]}
	if known := &d.Known[t.ID]; known.Len() > 0 && slices.Equal(known.Index, indexes) && pointedKeys(d.Profile, t) == nil {
		table.Index, table.Time = known.Index, make([]int64, known.Len())
		copy(table.Cells[:t.Keys], known.Cells)
		return table
	}
	keys := make([]value.Value, t.Keys)
	for i := range keys {
		table.Cells[i] = make([]value.Value, 0, len(indexes))
	}
	for _, index := range indexes {
		part := d.Profile.Parts(t)[0]
		if err := part.Index.Decode(index, keys); err != nil {
			d.Report(Problem{Object: part.Entry, Index: index, Err: err})
			continue
		}
		table.Index = append(table.Index, index)
		for i, key := range keys {
			table.Cells[i] = append(table.Cells[i], key)
		}
	}
	table.Time = make([]int64, table.Len())
	return table
}

// seek drops the cells before an index and returns the one at it, or a zero
// one. Tables have holes, so columns are matched by index, never by position.
func seek(cells *[]snmpclient.Cell, index snmpclient.OID) snmpclient.Cell {
	for ; len(*cells) > 0; *cells = (*cells)[1:] {
		if cell := (*cells)[0]; cell.Index == index {
			return cell
		} else if cell.Index > index {
			break
		}
	}
	return snmpclient.Cell{}
}

func (d Decoder) column(c rawColumn, table *rows.Table) {
	source, raw := c.source, make([]snmpclient.Value, len(c.objects))
	set := func(column *catalog.Column, row int, v value.Value) {
		if table.Cells[column.ID] == nil {
			table.Cells[column.ID] = make([]value.Value, table.Len())
		}
		table.Cells[column.ID][row] = v
	}
	for row, index := range table.Index {
		var at int64
		for i := range c.objects {
			cell := seek(&c.objects[i], index)
			raw[i], at = cell.Value, max(at, cell.At)
		}
		if at == 0 {
			continue
		}
		table.Time[row] = max(table.Time[row], at)
		var v value.Value
		switch {
		case source.Keys != nil:
			v = fromKeys(source, table, row)
		case source.Guard == nil || source.Guard.Admits(seek(&c.guards, index).Value):
			v = d.value(source, index, raw, at)
		}
		if nature := source.Codec.Nature; v.Present() && (nature == codec.Counter || nature == codec.Count) {
			mark := seek(&c.marks, index)
			total, rate := d.Meter.Count(source.Column, index, meter.Reading{
				Raw: v.Uint(), Narrow: raw[0].Type != snmpclient.Counter64, Rare: nature == codec.Count,
				Mark: uint32(mark.Value.Number), Marked: mark.At != 0,
				Began: d.Began, At: at, Refresh: source.Refresh,
			})
			if v = value.Uint(total); source.Column.Rate != nil && !math.IsNaN(rate) {
				set(source.Column.Rate, row, value.Uint(uint64(math.Round(rate*float64(source.Column.Rate.Times)))))
			}
		}
		if !v.Present() {
			v = value.Void
		}
		set(source.Column, row, v)
	}
}

func fromKeys(source *catalog.Source, table *rows.Table, row int) value.Value {
	keys := make([]value.Value, len(source.Keys))
	for i, key := range source.Keys {
		keys[i] = table.Cell(row, key.ID)
	}
	v := source.Derived.Apply(keys)
	if leaf := source.Column.Leaf; leaf != nil && !leaf.Type.Admits(v) {
		return value.Value{}
	}
	return v
}

var errOutOfRange = errors.New("it is out of the leaf's range")

func (d Decoder) value(source *catalog.Source, index snmpclient.OID, raw []snmpclient.Value, at int64) value.Value {
	v, err := source.Codec.Decode(raw)
	if leaf := source.Column.Leaf; err == nil && leaf != nil && !leaf.Type.Admits(v) {
		err = errOutOfRange
	}
	switch {
	case err != nil:
		last := len(raw) - 1
		for raw[last].Type == snmpclient.Absent {
			last--
		}
		d.Report(Problem{Object: source.Objects[last], Index: index, Value: raw[last], Err: err})
		return value.Value{}
	case v.Present() && source.Codec.Nature == codec.Pointer:
		return d.Profile.Pointer(snmpclient.OID(v.String()))
	case v.Present() && source.Codec.Nature == codec.Timestamp:
		return d.Meter.Timestamp(source.Column, index, v.Uint(), at)
	}
	return v
}

// Sources returns where the router keeps the columns that it has, along with
// the discontinuity time if one of them counts traffic, and the pointers that
// give keys.
func Sources(p *catalog.Profile, t *catalog.Table, columns rows.Columns) []*catalog.Source {
	var sources []*catalog.Source
	counts := false
	for id := range columns.All() {
		if source := p.Source(t.Columns[id]); source != nil {
			sources, counts = append(sources, source), counts || source.Codec.Nature == codec.Counter
		}
	}
	if counts && t.Discontinuity != nil && p.Source(t.Discontinuity) != nil {
		sources = appendNew(sources, p.Source(t.Discontinuity))
	}
	for _, key := range pointedKeys(p, t) {
		sources = appendNew(sources, p.Source(key.Via))
	}
	return sources
}
