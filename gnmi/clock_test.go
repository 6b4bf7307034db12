package gnmi_test

import (
	"testing"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"

	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

// narrowCounter returns a router whose one tunnel has only a 32-bit count of octets.
func narrowCounter() (router *simulator.Router, path string) {
	router = simulator.Tunnels(1)
	router.Remove("mplsTunnelPerfHCBytes", nthIndex(1))
	router.Put("mplsTunnelPerfBytes", nthIndex(1), simulator.Counter(1000, 0))
	router.Remove("mplsTunnelCreationTime", nthIndex(1))
	return router, nth(1) + "/state/counters/octets"
}

func TestARestartIsNotMissedWhenSysUpTimeIsRefused(t *testing.T) {
	router, octets := narrowCounter()
	g, agent := serveRouter(t, router)
	g.Read(t, octets).Want(t, gt.Leaves{octets: "1000"})
	router.Reboot()
	agent.SetFaults(simulator.Faults{FailSubtree: "sysUpTime"})
	got, err := g.TryGet(t, g.GetRequest(t, gpb.Encoding_PROTO, octets))
	if err == nil {
		t.Fatalf("got %v without knowing whether the router has restarted", got)
	}
	gt.WantCode(t, err, codes.Unavailable, "sysUpTime")
	agent.SetFaults(simulator.Faults{})
	g.Read(t, octets, "/device/state/reachable").Want(t, gt.Leaves{octets: "0", "/device/state/reachable": "true"})
}
