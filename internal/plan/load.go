package plan

import (
	"cmp"
	"maps"
	"slices"
	"sort"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/rows"
	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

// A target is one row of a table, or all whose indexes begin alike.
type target struct {
	table *table
	rows.Scope
}

func (r *row) target() target { return target{r.table, rows.Scope{Prefix: r.index, Exact: true}} }

// target reports false if the router can have no row with these keys.
func (t *table) target(keys []value.Value) (target, bool) {
	scope, possible := t.profile.Scope(t.Table, keys)
	return target{t, scope}, possible
}

// wider yields the target and each that holds it.
func (t target) wider(yield func(target) bool) {
	if !yield(t) {
		return
	}
	for n := range t.Prefix.Len() {
		if prefix, _ := t.Prefix.Split(n); !yield(target{t.table, rows.Scope{Prefix: prefix}}) {
			return
		}
	}
}

// members returns the target's rows among those that have been read or named.
func (t target) members() []*row {
	if t.Exact {
		if r := t.table.rows[t.Prefix]; r != nil {
			return []*row{r}
		}
		return nil
	}
	if t.table.ordered == nil {
		t.table.ordered = slices.SortedFunc(maps.Values(t.table.rows), func(a, b *row) int { return cmp.Compare(a.index, b.index) })
	}
	all := t.table.ordered
	all = all[sort.Search(len(all), func(i int) bool { return all[i].index >= t.Prefix }):]
	return all[:sort.Search(len(all), func(i int) bool { return !all[i].index.HasPrefix(t.Prefix) })]
}

// decode returns a row that holds these values, or nil if its index makes no sense.
func (t *table) decode(at index, values image) *row {
	r := &row{table: t, index: at, keys: make([]value.Value, t.Keys), before: values, after: values}
	if t.profile.Parts(t.Table)[0].Index.Decode(at, r.keys) != nil {
		return nil
	}
	r.existed = len(values) > 0 || t.Keys == 0
	r.exists = r.existed
	return r
}

// load reads the targets' rows, and those that they are within, unless they have
// been read. A row that is named exactly is kept even if the router lacks it.
func (p *planner) load(targets []target) error {
	slices.SortStableFunc(targets, func(a, b target) int { return a.Prefix.Len() - b.Prefix.Len() })
	var queries []query
	for _, t := range targets {
		covered := false
		for outer := range t.wider {
			covered = covered || t.table.covered[outer]
		}
		if !covered {
			t.table.covered[t], queries = true, append(queries, query{t, t.table.sources})
		}
	}
	found, err := p.read(queries)
	if err != nil {
		return err
	}
	var parents []target
	keep := func(r *row) {
		if r == nil || r.table.rows[r.index] != nil {
			return
		}
		r.table.rows[r.index], r.table.ordered, p.rows = r, nil, append(p.rows, r)
		if t := r.table.parent; t != nil {
			if parent, possible := t.target(r.keys[:t.Keys]); possible {
				parents = append(parents, parent)
			}
		}
	}
	for _, r := range found {
		keep(r)
	}
	for _, t := range targets {
		if t.Exact {
			keep(t.table.decode(t.Prefix, nil))
		}
	}
	if len(parents) == 0 {
		return nil
	}
	return p.load(parents)
}

// A query is some columns of a target.
type query struct {
	target
	sources []*catalog.Source
}

// read returns the rows that the queries find, in order.
func (p *planner) read(queries []query) ([]*row, error) {
	type slot struct {
		target
		object snmpclient.OID
	}
	var (
		gets, walks  []slot
		names, roots []snmpclient.OID
	)
	for _, q := range queries {
		for _, object := range objectsOf(q.sources) {
			if q.Exact {
				gets, names = append(gets, slot{q.target, object}), append(names, object+q.Prefix)
			} else {
				walks, roots = append(walks, slot{q.target, object}), append(roots, object+q.Prefix)
			}
		}
	}
	values, err := p.Reader.Get(names)
	if err != nil {
		return nil, err
	}
	columns, err := p.Reader.Walk(roots)
	if err != nil {
		return nil, err
	}
	images := map[target]image{}
	note := func(s slot, rest index, v snmpclient.Value) {
		at := target{s.table, rows.Scope{Prefix: s.Prefix + rest}}
		if images[at] == nil {
			images[at] = image{}
		}
		images[at][s.object] = v
	}
	for i, v := range values {
		if v.Type != snmpclient.Absent {
			note(gets[i], "", v)
		}
	}
	for i, cells := range columns {
		for _, cell := range cells {
			note(walks[i], cell.Index, cell.Value)
		}
	}
	var found []*row
	for at, values := range images {
		if r := at.table.decode(at.Prefix, values); r != nil {
			found = append(found, r)
		}
	}
	slices.SortFunc(found, byIndex)
	return found, nil
}

func byIndex(a, b *row) int { return cmp.Or(a.table.ID-b.table.ID, cmp.Compare(a.index, b.index)) }

func objectsOf(sources []*catalog.Source) []snmpclient.OID {
	var objects []snmpclient.OID
	for _, s := range sources {
		for _, object := range s.Objects {
			objects = append(objects, object.OID)
		}
	}
	slices.Sort(objects)
	return slices.Compact(objects)
}
