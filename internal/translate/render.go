package translate

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/derive"
	"github.com/mibgate/mibgate/internal/meter"
	"github.com/mibgate/mibgate/internal/rows"
	"github.com/mibgate/mibgate/internal/tree"
	"github.com/mibgate/mibgate/internal/value"
)

// An Entry is the selected leaves of one list entry or container of scalars.
type Entry struct {
	// ID identifies the entry, and begins with the ID of any entry that it is within.
	ID   string
	Part *Part
	Keys []value.Value // of its whole path
	// Values has one for each of the part's leaves, of which any may be absent.
	Values []value.Value
	// Time is when its rows were last read, in nanoseconds since 1970.
	Time int64
	// Atom, if not empty, is the ID of the entry, this or one that it is within,
	// that must be sent whole.
	Atom string
}

// Empty reports whether the entry has no leaves.
func (e *Entry) Empty() bool { return !slices.ContainsFunc(e.Values, value.Value.Present) }

// A Reading is rows from one life of a router.
type Reading struct {
	Profile *catalog.Profile
	Meter   *meter.Meter // nil if the router has not answered
	Rows    rows.Snapshot
	// Directory, if not nil, saves naming the same rows again.
	Directory *Directory
}

// Entries returns a selection's entries sorted by ID, so that an entry comes
// before those within it. All that the selection needs must have been read.
func (reading Reading) Entries(s *Selection) []Entry {
	r := reading.renderer()
	for _, part := range s.Parts {
		for _, clause := range part.clauses {
			r.part, r.clause, r.lists = part, clause, chain(part.List)
			if part.List.Naming != nil {
				r.renderNamed()
				continue
			}
			r.filters = r.filters[:0]
			for _, list := range r.lists {
				r.filters = append(r.filters, tableKeys(list, clause.keys))
			}
			r.render(reading.Profile)
		}
	}
	slices.SortStableFunc(r.entries, func(a, b Entry) int { return strings.Compare(a.ID, b.ID) })
	return mergeEqual(r.entries)
}

// mergeEqual joins the entries that overlapping paths made of the same row.
func mergeEqual(entries []Entry) []Entry {
	merged := entries[:0]
	for _, entry := range entries {
		if len(merged) == 0 || merged[len(merged)-1].ID != entry.ID {
			merged = append(merged, entry)
			continue
		}
		last := &merged[len(merged)-1]
		last.Time = max(last.Time, entry.Time)
		for i, v := range entry.Values {
			if !last.Values[i].Present() {
				last.Values[i] = v
			}
		}
	}
	return merged
}

type renderer struct {
	joiner
	meter     *meter.Meter
	directory *Directory
	// named holds what the directory has said, so that it is asked once.
	named   map[*catalog.Naming]*names
	entries []Entry

	// What is being rendered.
	part    *Part
	clause  clause
	lists   []*catalog.List
	filters [][]value.Value // for each of lists

	// Buffers.
	id         []byte
	inputs     []derive.Input
	here, next []record
	recall     recall
}

func (reading Reading) renderer() *renderer {
	r := &renderer{joiner: joiner{snapshot: reading.Rows, indexes: map[*catalog.Join]map[string][]int{}}, meter: reading.Meter, directory: reading.Directory}
	if r.directory == nil {
		r.directory = new(Directory)
	}
	return r
}

func (r *renderer) render(p *catalog.Profile) {
	table := r.lists[0].Table
	data := &r.snapshot[table.ID]
	if table.Keys == 0 && data.Len() == 0 {
		// A container of scalars does not come and go; only its leaves do.
		r.entries = append(r.entries, Entry{ID: string(appendID(nil, r.part.List, nil)), Part: r.part, Values: make([]value.Value, len(r.part.Leaves))})
	}
	if scope, possible := p.Scope(table, r.filters[0]); possible {
		keys := make([]value.Value, 0, len(r.clause.keys))
		for row, end := data.Range(scope); row < end; row++ {
			r.descend(0, record{table, data, row}, keys, 0)
		}
	}
}

// descend renders the entries at or under a row of the list at that depth.
func (r *renderer) descend(depth int, at record, keys []value.Value, time int64) {
	if !at.data.Matches(at.row, r.filters[depth]) {
		return
	}
	for _, key := range r.lists[depth].Keys {
		keys = append(keys, at.value(key))
	}
	time = max(time, at.data.Time[at.row])
	if depth+1 < len(r.lists) {
		for _, nested := range r.follow(r.lists[depth+1].Via, at, nil) {
			r.descend(depth+1, nested, keys, time)
		}
		return
	}
	r.id = appendID(r.id[:0], r.part.List, keys)
	entry := Entry{ID: string(r.id), Part: r.part, Keys: slices.Clone(keys), Values: make([]value.Value, len(r.part.Leaves)), Time: time}
	for _, i := range r.clause.leaves {
		leaf := r.part.Leaves[i]
		if v := r.leaf(leaf, at, &entry.Time); v.Present() {
			entry.Values[i] = v
		}
	}
	r.entries = append(r.entries, entry)
}

func appendID(id []byte, list *catalog.List, keys []value.Value) []byte {
	own := len(keys) - len(list.Node.Keys)
	if list.Parent != nil {
		id = appendID(id, list.Parent, keys[:own])
	}
	id = binary.BigEndian.AppendUint16(id, uint16(list.ID))
	for _, key := range keys[own:] {
		id = key.AppendKey(id)
	}
	return id
}

// leaf returns a leaf's value, and raises time to that of the rows it used.
func (r *renderer) leaf(leaf *catalog.Leaf, at record, time *int64) value.Value {
	if column := leaf.Direct(); column != nil {
		return at.value(column)
	}
	if leaf.Recall != nil {
		return r.memberLeaf(leaf, string(r.id), []record{at}, time)
	}
	for len(r.inputs) < len(leaf.Inputs) {
		r.inputs = append(r.inputs, nil)
	}
	inputs := r.inputs[:len(leaf.Inputs)]
	for i, input := range leaf.Inputs {
		if inputs[i] = inputs[i][:0]; len(input.Joins) == 0 {
			inputs[i] = append(inputs[i], at.value(input.Column))
			continue
		}
		for _, found := range r.reach(input.Joins, at) {
			inputs[i], *time = append(inputs[i], found.value(input.Column)), max(*time, found.data.Time[found.row])
		}
	}
	var v value.Value
	switch {
	case leaf.Func != nil:
		v = leaf.Func(inputs)
	case leaf.Node.Kind == tree.LeafList:
		return collect(inputs[0])
	default:
		v = inputs[0].Only()
	}
	if !leaf.Node.Type.Admits(v) {
		return value.Value{}
	}
	return v
}

// reach returns, in a buffer, the rows that a chain of joins leads to.
func (r *renderer) reach(joins []*catalog.Join, at record) []record {
	r.here = append(r.here[:0], at)
	for _, join := range joins {
		r.next = r.next[:0]
		for _, from := range r.here {
			r.next = r.follow(join, from, r.next)
		}
		r.here, r.next = r.next, r.here
	}
	return r.here
}

// collect makes a leaf-list of the distinct values of several rows.
func collect(input derive.Input) value.Value {
	var members []string
	seen := map[string]bool{"": true}
	for _, v := range input {
		these := v.Members()
		if these == nil {
			these = []string{v.String()}
		}
		for _, member := range these {
			if !seen[member] {
				seen[member], members = true, append(members, member)
			}
		}
	}
	return value.List(members...)
}
