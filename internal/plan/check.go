package plan

import (
	"fmt"
	"slices"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/rows"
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
	clear(p.uses)
	p.linked = 0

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
			case to.table == nil || l.to != nil && to.table != l.to:
				return faultAt(r.pathOf(l.column()), ErrInvalid, "it must refer to an entry of "+l.to.Node.String())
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
				keys := slices.Repeat(none[:1], len(u.link.keys))
				for k, column := range u.link.keys {
					if v := u.value(u.row.after, column); !slices.Contains(none, v) {
						keys[k] = v
					}
				}
				what = u.link.to.PathOf(keys).String()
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

// frozen reports whether the row is active and is to change in a way that an
// active row may not.
func (r *row) frozen() bool {
	if !r.existed || !r.exists || !r.before.active(r.table.status) {
		return false
	}
	return r.reshaped() || slices.ContainsFunc(r.table.sources, func(s *catalog.Source) bool {
		return s.Write == catalog.Inactive && !slices.Equal(r.before.of(s), r.after.of(s))
	})
}

// checkDisruption finds the rows that must leave service: those with frozen
// changes, and all that stand on them or on a list that gains or loses a member.
func (p *planner) checkDisruption() error {
	moving, err := p.regrouped()
	if err != nil {
		return err
	}
	suspended := p.where((*row).frozen)
	for _, r := range suspended {
		r.suspension = r
	}
	for moving = append(moving, suspended...); len(moving) > 0; {
		if err := p.loadUsers(moving); err != nil {
			return err
		}
		var next []*row
		for _, r := range moving {
			for _, u := range p.usesOf(r) {
				if u.before && !u.link.nests && !u.peer(r) && u.suspension == nil && u.row.before.active(u.table.status) {
					if u.suspension = r.suspension; u.suspension == nil {
						u.suspension = r
					}
					next = append(next, u.row)
				}
			}
		}
		moving, suspended = next, append(suspended, next...)
	}
	// What stands highest is what an operator knows, so it is named first.
	for _, r := range slices.Backward(suspended) {
		if r.carries() && !p.idled(r) && !p.AllowDisruption {
			change := "this change"
			if r.suspension != r {
				change = "the change to " + r.suspension.path()
			}
			return faultAt(r.path(), ErrDisruptive, fmt.Sprintf(
				"it is up, and %s would take it out of service; set its admin-status to DOWN in the same request, or give the target allow-disruption", change))
		}
	}
	return nil
}

// idled reports whether the request stops the row, or everything that uses it.
func (p *planner) idled(r *row) bool {
	uses := slices.DeleteFunc(p.usesOf(r), func(u use) bool { return u.link.nests || u.peer(r) })
	return r.stops() || len(uses) > 0 && !slices.ContainsFunc(uses, func(u use) bool { return !u.stops() })
}

// regrouped returns the rows that join or leave a list, such as of hops, that
// was there before and will be there after.
func (p *planner) regrouped() ([]*row, error) {
	listed := map[*table]bool{}
	for _, t := range p.tables {
		for _, l := range t.links {
			listed[l.to] = listed[l.to] || slices.Contains(l.keys, nil)
		}
	}
	moving := p.where(func(r *row) bool { return r.existed != r.exists && listed[r.table] })
	listOf := func(r *row) target {
		head, _ := r.table.target(r.keys[:1])
		return target{r.table, rows.Scope{Prefix: head.Prefix}}
	}
	lists := make([]target, len(moving))
	for i, r := range moving {
		lists[i] = listOf(r)
	}
	if err := p.load(lists); err != nil {
		return nil, err
	}
	lasting := map[target]bool{}
	for _, list := range lists {
		if _, known := lasting[list]; !known {
			lasting[list] = anyExists(list.members()) && slices.ContainsFunc(list.members(), func(r *row) bool { return r.existed })
		}
	}
	return slices.DeleteFunc(moving, func(r *row) bool { return !lasting[listOf(r)] }), nil
}

// Dependents returns an error if a row that the steps made is now referred to by
// one that they know nothing of, so that undoing them would break it.
func Dependents(router Router, steps Steps) error {
	p, err := newPlanner(router)
	if err != nil {
		return err
	}
	var targets []target
	made := map[target]bool{}
	for _, step := range steps {
		if t := router.Catalog.Table(step.Table); t != nil && len(router.Profile.Parts(t)) > 0 {
			at := target{p.tables[t.ID], rows.Scope{Prefix: step.Index, Exact: true}}
			made[at] = made[at] || step.Action == Create && at.table.status != nil && step.status().Name == at.table.status.Objects[0].OID+step.Index
			targets = append(targets, at)
		}
	}
	if err := p.load(targets); err != nil {
		return err
	}
	created := p.where(func(r *row) bool { return r.existed && made[r.target()] })
	if err := p.loadUsers(created); err != nil {
		return err
	}
	if err := p.loadNested(created); err != nil {
		return err
	}
	for _, r := range created {
		for _, u := range p.usesOf(r) {
			if _, ours := made[u.target()]; !ours && !u.foreign() {
				return faultAt(r.path(), ErrChanged, "someone else has since made "+u.path()+" depend on it")
			}
		}
	}
	return nil
}
