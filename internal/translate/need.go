package translate

import (
	"iter"
	"slices"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/rows"
	"github.com/mibgate/mibgate/internal/value"
)

// A Need is some columns of some rows of a table, and what must be read next
// for the rows that are found. A column may be needed in more than one way.
type Need struct {
	Table *catalog.Table
	Keys  []value.Value // that the rows must have; absent matches any
	// Sampled columns feed counters, rates and running times; Steady ones feed the rest.
	Sampled, Steady rows.Columns
	// Watched columns are polled often so that a change to the rest is noticed.
	Watched rows.Columns
	Follow  []Follow

	// Lookup, if not nil, narrows the need to the rows that have a name.
	Lookup *Lookup
	// Naming marks a need for the columns that name all of a table's rows. Names
	// seldom change, so it may be met with old readings even when samples are due.
	Naming bool
}

// A Follow is a need for the rows that a join leads to.
type Follow struct {
	Join *catalog.Join
	Need *Need
}

// Columns returns all the columns that are needed.
func (n *Need) Columns() rows.Columns { return n.Sampled.Union(n.Steady).Union(n.Watched) }

// Each visits n and all that follow from it.
func (n *Need) Each(visit func(*Need)) {
	if visit(n); n.Lookup != nil {
		n.Lookup.Names.Each(visit)
	}
	for _, f := range n.Follow {
		f.Need.Each(visit)
	}
}

// Needs returns what must be read for the selection. With watching, it includes
// the columns that show when steady ones should be read again.
func (s *Selection) Needs(watching bool) []*Need {
	var needs []*Need
	for _, part := range s.Parts {
		needs = append(needs, part.needs(watching)...)
	}
	return needs
}

func (p *Part) needs(watching bool) []*Need {
	needs := make([]*Need, len(p.clauses))
	for i, clause := range p.clauses {
		leaves := make([]*catalog.Leaf, len(clause.leaves))
		for j, leaf := range clause.leaves {
			leaves[j] = p.Leaves[leaf]
		}
		if p.List.Naming != nil {
			needs[i] = namedNeed(p.List, clause.keys, leaves, watching)
		} else {
			needs[i] = need(p.List, clause.keys, leaves, watching)
		}
	}
	return needs
}

func need(list *catalog.List, pathKeys []value.Value, leaves []*catalog.Leaf, watching bool) *Need {
	lists := chain(list)
	root := &Need{Table: lists[0].Table, Keys: tableKeys(lists[0], pathKeys)}
	steady := false
	for _, leaf := range leaves {
		n := root
		for _, nested := range lists[1:] {
			n = n.follow(nested.Via, leaf.Sampled)
			n.Keys = tableKeys(nested, pathKeys)
		}
		// A key, or a function of absent inputs, has a value in any row that exists.
		// No counter is such a function, so polls of counters are spared the anchor.
		if direct := leaf.Direct(); leaf.Func != nil && !leaf.Sampled || direct != nil && direct.IsKey() {
			n.add(n.Table.Anchor, leaf.Sampled)
		}
		n.addInputs(leaf.Inputs, leaf.Sampled)
		steady = steady || !leaf.Sampled
	}
	root.complete(steady, watching)
	return root
}

func (n *Need) addInputs(inputs []catalog.Input, sampled bool) {
	for _, input := range inputs {
		at := n
		for _, join := range input.Joins {
			at = at.follow(join, sampled)
		}
		if naming := input.Column.Naming; naming != nil {
			at.addInputs(naming.Inputs, sampled)
			all := at.follow(naming.Everything, sampled)
			all.Naming = true
			all.addInputs(naming.Inputs, false)
		} else {
			at.add(input.Column, sampled)
		}
	}
}

// complete adds the columns that show whether rows exist and when they change.
// steady says whether any of the leaves is.
func (n *Need) complete(steady, watching bool) {
	root := n
	root.Each(func(n *Need) {
		if n.Columns().Empty() {
			n.add(n.Table.Anchor, !steady)
		}
		if watching {
			n.Watched = n.Steady.Intersect(n.Table.Watch)
		}
		if watching && n.Table.Local {
			n.Watched = n.Steady
		}
	})
	if watching && steady && (root.Steady != root.Watched || len(root.Follow) > 0) {
		// Rows come and go, and their slow columns change, when these move.
		watch := Need{Table: root.Table, Steady: root.Table.Watch}
		watch.add(root.Table.Anchor, false)
		root.Watched = root.Watched.Union(watch.Steady)
	}
}

func (n *Need) add(column *catalog.Column, sampled bool) {
	if column == nil || column.IsKey() || column.IsSelf() {
		return
	}
	if column.Of != nil {
		column = column.Of
	}
	if sampled {
		n.Sampled.Add(column.ID)
	} else {
		n.Steady.Add(column.ID)
	}
}

// follow returns the need for the rows that a join leads to, adding it if it is new.
func (n *Need) follow(join *catalog.Join, sampled bool) *Need {
	i := slices.IndexFunc(n.Follow, func(f Follow) bool { return f.Join == join })
	if i < 0 {
		i, n.Follow = len(n.Follow), append(n.Follow, Follow{join, &Need{Table: join.To}})
	}
	next := n.Follow[i].Need
	for _, equality := range join.Where {
		n.add(equality.Ours, sampled)
		next.add(equality.Theirs, sampled)
	}
	return next
}

// Rows yields the rows in the scopes that have the need's keys.
func (n *Need) Rows(snapshot rows.Snapshot, scopes []rows.Scope) iter.Seq[int] {
	return func(yield func(int) bool) {
		table := &snapshot[n.Table.ID]
		for _, scope := range scopes {
			for row, end := table.Range(scope); row < end; row++ {
				if table.Matches(row, n.Keys) && !yield(row) {
					return
				}
			}
		}
	}
}

// manyWalks is how many prefixes are walked before walking the table costs less.
const manyWalks = 64

// Scopes returns where the rows are that the join leads to from the given ones.
func (f Follow) Scopes(p *catalog.Profile, snapshot rows.Snapshot, from *catalog.Table, sources iter.Seq[int]) []rows.Scope {
	var (
		scopes []rows.Scope
		ours   []value.Value
		walks  int
	)
	seen := map[rows.Scope]bool{}
	keys := make([]value.Value, f.Join.To.Keys)
	for row := range sources {
		var leads bool
		if ours, leads = joinValues(f.Join, record{from, &snapshot[from.ID], row}, ours); !leads {
			continue
		}
		clear(keys)
		copy(keys, f.Need.Keys)
		for i, equality := range f.Join.Where {
			if equality.Theirs.IsKey() {
				keys[equality.Theirs.ID] = ours[i]
			} else if equality.Theirs.IsSelf() {
				var pointed []value.Value
				pointed, leads = f.Join.To.KeysOf(ours[i])
				copy(keys, pointed)
			}
		}
		scope, possible := p.Scope(f.Join.To, keys)
		if !leads || !possible || seen[scope] {
			continue
		}
		if !scope.Exact {
			walks++
		}
		if scope == (rows.Scope{}) || walks > manyWalks {
			return []rows.Scope{{}}
		}
		seen[scope], scopes = true, append(scopes, scope)
	}
	return scopes
}

// JoinColumns returns the need's columns whose values lead to further rows.
func (n *Need) JoinColumns() rows.Columns {
	var joins Need
	for _, f := range n.Follow {
		for _, equality := range f.Join.Where {
			joins.add(equality.Ours, false)
		}
	}
	return joins.Steady
}
