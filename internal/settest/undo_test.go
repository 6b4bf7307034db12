package settest

import (
	"testing"
	"time"

	"google.golang.org/grpc/codes"

	"github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

func TestAnUndoRestoresColumnsWhoseDefaultsWereLeftOut(t *testing.T) {
	const plain = "/te/tunnels/tunnel[index=9][instance=0][ingress=192.0.2.1][egress=192.0.2.2]"
	b := newBench(t, simulator.Empty())
	b.apply("updates: [{path: '" + plain + "', value: {}}, {path: '" + newTunnel + "/config/setup-priority', value: 3}]")
	before := b.router.Configuration()
	b.agent.SetFaults(simulator.Faults{MaxSetSize: 400})
	b.mustSend(commit(parseSet(t, "deletes: ['"+plain+"', '"+newTunnel+"']"), "a", time.Hour))
	b.mustSend(cancel("a"))
	b.wantConfiguration(before)

	// Here it is the Set itself that leaves them out, before its last SET is refused.
	b.agent.SetFaults(simulator.Faults{MaxSetSize: 400, RefuseSet: 4})
	_, err := b.send(t.Context(), parseSet(t, deleting(newTunnel)+updating(firstTunnel+"/config", "{name: x, admin-status: UP}")))
	gatewaytest.WantCode(t, err, codes.Aborted, "resourceUnavailable")
	b.wantConfiguration(before)
}
