package gnmi

import (
	"context"
	"errors"
	"time"

	"github.com/mibgate/mibgate/internal/access"
	"github.com/mibgate/mibgate/internal/cluster"
	"github.com/mibgate/mibgate/internal/device"
	"github.com/mibgate/mibgate/internal/feed"
)

// A supply is one router's streams, as its owner sends them to a relay.
type supply struct {
	router  *device.Device
	cursors []*cursor
	// What has been reported.
	started, whole, gone bool
}

// stream sends the routers' state and then their changes, each router for as
// long as this member owns it.
func (e *errand) stream(ctx context.Context) error {
	sn, err := e.session()
	if err != nil {
		return err
	}
	if caller := access.FromContext(ctx); caller != nil {
		var done func()
		ctx, done = caller.WhileAdmitted(ctx)
		defer done()
	}
	news, supplies := newQueue(), map[*cursor]*supply{}
	for _, router := range e.routers {
		s := &supply{router: router}
		s.cursors, err = sn.subscribe(router, e.label(sn.list.GetPrefix(), router), news)
		defer closeAll(s.cursors)
		if err != nil {
			return err
		}
		for _, c := range s.cursors {
			supplies[c] = s
		}
	}
	// A router that answers again with nothing to show wakes nobody, but is whole.
	recheck := time.NewTicker(time.Second)
	defer recheck.Stop()
	for {
		if c := news.pop(); c != nil && ctx.Err() == nil {
			if err := e.report(supplies[c]); err != nil {
				return err
			}
			continue
		}
		select {
		case <-news.signal:
		case <-recheck.C:
			for c, s := range supplies {
				if !s.whole && !s.gone {
					news.push(c)
				}
			}
		case <-ctx.Done():
			return nil // the relay asks again, as whoever its client then is
		}
	}
}

// report sends a router's news, once each of its streams has had its first read.
func (e *errand) report(s *supply) error {
	if s.gone {
		return nil
	}
	r := cluster.Report{Router: s.router.Name(), Whole: true}
	var frames []*feed.Frame
	for _, c := range s.cursors {
		// This comes before the frame is taken, which is then at least as good.
		r.Whole = r.Whole && c.subscription.Whole()
		frame, failure := c.subscription.Latest()
		switch frames = append(frames, frame); {
		case errors.Is(failure, device.ErrClosed):
			closeAll(s.cursors)
			s.gone = true
			return e.emit(e.Cluster.Absent(r.Router))
		case frame == nil:
			return nil
		case failure != nil && !s.started:
			r = cluster.Failure(r.Router, statusOf(failure))
		}
	}
	for i, c := range s.cursors {
		messages, err := c.advance(frames[i])
		if err != nil {
			return err
		}
		r.Messages = append(r.Messages, messages...)
	}
	if s.started && len(r.Messages) == 0 && (s.whole || !r.Whole) {
		return nil
	}
	s.started, s.whole = true, s.whole || r.Whole
	return e.emit(r)
}
