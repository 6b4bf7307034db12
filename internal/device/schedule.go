package device

import (
	"hash/fnv"
	"time"

	"github.com/mibgate/mibgate/internal/catalog"
)

// A beat is one thing that a stream does at an interval.
type beat struct {
	every   time.Duration
	columns columnsByTable // that it reads each time
	due     time.Time      // zero until the stream's first read
	// grid is the interval of the fastest beat that it shares columns with. It
	// waits for that one's next poll, so that the router is not asked twice.
	grid time.Duration
}

// A schedule places a router's polls at whole multiples of their interval from
// one origin. Streams with the same interval thus share every poll, and since
// each router has its own origin, routers are spread over the interval.
type schedule struct{ origin time.Time }

func newSchedule(router string) schedule {
	h := fnv.New64a()
	_, _ = h.Write([]byte(router))
	// Multiplying mixes the hash, whose values for names like pe1 and pe2 lie close.
	const mix, span = 0x9e3779b97f4a7c15, uint64(24 * time.Hour)
	now := time.Now()
	sinceOrigin := (uint64(now.UnixNano()) + h.Sum64()*mix>>8) % span
	return schedule{origin: now.Add(-time.Duration(sinceOrigin))}
}

// tick returns the first multiple of an interval that is not before t.
func (s schedule) tick(every time.Duration, t time.Time) time.Time {
	return s.origin.Add((t.Sub(s.origin) + every - 1) / every * every)
}

// wake returns when a beat is next served.
func (s schedule) wake(b *beat) time.Time { return s.tick(b.grid, b.due) }

func (s schedule) isDue(b *beat, now time.Time) bool {
	return b != nil && !b.due.IsZero() && !s.wake(b).After(now)
}

// start sets the first time of a beat whose stream has just been read.
func (s schedule) start(b *beat, now time.Time) { b.due = s.tick(b.every, now.Add(b.every/2)) }

// advance moves on a beat that has been served, and reports whether serving it
// took so long that a turn is skipped. Polls never pile up.
func (s schedule) advance(b *beat, now time.Time) (overran bool) {
	if b.due = b.due.Add(b.every); s.wake(b).After(now) {
		return false
	}
	b.due = s.tick(b.every, now)
	return true
}

// postpone moves a beat whose turn passed during an overrun to the next poll on
// its grid. Served at once, it would have the router read again without a pause.
func (s schedule) postpone(b *beat, now time.Time) {
	if !s.wake(b).After(now) {
		b.due = s.tick(b.grid, now)
	}
}

// align gives beats that share columns, directly or through others, one grid.
func align(beats []*beat) {
	for _, b := range beats {
		b.grid = b.every
	}
	fastest := map[*catalog.Column]time.Duration{}
	for changed := true; changed; {
		changed = false
		for _, b := range beats {
			for t, columns := range b.columns {
				for id := range columns.All() {
					switch grid := fastest[t.Columns[id]]; {
					case t.Local:
					case grid == 0 || b.grid < grid:
						fastest[t.Columns[id]], changed = b.grid, true
					case grid < b.grid:
						b.grid, changed = grid, true
					}
				}
			}
		}
	}
}
