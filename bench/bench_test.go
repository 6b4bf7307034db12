package main

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/protobuf/proto"

	"github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

func TestAScrapeMustHaveEveryValue(t *testing.T) {
	var lines []string
	for _, column := range tunnelColumns() {
		lines = append(lines, fmt.Sprintf("%s{mplsTunnelIndex=\"1\"} 1\n", column.Name))
	}
	// RFC 3812 has 33 readable columns in one table and 5 in the other.
	if err := checkScrape([]byte(strings.Join(lines, "")), 1); err != nil || len(lines) != 38 {
		t.Errorf("%d columns: %v", len(lines), err)
	}
	if checkScrape([]byte(strings.Join(lines[1:], "")), 1) == nil {
		t.Error("a page without a column passed")
	}
}

// firstTunnel returns what a gateway sends for the simulator's first tunnel.
func firstTunnel(t *testing.T, path string) (first *gpb.Notification) {
	t.Helper()
	g := gatewaytest.Start(t, gatewaytest.Simulated(t, "pe1", simulator.Tunnels(1)))
	if err := once(t.Context(), g.GNMIClient, path, func(n *gpb.Notification) error { first = n; return nil }); err != nil {
		t.Fatal(err)
	}
	return first
}

func TestAReadMustHaveEveryValue(t *testing.T) {
	whole := firstTunnel(t, "/te/tunnels/tunnel/state")
	if err := newTunnelCheck().next(whole); err != nil {
		t.Fatal(err)
	}
	for i, update := range whole.Update {
		short, wrong := proto.CloneOf(whole), proto.CloneOf(whole)
		short.Update = append(short.Update[:i], short.Update[i+1:]...)
		wrong.Update[i].Val.Value = &gpb.TypedValue_StringVal{StringVal: "wrong"}
		if newTunnelCheck().next(short) == nil || newTunnelCheck().next(wrong) == nil {
			t.Errorf("a tunnel passed without the right %s", leafName(update))
		}
	}
}

func TestASampleMustBeWholeAndUnmerged(t *testing.T) {
	whole := firstTunnel(t, countersPath)
	if err := checkCounters(whole, 0); err != nil {
		t.Fatal(err)
	}
	short, merged := proto.CloneOf(whole), proto.CloneOf(whole)
	short.Update, merged.Update[0].Duplicates = short.Update[1:], 1
	if checkCounters(short, 0) == nil || checkCounters(merged, 0) == nil || checkCounters(whole, 1) == nil {
		t.Error("a sample passed that is short, merged or of another tunnel")
	}
}

func TestLatenessCountsFromTheSchedule(t *testing.T) {
	at := func(ms int64) time.Time { return time.UnixMilli(1_000_000 + ms) }
	// They are due at 0, 10, 20 and 30 s. The first is read late, and the third never.
	samples := []sample{{at(2_000), at(2_050)}, {at(10_000), at(10_030)}, {at(30_400), at(31_500)}}
	want := []time.Duration{2050 * time.Millisecond, 30 * time.Millisecond, never, 1500 * time.Millisecond, never}
	if diff := cmp.Diff(want, lateness(samples, at(0), at(45_000))); diff != "" {
		t.Errorf("delays (-want +got):\n%s", diff)
	}
}

func TestAReachIsJudgedByTheMedianRatio(t *testing.T) {
	var r report
	run := func(subject, base time.Duration) [2]usage { return [2]usage{{cpu: subject}, {cpu: base}} }
	runs := comparison{run(time.Second, 10*time.Second), run(5*time.Second, 10*time.Second), run(2*time.Second, 8*time.Second)}
	r.ratio("work", cpuTime, runs, 0.25)
	r.ratio("work", cpuTime, runs, 0.2)
	want := [][]string{
		{"work: CPU", "2.00 s", "10.0 s", "0.250 (0.100 to 0.500)", "at most 0.25", "yes"},
		{"work: CPU", "2.00 s", "10.0 s", "0.250 (0.100 to 0.500)", "at most 0.2", "NO"},
	}
	if diff := cmp.Diff(want, r.lines); diff != "" {
		t.Errorf("lines (-want +got):\n%s", diff)
	}
}
