package gnmi_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"

	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

// impatient returns a target that is soon taken for dead.
func impatient(t *testing.T, name string, router *simulator.Router) *gt.Target {
	t.Helper()
	target := gt.Simulated(t, name, router)
	target.SNMP.Timeout = 100 * time.Millisecond
	return target
}

// connect opens a stream, again if a busy machine made its first read time out.
func connect(t *testing.T, c *gt.Client, how *gpb.Subscription, paths ...string) (s *gt.Stream) {
	t.Helper()
	gt.Eventually(t, func() error {
		s = c.Open(t, c.List(t, gpb.SubscriptionList_STREAM, how, paths...))
		return s.TrySync()
	})
	return s
}

func TestAStreamRidesOutAnOutage(t *testing.T) {
	target := impatient(t, "pe1", simulator.Tunnels(3))
	g, agent := gt.Start(t, target), target.Agent
	s := connect(t, g.Client, nil, "/te/tunnels/tunnel/state", "/device/state/reachable", "/device/state/counters/polls")
	agent.SetFaults(simulator.Faults{Silent: true})
	s.Await(gt.Leaves{"/device/state/reachable": "false"})
	agent.Router().RemoveRow("mplsTunnelTable", nthIndex(1))
	agent.Router().Put("mplsTunnelDescr", nthIndex(2), simulator.Text("changed unseen"))
	s.Next(3) // the rest of the frame in which the router went
	for _, n := range s.Next(3) {
		if !slices.Equal(leafNames(n), []string{"polls"}) {
			t.Errorf("during the outage, got %v", n)
		}
	}
	agent.SetFaults(simulator.Faults{})
	s.Await(gt.Leaves{"/device/state/reachable": "true", nth(1) + "/state/name": gt.Absent, nth(2) + "/state/description": "changed unseen"})
	if !slices.Equal(s.Deletes, []string{nth(1)}) {
		t.Errorf("deleted %q, want only %s", s.Deletes, nth(1))
	}
}

func TestADeadRouterEndsOnlyItsOwnFirstRead(t *testing.T) {
	dead := impatient(t, "pe1", simulator.Tunnels(1))
	dead.Agent.SetFaults(simulator.Faults{Silent: true})
	g := gt.Start(t, dead, gt.Simulated(t, "pe2", simulator.Tunnels(1)))
	const status = "/te/tunnels/tunnel/state/oper-status"
	for _, mode := range []gpb.SubscriptionList_Mode{gpb.SubscriptionList_ONCE, gpb.SubscriptionList_POLL, gpb.SubscriptionList_STREAM} {
		gt.WantCode(t, g.Open(t, g.To("pe1").List(t, mode, nil, status)).End(), codes.Unavailable, "pe1: no reply")
	}
	g.To("pe1").Stream(t, nil, "/device/state").Leaves.Want(t, gt.Leaves{"/device/state/reachable": "false"})

	all := g.To("*").Stream(t, nil, status)
	if diff := cmp.Diff(gt.Leaves{"pe2:" + nth(1) + "/state/oper-status": "UP"}, all.Leaves); diff != "" {
		t.Errorf("with * (-want +got):\n%s", diff)
	}
	dead.Agent.SetFaults(simulator.Faults{})
	all.Await(gt.Leaves{"pe1:" + nth(1) + "/state/oper-status": "UP"})
}

func TestAStreamKeepsItsHealthyTables(t *testing.T) {
	g, agent := serveRouter(t, simulator.Tunnels(2))
	s := g.Stream(t, gt.OnChange(), "/te/resources", "/te/tunnels/tunnel/state/oper-status", "/device/state/last-error")
	agent.SetFaults(simulator.Faults{FailSubtree: "mplsTunnelResourceRowStatus"})
	s.Until(func() error {
		if !strings.Contains(s.Leaves["/device/state/last-error"], "mplsTunnelResourceRowStatus: the agent answered genErr") {
			return errors.New("no error is shown")
		}
		return nil
	})
	takeDown(agent.Router(), 1)
	s.Await(gt.Leaves{nth(1) + "/state/oper-status": "DOWN", "/te/resources/resource[index=2]/state/max-rate": "10000"})
	if len(s.Deletes) > 0 {
		t.Errorf("a failed walk deleted %q", s.Deletes)
	}
}

// A chaos changes a router and its agent at random.
type chaos struct {
	*rand.Rand
	agent    *simulator.Agent
	last     int // the highest tunnel so far
	removed  map[string]bool
	rebooted bool
}

func (c *chaos) step() {
	router, i := c.agent.Router(), 1+c.IntN(c.last)
	change := func(row simulator.Row) {
		if !c.removed[nth(i)] {
			router.PutRow(nthIndex(i), row)
		}
	}
	switch c.IntN(12) {
	case 0:
		c.last++
		addTunnel(router, c.last)
	case 1:
		c.removed[nth(i)] = true
		router.RemoveRow("mplsTunnelTable", nthIndex(i))
	case 2, 3:
		change(simulator.Row{"mplsTunnelOperStatus": simulator.Int(1 + c.Int64N(2)), "mplsTunnelDescr": simulator.Text(fmt.Sprint(c.Int()))})
	case 4:
		change(simulator.Row{"mplsTunnelSetupPrio": simulator.Int(c.Int64N(8))})
	case 5:
		router.Update(func(tx *simulator.Tx) { tx.AddActualRoute(uint32(i), fmt.Sprint("192.0.2.", c.IntN(256))) })
	case 6:
		c.agent.SetFaults(simulator.Faults{Loss: 0.2, Seed: c.Uint64()})
	case 7:
		c.agent.SetFaults(simulator.Faults{FailRequest: 1 + c.IntN(6)})
	case 8:
		c.agent.SetFaults(simulator.Faults{Silent: true})
	case 9:
		if !c.rebooted {
			c.rebooted = true
			router.Reboot()
		}
	default:
		c.agent.SetFaults(simulator.Faults{})
	}
}

func TestAStreamStaysTrueWhateverHappens(t *testing.T) {
	for seed := range uint64(12) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			streamThroughChaos(t, seed)
		})
	}
}

func streamThroughChaos(t *testing.T, seed uint64) {
	t.Helper()
	const tunnels = 12
	router := simulator.Tunnels(tunnels)
	for i := 1; i <= tunnels; i += 2 {
		// These have only a 32-bit counter, which is about to wrap.
		router.Remove("mplsTunnelPerfHCBytes", nthIndex(i))
		router.Put("mplsTunnelPerfBytes", nthIndex(i), simulator.Counter(1<<32-uint64(i)*50_000, 1_000_000))
	}
	target := gt.Simulated(t, "pe1", router)
	target.SNMP.Timeout, target.PollInterval, target.SlowInterval = 15*time.Millisecond, 10*time.Millisecond, 150*time.Millisecond
	g := gt.Start(t, target)
	s := connect(t, g.Client, []*gpb.Subscription{nil, gt.OnChange(), gt.Sample(10 * time.Millisecond)}[seed%3], "/te/tunnels")

	c := &chaos{Rand: rand.New(rand.NewPCG(seed, 0)), agent: target.Agent, last: tunnels, removed: map[string]bool{}}
	requests := make(chan struct{}, 1)
	target.Agent.OnRequest(func(simulator.Request) {
		select {
		case requests <- struct{}{}:
		default:
		}
	})
	for range 40 {
		// Waiting for requests rather than polls lets changes land in the middle of walks.
		for range 1 + c.IntN(6) {
			<-requests
		}
		c.step()
	}
	target.Agent.SetFaults(simulator.Faults{})

	counts, fallen := map[string]uint64{}, map[string]bool{}
	s.Observe = func(*gpb.Notification) {
		for i := 1; i <= c.last; i++ {
			path := nth(i) + "/state/counters/octets"
			if n, err := strconv.ParseUint(s.Leaves[path], 10, 64); err == nil {
				if n < counts[path] && (!c.rebooted || fallen[path]) || n > counts[path]+1<<31 && counts[path] > 0 {
					t.Errorf("%s went from %d to %d", path, counts[path], n)
				}
				counts[path], fallen[path] = n, fallen[path] || n < counts[path]
			}
		}
	}
	var want gt.Leaves
	gt.Eventually(t, func() error {
		once := g.Open(t, g.List(t, gpb.SubscriptionList_ONCE, nil, "/te/tunnels"))
		err := once.TrySync()
		want = steady(once.Leaves)
		return err
	})
	done := time.Now().UnixNano()
	s.Until(func() error {
		if s.Notifications[len(s.Notifications)-1].GetTimestamp() < done {
			return errors.New("the stream has not caught up")
		}
		return errors.Join(steady(s.Leaves).Check(want), want.Check(steady(s.Leaves)))
	})
	for _, path := range s.Deletes {
		// Only a reset takes leaves away: rates, and the simulator's creation times.
		reset := c.rebooted && (strings.Contains(path, "/rates/") || strings.HasSuffix(path, "/creation-time"))
		entry, _, _ := strings.Cut(path, "]/")
		if !reset && !c.removed[path] && !c.removed[entry+"]"] {
			t.Errorf("%s was deleted, but existed throughout", path)
		}
	}
}
