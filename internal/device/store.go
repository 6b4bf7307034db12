package device

import (
	"maps"
	"time"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/rows"
	"github.com/mibgate/mibgate/internal/translate"
	"github.com/mibgate/mibgate/snmpclient"
)

// A store holds rows from one life of the router, and when each column was
// read. A single read has its own; a router's streams share one. It belongs to
// one goroutine.
type store struct {
	life     *life
	rows     rows.Snapshot
	coverage map[*catalog.Column]*coverage
	// news is what patches have changed since it was last taken.
	news map[*catalog.Table]rows.Delta
}

// coverage holds when the reads of one column began.
type coverage struct {
	whole  time.Time
	scopes map[snmpclient.OID]time.Time
	walked bool // some of the scopes hold more than one row
}

func (d *Device) newStore(l *life) *store {
	return &store{
		life:     l,
		rows:     make(rows.Snapshot, len(d.catalog.Tables)),
		coverage: map[*catalog.Column]*coverage{},
		news:     map[*catalog.Table]rows.Delta{},
	}
}

func (s *store) reading() translate.Reading {
	return translate.Reading{Profile: s.life.profile, Meter: s.life.meter, Rows: s.rows}
}

// covers reports whether a column has been read for all of a scope since a time.
func (s *store) covers(column *catalog.Column, scope rows.Scope, since time.Time) bool {
	c := s.coverage[column]
	if c == nil {
		return false
	}
	if !c.whole.Before(since) || !c.scopes[scope.Prefix].Before(since) {
		return true
	}
	for n := 1; c.walked && n < scope.Prefix.Len(); n++ {
		if prefix, _ := scope.Prefix.Split(n); !c.scopes[prefix].Before(since) {
			return true
		}
	}
	return false
}

func (s *store) apply(t *catalog.Table, patch rows.Patch, began time.Time) {
	var delta rows.Delta
	s.rows[t.ID], delta = s.rows[t.ID].Apply(patch, t.Watch)
	news := s.news[t]
	s.news[t] = rows.Delta{Columns: news.Columns.Union(delta.Columns), Moved: append(news.Moved, delta.Moved...), Lost: append(news.Lost, delta.Lost...)}
	for id := range patch.Columns.All() {
		c := s.coverage[t.Columns[id]]
		if c == nil {
			c = &coverage{}
			s.coverage[t.Columns[id]] = c
		}
		for _, scope := range patch.Scopes {
			if scope.Prefix == "" {
				*c = coverage{whole: began}
				continue
			}
			if c.scopes == nil {
				c.scopes = map[snmpclient.OID]time.Time{}
			}
			c.scopes[scope.Prefix], c.walked = began, c.walked || !scope.Exact
		}
	}
}

// distrust makes a table's rows be read again before they are next used.
func (s *store) distrust(t *catalog.Table) {
	for _, column := range t.Columns {
		delete(s.coverage, column)
	}
}

// retain drops the columns that nobody needs, and what was not read since a time.
func (s *store) retain(tables []*catalog.Table, needed map[*catalog.Table]rows.Columns, since time.Time) {
	for _, t := range tables {
		columns := needed[t]
		for id := range needed[t].All() {
			for _, companion := range []*catalog.Column{t.Columns[id].Rate, t.Discontinuity} {
				if companion != nil {
					columns.Add(companion.ID)
				}
			}
		}
		s.rows[t.ID] = s.rows[t.ID].Retain(columns, since.UnixNano())
		for _, column := range t.Columns {
			if c := s.coverage[column]; c != nil && columns.Has(column.ID) {
				maps.DeleteFunc(c.scopes, func(_ snmpclient.OID, began time.Time) bool { return began.Before(since) })
			} else {
				delete(s.coverage, column)
			}
		}
	}
}
