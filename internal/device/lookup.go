package device

import (
	"cmp"
	"context"
	"slices"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/rows"
	"github.com/mibgate/mibgate/snmpclient"
)

// leisurely is how fresh the names of a whole table must be when nothing casts
// doubt on them.
func (p *pass) leisurely() freshness { return allSince(p.began.Add(-p.device.config.SlowInterval)) }

// A search is a job for the rows that have a name.
type search struct {
	job
	// known are the rows that had the name when the search began.
	known []snmpclient.OID
}

func (s search) whole() bool { return s.scopes[0] == rows.Scope{} }

// lookUp replaces the jobs that look for a name by jobs for the rows that have it.
//
// Rows that are known to have the name are simply read, their naming columns with
// them. The names of the whole table are walked only when they are old, when none
// is the one wanted, or when a known row has gone, been renamed or changed its
// status, as it does when another instance takes over.
func (p *pass) lookUp(ctx context.Context, jobs []job) ([]job, error) {
	var (
		searches []search
		plain    []job
	)
	for _, j := range jobs {
		if j.need.Lookup == nil {
			plain = append(plain, j)
		} else {
			searches = append(searches, search{j, p.reading().Find(j.need.Lookup)})
		}
	}
	if searches == nil {
		return jobs, nil
	}
	before := slices.Clone(p.rows)
	if err := p.descend(ctx, p.namingJobs(searches)); err != nil {
		return nil, err
	}
	// The other jobs join in here, so that a row is not read by GET and then walked.
	if err := p.descend(ctx, append(p.foundJobs(searches), plain...)); err != nil {
		return nil, err
	}
	var again []job
	walked := map[*catalog.List]bool{}
	for _, s := range searches {
		if l := s.need.Lookup; !walked[l.List] && p.doubts(s, &before[s.need.Table.ID]) {
			again, walked[l.List] = append(again, job{l.Names, []rows.Scope{{}}, allSince(p.began)}), true
		}
	}
	if err := p.descend(ctx, again); err != nil {
		return nil, err
	}
	return p.foundJobs(searches), nil
}

// namingJobs returns the jobs that name the rows in the searches' scopes.
func (p *pass) namingJobs(searches []search) []job {
	type work struct {
		list   *catalog.List
		scopes *rows.Scope // nil for the whole table
	}
	var jobs []job
	seen := map[work]bool{}
	for _, s := range searches {
		w, fresh := work{s.need.Lookup.List, &s.scopes[0]}, s.fresh
		if s.whole() {
			w.scopes, fresh = nil, p.leisurely()
		}
		if !seen[w] {
			seen[w], jobs = true, append(jobs, job{s.need.Lookup.Names, s.scopes, fresh})
		}
	}
	return jobs
}

// foundJobs returns jobs for the rows that have the searches' names, if they are
// in scope or have only just been found to.
func (p *pass) foundJobs(searches []search) []job {
	var jobs []job
	for _, s := range searches {
		found := slices.DeleteFunc(p.reading().Find(s.need.Lookup), func(index snmpclient.OID) bool {
			_, known := slices.BinarySearch(s.known, index)
			_, inScope := slices.BinarySearchFunc(s.scopes, index, func(scope rows.Scope, index snmpclient.OID) int { return cmp.Compare(scope.Prefix, index) })
			return known && !inScope && !s.whole()
		})
		if len(found) > 0 {
			jobs = append(jobs, job{s.need, exactly(found), s.fresh})
		}
	}
	return jobs
}

// doubts reports whether rows that have not been read may have a search's name.
func (p *pass) doubts(s search, before *rows.Table) bool {
	found, now := p.reading().Find(s.need.Lookup), &p.rows[s.need.Table.ID]
	if len(found) == 0 && s.whole() {
		return true
	}
	return slices.ContainsFunc(s.known, func(index snmpclient.OID) bool {
		if _, still := slices.BinarySearch(found, index); !still {
			return true
		}
		was, _ := slices.BinarySearch(before.Index, index)
		is, _ := slices.BinarySearch(now.Index, index)
		for column := range s.need.Table.Watch.All() {
			if old := before.Cell(was, column); old.Present() && old != now.Cell(is, column) {
				return true
			}
		}
		return false
	})
}
