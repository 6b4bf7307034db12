package cluster

import (
	"context"
	"errors"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

// Gather asks each router's owner, and calls use with one report per router, one
// at a time. It waits for routers that are between owners, and asks again if an
// owner is lost, so the call must be safe to repeat. A router that no owner
// answers for in time, or by the deadline, gets a report of that.
func (m *Member) Gather(ctx context.Context, call Call, use func(Report) error) error {
	return m.newDispatcher(call).gather(ctx, use, func(string, error) error { return nil })
}

// Ask is Gather for one router, with a failure as the error.
func (m *Member) Ask(ctx context.Context, call Call) (answer Report, err error) {
	err = m.Gather(ctx, call, func(r Report) error {
		answer = r
		return r.Err()
	})
	return answer, err
}

// Order is Ask for a call that must not be made twice. It tries again only if
// nothing can have been done.
func (m *Member) Order(ctx context.Context, call Call) (answer Report, err error) {
	d := m.newDispatcher(call)
	d.grace = lastWords
	err = d.gather(ctx, func(r Report) error {
		answer = r
		return r.Err()
	}, func(router string, err error) error {
		if errors.Is(err, errNotSent) {
			return nil
		}
		return status.Errorf(codes.Unavailable, "%s: %v; the change is applied whole or undone whole, so read the router to learn which", router, err)
	})
	return answer, err
}

func (d *dispatcher) gather(ctx context.Context, use func(Report) error, lost func(string, error) error) error {
	finish := func(r Report) error {
		d.finish(r.Router)
		return use(r)
	}
	err := d.run(ctx, listener{
		report:  func(_ *leg, r Report) error { return finish(r) },
		lost:    lost,
		overdue: func(router string) error { return finish(d.unavailable(router)) },
	})
	if !errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	for router := range d.placed {
		if err := finish(d.unavailable(router)); err != nil {
			return err
		}
	}
	return nil
}

// A Follower is told of a stream, one thing at a time. An error ends the stream.
type Follower struct {
	// Report gets each report. With fresh, it is the first from another leg than the
	// router's last, so that the router's state begins anew. A router that has had no
	// owner for too long is reported as failed, perhaps often, and is still tried.
	Report func(r Report, fresh bool) error
	// Changed is called when the member's targets may have changed.
	Changed func() error
}

// Follow keeps a call open at each router's owner, whoever that becomes, until
// ctx ends.
func (m *Member) Follow(ctx context.Context, call Call, f Follower) error {
	d, last := m.newDispatcher(call), map[string]*leg{}
	d.endless = true
	return d.run(ctx, listener{
		report: func(l *leg, r Report) error {
			fresh := last[r.Router] != l
			last[r.Router] = l
			return f.Report(r, fresh)
		},
		lost:    func(string, error) error { return nil },
		overdue: func(router string) error { return f.Report(d.unavailable(router), false) },
		changed: f.Changed,
	})
}
