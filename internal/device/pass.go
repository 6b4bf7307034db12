package device

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/rows"
	"github.com/mibgate/mibgate/internal/translate"
)

// A pass brings a store up to date. However many jobs want a value, it reads it once.
type pass struct {
	*store
	device *Device
	began  time.Time
	// failed holds the tables that could not be read whole, of a router that answers.
	failed map[*catalog.Table]error
	// broken holds the columns that failed alone. It is nil in a pass that is of use
	// only if whole.
	broken map[*catalog.Table]breakage
	// clocked means that sysUpTime has been checked since the last value was read.
	clocked   bool
	directory *translate.Directory
}

func (d *Device) newPass(s *store) *pass {
	return &pass{store: s, device: d, began: time.Now(), failed: map[*catalog.Table]error{}, directory: new(translate.Directory)}
}

func (p *pass) reading() translate.Reading {
	reading := p.store.reading()
	reading.Directory = p.directory
	return reading
}

// freshness says since when each kind of column must have been read.
type freshness struct{ sampled, steady, watched time.Time }

func allSince(t time.Time) freshness { return freshness{t, t, t} }

func (f freshness) of(n *translate.Need, column int) (since time.Time) {
	for _, kind := range []struct {
		columns rows.Columns
		since   time.Time
	}{{n.Sampled, f.sampled}, {n.Steady, f.steady}, {n.Watched, f.watched}} {
		if kind.columns.Has(column) && kind.since.After(since) {
			since = kind.since
		}
	}
	return since
}

// A job is a need, where to look for its rows, and how fresh they must be.
type job struct {
	need   *translate.Need
	scopes []rows.Scope
	fresh  freshness
}

func (p *pass) jobs(needs []*translate.Need, fresh freshness) []job {
	var jobs []job
	for _, need := range needs {
		if scope, possible := p.life.profile.Scope(need.Table, need.Keys); possible && !need.Table.Local {
			jobs = append(jobs, job{need, []rows.Scope{scope}, fresh})
		}
	}
	return jobs
}

// run does the jobs, then those that follow from the rows found, and so on. It
// fails only if the router as a whole does.
func (p *pass) run(ctx context.Context, jobs []job) error {
	jobs, err := p.lookUp(ctx, jobs)
	if err != nil {
		return err
	}
	return p.descend(ctx, jobs)
}

// descend is run for jobs whose scopes are final.
func (p *pass) descend(ctx context.Context, jobs []job) error {
	for len(jobs) > 0 {
		broken := len(p.broken)
		if err := p.fetch(ctx, p.plan(jobs)); err != nil {
			return err
		}
		if len(p.broken) > broken {
			continue // without the columns that failed
		}
		var next []job
		for _, j := range jobs {
			if p.failed[j.need.Table] != nil {
				j.need.Each(func(n *translate.Need) { p.distrust(n.Table) })
				continue
			}
			for _, f := range j.need.Follow {
				fresh := j.fresh
				if f.Need.Naming {
					fresh = p.leisurely()
				}
				if scopes := f.Scopes(p.life.profile, p.rows, j.need.Table, j.need.Rows(p.rows, j.scopes)); len(scopes) > 0 {
					next = append(next, job{f.Need, scopes, fresh})
				}
			}
		}
		jobs = next
	}
	return nil
}

// finish makes sure that the router still answers and has not restarted, which
// would have made a short table or a counter's fall look real.
func (p *pass) finish(ctx context.Context) error {
	if p.clocked {
		return nil
	}
	_, err := p.device.get(ctx, p.life, nil)
	p.clocked = err == nil
	return err
}

// failure returns why one of the tables could not be read, or nil.
func (p *pass) failure(tables []*catalog.Table) error {
	for _, t := range tables {
		if err := p.failed[t]; err != nil {
			return err
		}
	}
	return nil
}

// A batch is the same columns of a table in one or more scopes, which are sorted,
// do not overlap, and are all exact or all not.
type batch struct {
	table   *catalog.Table
	columns rows.Columns
	exact   bool
	scopes  []rows.Scope
}

// plan returns what the jobs need and the store lacks.
func (p *pass) plan(jobs []job) []*batch {
	wanted := map[*catalog.Table]map[rows.Scope]rows.Columns{}
	for _, j := range jobs {
		t := j.need.Table
		if p.failed[t] != nil {
			continue
		}
		if wanted[t] == nil {
			wanted[t] = map[rows.Scope]rows.Columns{}
		}
		for id := range j.need.Columns().Without(p.broken[t].columns).All() {
			column, since := t.Columns[id], j.fresh.of(j.need, id)
			if p.life.profile.Source(column) == nil || p.covers(column, rows.Scope{}, since) {
				continue
			}
			for _, scope := range j.scopes {
				if !p.covers(column, scope, since) {
					columns := wanted[t][scope]
					columns.Add(id)
					wanted[t][scope] = columns
				}
			}
		}
	}
	var batches []*batch
	for _, t := range p.device.catalog.Tables {
		batches = append(batches, batchesOf(t, wanted[t])...)
	}
	return batches
}

func batchesOf(t *catalog.Table, wanted map[rows.Scope]rows.Columns) []*batch {
	var (
		batches []*batch
		around  []rows.Scope // the scopes that hold the current one, widest first
	)
	for _, scope := range slices.SortedFunc(maps.Keys(wanted), func(a, b rows.Scope) int { return cmp.Compare(a.Prefix, b.Prefix) }) {
		around = slices.DeleteFunc(around, func(outer rows.Scope) bool { return !scope.Prefix.HasPrefix(outer.Prefix) })
		columns := wanted[scope]
		for _, outer := range around {
			columns = columns.Without(wanted[outer])
		}
		if !scope.Exact {
			around = append(around, scope)
		}
		if columns.Empty() {
			continue
		}
		i := slices.IndexFunc(batches, func(b *batch) bool { return b.columns == columns && b.exact == scope.Exact })
		if i < 0 {
			i, batches = len(batches), append(batches, &batch{table: t, columns: columns, exact: scope.Exact})
		}
		batches[i].scopes = append(batches[i].scopes, scope)
	}
	return batches
}
