package dialecttest

import (
	"maps"
	"testing"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"

	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	sim "github.com/mibgate/mibgate/internal/simulator"
)

func (g lab) update(t *testing.T, path, json string) error {
	t.Helper()
	_, err := g.Set(t.Context(), &gpb.SetRequest{Update: []*gpb.Update{{
		Path: gt.Path(t, path), Val: &gpb.TypedValue{Value: &gpb.TypedValue_JsonIetfVal{JsonIetfVal: []byte(json)}},
	}}})
	return err
}

func TestWritesReachEachDialectsObjects(t *testing.T) {
	const destination = tree + "/p2mp/destinations/destination[address=192.0.2.65][sub-group=132@192.0.2.1][source-sub-group=none]"
	leaf := sim.RootDestination(sim.P2MPSignalled, "192.0.2.65")
	for _, c := range []struct {
		router     func() *sim.Router
		path, json string
		object     string
		index      sim.Index
		want       string
	}{
		{sim.Junos, secondary + "/config/admin-status", `"DOWN"`, "mplsTunnelAdminStatus", sim.JunosSecondary, "INTEGER 2"},
		{sim.CiscoMVPN, destination + "/config/admin-status", `"DOWN"`, "cmplsTeP2mpTunnelDestAdminStatus", leaf, "INTEGER 2"},
		{sim.JuniperMVPN, destination + "/config/admin-status", `"DOWN"`, "jnxMplsTeP2mpTunnelDestAdminStatus", leaf, "INTEGER 2"},
		{sim.CiscoMVPN, "/mvpn/vrfs/vrf[name=red]/default-mdt/config", `{"group": "232.0.0.1"}`, "ciscoMvpnMdtDefaultAddress", sim.Sized("red"), `OCTET STRING "\xe8\x00\x00\x01"`},
		{sim.CiscoTransport, "/te/transport-profile/nodes/node[local-id=9]/config", `{"global-id": 1, "node-id": 7}`, "cmplsNodeConfigNodeId", sim.Arcs(9), "Gauge32 7"},
		{sim.RFC8503, blue + "/bgp/config/message-rate-limit", `50`, "mvpnBgpMsgRateLimit", sim.Sized("blue"), "Gauge32 50"},
		{sim.MVPN, "/mvpn/vrfs/vrf[name=red]/bgp/config", `{"import-route-target": "64:1"}`, "mvpnBgpGenCmcastImportRt", sim.Sized("red"), `OCTET STRING "\x00\x00\x00@\x00\x00\x00\x01"`},
		{sim.GMPLS, "/lsr/gmpls-labels/label[interface=13][index=1][subindex=0]/config", `{"type": "SONET", "signal-index": 3}`, "gmplsLabelSonetSdhSignalIndex", sim.Arcs(13, 1, 0), "INTEGER 3"},
		{sim.GMPLS, "/lsr/gmpls-interfaces/interface[index=12]/config/rsvp-hello-period", `9000`, "gmplsInterfaceRsvpHelloPeriod", sim.Arcs(12), "Gauge32 9000"},
		{sim.Prestandard, oldTunnel + "/config/admin-status", `"DOWN"`, "mplsTunnelAdminStatus", sim.PrestandardTunnel, "INTEGER 2"},
		{sim.Prestandard, "/te/tunnels/tunnel[index=2][instance=0][ingress=1][egress=2]/config", `{"hold-priority": 3, "admin-status": "UP"}`, "mplsTunnelHoldingPrio", sim.Arcs(2, 0, 1, 2), "INTEGER 3"},
		{sim.Prestandard, oldTransit + "/config/admin-status", `"DOWN"`, "mplsXCAdminStatus", sim.PrestandardTransit, "INTEGER 2"},
		{sim.Prestandard, "/lsr/in-segments/in-segment[index=0x0000000c00000063]/config", `{"pop-count": 2}`, "mplsInSegmentNPop", sim.Arcs(12, 99), "INTEGER 2"},
		{sim.Prestandard, "/te/explicit-hops/hop[list=2][path-option=1][index=1]/config", `{"address": "192.0.2.9", "type": "LOOSE"}`, "mplsTunnelHopIpv4Addr", sim.Arcs(2, 1, 1), `OCTET STRING "\xc0\x00\x02\t"`},
	} {
		t.Run(c.object, func(t *testing.T) {
			router := c.router()
			if err := serve(t, router).update(t, c.path, c.json); err != nil {
				t.Fatal(err)
			}
			if got := router.Get(c.object, c.index).String(); got != c.want {
				t.Errorf("the router has %s, want %s", got, c.want)
			}
		})
	}
}

func TestJunipersMVPNCannotBeWritten(t *testing.T) {
	router := sim.JuniperMVPN()
	g, before := serve(t, router), router.Configuration()
	if err := g.update(t, blue+"/config/routing-protocol", `"PIM"`); err == nil || g.agent.Counts().Sets > 0 || !maps.Equal(before, router.Configuration()) {
		t.Errorf("got %v after %d SETs", err, g.agent.Counts().Sets)
	}
	gt.WantCode(t, g.update(t, "/mvpn/vrfs/vrf[name=blue]/bgp/config/import-route-target", `"65536:65536"`), codes.InvalidArgument, "65000:1")
}
