package gnmi_test

import (
	"testing"
	"time"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"

	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

func TestOneModesDeleteDoesNotWipeAnothersLeaves(t *testing.T) {
	g, agent := serveRouter(t, simulator.Tunnels(100))
	const octets, name, status = "/state/counters/octets", "/state/name", "/state/oper-status"
	mixed := func(c *gt.Client) *gt.Stream {
		list := c.List(t, gpb.SubscriptionList_STREAM, gt.Sample(0), "/te/tunnels/tunnel"+octets)
		list.Subscription = append(list.Subscription, c.List(t, list.GetMode(), gt.OnChange(), "/te/tunnels/tunnel"+status).GetSubscription()...)
		list.Subscription = append(list.Subscription, c.List(t, list.GetMode(), &gpb.Subscription{}, "/te/tunnels/tunnel"+name).GetSubscription()...)
		s := c.Open(t, list)
		s.Sync()
		return s
	}
	// A fixed window keeps gRPC from buffering more than a few samples.
	stalled := mixed(gt.Dial(t, g.Address, insecure.NewCredentials(), grpc.WithStaticStreamWindowSize(1<<16), grpc.WithStaticConnWindowSize(1<<16)))
	lively := mixed(g.Client)
	lively.Next(100 * 40)
	agent.Router().RemoveRow("mplsTunnelTable", nthIndex(7))
	lively.Await(gt.Leaves{nth(7) + status: gt.Absent})
	lively.Next(100 * 3)
	addTunnel(agent.Router(), 7)
	back := gt.Leaves{nth(7) + status: "UP", nth(7) + name: "tunnel-7"}
	lively.Await(back)

	for stamp, now := int64(0), time.Now().UnixNano(); stamp < now; {
		stamp = stalled.Next(1)[0].GetTimestamp()
	}
	stalled.Next(100 * 3)
	stalled.Leaves.Want(t, back)
}
