package gnmi_test

import (
	"fmt"
	"os"
	"slices"
	"sync"
	"testing"
	"time"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"go.uber.org/goleak"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"

	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
	"github.com/mibgate/mibgate/snmpclient"
)

// valuesPerSample returns what a router is asked for, once all have subscribed,
// for each sample that the fastest subscriber is due.
func valuesPerSample(t *testing.T, subscribers int, delay time.Duration) float64 {
	t.Helper()
	const samples, counters = 40, "/te/tunnels/tunnel/state/counters"
	g, agent := serveRouter(t, simulator.Tunnels(20))
	for i := range subscribers {
		// They differ in path and in interval, so that they do not share a stream.
		g.Stream(t, gt.Sample(time.Duration(25+i)*time.Millisecond), counters, nth(1+i%20)+"/state/counters")
	}
	agent.SetFaults(simulator.Faults{Delay: delay})
	fastest := g.Stream(t, gt.Sample(25*time.Millisecond), nth(1)+"/state/counters/octets")
	// Samples are matched to the router's counts by time, in case the client lags.
	var (
		mu     sync.Mutex
		values = map[int64]int{}
	)
	agent.OnRequest(func(simulator.Request) {
		mu.Lock()
		defer mu.Unlock()
		values[time.Now().UnixNano()] = agent.Counts().Values
	})
	awaitPolls(t, g, 2)
	hooked := time.Now().UnixNano()
	next := func() *gpb.Notification { return fastest.Next(1)[0] }
	first := next()
	for first.GetTimestamp() < hooked {
		first = next()
	}
	last, due := first, 0
	for due < samples {
		last = next()
		due += 1 + int(last.GetUpdate()[0].GetDuplicates())
	}
	mu.Lock()
	defer mu.Unlock()
	by := func(n *gpb.Notification) (count int) {
		for at, sofar := range values {
			if at <= n.GetTimestamp() {
				count = max(count, sofar)
			}
		}
		return count
	}
	return float64(by(last)-by(first)) / float64(due)
}

func TestFiftySubscribersCostTheRouterWhatOneDoes(t *testing.T) {
	// Subtests, so that each gateway has stopped before the next starts.
	var one float64
	t.Run("one", func(t *testing.T) { one = valuesPerSample(t, 1, 0) })
	for name, delay := range map[string]time.Duration{"fifty": 0, "fifty on a router that overruns": 10 * time.Millisecond} {
		t.Run(name, func(t *testing.T) {
			fifty := valuesPerSample(t, 50, delay)
			if t.Logf("values per sample: %.0f for one, %.0f for fifty", one, fifty); fifty > 1.1*one {
				t.Errorf("fifty subscribers cost %.2f times what one does, want at most 1.1", fifty/one)
			}
		})
	}
}

func TestTargetDefinedAsksForAFractionOfEverything(t *testing.T) {
	target := gt.Simulated(t, "pe1", simulator.Tunnels(200))
	g, agent := gt.Start(t, target), target.Agent
	g.Read(t, "/device/state")
	agent.ResetCounts()
	g.Open(t, g.List(t, gpb.SubscriptionList_ONCE, nil, "/te/tunnels")).Sync()
	everything := float64(agent.Counts().Values)

	g.Open(t, g.List(t, gpb.SubscriptionList_STREAM, nil, "/te/tunnels"))
	awaitPolls(t, g, 1)
	agent.ResetCounts()
	awaitPolls(t, g, 12)
	counts := agent.Counts()
	poll := float64(counts.Values) / (float64(counts.ByObject["mplsTunnelOperStatus"]) / 200)
	// By default, one poll in twelve reads the slow columns too.
	ratio := (11*poll + everything) / 12 / everything
	if t.Logf("ratio: %.2f", ratio); ratio > 0.4 || counts.ByObject["mplsTunnelName"] > 0 {
		t.Errorf("the steady state costs %.2f of re-reading everything, want at most 0.4; it asked for %v", ratio, counts.ByObject)
	}
}

func TestALateSubscriberStartsFromWhatWasRead(t *testing.T) {
	target := gt.Simulated(t, "pe1", simulator.Tunnels(5))
	target.PollInterval = time.Hour
	g := gt.Start(t, target)
	g.Stream(t, gt.OnChange(), "/te/tunnels")
	read := time.Now().UnixNano()
	target.Agent.ResetCounts()
	for _, path := range []string{"/te/tunnels", nth(2) + "/config"} {
		late := g.Stream(t, gt.OnChange(), path)
		late.Leaves.Want(t, gt.Leaves{nth(2) + "/config/name": "tunnel-2"})
		if stamp := late.Notifications[0].GetTimestamp(); stamp > read {
			t.Errorf("%s is stamped %s after it was read", path, time.Duration(stamp-read))
		}
	}
	if counts := target.Agent.Counts(); counts.Values > counts.ByObject["sysUpTime"] {
		t.Errorf("late subscribers cost %v", counts.ByObject)
	}
}

func TestPollsDoNotPileUp(t *testing.T) {
	g, agent := serveRouter(t, simulator.Tunnels(30))
	agent.SetFaults(simulator.Faults{Delay: 15 * time.Millisecond})
	s := g.Stream(t, nil, "/te/tunnels", "/device/state")
	s.Await(gt.Leaves{"/device/state/overrunning": "true"})
	if got := agent.Counts().MostInFlight; got > snmpclient.DefaultMaxInFlight {
		t.Errorf("%d requests were in flight", got)
	}
}

func TestAStalledClientCostsOnlyItself(t *testing.T) {
	g, agent := serveRouter(t, simulator.Tunnels(100))
	const octets = "/te/tunnels/tunnel/state/counters/octets"
	// A fixed window keeps gRPC from buffering more than a few samples.
	window := []grpc.DialOption{grpc.WithStaticStreamWindowSize(1 << 16), grpc.WithStaticConnWindowSize(1 << 16)}
	stalled := gt.Dial(t, g.Address, insecure.NewCredentials(), window...).Stream(t, gt.Sample(0), octets)
	lively := g.Stream(t, gt.Sample(0), octets)
	const samples = 40
	lively.Next(100 * samples)
	agent.Router().RemoveRow("mplsTunnelTable", nthIndex(7))
	gone := gt.Leaves{nth(7) + "/state/counters/octets": gt.Absent}
	lively.Await(gone)

	stalled.Await(gone)
	merged := slices.ContainsFunc(stalled.Notifications, func(n *gpb.Notification) bool {
		return len(n.GetUpdate()) > 0 && n.GetUpdate()[0].GetDuplicates() > 0
	})
	if !merged || len(stalled.Notifications) > 100*samples/2 || !slices.Equal(stalled.Deletes, []string{nth(7)}) {
		t.Errorf("the stalled client got %d notifications, merged: %t, deletes %q", len(stalled.Notifications), merged, stalled.Deletes)
	}
}

// openFiles returns how many files and sockets the process has open.
func openFiles(t *testing.T) int {
	t.Helper()
	open, err := os.ReadDir("/dev/fd")
	if err != nil {
		t.Fatal(err)
	}
	return len(open)
}

func TestNothingOutlivesTheLastSubscriber(t *testing.T) {
	g, agent := serveRouter(t, simulator.Tunnels(5))
	g.Read(t, "/device/state")
	idle, files := goleak.IgnoreCurrent(), openFiles(t)
	streams := []*gt.Stream{g.Stream(t, nil, "mibgate:/"), g.Stream(t, gt.Sample(0), "/te/tunnels")}
	// They leave while a poll waits for the router.
	asked := make(chan struct{})
	once := sync.OnceFunc(func() { close(asked) })
	agent.SetFaults(simulator.Faults{Silent: true})
	agent.OnRequest(func(simulator.Request) { once() })
	<-asked
	for _, s := range streams {
		s.Close()
	}
	gt.Eventually(t, func() error {
		if now := openFiles(t); now > files {
			return fmt.Errorf("%d files are open, and %d were before", now, files)
		}
		return goleak.Find(idle)
	})
}
