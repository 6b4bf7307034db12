package dialecttest

import (
	"maps"
	"strings"
	"testing"

	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	sim "github.com/mibgate/mibgate/internal/simulator"
)

const (
	eastToWest = "/te/tunnels/tunnel[index=1][instance=1][ingress=1][egress=2]"
	westToEast = "/te/tunnels/tunnel[index=2][instance=1][ingress=2][egress=1]"
	forwardXC  = "/lsr/cross-connects/cross-connect[index=0x00000001][in-segment=0x00][out-segment=0x00000001]"
	reverseXC  = "/lsr/cross-connects/cross-connect[index=0x00000001][in-segment=0x00000001][out-segment=0x00]"
)

func TestRFC7453CoRoutedTunnels(t *testing.T) {
	for section, c := range map[string]struct {
		router             *sim.Router
		tunnel, signalling string
	}{
		"9.1": {sim.RFC7453(), eastToWest, "NONE"},
		"9.3": {sim.RFC7453Signalled(), strings.Replace(eastToWest, "instance=1", "instance=0", 1), "RSVP"},
	} {
		t.Run(section, func(t *testing.T) {
			leaves := readAll(t, c.router)
			want(t, leaves, "/te/transport-profile", gt.Leaves{
				"config/global-id": "1234", "config/node-id": "10", "config/country-code": "GB", "config/carrier-code": "ABC123", "state/next-local-id": "4",
				"nodes/node[local-id=2]/config/global-id": "1234", "nodes/node[local-id=2]/config/node-id": "20",
				"ip-nodes/node[global-id=1234][node-id=20]/state/local-id":                        "2",
				"icc-nodes/node[country-code=GB][carrier-code=ABC123][node-id=30]/state/local-id": "3",
			})
			want(t, leaves, c.tunnel, gt.Leaves{
				"config/name": "TP co-routed bidirectional LSP", "config/signalling-protocol": c.signalling, "config/cross-connect": forwardXC,
				"transport-profile/config/opposite-direction": absent,
				"transport-profile/state/ingress-node":        "1234::10", "transport-profile/state/egress-node": "1234::20",
			})
			want(t, leaves, forwardXC, gt.Leaves{"config/lsp-id": "0x0102", "config/opposite-direction": reverseXC, "state/tunnel": c.tunnel, "state/out-label": "22", "state/out-interface": "eth13"})
			want(t, leaves, reverseXC, gt.Leaves{"config/opposite-direction": forwardXC, "state/tunnel": c.tunnel, "state/in-label": "21", "state/in-interface": "eth13"})
		})
	}
}

func TestRFC7453AssociatedTunnelsInBothDialects(t *testing.T) {
	for name, router := range map[string]*sim.Router{"standard": sim.RFC7453Associated(), "cisco": sim.CiscoTransport()} {
		t.Run(name, func(t *testing.T) {
			leaves := readAll(t, router)
			want(t, leaves, "/te/transport-profile", gt.Leaves{
				"state/global-id": "1234", "state/node-id": "10", "state/carrier-code": "ABC123", "ip-nodes/node[global-id=1234][node-id=10]/state/local-id": "1",
			})
			want(t, leaves, eastToWest+"/transport-profile/state", gt.Leaves{
				"opposite-direction": westToEast, "opposite-direction-valid": "true", "ingress-is-local-id": "true", "ingress-node": "1234::10", "egress-node": "1234::20",
			})
			want(t, leaves, westToEast, gt.Leaves{"state/role": "TAIL", "transport-profile/state/opposite-direction": eastToWest, "transport-profile/state/ingress-node": "1234::20"})
			want(t, leaves, forwardXC+"/state", gt.Leaves{"tunnel": eastToWest, "opposite-direction": reverseXC})
			want(t, leaves, reverseXC+"/state", gt.Leaves{"tunnel": westToEast, "opposite-direction": forwardXC})
		})
	}
}

func TestNodesThatGoByACarrierCode(t *testing.T) {
	const entry = "/te/tunnels/tunnel[index=5][instance=1][ingress=1][egress=3]/transport-profile/state"
	index := sim.TunnelIndex(5, 1, "1", "3")
	standard, cisco := sim.RFC7453(), sim.CiscoTransport()
	standard.AddRow("mplsTunnelTable", index, nil)
	standard.AddRow("mplsTunnelExtTable", index, sim.Row{"mplsTunnelExtEgressLSRLocalIdValid": sim.Enum("true")})
	want(t, readAll(t, standard), entry, gt.Leaves{"egress-node": "GB::ABC123::30", "ingress-node": absent})

	cisco.AddRow("mplsTunnelTable", index, nil)
	cisco.AddRow("cmplsTunnelExtTable", index, nil)
	leaves := readAll(t, cisco)
	want(t, leaves, entry, gt.Leaves{"egress-node": "ABC123"})
	want(t, leaves, "/te/transport-profile", gt.Leaves{"icc-nodes/node[country-code=-][carrier-code=ABC123][node-id=0]/state/local-id": "3"})
}

func TestRFC4803Section6(t *testing.T) {
	const a, b = "/lsr/gmpls-labels/label[interface=12][index=1][subindex=0]", "/lsr/gmpls-labels/label[interface=13][index=1][subindex=0]"
	leaves := readAll(t, sim.RFC4803())
	want(t, leaves, a, gt.Leaves{"config/type": "FREEFORM", "config/freeform": "0x123456789abcdef0", "state/interface-name": "eth12"})
	want(t, leaves, b, gt.Leaves{"config/freeform": "0xfedcba9876543210"})
	want(t, leaves, "/lsr", gt.Leaves{
		"in-segments/in-segment[index=0x00000015]/config/label-row":           a,
		"in-segments/in-segment[index=0x00000015]/gmpls/config/direction":     "FORWARD",
		"out-segments/out-segment[index=0x00000012]/config/top-label-row":     b,
		"out-segments/out-segment[index=0x00000012]/gmpls/config/direction":   "FORWARD",
		"in-segments/in-segment[index=0x00000016]/config/label-row":           b,
		"in-segments/in-segment[index=0x00000016]/gmpls/config/direction":     "REVERSE",
		"out-segments/out-segment[index=0x00000013]/config/top-label-row":     a,
		"out-segments/out-segment[index=0x00000013]/gmpls/config/direction":   "REVERSE",
		"gmpls-interfaces/interface[index=12]/config/rsvp-hello-period":       "3000",
		"gmpls-interfaces/interface[index=12]/config/signalling-capabilities": "RSVP_GMPLS",
	})
	want(t, leaves, "/lsr/cross-connects/cross-connect[index=0x01][in-segment=0x00000015][out-segment=0x00000012]/state", gt.Leaves{
		"lsp-id": "0x0102", "in-interface": "eth12", "out-interface": "eth13", "in-label": absent, "out-label": absent,
	})
	want(t, leaves, "/lsr/cross-connects/cross-connect[index=0x01][in-segment=0x00000016][out-segment=0x00000013]/state", gt.Leaves{
		"lsp-id": "0x0102", "in-interface": "eth13", "out-interface": "eth12",
	})
}

func TestALabelHasJustTheLeavesOfItsType(t *testing.T) {
	const label = "/lsr/gmpls-labels/label[interface=12]"
	g := serve(t, sim.GMPLS())
	leaves := g.Read(t, label)
	for keys, values := range map[string]gt.Leaves{
		"[index=1][subindex=0]": {"type": "MPLS", "mpls-label": "1001"},
		"[index=2][subindex=0]": {"type": "PORT_WAVELENGTH", "wavelength": "1550"},
		"[index=3][subindex=0]": {"type": "FREEFORM", "freeform": "0x00c0ffee"},
		"[index=4][subindex=0]": {"type": "SONET", "signal-index": "3", "branch": "2", "group-branch": "1"},
		"[index=5][subindex=2]": {"type": "SDH", "signal-index": "8", "sdh-vc": "1", "sdh-vc-branch": "2", "branch": "0", "group-branch": "0"},
		"[index=6][subindex=0]": {"type": "WAVEBAND", "waveband-id": "4", "waveband-start": "1530", "waveband-end": "1565"},
	} {
		want(t, leaves, label+keys+"/config", values)
		const keysAndStorage = 4
		if got := leaves.Under(label + keys + "/config"); len(got) != len(values)+keysAndStorage {
			t.Errorf("label %s has %v", keys, got)
		}
	}
	second := label + "[index=5][subindex=2]"
	want(t, g.Read(t, second+"/state/components"), second, gt.Leaves{"state/components": label + "[index=5][subindex=1]," + second})
	// The type is read even if it is not asked for.
	if got := g.Read(t, label+"/state/wavelength"); !maps.Equal(got, gt.Leaves{label + "[index=2][subindex=0]/state/wavelength": "1550"}) {
		t.Errorf("the wavelengths are %v", got)
	}
}

const lambda = "/te/tunnels/tunnel[index=1][instance=1][ingress=192.0.2.1][egress=192.0.2.65]"

func TestAGMPLSTunnel(t *testing.T) {
	router := sim.GMPLS()
	router.Put("gmplsTunnelReversePerfHCBytes", sim.GMPLSTunnel, sim.Int(1<<40))
	leaves := readAll(t, router)
	want(t, leaves, lambda+"/gmpls", gt.Leaves{
		"config/direction": "BIDIRECTIONAL", "config/encoding": "LAMBDA", "config/switching-type": "LSC", "config/payload": "LAMBDA",
		"config/link-protection": "DEDICATED_ONE_PLUS_ONE", "config/attributes": "LABEL_RECORDING_DESIRED", "config/upstream-notify-recipient": absent,
		"state/last-error-type": "PROTOCOL", "state/last-error-reporter": "192.0.2.9", "state/last-error-code": "24", "state/counters/reverse-octets": "1099511627776",
	})
	want(t, leaves, lambda+"/actual-route/hop[index=1]/gmpls/state", gt.Leaves{"forward-label": "1550", "reverse-label": "1551", "protection": "LOCAL_AVAILABLE"})
	want(t, leaves, "/te/explicit-hops/hop[list=1][path-option=1][index=1]/gmpls/config", gt.Leaves{"forward-label": "1550", "reverse-label": absent})
}

func TestJunosHabitsInGMPLSRows(t *testing.T) {
	router := sim.GMPLS()
	router.PutRow(sim.GMPLSTunnel, sim.Row{"gmplsTunnelGPid": sim.Int(2048), "gmplsTunnelErrorReporter": sim.Text("192.0.2.62")})
	router.AddRow("gmplsInterfaceTable", sim.Arcs(71), nil)
	leaves := readAll(t, router)
	want(t, leaves, lambda+"/gmpls/state", gt.Leaves{"payload": "2048", "last-error-reporter": "192.0.2.62"})
	want(t, leaves, "/lsr", gt.Leaves{"gmpls-interfaces/interface[index=71]/index": "71", "interfaces/interface[index=71]/index": absent})
}
