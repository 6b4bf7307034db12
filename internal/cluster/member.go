// Package cluster lets several gateways share their routers through etcd.
//
// Each member keeps one record in etcd under its lease, which says what it holds,
// and watches the others'. It changes its record only by a transaction that fails
// if any record has changed since it looked, so no router has two owners. The
// package also keeps owned routers' journals in etcd, and carries calls between
// members; what the calls mean is up to their handlers.
package cluster

import (
	"context"
	"crypto/tls"
	"errors"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mibgate/mibgate/internal/device"
)

// A Host is the gateway that a member is part of.
type Host struct {
	// Fleet is kept to the routers that the member owns.
	Fleet *device.Fleet
	// Open makes the device of a router that the member has come to own.
	Open func(device.Config) (*device.Device, error)
	Log  *slog.Logger
}

// A Member is one gateway's part in a cluster. It is safe for concurrent use.
type Member struct {
	config   Config
	log      *slog.Logger
	self     identity
	trust    *trust
	handlers map[Kind]Handler
	tenants  *tenants
	traps    *trapRelay

	roster  atomic.Pointer[roster]
	view    atomic.Pointer[view]
	routes  atomic.Pointer[routes]
	tenure  atomic.Pointer[tenure]
	leaving atomic.Bool

	etcdTLS *tls.Config
	wake    chan struct{}
	stop    context.CancelFunc
	// holding is done once it has let go of everything, and running after Close.
	holding, running sync.WaitGroup

	mu      sync.Mutex
	changed chan struct{}
	notes   notes
}

// New returns a member with no targets, which does nothing until Join.
func New(config Config, host Host) (*Member, error) {
	secure, err := config.loadEtcdTLS()
	if err != nil {
		return nil, err
	}
	m := &Member{
		config: config, log: host.Log, etcdTLS: secure, handlers: map[Kind]Handler{},
		wake: make(chan struct{}, 1), changed: make(chan struct{}), stop: func() {},
	}
	if m.trust, err = newTrust(config.PeerTLS, m.lists); err != nil {
		return nil, err
	}
	m.self = identity{Name: config.Name, Address: config.Advertise, Key: m.trust.fingerprint}
	m.tenants = newTenants(host, m.custodies, m.poke)
	m.traps = newTrapRelay(m, host.Fleet)
	m.roster.Store(newRoster(nil))
	m.view.Store(&view{})
	m.routes.Store(&routes{})
	return m, nil
}

// Check reports what New would refuse, and a member's certificate that is not
// fit to tell members from the clients of a CA, which may be empty.
func Check(config Config, clientCA string) error {
	_, err := config.loadEtcdTLS()
	return errors.Join(err, checkPeerFiles(config.PeerTLS, clientCA))
}

// Join starts to take part. It does not wait for etcd. Call it once.
func (m *Member) Join() {
	var ctx context.Context
	ctx, m.stop = context.WithCancel(context.Background())
	m.running.Go(func() { m.attend(ctx) })
	m.holding.Go(func() { m.reconcile(ctx) })
}

// Name returns the member's name.
func (m *Member) Name() string { return m.config.Name }

// SetTargets makes these the routers that the member may own and answers for.
func (m *Member) SetTargets(targets []device.Config) {
	m.roster.Store(newRoster(targets))
	m.announce()
	m.poke()
}

// Routers returns the targets' names, sorted. The caller must not change them.
func (m *Member) Routers() []string { return m.roster.Load().names }

// Has reports whether a router is among the targets.
func (m *Member) Has(router string) bool { return m.roster.Load().targets[router] != nil }

// Owner returns the member that answers for a router, which may be this one, or
// nil if none is known. The same process is always the same Peer.
func (m *Member) Owner(router string) *Peer { return m.routes.Load().owners[slotOf(router)] }

// patience is how long a router may be without an owner while all is well with etcd.
func (m *Member) patience() time.Duration { return m.config.LeaseTTL + 5*time.Second }

// Changed returns a channel that is closed when targets or owners may have changed.
func (m *Member) Changed() <-chan struct{} {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.changed
}

func (m *Member) announce() {
	m.mu.Lock()
	defer m.mu.Unlock()
	close(m.changed)
	m.changed = make(chan struct{})
}

// poke has the member look again at what it should hold.
func (m *Member) poke() {
	select {
	case m.wake <- struct{}{}:
	default:
	}
}

// see takes a new view. Only one goroutine calls it at a time.
func (m *Member) see(v *view) {
	old := m.routes.Load()
	next := old.after(v, m.connect)
	m.view.Store(v)
	m.routes.Store(next)
	for id, peer := range old.peers {
		if next.peers[id] == nil {
			time.AfterFunc(lastWords, peer.close)
		}
	}
	m.announce()
	m.poke()
}

// lists reports whether a key's fingerprint is that of a member.
func (m *Member) lists(key string) bool {
	for id := range m.routes.Load().peers {
		if id.Key == key {
			return true
		}
	}
	return false
}

// Leave hands each router over as soon as any Set on it has ended, and then gives
// up the lease. The member goes on passing calls to others until Close.
func (m *Member) Leave() {
	m.leaving.Store(true)
	m.poke()
	m.holding.Wait()
}

// Close leaves, and releases everything.
func (m *Member) Close() {
	m.Leave()
	m.stop()
	m.running.Wait()
	for _, peer := range m.routes.Load().peers {
		peer.close()
	}
}
