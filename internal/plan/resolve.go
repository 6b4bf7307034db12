package plan

import (
	"slices"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/value"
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
		switch part := p.Profile.Parts(t.Table)[0]; {
		case writable(t.status):
		case slices.ContainsFunc(t.sources, t.settable):
			return faultAt(r.path(), ErrNoEntry, "there is no such entry, and only the router can make one")
		default:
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
	for _, s := range t.sources {
		if _, given := r.given[s.Column]; given && meaningless(s, r.after) {
			return faultAt(r.pathOf(s.Column), ErrInvalid, "it has no meaning in an entry of this type")
		}
	}
	if r.restated && r.changes() && r.foreign() {
		return faultAt(r.path(), ErrInUse, "the router made this entry, so replace leaves it alone; use update to change it")
	}
	return nil
}

// meaningless reports whether another column of the row rules this one out.
func meaningless(s *catalog.Source, im image) bool {
	return s.Guard != nil && s.Guard.Is != nil && !s.Guard.Admits(im[s.Guard.OID])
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
		return p.selectAmong(r, group, slices.Concat(kept, set), want)
	}
	for _, s := range set {
		if err := p.encode(r, s, want[s]); err != nil {
			return err
		}
	}
	for _, s := range unset {
		if err := r.unset(s); err != nil {
			return err
		}
	}
	return nil
}

// selectAmong writes the wanted columns of a group, under a selector that gives a
// meaning to as many as can have one together. Later ones prevail.
func (p *planner) selectAmong(r *row, group, wanted []*catalog.Source, want map[*catalog.Source]value.Value) error {
	selector := group[0].Objects[0].OID
	delete(r.after, selector)
	for _, s := range group {
		// What is not wanted is emptied where it can be, lest it show under the new selector.
		if blank := r.table.blank(s); !slices.Contains(wanted, s) && blank != nil && blank[1] == empty {
			r.after[s.Objects[1].OID] = empty
		}
	}
	for _, s := range wanted {
		previous, had := r.after[selector]
		if err := p.encode(r, s, want[s]); err != nil {
			return err
		}
		own := r.after[selector]
		if r.after[selector] = previous; !had || r.value(r.after, s.Column) != want[s] {
			r.after[selector] = own
		}
	}
	for _, s := range wanted {
		if _, given := r.given[s.Column]; given && r.value(r.after, s.Column) != want[s] {
			return faultAt(r.pathOf(s.Column), ErrInvalid, "the entry cannot have both this and "+r.table.leaves[wanted[len(wanted)-1].Column].Name)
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
