package settest

import (
	"testing"
	"time"

	"google.golang.org/grpc/codes"

	"github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

// renamed returns a router whose tunnel has been stopped, renamed and started by
// commit a, and its configuration before that.
func renamed(t *testing.T) (*bench, map[string]string) {
	t.Helper()
	b := newBench(t, made(t, "rfc3812").router, allowDisruption)
	before := b.router.Configuration()
	b.mustSend(commit(parseSet(t, updating(firstTunnel+"/config/name", "other")), "a", time.Hour))
	return b, before
}

func TestARollbackDoesNotStartATunnelThatSomeoneStopped(t *testing.T) {
	b, before := renamed(t)
	b.router.Put("mplsTunnelAdminStatus", simulator.RFC3812Tunnel, simulator.Enum("down"))
	theirs := b.router.Configuration()
	b.refuses(cancel("a"), codes.DataLoss, "someone else", firstTunnel+"/config/admin-status")
	b.restart()
	b.wantUnsettled("someone else")
	b.wantConfiguration(theirs)

	b.router.Put("mplsTunnelAdminStatus", simulator.RFC3812Tunnel, simulator.Enum("up"))
	b.wantSettled()
	b.wantConfiguration(before)
}

func TestARollbackGoesOnFromWhereItStopped(t *testing.T) {
	b, before := renamed(t)
	b.agent.SetFaults(simulator.Faults{RefuseSet: 3})
	_, err := b.send(t.Context(), cancel("a"))
	gatewaytest.WantCode(t, err, codes.DataLoss)
	b.wantSettled()
	b.wantConfiguration(before)
}
