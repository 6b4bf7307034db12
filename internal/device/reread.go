package device

import (
	"slices"
	"time"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/rows"
	"github.com/mibgate/mibgate/internal/translate"
	"github.com/mibgate/mibgate/snmpclient"
)

// A nudge is a reason to read some rows now: a trap named them, or a Set wrote
// them. The zero nudge only has the router's clock checked.
type nudge struct {
	table       *catalog.Table
	first, last snmpclient.OID // equal for one row
	written     bool
}

func exactly(indexes []snmpclient.OID) []rows.Scope {
	scopes := make([]rows.Scope, len(indexes))
	for i, index := range indexes {
		scopes[i] = rows.Scope{Prefix: index, Exact: true}
	}
	return scopes
}

// rereadRoots returns the jobs that read rows afresh, with all that follows from
// them, for those of the needs that begin at their table and include them.
func (p *pass) rereadRoots(needs []*translate.Need, t *catalog.Table, indexes []snmpclient.OID) []job {
	var (
		jobs []job
		all  []rows.Scope // which lookups share, since any row may turn out to be theirs
	)
	for _, need := range needs {
		if need.Table != t || len(indexes) == 0 {
			continue
		}
		if need.Lookup != nil {
			if all == nil {
				all = exactly(slices.Compact(slices.Sorted(slices.Values(indexes))))
			}
			jobs = append(jobs, job{need, all, allSince(p.began)})
			continue
		}
		scope, possible := p.life.profile.Scope(t, need.Keys)
		inside := slices.DeleteFunc(exactly(indexes), func(row rows.Scope) bool { return !row.Prefix.HasPrefix(scope.Prefix) })
		if possible && len(inside) > 0 {
			jobs = append(jobs, job{need, inside, allSince(p.began)})
		}
	}
	return jobs
}

// rereadNudged also serves the needs that reach the rows through a join.
func (p *pass) rereadNudged(needs []*translate.Need, nudges []nudge) []job {
	named, joined := map[*catalog.Table][]snmpclient.OID{}, map[*catalog.Table][]snmpclient.OID{}
	for _, n := range nudges {
		if n.table == nil {
			continue
		}
		table := &p.rows[n.table.ID]
		first, _ := slices.BinarySearch(table.Index, n.first)
		_, end := table.Range(rows.Scope{Prefix: n.last, Exact: true})
		held := table.Index[first:end]
		named[n.table] = append(append(named[n.table], held...), n.first, n.last)
		if joined[n.table] = append(joined[n.table], held...); n.written {
			// A row that has just been made may belong to a list that a join leads to.
			joined[n.table] = append(joined[n.table], n.first)
		}
	}
	var jobs []job
	for t, indexes := range named {
		jobs = append(jobs, p.rereadRoots(needs, t, indexes)...)
	}
	for _, root := range needs {
		root.Each(func(need *translate.Need) {
			if indexes := joined[need.Table]; need != root && len(indexes) > 0 {
				jobs = append(jobs, job{need, exactly(indexes), allSince(p.began)})
			}
		})
	}
	return jobs
}

// rereadLost reads all that the store holds of rows that some columns no longer
// have, and the column that shows whether they still exist.
func (p *pass) rereadLost(t *catalog.Table, indexes []snmpclient.OID) job {
	need := &translate.Need{Table: t, Steady: p.rows[t.ID].Held()}
	if t.Anchor != nil {
		need.Steady.Add(t.Anchor.ID)
	}
	return job{need, exactly(indexes), allSince(p.began)}
}

// rereadWritten starts the pass afresh for rows that a Set touched during it.
func (p *pass) rereadWritten(needs []*translate.Need, touched []rowRef) []job {
	p.began = time.Now()
	var (
		jobs   []job
		nudges []nudge
	)
	byTable := map[*catalog.Table][]snmpclient.OID{}
	for _, row := range touched {
		nudges = append(nudges, nudge{table: row.table, first: row.index, last: row.index, written: true})
		byTable[row.table] = append(byTable[row.table], row.index)
	}
	for t, indexes := range byTable {
		if p.rows[t.ID].Len() > 0 {
			jobs = append(jobs, p.rereadLost(t, indexes))
		}
	}
	return append(jobs, p.rereadNudged(needs, nudges)...)
}
