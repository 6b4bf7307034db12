package main

import (
	"testing"

	"github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

func TestMakeTunnel(t *testing.T) {
	router := simulator.RFC3812()
	g := gatewaytest.Start(t, gatewaytest.Simulated(t, "pe1", router))
	index, err := makeTunnel(t.Context(), g, order{target: "pe1", name: "video", from: "192.0.2.1", to: "192.0.2.65", kbps: 2500})
	if err != nil {
		t.Fatal(err)
	}
	tunnel := simulator.TunnelIndex(index, 0, "192.0.2.1", "192.0.2.65")
	if name, status := router.Get("mplsTunnelName", tunnel).Octets, router.Get("mplsTunnelOperStatus", tunnel).Number; index == 1 || name != "video" || status != 1 {
		t.Errorf("tunnel %d is named %q and has status %d; want a new one, named video and up(1)", index, name, status)
	}
	resource, _ := simulator.Index(router.Get("mplsTunnelResourcePointer", tunnel).Octets).CutPrefix(router.OID("mplsTunnelResourceMaxRate"))
	if rate := router.Get("mplsTunnelResourceMaxRate", resource).Number; rate != 2500 {
		t.Errorf("it reserves %d kbit/s, want 2500", rate)
	}
}
