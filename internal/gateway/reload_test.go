package gateway_test

import (
	"net"
	"strings"
	"testing"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"

	"github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

// goesOn shows that a stream of a tunnel's status is alive, by changing that.
func goesOn(a *simulator.Agent, s *gatewaytest.Stream, leaf string) {
	for _, status := range []string{"down", "up"} {
		a.Router().Put("mplsTunnelOperStatus", simulator.RFC3812Tunnel, simulator.Enum(status))
		s.Await(gatewaytest.Leaves{leaf: strings.ToUpper(status)})
	}
}

func TestReloadDisturbsOnlyWhatChanged(t *testing.T) {
	t.Parallel()
	a, b := agent(t), agent(t)
	const users = "users:\n  noc: {password: " + secret + "}\n  one: {password: " + secret + ", targets: pe1}\n"
	pe1 := "targets:\n" + target("pe1", a, "mibs: {p2mp: {dialect: draft, root: 1.3.6.1.3.9001}}")
	g := start(t, users+"  gone: {password: "+secret+"}\n"+pe1+target("changed", b)+target("removed", b))
	as := func(user string) *gatewaytest.Client { return g.dial(t, "", login{username: user, password: secret}) }
	follow := func(user, router string) *gatewaytest.Stream {
		return as(user).To(router).Stream(t, gatewaytest.OnChange(), operStatus)
	}
	untouched, allOfOne := follow("noc", "pe1"), follow("one", "*")
	changed, removed, gone := follow("noc", "changed"), follow("noc", "removed"), follow("gone", "pe1")
	idle := as("gone").To("pe1")
	poll := idle.Open(t, idle.List(t, gpb.SubscriptionList_POLL, nil, operStatus))
	poll.Sync()

	second := users + pe1 + target("changed", b, "retries: 1")
	g.mustReload(t, second)
	gatewaytest.WantCode(t, changed.End(), codes.Unavailable, "subscribe again")
	gatewaytest.WantCode(t, removed.End(), codes.Unavailable, "subscribe again")
	gatewaytest.WantCode(t, gone.End(), codes.Unauthenticated, "removed")
	gatewaytest.WantCode(t, poll.End(), codes.Unauthenticated, "removed")
	_, err := as("noc").TryGet(t, as("noc").To("removed").GetRequest(t, gpb.Encoding_PROTO, operStatus))
	gatewaytest.WantCode(t, err, codes.NotFound, "there are changed, pe1")

	all := follow("noc", "*")
	g.mustReload(t, second+target("added", b))
	gatewaytest.WantCode(t, all.End(), codes.Unavailable, "have changed; subscribe again")
	as("noc").To("*").Read(t, operStatus).Want(t, gatewaytest.Leaves{"added:" + operStatus: "UP", "changed:" + operStatus: "UP"})
	goesOn(a, untouched, operStatus)
	goesOn(a, allOfOne, "pe1:"+operStatus)
}

func TestRefusedReloadChangesNothing(t *testing.T) {
	t.Parallel()
	a := agent(t)
	good := "http: 127.0.0.1:0\ntargets:\n" + target("pe1", a)
	g := start(t, good)
	stream := g.dial(t, "", login{}).To("pe1").Stream(t, gatewaytest.OnChange(), operStatus)
	const users = "users: {noc: {password: " + secret + "}}\n"
	for text, want := range map[string]string{
		users + good + "  pe2: {adrs: a}":                                `g.yaml:5: unknown key "adrs"`,
		users + good + target("pe2", a, "mibs: {te: odd}"):               `no dialect "odd"`,
		users + good + "tls: {insecure: true}":                           "tls has changed, which takes a restart",
		users + good + target("pe2", a, "listen: "+g.HTTPAddress()):      "address already in use",
		good + target("pe2", a, "listen: 192.0.2.1:9402", "write: true"): "beyond loopback",
	} {
		if err := g.reload(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	goesOn(a, stream, operStatus)
	g.dial(t, "", login{}).Read(t, operStatus).Want(t, gatewaytest.Leaves{operStatus: "UP"}) // of the only router
	g.wantSaid(t, "the old configuration stays in use", "adrs")
	g.awaitMetrics(t, "mibgate_config_last_reload_successful 0")
	g.mustReload(t, good)
	g.awaitMetrics(t, "mibgate_config_last_reload_successful 1")
}

func TestPortsFollowTheirRouters(t *testing.T) {
	t.Parallel()
	a, b := agent(t), agent(t)
	b.Router().Put("mplsTunnelOperStatus", simulator.RFC3812Tunnel, simulator.Enum("down"))
	g := start(t, "targets:\n"+target("pe1", a, "listen: 127.0.0.1:0")+target("pe2", b))
	address := g.TargetAddress("pe1")
	g.dial(t, "pe1", login{}).Read(t, operStatus).Want(t, gatewaytest.Leaves{operStatus: "UP"})

	g.mustReload(t, "targets:\n"+target("pe1", a)+target("pe2", b))
	free, err := net.Listen("tcp", address)
	if err != nil {
		t.Fatalf("the port was not released: %v", err)
	}
	_ = free.Close()

	g.mustReload(t, "targets:\n"+target("pe1", a, "listen: "+address)+target("pe2", b))
	g.mustReload(t, "targets:\n"+target("pe1", a)+target("pe2", b, "listen: "+address))
	g.dial(t, "pe2", login{}).Read(t, operStatus).Want(t, gatewaytest.Leaves{operStatus: "DOWN"})
}

func TestCloseLetsASetFinishAndBeAnswered(t *testing.T) {
	t.Parallel()
	a := agent(t)
	g := start(t, "targets:\n"+target("pe1", a, "write: true"))
	client := g.dial(t, "", login{})
	stream := client.Stream(t, gatewaytest.OnChange(), operStatus)
	hold, answered := a.HoldSet(1), make(chan error)
	go func() { answered <- setAdminStatus(t, client, "DOWN") }()
	<-hold.Reached
	go g.Close()
	gatewaytest.WantCode(t, stream.End(), codes.Unavailable, "shutting down")
	hold.Release()
	if err := <-answered; err != nil {
		t.Error(err)
	}
	if got := a.Router().Get("mplsTunnelAdminStatus", simulator.RFC3812Tunnel).Number; got != 2 {
		t.Errorf("mplsTunnelAdminStatus is %d, want down(2)", got)
	}
}
