package main

import (
	"context"
	"fmt"
	"strings"

	gpb "github.com/openconfig/gnmi/proto/gnmi"

	"github.com/mibgate/mibgate/internal/request"
)

// A scaling is a job that is done at a size and at ten times that size.
type scaling struct {
	work     string
	size     int
	scenario func(size int) scenario
	// set, if not nil, gives a Set in the form of gnmic's request files. The Set is
	// then what is measured, and the read only checks it.
	set  func(size int) string
	path string
	want func(size int) census
}

func tunnels(n int) scenario { return scenario{Tunnels: n} }
func tree(n int) scenario    { return scenario{Destinations: n} }
func empty(int) scenario     { return scenario{} }

const (
	instance          = "/network-instances/network-instance[name=DEFAULT]"
	openconfigTunnels = instance + "/mpls/lsps/constrained-path/tunnels"
	newTunnel         = "/te/tunnels/tunnel[index=65000][instance=0][ingress=192.0.2.1][egress=328]"
)

var scaledReads = []scaling{
	{
		work: "Read 50,000 against 5,000 tunnels, native", size: 5_000, scenario: tunnels, path: "/te",
		want: func(n int) census {
			return census{{"tunnel", "oper-status"}: n, {"tunnel", "octets"}: n, {"hop", "address"}: 2 * n, {"resource", "max-rate"}: 2 * n}
		},
	},
	{
		work: "Read 50,000 against 5,000 tunnels, OpenConfig", size: 5_000, scenario: tunnels, path: instance,
		want: func(n int) census {
			return census{{"tunnel", "oper-status"}: n, {"tunnel", "bytes"}: n, {"tunnel", "signaled-bandwidth"}: n, {"session", "status"}: n}
		},
	},
	{
		work: "Read 1,000 against 100 destinations, native", size: 100, scenario: tree, path: "/te",
		want: func(n int) census {
			return census{{"destination", "oper-status"}: n, {"hop", "address"}: 2 * n, {"branch", "destinations"}: 2}
		},
	},
	{
		// OpenConfig shows the tree as one tunnel, without its destinations.
		work: "Read 1,000 against 100 destinations, OpenConfig", size: 100, scenario: tree, path: instance,
		want: func(int) census { return census{{"tunnel", "oper-status"}: 1} },
	},
}

var scaledSets = []scaling{
	{
		work: "Set a tunnel beside 50,000 against 5,000, native", size: 5_000, scenario: tunnels, path: newTunnel,
		set: func(int) string {
			return update(newTunnel, "{config: {name: new, signalling-protocol: RSVP, admin-status: UP}}")
		},
		want: func(int) census { return census{{"tunnel", "oper-status"}: 1} },
	},
	{
		work: "Set a tunnel beside 50,000 against 5,000, OpenConfig", size: 5_000, scenario: tunnels, path: openconfigTunnels + "/tunnel[name=new-1]",
		set:  func(int) string { return setOpenConfigTunnels(1) },
		want: func(int) census { return census{{"tunnel", "oper-status"}: 1} },
	},
	{
		work: "Set 1,000 against 100 destinations, native", size: 100, scenario: empty, set: setTree, path: "/te",
		want: func(n int) census { return census{{"destination", "oper-status"}: n, {"hop", "address"}: 2 * n} },
	},
	{
		// OpenConfig cannot make a tree, so as many tunnels stand in for its destinations.
		work: "Set 1,000 against 100 tunnels, OpenConfig", size: 100, scenario: empty, set: setOpenConfigTunnels, path: openconfigTunnels,
		want: func(n int) census { return census{{"tunnel", "oper-status"}: n, {"tunnel", "set-bandwidth"}: 2 * n} },
	},
}

func update(path, value string) string {
	return fmt.Sprintf("updates: [{path: %q, value: %s}]", path, value)
}

// list joins n entries, each made by a format from its number and an address.
func list(n int, format string) string {
	entries := make([]string, n)
	for i := range entries {
		entries[i] = fmt.Sprintf(format, i+1, fmt.Sprintf("198.18.%d.%d", (i+1)/256, (i+1)%256))
	}
	return "[" + strings.Join(entries, ", ") + "]"
}

// setTree makes a tree in which each destination has an explicit route.
func setTree(n int) string {
	hops := list(n, "{list: %d, path-option: 1, index: 1, config: {address: %s, type: LOOSE}}")
	destinations := list(n, "{address: %[2]s, sub-group: 1@192.0.2.1, source-sub-group: none, config: {hop-list: %[1]d, path-option: 1, admin-status: UP}}")
	return update("/te", `{explicit-hops: {hop: `+hops+`}, tunnels: {tunnel: [{index: 1, instance: 0, ingress: 192.0.2.1, egress: "328",
		config: {name: tree, type: P2MP, signalling-protocol: RSVP, admin-status: UP}, p2mp: {destinations: {destination: `+destinations+`}}}]}}`)
}

func setOpenConfigTunnels(n int) string {
	return update(openconfigTunnels, "{tunnel: "+list(n, `{name: new-%d, config: {type: P2P, source: 192.0.2.1, admin-status: ADMIN_UP},
		bandwidth: {config: {set-bandwidth: "1000"}}, p2p-tunnel-attributes: {config: {destination: %s}}}`)+"}")
}

func (b *bench) scaleReads(ctx context.Context) error { return b.scale(ctx, scaledReads) }
func (b *bench) scaleSets(ctx context.Context) error  { return b.scale(ctx, scaledSets) }

func (b *bench) scale(ctx context.Context, scalings []scaling) error {
	for _, s := range scalings {
		runs, err := b.alternate(ctx,
			func(ctx context.Context) (usage, error) { return b.atSize(ctx, s, 10*s.size) },
			func(ctx context.Context) (usage, error) { return b.atSize(ctx, s, s.size) })
		if err != nil {
			return fmt.Errorf("%s: %w", s.work, err)
		}
		// Peak memory includes the idle process, which would hide a small job's growth.
		for _, q := range []quantity{wallTime, cpuTime, peakMemory, allocation} {
			b.report.ratio(s.work, q, runs, 12)
		}
	}
	return nil
}

func (b *bench) atSize(ctx context.Context, s scaling, size int) (usage, error) {
	settings := []string{withWrite}
	if s.scenario(size).Tunnels == 0 {
		settings = append(settings, withP2MP)
	}
	sim, err := simulate(ctx, s.scenario(size))
	if err != nil {
		return usage{}, err
	}
	defer sim.stop()
	g, err := b.serve(ctx, sim, v2c, settings...)
	if err != nil {
		return usage{}, err
	}
	defer g.stop()
	client, err := g.dial()
	if err != nil {
		return usage{}, err
	}
	read := func(path string, want census) error {
		got := census{}
		if err := once(ctx, client, path, got.add); err != nil {
			return err
		}
		return got.check(want)
	}
	// The handshake and the probe cost the same at any size, and would flatter the ratio.
	if err := read("/te/global", nil); err != nil {
		return usage{}, err
	}
	if s.set == nil {
		return g.observe(ctx, func() error { return read(s.path, s.want(size)) })
	}
	u, err := g.set(ctx, client, s.set(size))
	if err != nil {
		return usage{}, err
	}
	return u, read(s.path, s.want(size))
}

func (g *gateway) set(ctx context.Context, client gpb.GNMIClient, file string) (usage, error) {
	set, err := request.ParseFile([]byte(file))
	if err != nil {
		return usage{}, err
	}
	return g.observe(ctx, func() error {
		_, err := client.Set(ctx, set)
		return err
	})
}
