package dialecttest

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	sim "github.com/mibgate/mibgate/internal/simulator"
)

const (
	oldTunnel  = "/te/tunnels/tunnel[index=1][instance=0][ingress=192.0.2.1][egress=192.0.2.65]"
	oldIn      = "/lsr/in-segments/in-segment[index=0x0000000a00000011]"
	oldOut     = "/lsr/out-segments/out-segment[index=0x00000006]"
	oldTransit = "/lsr/cross-connects/cross-connect[index=0x00000008][in-segment=0x0000000a00000011][out-segment=0x00000006]"

	primary   = "/te/tunnels/tunnel[index=700][instance=1][ingress=192.0.2.1][egress=192.0.2.65]"
	secondary = "/te/tunnels/tunnel[index=701][instance=2][ingress=192.0.2.1][egress=192.0.2.65]"
)

func TestPrestandardModules(t *testing.T) {
	const head = "/lsr/cross-connects/cross-connect[index=0x00000007][in-segment=0x00][out-segment=0x00000005]"
	leaves := readAll(t, sim.Prestandard())
	want(t, leaves, oldTunnel, gt.Leaves{
		"state/name": "old_t1", "state/role": "HEAD", "state/owner": "ADMIN", "state/signalling-protocol": "RSVP", "state/setup-priority": "6", "state/hold-priority": "5",
		"state/session-attributes": "IS_COMPUTED,RECORD_ROUTE", "state/resource": "/te/resources/resource[index=1]", "state/cross-connect": head,
		"state/oper-status": "UP", "actual-route/hop[index=1]/state/address": "192.0.2.9",
	})
	want(t, leaves, "/te", gt.Leaves{
		"resources/resource[index=1]/state/max-rate":                      "2000",
		"explicit-hops/hop[list=1][path-option=1][index=1]/state/address": "192.0.2.9",
	})
	want(t, leaves, "/te/explicit-hops/hop[list=1][path-option=1][index=2]/state", gt.Leaves{"address": "2001:db8::41", "prefix-length": "128", "type": "LOOSE", "as-number": absent})
	want(t, leaves, head+"/state", gt.Leaves{"tunnel": oldTunnel, "owner": "RSVP_TE", "in-label": absent, "out-label": "100"})
	want(t, leaves, oldIn+"/state", gt.Leaves{"if-index": "10", "interface": "eth10", "label": "17", "cross-connect-index": "0x00000008", "owner": "LDP"})
	want(t, leaves, oldOut+"/state", gt.Leaves{"next-hop": "192.0.2.9", "top-label": "200"})
	want(t, leaves, "/lsr/interfaces/interface[index=0]/state", gt.Leaves{"counters/label-lookup-failures": "3", "label-spaces": "PER_PLATFORM"})
	want(t, serve(t, sim.Prestandard()).Read(t, oldTransit), oldTransit+"/state", gt.Leaves{"in-label": "17", "in-interface": "eth10", "out-label": "200", "out-interface": "eth13"})
}

func TestShorterInterfaceTablesAreNotMisread(t *testing.T) {
	router := sim.Prestandard()
	for _, column := range []string{"1.1.1.10", "1.1.1.11", "1.2.1.5", "1.2.1.6", "1.2.1.7", "1.2.1.8"} {
		router.RemoveSubtree("1.3.6.1.3.96." + column)
	}
	want(t, readAll(t, router), "/lsr/interfaces/interface[index=0]/state", gt.Leaves{
		"max-in-label": "1048575", "total-buffer": absent, "counters/in-packets": absent, "counters/label-lookup-failures": absent,
	})
}

// counted returns the tunnels that have an octet counter.
func counted(t *testing.T, g lab) []string {
	t.Helper()
	return g.Read(t, "/te/tunnels/tunnel/state/counters/octets", "/te/global").Entries("/te/tunnels/tunnel")
}

func TestJunosCountersGoToTheRowThatCarriesTheTraffic(t *testing.T) {
	router, lsp := sim.Junos(), sim.Implied("to-east")
	g := serve(t, router)
	want(t, g.Read(t, secondary), secondary+"/state/counters", gt.Leaves{"octets": "2000000", "packets": "4000"})
	for _, step := range []struct {
		name   string
		change func()
		want   []string
	}{
		{"the primary is down", func() {}, []string{secondary}},
		{"two are up, and neither is known to be the primary", func() {
			router.Put("mplsTunnelOperStatus", sim.JunosPrimary, sim.Enum("up"))
			router.Put("mplsLspInfoOperationalPaths", lsp, sim.Int(2))
		}, nil},
		{"both are up and the secondary is in use", func() { router.Put("mplsLspInfoPrimaryTimeUp", lsp, sim.Int(100)) }, []string{secondary}},
		{"there is another secondary", func() { router.Put("mplsLspInfoConfiguredPaths", lsp, sim.Int(3)) }, nil},
		{"the primary is in use", func() { router.Put("mplsPathInfoType", lsp, sim.Enum("primary")) }, []string{primary}},
		{"a second instance is being made", func() {
			router.PutRow(sim.TunnelIndex(700, 3, "192.0.2.1", "192.0.2.65"), sim.Row{
				"mplsTunnelName": sim.Text("to-east"), "mplsTunnelRole": sim.Enum("head"), "mplsTunnelOperStatus": sim.Enum("up"), "mplsTunnelPrimaryInstance": sim.Int(1),
			})
		}, []string{primary}},
	} {
		if step.change(); !slices.Equal(counted(t, g), step.want) {
			t.Errorf("when %s, the counters are on %v, want %v", step.name, counted(t, g), step.want)
		}
	}
	want(t, g.Read(t, "/te/lsp-statistics"), "/te/lsp-statistics/lsp[name=to-east]/state", gt.Leaves{"counters/octets": "2000000", "active-path-type": "PRIMARY"})
}

func TestJunosRatesDoNotReadZeroBetweenRefreshes(t *testing.T) {
	const rate, octets = secondary + "/state/rates/bits-per-second", secondary + "/state/counters/octets"
	router := sim.Junos()
	g := serve(t, router)
	refresh := func(total int64) {
		router.Put("mplsLspInfoOctets", sim.Implied("to-east"), sim.Int(total))
	}
	readings := func(total int64) (rates []string) {
		for range 5 {
			leaves := g.Read(t, secondary+"/state")
			leaves.Want(t, gt.Leaves{octets: fmt.Sprint(total)})
			rates = append(rates, leaves[rate])
		}
		return slices.Compact(rates)
	}
	for _, total := range []int64{2e6, 3e6} {
		if refresh(total); !slices.Equal(readings(total), []string{""}) {
			t.Fatalf("there is a rate before two refreshes have been seen: %q", readings(total))
		}
	}
	refresh(4e6)
	if rates := readings(4e6); len(rates) != 1 || rates[0] == "" || rates[0] == "0" {
		t.Errorf("between refreshes the rate read %q, want one value above 0", rates)
	}
}

func TestOnlyJunosPaysForItsCounters(t *testing.T) {
	g := serve(t, sim.Tunnels(20))
	g.requests(t, "/te/tunnels/tunnel/state/counters/octets")
	if got := slices.Sorted(maps.Keys(g.agent.Counts().ByObject)); slices.ContainsFunc(got, func(name string) bool {
		return slices.Contains([]string{"mplsTunnelName", "mplsTunnelRole", "mplsTunnelOperStatus", "mplsTunnelPrimaryInstance"}, name)
	}) || !slices.Contains(got, "mplsTunnelPerfHCBytes") {
		t.Errorf("reading one counter read %v", got)
	}
}

func TestOneLeafCostsAtMostTwoRequests(t *testing.T) {
	for _, c := range []struct {
		router *sim.Router
		leaf   string
	}{
		{sim.Junos(), secondary + "/state/counters/octets"},
		{sim.Junos(), secondary + "/state/oper-status"},
		{sim.Prestandard(), oldTunnel + "/state/counters/octets"},
		{sim.RFC7453(), eastToWest + "/transport-profile/state/egress-node"},
		{sim.GMPLS(), lambda + "/gmpls/state/encoding"},
		{sim.MVPN(), ownRoute + "/state/remote-replications"},
	} {
		if n := serve(t, c.router).requests(t, c.leaf); n > 2 {
			t.Errorf("%s cost %d requests", c.leaf, n)
		}
	}
}

func TestALengthComesOffACrossConnectIndexOnlyWhenThatIsCertain(t *testing.T) {
	const junos, proper = "/lsr/out-segments/out-segment[index=0x020900000100000000]", "/lsr/out-segments/out-segment[index=0x07]"
	router := sim.Junos()
	router.AddRow("mplsOutSegmentTable", sim.Sized("\x07"), sim.Row{"mplsOutSegmentXCIndex": sim.Text("\x08abcdefgh")})
	router.AddRow("mplsXCTable", sim.XCIndex("\x08abcdefgh", sim.NoSegment, "\x07"), nil)
	router.AddRow("mplsXCTable", sim.XCIndex("abcdefgh", sim.NoSegment, "\x08"), nil)
	router.AddRow("mplsInSegmentTable", sim.Sized("abcdefghi"), sim.Row{"mplsInSegmentXCIndex": sim.Text("\x09abcdefghi")})
	serve(t, router).Read(t, "/lsr").Want(t, gt.Leaves{
		junos + "/state/cross-connect-index": "0x020900000100000000", proper + "/state/cross-connect-index": "0x086162636465666768",
		"/lsr/in-segments/in-segment[index=0x616263646566676869]/state/cross-connect-index": "0x616263646566676869",
	})
}

func TestEachDialectsTraps(t *testing.T) {
	type change struct {
		object string
		index  sim.Index
		to     string
	}
	const destination = tree + "/p2mp/destinations/destination[address=192.0.2.65][sub-group=132@192.0.2.1][source-sub-group=none]"
	vrf, leaf := sim.Sized("blue"), sim.RootDestination(sim.P2MPSignalled, "192.0.2.65")
	xcDown := change{"mplsXCOperStatus", sim.PrestandardTransit, "down"}
	for _, c := range []struct {
		trap   string
		router func() *sim.Router
		change
		leaf, want string
	}{
		{"mvpnMvrfChange", sim.MVPN, change{"mvpnGenOperStatusChange", vrf, "modifiedMvrfIpmsiConfig"}, blue + "/state/last-change", "I_PMSI_MODIFIED"},
		{"jnxMvpnMvrfChange", sim.JuniperMVPN, change{"jnxMvpnGenOperStatusChange", vrf, "modifiedMvrfSpmsiConfig"}, blue + "/state/last-change", "S_PMSI_MODIFIED"},
		{"mvpnMvrfActionTaken", sim.RFC8503, change{"mvpnGenMvrfLastAction", vrf, "modifiedMvrfIpmsiConfig"}, blue + "/state/last-change", "I_PMSI_MODIFIED"},
		{"ciscoMvpnMvrfChange", sim.CiscoMVPN, change{"ciscoMvpnGenOperStatusChange", vrf, "modifiedMvrfDataMdtConfig"}, blue + "/state/last-change", "S_PMSI_MODIFIED"},
		{"cmplsTeP2mpTunnelDestDown", sim.CiscoMVPN, change{"cmplsTeP2mpTunnelDestOperStatus", leaf, "down"}, destination + "/state/oper-status", "DOWN"},
		{"jnxMplsTeP2mpTunnelDestDown", sim.JuniperMVPN, change{"jnxMplsTeP2mpTunnelDestOperStatus", leaf, "down"}, destination + "/state/oper-status", "DOWN"},
		{"gmplsTunnelDown", sim.GMPLS, change{"mplsTunnelOperStatus", sim.GMPLSTunnel, "down"}, lambda + "/state/oper-status", "DOWN"},
		{"mplsLspInfoChange", sim.Junos, change{"mplsPathInfoType", sim.Implied("to-east"), "primary"}, "/te/lsp-statistics/lsp[name=to-east]/state/active-path-type", "PRIMARY"},
		{"mplsTunnelDown", sim.Prestandard, change{"mplsTunnelOperStatus", sim.PrestandardTunnel, "down"}, oldTunnel + "/state/oper-status", "DOWN"},
		{"mplsInSegmentDown", sim.Prestandard, change{"mplsInSegmentOperStatus", sim.Arcs(10, 17), "down"}, oldIn + "/state/oper-status", "DOWN"},
		{"mplsOutSegmentDown", sim.Prestandard, change{"mplsOutSegmentOperStatus", sim.Arcs(6), "down"}, oldOut + "/state/oper-status", "DOWN"},
		{"mplsXCDown", sim.Prestandard, xcDown, oldTransit + "/state/oper-status", "DOWN"},
		{"1.3.6.1.3.96.2.0.6", sim.Prestandard, xcDown, oldTransit + "/state/oper-status", "DOWN"}, // the same by way of SNMPv1
		{"1.3.6.1.3.96.2.0.2", sim.Prestandard, xcDown, oldTransit + "/state/oper-status", "DOWN"}, // July 2000's
	} {
		t.Run(c.trap, func(t *testing.T) {
			g := serveUnpolled(t, c.router())
			s := g.Stream(t, gt.OnChange(), c.leaf)
			if s.Leaves[c.leaf] == c.want {
				t.Fatal("the leaf has its new value already")
			}
			g.agent.Router().Put(c.object, c.index, sim.Enum(c.to))
			g.trap(c.trap, c.object, c.index)
			s.Await(gt.Leaves{c.leaf: c.want})
		})
	}
}
