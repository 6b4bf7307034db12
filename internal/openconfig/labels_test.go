package openconfig_test

import (
	"testing"

	"github.com/google/go-cmp/cmp"
	gpb "github.com/openconfig/gnmi/proto/gnmi"

	"github.com/mibgate/mibgate/internal/gatewaytest"
	sim "github.com/mibgate/mibgate/internal/simulator"
)

func TestForwardingTable(t *testing.T) {
	router := sim.NewLSR("pe1", "")
	addSwap(router, "a", "ldp", 100, 200)
	addSwap(router, "a", "ldp", 100, 201)
	addSwap(router, "b", "snmp", 2, -1)
	down := addSwap(router, "c", "ldp", 300, 400)
	router.Put("mplsXCOperStatus", down, sim.Enum("down"))
	addSwap(router, "d", "other", 13, -1) // OpenConfig has no name for label 13
	g, _ := start(t, router)
	all := under(t, g, afts)
	want := []string{"mpls/label-entry[label=100]", "mpls/label-entry[label=IPV6_EXPLICIT_NULL]"}
	if diff := cmp.Diff(want, all.Entries("mpls/label-entry")); diff != "" {
		t.Fatal(diff)
	}
	for entry, want := range map[string]struct {
		hops int
		each leaves
	}{
		want[0]: {2, leaves{"state/pop-top-label": "false", "state/encapsulate-header": "MPLS", "state/origin-protocol": absent}},
		want[1]: {1, leaves{"state/pop-top-label": "true", "state/encapsulate-header": absent, "state/origin-protocol": "STATIC"}},
	} {
		hops := all.Under("next-hop-groups/next-hop-group[id=" + all[entry+"/state/next-hop-group"] + "]").Entries("next-hops/next-hop")
		if len(hops) != want.hops {
			t.Errorf("%s has next hops %v, want %d", entry, hops, want.hops)
		}
		for _, hop := range hops {
			all.Under(hop).Want(t, want.each)
			all.Under(hop).Want(t, leaves{"state/ip-address": "192.0.2.9", "interface-ref/state/interface": "eth12"})
		}
	}
	if diff := cmp.Diff([]string{named(statics, "b")}, g.Read(t, statics).Entries(statics)); diff != "" {
		t.Error(diff)
	}
}

func TestForwardingEntriesAreAtomic(t *testing.T) {
	const group = afts + "/next-hop-groups/next-hop-group[id=100]"
	router := sim.NewLSR("pe1", "")
	first := addSwap(router, "a", "ldp", 100, 200)
	g, _ := start(t, router)
	stream := g.Stream(t, gatewaytest.OnChange(), afts+"/next-hop-groups")
	whole := func(n *gpb.Notification, updates int) {
		t.Helper()
		if elems := n.GetPrefix().GetElem(); !n.GetAtomic() || elems[len(elems)-1].GetName() != "next-hop-group" || len(n.GetUpdate()) != updates || len(n.GetDelete()) > 0 {
			t.Errorf("want the whole group in %d updates, got %v", updates, n)
		}
	}
	whole(stream.Notifications[0], 4)
	second := addSwap(router, "a", "ldp", 100, 201)
	whole(stream.Next(1)[0], 6)
	router.RemoveRow("mplsXCTable", first)
	whole(stream.Next(1)[0], 4)
	router.RemoveRow("mplsXCTable", second)
	if stream.Next(1); len(stream.Leaves) > 0 || !cmp.Equal(stream.Deletes, []string{group}) {
		t.Errorf("want one delete of the group, got %v and %v", stream.Deletes, stream.Leaves)
	}

	addSwap(router, "a", "ldp", 100, 200)
	for _, encoding := range []gpb.Encoding{gpb.Encoding_PROTO, gpb.Encoding_JSON_IETF} {
		response, err := g.Get(t.Context(), g.GetRequest(t, encoding, group+"/next-hops/next-hop/state/index"))
		if err != nil || len(response.GetNotification()) != 1 {
			t.Fatal(response, err)
		}
		whole(response.GetNotification()[0], 1)
	}
}

func TestLabelThatIsNotPushed(t *testing.T) {
	router := sim.NewLSR("pe1", "")
	xc := addSwap(router, "\x00\x15", "snmp", 100, -1)
	addTunnel(router, 1, 1, "passing", sim.Row{"mplsTunnelRole": sim.Enum("transit"), "mplsTunnelXCPointer": sim.Pointer("mplsXCLspId", xc)})
	g, _ := start(t, router)
	all := g.Read(t, sessions, statics)
	all.Under(all.Entries(sessions)[0]).Want(t, leaves{"state/type": "TRANSIT", "state/label-in": "100", "state/label-out": absent})
	egress := all.Under(named(statics, "xc-0x0015") + "/egress")
	egress.Want(t, leaves{"config/incoming-label": "100"})
	egress.Under(egress.Entries("lsp-next-hops/lsp-next-hop")[0]).Want(t, leaves{"config/interface": "eth12", "config/push-label": absent})
}

func TestImplicitNullIsAPop(t *testing.T) {
	router := sim.NewLSR("pe1", "")
	addSwap(router, "a", "ldp", 100, 3)
	g, _ := start(t, router)
	all := under(t, g, afts)
	all.Under(all.Entries("next-hops/next-hop")[0]).Want(t, leaves{"state/pop-top-label": "true", "state/encapsulate-header": absent})
}

// Junos 11 gives its cross-connects for reserved labels in-segments that do not exist.
func TestOwnerOtherIsStaticOnlyWithAKnownLabel(t *testing.T) {
	router := sim.NewLSR("pe1", "")
	addSwap(router, "typed", "other", 1000000, -1)
	addSwap(router, "reserved", "other", 1, -1)
	addSwap(router, "dangling", "other", 2, -1)
	router.RemoveRow("mplsInSegmentTable", sim.Sized("i2"))
	g, _ := start(t, router)
	if diff := cmp.Diff([]string{named(statics, "typed")}, g.Read(t, statics).Entries(statics)); diff != "" {
		t.Error(diff)
	}
}
