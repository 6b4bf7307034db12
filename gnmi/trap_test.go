package gnmi_test

import (
	"fmt"
	"testing"
	"time"

	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
	"github.com/mibgate/mibgate/snmpclient"
)

// A trapped router is polled so seldom that only traps bring news.
type trapped struct {
	*gt.Gateway
	agent *simulator.Agent
}

func serveTrapped(t *testing.T, router *simulator.Router) trapped {
	t.Helper()
	target := gt.Simulated(t, "pe1", router)
	target.PollInterval = 24 * time.Hour
	return trapped{gt.Start(t, target), target.Agent}
}

// trap delivers a notification that names a column of some rows. Its values are
// lies, which must not be passed on.
func (g trapped) trap(kind, column string, rows ...simulator.Index) {
	router := g.agent.Router()
	var varbinds []snmpclient.Varbind
	for _, row := range rows {
		varbinds = append(varbinds, snmpclient.Varbind{Name: router.OID(column) + row, Value: snmpclient.Value{Type: snmpclient.Integer, Number: 3}})
	}
	g.Fleet.Device("pe1").Trap(router.OID(kind), varbinds)
}

func TestATrapReadsJustItsRow(t *testing.T) {
	g := serveTrapped(t, simulator.Tunnels(50))
	s := g.Stream(t, gt.OnChange(), "/te/tunnels/tunnel/state/oper-status", "/te/tunnels/tunnel/state/name")
	for i, kind := range []string{"mplsTunnelDown", "mplsTunnelUp", "mplsTunnelRerouted", "mplsTunnelReoptimized"} {
		g.agent.ResetCounts()
		takeDown(g.agent.Router(), i+1)
		g.trap(kind, "mplsTunnelOperStatus", nthIndex(i+1))
		s.Next(1)
		s.Leaves.Want(t, gt.Leaves{nth(i+1) + "/state/oper-status": "DOWN"})
		if counts := g.agent.Counts(); counts.Requests != 1 || counts.ByObject["mplsTunnelName"] != 1 {
			t.Errorf("%s cost %d requests for %v", kind, counts.Requests, counts.ByObject)
		}
	}

	addTunnel(g.agent.Router(), 51)
	g.trap("mplsTunnelUp", "mplsTunnelOperStatus", nthIndex(51))
	s.Await(gt.Leaves{nth(51) + "/state/name": "tunnel-51"})
	g.agent.Router().RemoveRow("mplsTunnelTable", nthIndex(9))
	g.trap("mplsTunnelDown", "mplsTunnelOperStatus", nthIndex(9))
	s.Await(gt.Leaves{nth(9) + "/state/name": gt.Absent})
}

func TestATrapAboutOtherRowsCostsNothing(t *testing.T) {
	g := serveTrapped(t, simulator.Tunnels(3))
	s := g.Stream(t, gt.OnChange(), nth(1)+"/state/oper-status")
	g.agent.ResetCounts()
	g.trap("mplsTunnelDown", "mplsTunnelOperStatus", nthIndex(2))
	g.trap("mplsTunnelDown", "mplsTunnelOperStatus", simulator.Arcs(1, 2))
	takeDown(g.agent.Router(), 1)
	g.trap("mplsTunnelDown", "mplsTunnelOperStatus", nthIndex(1))
	s.Await(gt.Leaves{nth(1) + "/state/oper-status": "DOWN"})
	if counts := g.agent.Counts(); counts.Requests != 1 || counts.ByObject["mplsTunnelOperStatus"] != 1 {
		t.Errorf("three traps, of which one mattered, cost %d requests for %v", counts.Requests, counts.ByObject)
	}
}

func TestTrapsOfTreesCrossConnectsLinksAndRestarts(t *testing.T) {
	g := serveTrapped(t, simulator.P2MPBranch(simulator.P2MPDraftRoot))
	router := g.agent.Router()
	s := g.Stream(t, gt.OnChange(), "/te/.../destination/state/oper-status", "/lsr/cross-connects/cross-connect/state")

	destination := router.Rows("mplsTeP2mpTunnelDestTable")[0]
	router.Put("mplsTeP2mpTunnelDestOperStatus", destination, simulator.Enum("down"))
	g.trap("mplsTeP2mpTunnelDestDown", "mplsTeP2mpTunnelDestOperStatus", destination)
	s.Await(gt.Leaves{treeTunnel + "/p2mp/destinations/destination[address=192.0.2.65][sub-group=1@192.0.2.17][source-sub-group=132@192.0.2.1]/state/oper-status": "DOWN"})

	const xc = "/lsr/cross-connects/cross-connect[index=0x37][in-segment=0x00000015][out-segment=%s]/state/%s"
	xcs := router.Rows("mplsXCTable")
	for _, row := range xcs {
		router.Put("mplsXCOperStatus", row, simulator.Enum("down"))
	}
	g.trap("mplsXCDown", "mplsXCOperStatus", xcs[0], xcs[2])
	for _, out := range []string{"0x00", "0x00000017", "0x00000432"} {
		s.Await(gt.Leaves{fmt.Sprintf(xc, out, "oper-status"): "DOWN"})
	}

	router.Put("ifName", simulator.Arcs(10), simulator.Text("replaced"))
	g.Fleet.Device("pe1").Trap(simulator.Dotted("1.3.6.1.6.3.1.1.5.4"), []snmpclient.Varbind{{Name: router.OID("ifIndex") + simulator.Arcs(10)}})
	s.Await(gt.Leaves{fmt.Sprintf(xc, "0x00", "in-interface"): "replaced"})

	router.Put("mplsInSegmentLabel", simulator.Sized("\x00\x00\x00\x15"), simulator.Int(70))
	router.Reboot()
	g.Fleet.Device("pe1").Trap(simulator.Dotted("1.3.6.1.6.3.1.1.5.1"), nil)
	s.Await(gt.Leaves{fmt.Sprintf(xc, "0x00", "in-label"): "70"})
}

func TestAStormIsCoalesced(t *testing.T) {
	const tunnels, flaps = 200, 100
	g := serveTrapped(t, simulator.Tunnels(tunnels))
	s := g.Stream(t, gt.OnChange(), "/te/tunnels/tunnel/state/oper-status")
	g.agent.SetFaults(simulator.Faults{Delay: 5 * time.Millisecond})
	g.agent.ResetCounts()
	want := gt.Leaves{}
	for i := 1; i <= tunnels; i++ {
		takeDown(g.agent.Router(), i)
		want[nth(i)+"/state/oper-status"] = "DOWN"
	}
	for n := range tunnels * flaps {
		g.trap("mplsTunnelDown", "mplsTunnelOperStatus", nthIndex(1+n%tunnels))
	}
	s.Await(want)
	if counts := g.agent.Counts(); counts.MostInFlight > snmpclient.DefaultMaxInFlight || counts.Requests > tunnels*flaps/20 {
		t.Errorf("%d traps cost %d requests, %d at once", tunnels*flaps, counts.Requests, counts.MostInFlight)
	}
}
