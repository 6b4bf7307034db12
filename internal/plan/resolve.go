package plan

import (
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"strings"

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
		if err := r.checkCreation(); err != nil {
			return err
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
	if err := p.resolveLengths(r); err != nil {
		return err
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

// checkCreation makes sure that a row which the router lacks may be made.
func (r *row) checkCreation() error {
	t := r.table
	// A mistyped key must not turn "shut this down" into a new entry.
	if _, admin := r.given[t.Column(t.Service.Admin)]; admin && len(r.given) == 1 && !r.named && len(r.switched) == 0 {
		return faultAt(r.path(), ErrNoEntry, "there is no such entry; to create it, give more than its "+t.Service.Admin)
	}
	if i := slices.IndexFunc(t.Reserved, func(c condition) bool { return r.meets(nil, c) }); i >= 0 {
		return faultAt(r.path(), ErrInvalid, "the MIB reserves that "+strings.Join(slices.Sorted(maps.Keys(t.Reserved[i])), " and ")+" to mean none, so no entry can have it")
	}
	for _, key := range slices.Sorted(maps.Keys(t.Highest)) {
		if r.value(nil, t.Column(key)).Uint() > t.Highest[key] {
			return faultAt(r.path(), ErrInvalid, fmt.Sprintf("the MIB's highest %s is %d", key, t.Highest[key]))
		}
	}
	switch part := t.profile.Parts(t.Table)[0]; {
	case writable(t.status):
		return nil
	case slices.ContainsFunc(t.sources, t.settable):
		return faultAt(r.path(), ErrNoEntry, "there is no such entry, and only the router can make one")
	default:
		return readOnly(r.path(), part, part.Entry.Name)
	}
}

// resolveLengths makes an address that comes without a prefix length mean that one
// host. The MIB's default is 32, which for IPv6 would be a whole network.
func (p *planner) resolveLengths(r *row) error {
	for name, of := range r.table.Lengths {
		s, address := r.table.source(name), r.table.Column(of)
		if !writable(s) || r.given[s.Column].Present() {
			continue
		}
		old, now, want := r.value(r.before, s.Column), r.value(r.after, s.Column), hostLength(r.value(r.after, address))
		if r.fresh() {
			now = s.Default
		}
		_, reset := r.reset[s.Column]
		follows := r.fresh() || reset || hostLength(r.value(r.before, address)) != want
		switch {
		case !follows || !want.Present() || !now.Present() || now == want:
		case old == want:
			r.after.set(s, r.before.of(s)...)
		default:
			if err := p.encode(r, s, want); err != nil {
				return err
			}
		}
	}
	return nil
}

// hostLength returns the bits in an address. It is absent if the value is not one.
func hostLength(address value.Value) value.Value {
	if a, err := netip.ParseAddr(address.String()); err == nil {
		return value.Uint(uint64(a.BitLen()))
	}
	return value.Value{}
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
