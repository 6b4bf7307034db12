package gateway_test

import (
	"fmt"
	"log/slog"
	"slices"
	"testing"
	"time"

	"google.golang.org/grpc/credentials/insecure"

	"github.com/mibgate/mibgate/internal/config"
	"github.com/mibgate/mibgate/internal/gateway"
	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

// BenchmarkTrapToSubscriber measures from a destination's going down on a router
// that is polled once a minute to a subscriber's hearing of it.
func BenchmarkTrapToSubscriber(b *testing.B) {
	agent := gt.Simulated(b, "pe1", simulator.P2MPRoot(simulator.P2MPDraftRoot)).Agent
	c, err := config.Parse("bench.yaml", fmt.Appendf(nil, `
listen: 127.0.0.1:0
traps: 127.0.0.1:0
state-dir: %q
tls: {insecure: true}
targets:
  pe1: {address: %q, community: public, poll-interval: 60s, mibs: {p2mp: {dialect: draft, root: %s}}}
`, b.TempDir(), agent.Addr(), simulator.P2MPDraftRoot))
	if err != nil {
		b.Fatal(err)
	}
	g, err := gateway.Start(c, slog.New(slog.DiscardHandler))
	if err != nil {
		b.Fatal(err)
	}
	defer g.Close()
	if err := agent.SetTrapTarget(simulator.TrapTarget{Address: g.TrapAddress()}); err != nil {
		b.Fatal(err)
	}
	const status = "/te/tunnels/tunnel[index=4][instance=1][ingress=192.0.2.1][egress=328]/p2mp/destinations" +
		"/destination[address=192.0.2.66][sub-group=132@192.0.2.1][source-sub-group=none]/state/oper-status"
	s := gt.Dial(b, g.Address(), insecure.NewCredentials()).Stream(b, nil, "/te/tunnels")
	destination := simulator.RootDestination(simulator.P2MPSignalled, "192.0.2.66")
	// Flapping any faster would be a storm, which the gateway paces.
	pace := time.Tick(60 * time.Millisecond)
	flap := func(event func(simulator.Index) error, want string) time.Duration {
		<-pace
		began := time.Now()
		if err := event(destination); err != nil {
			b.Fatal(err)
		}
		s.Await(gt.Leaves{status: want})
		return time.Since(began)
	}
	var delays []time.Duration
	for b.Loop() {
		delays = append(delays, flap(agent.DestinationDown, "DOWN"))
		flap(agent.DestinationUp, "UP")
	}
	slices.Sort(delays)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(delays[len(delays)/2].Seconds()*1000, "median-ms")
	b.ReportMetric(slices.Max(delays).Seconds()*1000, "worst-ms")
}
