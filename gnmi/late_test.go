package gnmi_test

import (
	"testing"
	"time"

	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

func TestALateSubscriberDoesNotStartFromRowsThatNobodyWatched(t *testing.T) {
	g, agent := serveRouter(t, simulator.Tunnels(2))
	g.Stream(t, gt.Sample(time.Hour), "/te/tunnels/tunnel/state/name", "/te/tunnels/tunnel/state/description")
	statuses := g.Stream(t, gt.Sample(0), "/te/tunnels/tunnel/state/oper-status")
	addTunnel(agent.Router(), 3)
	agent.Router().PutRow(nthIndex(1), simulator.Row{"mplsTunnelOperStatus": simulator.Enum("down"), "mplsTunnelDescr": simulator.Text("moved")})
	statuses.Await(gt.Leaves{nth(3) + "/state/oper-status": "UP", nth(1) + "/state/oper-status": "DOWN"})
	awaitPolls(t, g, 10) // more than a poll-interval

	late := g.Stream(t, gt.OnChange(), "/te/tunnels/tunnel/state/name", "/te/tunnels/tunnel/state/description")
	late.Leaves.Want(t, gt.Leaves{nth(3) + "/state/name": "tunnel-3", nth(1) + "/state/description": "moved"})
}
