package plan

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/codec"
	"github.com/mibgate/mibgate/internal/tree"
	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

// resolve works out the raw values that each edited row is to have.
func (p *planner) resolve() error {
	for _, r := range p.rows {
		// An entry shows what kind its parent is, unless that is said or is to stay.
		if parent := r.parent(); r.exists && r.given != nil && r.table.Within != "" && parent != nil && parent.given != nil {
			status := parent.table.Column(r.table.Within)
			if _, said := parent.switched[status]; !said && (r.named || len(r.given) > 0) && (!parent.existed || parent.before.has(p.Profile.Source(status))) {
				parent.extensions[status] = true
			}
		}
	}
	for _, r := range p.rows {
		switch {
		case r.given == nil:
		case !r.exists:
			r.after = nil
		default:
			if err := p.resolveRow(r); err != nil {
				return err
			}
		}
	}
	return nil
}

func (p *planner) resolveRow(r *row) error {
	t := r.table
	r.after = r.before.clone()
	if r.fresh() {
		// A mistyped key must not turn "shut this down" into a new entry.
		if _, admin := r.given[t.Column(t.Service.Admin)]; admin && len(r.given) == 1 && !r.named && len(r.switched) == 0 {
			return faultAt(r.path(), ErrNoEntry, "there is no such entry; to create it, give more than its "+t.Service.Admin)
		}
		if part := p.Profile.Parts(t.Table)[0]; !writable(t.status) {
			return readOnly(r.path(), part, part.Entry.Name)
		}
		r.after.set(t.status, active)
	}
	if err := r.resolveExtensions(); err != nil {
		return err
	}
	for _, group := range groups(t.sources) {
		if status := t.statusOf(group[0]); status == t.status || r.after.has(status) {
			if err := p.resolveGroup(r, group); err != nil {
				return err
			}
		}
	}
	if r.restated && r.changes() && r.foreign() {
		return faultAt(r.path(), ErrInUse, "the router made this entry, so replace leaves it alone; use update to change it")
	}
	return nil
}

func (r *row) resolveExtensions() error {
	for _, status := range r.table.extensions {
		wanted, said := r.extensions[status.Column]
		for column := range r.given {
			if on, switched := r.switched[status.Column]; switched && !on && r.table.profile.Source(column).Part == status.Part {
				return faultAt(r.pathOf(column), ErrInvalid, "the request gives the entry a type that has no such leaf")
			}
		}
		switch {
		case !said || wanted == r.before.has(status):
		case !writable(status):
			return readOnly(r.path(), status.Part, status.Part.Entry.Name)
		case wanted:
			r.after.set(status, active)
		default:
			for _, object := range objectsOf(status.Part.Sources) {
				delete(r.after, object)
			}
		}
	}
	return nil
}

// groups cuts sources into runs that share their first object, which is then a
// selector: it says which of them has a meaning.
func groups(sources []*catalog.Source) (all [][]*catalog.Source) {
	for len(sources) > 0 {
		n := 1
		for n < len(sources) && sources[n].Objects[0] == sources[0].Objects[0] {
			n++
		}
		all, sources = append(all, sources[:n]), sources[n:]
	}
	return all
}

// resolveGroup puts a group's columns in the row's new image.
func (p *planner) resolveGroup(r *row, group []*catalog.Source) error {
	t := r.table
	var kept, set, unset []*catalog.Source
	want := map[*catalog.Source]value.Value{}
	changed := false
	for _, s := range group {
		old := r.value(r.before, s.Column)
		v, given := r.given[s.Column]
		op, reset := r.reset[s.Column]
		switch {
		case given:
			var err error
			if want[s], err = p.canonical(s, v); err != nil {
				return faultAt(r.pathOf(s.Column), ErrInvalid, err.Error())
			}
			set, changed = append(set, s), changed || want[s] != old
		case reset && old.Present() && (op == Delete || writable(s) && !r.drifts(r.before, s.Column)):
			unset, changed = append(unset, s), true
			continue
		case old.Present():
			kept, want[s] = append(kept, s), old
		}
		if want[s] != old && !writable(s) {
			return readOnly(r.pathOf(s.Column), s.Part, s.Objects[0].Name)
		}
	}
	if !changed {
		return nil
	}
	if len(group) > 1 && len(kept)+len(set) > 0 {
		delete(r.after, group[0].Objects[0].OID)
	}
	for _, s := range slices.Concat(kept, set) {
		if err := p.encode(r, s, want[s], len(group) > 1); err != nil {
			return faultAt(r.pathOf(s.Column), ErrInvalid, err.Error())
		}
	}
	for _, s := range unset {
		if err := r.unset(s); err != nil {
			return err
		}
	}
	for _, s := range set {
		if got := r.value(r.after, s.Column); got != want[s] && len(group) > 1 {
			other := group[slices.IndexFunc(group, func(o *catalog.Source) bool { return r.value(r.after, o.Column).Present() || o == group[len(group)-1] })]
			return faultAt(r.pathOf(s.Column), ErrInvalid, "the entry cannot have both this and "+t.leaves[other.Column].Name)
		}
	}
	return nil
}

// unset gives a column the value that it has when nobody has set it.
func (r *row) unset(s *catalog.Source) error {
	if !writable(s) {
		return readOnly(r.pathOf(s.Column), s.Part, s.Objects[0].Name)
	}
	old, raw := r.value(r.after, s.Column), r.table.blank(s)
	switch {
	case !old.Present():
	case raw != nil:
		if v, _ := s.Codec.Decode(raw); v != old {
			r.after.set(s, raw...)
		}
	case r.reset[s.Column] == Delete:
		return faultAt(r.pathOf(s.Column), ErrInvalid, s.Objects[0].Name+" always has a value and has no default; set it, or delete the entry")
	}
	return nil
}

// blank returns a column's default, or else its zero, or nil if it has neither.
func (t *table) blank(s *catalog.Source) []snmpclient.Value {
	v := s.Default
	if !v.Present() {
		v = t.defaults[s.Column]
	}
	raw, err := s.Codec.Encode(v)
	if err != nil {
		return nil
	}
	if v, err = s.Codec.Decode(raw); err != nil || !s.Column.Leaf.Type.Admits(v) {
		return nil
	}
	return raw
}

// encode writes a value into the row's new image. With shared, it leaves alone a
// selector under which the value already reads right.
func (p *planner) encode(r *row, s *catalog.Source, v value.Value, shared bool) error {
	wire := v
	if s.Codec.Nature == codec.Pointer && v.Present() {
		oid, err := p.pointee(v)
		if err != nil {
			return err
		}
		wire = value.Bytes(string(oid))
	}
	raw, err := s.Codec.Encode(wire)
	if err != nil {
		return err
	}
	if selector := r.after[s.Objects[0].OID]; shared && selector.Type != snmpclient.Absent {
		kept := append([]snmpclient.Value{selector}, raw[1:]...)
		if got, err := s.Codec.Decode(kept); err == nil && got == wire {
			raw = kept
		}
	}
	r.after.set(s, raw...)
	return nil
}

// canonical returns a value as it will read once it has been written.
func (p *planner) canonical(s *catalog.Source, v value.Value) (value.Value, error) {
	switch {
	case !v.Present() || s.Codec.Encode == nil:
		return v, nil
	case s.Codec.Nature == codec.Pointer:
		oid, err := p.pointee(v)
		if err != nil || oid == nowhere {
			return value.Value{}, err
		}
		return p.Profile.Pointer(oid), nil
	}
	raw, err := s.Codec.Encode(v)
	if err != nil {
		return v, err
	}
	return s.Codec.Decode(raw)
}

var nowhere = snmpclient.NewOID(0, 0)

// pointee returns the RowPointer for a path or a dotted OID: the first
// accessible column of the row.
func (p *planner) pointee(v value.Value) (snmpclient.OID, error) {
	text := v.String()
	if !strings.Contains(text, "/") {
		oid, err := snmpclient.ParseOID(text)
		if err != nil || oid.Len() < 2 || oid.Arc(0) > 2 || oid.Arc(0) < 2 && oid.Arc(1) > 39 {
			return "", fmt.Errorf("%q is neither the path of an entry nor an OID", text)
		}
		return oid, nil
	}
	elems, err := tree.ParsePath(text)
	if err != nil {
		return "", err
	}
	matches, err := p.Catalog.Schema.Resolve(tree.Native, elems)
	if err != nil {
		return "", errors.New(err.Error()) // it is the value that is wrong, not the request's path
	}
	m := matches[0]
	if len(matches) > 1 || m.Node.Kind != tree.List || slices.Contains(m.Keys, value.Value{}) {
		return "", fmt.Errorf("%s is not one entry with all its keys", text)
	}
	t := p.leafOf(m.Node).List.Table
	scope, possible := p.Profile.Scope(t, m.Keys)
	if t.Node != m.Node || !possible || !scope.Exact {
		return "", fmt.Errorf("the router can have no entry %s to point to", text)
	}
	return objectsOf(p.Profile.Parts(t)[0].Sources)[0] + scope.Prefix, nil
}
