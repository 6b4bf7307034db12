package main

import (
	"context"
	"time"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"golang.org/x/sync/errgroup"
)

const sharedTunnels = 1_000

// subscribers compares the cost of many clients of the same counters with one's.
func (b *bench) subscribers(ctx context.Context) error {
	sim, err := simulate(ctx, scenario{Tunnels: sharedTunnels})
	if err != nil {
		return err
	}
	defer sim.stop()
	runs, err := b.alternate(ctx,
		func(ctx context.Context) (usage, error) { return b.share(ctx, sim, 100) },
		func(ctx context.Context) (usage, error) { return b.share(ctx, sim, 1) })
	if err != nil {
		return err
	}
	const work = "100 subscribers against 1, 1,000 tunnels' counters"
	b.report.ratio(work, cpuTime, runs, 20)
	b.report.ratio(work, requests, runs, 1.05)
	return nil
}

// share measures a few samples for clients that have each their own connection,
// once all of them are in step.
func (b *bench) share(ctx context.Context, sim *simulation, clients int) (usage, error) {
	// The interval leaves this program time to decode what all the clients get.
	const every, samples = 4 * time.Second, 3
	g, err := b.serve(ctx, sim, v2c)
	if err != nil {
		return usage{}, err
	}
	defer g.stop()
	streams := make([]stream, clients)
	for i := range streams {
		client, err := g.dial()
		if err == nil {
			streams[i], err = subscription{path: countersPath, every: every}.open(ctx, client)
		}
		if err != nil {
			return usage{}, err
		}
	}
	// A sample may have passed while they joined, so each reads on to one that was taken since.
	joined := time.Now()
	err = each(streams, func(st stream) error {
		err := st.untilSync(func(*gpb.Notification) error { return nil })
		for taken := (time.Time{}); err == nil && !taken.After(joined.Add(every/2)); {
			taken, err = st.sample(sharedTunnels, nil)
		}
		return err
	})
	if err != nil {
		return usage{}, err
	}
	return g.observe(ctx, func() error {
		return each(streams, func(st stream) (err error) {
			for i := 0; i < samples && err == nil; i++ {
				_, err = st.sample(sharedTunnels, checkCounters)
			}
			return err
		})
	})
}

func each(streams []stream, read func(stream) error) error {
	var group errgroup.Group
	for _, st := range streams {
		group.Go(func() error { return read(st) })
	}
	return group.Wait()
}

// sample reads a notification for each tunnel, and returns when the last was taken.
func (st stream) sample(tunnels int, check func(*gpb.Notification, int) error) (taken time.Time, _ error) {
	for i := range tunnels {
		n, err := st.next()
		if err == nil && check != nil {
			err = check(n, i)
		}
		if err != nil {
			return taken, err
		}
		taken = time.Unix(0, n.GetTimestamp())
	}
	return taken, nil
}
