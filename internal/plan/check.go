package plan

import (
	"slices"

	"github.com/mibgate/mibgate/internal/catalog"
)

func (p *planner) where(holds func(*row) bool) []*row {
	return slices.DeleteFunc(slices.Clone(p.rows), func(r *row) bool { return !holds(r) })
}

func anyExists(members []*row) bool {
	return slices.ContainsFunc(members, func(r *row) bool { return r.exists })
}

// reshaped reports whether one of the row's extensions comes or goes.
func (r *row) reshaped() bool {
	return slices.ContainsFunc(r.table.extensions, func(s *catalog.Source) bool { return r.before.has(s) != r.after.has(s) })
}

// checkSweeps keeps a replace or a wildcard from changing a row that only
// signalling uses. Such a row has no owner of its own to tell by.
func (p *planner) checkSweeps() error {
	reached := p.where(func(r *row) bool {
		return r.existed && r.exists && r.changes() && (r.restated || r.swept && len(r.given) == 0)
	})
	if err := p.loadUsers(reached); err != nil {
		return err
	}
	for _, r := range reached {
		uses := slices.DeleteFunc(p.usesOf(r), func(u use) bool { return !u.before || u.link.nests || u.peer(r) })
		switch {
		case len(uses) == 0 || slices.ContainsFunc(uses, func(u use) bool { return !u.exists || !u.foreign() }):
		case r.restated:
			return faultAt(r.path(), ErrInUse, "the router uses this entry for "+uses[0].path()+", so replace leaves it alone; use update to change it")
		default:
			r.after = r.before
		}
	}
	p.unlink()
	return nil
}

// checkRemovals keeps from a sweep the rows that signalling still uses, and
// refuses to remove any that another row would go on referring to.
func (p *planner) checkRemovals() error {
	doomed := p.where((*row).doomed)
	if err := p.loadUsers(doomed); err != nil {
		return err
	}
	if err := p.loadNested(p.where(func(r *row) bool { return r.existed && r.reshaped() })); err != nil {
		return err
	}
	for again := true; again; {
		again = false
		for _, r := range doomed {
			if r.doomed() && r.swept && slices.ContainsFunc(p.usesOf(r), func(u use) bool { return u.before && u.exists && u.foreign() }) {
				r.exists, r.after, r.spared, again = true, r.before, true, true
			}
		}
	}
	p.unlink()

	var (
		groups []target
		orphan []use
	)
	seen := map[use]bool{}
	for _, r := range p.where((*row).doomed) {
		for _, u := range p.usesOf(r) {
			if u.before && u.after && !seen[u] {
				to, _ := p.follow(u.row, u.row.after, u.link)
				seen[u], groups, orphan = true, append(groups, to), append(orphan, u)
			}
		}
	}
	if err := p.load(slices.Clone(groups)); err != nil {
		return err
	}
	for i, u := range orphan {
		if members := groups[i].members(); !anyExists(members) {
			return faultAt(members[0].path(), ErrInUse, "it cannot be deleted while "+u.pathOf(u.link.column())+" refers to it")
		}
	}
	return nil
}

// checkReferences makes sure that each new reference leads to something.
func (p *planner) checkReferences() error {
	var (
		uses    []use
		targets []target
	)
	for _, r := range p.where(func(r *row) bool { return r.exists }) {
		for _, l := range r.table.links {
			to, leads := p.follow(r, r.after, l)
			old, did := p.follow(r, r.before, l)
			switch {
			case l.nests && leads:
				if err := r.checkNesting(); err != nil {
					return err
				}
			case !leads || did && old == to:
			case to.table == nil || !l.reaches(to.table):
				return faultAt(r.pathOf(l.column()), ErrInvalid, "it must refer to an entry of "+l.to[0].Node.String())
			default:
				uses, targets = append(uses, use{row: r, link: l}), append(targets, to)
			}
		}
	}
	if err := p.load(slices.Clone(targets)); err != nil {
		return err
	}
	for i, u := range uses {
		if !anyExists(targets[i].members()) {
			what := u.value(u.row.after, u.link.column()).String()
			if u.link.pointer == nil {
				what = u.link.to[0].PathOf(u.link.keysIn(u.row, u.row.after)).String()
			}
			return faultAt(u.pathOf(u.link.column()), ErrInvalid, "it refers to "+what+", which would not exist")
		}
	}
	return nil
}

// checkNesting makes sure that the row's parent can hold it.
func (r *row) checkNesting() error {
	parent := r.parent()
	if parent == nil {
		return nil
	}
	status := parent.table.source(r.table.Within)
	switch {
	case r.fresh() && !parent.exists:
		return faultAt(parent.path(), ErrNoEntry, "there is no such entry to hold "+r.path())
	case r.table.Within == "" || parent.after.has(status):
	case r.fresh():
		return faultAt(r.path(), ErrInvalid, "the entry that it is within is of a type that cannot hold it")
	case parent.before.has(status):
		return faultAt(parent.path(), ErrInUse, "its type cannot change while it holds "+r.path())
	}
	return nil
}
