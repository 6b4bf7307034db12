package gateway_test

import (
	"net/http"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"github.com/prometheus/client_golang/prometheus/testutil/promlint"
	"google.golang.org/grpc/codes"

	"github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

func TestMetrics(t *testing.T) {
	t.Parallel()
	a, idle := agent(t), agent(t)
	g := start(t, "http: 127.0.0.1:0\ntargets:\n"+target("pe1", a)+target("idle", idle)+
		target("silent", a, "community: wrong-"+secret, "timeout: 10ms", "retries: 1"))
	client := g.dial(t, "", login{})
	stream := client.To("pe1").Stream(t, gatewaytest.OnChange(), operStatus)
	_, err := client.TryGet(t, client.To("silent").GetRequest(t, gpb.Encoding_PROTO, operStatus))
	gatewaytest.WantCode(t, err, codes.Unavailable, "silent")
	g.awaitMetrics(t, `mibgate_target_up{target="pe1"} 1`, `mibgate_target_up{target="silent"} 0`, `mibgate_target_read_failures_total{target="silent"} 1`,
		`mibgate_rpcs_total{code="UNAVAILABLE",rpc="Get"} 1`, "mibgate_streams 1")
	stream.Close()
	g.awaitMetrics(t, "mibgate_streams 0", `mibgate_target_requests_total{target="idle"} 0`)

	_, body := g.fetch(t, "/metrics", login{})
	if strings.Contains(body, `mibgate_target_up{target="idle"}`) || idle.Counts().Requests > 0 {
		t.Error("a router that nobody reads was asked, or is reported as up or down")
	}
	if problems, err := promlint.New(strings.NewReader(body)).Lint(); err != nil || len(problems) > 0 {
		t.Errorf("promlint: %v %v", problems, err)
	}
	if code, _ := g.fetchFrom(t, "http://"+g.HTTPAddress()+"/metrics", "rebound.example.net", login{}); code != http.StatusMisdirectedRequest {
		t.Errorf("a request for a foreign host name got %d", code)
	}
}

func TestDebugLogNamesObjectsAndHidesOtherMIBs(t *testing.T) {
	t.Parallel()
	router := simulator.RFC3812()
	// A table of communities, placed where a walk of the last MPLS table runs on into it.
	router.Define("1.3.6.1.2.1.10.167", "module SNMP-COMMUNITY-MIB\nsnmpCommunityTable 1.1 TABLE index=implied\n  snmpCommunityName 2 OCTETS")
	router.Put("snmpCommunityName", simulator.Implied(secret), simulator.Text(secret))
	g := start(t, "targets:\n"+target("pe1", serve(t, router)))
	g.dial(t, "", login{}).Read(t, "mibgate:/")
	g.wantSaid(t, `"msg":"SNMP exchange","target":"pe1","kind":"GETBULK"`, "sysUpTime.0=", "mplsTunnelName."+simulator.RFC3812Tunnel.String()+"=", "1.3.6.1.2.1.10.167.1.1.1...")
	if strings.Contains(g.said.String(), simulator.Implied(secret).String()) {
		t.Error("the log shows an index that is a community")
	}
}

func TestEveryMetricIsDocumented(t *testing.T) {
	t.Parallel()
	g := start(t, "http: 127.0.0.1:0\ntraps: 127.0.0.1:0\ntargets:\n"+target("pe1", agent(t)))
	client := g.dial(t, "", login{})
	client.Read(t, operStatus)
	client.Stream(t, gatewaytest.Sample(0), operStatus).Next(3)
	manual, err := os.ReadFile("../../docs/operations.md")
	if err != nil {
		t.Fatal(err)
	}
	names := func(text string) []string {
		return slices.Compact(slices.Sorted(slices.Values(regexp.MustCompile(`\bmibgate_\w+`).FindAllString(text, -1))))
	}
	_, served := g.fetch(t, "/metrics", login{})
	if diff := cmp.Diff(names(string(manual)), names(served)); diff != "" {
		t.Errorf("-documented +served:\n%s", diff)
	}
}
