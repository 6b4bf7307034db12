package openconfig_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"

	"github.com/mibgate/mibgate/internal/gatewaytest"
	sim "github.com/mibgate/mibgate/internal/simulator"
)

func TestEveryWayOfReadingAgrees(t *testing.T) {
	router := sim.NewLSR("pe1.example.net", "")
	router.Update(func(tx *sim.Tx) { tx.AddExplicitRoute(3, "north", "192.0.2.9", far) })
	addTunnel(router, 1, 1, "gold", sim.Row{"mplsTunnelHopTableIndex": sim.Int(3), "mplsTunnelPathInUse": sim.Int(1)})
	addSwap(router, "east", "snmp", 100, 200)
	g, _ := start(t, router)
	want := g.Read(t, instance)
	got := map[string]leaves{"ONCE": g.Once(t, instance)}
	for name, how := range map[string]*gpb.Subscription{"ON_CHANGE": gatewaytest.OnChange(), "SAMPLE": gatewaytest.Sample(time.Hour), "TARGET_DEFINED": nil} {
		got[name] = g.Stream(t, how, instance).Leaves
	}
	for _, encoding := range []gpb.Encoding{gpb.Encoding_JSON, gpb.Encoding_JSON_IETF} {
		all, err := g.TryGet(t, g.GetRequest(t, encoding, "/"))
		if err != nil {
			t.Fatal(err)
		}
		got[encoding.String()] = leaves{}
		for path, v := range all.Under(instance) {
			got[encoding.String()][instance+"/"+path] = v
		}
	}
	// A leaf that is asked for alone must find all the columns that it depends on.
	got["leaf by leaf"] = leaves{}
	for path := range want {
		got["leaf by leaf"][path] = g.Read(t, path)[path]
	}
	for way, leaves := range got {
		if diff := cmp.Diff(want, leaves); diff != "" {
			t.Errorf("%s differs from Get:\n%s", way, diff)
		}
	}
}

func TestTunnel(t *testing.T) {
	router := sim.NewLSR("pe1", "")
	xc := addSwap(router, "x", "rsvpTe", 100, 0)
	router.Update(func(tx *sim.Tx) {
		tx.AddExplicitRoute(3, "north", "192.0.2.9", far)
		tx.AddComputedRoute(4, "192.0.2.9", far)
		tx.AddActualRoute(5, "192.0.2.10", far)
		tx.AddRow("mplsTunnelResourceTable", sim.Arcs(6), sim.Row{"mplsTunnelResourceMaxRate": sim.Int(8), "mplsTunnelResourceMeanRate": sim.Int(4)})
	})
	addTunnel(router, 1, 9, "gold", sim.Row{
		"mplsTunnelDescr": sim.Text("video"), "mplsTunnelSetupPrio": sim.Int(3), "mplsTunnelHoldingPrio": sim.Int(2),
		"mplsTunnelSessionAttributes": sim.Hex("88"), "mplsTunnelXCPointer": sim.Pointer("mplsXCLspId", xc),
		"mplsTunnelResourcePointer": sim.Pointer("mplsTunnelResourceMaxRate", sim.Arcs(6)),
		"mplsTunnelHopTableIndex":   sim.Int(3), "mplsTunnelPathInUse": sim.Int(1),
		"mplsTunnelCHopTableIndex": sim.Int(4), "mplsTunnelARHopTableIndex": sim.Int(5),
	})
	g, _ := start(t, router)
	tunnel := under(t, g, named(tunnels, "gold"))
	tunnel.Want(t, leaves{
		"config/type": "P2P", "config/description": "video", "config/source": head, "config/signaling-protocol": "PATH_SETUP_RSVP",
		"config/setup-priority": "3", "state/hold-priority": "2", "config/protection-style-requested": "LINK_PROTECTION_REQUIRED",
		"state/admin-status": "ADMIN_UP", "state/oper-status": "UP", "state/role": "INGRESS",
		"bandwidth/config/set-bandwidth": "8", "bandwidth/state/signaled-bandwidth": "8",
		"p2p-tunnel-attributes/config/destination": far, "p2p-tunnel-attributes/config/record-route-enabled": "true",
		primary + "/config/path-computation-method": "EXPLICITLY_DEFINED", primary + "/config/explicit-path-name": "north",
	})
	under(t, g, named(paths, "north")).Want(t, leaves{
		"explicit-route-objects/explicit-route-object[index=2]/config/address":  far,
		"explicit-route-objects/explicit-route-object[index=2]/config/hop-type": "STRICT",
	})
	under(t, g, sessions+"[local-index="+tunnel[primary+"/state/associated-rsvp-sessions"]+"]").Want(t, leaves{
		"state/session-name": "gold", "state/tunnel-id": "1", "state/lsp-id": "9", "state/type": "INGRESS", "state/status": "UP",
		"state/source-address": head, "state/destination-address": far, "state/label-in": "100", "state/label-out": "IPV4_EXPLICIT_NULL",
		// 1000.0 and 500.0 bytes a second are 0x447a0000 and 0x43fa0000.
		"state/sender-tspec/peak-data-rate": "RHoAAA==", "state/sender-tspec/rate": "Q/oAAA==",
		"record-route-objects/record-route-object[index=1]/state/address":       "192.0.2.10",
		"explicit-route-objects/explicit-route-object[index=1]/state/ip-prefix": "192.0.2.9/32",
		"explicit-route-objects/explicit-route-object[index=1]/state/type":      "IPV4",
		"explicit-route-objects/explicit-route-object[index=1]/state/loose":     "false",
	})
}

func TestRowsBecomeTunnels(t *testing.T) {
	router, down := sim.NewLSR("pe1", ""), sim.Row{"mplsTunnelOperStatus": sim.Enum("down")}
	addTunnel(router, 1, 0, "Tunnel1", down)
	addTunnel(router, 1, 7, "pe1_t1", nil)  // the same index
	addTunnel(router, 2, 1, "pe1_t1", down) // the same name as that
	addTunnel(router, 3, 1, "twice", down.With(sim.Row{"mplsTunnelPrimaryInstance": sim.Int(1)}))
	addTunnel(router, 4, 2, "twice", nil)
	addTunnel(router, 5, 0, "", down)
	router.AddRow("mplsTunnelTable", sim.TunnelIndex(5, 0, head, "192.0.2.8"), sim.Row{"mplsTunnelOperStatus": sim.Enum("up")})
	addTunnel(router, 6, 1, "passing", sim.Row{"mplsTunnelRole": sim.Enum("transit")})
	g, _ := start(t, router)
	all := g.Read(t, tunnels)
	status := map[string]string{}
	for _, entry := range all.Entries(tunnels) {
		status[all[entry+"/name"]] = all[entry+"/state/oper-status"]
	}
	if diff := cmp.Diff(map[string]string{"Tunnel1": "UP", "twice": "UP", "tunnel-5": "DOWN", "tunnel-5-192.0.2.8": "UP"}, status); diff != "" {
		t.Error(diff)
	}
	all.Under(named(tunnels, "twice")).Want(t, leaves{
		primary + "/name": "primary", "p2p-tunnel-attributes/p2p-secondary-paths/p2p-secondary-path[name=secondary]/name": "secondary",
	})
	if got := len(g.Read(t, sessions).Entries(sessions)); got != 5 {
		t.Errorf("got %d sessions, want the 5 signalled instances", got)
	}
	for _, path := range []string{named(tunnels, "passing"), "/network-instances/network-instance[name=blue]"} {
		_, err := g.TryGet(t, g.GetRequest(t, gpb.Encoding_PROTO, path))
		gatewaytest.WantCode(t, err, codes.NotFound)
	}
}

func TestOnlyASignalledPathIsComputed(t *testing.T) {
	const method = "/" + primary + "/state/path-computation-method"
	router := sim.NewLSR("pe1", "")
	addTunnel(router, 1, 1, "signalled", nil)
	addTunnel(router, 2, 1, "manual", sim.Row{"mplsTunnelSignallingProto": sim.Enum("none")})
	g, _ := start(t, router)
	g.Read(t, tunnels).Want(t, leaves{named(tunnels, "signalled") + method: "LOCALLY_COMPUTED", named(tunnels, "manual") + method: absent})
}

func TestP2MPTunnelHasNoP2PAttributes(t *testing.T) {
	g, _ := start(t, sim.P2MPRoot(sim.P2MPDraftRoot))
	all := g.Read(t, tunnels)
	entries := all.Entries(tunnels)
	if len(entries) != 1 || all[entries[0]+"/state/type"] != "P2MP" || len(all.Under(entries[0]+"/p2p-tunnel-attributes")) > 0 {
		t.Errorf("want one P2MP tunnel without P2P attributes, got %v", all)
	}
}

func TestCountersSurviveInstances(t *testing.T) {
	const counter = tunnels + "[name=gold]/state/counters/bytes"
	for _, mirrored := range []bool{false, true} {
		t.Run(fmt.Sprint("instance 0 counts too: ", mirrored), func(t *testing.T) {
			router := sim.NewLSR("pe1", "")
			g, _ := start(t, router)
			step := func(instanceZero int64, want string) {
				t.Helper()
				if mirrored {
					addTunnel(router, 1, 0, "gold", bytesSent(instanceZero))
				}
				g.Read(t, counter).Want(t, leaves{counter: want})
			}
			old := addTunnel(router, 1, 1, "gold", bytesSent(1000))
			step(1000, "1000")
			next := addTunnel(router, 1, 2, "gold", bytesSent(30))
			step(1030, "1030")
			router.RemoveRow("mplsTunnelTable", old)
			step(30, "1030")
			router.PutRow(next, bytesSent(70))
			step(70, "1070")
			addTunnel(router, 1, 1, "gold", bytesSent(1000)) // the agent had only left it out
			step(70, "1070")
			router.PutRow(next, bytesSent(5)) // cleared
			step(5, "1075")
		})
	}
}

// A stream holds an older reading than a Get's, and renders it again at each poll.
func TestOldReadingsAreNotCountedAgain(t *testing.T) {
	const counter = tunnels + "[name=gold]/state/counters/bytes"
	router := sim.NewLSR("pe1", "")
	row := addTunnel(router, 1, 1, "gold", bytesSent(1000))
	g, _ := start(t, router)
	stream := g.Stream(t, &gpb.Subscription{SampleInterval: uint64(time.Hour)}, tunnels)
	router.PutRow(row, bytesSent(1500))
	g.Read(t, counter).Want(t, leaves{counter: "1500"})
	router.Put("mplsTunnelOperStatus", row, sim.Enum("down"))
	stream.Await(leaves{named(tunnels, "gold") + "/state/oper-status": "DOWN"})
	g.Read(t, counter).Want(t, leaves{counter: "1500"})
}

func TestTimesAreSince1970AndSteady(t *testing.T) {
	router := sim.NewLSR("pe1", "")
	before := time.Now()
	row := addTunnel(router, 1, 1, "gold", sim.Row{
		"mplsTunnelInstanceUpTime": sim.Counter(60_000, 100), "mplsTunnelLastPathChange": sim.Counter(6_000, 100), "mplsTunnelStateTransitions": sim.Int(1),
	})
	g, _ := start(t, router)
	const counters = tunnels + "[name=gold]/state/counters"
	first := under(t, g, counters)
	for leaf, age := range map[string]time.Duration{"online-time": 10 * time.Minute, "current-path-time": time.Minute} {
		if got := time.Unix(0, int64(number(t, first[leaf]))).Add(age); got.Before(before.Add(-time.Second)) || got.After(time.Now().Add(time.Second)) {
			t.Errorf("%s is %s ago, want %s", leaf, time.Since(got)+age, age)
		}
	}
	under(t, g, counters).Want(t, first)
	router.PutRow(row, sim.Row{"mplsTunnelLastPathChange": sim.Counter(1, 100), "mplsTunnelStateTransitions": sim.Int(3)})
	then := under(t, g, counters)
	if then["online-time"] != "" || number(t, then["current-path-time"]) < uint64(before.Add(-time.Second).UnixNano()) {
		t.Errorf("after a flap and a new path, got %v", then)
	}
}
