package openconfig_test

import (
	"fmt"
	"strconv"
	"testing"

	"github.com/mibgate/mibgate/internal/gatewaytest"
	sim "github.com/mibgate/mibgate/internal/simulator"
)

const (
	instance    = "/network-instances/network-instance[name=DEFAULT]"
	tunnels     = instance + "/mpls/lsps/constrained-path/tunnels/tunnel"
	paths       = instance + "/mpls/lsps/constrained-path/named-explicit-paths/named-explicit-path"
	statics     = instance + "/mpls/lsps/static-lsps/static-lsp"
	sessions    = instance + "/mpls/signaling-protocols/rsvp-te/sessions/session"
	afts        = instance + "/afts"
	primaryList = "p2p-tunnel-attributes/p2p-primary-path/p2p-primary-path"
	primary     = primaryList + "[name=primary]"
	absent      = gatewaytest.Absent
	head, far   = "192.0.2.1", "192.0.2.7"
)

type leaves = gatewaytest.Leaves

func named(list, name string) string { return list + "[name=" + name + "]" }

func start(t *testing.T, router *sim.Router) (*gatewaytest.Gateway, *sim.Agent) {
	t.Helper()
	target := gatewaytest.Simulated(t, "pe1", router)
	return gatewaytest.Start(t, target), target.Agent
}

// under reads a path, and returns the leaves by what follows it.
func under(t *testing.T, g *gatewaytest.Gateway, path string) leaves {
	t.Helper()
	return g.Read(t, path).Under(path)
}

func number(t *testing.T, text string) uint64 {
	t.Helper()
	n, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

// addTunnel adds a head-end RSVP row that is up, with counters that stand still.
func addTunnel(r *sim.Router, index, lsp uint32, name string, more sim.Row) sim.Index {
	at := sim.TunnelIndex(index, lsp, head, far)
	r.AddRow("mplsTunnelTable", at, sim.Row{
		"mplsTunnelName": sim.Text(name), "mplsTunnelSignallingProto": sim.Enum("rsvp"),
		"mplsTunnelAdminStatus": sim.Enum("up"), "mplsTunnelOperStatus": sim.Enum("up"),
	}.With(more))
	return at
}

func bytesSent(n int64) sim.Row { return sim.Row{"mplsTunnelPerfHCBytes": sim.Int(n)} }

// addSwap adds a cross-connect with both segments. An out label below 0 is not pushed.
func addSwap(r *sim.Router, xc string, owner string, in, out int64) sim.Index {
	inSegment, outSegment := fmt.Sprint("i", in), fmt.Sprint("o", in, out)
	crossConnect := sim.XCIndex(xc, inSegment, outSegment)
	push := int64(1)
	if out < 0 {
		push, out = 2, 0
	}
	r.Update(func(tx *sim.Tx) {
		tx.AddRow("mplsInSegmentTable", sim.Sized(inSegment), sim.Row{"mplsInSegmentLabel": sim.Int(in)})
		tx.AddRow("mplsOutSegmentTable", sim.Sized(outSegment), sim.Row{
			"mplsOutSegmentInterface": sim.Int(12), "mplsOutSegmentTopLabel": sim.Int(out), "mplsOutSegmentPushTopLabel": sim.Int(push),
			"mplsOutSegmentNextHopAddrType": sim.Int(1), "mplsOutSegmentNextHopAddr": sim.Address("192.0.2.9"),
		})
		tx.AddRow("mplsXCTable", crossConnect, sim.Row{"mplsXCOwner": sim.Enum(owner), "mplsXCOperStatus": sim.Enum("up")})
	})
	return crossConnect
}
