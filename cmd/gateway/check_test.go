package main

import (
	"strings"
	"testing"

	"github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

func TestCheckCountsOnlyListsThatHaveAPath(t *testing.T) {
	t.Setenv("SNMP_COMMUNITY", "public")
	out := wantRun(t, "check --target pe="+gatewaytest.Simulated(t, "pe", simulator.Tunnels(3)).Agent.Addr(), true)
	if want := "rows: 6 lsr/interfaces, 3 te/resources, 3 te/tunnels\n"; !strings.Contains(out, want) {
		t.Errorf("no %q in\n%s", want, out)
	}
}
