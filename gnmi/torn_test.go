package gnmi_test

import (
	"slices"
	"sync"
	"testing"

	"github.com/gosnmp/gosnmp"

	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
	"github.com/mibgate/mibgate/snmpclient"
)

// midWalk serves 100 tunnels but the 50th, unless present is set, and calls change
// once, when the first walk is past that row in the tunnels' names and has yet to
// reach it in the columns that other requests carry.
func midWalk(t *testing.T, present bool, change func(*simulator.Router)) *gt.Gateway {
	t.Helper()
	router := simulator.Tunnels(100)
	if !present {
		router.RemoveRow("mplsTunnelTable", nthIndex(50))
	}
	target := gt.Simulated(t, "pe1", router)
	name, table := router.OID("mplsTunnelName"), router.OID("mplsTunnelTable")
	changed := make(chan struct{})
	once := sync.OnceFunc(func() { change(router); close(changed) })
	target.Agent.OnRequest(func(r simulator.Request) {
		if r.Kind != gosnmp.GetBulkRequest || !r.Varbinds[0].Name.HasPrefix(table) {
			return
		}
		if i := slices.IndexFunc(r.Varbinds, func(vb snmpclient.Varbind) bool { return vb.Name.HasPrefix(name) }); i >= 0 {
			if r.Varbinds[i].Name > name+snmpclient.NewOID(60) {
				once()
			}
		} else if first := r.Varbinds[0].Name; first.Len() > name.Len() && first.Arc(name.Len()) > 10 {
			select {
			case <-changed:
			case <-t.Context().Done():
			}
		}
	})
	return gt.Start(t, target)
}

func TestARowThatAppearsDuringAWalkIsSentWhole(t *testing.T) {
	add := func(router *simulator.Router) { addTunnel(router, 50) }
	whole := gt.Leaves{nth(50) + "/state/oper-status": "UP", nth(50) + "/state/name": "tunnel-50"}
	t.Run("once", func(t *testing.T) {
		midWalk(t, false, add).Once(t, "/te/tunnels/tunnel/state").Want(t, whole)
	})
	t.Run("stream", func(t *testing.T) {
		g := midWalk(t, false, add)
		g.Stream(t, gt.OnChange(), "/te/tunnels/tunnel/state")
		awaitPolls(t, g, 3)
		g.Stream(t, gt.OnChange(), "/te/tunnels/tunnel/state").Leaves.Want(t, whole)
	})
}

func TestARowThatGoesDuringAWalkLeavesNothingBehind(t *testing.T) {
	g := midWalk(t, true, func(router *simulator.Router) { router.RemoveRow("mplsTunnelTable", nthIndex(50)) })
	g.Stream(t, gt.OnChange(), "/te/tunnels/tunnel/state")
	awaitPolls(t, g, 3)
	if left := g.Stream(t, gt.OnChange(), "/te/tunnels/tunnel/state").Leaves.Under(nth(50)); len(left) > 0 {
		t.Errorf("three polls after the tunnel went, the stream still has %v", left)
	}
}
