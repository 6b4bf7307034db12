package openconfig

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/plan"
	"github.com/mibgate/mibgate/internal/translate"
	"github.com/mibgate/mibgate/internal/tree"
	"github.com/mibgate/mibgate/internal/value"
)

// A row is a row of the native view, which need not exist.
type row struct {
	table *catalog.Table
	keys  []value.Value
}

func (t *translator) row(table string, keys ...value.Value) row {
	return row{t.Catalog.Table(table), keys}
}

func (r row) path() value.Value { return r.table.PathOf(r.keys) }

func (t *translator) read(selection *translate.Selection) (err error) {
	t.reading, err = t.Read(selection)
	return err
}

// readColumns reads some columns of rows. An absent key stands for all.
func (t *translator) readColumns(wanted []row, columns ...string) error {
	var leaves []tree.Match
	for _, r := range wanted {
		for _, column := range columns {
			leaves = append(leaves, tree.Match{Node: r.table.Column(column).Leaf, Keys: r.keys})
		}
	}
	return t.read(translate.Select(t.Catalog, leaves, translate.Filter{}))
}

// everyRow stands for all the rows of a table.
func (t *translator) everyRow(table string) []row {
	return []row{t.row(table, make([]value.Value, t.Catalog.Table(table).Keys)...)}
}

// held returns the rows that have been read and have these leading keys.
func (t *translator) held(table string, leading ...value.Value) (found []row) {
	of := t.Catalog.Table(table)
	data := &t.reading.Rows[of.ID]
	if scope, possible := t.reading.Profile.Scope(of, leading); possible {
		for i, end := data.Range(scope); i < end; i++ {
			found = append(found, t.rowAt(of, i))
		}
	}
	return found
}

func (t *translator) rowAt(table *catalog.Table, i int) row {
	r := row{table, make([]value.Value, table.Keys)}
	for key := range r.keys {
		r.keys[key] = t.reading.Rows[table.ID].Cell(i, key)
	}
	return r
}

// members returns the rows that have a name in a list.
func (t *translator) members(list *catalog.List, name value.Value) (found []row) {
	for _, index := range t.reading.Find(&translate.Lookup{List: list, Name: name}) {
		i, _ := slices.BinarySearch(t.reading.Rows[list.Table.ID].Index, index)
		found = append(found, t.rowAt(list.Table, i))
	}
	return found
}

// lookUp is members for a name that has not been read yet.
func (t *translator) lookUp(path string, name value.Value) ([]row, error) {
	list, keys := t.list(path), []value.Value{name}
	if list.Parent != nil {
		keys = []value.Value{list.Parent.Naming.Constant, name}
	}
	if err := t.read(translate.Select(t.Catalog, []tree.Match{{Node: list.Node.Keys[0], Keys: keys}}, translate.Filter{})); err != nil {
		return nil, err
	}
	return t.members(list, name), nil
}

// get returns a column that has been read.
func (t *translator) get(r row, column string) value.Value {
	data := &t.reading.Rows[r.table.ID]
	if scope, possible := t.reading.Profile.Scope(r.table, r.keys); possible && scope.Exact {
		if i, end := data.Range(scope); i < end {
			return data.Cell(i, r.table.Column(column).ID)
		}
	}
	return value.Value{}
}

// edit adds an edit of a whole row.
func (t *translator) edit(op plan.Op, r row) {
	t.edits = append(t.edits, plan.Edit{Op: op, Match: tree.Match{Node: r.table.Node, Keys: r.keys}})
}

// put adds an edit that gives a column a value.
func (t *translator) put(op plan.Op, r row, column string, v value.Value) {
	leaf := r.table.Column(column).Leaf
	if mirror := leaf.Mirror(); mirror != nil {
		leaf = mirror
	}
	t.edits = append(t.edits, plan.Edit{Op: op, Match: tree.Match{Node: leaf, Keys: r.keys}, Value: v})
}

// copy is put for the value of an OpenConfig leaf, which the column may not hold.
func (t *translator) copy(e *entry, from place, r row, column string) error {
	v, err := r.table.Column(column).Leaf.Type.Parse(e.value(from).String())
	if err != nil {
		return e.fault(plan.ErrInvalid, from, "the MIB cannot hold it: "+err.Error())
	}
	t.put(e.put, r, column, v)
	return nil
}

// A counter hands out the free indexes of a table.
type counter struct {
	next value.Value
	used map[value.Value]bool
	// surveyed means that used has all the table's indexes.
	surveyed bool
}

// nextIndex returns a first key that is free in a table. A router offers only one
// index at a time, so any more are those that follow it and are not in the table.
func (t *translator) nextIndex(e *entry, table, scalars, offer string) (value.Value, error) {
	of, c := t.Catalog.Table(table), t.counters[table]
	var err error
	switch {
	case c == nil:
		err = t.readColumns(t.everyRow(scalars), offer)
		c = &counter{used: map[value.Value]bool{}}
		for _, edit := range t.native {
			if within(edit.Node, of.Node) {
				c.used[edit.Keys[0]] = true
			}
		}
	case !c.surveyed:
		err = t.readColumns(t.everyRow(table), of.Anchor.Name)
	default:
		return c.take(e, of)
	}
	if err != nil {
		return value.Value{}, err
	}
	for _, r := range t.held(table) {
		c.used[r.keys[0]] = true
	}
	if c.surveyed = t.counters[table] != nil; !c.surveyed {
		c.next, t.counters[table] = t.get(t.row(scalars), offer), c
	}
	if slices.Contains([]value.Value{{}, value.Void, value.Uint(0), value.Hex("\x00")}, c.next) {
		object := offer
		if source := t.reading.Profile.Source(t.Catalog.Table(scalars).Column(offer)); source != nil {
			object = source.Objects[0].Name
		}
		return value.Value{}, e.fault(plan.ErrReadOnly, e.whole(), fmt.Sprintf("the router offers no index for a new %s in %s", table, object))
	}
	return c.take(e, of)
}

func (c *counter) take(e *entry, table *catalog.Table) (value.Value, error) {
	for c.used[c.next] {
		c.next = successor(c.next)
	}
	if _, err := table.Columns[0].Leaf.Type.Parse(c.next.String()); err != nil {
		return value.Value{}, e.fault(plan.ErrInUse, e.whole(), "no index is left for a new "+table.Name)
	}
	c.used[c.next] = true
	return c.next, nil
}

// successor returns the next number, or the next octets of at least the same length.
func successor(index value.Value) value.Value {
	if index.Kind() == value.KindUint {
		return value.Uint(index.Uint() + 1)
	}
	octets, _ := value.ParseHex(index.String())
	n := new(big.Int).SetBytes([]byte(octets))
	n.Add(n, big.NewInt(1))
	return value.Hex(string(n.FillBytes(make([]byte, max(len(octets), len(n.Bytes()))))))
}
