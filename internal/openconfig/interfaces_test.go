package openconfig_test

import (
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	gpb "github.com/openconfig/gnmi/proto/gnmi"

	"github.com/mibgate/mibgate/internal/gatewaytest"
	sim "github.com/mibgate/mibgate/internal/simulator"
	"github.com/mibgate/mibgate/snmpclient"
)

const interfaces = "/interfaces/interface"

func TestInterfaceNames(t *testing.T) {
	router := sim.NewLSR("pe1", "")
	router.PutRow(sim.Arcs(12), sim.Row{"ifName": sim.Text("eth10")})
	router.PutRow(sim.Arcs(13), sim.Row{"ifName": sim.Text(""), "ifDescr": sim.Text("Serial0/1\x00")})
	router.PutRow(sim.Arcs(21), sim.Row{"ifName": sim.Text(""), "ifDescr": sim.Text("")})
	router.PutRow(sim.Arcs(22), sim.Row{"ifName": sim.Text("*")})
	g, _ := start(t, router)
	want := leaves{"eth10": "10", "eth10#12": "12", "Serial0/1": "13", "#21": "21", `\\x2a`: "22"}
	for name, index := range want {
		under(t, g, named(interfaces, name)).Want(t, leaves{"state/ifindex": index})
		under(t, g, instance+"/mpls/global/interface-attributes/interface[interface-id="+name+"]").Want(t, leaves{"state/mpls-enabled": "true"})
	}
	if got := g.Read(t, interfaces).Entries(interfaces); len(got) != len(want) {
		t.Errorf("got %v", got)
	}
}

func TestInterfaceCountersWidenUntilADiscontinuity(t *testing.T) {
	const counters = interfaces + "[name=eth10]/state/counters"
	router, row := sim.New("pe1"), sim.Arcs(10)
	router.RemoveSubtree("ifHCInOctets")
	g, _ := start(t, router)
	step := func(values sim.Row, want string) {
		t.Helper()
		router.PutRow(row, values)
		g.Read(t, counters+"/in-octets").Want(t, leaves{counters + "/in-octets": want})
	}
	step(sim.Row{"ifInOctets": sim.Int(1<<32 - 10)}, "4294967286")
	step(sim.Row{"ifInOctets": sim.Int(5)}, "4294967301")
	step(sim.Row{"ifInOctets": sim.Int(2), "ifCounterDiscontinuityTime": sim.Int(6000)}, "2")
	all := g.Read(t, counters, "/system/state")
	if got := time.Duration(number(t, all[counters+"/last-clear"]) - number(t, all["/system/state/boot-time"])); got != time.Minute {
		t.Errorf("last-clear is %s after the boot, want a minute", got)
	}
}

func TestLinkTrapRereadsTheInterface(t *testing.T) {
	const status = interfaces + "[name=eth12]/state/oper-status"
	for _, path := range []string{status, interfaces} {
		router := sim.New("pe1")
		target := gatewaytest.Simulated(t, "pe1", router)
		target.PollInterval = time.Hour
		g := gatewaytest.Start(t, target)
		stream := g.Stream(t, gatewaytest.OnChange(), path)
		router.Put("ifOperStatus", sim.Arcs(12), sim.Enum("down"))
		g.Fleet.All()[0].Trap(sim.Dotted("1.3.6.1.6.3.1.1.5.3"), []snmpclient.Varbind{{Name: router.OID("ifIndex") + sim.Arcs(12)}})
		stream.Await(leaves{status: "DOWN"})
	}
}

func TestSystem(t *testing.T) {
	for _, c := range []struct{ name, description, host, domain, version string }{
		{"pe1.example.net", "Cisco IOS Software, Version 15.2(4)M1, RELEASE SOFTWARE (fc1)", "pe1", "example.net", "15.2(4)M1"},
		{"pe1", "Juniper Networks, Inc. m10i internet router, kernel JUNOS 12.2R1.8 #0: 2012", "pe1", absent, "12.2R1.8"},
		{"not a host name", "a router", absent, absent, absent},
	} {
		router := sim.New(c.name)
		router.Put("sysDescr", sim.Scalar, sim.Text(c.description))
		g, _ := start(t, router)
		state := under(t, g, "/system/state")
		state.Want(t, leaves{"hostname": c.host, "domain-name": c.domain, "software-version": c.version})
		up, boot := time.Duration(number(t, state["up-time"])), time.Unix(0, int64(number(t, state["boot-time"])))
		if up.Round(10*time.Minute) != time.Hour || time.Since(boot).Round(10*time.Minute) != time.Hour {
			t.Errorf("up for %s since %s, want an hour", up, boot)
		}
	}
}

func TestModels(t *testing.T) {
	g, _ := start(t, sim.Tunnels(1))
	response, err := g.Capabilities(t.Context(), &gpb.CapabilityRequest{})
	if err != nil {
		t.Fatal(err)
	}
	for name, version := range map[string]string{"openconfig-interfaces": "3.8.1", "openconfig-network-instance": "4.7.0", "openconfig-mpls": "3.6.2"} {
		if !slices.ContainsFunc(response.GetSupportedModels(), func(m *gpb.ModelData) bool { return m.GetName() == name && m.GetVersion() == version }) {
			t.Errorf("Capabilities lacks %s %s", name, version)
		}
	}
	// The leaves of openconfig-mpls are in the namespace of the module that uses them.
	request := g.GetRequest(t, gpb.Encoding_PROTO, "/")
	request.UseModels = []*gpb.ModelData{{Name: "openconfig-mpls"}}
	got, err := g.TryGet(t, request)
	if err != nil || len(got) != len(got.Under(instance+"/mpls")) || !cmp.Equal(got.Entries(tunnels), []string{named(tunnels, "tunnel-1")}) {
		t.Error(got, err)
	}
}
