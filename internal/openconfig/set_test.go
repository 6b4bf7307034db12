package openconfig_test

import (
	"fmt"
	"net/netip"
	"strings"
	"sync"
	"testing"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"

	"github.com/mibgate/mibgate/internal/gatewaytest"
	sim "github.com/mibgate/mibgate/internal/simulator"
)

const (
	gold  = tunnels + "[name=gold]"
	north = paths + "[name=north]"

	northJSON = `{"explicit-route-objects": {"explicit-route-object": [
		{"index": 1, "config": {"address": "192.0.2.9", "hop-type": "STRICT"}},
		{"index": 5, "config": {"address": "2001:db8::7", "hop-type": "LOOSE"}},
		{"index": 7, "config": {"address": "192.0.2.66", "hop-type": "EXCLUDE"}}]}}`
	goldJSON = `{
		"openconfig-network-instance:config": {"name": "gold", "type": "openconfig-mpls-types:P2P", "description": "video",
			"signaling-protocol": "PATH_SETUP_RSVP", "admin-status": "ADMIN_UP", "source": "192.0.2.2", "setup-priority": 3, "hold-priority": 2,
			"protection-style-requested": "LINK_PROTECTION_REQUIRED"},
		"bandwidth": {"config": {"specification-type": "SPECIFIED", "set-bandwidth": "10000"}},
		"p2p-tunnel-attributes": {"config": {"destination": "192.0.2.7", "record-route-enabled": true},
			"p2p-primary-path": {"p2p-primary-path": [{"name": "primary", "config": {"name": "primary", "setup-priority": 3, "hold-priority": 2,
				"path-computation-method": "EXPLICITLY_DEFINED", "explicit-path-name": "north"}}]}}}`
	plainJSON = `{"p2p-tunnel-attributes": {"config": {"destination": "192.0.2.7"}}}`
	sizedJSON = `{"bandwidth": {"config": {"set-bandwidth": 500}}, "p2p-tunnel-attributes": {"config": {"destination": "192.0.2.7"}}}`
)

func TestTunnelReadsBackAndShowsNatively(t *testing.T) {
	b := newBench(t, sim.Empty())
	empty := b.router.Configuration()
	b.set(update(gold, goldJSON), update(north, northJSON))
	b.readsBack(gold, goldJSON)
	b.readsBack(north, northJSON)
	b.Read(t, gold).Want(t, leaves{gold + "/state/oper-status": "UP"})
	native := b.Read(t, "/te")
	native.Under("/te/tunnels/tunnel[index=1][instance=0][ingress=192.0.2.2][egress=192.0.2.7]/config").Want(t, leaves{
		"name": "gold", "role": "HEAD", "signalling-protocol": "RSVP", "session-attributes": "FAST_REROUTE,RECORD_ROUTE",
		"resource": "/te/resources/resource[index=1]", "hop-list": "1", "path-option": "1", "setup-priority": "3",
	})
	native.Want(t, leaves{
		"/te/resources/resource[index=1]/config/max-rate":                            "10000",
		"/te/explicit-hops/hop[list=1][path-option=1][index=5]/config/prefix-length": "128",
		"/te/explicit-hops/hop[list=1][path-option=1][index=7]/config/include":       "false",
	})
	gatewaytest.WantCode(t, b.try(remove(north)), codes.FailedPrecondition)
	b.set(remove(gold), remove(north))
	b.wantConfiguration(empty)
}

func TestReplacingWithWhatWasReadSendsNothing(t *testing.T) {
	made := newBench(t, sim.Empty())
	made.set(update(gold, goldJSON), update(north, northJSON), update(statics+"[name=east]", transitJSON))
	benches := []*bench{made}
	for _, name := range sim.Scenarios() {
		router, _ := sim.Scenario(name)
		benches = append(benches, newBench(t, router))
	}
	for _, b := range benches {
		request := b.GetRequest(t, gpb.Encoding_JSON_IETF, "/")
		request.Type = gpb.GetRequest_CONFIG
		response, err := b.Get(t.Context(), request)
		if err != nil {
			t.Fatal(err)
		}
		b.agent.ResetCounts()
		if err := b.try(replace("/", string(response.GetNotification()[0].GetUpdate()[0].GetVal().GetJsonIetfVal()))); err != nil || b.agent.Counts().Sets > 0 {
			t.Errorf("%d SETs: %v", b.agent.Counts().Sets, err)
		}
	}
}

func TestDefaults(t *testing.T) {
	b := newBench(t, sim.Empty())
	b.set(update(gold, `{"config": {"soft-preemption": false, "metric-type": "openconfig-mpls-types:LSP_METRIC_INHERITED"},
		"bandwidth": {"auto-bandwidth": {"config": {"enabled": false}}}, "p2p-tunnel-attributes": {"config": {"destination": "192.0.2.7"}}}`),
		update(gold+"/config/shortcut-eligible", "true"), remove(gold+"/config/metric-type"))
	under(t, b.Gateway, gold+"/config").Want(t, leaves{
		"source": head, "admin-status": "ADMIN_UP", "setup-priority": "7", "hold-priority": "0", "signaling-protocol": "PATH_SETUP_RSVP",
	})
	b.wantRows("mplsTunnelResourceTable", 0)
}

// Every default that the published models have for a tunnel and an interface, as ygot fills them in.
func TestEveryDefaultIsTaken(t *testing.T) {
	b := newBench(t, sim.Empty())
	b.set(replace(gold, `{
		"config": {"name": "gold", "admin-status": "ADMIN_UP", "metric-type": "LSP_METRIC_INHERITED", "shortcut-eligible": true,
			"protection-style-requested": "UNPROTECTED", "soft-preemption": false, "setup-priority": 7, "hold-priority": 0},
		"bandwidth": {"config": {"specification-type": "SPECIFIED"}, "auto-bandwidth": {"config": {"enabled": false},
			"overflow": {"config": {"enabled": false}}, "underflow": {"config": {"enabled": false}}}},
		"p2p-tunnel-attributes": {"config": {"destination": "192.0.2.7"}, "p2p-primary-path": {"p2p-primary-path": [{"name": "p1",
			"config": {"path-computation-method": "LOCALLY_COMPUTED", "cspf-tiebreaker": "RANDOM", "setup-priority": 7, "hold-priority": 0}}]}}}`),
		replace("/interfaces/interface[name=eth10]", `{
		"config": {"description": "core", "enabled": true, "loopback-mode": "NONE", "tpid": "openconfig-vlan-types:TPID_0X8100"},
		"hold-time": {"config": {"up": 0, "down": 0}}, "penalty-based-aied": {"config": {
			"max-suppress-time": 0, "decay-half-life": 0, "suppress-threshold": 0, "reuse-threshold": 0, "flap-penalty": 0}}}`))
	b.Read(t, gold, "/interfaces").Want(t, leaves{gold + "/state/oper-status": "UP", "/interfaces/interface[name=eth10]/config/description": "core"})
}

func TestChangingATunnel(t *testing.T) {
	b := newBench(t, sim.Empty(), disruptive)
	b.set(update(gold, goldJSON), update(north, northJSON))
	for _, change := range []op{
		update(gold+"/bandwidth/config/set-bandwidth", `"20"`),
		update(gold+"/config/description", `"voice"`),
		update(gold+"/"+primary+"/config/hold-priority", `1`),
		update(gold+"/p2p-tunnel-attributes/config/record-route-enabled", `false`),
		update(north+"/explicit-route-objects/explicit-route-object[index=0]", `{"config": {"address": "192.0.2.5"}}`),
		replace(north, `{"explicit-route-objects": {"explicit-route-object": [{"index": 2, "config": {"address": "192.0.2.6"}}]}}`),
		update(gold+"/p2p-tunnel-attributes/config/destination", `"192.0.2.8"`),
		update(gold+"/config/admin-status", `"ADMIN_DOWN"`),
	} {
		b.set(change)
		b.readsBack(change.path, change.json)
	}
	under(t, b.Gateway, gold).Want(t, leaves{
		"config/source": "192.0.2.2", "config/hold-priority": "1", "config/description": "voice", "bandwidth/config/set-bandwidth": "20",
		"config/protection-style-requested": "LINK_PROTECTION_REQUIRED", primary + "/config/explicit-path-name": "north",
	})
	b.wantRows("mplsTunnelResourceTable", 1)
	b.wantRows("mplsTunnelHopTable", 1)

	b.set(replace(gold, `{"p2p-tunnel-attributes": {"config": {"destination": "192.0.2.8"}}}`))
	under(t, b.Gateway, gold).Want(t, leaves{
		"config/source": "192.0.2.2", "config/description": absent, "config/setup-priority": "7", "config/admin-status": "ADMIN_UP",
		"config/protection-style-requested": "UNPROTECTED", "bandwidth/config/set-bandwidth": absent,
		primary + "/config/path-computation-method": "LOCALLY_COMPUTED",
	})
	b.wantRows("mplsTunnelResourceTable", 0)
}

func TestSharedResourceIsLeftToItsOtherUser(t *testing.T) {
	const silver, bandwidth = tunnels + "[name=silver]", "/bandwidth/config/set-bandwidth"
	for _, change := range []op{update(gold+bandwidth, "9"), remove(gold + bandwidth), remove(gold)} {
		b := newBench(t, sim.Empty(), disruptive)
		b.set(update(gold, sizedJSON))
		b.set(update("mibgate:/te/tunnels/tunnel[index=9][instance=0][ingress=192.0.2.1][egress=192.0.2.7]/config",
			`{"name": "silver", "resource": "/te/resources/resource[index=1]"}`))
		b.set(change)
		b.Read(t, silver).Want(t, leaves{silver + bandwidth: "500"})
		b.set(remove(tunnels))
		b.wantRows("mplsTunnelResourceTable", 0)
	}
}

func TestSeveralTunnelsAndBothViewsInOneRequest(t *testing.T) {
	b := newBench(t, sim.Empty())
	b.set(update("mibgate:/te/resources/resource[index=2]/config/max-rate", "1"))
	before := b.router.Configuration()
	ops := []op{update("mibgate:/te/resources/resource[index=3]/config/max-rate", "1"), update("/interfaces/interface[name=eth10]/config/description", `"core"`)}
	for i := range 3 {
		ops = append(ops, update(named(tunnels, fmt.Sprint("t", i)), sizedJSON))
	}
	b.agent.SetFaults(sim.Faults{RefuseSet: 7})
	gatewaytest.WantCode(t, b.try(ops...), codes.Aborted)
	b.wantConfiguration(before)
	b.set(ops...)
	b.wantRows("mplsTunnelResourceTable", 5)
	if got := b.Read(t, tunnels).Entries(tunnels); len(got) != 3 {
		t.Errorf("got %v", got)
	}
}

func TestIndexTakenByAnotherManager(t *testing.T) {
	b := newBench(t, sim.Empty())
	rival := sync.OnceFunc(func() {
		b.router.Update(func(tx *sim.Tx) {
			tx.AddRow("mplsTunnelResourceTable", sim.Arcs(1), sim.Row{"mplsTunnelResourceMaxRate": sim.Int(77)})
			tx.Recount()
		})
	})
	b.agent.OnRequest(func(r sim.Request) {
		if r.IsSet() {
			rival()
		}
	})
	b.set(update(gold, sizedJSON))
	b.Read(t, "/te/resources").Want(t, leaves{"/te/resources/resource[index=1]/config/max-rate": "77", "/te/resources/resource[index=2]/config/max-rate": "500"})
}

func TestSweepsSpareWhatSignallingMade(t *testing.T) {
	for _, sweep := range []op{remove(tunnels), replace(strings.TrimSuffix(tunnels, "/tunnel"), `{"tunnel": []}`), remove(instance)} {
		b := newBench(t, sim.Empty())
		addTunnel(b.router, 7, 1, "bypass", sim.Row{"mplsTunnelOwner": sim.Enum("rsvpTe")})
		addSwap(b.router, "ldp", "ldp", 100, 200)
		before := b.router.Configuration()
		b.set(update(gold, sizedJSON))
		b.set(sweep)
		b.wantConfiguration(before)
	}
}

func TestInterfaceIsFoundByItsPresentName(t *testing.T) {
	const config = "/interfaces/interface[name=eth12]/config"
	b := newBench(t, sim.New("pe1"))
	b.Read(t, config)
	b.router.Put("ifName", sim.Arcs(12), sim.Text("eth13"))
	b.router.Put("ifName", sim.Arcs(13), sim.Text("eth12"))
	b.set(update(config, `{"enabled": false, "description": "uplink"}`))
	if admin, alias := b.router.Get("ifAdminStatus", sim.Arcs(13)), b.router.Get("ifAlias", sim.Arcs(13)); admin.Number != 2 || alias.Octets != "uplink" {
		t.Errorf("ifIndex 13 has %v and %v", admin, alias)
	}
	b.set(remove(config + "/enabled"))
	under(t, b.Gateway, config).Want(t, leaves{"enabled": "true", "description": "uplink"})
	b.set(replace(config, `{"enabled": false}`))
	under(t, b.Gateway, config).Want(t, leaves{"enabled": "false", "description": ""})
	b.set(replace("/interfaces", `{"interface": [{"name": "eth10", "config": {"description": "core"}}]}`))
	under(t, b.Gateway, config).Want(t, leaves{"enabled": "false"})
}

func TestRefusals(t *testing.T) {
	const other, eth10 = tunnels + "[name=other]", "/interfaces/interface[name=eth10]"
	b := newBench(t, sim.Empty(), func(target *gatewaytest.Target) { target.RouterID = netip.Addr{} })
	b.set(update(gold, goldJSON), update(north, northJSON))
	for _, c := range []struct {
		ops  []op
		code codes.Code
		word string
	}{
		{[]op{update(gold+"/config", `{"metric": 5}`)}, codes.InvalidArgument, `"metric"`},
		{[]op{update(gold+"/config", `{"soft-preemption": true}`)}, codes.InvalidArgument, "config/soft-preemption"},
		{[]op{update(gold+"/config/soft-preemption", `true`)}, codes.InvalidArgument, "config/soft-preemption"},
		{[]op{update(gold+"/bandwidth", `{"auto-bandwidth": {"config": {"min-bw": 1}}}`)}, codes.InvalidArgument, "min-bw"},
		{[]op{update(gold+"/config/protection-style-requested", `"LINK_NODE_PROTECTION_REQUESTED"`)}, codes.InvalidArgument, "protection-style-requested"},
		{[]op{update(gold+"/state/oper-status", `"UP"`)}, codes.InvalidArgument, "state"},
		{[]op{update(gold+"/config/type", `"P2MP"`)}, codes.PermissionDenied, "native view"},
		{[]op{update(gold+"/bandwidth/config/set-bandwidth", `"5000000000"`)}, codes.InvalidArgument, "set-bandwidth"},
		{[]op{update(gold+"/bandwidth/config/set-bandwidth", `5`)}, codes.FailedPrecondition, "allow-disruption"},
		{[]op{update(gold+"/p2p-tunnel-attributes/config/destination", `"192.0.2.8"`)}, codes.FailedPrecondition, "ADMIN_DOWN"},
		{[]op{remove(gold + "/p2p-tunnel-attributes/config/destination")}, codes.InvalidArgument, "destination"},
		{[]op{update(gold+"/"+primary+"/config/explicit-path-name", `"south"`)}, codes.InvalidArgument, "south"},
		{[]op{update(gold+"/"+primaryList, `[{"name": "primary"}, {"name": "spare"}]`)}, codes.InvalidArgument, "[name=spare]: a row of the MIB holds one path"},
		{[]op{update(gold+"/p2p-tunnel-attributes/p2p-secondary-paths/p2p-secondary-path", `[{"name": "spare"}]`)}, codes.InvalidArgument, "no secondary"},
		{[]op{update(gold+"/config/hold-priority", "1"), update(gold+"/"+primary+"/config/hold-priority", "2")}, codes.InvalidArgument, "cannot differ"},
		{[]op{update(other+"/config/admin-status", `"ADMIN_DOWN"`)}, codes.NotFound, "no such tunnel"},
		{[]op{update(other, plainJSON)}, codes.InvalidArgument, "router-id"},
		{[]op{update(other, plainJSON), update(other+"/config/source", `"2001:db8::1"`)}, codes.InvalidArgument, "IPv4"},
		{[]op{update(strings.Replace(other, "DEFAULT", "blue", 1), plainJSON)}, codes.InvalidArgument, "DEFAULT"},
		{[]op{remove("mibgate:/te/tunnels"), update(gold+"/config/admin-status", `"ADMIN_DOWN"`)}, codes.InvalidArgument, "native view"},
		{[]op{update(paths+"[name=south]", `{"name": "south"}`)}, codes.InvalidArgument, "at least one"},
		{[]op{update(eth10+"/config/mtu", "9000")}, codes.PermissionDenied, "mtu"},
		{[]op{remove(eth10)}, codes.PermissionDenied, "eth10"},
		{[]op{update("/interfaces/interface[name=eth99]/config/enabled", "false")}, codes.NotFound, "eth99"},
		{[]op{update(instance+"/mpls/global/interface-attributes/interface[interface-id=eth10]/config/mpls-enabled", "false")}, codes.PermissionDenied, "mpls-enabled"},
		{[]op{update(statics+"[name=a name that is far too long]", transitJSON)}, codes.InvalidArgument, "mplsXCIndex"},
		{[]op{update(statics+"[name=east]", strings.Replace(transitJSON, "eth12", "eth99", 1))}, codes.InvalidArgument, "eth99"},
		{[]op{update(statics+"[name=east]", transitJSON), update(statics+"[name=east]", egressJSON)}, codes.InvalidArgument, "exactly one"},
	} {
		b.agent.ResetCounts()
		gatewaytest.WantCode(t, b.try(c.ops...), c.code, c.word)
		if sets := b.agent.Counts().Sets; sets > 0 {
			t.Errorf("%v sent %d SETs", c.ops, sets)
		}
	}
	b.set(update(gold+"/bandwidth/config/set-bandwidth", `5`), update(gold+"/config/admin-status", `"ADMIN_DOWN"`))
}

// Routers list what they have signalled beside what was configured, with the same pointers.
func TestSignalledInstanceIsNotWritten(t *testing.T) {
	b := newBench(t, sim.Empty(), disruptive)
	b.set(update(gold, sizedJSON))
	addTunnel(b.router, 1, 8, "pe1_t1", sim.Row{
		"mplsTunnelOwner": sim.Enum("rsvpTe"), "mplsTunnelResourcePointer": sim.Pointer("mplsTunnelResourceMaxRate", sim.Arcs(1)),
	})
	b.agent.OnRequest(func(r sim.Request) {
		if r.IsSet() && strings.HasSuffix(string(r.Varbinds[0].Name), string(sim.TunnelIndex(1, 8, head, far))) {
			t.Errorf("the signalled instance was written: %v", r.Varbinds)
		}
	})
	b.set(update(gold+"/bandwidth/config/set-bandwidth", "9"))
	b.wantRows("mplsTunnelResourceTable", 1)
	if err := b.try(remove(gold)); err != nil {
		t.Fatal(err)
	}
	b.wantRows("mplsTunnelResourceTable", 0)
}
