//go:build interop

package interop

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

// The reference client talks to the real binary, over TLS from its generated CA.
func TestGnmiCLI(t *testing.T) {
	agent := gt.Simulated(t, "pe1", simulator.RFC3812()).Agent
	dir, address := t.TempDir(), freeAddress(t, "tcp")
	file := filepath.Join(dir, "gateway.yaml")
	config := fmt.Sprintf("listen: %s\nstate-dir: %s\ntargets:\n  pe1: {address: %q, community: public, write: true}\n", address, dir, agent.Addr())
	if err := os.WriteFile(file, []byte(config), 0o600); err != nil {
		t.Fatal(err)
	}
	start(t, exec.Command(gatewayBinary(t), "serve", "--config", file))
	client := build(t, "github.com/openconfig/gnmi/cmd/gnmi_cli")
	cli := func(args ...string) *exec.Cmd {
		return exec.Command(client, append([]string{"-logtostderr", "-address", address, "-ca_crt", filepath.Join(dir, "ca.pem")}, args...)...)
	}
	says := func(pattern string, args ...string) error {
		if out, err := cli(args...).CombinedOutput(); err != nil || !regexp.MustCompile(pattern).Match(out) {
			return fmt.Errorf("gnmi_cli %s: %w; want %s in\n%s", strings.Join(args, " "), err, pattern, out)
		}
		return nil
	}
	eventually(t, func() error { return says(`name:\s+"mibgate-te"`, "-capabilities") })

	const tunnel = `elem: {name: "te"} elem: {name: "tunnels"} elem: {name: "tunnel" key: {key: "index" value: "1"}
		key: {key: "instance" value: "0"} key: {key: "ingress" value: "192.168.100.1"} key: {key: "egress" value: "192.168.101.1"}}`
	stream := start(t, cli("-query", "te/tunnels/tunnel/state/oper-status", "-query_type", "streaming", "-display_type", "single"))
	streamed := func(status string) {
		t.Helper()
		eventually(t, func() error {
			if !strings.Contains(stream.output(), "state/oper-status, "+status) {
				return fmt.Errorf("the stream has no %s: %s", status, stream.output())
			}
			return nil
		})
	}
	streamed("UP")
	for _, step := range [][]string{
		{`json_val:\s+"\\"My first tunnel\\""`, "-get", "-proto", `path: {` + tunnel + ` elem: {name: "state"} elem: {name: "name"}}`},
		{`"address": "192.168.101.1"`, "-query", "te/explicit-hops"},
		{`op:\s+UPDATE`, "-set", "-proto", `update: {path: {` + tunnel + ` elem: {name: "config"} elem: {name: "admin-status"}} val: {string_val: "DOWN"}}`},
	} {
		if err := says(step[0], step[1:]...); err != nil {
			t.Error(err)
		}
	}
	if got := agent.Router().Get("mplsTunnelAdminStatus", simulator.RFC3812Tunnel).Number; got != 2 {
		t.Errorf("mplsTunnelAdminStatus is %d, want down(2)", got)
	}
	streamed("DOWN")
}
