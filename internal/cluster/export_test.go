package cluster

import (
	"context"
	"crypto/tls"
	"time"

	clientv3 "go.etcd.io/etcd/client/v3"

	"github.com/mibgate/mibgate/internal/device"
	"github.com/mibgate/mibgate/internal/journal"
)

// See stands in for etcd: it shows m some members with the routers that each holds.
func (m *Member) See(held map[*Member][]string) {
	v := &view{}
	for member, routers := range held {
		r := &record{identity: member.self, Wanted: m.roster.Load().slots}
		for _, router := range routers {
			r.Held.add(slotOf(router))
		}
		v.members = append(v.members, r)
	}
	m.see(v)
}

// Own has m serve just some routers, with their journals in memory.
func (m *Member) Own(routers ...string) {
	var keep slots
	for _, router := range routers {
		keep.add(slotOf(router))
	}
	m.tenants.custodies = func(routers []string) (all []device.Custody) {
		for range routers {
			all = append(all, &freeCustody{name: m.Name()})
		}
		return all
	}
	m.tenants.adjust(m.roster.Load(), keep)
	m.announce()
}

type freeCustody struct {
	name   string
	record journal.Record
}

func (c *freeCustody) Owner() string                                { return c.name }
func (c *freeCustody) Fence() (time.Duration, error)                { return time.Hour, nil }
func (c *freeCustody) Load(context.Context) (journal.Record, error) { return c.record, nil }
func (c *freeCustody) Save(_ context.Context, record journal.Record) error {
	c.record = record
	return nil
}

// Present has m offer another certificate than its own.
func (m *Member) Present(certificate tls.Certificate) {
	own := *m.trust.material()
	own.own = certificate
	m.trust.material = func() *material { return &own }
}

// OwnUnder has m serve a router under a lease that lasts, with its journal in etcd.
func (m *Member) OwnUnder(etcd clientv3.KV, router string) {
	var held slots
	held.add(slotOf(router))
	m.tenure.Store(&tenure{&session{client: &clientv3.Client{KV: etcd}, lease: &lease{ttl: time.Hour, sent: time.Now()}}, held})
	m.tenants.adjust(m.roster.Load(), held)
	m.See(map[*Member][]string{m: {router}})
}
