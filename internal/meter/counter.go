package meter

import (
	"math"
	"time"
)

// A Reading is one reading of a counter.
type Reading struct {
	Raw uint64
	// Narrow means that the counter has 32 bits.
	Narrow bool
	// Rare means that it counts events, so that falling is a wrap only from near the top.
	Rare bool
	// Mark is the row's discontinuity time, if Marked.
	Mark   uint32
	Marked bool
	// Began and At bound when the agent took the reading, in nanoseconds since 1970.
	Began, At int64
	// Refresh, if not zero, is how seldom the router updates the counter.
	Refresh time.Duration
}

// LongestWindow is the most time between two readings that still gives a rate.
const LongestWindow = 15 * time.Minute

// A counter is what is remembered of one counter, or of one timestamp.
type counter struct {
	raw, total     uint64
	at             int64
	base           uint64 // total at the start of the next rate's window
	baseAt         int64
	rate           float64 // per second; NaN if unknown
	mark           uint32
	marked, narrow bool
	aligned        bool // baseAt is when the router refreshed the counter
}

func start(r Reading) counter {
	return counter{raw: r.Raw, total: r.Raw, at: r.At, base: r.Raw, baseAt: r.At, rate: math.NaN(), mark: r.Mark, marked: r.Marked, narrow: r.Narrow}
}

// observe returns the count at a reading. The rate is over at least shortest.
func (c *counter) observe(r Reading, shortest time.Duration) uint64 {
	gain, loss := r.Raw-c.raw, c.raw-r.Raw
	if r.Narrow {
		gain, loss = uint64(uint32(gain)), uint64(uint32(loss))
	}
	switch {
	case r.Narrow != c.narrow, r.Marked && c.marked && r.Mark != c.mark:
		*c = start(r)
		return c.total
	case c.precedes(r, gain, loss) && loss <= c.total:
		// Reads overlapped, and this one was taken before the last.
		return c.total - loss
	case r.Raw < c.raw && (!r.Narrow || r.Rare && loss < gain):
		*c = start(r)
		return c.total
	}
	gap := time.Duration(r.At - c.at)
	c.raw, c.total, c.at = r.Raw, c.total+gain, max(c.at, r.At)
	if r.Marked {
		c.mark, c.marked = r.Mark, true
	}
	if r.Refresh > 0 {
		c.rateBetweenRefreshes(gain > 0, gap, r.Refresh)
	} else {
		c.rateBetweenReadings(shortest)
	}
	return c.total
}

// precedes reports whether a reading was taken before the last. Replies that
// arrived close together may have crossed, and only their values can tell; others
// may be more than half a wrap apart, and only their times can.
func (c *counter) precedes(r Reading, gain, loss uint64) bool {
	const crossing = 5 * time.Second
	if apart := time.Duration(r.At - c.at); r.Narrow && !r.Rare && apart.Abs() > crossing {
		return apart < 0
	}
	return r.Began < c.at && loss < gain
}

func (c *counter) rateBetweenReadings(shortest time.Duration) {
	window := time.Duration(c.at - c.baseAt)
	if window < shortest {
		return
	}
	// At its last rate, a narrow counter may have wrapped unseen in a long gap.
	if window > LongestWindow || c.narrow && c.rate*window.Seconds() >= 1<<32 {
		c.closeWindow(math.NaN())
	} else {
		c.closeWindow(float64(c.total-c.base) / window.Seconds())
	}
}

// rateBetweenRefreshes holds the rate while the router holds the counter, and
// measures from one change to the next, so that it does not read zero and then spike.
func (c *counter) rateBetweenRefreshes(changed bool, gap, refresh time.Duration) {
	window := time.Duration(c.at - c.baseAt)
	watched := gap <= refresh/4 // so that the moment of a change is known well enough
	switch {
	case changed && watched && c.aligned:
		c.closeWindow(float64(c.total-c.base) / window.Seconds())
	case changed:
		c.closeWindow(math.NaN())
		c.aligned = watched
	case window > 2*refresh:
		c.rate, c.aligned = 0, false
	}
}

func (c *counter) closeWindow(rate float64) { c.rate, c.base, c.baseAt = rate, c.total, c.at }
