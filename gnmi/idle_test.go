package gnmi_test

import (
	"errors"
	"testing"
	"time"

	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

func TestARouterThatIsNotPolledIsNotOverrunning(t *testing.T) {
	g, agent := serveRouter(t, simulator.Tunnels(1))
	agent.SetFaults(simulator.Faults{Delay: 30 * time.Millisecond})
	s := g.Stream(t, gt.OnChange(), "/device/state/overrunning")
	s.Await(gt.Leaves{"/device/state/overrunning": "true"})
	s.Close()
	gt.Eventually(t, func() error {
		if g.Fleet.Device("pe1").Status().Overrunning {
			return errors.New("it is still overrunning")
		}
		return nil
	})
}
