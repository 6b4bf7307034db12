package translate

import (
	"slices"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/derive"
	"github.com/mibgate/mibgate/internal/meter"
	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

// renderNamed is render for a list whose key is computed.
func (r *renderer) renderNamed() {
	top := r.lists[0]
	var keys []value.Value
	for outer := top.Parent; outer != nil; outer = outer.Parent {
		keys = slices.Insert(keys, 0, outer.Naming.Constant)
	}
	data := &r.snapshot[top.Table.ID]
	r.eachNamed(0, r.names(top.Naming), keys, func(row int) record { return record{top.Table, data, row} })
}

// eachNamed renders what is at or under the selected entries of the list at that depth.
func (r *renderer) eachNamed(depth int, n *names, keys []value.Value, candidate func(int) record) {
	visit := func(name value.Value) {
		var members []record
		for _, row := range n.members(name) {
			members = append(members, candidate(row))
		}
		if len(members) > 0 && r.lists[depth].Node.Keys[0].Type.Admits(name) {
			r.descendNamed(depth, members, append(slices.Clip(keys), name))
		}
	}
	if wanted := r.clause.keys[len(keys)]; wanted.Present() {
		visit(wanted)
		return
	}
	for row, name := range n.keys {
		if name.Present() && n.first[name] == row {
			visit(name)
		}
	}
}

func (r *renderer) descendNamed(depth int, members []record, keys []value.Value) {
	if depth+1 < len(r.lists) {
		nested, candidates := r.lists[depth+1], members
		if nested.Via != nil {
			candidates = nil
			for _, member := range members {
				candidates = r.follow(nested.Via, member, candidates)
			}
		}
		r.eachNamed(depth+1, r.name(nested.Naming, candidates), keys, func(i int) record { return candidates[i] })
		return
	}
	list := r.part.List
	r.id = appendID(r.id[:0], list, keys)
	entry := Entry{ID: string(r.id), Part: r.part, Keys: keys, Values: make([]value.Value, len(r.part.Leaves))}
	if list.Atomic != nil {
		r.id = appendID(r.id[:0], list.Atomic, keys[:len(list.Atomic.Node.PathKeys())])
		entry.Atom = entry.ID[:len(r.id)]
	}
	for _, member := range members {
		entry.Time = max(entry.Time, member.data.Time[member.row])
	}
	for _, i := range r.clause.leaves {
		switch leaf := r.part.Leaves[i]; {
		case leaf.ShowsKey:
			entry.Values[i] = keys[len(keys)-1]
		case leaf.Constant.Present():
			entry.Values[i] = leaf.Constant
		default:
			entry.Values[i] = r.memberLeaf(leaf, entry.ID, members, &entry.Time)
		}
	}
	r.entries = append(r.entries, entry)
}

// aligned returns an input's one value for a row, and the row that it is from.
// Where joins lead to rows that disagree, it has none.
func (r *renderer) aligned(input catalog.Input, at record) (v value.Value, from record) {
	cell := func(at record) value.Value { return at.value(input.Column) }
	if naming := input.Column.Naming; naming != nil {
		keys := r.names(naming).keys // before reach, whose buffers it uses too
		cell = func(at record) value.Value { return keys[at.row] }
	}
	if len(input.Joins) == 0 {
		return cell(at), at
	}
	for _, found := range r.reach(input.Joins, at) {
		switch other := cell(found); {
		case !other.Present():
		case v.Present() && other != v:
			return value.Value{}, record{}
		default:
			v, from = other, found
		}
	}
	return v, from
}

// memberLeaf is leaf for an entry with members.
func (r *renderer) memberLeaf(leaf *catalog.Leaf, entryID string, members []record, time *int64) value.Value {
	m := &r.recall
	m.meter, m.leaf, m.entry, m.members, m.from, m.values = r.meter, leaf, entryID, len(members), m.from[:0], m.values[:0]
	for _, input := range leaf.Inputs {
		for _, member := range members {
			v, from := r.aligned(input, member)
			if m.values, m.from = append(m.values, v), append(m.from, from); from.data != nil {
				*time = max(*time, from.data.Time[from.row])
			}
		}
	}
	m.inputs = m.inputs[:0]
	for i := range leaf.Inputs {
		m.inputs = append(m.inputs, m.values[i*len(members):][:len(members)])
	}
	var v value.Value
	switch {
	case leaf.Func != nil:
		v = leaf.Func(m.inputs)
	case leaf.Recall == nil:
		v = m.inputs[0].First()
	case r.meter != nil:
		v = leaf.Recall(m, m.inputs)
	}
	if !v.Present() || !leaf.Node.Type.Admits(v) {
		return value.Value{}
	}
	return v
}

// A recall is the inputs of one leaf, and the derive.Memory of their rows.
type recall struct {
	meter   *meter.Meter
	leaf    *catalog.Leaf
	entry   string
	members int
	inputs  []derive.Input
	// values and from have one for each input and member.
	values  []value.Value
	from    []record
	indexes []snmpclient.OID
}

func (m *recall) Sum(account derive.Account, input int, chosen func(member int) bool) uint64 {
	m.indexes = m.indexes[:0]
	for member, v := range m.inputs[input] {
		if from := m.from[input*m.members+member]; v.Present() && chosen(member) {
			m.indexes = append(m.indexes, from.data.Index[from.row])
		}
	}
	return m.meter.Sum(meter.Account{Column: m.leaf.Inputs[input].Column, Owner: m.entry, Number: account.Number}, m.indexes, account.Mirrors)
}

func (m *recall) Moment(input, member int) value.Value {
	age, from := m.inputs[input][member], m.from[input*m.members+member]
	if !age.Present() {
		return value.Value{}
	}
	return m.meter.Moment(m.leaf.Inputs[input].Column, from.data.Index[from.row], age.Uint(), m.Read(input, member))
}

func (m *recall) Boot() value.Value { return m.meter.BootTime() }

func (m *recall) Read(input, member int) int64 {
	from := m.from[input*m.members+member]
	return from.data.Time[from.row]
}
