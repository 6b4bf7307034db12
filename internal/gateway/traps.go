package gateway

import (
	"context"
	"log/slog"
	"net"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"
	"golang.org/x/time/rate"

	"github.com/mibgate/mibgate/internal/config"
	"github.com/mibgate/mibgate/snmpclient"
)

// traps hands each notification to the routers at the address that it came from.
type traps struct {
	listener *snmpclient.Listener
	log      *slog.Logger
	lookup   func(ctx context.Context, network, host string) ([]netip.Addr, error)
	stop     context.CancelFunc
	replaced chan struct{}
	stranger rate.Sometimes

	mu        sync.RWMutex
	byHost    map[string][]snmpclient.Sender
	resolved  map[string][]netip.Addr // the last addresses known for each host name
	byAddress map[netip.Addr][]snmpclient.Sender
}

func newTraps(log *slog.Logger) *traps {
	return &traps{
		log: log, lookup: net.DefaultResolver.LookupNetIP, replaced: make(chan struct{}, 1),
		stranger: rate.Sometimes{Interval: time.Minute}, resolved: map[string][]netip.Addr{},
	}
}

func (g *Gateway) listenForTraps() (err error) {
	if g.started.Traps == "" {
		return nil
	}
	t := newTraps(g.log)
	if t.listener, err = snmpclient.Listen(g.started.Traps, t.senders); err != nil {
		return explainListen("traps", err)
	}
	var ctx context.Context
	ctx, t.stop = context.WithCancel(context.Background())
	g.serve("traps", func() error { return t.listener.Serve(ctx) })
	g.serving.Go(func() { t.keepResolving(ctx) })
	g.traps = t
	return nil
}

func (t *traps) senders(source netip.Addr) []snmpclient.Sender {
	t.mu.RLock()
	defer t.mu.RUnlock()
	senders := t.byAddress[source]
	if senders == nil {
		t.stranger.Do(func() {
			t.log.Warn("a trap came from an address that is no router's; if it is one's, give that router a trap-source", "from", source)
		})
	}
	return senders
}

// A recipient is where a router's traps go: its device, or the way to its owner.
type recipient interface {
	Name() string
	Trap(kind snmpclient.OID, varbinds []snmpclient.Varbind)
	RejectTrap()
}

// recipient returns nil for a router that has no device.
func (g *Gateway) recipient(router string) recipient {
	if g.member != nil {
		return g.member.Mailbox(router)
	}
	if d := g.fleet.Device(router); d != nil {
		return d
	}
	return nil
}

// replace takes effect at once for addresses, and for new host names as soon
// as they are resolved.
func (t *traps) replace(targets []config.Target, find func(router string) recipient) {
	byHost := map[string][]snmpclient.Sender{}
	for _, target := range targets {
		if d := find(target.Name); d != nil {
			host := trapHost(target)
			byHost[host] = append(byHost[host], t.sender(target.SNMP, d))
		}
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.byHost = byHost
	t.index()
	select {
	case t.replaced <- struct{}{}:
	default:
	}
}

func trapHost(target config.Target) string {
	if target.TrapSource.IsValid() {
		return target.TrapSource.String()
	}
	if host, _, err := net.SplitHostPort(target.SNMP.Address); err == nil {
		return host
	}
	return strings.Trim(target.SNMP.Address, "[]")
}

func (t *traps) sender(snmp snmpclient.Config, d recipient) snmpclient.Sender {
	warning := &rate.Sometimes{Interval: time.Minute}
	return snmpclient.Sender{
		Version: snmp.Version, Community: snmp.Community, User: snmp.User,
		Accept: func(trap snmpclient.OID, varbinds []snmpclient.Varbind) {
			t.log.Debug("a trap arrived", "target", d.Name(), "trap", trap.String())
			d.Trap(trap, varbinds)
		},
		Reject: func(reason error) {
			warning.Do(func() { t.log.Warn("a trap was rejected", "target", d.Name(), "cause", reason) })
			d.RejectTrap()
		},
	}
}

// index makes byAddress anew. The caller holds the lock.
func (t *traps) index() {
	t.byAddress = map[netip.Addr][]snmpclient.Sender{}
	for host, senders := range t.byHost {
		addresses := slices.Clone(t.resolved[host])
		if ip, err := netip.ParseAddr(host); err == nil {
			addresses = []netip.Addr{ip}
		}
		for i, ip := range addresses {
			addresses[i] = ip.Unmap().WithZone("")
		}
		slices.SortFunc(addresses, netip.Addr.Compare)
		for _, ip := range slices.Compact(addresses) {
			t.byAddress[ip] = append(t.byAddress[ip], senders...)
		}
	}
}

func (t *traps) keepResolving(ctx context.Context) {
	const refresh = 5 * time.Minute
	for {
		select {
		case <-t.replaced:
		case <-time.After(refresh):
		case <-ctx.Done():
			return
		}
		t.resolve(ctx)
	}
}

// resolve looks up every host name. One that fails keeps its last addresses.
func (t *traps) resolve(ctx context.Context) {
	const atOnce, patience = 32, 10 * time.Second
	t.mu.RLock()
	byHost, before := t.byHost, t.resolved
	t.mu.RUnlock()

	var group errgroup.Group
	group.SetLimit(atOnce)
	var mu sync.Mutex
	resolved := map[string][]netip.Addr{}
	for host := range byHost {
		if _, err := netip.ParseAddr(host); err == nil {
			continue
		}
		group.Go(func() error {
			ctx, cancel := context.WithTimeout(ctx, patience)
			defer cancel()
			addresses, err := t.lookup(ctx, "ip", host)
			if err != nil {
				addresses = before[host]
			}
			mu.Lock()
			defer mu.Unlock()
			resolved[host] = addresses
			return err
		})
	}
	if err := group.Wait(); err != nil && ctx.Err() == nil {
		t.log.Warn("a router's name cannot be resolved, so its traps may be ignored", "cause", err)
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.resolved = resolved
	t.index()
}
