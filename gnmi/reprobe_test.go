package gnmi_test

import (
	"testing"
	"time"

	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

// withoutScalars returns a router that has the TE module's tables alone.
func withoutScalars() *simulator.Router {
	router := simulator.Tunnels(2)
	router.RemoveSubtree("1.3.6.1.2.1.10.166.3.1")
	return router
}

func TestAProbeThatFailsDeletesNothing(t *testing.T) {
	for name, test := range map[string]struct {
		router  *simulator.Router
		failing string
	}{
		"a module that is found by its tables": {withoutScalars(), "1.3.6.1.2.1.10.166.3.2"},
		"a module that the router lacks":       {simulator.Prestandard(), "1.3.6.1.2.1.10.166.3"},
	} {
		t.Run(name, func(t *testing.T) {
			target := gt.Simulated(t, "pe1", test.router)
			target.SlowInterval = time.Millisecond // so that every poll probes
			g := gt.Start(t, target)
			const status = "/te/tunnels/tunnel/state/oper-status"
			s := g.Stream(t, gt.OnChange(), status, "/device/state/counters/polls")
			if len(s.Leaves.Under("/te")) == 0 {
				t.Fatal("the router has no tunnels")
			}
			target.Agent.SetFaults(simulator.Faults{FailSubtree: test.failing})
			awaitPolls(t, g, 3)
			for stamp, now := int64(0), time.Now().UnixNano(); stamp < now; {
				stamp = s.Next(1)[0].GetTimestamp()
			}
			if len(s.Deletes) > 0 {
				t.Errorf("deleted %q, which existed throughout", s.Deletes)
			}
		})
	}
}
