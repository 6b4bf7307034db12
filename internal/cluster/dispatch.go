package cluster

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

// A dispatcher keeps each of a call's routers with its owner, through one leg
// per owner and more as routers move. It belongs to one goroutine.
type dispatcher struct {
	member *Member
	call   Call
	// grace is how long a leg is heard out after its routers have moved.
	grace time.Duration
	// endless keeps it going even with no routers.
	endless bool

	// placed has each router that is not finished, with its leg or nil.
	placed map[string]*leg
	// hitches has the routers that have been without a leg.
	hitches map[string]hitch
	events  chan event
	changed <-chan struct{}
	retry   <-chan time.Time // nil unless a router is waiting
	backoff time.Duration
}

type hitch struct {
	since time.Time // the first
	why   error     // the last
}

// A leg is a call to one member.
type leg struct {
	peer    *Peer
	routers map[string]bool
	cancel  context.CancelFunc
}

// An event is a report, or the end of a leg.
type event struct {
	leg    *leg
	report Report
	ended  bool
	err    error
}

func (m *Member) newDispatcher(call Call) *dispatcher {
	d := &dispatcher{member: m, call: call, placed: map[string]*leg{}, hitches: map[string]hitch{}, events: make(chan event)}
	for _, router := range call.Routers {
		d.placed[router] = nil
	}
	return d
}

// place takes routers from members that no longer own them, and opens legs for
// the routers that have none. Legs end with ctx.
func (d *dispatcher) place(ctx context.Context) {
	d.changed, d.retry = d.member.Changed(), nil
	opened := map[*Peer]*leg{}
	for router, l := range d.placed {
		owner := d.member.Owner(router)
		switch {
		case l != nil && l.peer == owner:
			continue
		case l != nil && d.grace > 0:
			time.AfterFunc(d.grace, l.cancel)
			continue
		case l != nil:
			d.detach(router)
		}
		if owner == nil {
			d.postpone(router, nil)
			continue
		}
		if opened[owner] == nil {
			opened[owner] = &leg{peer: owner, routers: map[string]bool{}}
		}
		d.placed[router], opened[owner].routers[router] = opened[owner], true
	}
	for _, l := range opened {
		d.open(ctx, l)
	}
}

func (d *dispatcher) open(ctx context.Context, l *leg) {
	call := d.call
	call.Routers = slices.Sorted(maps.Keys(l.routers))
	var own context.Context
	own, l.cancel = context.WithCancel(ctx)
	go func() {
		defer l.cancel()
		err := l.peer.Call(own, call, func(r Report) error { return d.post(own, event{leg: l, report: r}) })
		_ = d.post(ctx, event{leg: l, ended: true, err: err})
	}()
}

func (d *dispatcher) post(ctx context.Context, e event) error {
	select {
	case d.events <- e:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// detach takes a router off its leg, which ends with its last one.
func (d *dispatcher) detach(router string) {
	if l := d.placed[router]; l != nil {
		d.placed[router] = nil
		if delete(l.routers, router); len(l.routers) == 0 {
			l.cancel()
		}
	}
}

// postpone has a router tried again soon, or as soon as anything changes. The
// reason is nil if it has no owner.
func (d *dispatcher) postpone(router string, why error) {
	const shortest, longest = 50 * time.Millisecond, time.Second
	d.detach(router)
	if d.hitches[router] = (hitch{cmp.Or(d.hitches[router].since, time.Now()), why}); d.retry == nil {
		d.backoff = min(max(2*d.backoff, shortest), longest)
		d.retry = time.After(d.backoff)
	}
}

func (d *dispatcher) finish(router string) {
	d.detach(router)
	delete(d.placed, router)
	delete(d.hitches, router)
}

// unavailable returns the report for a router that no owner has answered for.
func (d *dispatcher) unavailable(router string) Report {
	if l := d.placed[router]; l != nil {
		return Failure(router, status.Errorf(codes.DeadlineExceeded, "%s: the client's time ran out before its owner %s had answered", router, l.peer.Name))
	}
	why := d.hitches[router].why
	if why == nil {
		why = d.member.vacancy()
	}
	return Failure(router, status.Errorf(codes.Unavailable, "%s: %v", router, why))
}

// A listener is what a dispatcher tells. Any error ends the dispatching.
type listener struct {
	// report gets those from each router's present leg.
	report func(l *leg, r Report) error
	// lost gets the routers of a leg that ended without finishing with them.
	lost func(router string, err error) error
	// overdue gets the routers that still have no leg when patience has run out.
	overdue func(router string) error
	// changed, which may be nil, is called when targets or owners may have changed.
	changed func() error
}

// run dispatches until every router is finished, or ctx ends.
func (d *dispatcher) run(ctx context.Context, tell listener) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	// Even at the start, the targets may have changed since the caller chose routers.
	review := func() error {
		d.backoff = 0
		if d.place(ctx); tell.changed != nil {
			return tell.changed()
		}
		return nil
	}
	err := review()
	for err == nil && (d.endless || len(d.placed) > 0) {
		select {
		case e := <-d.events:
			err = d.handle(e, tell)
		case <-d.changed:
			err = review()
		case <-d.retry:
			for router, h := range d.hitches {
				if err == nil && d.placed[router] == nil && time.Since(h.since) >= d.member.patience() {
					err = tell.overdue(router)
				}
			}
			d.place(ctx)
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
	return err
}

func (d *dispatcher) handle(e event, tell listener) error {
	l, r := e.leg, e.report
	switch {
	case e.ended:
		if e.err == nil {
			e.err = fmt.Errorf("its owner %s is stopping", l.peer.Name)
		}
		for router := range l.routers {
			d.postpone(router, e.err)
			if err := tell.lost(router, e.err); err != nil {
				return err
			}
		}
	case r.Router == "" && len(l.routers) > 0:
		return r.Err()
	case !l.routers[r.Router]: // it has moved on
	case r.Moved:
		if d.postpone(r.Router, fmt.Errorf("member %s has let it go, and no other has taken it yet", l.peer.Name)); r.Code != codes.OK {
			return tell.report(l, r)
		}
	default:
		return tell.report(l, r)
	}
	return nil
}
