package dialecttest

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	sim "github.com/mibgate/mibgate/internal/simulator"
)

const (
	ownRoute = "/mvpn/routes/route[vrf=blue][group=232.1.1.1/32][source=198.51.100.7/32]"
	ownSPMSI = blue + "/s-pmsis/s-pmsi[group=232.1.1.1/32][source=198.51.100.7/32][originator=192.0.2.1]"
)

var (
	ownRouteIndex = sim.Dotted("232.1.1.1.198.51.100.7.255.255.255.255")
	// The draft's index of the S-PMSI's attribute: type, label, flags and id.
	ownAttribute = sim.Dotted("1.0.1.12.192.0.2.1.0.0.0.4.0.0.1.72")
)

func TestAFlowIsFollowedToItsBranchCounters(t *testing.T) {
	for name, router := range map[string]*sim.Router{"draft": sim.MVPN(), "juniper": sim.JuniperMVPN(), "standard": sim.RFC8503()} {
		t.Run(name, func(t *testing.T) {
			g := serve(t, router)
			follow := func(leaf string) string { return g.Read(t, leaf)[leaf] }
			tunnel := follow(follow(ownRoute+"/state/pmsi") + "/provider-tunnel/state/te-tunnel")
			if tunnel != tree {
				t.Fatalf("the route leads to %q, want %s", tunnel, tree)
			}
			branch := tunnel + "/p2mp/branches/branch[id=0x00000001]/state"
			leaves := g.Read(t, branch)
			want(t, leaves, branch, gt.Leaves{"interface": "eth12", "out-label": "100", "destinations": "192.0.2.65,192.0.2.66"})
			if leaves[branch+"/counters/packets"] == "" {
				t.Error("the branch has no counters")
			}
		})
	}
}

func TestTheMVPNDraftReadsWhole(t *testing.T) {
	const template = "/mvpn/pmsi-templates/template[vrf=blue][type=RSVP_TE_P2MP][option=1][group=none][name=My first P2MP tunnel]"
	const inclusive = blue + "/i-pmsis/i-pmsi[family=UNSPECIFIED]"
	leaves := readAll(t, sim.MVPN())
	want(t, leaves, "/mvpn/global", gt.Leaves{"state/vrfs": "1", "state/bgp-vrfs": "1", "state/pim-vrfs": "0", "config/notifications-enabled": "false"})
	want(t, leaves, template, gt.Leaves{"config/encapsulation": "MPLS", "state/row-status": "ACTIVE"})
	want(t, leaves, blue, gt.Leaves{
		"config/routing-protocol": "BGP", "config/i-pmsi-template": template, "config/inter-as-template": absent, "state/last-change": "CREATED",
		"bgp/config/mode": "SPT_ONLY", "bgp/config/import-route-target": "192.0.2.1:5", "bgp/state/source-as": "65000",
	})
	want(t, leaves, blue+"/s-pmsi-policies/policy[group=232.1.1.0/24][source=0.0.0.0/0]", gt.Leaves{"config/threshold": "1000", "config/template": template})
	for pmsi, tunnel := range map[string]gt.Leaves{
		ownSPMSI: {
			"type": "RSVP_TE_P2MP", "leaf-info-required": "true", "label": "0", "id": "0xc00002010000000400000148",
			"root": "192.0.2.1", "tunnel-id": "4", "p2mp-id": "328", "group": absent, "te-tunnel": tree, "if-index": "100", "interface": "tunnel4",
		},
		inclusive + "[route-distinguisher=65000:1][originator=192.0.2.1]":  {"type": "RSVP_TE_P2MP", "leaf-info-required": "false", "te-tunnel": tree},
		inclusive + "[route-distinguisher=65000:2][originator=192.0.2.65]": {"type": "MLDP_P2MP", "root": "192.0.2.65", "opaque-value": "0x01000400000007", "te-tunnel": absent},
		inclusive + "[route-distinguisher=65000:3][originator=192.0.2.66]": {"type": "INGRESS_REPLICATION", "label": "3001", "endpoint": "192.0.2.66", "interface": absent},

		blue + "/inter-as-i-pmsis/i-pmsi[family=UNSPECIFIED][route-distinguisher=65000:9][source-as=64500]": {"type": "PIM_SSM", "root": "203.0.113.1", "group": "232.0.0.9"},
	} {
		want(t, leaves, pmsi+"/provider-tunnel/state", tunnel)
	}
	want(t, leaves, ownRoute+"/state", gt.Leaves{"pmsi": ownSPMSI, "local-replications": "0", "remote-replications": "1"})
	want(t, leaves, "/mvpn/routes/route[vrf=blue][group=239.1.1.1/32][source=0.0.0.0/0]/state", gt.Leaves{
		"pmsi": inclusive + "[route-distinguisher=65000:1][originator=192.0.2.1]",
	})
}

func TestEveryDialectGivesTheSameLeaves(t *testing.T) {
	moves := regexp.MustCompile(`/(counters|rates)/|-time$|last-path-change$|^/device/`)
	// The keys that some dialect does not have, and the pointers that spell them out.
	lacking := regexp.MustCompile(`\[family=\w+\]|(template)\[vrf=[^]]+\]|(\[source=[^]]+\])\[originator=[^]]+\]`)
	lackingLeaf := regexp.MustCompile(`/family$|template\[.*/vrf$|s-pmsi\[.*/originator$`)
	common := func(router *sim.Router) gt.Leaves {
		leaves := gt.Leaves{}
		for path, v := range readAll(t, router) {
			if !moves.MatchString(path) && !lackingLeaf.MatchString(path) {
				leaves[lacking.ReplaceAllString(path, "$1$2")] = lacking.ReplaceAllString(v, "$1$2")
			}
		}
		return leaves
	}
	draft := common(sim.MVPN())
	for name, c := range map[string]struct {
		router *sim.Router
		// lacks matches the draft's leaves that the dialect has no such object for.
		lacks string
	}{
		"juniper":  {sim.JuniperMVPN(), `^/mvpn/global/state/(pim|bgp)-vrfs$`},
		"standard": {sim.RFC8503(), `/(pim-vrfs|bgp-vrfs|row-status|route-count|selective-tunnel-limit|pmsi)$|^/mvpn/global/.*/notifications|template|policies|i-pmsis`},
		"cisco":    {sim.CiscoMVPN(), `/(pim-vrfs|bgp-vrfs|routing-protocol|pmsi|\w+-replications)$|/bgp/|template|policies|i-pmsis|provider-tunnel|source=0.0.0.0/0|232.1.1.2.*route-count`},
	} {
		t.Run(name, func(t *testing.T) {
			shared, lacks := maps.Clone(draft), regexp.MustCompile(c.lacks)
			maps.DeleteFunc(shared, func(path, _ string) bool { return strings.HasPrefix(path, "/mvpn") && lacks.MatchString(path) })
			common(c.router).Want(t, shared)
			t.Logf("%d leaves are the same, %d of them under /mvpn", len(shared), len(shared.Under("/mvpn")))
		})
	}
}

func TestASharedTreeHasOneKeyInEveryDialect(t *testing.T) {
	const downstream = 2
	vrf, standard, cisco := sim.Sized("blue"), sim.RFC8503(), sim.CiscoMVPN()
	standard.AddRow("mvpnMrouteTable", vrf+sim.Inet("ff3e::1")+sim.Arcs(128)+sim.Inet("")+sim.Arcs(0), nil)
	cisco.AddRow("ciscoMvpnMrouteMdtTable", vrf+sim.Inet("239.1.1.1")+sim.Inet("0.0.0.0")+sim.Arcs(downstream), sim.Row{
		"ciscoMvpnMrouteMdtGrpAddrType": sim.Int(1), "ciscoMvpnMrouteMdtGroup": sim.Address("232.0.0.9"),
	})
	for _, c := range []struct {
		router        *sim.Router
		group, source string
	}{
		{sim.MVPN(), "239.1.1.1/32", "0.0.0.0/0"}, {sim.JuniperMVPN(), "239.1.1.1/32", "0.0.0.0/0"}, {cisco, "239.1.1.1/32", "0.0.0.0/0"},
		{standard, "239.1.1.1/32", "0.0.0.0/0"}, {standard, "ff3e::1/128", "::/0"},
	} {
		route := "/mvpn/routes/route[vrf=blue][group=" + c.group + "][source=" + c.source + "]"
		want(t, serve(t, c.router).Read(t, route), route, gt.Leaves{"state/source": c.source})
	}
}

func TestWhatOnlyOneMVPNDialectHas(t *testing.T) {
	want(t, readAll(t, sim.JuniperMVPN()), blue, gt.Leaves{
		"state/ipv6-routing-protocol": "BGP",
		"state/i-pmsi-template":       "/mvpn/pmsi-templates/template[vrf=-][type=RSVP_TE_P2MP][option=1][group=none][name=My first P2MP tunnel]",
		"i-pmsis/i-pmsi[family=IPV4][route-distinguisher=65000:1][originator=192.0.2.1]/provider-tunnel/state/te-tunnel": tree,
	})

	standard := readAll(t, sim.RFC8503())
	want(t, standard, blue, gt.Leaves{
		"state/creation-time":    "1544790615000000000", // date -d '2018-12-14 13:30:15 +01:00' +%s
		"state/i-pmsi-interface": "/mvpn/pmsi-interfaces/interface[if-index=100]",
		"advertisements/peer[type=S_PMSI][address=192.0.2.65]/state/counters/sent": "1",
	})
	want(t, standard, ownRoute, gt.Leaves{"state/protocol": "PIM_SPARSE_MODE", "next-hops/next-hop[if-index=100][address=232.1.1.1]/state/status": "FORWARDING"})
	want(t, standard, "/mvpn/routes", gt.Leaves{"route[vrf=blue][group=239.1.1.1/32][source=0.0.0.0/0]/state/pmsi": "/mvpn/pmsi-interfaces/interface[if-index=100]"})

	cisco := readAll(t, sim.CiscoMVPN())
	want(t, cisco, blue, gt.Leaves{
		"default-mdt/config/group": "232.0.0.9", "data-mdt/config/wildcard": "0.0.0.255", "state/interface-count": "2",
		"s-pmsis/s-pmsi[group=232.1.1.1/32][source=198.51.100.7/32][originator=none]/provider-tunnel/state/group": "232.0.1.1",
		"s-pmsis/s-pmsi[group=232.1.1.2/32][source=198.51.100.130/32][originator=none]/state/expiry-time":         "180000000000",
	})
	want(t, cisco, ownRoute+"/state", gt.Leaves{"mdt-group": "232.0.1.1", "mdt-type": "DATA"})
	want(t, cisco, tree+"/p2mp/branches/branch[id=0x00000001]/state", gt.Leaves{"in-label": "16", "signalling-area": "ospf 1 area 0"})
}

func TestCiscosBranchesNeedNoOutSegments(t *testing.T) {
	router := sim.CiscoMVPN()
	router.RemoveSubtree("1.3.6.1.2.1.10.166.2")
	want(t, readAll(t, router), tree+"/p2mp/branches/branch[id=0x00000001]/state", gt.Leaves{"if-index": "12", "interface": "eth12", "out-label": "100"})
}

func TestKeysAloneFindRowsInEveryDialect(t *testing.T) {
	for name, router := range map[string]*sim.Router{"draft": sim.MVPN(), "juniper": sim.JuniperMVPN(), "standard": sim.RFC8503(), "cisco": sim.CiscoMVPN()} {
		g := serve(t, router)
		if got := g.Read(t, blue+"/s-pmsis/s-pmsi/group").Entries(blue + "/s-pmsis/s-pmsi"); len(got) != 2 {
			t.Errorf("%s has the S-PMSIs %v, want 2", name, got)
		}
		// A bare address stands for a host.
		want(t, g.Read(t, "/mvpn/routes/route[vrf=blue][group=232.1.1.1][source=198.51.100.7]/state/vrf"), ownRoute, gt.Leaves{"state/vrf": "blue"})
	}
}

func TestATunnelIsFoundByItsIdsWithoutAPointer(t *testing.T) {
	for name, id := range map[string]string{"as in the draft": "192.0.2.1.0.0.0.4.0.0.1.72", "as in SESSION": "0.0.1.72.0.0.0.4.192.0.2.1"} {
		t.Run(name, func(t *testing.T) {
			router, attribute := sim.MVPN(), sim.Dotted("1.0.1.12."+id)
			router.AddRow("mvpnPmsiTunnelAttributeTable", attribute, nil)
			router.Put("mvpnSpmsiTunnelAttribute", router.Rows("mvpnSpmsiTable")[0], sim.Pointer("mvpnPmsiTunnelPointer", attribute))
			want(t, serve(t, router).Read(t, ownSPMSI), ownSPMSI+"/provider-tunnel/state", gt.Leaves{
				"te-tunnel": tree, "tunnel-row": absent, "root": "192.0.2.1", "p2mp-id": "328",
			})
		})
	}
}

func TestADanglingAttributeLeavesTheTunnelAbsent(t *testing.T) {
	router := sim.MVPN()
	router.RemoveRow("mvpnPmsiTunnelAttributeTable", ownAttribute)
	leaves := readAll(t, router)
	if got := leaves.Under(ownSPMSI + "/provider-tunnel"); len(got) > 0 || leaves[ownSPMSI+"/state/route-count"] != "1" {
		t.Errorf("want the S-PMSI without a tunnel, got %v", leaves.Under(ownSPMSI))
	}
}

func TestARouteMovesWithTheVRFOfItsPMSI(t *testing.T) {
	router := sim.MVPN()
	s := serve(t, router).Stream(t, gt.OnChange(), "/mvpn/routes/route/state/remote-replications")
	router.Put("mvpnMroutePmsiPointer", ownRouteIndex, sim.Pointer("0.0", ""))
	s.Await(gt.Leaves{
		ownRoute + "/state/remote-replications":                                  absent,
		strings.Replace(ownRoute, "blue", "-", 1) + "/state/remote-replications": "1",
	})
	if !slices.Equal(s.Deletes, []string{ownRoute}) {
		t.Errorf("deleted %v, want only %s", s.Deletes, ownRoute)
	}
}

func TestADistinguisherInTextIsTheSameKey(t *testing.T) {
	const entry = blue + "/i-pmsis/i-pmsi[family=UNSPECIFIED][route-distinguisher=192.0.2.7:1][originator=2001:db8::7]"
	router := sim.MVPN()
	router.Put("mvpnIpmsiAttribute", sim.Sized("blue")+sim.Sized("192.0.2.7:1")+sim.Inet("2001:db8::7"), sim.Pointer("mvpnPmsiTunnelPointer", ownAttribute))
	want(t, serve(t, router).Read(t, entry), entry, gt.Leaves{"provider-tunnel/state/te-tunnel": tree})
}

func TestAnIndexThatDoesNotDecodeCostsOneRow(t *testing.T) {
	router := sim.MVPN()
	router.AddRow("mvpnSpmsiTable", sim.Sized("blue")+sim.Dotted("1.4.232.1.1.9.33.4.198.51.100.7.32.1.4.192.0.2.1"), nil) // a /33
	g := serve(t, router)
	for range 3 {
		if got := g.Read(t, "/mvpn").Entries(blue + "/s-pmsis/s-pmsi"); len(got) != 2 {
			t.Fatalf("got the S-PMSIs %v, want the 2 sound ones", got)
		}
	}
	want(t, g.Read(t, "/device/state"), "/device/state/counters", gt.Leaves{"undecodable-rows": "1", "undecodable-values": "0"})
	if n := strings.Count(g.Log(), "an index cannot be decoded"); n != 1 {
		t.Errorf("it was logged %d times:\n%s", n, g.Log())
	}
}
