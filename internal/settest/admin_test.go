package settest

import (
	"strings"
	"testing"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/protobuf/proto"

	"github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

const (
	firstTunnel = "/te/tunnels/tunnel[index=1][instance=0][ingress=192.168.100.1][egress=192.168.101.1]"
	treeTunnel  = "/te/tunnels/tunnel[index=4][instance=0][ingress=192.0.2.1][egress=328]"
)

func treeDestination(address string) string {
	return treeTunnel + "/p2mp/destinations/destination[address=" + address + "][sub-group=132@192.0.2.1][source-sub-group=none]"
}

func TestSetAdminStatus(t *testing.T) {
	for name, c := range map[string]struct {
		router       *simulator.Router
		path, object string
		index        simulator.Index
	}{
		"tunnel": {simulator.RFC3812(), firstTunnel, "mplsTunnelAdminStatus", simulator.RFC3812Tunnel},
		"destination": {simulator.P2MPRoot(simulator.P2MPDraftRoot), treeDestination("192.0.2.65"),
			"mplsTeP2mpTunnelDestAdminStatus", simulator.RootDestination(simulator.P2MPConfigured, "192.0.2.65")},
		"cross-connect": {simulator.P2MPBranch(simulator.P2MPDraftRoot), "/lsr/cross-connects/cross-connect[index=0x37][in-segment=0x00000015][out-segment=0x00]",
			"mplsXCAdminStatus", simulator.Dotted("1.55.4.0.0.0.21.1.0")},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, c.router)
			stream := b.Stream(t, gatewaytest.OnChange(), c.path+"/state/admin-status")
			for _, to := range []struct {
				name   string
				number uint64
			}{{"DOWN", 2}, {"UP", 1}} {
				if sets := b.apply(updating(c.path+"/config/admin-status", to.name)); sets != 1 {
					t.Errorf("it took %d SETs", sets)
				}
				if got := c.router.Get(c.object, c.index).Number; got != to.number {
					t.Errorf("%s is %d, want %d", c.object, got, to.number)
				}
				stream.Await(gatewaytest.Leaves{c.path + "/state/admin-status": to.name})
			}
		})
	}
}

func TestSetOnAnAgentWithOnlyTheOneColumn(t *testing.T) {
	router := simulator.NewLSR("pe1", "")
	router.Put("mplsTunnelAdminStatus", simulator.RFC3812Tunnel, simulator.Enum("up"))
	newBench(t, router).apply(updating(firstTunnel+"/config/admin-status", "DOWN"))
	if got := router.Get("mplsTunnelAdminStatus", simulator.RFC3812Tunnel).Number; got != 2 {
		t.Errorf("mplsTunnelAdminStatus is %d, want 2", got)
	}
}

func TestSetAnswersEachOperationAndLogsOneLine(t *testing.T) {
	b := newBench(t, simulator.RFC3812())
	r := parseSet(t, updating("config/admin-status", "DOWN")+replacing("config/storage-type", "NON_VOLATILE")+deleting("config/hold-priority"))
	r.Prefix = gatewaytest.Path(t, "mibgate:"+firstTunnel)
	r.Prefix.Target = "pe1"
	got, err := b.Set(t.Context(), r)
	if err != nil {
		t.Fatal(err)
	}
	want := &gpb.SetResponse{Prefix: r.GetPrefix(), Timestamp: got.GetTimestamp(), Response: []*gpb.UpdateResult{
		{Path: r.GetDelete()[0], Op: gpb.UpdateResult_DELETE},
		{Path: r.GetReplace()[0].GetPath(), Op: gpb.UpdateResult_REPLACE},
		{Path: r.GetUpdate()[0].GetPath(), Op: gpb.UpdateResult_UPDATE},
	}}
	if !proto.Equal(got, want) || got.GetTimestamp() == 0 {
		t.Errorf("got %v, want %v", got, want)
	}
	for _, word := range []string{"msg=Set ", "caller=127.0.0.1:", `admin-status \"DOWN\"`, "outcome=OK"} {
		if strings.Count(b.Log(), word) != 1 {
			t.Errorf("the log does not have %q once", word)
		}
	}
}
