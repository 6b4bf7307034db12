package gnmi_test

import (
	"fmt"
	"strconv"
	"testing"
	"time"

	gpb "github.com/openconfig/gnmi/proto/gnmi"

	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

func TestCountersAreWidenedUntilAReset(t *testing.T) {
	router := simulator.Tunnels(3)
	router.SetUptime(1<<32*10*time.Millisecond - 10*time.Minute)
	put := func(object string, i int, n uint64) { router.Put(object, nthIndex(i), simulator.Counter(n, 0)) }
	octets := func(i int) string { return nth(i) + "/state/counters/octets" }
	put("mplsTunnelPerfHCBytes", 1, 0)
	for i := 2; i <= 3; i++ {
		router.Remove("mplsTunnelPerfHCBytes", nthIndex(i))
		put("mplsTunnelPerfBytes", i, 4294967290)
	}
	g, _ := serveRouter(t, router)
	s := g.Stream(t, gt.Sample(0), "/te/tunnels/tunnel/state/counters")
	s.Leaves.Want(t, gt.Leaves{octets(1): "0", octets(2): "4294967290"}) // by presence, not by value

	put("mplsTunnelPerfBytes", 2, 5)
	router.PutRow(nthIndex(3), simulator.Row{"mplsTunnelPerfBytes": simulator.Int(5), "mplsTunnelCreationTime": simulator.Int(777)})
	s.Await(gt.Leaves{octets(2): "4294967301", octets(3): "5"})
	g.Read(t, octets(2)).Want(t, gt.Leaves{octets(2): "4294967301"})

	router.Reboot()
	s.Await(gt.Leaves{octets(2): "0"})
	g.Read(t, "/device/state").Want(t, gt.Leaves{"/device/state/counters/reboots": "1"})
}

func TestTheWrapOfSysUpTimeIsNoReboot(t *testing.T) {
	router := simulator.Tunnels(1)
	router.SetUptime(1<<32*10*time.Millisecond - 500*time.Millisecond)
	router.Put("mplsTunnelCreationTime", nthIndex(1), simulator.Int(1<<32-100))
	g, _ := serveRouter(t, router)
	paths := []string{"/device/state/boot-time", "/device/state/counters/reboots", nth(1) + "/state/creation-time"}
	before := g.Read(t, paths...)
	gt.Eventually(t, func() error {
		if ticks := router.Get("sysUpTime", simulator.Scalar).Number; ticks > 1<<31 {
			return fmt.Errorf("sysUpTime is %d", ticks)
		}
		return nil
	})
	g.Read(t, paths...).Want(t, before)
	created, err := strconv.ParseInt(before[paths[2]], 10, 64)
	if age := time.Since(time.Unix(0, created)); err != nil || age < 0 || age > time.Minute {
		t.Errorf("a tunnel made just before the wrap is %s old, %v", age, err)
	}
}

func TestRatesComeFromSuccessivePolls(t *testing.T) {
	router := treeRoot()
	g, _ := serveRouter(t, router)
	branch := router.Rows("mplsTeP2mpTunnelBranchPerfTable")[0]
	const octets, discontinuity = "mplsTeP2mpTunnelBranchPerfHCBytes", "mplsTeP2mpTunnelBranchDiscontinuityTime"
	router.Put(octets, branch, simulator.Counter(0, 0))
	const paths = "/te/tunnels/tunnel/p2mp/branches/branch/state"
	s := g.Stream(t, gt.Sample(20*time.Millisecond), paths+"/counters/octets", paths+"/rates/bits-per-second")
	if n := s.Notifications[0]; len(n.GetUpdate()) != 1 {
		t.Errorf("the first reading has a rate: %v", n)
	}

	// next returns the first notification with that count, and the one before it.
	next := func(count uint64) (previous, n *gpb.Notification) {
		for n = s.Notifications[len(s.Notifications)-1]; n.GetUpdate()[0].GetVal().GetUintVal() != count; {
			previous, n = n, s.Next(1)[0]
		}
		return previous, n
	}
	router.Put(octets, branch, simulator.Counter(1e9, 0))
	previous, n := next(1e9)
	// A row is stamped by the last reply for it, so allow for the counter's being earlier.
	want := 8e9 / time.Duration(n.GetTimestamp()-previous.GetTimestamp()).Seconds()
	if got := float64(n.GetUpdate()[1].GetVal().GetUintVal()); n.GetUpdate()[0].GetDuplicates() == 0 && (got < want/1.5 || got > want*1.5) {
		t.Errorf("got %.0f bit/s, want about %.0f", got, want)
	}

	router.PutRow(branch, simulator.Row{octets: simulator.Counter(2e9, 0), discontinuity: simulator.Int(12345)})
	if _, n := next(2e9); len(n.GetUpdate()) > 1 && n.GetUpdate()[1].GetVal().GetUintVal() != 0 {
		t.Errorf("there is a rate across a discontinuity: %v", n)
	}
}

func TestARebootDropsNamesAndDialects(t *testing.T) {
	router := simulator.P2MPBranch(simulator.P2MPDraftRoot)
	g, _ := serveRouter(t, router)
	const name = "/lsr/in-segments/in-segment[index=0x00000015]/state/interface"
	s := g.Stream(t, gt.OnChange(), name, "/device/state/dialects")
	s.Leaves.Want(t, gt.Leaves{name: "eth10", "/device/state/dialects/te": "standard"})
	router.Put("ifName", simulator.Arcs(10), simulator.Text("renumbered"))
	router.RemoveSubtree("1.3.6.1.2.1.10.166.3")
	router.Reboot()
	s.Await(gt.Leaves{name: "renumbered", "/device/state/dialects/te": gt.Absent})
}
