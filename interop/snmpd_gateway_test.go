//go:build interop

package interop

import (
	"fmt"
	"log/slog"
	"strings"
	"testing"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials/insecure"

	"github.com/mibgate/mibgate/internal/config"
	"github.com/mibgate/mibgate/internal/gateway"
	"github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/snmpclient"
)

// Columns of RFC 3812's mplsTunnelTable.
const (
	mplsTunnelName        = 5
	mplsTunnelAdminStatus = 34
	mplsTunnelOperStatus  = 35
	mplsTunnelRowStatus   = 36
)

// snmpdTunnelCell names a cell of tunnel n from 192.0.2.1 to 192.0.2.2.
func snmpdTunnelCell(column, n int) string {
	return fmt.Sprintf(".1.3.6.1.2.1.10.166.3.2.2.1.%d.%d.0.3221225985.3221225986", column, n)
}

// snmpdTunnelPath is the gNMI path of the same tunnel.
func snmpdTunnelPath(n int) string {
	return fmt.Sprintf("/te/tunnels/tunnel[index=%d][instance=0][ingress=192.0.2.1][egress=192.0.2.2]", n)
}

var snmpdOperator = usmUser(snmpclient.SHA256, snmpclient.AES128)

// snmpdRouter returns the configuration of an agent with two tunnels that are up.
func snmpdRouter() []string {
	lines := append(snmpdAccess(snmpdOperator), "override .1.3.6.1.2.1.10.166.3.1.1.0 uinteger 2")
	for n := 1; n <= 2; n++ {
		lines = append(lines, fmt.Sprintf("override %s octet_str lsp%d", snmpdTunnelCell(mplsTunnelName, n), n))
		for _, column := range []int{mplsTunnelAdminStatus, mplsTunnelOperStatus, mplsTunnelRowStatus} {
			lines = append(lines, fmt.Sprintf("override -rw %s integer 1", snmpdTunnelCell(column, n)))
		}
	}
	return lines
}

// snmpdLogins holds the keys of a target that reach snmpdRouter, by version.
var snmpdLogins = map[string]string{
	"v1":  "version: 1, community: private",
	"v2c": "community: private",
	"v3":  "v3: {user: sha256-aes128, auth: sha256, auth-password: auth-secret, priv: aes128, priv-password: priv-secret}",
}

// An snmpdGateway is the whole gateway, with one agent as its target pe1.
type snmpdGateway struct {
	*gatewaytest.Client
	traps string
}

func startSnmpdGateway(t *testing.T, agent *snmpd, targetKeys string) *snmpdGateway {
	t.Helper()
	c, err := config.Parse("gateway.yaml", fmt.Appendf(nil, `
listen: 127.0.0.1:0
traps: 127.0.0.1:0
state-dir: %q
tls: {insecure: true}
targets:
  pe1: {address: %q, write: true, poll-interval: 1h, slow-interval: 1h, %s}
`, t.TempDir(), agent.Address, targetKeys))
	if err != nil {
		t.Fatal(err)
	}
	log := new(process) // as a buffer that is safe for concurrent use
	g, err := gateway.Start(c, slog.New(slog.NewTextHandler(log, &slog.HandlerOptions{Level: slog.LevelDebug})))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if g.Close(); t.Failed() || strings.Contains(log.output(), "-secret") {
			t.Errorf("the gateway's log, which must hold no secret:\n%s", log.output())
		}
	})
	return &snmpdGateway{Client: gatewaytest.Dial(t, g.Address(), insecure.NewCredentials()), traps: g.TrapAddress()}
}

func TestGatewayReadsAndSetsSnmpd(t *testing.T) {
	for version, login := range snmpdLogins {
		t.Run(version, func(t *testing.T) {
			agent := startSnmpd(t, snmpdRouter()...)
			g := startSnmpdGateway(t, agent, login)
			first, second := snmpdTunnelPath(1), snmpdTunnelPath(2)
			for _, event := range []func(){func() {}, agent.restart, agent.replace} {
				event()
				g.Read(t, "/te/tunnels").Want(t, gatewaytest.Leaves{
					first + "/state/name": "lsp1", first + "/state/admin-status": "UP",
					second + "/state/name": "lsp2", second + "/state/oper-status": "UP",
				})
				if _, err := g.Set(t.Context(), &gpb.SetRequest{Update: []*gpb.Update{{
					Path: gatewaytest.Path(t, first+"/config/admin-status"),
					Val:  &gpb.TypedValue{Value: &gpb.TypedValue_StringVal{StringVal: "DOWN"}},
				}}}); err != nil {
					t.Fatal(err)
				}
				if got := agent.read(snmpdTunnelCell(mplsTunnelAdminStatus, 1)) + agent.read(snmpdTunnelCell(mplsTunnelAdminStatus, 2)); got != "21" {
					t.Fatalf("snmpget reads the admin statuses %q, want down(2) and up(1)", got)
				}
				g.Read(t, first).Want(t, gatewaytest.Leaves{first + "/state/admin-status": "DOWN"})
			}
		})
	}
}

func TestGatewayExplainsWrongCredentialsForSnmpd(t *testing.T) {
	agent := startSnmpd(t, snmpdRouter()...)
	for cause, login := range map[string]string{
		"community":               "community: other-secret",
		"authentication password": strings.Replace(snmpdLogins["v3"], "auth-secret", "other-secret", 1),
		"privacy password":        strings.Replace(snmpdLogins["v3"], "priv-secret", "other-secret", 1),
	} {
		t.Run(cause, func(t *testing.T) {
			t.Parallel()
			g := startSnmpdGateway(t, agent, login+", timeout: 1s, retries: 1")
			_, err := g.TryGet(t, g.GetRequest(t, gpb.Encoding_JSON_IETF, "/te/tunnels"))
			gatewaytest.WantCode(t, err, codes.Unavailable, "pe1", agent.Address, "check the "+cause)
			state := g.Read(t, "/device/state").Under("/device/state")
			if state["reachable"] != "false" || !strings.Contains(state["last-error"], cause) {
				t.Errorf("/device/state does not give the cause: %v", state)
			}
			if told := fmt.Sprint(err, state); strings.Contains(told, "-secret") {
				t.Errorf("a secret is in %s", told)
			}
		})
	}
}
