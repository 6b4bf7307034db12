package plan

import (
	"fmt"
	"slices"

	"github.com/mibgate/mibgate/internal/catalog"
)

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
	if err := p.noteInstances(); err != nil {
		return err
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

// noteInstances finds the rows that are to change and do not say that they are up,
// though an instance is. An agent may show the status only where it signalled it.
func (p *planner) noteInstances() error {
	quiet := p.where(func(r *row) bool {
		return r.table.Instance != "" && r.exists && (r.changes() || r.suspension != nil) && !r.carries() && !r.foreign() &&
			r.value(r.before, r.table.Column(r.table.Service.Admin)) == up
	})
	var families []target
	for _, r := range quiet {
		if all, possible := r.table.target(r.keys[:r.table.Column(r.table.Instance).ID]); possible {
			families = append(families, all)
		}
	}
	if err := p.load(families); err != nil {
		return err
	}
	live := map[family]bool{}
	for _, r := range p.where(func(r *row) bool { return r.table.Instance != "" && r.foreign() && r.carries() }) {
		live[r.family()] = true
	}
	for _, r := range quiet {
		r.signalled = live[r.family()]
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
			if slices.Contains(l.keys, nil) {
				listed[l.to[0]] = true
			}
		}
	}
	moving := p.where(func(r *row) bool { return r.existed != r.exists && listed[r.table] })
	listOf := func(r *row) target {
		list, _ := r.table.target(r.keys[:1])
		return list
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
