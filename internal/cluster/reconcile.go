package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	clientv3 "go.etcd.io/etcd/client/v3"
)

// A tenure is what a member holds by a record that etcd has accepted.
type tenure struct {
	session *session
	held    slots
}

// A reconciler brings what a member holds into line with its share.
type reconciler struct {
	*Member
	// held shrinks as soon as a slot may be another's, and grows only once etcd has
	// accepted the claim. It outlasts a session, so that polling does.
	held slots
	// joined is the last session in which the record was written, and written the
	// revision that a view must have reached to show the last write.
	joined  *session
	written int64
}

func (m *Member) reconcile(ctx context.Context) {
	r := &reconciler{Member: m}
	tick := time.NewTicker(2 * retryAfter)
	defer tick.Stop()
	for {
		r.step(ctx)
		m.report()
		if m.leaving.Load() && len(m.tenants.all) == 0 {
			r.resign(ctx)
			return
		}
		// Devices close one by one, and are handed over in batches.
		_ = pause(ctx, 10*time.Millisecond)
		select {
		case <-m.wake:
		case <-tick.C:
		}
	}
}

func (r *reconciler) step(ctx context.Context) {
	v, roster := r.view.Load(), r.roster.Load()
	own := record{Version: recordVersion, identity: r.self, Targets: len(roster.names), Digest: roster.digest, Wanted: roster.slots}
	if r.leaving.Load() {
		own.Wanted = slots{}
	}
	if !r.current(v) {
		r.serve(roster, own.Wanted)
		return
	}
	taken := v.heldByOthers(r.self)
	r.narrow(r.held.without(taken))
	if err := r.obstacle(v); err != nil {
		r.noteEtcd(err)
		r.serve(roster, own.Wanted)
		return
	}
	stored := v.entries[r.config.memberKey(r.self.Name)]
	if own.Held, own.Settling = r.held, v.session.lease.settling(); stored.lease == v.session.lease.id {
		// A claim that seemed to fail has been planned with by the others.
		own.Held = own.Held.union(stored.record.Held)
	}
	share := v.share(&own)
	r.serve(roster, share)
	own.Held = share.without(taken).union(r.tenants.occupied().within(r.held))
	if stored.lease == v.session.lease.id && *stored.record == own && r.held == own.Held && r.joined == v.session {
		r.noteEtcd(nil)
		return
	}
	r.narrow(r.held.within(own.Held))
	if err := r.publish(ctx, v, own); err != nil {
		r.noteEtcd(err)
	}
	r.serve(roster, share)
}

// current reports whether a view is one to act on.
func (r *reconciler) current(v *view) bool {
	if v.session == nil || v.session == r.joined && v.revision < r.written {
		return false
	}
	_, err := v.session.lease.remaining()
	return err == nil
}

// obstacle returns why the member cannot write its record.
func (r *reconciler) obstacle(v *view) error {
	s := v.session
	stored, exists := v.entries[r.config.memberKey(r.self.Name)]
	switch {
	case r.joined == s && stored.lease != s.lease.id:
		err := errors.New("its record in etcd is gone")
		s.end(err)
		return err
	case v.err != nil:
		return v.err
	case exists && stored.record.identity != r.self:
		return fmt.Errorf("the name %s is in use by the member at %s; waiting for its lease to expire", r.self.Name, stored.record.Address)
	}
	return nil
}

// narrow gives up slots, which shuts their fence at once.
func (r *reconciler) narrow(held slots) {
	if held != r.held {
		r.held = held
		r.tenure.Store(&tenure{r.joined, held})
	}
}

// serve has devices for just those of some slots that are held.
func (r *reconciler) serve(roster *roster, wanted slots) {
	if r.tenants.adjust(roster, r.held.within(wanted)) {
		r.announce()
	}
}

// publish writes the member's record, unless any has changed since the view. If
// one has, a newer view is on its way.
func (r *reconciler) publish(ctx context.Context, v *view, own record) error {
	data, err := json.Marshal(own)
	if err != nil {
		return err
	}
	s := v.session
	limited, cancel := context.WithTimeout(ctx, s.lease.ttl/2)
	defer cancel()
	reply, err := s.client.Txn(limited).
		If(clientv3.Compare(clientv3.ModRevision(r.config.memberKey("")), "<", v.revision+1).WithPrefix()).
		Then(clientv3.OpPut(r.config.memberKey(own.Name), string(data), clientv3.WithLease(s.lease.id))).
		Commit()
	if err != nil || !reply.Succeeded {
		return err
	}
	r.tenure.Store(&tenure{s, own.Held})
	if r.joined != s || own.Settling {
		devices := r.tenants.devices()
		r.running.Go(func() { r.recall(ctx, s, devices) })
	}
	r.held, r.joined, r.written = own.Held, s, reply.Header.Revision
	return nil
}

// resign removes the member's record. Failing that, its lease runs out.
func (r *reconciler) resign(ctx context.Context) {
	s := r.view.Load().session
	if s == nil {
		return
	}
	r.narrow(slots{})
	ctx, cancel := context.WithTimeout(ctx, lastWords)
	defer cancel()
	if _, err := s.client.Revoke(ctx, s.lease.id); err != nil {
		r.log.Warn("etcd could not be told of the stop, so others take over when the lease expires", "cause", err)
	}
}
