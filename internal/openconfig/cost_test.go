package openconfig_test

import (
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"testing"
	"time"

	gpb "github.com/openconfig/gnmi/proto/gnmi"

	"github.com/mibgate/mibgate/internal/device"
	"github.com/mibgate/mibgate/internal/gatewaytest"
	sim "github.com/mibgate/mibgate/internal/simulator"
	"github.com/mibgate/mibgate/internal/translate"
)

const many = 400

// wantWalked fails unless just those objects were read for most rows.
func wantWalked(t *testing.T, agent *sim.Agent, objects ...string) {
	t.Helper()
	counts := agent.Counts().ByObject
	for _, object := range objects {
		if counts[object] < many {
			t.Errorf("%s was read %d times, want it walked", object, counts[object])
		}
		delete(counts, object)
	}
	for object, n := range counts {
		// A walk runs on a little past its column.
		if n >= many/2 {
			t.Errorf("%s was read %d times", object, n)
		}
	}
}

func TestLookupWalksOnlyNames(t *testing.T) {
	router := sim.Tunnels(many)
	router.Update(func(tx *sim.Tx) {
		for i := range uint32(many) {
			tx.AddInterface(100+i, fmt.Sprint("ge-0/0/", i))
		}
	})
	g, agent := start(t, router)
	under(t, g, named(tunnels, "tunnel-77")).Want(t, leaves{"state/oper-status": "UP", "bandwidth/config/set-bandwidth": "10000"})
	wantWalked(t, agent, "mplsTunnelName", "mplsTunnelRole")
	agent.ResetCounts()
	under(t, g, "/interfaces/interface[name=ge-0/0/7]").Want(t, leaves{"state/ifindex": "107"})
	wantWalked(t, agent, "ifName", "ifDescr")
}

func TestStreamsOfOneTunnelPollOnlyIt(t *testing.T) {
	for name, how := range map[string]*gpb.Subscription{"ON_CHANGE": gatewaytest.OnChange(), "SAMPLE": gatewaytest.Sample(5 * time.Millisecond), "TARGET_DEFINED": nil} {
		t.Run(name, func(t *testing.T) {
			g, agent := start(t, sim.Tunnels(many))
			stream := g.Stream(t, how, named(tunnels, "tunnel-77"))
			agent.ResetCounts()
			stream.Next(6)
			stream.Close()
			counts := agent.Counts()
			for object, n := range counts.ByObject {
				if n > counts.Requests {
					t.Errorf("%s was read %d times in %d requests", object, n, counts.Requests)
				}
			}
		})
	}
}

func TestStreamFollowsItsName(t *testing.T) {
	const gold = tunnels + "[name=gold]"
	for name, how := range map[string]*gpb.Subscription{"ON_CHANGE": gatewaytest.OnChange(), "SAMPLE": gatewaytest.Sample(5 * time.Millisecond)} {
		t.Run(name, func(t *testing.T) {
			router := sim.Tunnels(3)
			g, _ := start(t, router)
			stream := g.Stream(t, how, gold)
			describe := func(text string) sim.Row { return sim.Row{"mplsTunnelDescr": sim.Text(text)} }
			await := func(text string) { t.Helper(); stream.Await(leaves{gold + "/state/description": text}) }

			first := addTunnel(router, 10, 1, "gold", describe("made"))
			await("made")
			second := addTunnel(router, 10, 2, "gold", describe("signalled anew"))
			router.RemoveRow("mplsTunnelTable", first)
			await("signalled anew")
			addTunnel(router, 20, 1, "gold", describe("renumbered"))
			router.Put("mplsTunnelName", second, sim.Text("silver"))
			router.Reboot()
			await("renumbered")
			if slices.Contains(stream.Deletes, gold) {
				t.Errorf("the tunnel was there throughout, but got deletes: %v", stream.Deletes)
			}
			router.Put("mplsTunnelName", sim.TunnelIndex(20, 1, head, far), sim.Text("bronze"))
			await(absent)
		})
	}
}

func TestBothViewsCostNoColumnTwice(t *testing.T) {
	const many = 150
	target := gatewaytest.Simulated(t, "pe1", sim.Tunnels(many))
	target.PollInterval = time.Hour
	g := gatewaytest.Start(t, target)
	g.Stream(t, nil, "/te/tunnels", "/te/resources")
	g.Stream(t, nil, tunnels, sessions)
	for object, n := range target.Agent.Counts().ByObject {
		// The route of each tunnel has two hops, and a walk runs on a little past its column.
		if most := many * 3 / 2; n > most && !strings.HasPrefix(object, "mplsTunnelARHop") || n > many+most {
			t.Errorf("%s was read %d times for %d tunnels", object, n, many)
		}
	}
}

func TestBothViewsShareEachPoll(t *testing.T) {
	const many = 150
	target := gatewaytest.Simulated(t, "pe1", sim.Tunnels(many))
	target.PollInterval = 50 * time.Millisecond
	g := gatewaytest.Start(t, target)
	g.Stream(t, nil, "/te/tunnels")
	g.Stream(t, nil, tunnels)
	polls := func() int { return int(number(t, under(t, g, "/device/state/counters")["polls"])) }
	first := polls()
	target.Agent.ResetCounts()
	gatewaytest.Eventually(t, func() error {
		if n := polls() - first; n < 6 {
			return fmt.Errorf("%d polls", n)
		}
		return nil
	})
	counts := target.Agent.Counts().ByObject
	most := (polls() - first + 1) * many * 3 / 2
	for object, n := range counts {
		if n > most && object != "sysUpTime" {
			t.Errorf("%s was read %d times, want at most %d", object, n, most)
		}
	}
	if counts["mplsTunnelPerfHCBytes"] < many || counts["mplsTunnelName"] >= many {
		t.Errorf("want counters polled and names not, got %v", counts)
	}
}

// BenchmarkRender shows that the cost of a tunnel does not grow with their number.
func BenchmarkRender(b *testing.B) {
	c := gatewaytest.Catalog(b)
	matches, err := c.Schema.Resolve("", gatewaytest.Path(b, instance).GetElem())
	if err != nil {
		b.Fatal(err)
	}
	selection := translate.Select(c, matches, translate.Filter{})
	for _, n := range []int{5_000, 50_000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			target := gatewaytest.Simulated(b, "pe1", sim.Tunnels(n))
			router, err := device.New(target.Config, c, slog.New(slog.DiscardHandler))
			if err != nil {
				b.Fatal(err)
			}
			defer router.Close()
			reading, err := router.Read(b.Context(), selection)
			if err != nil {
				b.Fatal(err)
			}
			reading.Directory = nil
			for b.Loop() {
				reading.Entries(selection)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n), "ns/tunnel")
		})
	}
}
