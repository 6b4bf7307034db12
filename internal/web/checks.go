package web

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"
)

const (
	// recheckAfter is the least time between two checks of a router, however many
	// people are looking.
	recheckAfter = 30 * time.Second
	// forgetAfter is the age at which a result is no longer shown.
	forgetAfter = 5 * time.Minute
	// maxCheckers bounds the checks under way across the fleet.
	maxCheckers = 32
)

// checks keeps the health of routers for the overview, which cannot wait for
// them. Its goroutines run only while there is something to check.
type checks struct {
	read func(context.Context, source) health

	mu       sync.Mutex
	results  map[source]health
	pending  map[source]bool // queued or under way
	queue    []source
	checkers int
}

func newChecks(read func(context.Context, source) health) *checks {
	return &checks{read: read, results: map[source]health{}, pending: map[source]bool{}}
}

// last returns the latest result, without waiting.
func (c *checks) last(router source) health {
	c.mu.Lock()
	defer c.mu.Unlock()
	if h := c.results[router]; time.Since(h.Checked) < forgetAfter {
		return h
	}
	return health{State: checking}
}

// now checks a router and waits for the result.
func (c *checks) now(ctx context.Context, router source) health {
	h := c.read(ctx, router)
	if ctx.Err() == nil { // or else it says more about the browser than the router
		c.mu.Lock()
		defer c.mu.Unlock()
		c.results[router] = h
	}
	return h
}

// request has those of the routers checked that are due, with the ones on
// screen ahead of any that are waiting.
func (c *checks) request(routers, onScreen []source) {
	c.mu.Lock()
	defer c.mu.Unlock()
	maps.DeleteFunc(c.results, func(_ source, h health) bool { return time.Since(h.Checked) >= forgetAfter })
	for _, router := range routers {
		if !c.pending[router] && time.Since(c.results[router].Checked) >= recheckAfter {
			c.pending[router], c.queue = true, append(c.queue, router)
		}
	}
	var first, rest []source
	for _, router := range c.queue {
		if slices.Contains(onScreen, router) {
			first = append(first, router)
		} else {
			rest = append(rest, router)
		}
	}
	c.queue = slices.Concat(first, rest)
	for range min(len(c.queue), maxCheckers-c.checkers) {
		c.checkers++
		go func() {
			for router := c.next(source{}); router != (source{}); router = c.next(router) {
				c.now(context.Background(), router)
			}
		}()
	}
}

// next gives a checker its next router in place of the one that it has done.
// Given the zero source, the checker must end.
func (c *checks) next(done source) (router source) {
	c.mu.Lock()
	defer c.mu.Unlock()
	delete(c.pending, done)
	if len(c.queue) == 0 {
		c.checkers--
		return source{}
	}
	router, c.queue = c.queue[0], c.queue[1:]
	return router
}
