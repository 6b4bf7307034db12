package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

// execute runs a command line, and returns all that it printed, its error included.
func execute(t *testing.T, args ...string) (printed string, ok bool) {
	t.Helper()
	var stdout, stderr strings.Builder
	root := newRootCommand()
	root.SetArgs(args)
	root.SetOut(&stdout)
	root.SetErr(&stderr)
	err := root.ExecuteContext(t.Context())
	if err != nil {
		fmt.Fprintln(&stderr, err)
	}
	return stdout.String() + stderr.String(), err == nil
}

// wantRun checks a command's outcome, and that its output has each of the texts.
func wantRun(t *testing.T, line string, succeeds bool, texts ...string) string {
	t.Helper()
	out, ok := execute(t, strings.Fields(line)...)
	if ok != succeeds {
		t.Errorf("%s: success is %t:\n%s", line, ok, out)
	}
	for _, text := range texts {
		if !strings.Contains(out, text) {
			t.Errorf("%s: no %q in\n%s", line, text, out[:min(len(out), 2000)])
		}
	}
	return out
}

func configFile(t *testing.T, text string) string {
	t.Helper()
	name := filepath.Join(t.TempDir(), "gateway.yaml")
	if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return name
}

func TestCheck(t *testing.T) {
	pe := gatewaytest.Simulated(t, "pe", simulator.Tunnels(7)).Agent
	file := configFile(t, fmt.Sprintf(`
state-dir: state
defaults: {community: public, timeout: 10s, write: true}
targets:
  pe: {address: %[1]q}
  switch: {address: %[2]q}
  wrong: {address: %[1]q, community: hunter22, timeout: 10ms}
`, pe.Addr(), gatewaytest.Simulated(t, "switch", simulator.New("switch")).Agent.Addr()))

	if wantRun(t, "check --offline --config "+file, true, "3 targets"); pe.Counts().Requests > 0 {
		t.Error("an offline check contacted a router")
	}
	wantRun(t, "check --config "+file+" pe", true, "ok   pe: answers", "lsr standard, te standard", "7 te/tunnels")
	out := wantRun(t, "check --log-level debug --config "+file, false, "ok   pe", "FAIL switch: it answers, but shows no MPLS MIB", "FAIL wrong: no reply", "2 of 3 routers failed")
	if strings.Contains(out, "hunter22") {
		t.Error("the community was printed")
	}
	wantRun(t, "check --config "+file+" p", false, `no target "p"`)
	wantRun(t, "__complete check --config "+file+" s", true, "switch\n")
	if _, err := os.Stat(filepath.Join(filepath.Dir(file), "state")); err == nil {
		t.Error("check made the state-dir")
	}

	t.Setenv("SNMP_COMMUNITY", "public")
	many := "check"
	for i := range 101 {
		many += fmt.Sprintf(" --target pe%d=%s", i, pe.Addr())
	}
	wantRun(t, many, true, "checked 100 of 101 routers, 0 failed\n", "ok   pe100")
}

func TestCommandsRefuseBadInput(t *testing.T) {
	const targets = "\nstate-dir: state\ntargets: {pe1: {address: '127.0.0.1:1', community: public}}"
	t.Setenv("SNMP_COMMUNITY", "")
	for arguments, want := range map[string]string{
		"":                         "give --config FILE",
		"--config missing.yaml":    "missing.yaml: no such file",
		"--target pe1=127.0.0.1:1": "SNMP_COMMUNITY",
		"--config a --target b=c":  "not both",
		"--log-level loud":         "want debug, info",
		"--confg a":                "--help",
		"--config " + configFile(t, "listen: 192.0.2.1:9339"+targets):           "gateway.yaml:1: listen: 192.0.2.1:9339 is beyond loopback",
		"--config " + configFile(t, "tls: {cert: no.pem, key: no.key}"+targets): "no.pem: no such file",
		"--config " + configFile(t, "tls: {client-ca: gateway.yaml}"+targets):   "holds no certificate",
		"--config " + configFile(t, "mappings-dir: none"+targets):               "mappings-dir",
	} {
		wantRun(t, "serve "+arguments, false, want)
		wantRun(t, "check --offline "+arguments, false, want)
	}
	t.Setenv("SNMP_COMMUNITY", "public")
	wantRun(t, "serve --target pe1", false, "want NAME=ADDRESS")
	wantRun(t, "serve --target a=127.0.0.1:1 --target a=127.0.0.1:2", false, "given twice")
	wantRun(t, "serve --target a=127.0.0.1:1 --listen 192.0.2.1:9339", false, "beyond loopback")
}

func TestPaths(t *testing.T) {
	out := wantRun(t, "paths", true,
		"mibgate:/te/tunnels/tunnel[index][instance][ingress][egress]/config/admin-status\trw\tadmin-status\tmplsTunnelAdminStatus",
		"mibgate:/te/resources/resource[index]/index\trw\t", "openconfig:/interfaces/interface[name]/state/oper-status\tro\t")
	leaves := 0
	for range gatewaytest.Catalog(t).Schema.Root.Leaves() {
		leaves++
	}
	if lines := regexp.MustCompile(`(?m)^(mibgate|openconfig):/\S+\tr[ow]\t\S+\t\S[^\t\n]*$`).FindAllString(out, -1); len(lines) != leaves {
		t.Errorf("%d well-formed lines for %d leaves", len(lines), leaves)
	}
	if some := wantRun(t, "paths mibgate:/te/resources", true, "mplsTunnelResourceMaxRate"); strings.Contains(some, "/tunnels/") {
		t.Error("a path does not narrow the list")
	}
	wantRun(t, "paths /te/tunels", false, "tunnels")
}

func TestYANGOverwritesNothing(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	module := filepath.Join(dir, "mibgate-te.yang")
	for range 2 {
		wantRun(t, "yang "+dir, true, module, "openconfig-")
	}
	if text, _ := os.ReadFile(module); !strings.Contains(string(text), "module mibgate-te {") {
		t.Error("the module was not written")
	}
	if err := os.WriteFile(module, []byte("edited"), 0o600); err != nil {
		t.Fatal(err)
	}
	wantRun(t, "yang "+dir, false, "exists and differs")
}

func TestOtherCommands(t *testing.T) {
	wantRun(t, "version", true, "mibgate ", "commit")
	wantRun(t, "demo --once", true, "192.0.2.65", "192.0.2.66")
	for _, shell := range []string{"bash", "zsh", "fish"} {
		wantRun(t, "completion "+shell, true, "__complete")
	}
}
