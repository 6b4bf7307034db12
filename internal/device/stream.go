package device

import (
	"slices"
	"time"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/feed"
	"github.com/mibgate/mibgate/internal/rows"
	"github.com/mibgate/mibgate/internal/translate"
	"github.com/mibgate/mibgate/internal/value"
)

// columnsByTable is a set of columns of any tables.
type columnsByTable map[*catalog.Table]rows.Columns

func (c columnsByTable) add(t *catalog.Table, columns rows.Columns) { c[t] = c[t].Union(columns) }

func (c columnsByTable) overlaps(other columnsByTable) bool {
	for t, columns := range c {
		if !columns.Intersect(other[t]).Empty() {
			return true
		}
	}
	return false
}

// A stream is what all subscribers with the same request share.
type stream struct {
	Request
	key   streamKey
	needs []*translate.Need
	// columns are all that it needs, and joins those that lead to further rows.
	columns, joins columnsByTable
	// The beats that its mode has no use for are nil.
	sample, poll, heartbeat *beat

	// frozen holds the parts whose last read failed. Only the poller uses it.
	frozen map[*translate.Part]bool

	// Guarded by the poller's mutex.
	frame       *feed.Frame
	healthy     bool // the frame is whole and current
	subscribers map[*Subscription]bool
	waiting     bool // a subscriber has not been given a first frame yet
}

type streamKey struct {
	selection           string
	policy              feed.Policy
	interval, heartbeat time.Duration
}

func newStream(r Request, key streamKey, pollInterval time.Duration) *stream {
	s := &stream{
		Request: r, key: key, needs: r.Selection.Needs(r.Mode != feed.Sample),
		columns: columnsByTable{}, joins: columnsByTable{}, subscribers: map[*Subscription]bool{},
	}
	sampled, polled := columnsByTable{}, columnsByTable{}
	for _, root := range s.needs {
		root.Each(func(n *translate.Need) {
			s.columns.add(n.Table, n.Columns())
			sampled.add(n.Table, n.Sampled)
			if polled.add(n.Table, n.Watched); r.Mode == feed.OnChange {
				polled.add(n.Table, n.Sampled)
			}
			if s.joins.add(n.Table, n.JoinColumns()); n.Naming {
				s.joins.add(n.Table, n.Columns())
			}
		})
	}
	has := func(sampled bool) bool {
		return slices.ContainsFunc(r.Selection.Parts, func(p *translate.Part) bool {
			return slices.ContainsFunc(p.Leaves, func(l *catalog.Leaf) bool { return l.Sampled == sampled })
		})
	}
	switch {
	case r.Mode == feed.Sample:
		s.sample = &beat{every: r.Interval, columns: s.columns}
	case r.Mode == feed.TargetDefined && has(true):
		s.sample = &beat{every: r.Interval, columns: sampled}
	}
	if r.Mode == feed.OnChange || r.Mode == feed.TargetDefined && has(false) {
		s.poll = &beat{every: pollInterval, columns: polled}
	}
	if r.Heartbeat > 0 {
		s.heartbeat = &beat{every: r.Heartbeat, columns: s.columns}
	}
	return s
}

// watches reports whether the stream sends changes whenever they are seen.
func (s *stream) watches() bool { return s.poll != nil }

// keptBy reports whether streams that watch whole tables have all its slow columns.
// What was only sampled is not read again when a row appears or moves.
func (s *stream) keptBy(streams []*stream) bool {
	kept := columnsByTable{}
	for _, other := range streams {
		for _, root := range other.needs {
			if other.healthy && other.watches() && root.Lookup == nil && !slices.ContainsFunc(root.Keys, value.Value.Present) {
				root.Each(func(n *translate.Need) { kept.add(n.Table, n.Columns()) })
			}
		}
	}
	all := true
	for _, root := range s.needs {
		root.Each(func(n *translate.Need) { all = all && (n.Table.Local || n.Steady.Without(kept[n.Table]).Empty()) })
	}
	return all
}

func (s *stream) beats() []*beat {
	return slices.DeleteFunc([]*beat{s.sample, s.poll, s.heartbeat}, func(b *beat) bool { return b == nil })
}

// A turn is what is due for one stream in one poll.
type turn struct {
	*stream
	sampling, polling, beating bool
	// first marks the stream's first read, which may use what other streams have read.
	first bool
	// inherits means that other streams have been keeping its slow columns current.
	inherits bool
	// joining means that a subscriber waits for the outcome.
	joining bool
}

func (t turn) due() bool { return t.sampling || t.polling || t.beating || t.joining }

// patience is how long a stream's rows stay usable for the sake of other rows.
func (s *stream) patience(config Config) time.Duration {
	return 2 * max(s.Interval, config.PollInterval, config.SlowInterval)
}

// freshness returns how recently the turn needs its columns to have been read.
func (t turn) freshness(now time.Time, config Config) freshness {
	switch {
	case t.first:
		f := allSince(now.Add(-min(t.Interval, config.PollInterval)))
		if t.Mode != feed.Sample && t.inherits {
			f.steady = now.Add(-config.SlowInterval)
		}
		return f
	case t.beating, t.joining, t.sampling && t.Mode == feed.Sample:
		return allSince(now)
	}
	f := allSince(now.Add(-t.patience(config)))
	if t.sampling || t.polling && t.Mode == feed.OnChange {
		f.sampled = now
	}
	if t.polling {
		// Slow columns are read at the poll nearest to when they are due.
		f.watched, f.steady = now, now.Add(-max(config.SlowInterval-config.PollInterval/2, 0))
	}
	return f
}
