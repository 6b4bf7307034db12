package plan

import "github.com/mibgate/mibgate/internal/rows"

// Dependents returns an error if a row that the steps made, or took out of service to
// change, is now referred to by one that they know nothing of, which their undo would break.
func Dependents(router Router, steps Steps) error {
	p, err := newPlanner(router)
	if err != nil {
		return err
	}
	var targets []target
	made, suspended := map[target]bool{}, map[target]bool{}
	for _, step := range steps {
		if t := router.Catalog.Table(step.Table); t != nil && len(router.Profile.Parts(t)) > 0 {
			at := target{p.tables[t.ID], rows.Scope{Prefix: step.Index, Exact: true}}
			made[at] = made[at] || step.Action == Create && at.table.status != nil && step.status().Name == at.table.status.Objects[0].OID+step.Index
			suspended[at] = suspended[at] || step.Action == Suspend
			targets = append(targets, at)
		}
	}
	if err := p.load(targets); err != nil {
		return err
	}
	created := p.where(func(r *row) bool { return r.existed && made[r.target()] })
	moved := p.where(func(r *row) bool { return r.existed && (made[r.target()] || suspended[r.target()]) })
	if err := p.loadUsers(moved); err != nil {
		return err
	}
	if err := p.loadNested(created); err != nil {
		return err
	}
	for _, r := range moved {
		for _, u := range p.usesOf(r) {
			breaks := made[r.target()] || !u.link.nests && !u.peer(r) && u.row.before.active(u.table.status)
			if _, ours := made[u.target()]; breaks && !ours && !u.foreign() {
				return faultAt(r.path(), ErrChanged, "someone else has since made "+u.path()+" depend on it")
			}
		}
	}
	return nil
}
