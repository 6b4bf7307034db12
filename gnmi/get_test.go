package gnmi_test

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"github.com/openconfig/gnmi/proto/gnmi_ext"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"

	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
	"github.com/mibgate/mibgate/internal/translate"
)

// The tunnels of RFC 3812, section 9, and of the P2MP draft, section 5.
const (
	rfcTunnel  = "/te/tunnels/tunnel[index=1][instance=0][ingress=192.168.100.1][egress=192.168.101.1]"
	treeTunnel = "/te/tunnels/tunnel[index=4][instance=1][ingress=192.0.2.1][egress=328]"
	firstLeaf  = treeTunnel + "/p2mp/destinations/destination[address=192.0.2.65][sub-group=132@192.0.2.1][source-sub-group=none]"
)

func serveRouter(t *testing.T, router *simulator.Router) (*gt.Gateway, *simulator.Agent) {
	t.Helper()
	target := gt.Simulated(t, "pe1", router)
	return gt.Start(t, target), target.Agent
}

func treeRoot() *simulator.Router { return simulator.P2MPRoot(simulator.P2MPDraftRoot) }

// steady drops the leaves that move with time.
func steady(leaves gt.Leaves) gt.Leaves {
	leaves = maps.Clone(leaves)
	maps.DeleteFunc(leaves, func(path, _ string) bool {
		return slices.ContainsFunc([]string{"/counters/", "/rates/", "up-time", "last-path-change", "/device/"}, func(s string) bool { return strings.Contains(path, s) })
	})
	return leaves
}

func TestGetReadsTheExampleOfRFC3812(t *testing.T) {
	g, _ := serveRouter(t, simulator.RFC3812())
	const hop = "/te/explicit-hops/hop[list=1][path-option=1]"
	g.Read(t, "/te").Want(t, gt.Leaves{
		rfcTunnel + "/config/name":                    "My first tunnel",
		rfcTunnel + "/state/description":              "Here to there",
		rfcTunnel + "/state/type":                     "P2P",
		rfcTunnel + "/state/role":                     "HEAD",
		rfcTunnel + "/state/is-interface":             "true",
		rfcTunnel + "/state/resource":                 "/te/resources/resource[index=5]",
		rfcTunnel + "/state/session-attributes":       gt.Absent,
		rfcTunnel + "/state/hop-list":                 "1",
		rfcTunnel + "/p2mp/state/integrity":           gt.Absent,
		hop + "[index=1]/config/address":              "192.168.100.1",
		hop + "[index=1]/config/type":                 "STRICT",
		hop + "[index=1]/config/as-number":            gt.Absent,
		hop + "[index=2]/state/type":                  "LOOSE",
		hop + "[index=2]/state/path-computation":      "EXPLICIT",
		"/te/resources/resource[index=5]/index":       "5",
		"/te/resources/resource[index=5]/state/index": "5",
	})
}

func TestGetJoinsTheBranchRouterOfTheDraft(t *testing.T) {
	g, _ := serveRouter(t, simulator.P2MPBranch(simulator.P2MPDraftRoot))
	const (
		d2 = treeTunnel + "/p2mp/destinations/destination[address=192.0.2.66][sub-group=2@192.0.2.17][source-sub-group=132@192.0.2.1]"
		xc = "/lsr/cross-connects/cross-connect[index=0x37][in-segment=0x00000015]"
	)
	want := gt.Leaves{
		treeTunnel + "/state/type":                                             "P2MP",
		treeTunnel + "/p2mp/state/branch-role":                                 "BRANCH",
		treeTunnel + "/p2mp/branches/branch[id=0x00000432]/state/out-label":    "8",
		treeTunnel + "/p2mp/branches/branch[id=0x00000432]/state/interface":    "eth21",
		treeTunnel + "/p2mp/branches/branch[id=0x00000017]/state/destinations": "192.0.2.66",
		d2 + "/state/branch":                                                   "0x00000017",
		d2 + "/actual-route/hop[index=1]/state/address":                        "192.0.2.34",
		d2 + "/actual-route/hop[index=2]/state/address":                        "192.0.2.66",
		xc + "[out-segment=0x00000017]/state/in-label":                         "7",
		xc + "[out-segment=0x00000017]/state/out-label":                        "9",
		xc + "[out-segment=0x00000017]/state/tunnel":                           treeTunnel,
		xc + "[out-segment=0x00000017]/config/lsp-id":                          "0x0102",
		xc + "[out-segment=0x00]/state/in-interface":                           "eth10",
		xc + "[out-segment=0x00000432]/state/out-interface":                    "eth21",
	}
	whole := g.Read(t, "mibgate:/")
	whole.Want(t, want)
	whole.Want(t, gt.Leaves{xc + "[out-segment=0x00]/state/out-label": gt.Absent})

	// A leaf that is asked for alone is read by other requests, and must be the same.
	for path, v := range steady(whole) {
		g.Read(t, path).Want(t, gt.Leaves{path: v})
	}
}

func TestEveryEncodingAndModeGivesTheSameLeaves(t *testing.T) {
	g, _ := serveRouter(t, treeRoot())
	for _, path := range []string{"mibgate:/", "/te/tunnels", treeTunnel, "/te/.../state", "/lsr/*/*/config", firstLeaf + "/state/oper-status"} {
		want := steady(g.Read(t, path))
		if len(want) == 0 {
			t.Fatalf("%s is empty", path)
		}
		for _, encoding := range []gpb.Encoding{gpb.Encoding_JSON, gpb.Encoding_JSON_IETF} {
			got, err := g.TryGet(t, g.GetRequest(t, encoding, path))
			if diff := cmp.Diff(want, steady(got)); err != nil || diff != "" {
				t.Errorf("Get %s in %s: %v\n%s", path, encoding, err, diff)
			}
			list := g.List(t, gpb.SubscriptionList_STREAM, nil, path)
			list.Encoding = encoding
			s := g.Open(t, list)
			if s.Sync(); !cmp.Equal(want, steady(s.Leaves)) {
				t.Errorf("STREAM %s in %s:\n%s", path, encoding, cmp.Diff(want, steady(s.Leaves)))
			}
			s.Close()
		}
		if diff := cmp.Diff(want, steady(g.Once(t, path))); diff != "" {
			t.Errorf("ONCE %s:\n%s", path, diff)
		}
	}
}

func TestJSONHasOneValuePerMatchedNode(t *testing.T) {
	router := simulator.RFC3812()
	router.Put("mplsTunnelPerfHCBytes", simulator.RFC3812Tunnel, simulator.Counter(1<<60+1, 0))
	g, _ := serveRouter(t, router)
	for _, test := range []struct {
		encoding gpb.Encoding
		path     string
		want     []string
	}{
		{gpb.Encoding_JSON, rfcTunnel + "/state/counters/octets", []string{`"1152921504606846977"`}},
		{gpb.Encoding_JSON_IETF, "/te/explicit-hops/hop/state/type", []string{`"STRICT"`, `"LOOSE"`}},
		{gpb.Encoding_JSON, "/te/explicit-hops/hop[index=2]/config/prefix-length", []string{`32`}},
		{gpb.Encoding_JSON, "/device/state/dialects/te", []string{`"standard"`}},
	} {
		response, err := g.Get(t.Context(), g.GetRequest(t, test.encoding, test.path), grpc.UseCompressor("gzip"))
		var got []string
		for _, n := range response.GetNotification() {
			v := n.GetUpdate()[0].GetVal()
			got = append(got, map[gpb.Encoding]string{gpb.Encoding_JSON: string(v.GetJsonVal()), gpb.Encoding_JSON_IETF: string(v.GetJsonIetfVal())}[test.encoding])
		}
		if err != nil || !slices.Equal(got, test.want) {
			t.Errorf("%s in %s: got %q, %v, want %q", test.path, test.encoding, got, err, test.want)
		}
	}
	response, err := g.Get(t.Context(), g.GetRequest(t, gpb.Encoding_JSON_IETF, "/te/resources"))
	if err != nil {
		t.Fatal(err)
	}
	const want = `{"mibgate-te:resource":[{"index":5,"config":{`
	if got := string(response.GetNotification()[0].GetUpdate()[0].GetVal().GetJsonIetfVal()); !strings.HasPrefix(got, want) {
		t.Errorf("got %s, want it to begin %s", got, want)
	}
}

func TestGetNarrows(t *testing.T) {
	g, _ := serveRouter(t, simulator.RFC3812())
	depth := func(level uint32) []*gnmi_ext.Extension {
		return []*gnmi_ext.Extension{{Ext: &gnmi_ext.Extension_Depth{Depth: &gnmi_ext.Depth{Level: level}}}}
	}
	probes := []string{"/index", "/config/name", "/state/name", "/state/oper-status", "/state/counters/errors"}
	for name, test := range map[string]struct {
		request *gpb.GetRequest
		want    []string
	}{
		"all":         {&gpb.GetRequest{}, probes},
		"config":      {&gpb.GetRequest{Type: gpb.GetRequest_CONFIG}, probes[:2]},
		"state":       {&gpb.GetRequest{Type: gpb.GetRequest_STATE}, probes[2:]},
		"operational": {&gpb.GetRequest{Type: gpb.GetRequest_OPERATIONAL}, probes[3:]},
		"depth 1":     {&gpb.GetRequest{Extension: depth(1)}, probes[:1]},
		"depth 2":     {&gpb.GetRequest{Extension: depth(2)}, probes[:4]},
		"its model":   {&gpb.GetRequest{UseModels: []*gpb.ModelData{{Name: "mibgate-te"}}}, probes},
		"other model": {&gpb.GetRequest{UseModels: []*gpb.ModelData{{Name: "mibgate-lsr"}}}, nil},
	} {
		test.request.Encoding, test.request.Path = gpb.Encoding_PROTO, []*gpb.Path{gt.Path(t, "/te/tunnels/tunnel")}
		leaves, err := g.TryGet(t, test.request)
		var got []string
		for _, probe := range probes {
			if _, ok := leaves[rfcTunnel+probe]; ok {
				got = append(got, probe)
			}
		}
		if err != nil || !slices.Equal(got, test.want) {
			t.Errorf("%s: got %v, %v, want %v", name, got, err, test.want)
		}
	}
}

func TestGetRefuses(t *testing.T) {
	g, agent := serveRouter(t, simulator.RFC3812())
	get := func(path string) *gpb.GetRequest { return g.GetRequest(t, gpb.Encoding_JSON, path) }
	for _, test := range []struct {
		request *gpb.GetRequest
		code    codes.Code
		word    string
	}{
		{get("/te/tunnel"), codes.Unimplemented, "tunnels"},
		{get("/te/tunnels/tunnel[index=one]"), codes.InvalidArgument, "whole number"},
		{get("/te/resources/resource[index=6]"), codes.NotFound, "pe1 has no /te/resources/resource[index=6]"},
		{get(rfcTunnel + "/p2mp"), codes.NotFound, "p2mp"},
		{get("/lsr/in-segments/in-segment[index=0x" + strings.Repeat("01", 200) + "]"), codes.NotFound, "in-segment"},
		{get("/lsr/label-stacks/label"), codes.OK, ""},
		{g.To("pe9").GetRequest(t, gpb.Encoding_JSON, "/te"), codes.NotFound, `"pe9"`},
		{g.GetRequest(t, gpb.Encoding_ASCII, "/te"), codes.Unimplemented, "JSON_IETF"},
		{&gpb.GetRequest{UseModels: []*gpb.ModelData{{Name: "acme"}}}, codes.Unimplemented, "acme"},
		{&gpb.GetRequest{Extension: []*gnmi_ext.Extension{{Ext: &gnmi_ext.Extension_History{}}}}, codes.Unimplemented, "history"},
		{&gpb.GetRequest{Prefix: &gpb.Path{Origin: "mibgate"}, Path: []*gpb.Path{{Origin: "openconfig"}}}, codes.InvalidArgument, "origin"},
	} {
		_, err := g.TryGet(t, test.request)
		gt.WantCode(t, err, test.code, test.word)
	}

	agent.SetFaults(simulator.Faults{FailSubtree: "mplsTunnelOperStatus"})
	_, err := g.TryGet(t, get("/te/tunnels"))
	gt.WantCode(t, err, codes.Unavailable, "pe1", "genErr")
	g.Read(t, "/te/resources").Want(t, gt.Leaves{"/te/resources/resource[index=5]/state/max-rate": "0"})
}

func TestASilentRouterIsUnavailableAndSaysSo(t *testing.T) {
	target := gt.Simulated(t, "pe1", simulator.RFC3812())
	target.SNMP.Timeout, target.SNMP.Community = 20*time.Millisecond, "not-public"
	g := gt.Start(t, target, gt.Simulated(t, "pe2", simulator.RFC3812()))
	_, err := g.TryGet(t, g.To("pe1").GetRequest(t, gpb.Encoding_JSON, "/te"))
	gt.WantCode(t, err, codes.Unavailable, "pe1: no reply from "+target.Agent.Addr(), "community")
	state := g.To("pe1").Read(t, "/device/state")
	state.Want(t, gt.Leaves{"/device/state/reachable": "false", "/device/state/dialects/te": gt.Absent})
	if all := err.Error() + g.Log() + state["/device/state/last-error"]; strings.Contains(all, "not-public") {
		t.Errorf("the community shows in %s", all)
	}
	const leaf = "/te/global/state/tunnels-active"
	if diff := cmp.Diff(gt.Leaves{"pe2:" + leaf: "1"}, g.To("*").Read(t, leaf)); diff != "" {
		t.Errorf("with * (-want +got):\n%s", diff)
	}
}

func TestTheRouterIsNamedAndEchoed(t *testing.T) {
	g := gt.Start(t, gt.Simulated(t, "pe1", simulator.RFC3812()), gt.Simulated(t, "pe2", simulator.Tunnels(7)))
	request := g.GetRequest(t, gpb.Encoding_PROTO, "mibgate-te:/te/global/state/tunnels-configured")
	_, err := g.TryGet(t, request)
	gt.WantCode(t, err, codes.InvalidArgument, "--target", "pe1, pe2")

	ctx := metadata.AppendToOutgoingContext(t.Context(), "target", "pe2")
	for target, want := range map[string]uint64{"": 7, "pe1": 1} {
		request.Prefix = &gpb.Path{Target: target}
		response, err := g.Get(ctx, request)
		if err != nil {
			t.Fatal(err)
		}
		n := response.GetNotification()[0]
		if n.GetUpdate()[0].GetVal().GetUintVal() != want || n.GetPrefix().GetTarget() != target || n.GetPrefix().GetOrigin() != "mibgate-te" {
			t.Errorf("with target %q: got %v, want %d tunnels and the prefix echoed", target, n, want)
		}
	}
}

func TestAReadCostsOnlyWhatItNeeds(t *testing.T) {
	g, agent := serveRouter(t, simulator.Tunnels(10000))
	const tunnel = "/te/tunnels/tunnel[index=5001][instance=1][ingress=192.0.2.1][egress=198.51.100.1]"
	leaves := g.Read(t, tunnel)
	leaves.Want(t, gt.Leaves{tunnel + "/state/name": "tunnel-5001"})
	for path := range leaves {
		agent.ResetCounts()
		if g.Read(t, path); agent.Counts().Requests > 2 {
			t.Errorf("%s cost %d requests, want at most 2", path, agent.Counts().Requests)
		}
	}

	agent.ResetCounts()
	g.Read(t, "/te/tunnels/tunnel[index=5001]/state/oper-status")
	if counts := agent.Counts(); counts.Requests > 2 || counts.Values > 60 {
		t.Errorf("a leaf by its leading key cost %d requests and %d values", counts.Requests, counts.Values)
	}

	agent.ResetCounts()
	if got := len(g.Once(t, "/te/tunnels/tunnel/state/name")); got != 10000 || agent.Counts().Values > 10100 {
		t.Errorf("%d names cost %d values, want 10000 of each", got, agent.Counts().Values)
	}
}

func TestConcurrentGetsShareARead(t *testing.T) {
	g, agent := serveRouter(t, simulator.RFC3812())
	const clients, leaf = 10, rfcTunnel + "/state/name"
	g.Read(t, leaf)
	agent.ResetCounts()
	// The router holds its answer back while the Gets arrive.
	agent.SetFaults(simulator.Faults{Delay: 300 * time.Millisecond})
	var group sync.WaitGroup
	for range clients {
		group.Go(func() { g.Read(t, leaf).Want(t, gt.Leaves{leaf: "My first tunnel"}) })
	}
	if group.Wait(); agent.Counts().Requests > clients/2 {
		t.Errorf("%d Gets at once cost %d requests", clients, agent.Counts().Requests)
	}
}

func TestAReadThatRunsOutOfTimeSaysHowFarItGot(t *testing.T) {
	g, agent := serveRouter(t, simulator.Tunnels(1000))
	agent.SetFaults(simulator.Faults{Delay: 100 * time.Millisecond})
	matches, err := gt.Catalog(t).Schema.Resolve("", gt.Path(t, "/te").GetElem())
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 250*time.Millisecond)
	defer cancel()
	_, err = g.Fleet.Device("pe1").Read(ctx, translate.Select(gt.Catalog(t), matches, translate.Filter{}))
	if !errors.Is(err, context.DeadlineExceeded) || !strings.Contains(err.Error(), "pe1: the client's time ran out after the router had answered") {
		t.Errorf("got %v", err)
	}
}

func TestCapabilities(t *testing.T) {
	response, err := gt.Start(t).Capabilities(t.Context(), &gpb.CapabilityRequest{})
	if err != nil {
		t.Fatal(err)
	}
	want := []gpb.Encoding{gpb.Encoding_JSON, gpb.Encoding_JSON_IETF, gpb.Encoding_PROTO}
	if !slices.Equal(response.GetSupportedEncodings(), want) || response.GetGNMIVersion() != "0.10.0" {
		t.Errorf("got version %s and encodings %v", response.GetGNMIVersion(), response.GetSupportedEncodings())
	}
	for _, name := range []string{"mibgate-te", "mibgate-lsr", "mibgate-device", "mibgate-types"} {
		if !slices.ContainsFunc(response.GetSupportedModels(), func(m *gpb.ModelData) bool { return m.GetName() == name && m.GetVersion() != "" }) {
			t.Errorf("%s is not listed with a version", name)
		}
	}
}
