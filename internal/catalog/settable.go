package catalog

import (
	"fmt"
	"slices"

	"github.com/mibgate/mibgate/internal/tree"
)

// bindSettable lets Set write columns of a table that only the OpenConfig view
// shows. Writes are planned in the native view, so it makes up a native list for
// them, which no path leads to.
func (c *Catalog) bindSettable(t *Table, columns []string) error {
	node := &tree.Node{Name: t.Name, Module: tree.Native, Kind: tree.List, Config: true, Parent: &tree.Node{}}
	list := &List{ID: len(c.Lists), Node: node, Table: t, Keys: slices.Clone(t.Columns[:t.Keys])}
	for _, column := range t.Columns {
		if !column.IsKey() && !slices.Contains(columns, column.Name) {
			continue
		}
		shown := c.shownBy(column)
		if shown == nil {
			return fmt.Errorf("no leaf shows %s, so it has no type", column.Name)
		}
		column.Leaf = &tree.Node{Name: column.Name, Module: tree.Native, Kind: tree.Leaf, Config: true, Parent: node, Type: shown.Type, Reference: shown.Reference}
		if column.IsKey() {
			node.Keys = append(node.Keys, column.Leaf)
		}
		leaf := &Leaf{Node: column.Leaf, List: list, Inputs: []Input{{Column: column}}}
		c.leaves[leaf.Node], list.Leaves = leaf, append(list.Leaves, leaf)
	}
	if len(list.Leaves) != t.Keys+len(columns) {
		return fmt.Errorf("it lacks some of the columns %v", columns)
	}
	c.Lists = append(c.Lists, list)
	return nil
}

// shownBy returns a leaf whose value is a column's, or nil.
func (c *Catalog) shownBy(column *Column) *tree.Node {
	for _, list := range c.Lists {
		for _, leaf := range list.Leaves {
			if list.Table == column.Table && leaf.Func == nil && leaf.Recall == nil && len(leaf.Inputs) == 1 && leaf.Inputs[0].Column == column {
				return leaf.Node
			}
		}
	}
	return nil
}
