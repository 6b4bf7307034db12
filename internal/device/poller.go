package device

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"golang.org/x/time/rate"
)

// A poller is the one goroutine that polls a router for all its streams.
type poller struct {
	device   *Device
	schedule schedule
	stop     context.CancelFunc
	signal   chan struct{}

	// Used only by the goroutine.
	store  *store
	pace   *rate.Limiter // of the reads that nudges cause
	tidied time.Time

	mu       sync.Mutex
	streams  map[streamKey]*stream
	reshaped bool // streams came or went
	nudges   map[nudge]bool
	flooded  bool // there were too many nudges to keep
}

func (d *Device) startPoller() *poller {
	const nudgesPerSecond, burst = 20, 20
	ctx, stop := context.WithCancel(d.closed)
	p := &poller{
		device: d, schedule: newSchedule(d.Name()), stop: stop, signal: make(chan struct{}, 1),
		pace: rate.NewLimiter(nudgesPerSecond, burst), streams: map[streamKey]*stream{}, nudges: map[nudge]bool{},
	}
	go p.run(ctx)
	return p
}

func (p *poller) alert() {
	select {
	case p.signal <- struct{}{}:
	default:
	}
}

func (p *poller) add(s *Subscription, r Request) {
	key := streamKey{r.Selection.Key(), r.Policy, r.Interval, r.Heartbeat}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.streams[key] == nil {
		p.streams[key], p.reshaped = newStream(r, key, p.device.config.PollInterval), true
	}
	s.stream = p.streams[key]
	s.stream.subscribers[s] = true
	if s.started = s.stream.healthy; s.started {
		s.wake()
		return
	}
	s.stream.waiting = true
	p.alert()
}

// remove reports whether no subscriber is left.
func (p *poller) remove(s *Subscription) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	if !s.stream.subscribers[s] {
		return false
	}
	if delete(s.stream.subscribers, s); len(s.stream.subscribers) == 0 {
		delete(p.streams, s.stream.key)
		p.reshaped = true
		p.alert()
	}
	return len(p.streams) == 0
}

// nudge merges a nudge with those that are pending. Past a limit, one poll of
// every stream takes their place.
func (p *poller) nudge(n nudge) {
	const most = 1024
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.nudges) < most || n.written {
		p.nudges[n] = true
	} else {
		p.flooded = true
	}
	p.alert()
}

func (p *poller) run(ctx context.Context) {
	timer := time.NewTimer(time.Hour)
	defer timer.Stop()
	defer p.device.health.update(func(s *Status) { s.Overrunning = false })
	for {
		select {
		case <-ctx.Done():
			return
		case <-p.signal:
		case <-timer.C:
		}
		now := time.Now()
		turns, nudges, later := p.gather(now)
		if len(nudges) > 0 || slices.ContainsFunc(turns, turn.due) {
			p.poll(ctx, turns, nudges)
			p.reschedule(turns, now)
		}
		for _, t := range turns {
			for _, b := range t.beats() {
				if wake := p.schedule.wake(b); wake.Before(later) {
					later = wake
				}
			}
		}
		timer.Reset(time.Until(later))
	}
}

// gather returns a turn for every stream, the nudges to act on now, and the
// latest time at which to look again.
func (p *poller) gather(now time.Time) (turns []turn, nudges []nudge, later time.Time) {
	p.mu.Lock()
	defer p.mu.Unlock()
	streams := slices.Collect(maps.Values(p.streams))
	if p.reshaped {
		var beats []*beat
		for _, s := range streams {
			beats = append(beats, s.beats()...)
		}
		align(beats)
		p.reshaped, p.tidied = false, time.Time{}
	}
	later, flooded := now.Add(time.Hour), false
	switch {
	case len(p.nudges) == 0:
	case !slices.ContainsFunc(streams, (*stream).watches):
		clear(p.nudges)
	case p.pace.AllowN(now, 1):
		nudges, flooded = slices.Collect(maps.Keys(p.nudges)), p.flooded
		p.nudges, p.flooded = map[nudge]bool{}, false
	default:
		later = now.Add(time.Second / time.Duration(p.pace.Limit()))
	}
	for _, s := range streams {
		turns = append(turns, turn{
			stream: s, first: s.frame == nil, inherits: s.frame == nil && s.keptBy(streams), joining: s.waiting,
			sampling: p.schedule.isDue(s.sample, now),
			polling:  p.schedule.isDue(s.poll, now) || flooded && s.watches(),
			beating:  p.schedule.isDue(s.heartbeat, now),
		})
	}
	return turns, nudges, later
}

// reschedule moves on the beats that a poll, begun at the given time, served.
func (p *poller) reschedule(turns []turn, began time.Time) {
	now, scheduled := time.Now(), false
	var waiting []*beat
	overrun := map[time.Duration]bool{} // by grid
	for _, t := range turns {
		for _, b := range t.beats() {
			switch {
			case b.due.IsZero():
				p.schedule.start(b, now)
			case !p.schedule.isDue(b, began):
				waiting = append(waiting, b)
			case p.schedule.advance(b, now):
				scheduled, overrun[b.grid] = true, true
			default:
				scheduled = true
			}
		}
	}
	for _, b := range waiting {
		if overrun[b.grid] {
			p.schedule.postpone(b, now)
		}
	}
	overran := len(overrun) > 0
	p.device.health.update(func(s *Status) {
		if !scheduled {
			return
		}
		if overran && !s.Overrunning && s.Reachable {
			p.device.log.Warn("a poll took longer than its interval, so the next is skipped", "took", now.Sub(began))
		}
		if s.Polls, s.LastPoll, s.Overrunning = s.Polls+1, now.Sub(began), overran; overran {
			s.Overruns++
		}
	})
}
