package simulator

import (
	"fmt"
	"slices"
	"time"

	"github.com/mibgate/mibgate/snmpclient"
)

// A Tx is a router at one instant, with nobody else looking. It is valid only
// within [Router.Update].
type Tx struct {
	*store
	router *Router
	clock  time.Duration
}

// Get returns an instance's present value, which is Absent if there is none.
func (tx *Tx) Get(object string, index Index) snmpclient.Value {
	return tx.get(tx.mib.instance(object, index))
}

func (tx *Tx) get(o *Object, index Index) snmpclient.Value {
	if c := tx.column(o).find(index); c != nil {
		return c.at(tx.clock)
	}
	return snmpclient.Value{}
}

// Put stores one value. Nothing else follows from it.
func (tx *Tx) Put(object string, index Index, v Value) {
	o, index := tx.mib.instance(object, index)
	tx.put(o, index, v)
}

func (tx *Tx) put(o *Object, index Index, v Value) { tx.column(o).put(tx.cell(o, index, v)) }

// Remove removes one value.
func (tx *Tx) Remove(object string, index Index) { tx.Put(object, index, Value{}) }

// RemoveSubtree removes every value of an object or a table, or under an OID.
func (tx *Tx) RemoveSubtree(name string) {
	root := tx.mib.oid(name)
	for _, o := range append([]*Object{nil}, tx.mib.objects...) {
		var doomed []cell
		if prefix, ok := root.CutPrefix(nameOf(o, "")); ok {
			doomed = tx.column(o).under(prefix)
		} else if o.OID.HasPrefix(root) {
			doomed = tx.column(o).cells
		}
		for _, c := range slices.Backward(doomed) {
			tx.column(o).put(cell{index: c.index})
		}
	}
}

// PutRow stores just the given values, all at one index.
func (tx *Tx) PutRow(index Index, row Row) {
	for object, v := range row {
		tx.Put(object, index, v)
	}
}

// AddRow stores a whole row, active, in a table and in those that augment it.
// Columns that row leaves out take their defaults.
func (tx *Tx) AddRow(table string, index Index, row Row) {
	if used := tx.addRow(tx.mib.table(table), index, row); used != len(row) {
		panic(fmt.Sprintf("simulator: %d of the values for %s name none of its columns: %v", len(row)-used, table, row))
	}
}

func (tx *Tx) addRow(t *table, index Index, row Row) (used int) {
	for _, o := range t.columns {
		v, given := row[o.Name]
		switch {
		case given:
			used++
		case o.key > 0:
			keys, _, _ := t.keys(index)
			v = Exact(keys[o.key-1])
			v.exact.Type = o.Type
		default:
			v = o.initial
		}
		tx.put(o, index, v)
	}
	for _, child := range tx.mib.children[t] {
		if child.augments {
			used += tx.addRow(child, index, row)
		}
	}
	return used
}

// RemoveRow removes a row, with those that augment or extend it.
func (tx *Tx) RemoveRow(table string, index Index) { tx.removeRow(tx.mib.table(table), index, true) }

// removeRow spares the rows of independent tables unless told to take all.
func (tx *Tx) removeRow(t *table, index Index, all bool) {
	for _, o := range t.columns {
		tx.column(o).put(cell{index: index})
	}
	for _, child := range tx.mib.children[t] {
		if child.independent && !all {
			continue
		}
		for _, row := range slices.Backward(tx.rows(child, index)) {
			tx.removeRow(child, row, all)
		}
	}
	delete(tx.router.created, rowID{t, index})
}

// Rows returns the indexes of a table's rows, in order.
func (tx *Tx) Rows(table string) []Index { return tx.rows(tx.mib.table(table), "") }

// rows returns the indexes that begin with prefix, of rows with any value.
func (tx *Tx) rows(t *table, prefix Index) []Index {
	var indexes []Index
	for _, o := range t.columns {
		cells := tx.column(o).under(prefix)
		if slices.EqualFunc(cells, indexes, func(c cell, index Index) bool { return c.index == index }) {
			continue
		}
		for _, c := range cells {
			indexes = append(indexes, c.index)
		}
		slices.Sort(indexes)
		indexes = slices.Compact(indexes)
	}
	return indexes
}

// AddScalars gives its default to each scalar under root that has no value.
func (tx *Tx) AddScalars(root string) {
	oid := Dotted(root)
	for _, o := range tx.mib.objects {
		if o.table == nil && o.OID.HasPrefix(oid) && tx.column(o).find(Scalar) == nil {
			tx.put(o, Scalar, o.initial)
		}
	}
}
