package catalog

import (
	"slices"

	"github.com/mibgate/mibgate/internal/derive"
	"github.com/mibgate/mibgate/internal/rows"
	"github.com/mibgate/mibgate/internal/tree"
	"github.com/mibgate/mibgate/internal/value"
)

// A Table is a logical table: rows with the same keys, whichever MIB tables
// their columns come from. One without keys holds scalars.
type Table struct {
	ID      int
	Name    string
	Columns []*Column // by ID, keys first
	Keys    int
	// Local tables are filled by the gateway, not read from the router.
	Local bool
	// Node is where pointers to the table's rows lead, or nil.
	Node *tree.Node

	// Anchor is the column read to learn that a row exists when no other is needed.
	Anchor *Column
	// Watch holds the columns that are polled often, and whose change is a reason
	// to read the whole row again.
	Watch rows.Columns
	// Discontinuity, if not nil, changes when the row's counters start over.
	Discontinuity *Column

	joins map[string]*Join
}

// Column returns the column with that name, or nil.
func (t *Table) Column(name string) *Column {
	if i := slices.IndexFunc(t.Columns, func(c *Column) bool { return c.Name == name }); i >= 0 {
		return t.Columns[i]
	}
	return nil
}

// PathOf returns the path of a row, which is what a pointer to it reads as.
func (t *Table) PathOf(keys []value.Value) value.Value { return value.Text(t.Node.Path(keys)) }

// KeysOf is the inverse of PathOf, giving the keys in their text form. It
// reports false if the path is not that of a row of this table.
func (t *Table) KeysOf(path value.Value) ([]value.Value, bool) {
	elems, err := tree.ParsePath(path.String())
	steps := t.Node.Below(nil)
	if err != nil || len(elems) != len(steps) {
		return nil, false
	}
	keys := make([]value.Value, 0, t.Keys)
	for i, step := range steps {
		if elems[i].GetName() != step.Name || len(elems[i].GetKey()) != len(step.Keys) {
			return nil, false
		}
		for _, key := range step.Keys {
			keys = append(keys, value.Text(elems[i].GetKey()[key.Name]))
		}
	}
	return keys, true
}

// A Column is a column of a logical table.
type Column struct {
	Table *Table
	ID    int
	Name  string
	// Leaf is a leaf that shows the column as it is, or nil.
	Leaf *tree.Node
	// Rate, if not nil, is the column that holds this counter's change per second.
	Rate *Column
	// Of and Times define a rate: the counter behind it and a factor for units.
	Of    *Column
	Times uint64
	// Naming, if not nil, computes the column: it holds the keys of a list's entries.
	Naming *Naming
}

// self names a column that every table has without storing it: the row's path.
const self = "self"

// IsKey reports whether the column is one of its table's keys.
func (c *Column) IsKey() bool { return c.ID < c.Table.Keys }

// IsSelf reports whether the column stands for the row's own path.
func (c *Column) IsSelf() bool { return c.Name == self }

// A Join leads from a row to the rows of a table in which some columns equal its own.
type Join struct {
	To    *Table
	Where []Equality
	// NonZero means that 0 in any of our columns stands for no row, as it always does
	// in a join by one column.
	NonZero bool
}

// An Equality is one condition of a join.
type Equality struct{ Theirs, Ours *Column }

// A List binds a YANG list, or a container of scalars, to the rows of a table.
type List struct {
	ID     int
	Node   *tree.Node
	Parent *List // the nearest enclosing one that has keys, or nil
	Table  *Table
	// Via leads from the parent's row to this list's rows. If it is nil, each row
	// has all the keys of its path itself, and the parent need not be read.
	Via *Join
	// Keys hold the list's own keys if there is a Via, and else all in its path.
	Keys   []*Column
	Leaves []*Leaf

	// Naming, if not nil, computes the list's one key, and Keys is empty. An entry
	// is then made of all the rows that have its key: its members.
	Naming *Naming
	// Members means that the list's rows are the members of its parent's entry.
	Members bool
	// Atomic is the list, this or an enclosing one, whose entries are sent whole.
	Atomic *List
}

// Nested reports whether the list's rows are found by way of its parent's.
func (l *List) Nested() bool { return l.Via != nil || l.Members }

// A Naming computes keys for rows. A key may depend on the other rows, so that
// of a list that is not nested takes these inputs from the whole table.
type Naming struct {
	Inputs []Input
	Func   func([]derive.Input) []value.Value
	// Constant, if present, is the key of a list that has just one entry.
	Constant value.Value
	// Everything leads from any row to all rows of the table.
	Everything *Join
}

// A Leaf says where a leaf's value comes from.
type Leaf struct {
	Node   *tree.Node
	List   *List
	Inputs []Input
	// Func is nil if the leaf shows its one input: as it is, or for a leaf-list
	// that is reached through a join, the values of all rows.
	Func func([]derive.Input) value.Value
	// Sampled marks counters, rates and running times, which change all the time.
	Sampled bool

	// Recall takes the place of Func for a leaf that depends on earlier readings.
	Recall func(derive.Memory, []derive.Input) value.Value
	// ShowsKey marks a leaf that shows the computed key of its entry, and Constant is
	// the value of one that is the same in every entry. Neither has inputs.
	ShowsKey bool
	Constant value.Value
}

// Direct returns the column of the entry's own row that the leaf shows, or nil.
func (l *Leaf) Direct() *Column {
	if l.Func != nil || l.Recall != nil || l.List.Naming != nil || len(l.Inputs[0].Joins) > 0 {
		return nil
	}
	return l.Inputs[0].Column
}

// An Input is a column of the rows that a chain of joins leads to.
type Input struct {
	Joins  []*Join
	Column *Column
}
