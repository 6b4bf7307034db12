package gnmi_test

import (
	"testing"
	"time"

	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

func TestAColumnThatFailsStopsOnlyTheStreamsThatNeedIt(t *testing.T) {
	g, agent := serveRouter(t, simulator.Tunnels(2))
	s := g.Stream(t, gt.OnChange(), "/te/tunnels/tunnel/state/oper-status", "/device/state/counters/polls")
	g.Stream(t, gt.Sample(20*time.Millisecond), "/te/tunnels/tunnel/state/counters/errors")
	agent.SetFaults(simulator.Faults{FailSubtree: "mplsTunnelPerfErrors"})
	awaitPolls(t, g, 2)
	takeDown(agent.Router(), 1)
	awaitPolls(t, g, 5)
	for stamp, now := int64(0), time.Now().UnixNano(); stamp < now; {
		stamp = s.Next(1)[0].GetTimestamp()
	}
	s.Leaves.Want(t, gt.Leaves{nth(1) + "/state/oper-status": "DOWN"})
}
