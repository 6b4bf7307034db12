package dialecttest

import (
	"fmt"
	"log/slog"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"testing"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials/insecure"

	gpb "github.com/openconfig/gnmi/proto/gnmi"

	"github.com/mibgate/mibgate/internal/config"
	"github.com/mibgate/mibgate/internal/gateway"
	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	sim "github.com/mibgate/mibgate/internal/simulator"
)

type families = map[string]string

func (g lab) speaks(t *testing.T, want families) error {
	t.Helper()
	got := families{}
	for path, name := range g.Read(t, "/device/state").Under("/device/state/dialects") {
		got[filepath.Base(path)] = name
	}
	if !maps.Equal(got, want) {
		return fmt.Errorf("found the dialects %v, want %v", got, want)
	}
	return nil
}

func standardAnd(more families) families {
	all := families{"te": "standard", "lsr": "standard"}
	maps.Copy(all, more)
	return all
}

func TestEachScenariosDialectsAreFound(t *testing.T) {
	for scenario, want := range map[string]families{
		"mvpn":         standardAnd(families{"p2mp": "draft", "mvpn": "draft"}),
		"rfc8503":      standardAnd(families{"p2mp": "draft", "mvpn": "standard"}),
		"juniper-mvpn": standardAnd(families{"p2mp": "juniper", "mvpn": "juniper"}),
		"cisco-mvpn":   standardAnd(families{"p2mp": "cisco", "mvpn": "cisco"}),
		"rfc7453":      standardAnd(families{"tp": "standard"}),
		"cisco-tp":     standardAnd(families{"tp": "cisco"}),
		"rfc4803":      standardAnd(families{"gmpls": "standard"}),
		"junos":        standardAnd(families{"lsp-statistics": "juniper"}),
		"prestandard":  {"te": "prestandard", "lsr": "prestandard"},
	} {
		router, err := sim.Scenario(scenario)
		if err == nil {
			err = serve(t, router).speaks(t, want)
		}
		if err != nil {
			t.Errorf("%s: %v", scenario, err)
		}
	}
}

func TestAFamilyIsFoundByAnyOfItsModules(t *testing.T) {
	transport, labels := sim.RFC7453(), sim.RFC4803()
	transport.RemoveSubtree("1.3.6.1.2.1.10.166.18")
	labels.RemoveSubtree("1.3.6.1.2.1.10.166.13")
	for family, router := range map[string]*sim.Router{"tp": transport, "gmpls": labels} {
		if err := serve(t, router).speaks(t, standardAnd(families{family: "standard"})); err != nil {
			t.Error(err)
		}
	}
}

func TestDialectsAreLookedForAgain(t *testing.T) {
	const probe = "1.3.6.1.4.1.9.10.113.1.1.1"
	withMVPN := standardAnd(families{"mvpn": "cisco"})
	for name, slow := range map[string]time.Duration{"after a reboot": time.Hour, "from time to time": time.Millisecond} {
		t.Run(name, func(t *testing.T) {
			router := sim.NewLSR("pe1", "")
			target := gt.Simulated(t, "pe1", router)
			target.SlowInterval = slow
			g := lab{gt.Start(t, target), target.Agent}
			if err := g.speaks(t, standardAnd(nil)); err != nil {
				t.Fatal(err)
			}
			if router.Put(probe, sim.Scalar, sim.Int(0)); slow == time.Hour {
				router.Reboot()
			}
			gt.Eventually(t, func() error { return g.speaks(t, withMVPN) })
		})
	}
}

func TestATimeoutIsNotAbsence(t *testing.T) {
	target := gt.Simulated(t, "pe1", sim.JuniperMVPN())
	target.SNMP.Timeout, target.SNMP.Retries = 100*time.Millisecond, 0
	g := lab{gt.Start(t, target), target.Agent}
	get := func() error {
		_, err := g.TryGet(t, g.GetRequest(t, gpb.Encoding_PROTO, blue+"/state/routing-protocol"))
		return err
	}
	g.agent.SetFaults(sim.Faults{Silent: true})
	gt.WantCode(t, get(), codes.Unavailable, "pe1")
	g.agent.SetFaults(sim.Faults{})
	gt.Eventually(t, get)
}

// The dialect file in the manual must work as it is printed.
func TestTheManualsDialectFile(t *testing.T) {
	manual, err := os.ReadFile("../../docs/dialects.md")
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	file := regexp.MustCompile("(?s)```yaml\n(family:.*?)```").FindSubmatch(manual)[1]
	if err := os.WriteFile(filepath.Join(dir, "acme.yaml"), file, 0o600); err != nil {
		t.Fatal(err)
	}
	const acme = "1.3.6.1.4.1.32473.5"
	router, index := sim.New("pe1"), sim.Arcs(3221225985, 3221226049, 7)
	router.Put(acme+".1.1", sim.Scalar, sim.Int(1))
	router.PutRow(index, sim.Row{acme + ".2.1.4": sim.Text("to-east"), acme + ".2.1.5": sim.Int(0)})
	text := fmt.Sprintf("listen: 127.0.0.1:0\ntls: {insecure: true}\nstate-dir: %q\nmappings-dir: %q\ntargets:\n  pe1: {address: %q, community: public}\n",
		t.TempDir(), dir, gt.Simulated(t, "pe1", router).Agent.Addr())
	settings, err := config.Parse("gateway.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	g, err := gateway.Start(settings, slog.New(slog.DiscardHandler))
	if err != nil {
		t.Fatal(err)
	}
	defer g.Close()
	leaves := gt.Dial(t, g.Address(), insecure.NewCredentials()).Read(t, "mibgate:/")
	leaves.Want(t, gt.Leaves{"/device/state/dialects/te": "acme"})
	want(t, leaves, "/te/tunnels/tunnel[index=7][instance=0][ingress=192.0.2.1][egress=192.0.2.65]/state", gt.Leaves{
		"name": "to-east", "oper-status": "DOWN",
	})
}
