package simulator

import (
	"slices"
	"sort"

	"github.com/mibgate/mibgate/snmpclient"
)

// A column is the instances of one object, in order.
type column struct {
	cells  []cell
	shared bool // with a clone, so it must be copied before it changes
}

func (c *column) search(index Index) (int, bool) {
	n := len(c.cells)
	if n == 0 || c.cells[n-1].index < index {
		return n, false
	}
	i := sort.Search(n, func(i int) bool { return c.cells[i].index >= index })
	return i, c.cells[i].index == index
}

func (c *column) find(index Index) *cell {
	if i, found := c.search(index); found {
		return &c.cells[i]
	}
	return nil
}

// under returns the cells whose index begins with prefix.
func (c *column) under(prefix Index) []cell {
	i, _ := c.search(prefix)
	rest := c.cells[i:]
	return rest[:sort.Search(len(rest), func(i int) bool { return !rest[i].index.HasPrefix(prefix) })]
}

func (c *column) own() {
	if c.shared {
		c.cells, c.shared = slices.Clone(c.cells), false
	}
}

// put stores a cell, or removes the one at its index if it is Absent.
func (c *column) put(next cell) {
	i, found := c.search(next.index)
	if found && c.cells[i] == next || !found && next.kind == snmpclient.Absent {
		return
	}
	c.own()
	switch {
	case !found:
		c.cells = slices.Insert(c.cells, i, next)
	case next.kind == snmpclient.Absent:
		c.cells = slices.Delete(c.cells, i, i+1)
	default:
		c.cells[i] = next
	}
}

// A store is every instance that a router has.
type store struct {
	mib     *mib
	columns []column // one for each of mib.objects
	loose   column   // instances of no known object, indexed by their whole name
}

func (s *store) column(o *Object) *column {
	if o == nil {
		return &s.loose
	}
	return &s.columns[s.mib.position[o]]
}

// adopt moves to a mib that has all the present objects and more.
func (s *store) adopt(m *mib) {
	old := *s
	*s = store{mib: m, columns: make([]column, len(m.objects))}
	for i, o := range old.mib.objects {
		*s.column(o) = old.columns[i]
	}
	for _, c := range old.loose.cells {
		var o *Object
		o, c.index = m.split(c.index)
		s.column(o).put(c)
	}
}

// A cursor walks a store in SNMP's order, for as long as it does not change.
type cursor struct {
	*store
	object, row, looseRow int
}

// after returns a cursor at the first instance that follows name.
func (s *store) after(name snmpclient.OID) cursor {
	c := cursor{store: s}
	var under bool
	successor := name + Arcs(0)
	if c.object, under = s.mib.seek(name); under {
		c.row, _ = s.columns[c.object].search(successor[len(s.mib.objects[c.object].OID):])
	}
	c.looseRow, _ = s.loose.search(successor)
	return c
}

// next returns a nil cell at the end, and a nil object for a loose cell.
func (c *cursor) next() (o *Object, next *cell) {
	for c.object < len(c.columns) && c.row == len(c.columns[c.object].cells) {
		c.object, c.row = c.object+1, 0
	}
	if c.object < len(c.columns) {
		o, next = c.mib.objects[c.object], &c.columns[c.object].cells[c.row]
	}
	if c.looseRow < len(c.loose.cells) && (o == nil || c.loose.cells[c.looseRow].index < o.OID) {
		c.looseRow++
		return nil, &c.loose.cells[c.looseRow-1]
	}
	if next != nil {
		c.row++
	}
	return o, next
}

// nameOf returns the whole name of an instance.
func nameOf(o *Object, index Index) snmpclient.OID {
	if o == nil {
		return index
	}
	return o.OID + index
}
