package translate

import (
	"slices"
	"sync"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/derive"
	"github.com/mibgate/mibgate/internal/rows"
	"github.com/mibgate/mibgate/internal/value"
)

// A Directory remembers the names of a table's rows for as long as the columns
// behind them stay the same, so that many lookups cost one naming. The zero
// Directory is ready, and safe for concurrent use.
type Directory struct {
	mu    sync.Mutex
	names map[*catalog.Naming]*names
}

// names is the outcome of naming rows. It is immutable.
type names struct {
	keys []value.Value // by row
	// first gives the first row of each name, and next the following one, or 0.
	first map[value.Value]int
	next  []int

	// What the rows of a whole table were named from.
	need *Need
	from rows.Snapshot
}

func group(keys []value.Value) *names {
	n := &names{keys: keys, first: make(map[value.Value]int, len(keys)), next: make([]int, len(keys))}
	for row, key := range slices.Backward(keys) {
		if key.Present() {
			n.next[row], n.first[key] = n.first[key], row
		}
	}
	return n
}

// members returns the rows that have a name.
func (n *names) members(name value.Value) []int {
	var members []int
	for row, more := n.first[name]; more; row, more = n.next[row], n.next[row] != 0 {
		members = append(members, row)
	}
	return members
}

// holds reports whether naming a snapshot's rows would give the same again.
// Tables share the slices that a patch left unchanged.
func (n *names) holds(now rows.Snapshot) bool {
	same := true
	n.need.Each(func(need *Need) {
		a, b := &n.from[need.Table.ID], &now[need.Table.ID]
		same = same && identical(a.Index, b.Index)
		for id := range need.Columns().All() {
			same = same && (a.Len() == 0 || identical(a.Cells[id], b.Cells[id]))
		}
	})
	return same
}

func identical[T comparable](a, b []T) bool {
	return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0])
}

// names returns the names of all the rows of a naming's table.
func (r *renderer) names(naming *catalog.Naming) *names {
	if n := r.named[naming]; n != nil {
		return n
	}
	d := r.directory
	d.mu.Lock()
	n := d.names[naming]
	d.mu.Unlock()
	if n == nil || !n.holds(r.snapshot) {
		table := naming.Everything.To
		all := make([]record, r.snapshot[table.ID].Len())
		for row := range all {
			all[row] = record{table, &r.snapshot[table.ID], row}
		}
		n = r.name(naming, all)
		n.need, n.from = namesNeed(naming), slices.Clone(r.snapshot)
		d.mu.Lock()
		if d.names == nil {
			d.names = map[*catalog.Naming]*names{}
		}
		d.names[naming] = n
		d.mu.Unlock()
	}
	if r.named == nil {
		r.named = map[*catalog.Naming]*names{}
	}
	r.named[naming] = n
	return n
}

// name names some rows.
func (r *renderer) name(naming *catalog.Naming, candidates []record) *names {
	if naming.Constant.Present() {
		return group(slices.Repeat([]value.Value{naming.Constant}, len(candidates)))
	}
	inputs := make([]derive.Input, len(naming.Inputs))
	for i, input := range naming.Inputs {
		inputs[i] = make(derive.Input, len(candidates))
		for row, candidate := range candidates {
			inputs[i][row], _ = r.aligned(input, candidate)
		}
	}
	return group(naming.Func(inputs))
}
