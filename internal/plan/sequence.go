package plan

import (
	"cmp"
	"slices"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/snmpclient"
)

// sequence orders the steps, so that at no time does an active row refer to one
// that is missing or out of service. Read backwards, the order is as safe.
func (p *planner) sequence() {
	busy := p.where(func(r *row) bool { return r.changes() || r.suspension != nil && !r.foreign() })
	// Scalars come first: rows may be checked against them.
	slices.SortFunc(busy, func(a, b *row) int { return cmp.Or(min(a.table.Keys, 1)-min(b.table.Keys, 1), byIndex(a, b)) })
	for _, r := range busy {
		r.now = r.before.clone()
	}
	downward, upward := p.order(busy, p.users), p.order(busy, p.needs)
	p.takeDown(downward)
	for _, r := range upward {
		if r.exists {
			p.build(r)
		}
	}
	for _, r := range upward {
		if r.exists {
			p.update(r, r.after) // the pointers that closed a circle
		}
	}
	for _, r := range downward {
		if r.doomed() && len(r.now) > 0 {
			p.destroy(r)
		}
	}
	p.bringUp(upward)
}

// takeDown stops and suspends rows, and destroys those that nothing needs.
func (p *planner) takeDown(downward []*row) {
	for _, staged := range []bool{true, false} {
		for _, r := range downward {
			if r.table.Service.Staged == staged {
				p.stop(r)
			}
		}
	}
	// Rows go as early as they can, which frees their labels for those that come.
	for _, r := range downward {
		needed := slices.ContainsFunc(p.usesOf(r), func(u use) bool { return u.before && (u.exists || len(u.now) > 0 && !u.peer(r)) })
		if r.doomed() && !needed {
			p.destroy(r)
		} else if r.suspension != nil {
			p.suspend(r, r.table.status)
		}
	}
}

// bringUp puts rows back in service, and then lets traffic in.
func (p *planner) bringUp(upward []*row) {
	for _, r := range upward {
		p.resume(r)
	}
	for _, staged := range []bool{false, true} {
		for _, r := range upward {
			if admin := r.table.admin(); r.exists && admin != nil && r.table.Service.Staged == staged {
				p.write(r, Change, r.after, admin)
			}
		}
	}
}

// order returns the rows so that each comes after those that first gives for it,
// as far as circles allow.
func (p *planner) order(all []*row, first func(*row) []*row) (ordered []*row) {
	seen := map[*row]bool{}
	var visit func(*row)
	visit = func(r *row) {
		if seen[r] || r.now == nil {
			return
		}
		seen[r] = true
		others := first(r)
		// A circle of peers is entered last, so that it holds up nothing else.
		for _, peers := range []bool{false, true} {
			for _, other := range others {
				if (other.table == r.table) == peers {
					visit(other)
				}
			}
		}
		ordered = append(ordered, r)
	}
	for _, r := range all {
		visit(r)
	}
	return ordered
}

// users returns the rows that refer to this one before the request.
func (p *planner) users(r *row) (users []*row) {
	for _, u := range p.usesOf(r) {
		if u.before {
			users = append(users, u.row)
		}
	}
	return users
}

// needs returns the rows that this one refers to after the request.
func (p *planner) needs(r *row) (needed []*row) {
	for _, l := range r.table.links {
		if to, leads := p.follow(r, r.after, l); leads && to.table != nil {
			needed = append(needed, to.members()...)
		}
	}
	return needed
}

// admin returns the column that starts and stops a row's traffic, or nil.
func (t *table) admin() *catalog.Source {
	if s := t.source(t.Service.Admin); s != nil && s.Write == catalog.Live {
		return s
	}
	return nil
}

// stop sets a row admin-down, if it is to stay so or to be rebuilt.
func (p *planner) stop(r *row) {
	admin := r.table.admin()
	switch {
	case admin == nil || r.value(r.before, admin.Column) != up:
	case r.exists && r.value(r.after, admin.Column) != up:
		p.write(r, Change, r.after, admin)
	case r.table.Service.Staged && (r.doomed() || r.suspension != nil):
		p.write(r, Change, stopped(image{}, admin), admin)
	}
}

func stopped(im image, admin *catalog.Source) image {
	if raw, err := admin.Codec.Encode(down); err == nil {
		im.set(admin, raw...)
	}
	return im
}

// build creates or changes a row, but for pointers to rows that are yet to come.
func (p *planner) build(r *row) {
	t, next := r.table, r.after.clone()
	for _, l := range t.links {
		to, leads := p.follow(r, r.after, l)
		if leads && l.pointer != nil && slices.ContainsFunc(to.members(), func(m *row) bool { return m.fresh() && len(m.now) == 0 }) {
			next.set(l.pointer, r.now.of(l.pointer)...)
		}
	}
	if r.fresh() {
		if admin := t.admin(); admin != nil && t.Service.Staged {
			if !r.after.has(admin) {
				stopped(r.after, admin)
			}
			if r.value(r.after, admin.Column) == up {
				stopped(next, admin)
			} else {
				next.set(admin, r.after.of(admin)...)
			}
		}
		p.create(r, t.status, next)
	}
	for _, status := range t.extensions {
		switch had, has := r.now.has(status), r.after.has(status); {
		case has && !had:
			p.create(r, status, next)
		case had && !has:
			p.drop(r, status)
		}
	}
	p.update(r, next)
	if slices.ContainsFunc(p.usesOf(r), func(u use) bool { return u.after && u.fresh() }) {
		p.resume(r)
	}
}

// update writes the columns that differ from next, but for the admin status.
func (p *planner) update(r *row, next image) {
	t := r.table
	for _, status := range append([]*catalog.Source{t.status}, t.extensions...) {
		var changed []*catalog.Source
		for _, s := range t.sources {
			if t.statusOf(s) == status && t.settable(s) && s != t.admin() && next.has(s) && !slices.Equal(r.now.of(s), next.of(s)) {
				changed = append(changed, s)
			}
		}
		if slices.ContainsFunc(changed, func(s *catalog.Source) bool { return s.Write == catalog.Inactive }) {
			p.suspend(r, t.status)
			p.suspend(r, status)
		}
		p.write(r, Change, next, changed...)
	}
}

func (p *planner) suspend(r *row, status *catalog.Source) {
	if writable(status) && r.now.active(status) {
		p.write(r, Suspend, image{status.Objects[0].OID: notInService}, status)
	}
}

func (p *planner) resume(r *row) {
	for _, status := range append(slices.Clone(r.table.extensions), r.table.status) {
		if r.after.active(status) {
			p.write(r, Resume, r.after, status)
		}
	}
}

// destroy removes a row, after any pointers that its peers still have to it.
func (p *planner) destroy(r *row) {
	for _, u := range p.usesOf(r) {
		if to, leads := p.follow(u.row, u.now, u.link); leads && to == r.target() && u.doomed() && u.link.pointer != nil {
			cut := u.now.clone()
			cut.set(u.link.pointer, snmpclient.Value{Type: snmpclient.ObjectIdentifier, Octets: string(nowhere)})
			p.update(u.row, cut)
		}
	}
	for _, status := range r.table.extensions {
		if r.now.has(status) && writable(status) {
			p.drop(r, status)
		}
	}
	p.drop(r, r.table.status)
	clear(r.now)
}
