package main

import (
	"context"
	"fmt"
	"time"
)

// walk compares the cost of reading a large table once.
func (b *bench) walk(ctx context.Context) error {
	return b.compare(ctx, scenario{Tunnels: 10_000}, func(how security, runs comparison) {
		work := "10,000 tunnels, " + string(how)
		b.report.ratio(work, cpuTime, runs, 0.30)
		b.report.ratio(work, peakMemory, runs, 0.20)
		b.report.ratio(work, requests, runs, 1.05)
		b.report.ratio(work, values, runs, unbounded)
		b.report.ratio(work, wallTime, runs, unbounded)
		b.report.ratio(work, simulatorCPU, runs, unbounded)
	})
}

// latency compares the time to read a table over a long link.
func (b *bench) latency(ctx context.Context) error {
	return b.compare(ctx, scenario{Tunnels: 1_000, Delay: 20 * time.Millisecond}, func(how security, runs comparison) {
		work := "1,000 tunnels at 20 ms, " + string(how)
		b.report.ratio(work, wallTime, runs, 0.30)
		b.report.ratio(work, inFlight, runs, 4)
	})
}

// compare has the gateway and the exporter read the same router.
func (b *bench) compare(ctx context.Context, s scenario, report func(security, comparison)) error {
	sim, err := simulate(ctx, s)
	if err != nil {
		return err
	}
	defer sim.stop()
	for _, how := range []security{v2c, v3} {
		runs, err := b.alternate(ctx,
			func(ctx context.Context) (usage, error) { return b.readTunnels(ctx, sim, how, s.Tunnels) },
			func(ctx context.Context) (usage, error) { return b.scrape(ctx, sim, how, s.Tunnels) })
		if err != nil {
			return fmt.Errorf("%s: %w", how, err)
		}
		report(how, runs)
	}
	return nil
}

// readTunnels has a new gateway read a router's tunnels once. The cost includes
// the TLS handshake and finding out the router's dialects.
func (b *bench) readTunnels(ctx context.Context, sim *simulation, how security, tunnels int) (usage, error) {
	g, err := b.serve(ctx, sim, how)
	if err != nil {
		return usage{}, err
	}
	defer g.stop()
	return g.observe(ctx, func() error {
		client, err := g.dial()
		if err != nil {
			return err
		}
		check := newTunnelCheck()
		if err = once(ctx, client, "/te/tunnels/tunnel/state", check.next); err == nil && check.tunnels != tunnels {
			err = fmt.Errorf("got %d of %d tunnels", check.tunnels, tunnels)
		}
		return err
	})
}
