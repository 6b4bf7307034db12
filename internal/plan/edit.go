package plan

import (
	"fmt"
	"slices"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/tree"
	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

// apply reads the rows that the edits reach, and notes on each what they say of it.
func (p *planner) apply(edits []Edit) error {
	var all []target
	reached := make([][]target, len(edits))
	for i, e := range edits {
		if e.removes() {
			reached[i] = p.reach(e)
		} else {
			t, err := p.locate(e)
			if err != nil {
				return err
			}
			reached[i] = []target{t}
		}
		all = append(all, reached[i]...)
	}
	if err := p.load(slices.Compact(all)); err != nil {
		return err
	}
	for i, e := range edits {
		do := p.put
		if e.removes() {
			do = p.remove
		}
		for _, t := range reached[i] {
			for _, r := range t.members() {
				if err := do(r, e); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// within reports whether n is outer or lies under it.
func within(n, outer *tree.Node) bool {
	for n != nil && n != outer {
		n = n.Parent
	}
	return n != nil
}

// reach returns the rows that a removal may destroy or change.
func (p *planner) reach(e Edit) []target {
	var targets []target
	for _, t := range p.tables {
		if t.list == nil {
			continue
		}
		concerned := within(t.list.Node, e.Node) || slices.ContainsFunc(t.list.Leaves, func(l *catalog.Leaf) bool { return within(l.Node, e.Node) })
		for _, leaf := range t.leaves {
			concerned = concerned || within(leaf, e.Node)
		}
		if at, possible := t.target(e.Keys); concerned && possible {
			targets = append(targets, at)
		}
	}
	return targets
}

func (p *planner) leafOf(n *tree.Node) *catalog.Leaf {
	if n.Kind == tree.List {
		n = n.Keys[0]
	}
	return p.Catalog.Leaf(n)
}

// locate returns the one row that an edit puts something in.
func (p *planner) locate(e Edit) (target, error) {
	t := p.tables[p.leafOf(e.Node).List.Table.ID]
	parts := p.Profile.Parts(t.Table)
	if len(parts) == 0 || t.list == nil {
		return target{}, faultAt(e.String(), ErrReadOnly, "none of the router's MIBs holds it; /device/state/dialects lists them")
	}
	scope, err := parts[0].Index.Scope(e.Keys)
	if err != nil {
		return target{}, faultAt(e.String(), ErrInvalid, err.Error())
	}
	if !scope.Exact {
		return target{}, readOnly(e.String(), parts[0], parts[0].Entry.Name)
	}
	for _, part := range parts {
		if n := part.Entry.OID.Len() + 1 + scope.Prefix.Len(); n > snmpclient.MaxArcs {
			return target{}, faultAt(e.String(), ErrInvalid, fmt.Sprintf("its keys make a name of %d sub-identifiers, and SNMP allows %d", n, snmpclient.MaxArcs))
		}
	}
	if t.decode(scope.Prefix, nil) == nil {
		return target{}, faultAt(e.String(), ErrInvalid, "its keys make no index of "+parts[0].Entry.Name)
	}
	return target{t, scope}, nil
}

func readOnly(path string, part *catalog.Part, object string) error {
	return faultAt(path, ErrReadOnly, fmt.Sprintf("%s is read-only in dialect %s of %s", object, part.Dialect.Name, part.Dialect.Family))
}

// edit readies a row for being told something.
func (r *row) edit() {
	if r.given == nil {
		r.given, r.reset = map[*catalog.Column]value.Value{}, map[*catalog.Column]Op{}
		r.extensions, r.switched = map[*catalog.Column]bool{}, map[*catalog.Column]bool{}
	}
}

func (p *planner) put(r *row, e Edit) error {
	if e.Op == Claim && r.existed {
		return faultAt(r.path(), ErrTaken, "its index is taken")
	}
	r.edit()
	r.exists, r.restated, r.claimed = true, r.restated || e.Op == Restate, r.claimed || e.Op == Claim
	t, column := r.table, p.leafOf(e.Node).Direct()
	if column != nil && column.IsKey() {
		r.named = true
		return nil
	}
	if s, ok := t.Switches[e.Node.Name]; ok && column == nil {
		status, on := t.Column(s.Row), e.Value.String() == s.With
		if on && p.Profile.Source(status) == nil {
			return faultAt(e.String(), ErrReadOnly, "none of the router's MIBs holds "+s.With+"; /device/state/dialects lists them")
		}
		r.extensions[status], r.switched[status] = on, on
		return nil
	}
	if column == nil || p.Profile.Source(column) == nil {
		return faultAt(e.String(), ErrReadOnly, "none of the router's MIBs holds it; /device/state/dialects lists them")
	}
	if status := t.statusOf(p.Profile.Source(column)); status != t.status {
		r.extensions[status.Column] = true
	}
	r.given[column] = e.Value
	delete(r.reset, column)
	return nil
}

func (p *planner) remove(r *row, e Edit) error {
	t, definite := r.table, len(e.Keys) > 0
	for i, key := range e.Keys {
		if key.Present() && key != r.keys[i] {
			return nil
		}
		definite = definite && key.Present()
	}
	deliberate := e.Op == Delete && (definite || t.Keys == 0)
	if !deliberate && r.foreign() {
		return nil
	}
	r.edit()
	r.swept = r.swept || !deliberate
	if t.Keys > 0 && within(t.list.Node, e.Node) {
		switch part := p.Profile.Parts(t.Table)[0]; {
		case writable(t.status) || !r.existed:
			r.exists, r.named, r.swept = false, false, !deliberate
		case e.Op == Delete && (t.status != nil || deliberate):
			return readOnly(r.path(), part, part.Entry.Name)
		}
	}
	p.resetLeaves(r, e, deliberate)
	return nil
}

// resetLeaves removes the leaves and extensions of a row that an edit covers.
func (p *planner) resetLeaves(r *row, e Edit, deliberate bool) {
	t := r.table
	for column, leaf := range t.leaves {
		if within(leaf, e.Node) {
			delete(r.given, column)
			if r.reset[column] = Clear; leaf == e.Node {
				r.reset[column] = e.Op
			}
		}
	}
	for _, status := range t.extensions {
		if within(status.Column.Leaf, e.Node) && (writable(status) || deliberate) {
			r.extensions[status.Column] = false
			delete(r.switched, status.Column)
		}
	}
	if s, ok := t.Switches[e.Node.Name]; ok && e.Node.IsLeaf() && p.leafOf(e.Node).Direct() == nil {
		r.extensions[t.Column(s.Row)] = false
	}
}
