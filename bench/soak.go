package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"golang.org/x/sync/errgroup"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

const (
	soakInterval = 10 * time.Second
	shortestSoak = 4 * soakInterval
)

var soakFleet = scenario{Routers: 1_000, Tunnels: 100, DeadEvery: 20}

// fleet streams the counters of many routers, some of them dead, for a long time.
func (b *bench) fleet(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, b.soak+patience)
	defer cancel()
	sim, err := simulate(ctx, soakFleet)
	if err != nil {
		return err
	}
	defer sim.stop()
	g, err := b.serve(ctx, sim, v2c)
	if err != nil {
		return err
	}
	defer g.stop()
	client, err := g.dial()
	if err != nil {
		return err
	}
	streaming, hangUp := context.WithCancel(ctx)
	defer hangUp()
	st, err := subscription{target: "*", path: countersPath, every: soakInterval}.open(streaming, client)
	if err != nil {
		return err
	}
	routers := newTimelines(soakFleet)
	if err := st.untilSync(routers.add); err != nil {
		return err
	}

	var resident []float64
	began := time.Now()
	u, err := g.observe(ctx, func() error {
		group, ctx := errgroup.WithContext(ctx)
		group.Go(func() error {
			if err := st.untilSync(routers.add); status.Code(err) != codes.Canceled {
				return errors.Join(errors.New("the stream ended early"), err)
			}
			return nil
		})
		group.Go(func() (err error) {
			defer hangUp()
			resident, err = g.watchMemory(ctx, b.soak)
			return err
		})
		return group.Wait()
	})
	if err != nil {
		return err
	}
	// What fell due in the last interval may still have been on its way.
	delays, err := routers.delays(began, began.Add(b.soak-soakInterval))
	if err != nil {
		return err
	}
	b.reportSoak(u, resident, delays)
	return nil
}

func (b *bench) reportSoak(u usage, resident []float64, delays []time.Duration) {
	work := fmt.Sprintf("1,000 routers of 100 tunnels, 5%% dead, for %s", b.soak)
	cores := u.cpu.Seconds() / u.wall.Seconds()
	b.report.figure(work+": CPU", fmt.Sprintf("%.3f cores", cores), "under 1", cores < 1)
	b.report.figure(work+": peak memory", megabytes(u.peak), "under 500 MB", u.peak < 500e6)
	quarter := len(resident) / 4
	early, late := median(resident[quarter:2*quarter]), median(resident[3*quarter:])
	b.report.figure(work+": memory, second and last quarter", megabytes(early)+", "+megabytes(late), "flat within 5%", late <= 1.05*early)

	slices.Sort(delays)
	punctual, _ := slices.BinarySearch(delays, time.Second+1)
	share := float64(punctual) / float64(len(delays))
	b.report.figure(work+": samples within 1 s of due", fmt.Sprintf("%d of %d, %.2f%%", punctual, len(delays), math.Floor(share*1e4)/100), "99%", share >= 0.99)
	b.report.figure(work+": delay, median, 99th percentile, worst",
		fmt.Sprintf("%s, %s, %s", delayText(delays[len(delays)/2]), delayText(delays[len(delays)*99/100]), delayText(delays[len(delays)-1])), "", true)
	polls := u.wall.Seconds() / soakInterval.Seconds() * float64(soakFleet.Routers-soakFleet.Routers/soakFleet.DeadEvery)
	b.report.figure(work+": each poll", fmt.Sprintf("%.1f requests, %.0f values", float64(u.load.Requests)/polls, float64(u.load.Values)/polls), "", true)
}

// watchMemory returns the resident memory at each second of a time.
func (p process) watchMemory(ctx context.Context, length time.Duration) (resident []float64, _ error) {
	ticker := time.NewTicker(time.Second)
	defer ticker.Stop()
	for end := time.Now().Add(length); time.Now().Before(end); {
		select {
		case <-ticker.C:
		case <-ctx.Done():
			return nil, ctx.Err()
		}
		bytes, err := p.memory("VmRSS")
		if err != nil {
			return nil, err
		}
		resident = append(resident, bytes)
	}
	return resident, nil
}

// A sample is all the counters of one router.
type sample struct {
	read    time.Time // when the gateway read its first row
	arrived time.Time // when the client had its last
}

// A timeline is one router's samples.
type timeline struct {
	tunnels, next int // next is the tunnel that is to come
	read          time.Time
	samples       []sample
}

// timelines holds a timeline for each router that is alive.
type timelines map[string]*timeline

func newTimelines(s scenario) timelines {
	all := timelines{}
	for i := range s.Routers {
		if !s.dead(i) {
			all[routerName(i)] = &timeline{tunnels: s.Tunnels}
		}
	}
	return all
}

func (all timelines) add(n *gpb.Notification) error {
	t := all[n.GetPrefix().GetTarget()]
	if t == nil {
		return fmt.Errorf("a notification of no live router: %v", n)
	}
	if err := checkCounters(n, t.next); err != nil {
		return err
	}
	if t.next == 0 {
		t.read = time.Unix(0, n.GetTimestamp())
	}
	if t.next = (t.next + 1) % t.tunnels; t.next == 0 {
		t.samples = append(t.samples, sample{t.read, time.Now()})
	}
	return nil
}

// never is the delay of a sample that did not come.
const never = time.Duration(math.MaxInt64)

func delayText(d time.Duration) string {
	if d == never {
		return "never"
	}
	return seconds(d.Seconds())
}

// delays returns how long after it was due each sample of a period was complete.
func (all timelines) delays(from, to time.Time) (delays []time.Duration, _ error) {
	for name, t := range all {
		if len(t.samples) < 2 {
			return nil, fmt.Errorf("%s was sampled %d times", name, len(t.samples))
		}
		// The first sample is taken on joining, and the others on the router's schedule.
		delays = append(delays, lateness(t.samples[1:], from, to)...)
	}
	return delays, nil
}

// lateness does the same for one router. Its phase is the gateway's choice, and
// is taken from the sample that was read soonest in its interval.
func lateness(samples []sample, from, to time.Time) (delays []time.Duration) {
	origin := samples[0].read
	for _, s := range samples {
		if off := s.read.Sub(origin); off < off.Round(soakInterval) {
			origin = s.read.Add(-off.Round(soakInterval))
		}
	}
	arrivals := map[time.Duration]time.Time{}
	for _, s := range samples {
		arrivals[s.read.Sub(origin).Truncate(soakInterval)] = s.arrived
	}
	for since := time.Duration(0); origin.Add(since).Before(to); since += soakInterval {
		switch arrived, came := arrivals[since]; {
		case origin.Add(since).Before(from):
		case came:
			delays = append(delays, arrived.Sub(origin.Add(since)))
		default:
			delays = append(delays, never)
		}
	}
	return delays
}
