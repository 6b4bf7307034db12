package plan

import (
	"slices"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/value"
)

// groups puts together the writable sources that share their first object, which is
// then a selector: it says which of them has a meaning. A source that only reads the
// selector stands alone, after those that write it.
func groups(sources []*catalog.Source) (all [][]*catalog.Source) {
	for len(sources) > 0 {
		var selected []*catalog.Source
		var alone [][]*catalog.Source
		for first := sources[0].Objects[0].OID; len(sources) > 0 && sources[0].Objects[0].OID == first; sources = sources[1:] {
			if s := sources[0]; writable(s) && len(s.Objects) > 1 {
				selected = append(selected, s)
			} else {
				alone = append(alone, sources[:1:1])
			}
		}
		if selected != nil {
			all = append(all, selected)
		}
		all = append(all, alone...)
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
