package gnmi_test

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"testing"
	"time"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"

	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

// nth returns the path of tunnel-i of simulator.Tunnels, for i up to 250.
func nth(i int) string {
	return fmt.Sprintf("/te/tunnels/tunnel[index=%d][instance=1][ingress=192.0.2.1][egress=198.51.100.%d]", i, i)
}

func nthIndex(i int) simulator.Index { return simulator.NthTunnel(i, 250) }

func addTunnel(router *simulator.Router, i int) {
	router.AddRow("mplsTunnelTable", nthIndex(i), simulator.WorkingTunnel(100).With(simulator.Row{"mplsTunnelName": simulator.Text(fmt.Sprint("tunnel-", i))}))
}

func takeDown(router *simulator.Router, i int) {
	router.Put("mplsTunnelOperStatus", nthIndex(i), simulator.Enum("down"))
}

// awaitPolls waits until the router has been polled n more times.
func awaitPolls(t *testing.T, g *gt.Gateway, n uint64) {
	t.Helper()
	want := g.Fleet.Device("pe1").Status().Polls + n
	gt.Eventually(t, func() error {
		if got := g.Fleet.Device("pe1").Status().Polls; got < want {
			return fmt.Errorf("%d polls, want %d", got, want)
		}
		return nil
	})
}

// leafNames returns the last element of each update.
func leafNames(n *gpb.Notification) (names []string) {
	for _, update := range n.GetUpdate() {
		elems := update.GetPath().GetElem()
		names = append(names, elems[len(elems)-1].GetName())
	}
	return names
}

func TestOnChangeSendsDifferences(t *testing.T) {
	g, agent := serveRouter(t, simulator.Tunnels(3))
	router := agent.Router()
	s := g.Stream(t, gt.OnChange(), "/te/tunnels/tunnel/state/oper-status", "/te/tunnels/tunnel/state/name", "/te/tunnels/tunnel/actual-route")

	awaitPolls(t, g, 3)
	takeDown(router, 2)
	if n := s.Next(1)[0]; !slices.Equal(leafNames(n), []string{"oper-status"}) || s.Leaves[nth(2)+"/state/oper-status"] != "DOWN" {
		t.Errorf("after three quiet polls and a change, got %v", n)
	}

	addTunnel(router, 4)
	s.Await(gt.Leaves{nth(4) + "/state/name": "tunnel-4", nth(4) + "/state/oper-status": "UP"})

	// A new route is read at once, though hops are slow columns, because the count moved.
	router.Update(func(tx *simulator.Tx) {
		tx.RemoveRow("mplsTunnelARHopTable", simulator.Arcs(1, 2))
		tx.AddActualRoute(1, "192.0.2.77")
		tx.Put("mplsTunnelPathChanges", nthIndex(1), simulator.Int(9))
	})
	s.Await(gt.Leaves{nth(1) + "/actual-route/hop[index=1]/state/address": "192.0.2.77", nth(1) + "/actual-route/hop[index=2]/index": gt.Absent})

	router.RemoveRow("mplsTunnelTable", nthIndex(3))
	s.Await(gt.Leaves{nth(3) + "/state/name": gt.Absent})
	if want := []string{nth(1) + "/actual-route/hop[index=2]", nth(3)}; !slices.Equal(s.Deletes, want) {
		t.Errorf("deleted %q, want %q", s.Deletes, want)
	}
}

func TestALeafThatGoesIsNotTakenForItsEntry(t *testing.T) {
	g, agent := serveRouter(t, simulator.Tunnels(2))
	s := g.Stream(t, gt.Sample(10*time.Millisecond), "/te/tunnels/tunnel/state/description")
	agent.Router().Remove("mplsTunnelDescr", nthIndex(1))
	s.Await(gt.Leaves{nth(1) + "/state/description": gt.Absent})
	agent.Router().RemoveRow("mplsTunnelTable", nthIndex(2))
	s.Await(gt.Leaves{nth(2) + "/state/description": gt.Absent})
	if want := []string{nth(1) + "/state/description", nth(2)}; !slices.Equal(s.Deletes, want) {
		t.Errorf("deleted %q, want %q", s.Deletes, want)
	}
}

func TestAnEntryMayBeSubscribedBeforeItExists(t *testing.T) {
	g, agent := serveRouter(t, simulator.Tunnels(1))
	for i, path := range []string{nth(2), "/te/tunnels/tunnel[index=3]/config/name"} {
		s := g.Stream(t, nil, path)
		if len(s.Leaves) != 0 {
			t.Errorf("%s began with %v", path, s.Leaves)
		}
		addTunnel(agent.Router(), i+2)
		s.Await(gt.Leaves{nth(i+2) + "/config/name": fmt.Sprint("tunnel-", i+2)})
	}
}

func TestSlowColumnsAreReadAtTheSlowInterval(t *testing.T) {
	target := gt.Simulated(t, "pe1", simulator.Tunnels(1))
	target.SlowInterval = 100 * time.Millisecond
	s := gt.Start(t, target).Stream(t, gt.OnChange(), "/te/tunnels/tunnel/config")
	target.Agent.Router().Put("mplsTunnelDescr", nthIndex(1), simulator.Text("renamed"))
	s.Await(gt.Leaves{nth(1) + "/config/description": "renamed"})
}

func TestEachSampleIsReadForIt(t *testing.T) {
	g, agent := serveRouter(t, simulator.Tunnels(1))
	// The router counts the reads of a column that would otherwise be slow.
	reads := int64(0)
	agent.OnRequest(func(simulator.Request) {
		agent.Router().Update(func(tx *simulator.Tx) {
			reads++
			tx.Put("mplsTunnelInstancePriority", nthIndex(1), simulator.Int(reads))
		})
	})
	samples := g.Stream(t, gt.Sample(0), nth(1)+"/state/instance-priority").Next(10)
	for i, n := range samples[1:] {
		before := samples[i]
		if n.GetTimestamp() <= before.GetTimestamp() || n.GetUpdate()[0].GetVal().GetUintVal() <= before.GetUpdate()[0].GetVal().GetUintVal() {
			t.Errorf("%v is no newer than %v", n, before)
		}
	}
}

func TestUnchangedLeavesAreSentOnlyWhenAskedFor(t *testing.T) {
	const often = uint64(10 * time.Millisecond)
	sample, onChange := gpb.SubscriptionMode_SAMPLE, gpb.SubscriptionMode_ON_CHANGE
	for name, test := range map[string]struct {
		how     *gpb.Subscription
		repeats bool
	}{
		"sample":                     {&gpb.Subscription{Mode: sample, SampleInterval: often}, true},
		"suppressed":                 {&gpb.Subscription{Mode: sample, SampleInterval: often, SuppressRedundant: true}, false},
		"suppressed with heartbeats": {&gpb.Subscription{Mode: sample, SampleInterval: often, SuppressRedundant: true, HeartbeatInterval: 2 * often}, true},
		"on change with heartbeats":  {&gpb.Subscription{Mode: onChange, HeartbeatInterval: often}, true},
		"target defined":             {&gpb.Subscription{SampleInterval: often}, false},
	} {
		t.Run(name, func(t *testing.T) {
			g, agent := serveRouter(t, simulator.Tunnels(1))
			s := g.Stream(t, test.how, nth(1)+"/state/oper-status")
			if test.repeats {
				s.Next(3)
				return
			}
			awaitPolls(t, g, 5)
			takeDown(agent.Router(), 1)
			s.Next(1)
			s.Leaves.Want(t, gt.Leaves{nth(1) + "/state/oper-status": "DOWN"})
		})
	}
}

func TestTargetDefinedSamplesCountersAndWatchesTheRest(t *testing.T) {
	g, _ := serveRouter(t, simulator.Tunnels(1))
	s := g.Stream(t, nil, "/te/tunnels")
	s.Until(func() error {
		if s.Leaves[nth(1)+"/state/rates/bits-per-second"] == "" {
			return errors.New("no rate yet")
		}
		return nil
	})
	want := []string{
		"errors", "octets", "packets", "path-changes", "state-transitions", "instance-up-time", "last-path-change",
		"primary-up-time", "bits-per-second", "packets-per-second", "total-up-time",
	}
	for _, n := range s.Next(3) {
		if got := leafNames(n); !slices.Equal(got, want) {
			t.Errorf("a sample has %v, want %v", got, want)
		}
	}
}

func TestOverlappingPathsSendALeafOnce(t *testing.T) {
	g, _ := serveRouter(t, simulator.Tunnels(2))
	s := g.Stream(t, gt.OnChange(), "/te/tunnels/tunnel/config", nth(1)+"/config/name", "/te/.../config/name")
	updates := 0
	for _, n := range s.Notifications {
		updates += len(n.GetUpdate())
	}
	if updates != len(s.Leaves) || len(s.Notifications) != 2 {
		t.Errorf("%d leaves of 2 entries came as %d updates in %d notifications", len(s.Leaves), updates, len(s.Notifications))
	}
}

func TestUpdatesOnly(t *testing.T) {
	g, agent := serveRouter(t, simulator.Tunnels(2))
	list := g.List(t, gpb.SubscriptionList_STREAM, gt.OnChange(), "/te/tunnels/tunnel/state/oper-status")
	list.UpdatesOnly = true
	s := g.Open(t, list)
	s.Sync()
	if err := s.RPC.CloseSend(); err != nil { // which must not end the stream
		t.Fatal(err)
	}
	takeDown(agent.Router(), 2)
	if s.Await(gt.Leaves{nth(2) + "/state/oper-status": "DOWN"}); len(s.Leaves) != 1 {
		t.Errorf("got %v, want only the change", s.Leaves)
	}
}

func TestPollReadsAnewEachTime(t *testing.T) {
	g, agent := serveRouter(t, simulator.Tunnels(1))
	s := g.Open(t, g.List(t, gpb.SubscriptionList_POLL, nil, nth(1)+"/state/name"))
	s.Sync()
	for _, name := range []string{"second", "third"} {
		agent.Router().Put("mplsTunnelName", nthIndex(1), simulator.Text(name))
		if err := s.RPC.Send(&gpb.SubscribeRequest{Request: &gpb.SubscribeRequest_Poll{Poll: &gpb.Poll{}}}); err != nil {
			t.Fatal(err)
		}
		s.Sync()
		s.Leaves.Want(t, gt.Leaves{nth(1) + "/state/name": name})
	}
	if err := errors.Join(s.RPC.CloseSend(), s.End()); !errors.Is(err, io.EOF) || s.Syncs != 3 || len(s.Notifications) != 3 {
		t.Errorf("ended with %v after %d syncs and %d notifications, want 3 of each", err, s.Syncs, len(s.Notifications))
	}
}

func TestSubscribeRefuses(t *testing.T) {
	g, _ := serveRouter(t, simulator.Tunnels(1))
	stream := func(how *gpb.Subscription, paths ...string) error {
		return g.Open(t, g.List(t, gpb.SubscriptionList_STREAM, how, paths...)).End()
	}
	gt.WantCode(t, stream(gt.Sample(time.Millisecond), "/te"), codes.InvalidArgument, "min-interval of 5ms")
	gt.WantCode(t, stream(&gpb.Subscription{HeartbeatInterval: 1}, "/te"), codes.InvalidArgument, "min-interval")
	gt.WantCode(t, stream(&gpb.Subscription{SampleInterval: 1 << 63}, "/te"), codes.InvalidArgument, "at most")
	gt.WantCode(t, stream(nil), codes.InvalidArgument, "no paths")
	gt.WantCode(t, stream(nil, "/te/nothing"), codes.Unimplemented, "tunnels")
	gt.WantCode(t, g.OpenRequest(t, &gpb.SubscribeRequest{}).End(), codes.InvalidArgument, "first message")

	s := g.Stream(t, gt.OnChange(), "/te/global")
	if err := s.RPC.Send(&gpb.SubscribeRequest{}); err != nil {
		t.Fatal(err)
	}
	gt.WantCode(t, s.End(), codes.InvalidArgument, "no message after")
}
