package gateway_test

import (
	"fmt"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/gosnmp/gosnmp"

	"github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

// tunnelDown sends mplsTunnelDown for RFC 3812's tunnel from 127.0.0.1.
func (g *running) tunnelDown(t *testing.T, community string) {
	t.Helper()
	to := netip.MustParseAddrPort(g.TrapAddress())
	sender := gosnmp.GoSNMP{Target: to.Addr().String(), Port: to.Port(), Version: gosnmp.Version2c, Community: community, Timeout: time.Minute}
	if err := sender.Connect(); err != nil {
		t.Fatal(err)
	}
	defer sender.Close()
	const te = ".1.3.6.1.2.1.10.166.3"
	if _, err := sender.SendTrap(gosnmp.SnmpTrap{Variables: []gosnmp.SnmpPDU{
		{Name: ".1.3.6.1.6.3.1.1.4.1.0", Type: gosnmp.ObjectIdentifier, Value: te + ".0.2"},
		{Name: te + ".2.2.1.35." + simulator.RFC3812Tunnel.String(), Type: gosnmp.Integer, Value: 2},
	}}); err != nil {
		t.Fatal(err)
	}
}

func TestTrapsFindTheirRouters(t *testing.T) {
	t.Parallel()
	const listeners = "http: 127.0.0.1:0\ntraps: 127.0.0.1:0\ntargets:\n"
	a := agent(t)
	g := start(t, listeners+target("pe1", a, "poll-interval: 1h")+
		target("neighbour", a, "community: other-"+secret)+
		target("elsewhere", a, "trap-source: 192.0.2.7")+
		"  by-source: {address: 192.0.2.8, trap-source: 127.0.0.1}\n") // which is never read
	stream := g.dial(t, "", login{}).To("pe1").Stream(t, gatewaytest.OnChange(), operStatus)

	a.Router().Put("mplsTunnelOperStatus", simulator.RFC3812Tunnel, simulator.Enum("down"))
	g.tunnelDown(t, community)
	stream.Await(gatewaytest.Leaves{operStatus: "DOWN"})
	g.tunnelDown(t, "wrong-"+secret)
	for name, n := range map[string][2]int{"pe1": {1, 1}, "by-source": {1, 1}, "neighbour": {0, 1}, "elsewhere": {0, 0}} {
		g.awaitMetrics(t, fmt.Sprintf("mibgate_target_traps_total{target=%q} %d", name, n[0]), fmt.Sprintf("mibgate_target_traps_rejected_total{target=%q} %d", name, n[1]))
	}

	g.mustReload(t, listeners+target("pe1", a, "trap-source: 192.0.2.7"))
	g.tunnelDown(t, community)
	g.awaitMetrics(t, "mibgate_traps_unknown_source_total 1")
	g.wantSaid(t, "a trap was rejected", "give that router a trap-source")

	g.mustReload(t, listeners+"  named: {address: localhost}\n")
	gatewaytest.Eventually(t, func() error {
		g.tunnelDown(t, community)
		if _, body := g.fetch(t, "/metrics", login{}); strings.Contains(body, `mibgate_target_traps_total{target="named"} 0`) {
			return fmt.Errorf("no trap has been accepted by host name:\n%s", body)
		}
		return nil
	})
}
