package dialecttest

import (
	"testing"
	"time"

	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	sim "github.com/mibgate/mibgate/internal/simulator"
	"github.com/mibgate/mibgate/snmpclient"
)

const (
	absent = gt.Absent
	tree   = "/te/tunnels/tunnel[index=4][instance=1][ingress=192.0.2.1][egress=328]"
	blue   = "/mvpn/vrfs/vrf[name=blue]"
)

// A lab is one simulated router behind a gateway.
type lab struct {
	*gt.Gateway
	agent *sim.Agent
}

func serve(t *testing.T, router *sim.Router) lab {
	t.Helper()
	target := gt.Simulated(t, "pe1", router)
	return lab{gt.Start(t, target), target.Agent}
}

// serveUnpolled is serve for streams that only traps can bring news to.
func serveUnpolled(t *testing.T, router *sim.Router) lab {
	t.Helper()
	target := gt.Simulated(t, "pe1", router)
	target.PollInterval = 24 * time.Hour
	return lab{gt.Start(t, target), target.Agent}
}

// readAll reads the native view of a router, all of which must decode.
func readAll(t *testing.T, router *sim.Router) gt.Leaves {
	t.Helper()
	g := serve(t, router)
	leaves := g.Read(t, "mibgate:/")
	if s := g.Fleet.Device("pe1").Status(); s.UndecodableRows+s.UndecodableValues > 0 {
		t.Errorf("something did not decode:\n%s", g.Log())
	}
	return leaves
}

// want checks the leaves under an entry, which are given without its path.
func want(t *testing.T, leaves gt.Leaves, entry string, below gt.Leaves) {
	t.Helper()
	leaves.Want(t, under(entry, below))
}

func under(entry string, below gt.Leaves) gt.Leaves {
	whole := gt.Leaves{}
	for path, v := range below {
		whole[entry+"/"+path] = v
	}
	return whole
}

// trap delivers a notification, by name or OID, that names one instance.
func (g lab) trap(kind, object string, index sim.Index) {
	router := g.agent.Router()
	g.Fleet.Device("pe1").Trap(router.OID(kind), []snmpclient.Varbind{{Name: router.OID(object) + index}})
}

// requests returns how many requests a Get costs once the dialects are known.
func (g lab) requests(t *testing.T, path string) int {
	t.Helper()
	g.Read(t, "/device/state/reachable")
	g.agent.ResetCounts()
	g.Read(t, path)
	return g.agent.Counts().Requests
}
