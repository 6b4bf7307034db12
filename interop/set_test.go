//go:build interop

package interop

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/google/go-cmp/cmp"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials/insecure"

	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/request"
	"github.com/mibgate/mibgate/internal/simulator"
)

// The real binary dies with a SET on the wire, which the router then applies.
func TestKillingTheGatewayMidSet(t *testing.T) {
	agent := gt.Simulated(t, "pe1", simulator.Empty()).Agent
	dir, address := t.TempDir(), freeAddress(t, "tcp")
	file := filepath.Join(dir, "gateway.yaml")
	config := fmt.Sprintf("listen: %s\nstate-dir: %s\ntls: {insecure: true}\ntargets:\n"+
		"  pe1: {address: %q, community: public, write: true, timeout: 20s, mibs: {p2mp: {dialect: draft, root: %s}}}\n", address, dir, agent.Addr(), simulator.P2MPDraftRoot)
	if err := os.WriteFile(file, []byte(config), 0o600); err != nil {
		t.Fatal(err)
	}
	serve := func() (*process, *gt.Client) {
		p := start(t, exec.Command(gatewayBinary(t), "serve", "--config", file))
		eventually(t, func() error {
			conn, err := net.Dial("tcp", address)
			if err == nil {
				err = conn.Close()
			}
			return err
		})
		return p, gt.Dial(t, address, insecure.NewCredentials())
	}
	gateway, client := serve()
	for _, name := range []string{"create.yaml", "delete.yaml"} {
		text, err := os.ReadFile(filepath.Join("..", "examples", "set", "p2mp-tree", name))
		if err != nil {
			t.Fatal(err)
		}
		set, err := request.ParseFile(text)
		if err != nil {
			t.Fatal(err)
		}
		const sets = 13 // a resource, seven hops, the tunnel's two rows, two destinations and the admin status
		for _, n := range []int{1, sets / 2, sets} {
			before, hold, answer := agent.Router().Configuration(), agent.HoldSet(n), make(chan error)
			go func() {
				_, err := client.Set(t.Context(), set)
				answer <- err
			}()
			select {
			case <-hold.Reached:
			case err := <-answer:
				t.Fatalf("%s ended before SET %d: %v", name, n, err)
			}
			gateway.stop(syscall.SIGKILL)
			gt.WantCode(t, <-answer, codes.Unavailable)
			held := agent.Router().Configuration()
			hold.Release()
			eventually(t, func() error {
				if cmp.Equal(held, agent.Router().Configuration()) {
					return fmt.Errorf("SET %d of %s changed nothing", n, name)
				}
				return nil
			})

			// Nobody asks the new gateway anything.
			gateway, client = serve()
			eventually(t, func() error {
				_, err := os.Stat(filepath.Join(dir, "journal", "pe1.json"))
				if diff := cmp.Diff(before, agent.Router().Configuration()); diff != "" || err == nil {
					return fmt.Errorf("killed at SET %d of %s, the journal is not settled (-want +got):\n%s", n, name, diff)
				}
				return nil
			})
		}
		if _, err := client.Set(t.Context(), set); err != nil {
			t.Fatal(err)
		}
	}
}

// snmpd takes the first SET, and refuses the second because its object is read-only.
func TestASetThatSnmpdRefusesIsUndone(t *testing.T) {
	agent := startSnmpd(t, append(snmpdRouter(), "override "+snmpdTunnelCell(mplsTunnelAdminStatus, 3)+" integer 1")...)
	set, err := request.ParseFile(fmt.Appendf(nil, "updates: [{path: '%s%[3]s', value: DOWN}, {path: '%[2]s%[3]s', value: DOWN}]",
		snmpdTunnelPath(1), snmpdTunnelPath(3), "/config/admin-status"))
	if err != nil {
		t.Fatal(err)
	}
	_, err = startSnmpdGateway(t, agent, snmpdLogins["v2c"]).Set(t.Context(), set)
	gt.WantCode(t, err, codes.Aborted, snmpdTunnelPath(3)+"/config/admin-status", "mplsTunnelAdminStatus.3.0.", "notWritable")
	if got := agent.read(snmpdTunnelCell(mplsTunnelAdminStatus, 1)); got != "1" {
		t.Errorf("the first tunnel's admin status is %s, want up(1)", got)
	}
}
