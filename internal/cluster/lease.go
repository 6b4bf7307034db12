package cluster

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"go.etcd.io/etcd/api/v3/etcdserverpb"
	clientv3 "go.etcd.io/etcd/client/v3"
)

var errLeaseLost = errors.New("its lease in etcd has expired")

// A lease is a lease in etcd, and what this process can be sure of about it.
//
// etcd counts the TTL from when it gets a keep-alive, which is no earlier than
// when that was sent. So the lease holds until the TTL has passed since the last
// confirmed one was sent, whatever has happened to the process or the network.
type lease struct {
	id  clientv3.LeaseID
	ttl time.Duration

	mu      sync.Mutex
	sent    time.Time // the last keep-alive that etcd confirmed
	lost    bool
	settled time.Time // when the others will have had time to recover from its last lapse
}

// sureFor leaves a quarter of the TTL for a SET that is on its way to arrive
// before the next owner looks.
func (l *lease) sureFor() time.Duration { return l.ttl * 3 / 4 }

// age goes by the wall clock too, since the monotonic one stands still while the
// host is suspended. The caller holds the lock.
func (l *lease) age(now time.Time) time.Duration {
	return max(now.Sub(l.sent), now.Round(0).Sub(l.sent))
}

// remaining returns how long the lease is sure to hold, or why it is in doubt.
// It depends on no other goroutine having run.
func (l *lease) remaining() (time.Duration, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	switch age := l.age(time.Now()); {
	case l.lost:
		return 0, errLeaseLost
	case age >= l.sureFor():
		return 0, fmt.Errorf("etcd has not confirmed its lease for %s", age.Round(time.Second))
	default:
		return l.sureFor() - age, nil
	}
}

// confirm notes that etcd has answered a keep-alive that was sent at some time,
// and reports whether that ends a lapse.
func (l *lease) confirm(sent time.Time) (lapsed bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	now := time.Now()
	if lapsed = l.age(now) >= l.sureFor(); lapsed {
		l.settled = now.Add(l.ttl)
	}
	l.sent = sent
	return lapsed
}

func (l *lease) lose() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.lost = true
}

func (l *lease) settling() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return time.Now().Before(l.settled)
}

// grant gets a lease. One that follows trouble with etcd starts out settling.
func grant(ctx context.Context, client *clientv3.Client, ttl time.Duration, troubled bool) (*lease, error) {
	ctx, cancel := context.WithTimeout(ctx, ttl/2)
	defer cancel()
	sent := time.Now()
	granted, err := client.Grant(ctx, int64(ttl/time.Second))
	if err != nil {
		return nil, err
	}
	l := &lease{id: granted.ID, ttl: time.Duration(granted.TTL) * time.Second, sent: sent}
	if troubled {
		l.settled = time.Now().Add(l.ttl)
	}
	return l, nil
}

// renew sends keep-alives on one stream until that fails, and calls regained
// after a lapse. The client's KeepAlive does not tell when it sent a request, and
// its KeepAliveOnce opens a stream, and so logs in, each time.
func (l *lease) renew(ctx context.Context, client *clientv3.Client, regained func()) error {
	ctx, cancel := context.WithCancelCause(clientv3.WithRequireLeader(ctx))
	defer cancel(nil)
	watchdog := time.AfterFunc(l.ttl/2, func() { cancel(context.DeadlineExceeded) })
	defer watchdog.Stop()
	stream, err := etcdserverpb.NewLeaseClient(client.ActiveConnection()).LeaseKeepAlive(ctx)
	for err == nil {
		sent := time.Now()
		_ = stream.Send(&etcdserverpb.LeaseKeepAliveRequest{ID: int64(l.id)}) // why it failed is for Recv to say
		var reply *etcdserverpb.LeaseKeepAliveResponse
		if reply, err = stream.Recv(); err != nil {
			break
		}
		if reply.TTL <= 0 {
			return errLeaseLost
		}
		watchdog.Reset(l.ttl / 2)
		if l.confirm(sent) {
			regained()
		}
		err = pause(ctx, l.ttl/8)
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}

// pause waits for some time, unless ctx ends.
func pause(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
