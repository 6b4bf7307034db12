package translate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/tree"
	"github.com/mibgate/mibgate/internal/value"
)

// DataType narrows a selection as gNMI's Get does.
type DataType uint8

// The data types.
const (
	AllData         DataType = iota
	ConfigData               // what management can write
	StateData                // everything else
	OperationalData          // state that mirrors no config
)

// A Filter narrows a selection. The zero Filter keeps everything.
type Filter struct {
	Type DataType
	// Depth, if not 0, keeps leaves at most that many levels below a matched node.
	Depth int
	// Modules, if not empty, keeps the leaves of those modules.
	Modules []string
}

func (f Filter) keeps(schema *tree.Schema, leaf, matched *tree.Node) bool {
	switch {
	case f.Depth > 0 && len(leaf.Below(matched)) > f.Depth,
		len(f.Modules) > 0 && !slices.Contains(f.Modules, leaf.Module) && !slices.Contains(f.Modules, schema.Definer(leaf)),
		f.Type == OperationalData && leaf.Mirror() != nil:
		return false
	}
	return f.Type == AllData || leaf.Config == (f.Type == ConfigData)
}

// A Selection is the leaves that some paths ask for, each once however the paths
// overlap. It is immutable, and the same for every router.
type Selection struct {
	Parts []*Part
	key   string
}

// A Part is what a selection takes from one list.
type Part struct {
	List   *catalog.List
	Leaves []*catalog.Leaf
	// Tables are all that its entries are made from.
	Tables  []*catalog.Table
	clauses []clause
}

// A clause takes some of a part's leaves from the entries that have some keys.
type clause struct {
	keys   []value.Value // one for each in the list's path; absent matches any
	leaves []int
}

// Select returns the leaves at and under the matches.
func Select(c *catalog.Catalog, matches []tree.Match, filter Filter) *Selection {
	matches = slices.SortedFunc(slices.Values(matches), func(a, b tree.Match) int { return strings.Compare(a.String(), b.String()) })
	s := &Selection{key: fmt.Sprint(filter, matches)}
	parts := make([]*Part, len(c.Lists))
	for _, match := range matches {
		for node := range match.Node.Leaves() {
			if !filter.keeps(c.Schema, node, match.Node) {
				continue
			}
			leaf := c.Leaf(node)
			if !possible(leaf.List, match.Keys) {
				continue
			}
			if parts[leaf.List.ID] == nil {
				parts[leaf.List.ID] = &Part{List: leaf.List}
			}
			parts[leaf.List.ID].add(leaf, match.Keys)
		}
	}
	s.Parts = slices.DeleteFunc(parts, func(p *Part) bool { return p == nil })
	for _, part := range s.Parts {
		for _, need := range part.needs(false) {
			need.Each(func(n *Need) { part.Tables = appendNew(part.Tables, n.Table) })
		}
	}
	return s
}

// possible reports false if the keys name an entry of a list that has only another.
func possible(list *catalog.List, keys []value.Value) bool {
	for ; list != nil; list = list.Parent {
		if list.Naming != nil && list.Naming.Constant.Present() {
			if at := len(list.Node.PathKeys()) - 1; at < len(keys) && keys[at].Present() && keys[at] != list.Naming.Constant {
				return false
			}
		}
	}
	return true
}

func appendNew[T comparable](list []T, member T) []T {
	if slices.Contains(list, member) {
		return list
	}
	return append(list, member)
}

func (p *Part) add(leaf *catalog.Leaf, given []value.Value) {
	keys := make([]value.Value, len(p.List.Node.PathKeys()))
	copy(keys, given)
	// Matches are sorted, so those with the same keys tend to follow each other.
	if n := len(p.clauses); n == 0 || !slices.Equal(p.clauses[n-1].keys, keys) {
		p.clauses = append(p.clauses, clause{keys: keys})
	}
	p.Leaves = appendNew(p.Leaves, leaf)
	last := &p.clauses[len(p.clauses)-1]
	last.leaves = appendNew(last.leaves, slices.Index(p.Leaves, leaf))
}

// Key is equal for selections that were made from the same paths and filter.
func (s *Selection) Key() string { return s.key }

// Local reports whether the part can be read without the router.
func (p *Part) Local() bool {
	return !slices.ContainsFunc(p.Tables, func(t *catalog.Table) bool { return !t.Local })
}

// Local reports whether the whole selection can be read without the router.
func (s *Selection) Local() bool {
	return !slices.ContainsFunc(s.Parts, func(p *Part) bool { return !p.Local() })
}

// chain returns the lists whose rows lead to a list's: the nearest one whose
// rows have their own keys, then each that is reached by a join.
func chain(list *catalog.List) []*catalog.List {
	if !list.Nested() {
		return []*catalog.List{list}
	}
	return append(chain(list.Parent), list)
}

// tableKeys picks, from the keys of a path, those that a list's rows must have,
// in their table's order.
func tableKeys(list *catalog.List, pathKeys []value.Value) []value.Value {
	end := len(list.Node.PathKeys())
	keys := make([]value.Value, list.Table.Keys)
	for i, key := range pathKeys[end-len(list.Keys) : end] {
		keys[list.Keys[i].ID] = key
	}
	return keys
}
