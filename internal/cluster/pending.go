package cluster

import (
	"context"
	"strings"

	clientv3 "go.etcd.io/etcd/client/v3"
	"golang.org/x/sync/errgroup"

	"github.com/mibgate/mibgate/internal/device"
)

// pending returns the routers whose journals hold a Set that is not final, or
// cannot be read. They are few, and one request finds them all.
func (m *Member) pending(ctx context.Context, s *session) (map[string]bool, error) {
	ctx, cancel := context.WithTimeout(ctx, s.lease.ttl)
	defer cancel()
	prefix := m.config.journalKey("")
	listed, err := s.client.Get(ctx, prefix, clientv3.WithPrefix())
	if err != nil {
		return nil, err
	}
	routers := map[string]bool{}
	for _, kv := range listed.Kvs {
		if record, err := unpack(kv.Value); err != nil || record.Pending != nil {
			routers[strings.TrimPrefix(string(kv.Key), prefix)] = true
		}
	}
	return routers, nil
}

// custodies returns those of routers that have just been claimed.
func (m *Member) custodies(routers []string) []device.Custody {
	const few = 16 // that are cheaper to read one by one
	var pending map[string]bool
	if t, _, err := m.standing(); err == nil && len(routers) > few {
		pending, _ = m.pending(context.Background(), t.session) // failing that, each finds out for itself
	}
	all := make([]device.Custody, len(routers))
	for i, router := range routers {
		all[i] = &custody{member: m, router: router, slot: slotOf(router), settled: pending != nil && !pending[router]}
	}
	return all
}

// recall has devices read their journals again after trouble with etcd: an undo
// may have waited for it, and others may have written while the member had no
// lease. It troubles only those with something pending, since a device that waits
// for etcd holds up its readers. If the lease lapses first, the next recall does it.
func (m *Member) recall(ctx context.Context, s *session, devices []*device.Device) {
	if len(devices) == 0 {
		return
	}
	pending, err := m.pending(ctx, s)
	for ; err != nil; pending, err = m.pending(ctx, s) {
		if _, lapsed := s.lease.remaining(); lapsed != nil || pause(ctx, retryAfter) != nil {
			return
		}
	}
	var group errgroup.Group
	group.SetLimit(atOnce)
	for _, d := range devices {
		if pending[d.Name()] || d.Status().Pending != (device.PendingSet{}) {
			group.Go(func() error {
				d.Recall()
				return nil
			})
		}
	}
	_ = group.Wait()
}
