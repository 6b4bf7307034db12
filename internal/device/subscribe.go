package device

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/mibgate/mibgate/internal/feed"
	"github.com/mibgate/mibgate/internal/translate"
)

// ErrTooOften means that an interval is below the router's min-interval.
var ErrTooOften = errors.New("interval too short")

// A Request asks for a stream.
type Request struct {
	Selection *translate.Selection
	feed.Policy
	// Interval is between samples. Zero means min-interval for Sample and
	// poll-interval for TargetDefined.
	Interval time.Duration
	// Heartbeat, if not zero, is how often even unchanged leaves are sent.
	Heartbeat time.Duration
}

// A Subscription is one client's hold on a stream.
type Subscription struct {
	device *Device
	poller *poller
	stream *stream
	wake   func()
	unhook func() bool // from the device's closing

	// Guarded by the poller's mutex.
	started bool
	err     error
}

// Subscribe starts polling for a request, unless the same is being polled
// already. It calls wake, which must not block, whenever Latest has news.
func (d *Device) Subscribe(r Request, wake func()) (*Subscription, error) {
	switch r.Mode {
	case feed.Sample:
		if r.Interval = cmp.Or(r.Interval, d.config.MinInterval); !r.SuppressRedundant {
			r.Heartbeat = 0 // every sample is sent anyway
		}
	case feed.OnChange:
		r.Interval, r.SuppressRedundant = 0, false
	case feed.TargetDefined:
	}
	for _, interval := range []time.Duration{r.Interval, r.Heartbeat} {
		if interval != 0 && interval < d.config.MinInterval {
			return nil, fmt.Errorf("%s: %w: %s is below its min-interval of %s", d.Name(), ErrTooOften, interval, d.config.MinInterval)
		}
	}
	r.Interval = cmp.Or(r.Interval, d.config.PollInterval)
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.poller == nil {
		d.poller = d.startPoller()
	}
	s := &Subscription{device: d, poller: d.poller, wake: wake, unhook: context.AfterFunc(d.closed, wake)}
	d.poller.add(s, r)
	return s, nil
}

// Latest returns the newest frame, which is nil until the first read has ended.
// If that read failed, it also returns why; polling goes on regardless.
// Once the device is closed, it returns ErrClosed.
func (s *Subscription) Latest() (*feed.Frame, error) {
	if s.device.closed.Err() != nil {
		return nil, fmt.Errorf("%s: %w", s.device.Name(), ErrClosed)
	}
	s.poller.mu.Lock()
	defer s.poller.mu.Unlock()
	if !s.started {
		return nil, nil
	}
	return s.stream.frame, s.err
}

// Close ends the subscription. With the last one, polling stops.
func (s *Subscription) Close() {
	d := s.device
	s.unhook()
	d.mu.Lock()
	defer d.mu.Unlock()
	if s.poller.remove(s) && d.poller == s.poller {
		d.poller.stop()
		d.poller = nil
	}
}

// nudge has rows read now, if anyone is subscribed.
func (d *Device) nudge(n nudge) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.poller != nil {
		d.poller.nudge(n)
	}
}
