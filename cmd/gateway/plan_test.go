package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

func TestPlan(t *testing.T) {
	const tunnel = "/te/tunnels/tunnel[index=1][instance=0][ingress=192.168.100.1][egress=192.168.101.1]"
	busy, bare := gatewaytest.Simulated(t, "busy", simulator.RFC3812()).Agent, gatewaytest.Simulated(t, "bare", simulator.Empty()).Agent
	file := configFile(t, fmt.Sprintf("defaults: {community: public, timeout: 10s}\ntargets:\n  busy: {address: %q, write: true}\n  bare: {address: %q}\n", busy.Addr(), bare.Addr()))
	for _, c := range []struct {
		args       string
		ok         bool
		interrupts int
		texts      []string
	}{
		{"bare --request-file ../../examples/set/rfc3812/create.yaml", true, 0, []string{
			"SET 3: create /te/resources/resource[index=5]\n", "    mplsTunnelHopIpAddr.1.1.2 = 0xc0a86501\n",
			`mplsTunnelName.1.0.3232261121.3232261377 = "My first tunnel"`, "= mplsTunnelResourceMaxRate.5\n", "= createAndGo(4)\n",
			"takes 5 SETs to bare. None was sent.", "until bare has write: true",
		}},
		{"busy --delete " + tunnel, true, 1, []string{"SET 1: change " + tunnel + "  ** INTERRUPTS TRAFFIC **\n", "= destroy(6)\n"}},
		{"busy --update-path /te/resources/resource[index=5]/config/max-rate --update-value 64", false, 1, []string{"mplsTunnelResourceMaxRate.5 = 64\n", "allow-disruption"}},
		{"busy --replace-path " + tunnel + "/config/admin-status --replace-value UP", true, 0, []string{"takes 0 SETs"}},
		{"busy --delete /te/resources", false, 0, []string{"refers to it"}},
		{"busy --delete /te/resorces", false, 0, []string{`no "resorces"`}},
		{"busy --update-path /te", false, 0, []string{"one --update-value for each"}},
		{"busy --request-file " + file, false, 0, []string{"gateway.yaml: want deletes, replaces and updates"}},
		{"busy", false, 0, []string{"give a change"}},
		{"--delete /te", false, 0, []string{"name the router"}},
	} {
		var out strings.Builder
		cmd := newPlanCommand()
		cmd.SetArgs(append(strings.Fields(c.args), "--config", file))
		cmd.SetOut(&out)
		cmd.SetErr(&out)
		cmd.SilenceUsage = true
		err := cmd.ExecuteContext(t.Context())
		good := (err == nil) == c.ok && strings.Count(out.String(), "INTERRUPTS") == c.interrupts
		for _, text := range c.texts {
			good = good && strings.Contains(out.String(), text)
		}
		if !good {
			t.Errorf("plan %s: want success %t, %d marks and %q in\n%s", c.args, c.ok, c.interrupts, c.texts, &out)
		}
	}
	if sets := busy.Counts().Sets + bare.Counts().Sets; sets != 0 {
		t.Errorf("%d SETs were sent", sets)
	}
}
