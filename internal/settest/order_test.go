package settest

import (
	"fmt"
	"maps"
	"strings"
	"testing"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"

	"github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

// In these tests RowStatus is active(1), notInService(2), createAndGo(4) or
// destroy(6), and AdminStatus is up(1) or down(2).

func TestWhatIsPointedToComesFirstAndGoesLast(t *testing.T) {
	b := newBench(t, simulator.Empty())
	b.sends(updating("/te", `{
		tunnels: {tunnel: [{index: 4, instance: 0, ingress: 192.0.2.1, egress: "328",
			config: {name: video, type: P2MP, signalling-protocol: RSVP, admin-status: UP, resource: "/te/resources/resource[index=9]"},
			p2mp: {config: {integrity: true}, destinations: {destination: [
				{address: 192.0.2.65, sub-group: 132@192.0.2.1, source-sub-group: none, config: {hop-list: 1, path-option: 1}}]}}}]},
		explicit-hops: {hop: [{list: 1, path-option: 1, index: 1, config: {address: 192.0.2.9, type: STRICT}}]},
		resources: {resource: [{index: 9, config: {max-rate: 0}}]}}`),
		"mplsTunnelResourceRowStatus=4", "mplsTunnelRowStatus=4", "mplsTeP2mpTunnelRowStatus=4",
		"mplsTunnelHopRowStatus=4", "mplsTeP2mpTunnelDestRowStatus=4", "mplsTunnelAdminStatus=1")
	b.sends(deleting("/te"),
		"mplsTunnelAdminStatus=2", "mplsTeP2mpTunnelDestRowStatus=6", "mplsTunnelHopRowStatus=6",
		"mplsTeP2mpTunnelRowStatus=6", "mplsTunnelRowStatus=6", "mplsTunnelResourceRowStatus=6")
}

func TestFrozenColumnsChangeOutOfService(t *testing.T) {
	change := "updates: [{path: '" + resource5 + "/config/max-rate', value: 64}"
	steps := []string{"mplsTunnelAdminStatus=2", "mplsTunnelRowStatus=2", "mplsTunnelResourceRowStatus=2",
		"mplsTunnelResourceMaxRate=64", "mplsTunnelResourceRowStatus=1", "mplsTunnelRowStatus=1"}
	b := made(t, "rfc3812")
	newBench(t, b.router.Clone(), allowDisruption).sends(change+"]", append(steps, "mplsTunnelAdminStatus=1")...)
	b.sends(change+", {path: '"+firstTunnel+"/config/admin-status', value: DOWN}]", steps...)
}

func TestARowIsRepointedBeforeItsOldTargetGoes(t *testing.T) {
	made(t, "rfc3812").sends(deleting(resource5)+updating("/te", `{resources: {resource: [{index: 6}]}, tunnels: {tunnel: [{config: {
		index: 1, instance: 0, ingress: 192.168.100.1, egress: 192.168.101.1, admin-status: DOWN, resource: "/te/resources/resource[index=6]"}}]}}`),
		"mplsTunnelAdminStatus=2", "mplsTunnelRowStatus=2", "mplsTunnelResourceRowStatus=4",
		"mplsTunnelResourcePointer=0", "mplsTunnelResourceRowStatus=6", "mplsTunnelRowStatus=1")
}

func TestALabelIsFreedBeforeItIsTakenAgain(t *testing.T) {
	b := newBench(t, simulator.Empty())
	b.apply(updating("/lsr/in-segments/in-segment[index=0x02]/config", "{if-index: 10, label: 7}"))
	b.sends(replacing("/lsr/in-segments/in-segment", "[{index: '0x01', config: {if-index: 10, label: 7}}]"), "mplsInSegmentRowStatus=6", "mplsInSegmentRowStatus=4")
}

func TestDestinationsComeAndGoWithoutTouchingTheTree(t *testing.T) {
	b := made(t, "p2mp-tree")
	b.sends(updating(treeDestination("192.0.2.67"), "{}"), "mplsTeP2mpTunnelDestRowStatus=4")
	b.sends(deleting(treeDestination("192.0.2.65")), "mplsTeP2mpTunnelDestRowStatus=6")
	b.sends(replacing(treeTunnel+"/p2mp/destinations/destination", `[
		{address: 192.0.2.66, sub-group: 132@192.0.2.1, source-sub-group: none, config: {hop-list: 2, path-option: 1}},
		{address: "2001:db8::1", sub-group: 132@192.0.2.1, source-sub-group: none}]`),
		"mplsTeP2mpTunnelDestRowStatus=6", "mplsTeP2mpTunnelDestRowStatus=4")
	b.Read(t, treeTunnel).Want(t, gatewaytest.Leaves{
		treeTunnel + "/state/counters/state-transitions": "1", treeDestination("192.0.2.66") + "/state/counters/state-transitions": "1",
		treeDestination("2001:db8::1") + "/state/oper-status": "UP",
	})
	b.refuses(parseSet(t, updating(treeTunnel+"/config", "{type: P2P, admin-status: DOWN}")), codes.FailedPrecondition, "while it holds")
	b.apply(deleting(treeTunnel+"/p2mp") + updating(treeTunnel+"/config/admin-status", "DOWN"))
	b.Read(t, treeTunnel).Want(t, gatewaytest.Leaves{treeTunnel + "/state/type": "P2P", treeTunnel + "/state/row-status": "ACTIVE"})
}

func TestSweepsSpareWhatSignallingMade(t *testing.T) {
	router := simulator.P2MPBranch(simulator.P2MPDraftRoot)
	b, before := newBench(t, router), router.Configuration()
	for _, sweep := range []string{deleting("/te/tunnels/tunnel"), deleting("/te/explicit-hops"), deleting("/te/resources/resource[index=*]"), replacing("/lsr/cross-connects", "{}"), deleting("/lsr/out-segments")} {
		b.apply(sweep)
		b.wantConfiguration(before)
	}
	signalled := b.Read(t, "/te/tunnels").Entries("/te/tunnels/tunnel")[0]
	b.refuses(parseSet(t, replacing(signalled, "{config: {admin-status: DOWN}}")), codes.FailedPrecondition, "the router made this entry")
}

func TestASignalledInstanceDoesNotHoldWhatItsTunnelUses(t *testing.T) {
	b := newBench(t, simulator.P2MPRoot(simulator.P2MPDraftRoot))
	b.mustSend(exampleSet(t, "p2mp-tree", "delete"))
	if rows := b.router.Rows("mplsTunnelResourceTable"); len(rows) != 0 {
		t.Errorf("resources remain: %q", rows)
	}
}

func TestReplacingWithWhatWasReadSendsNothing(t *testing.T) {
	var benches []*bench
	for _, name := range simulator.Scenarios() {
		router, err := simulator.Scenario(name)
		if err != nil {
			t.Fatal(err)
		}
		benches = append(benches, newBench(t, router))
	}
	for _, name := range examples(t) {
		benches = append(benches, made(t, name))
	}
	for i, b := range benches {
		get := b.GetRequest(t, gpb.Encoding_JSON_IETF, "/te", "/lsr", "/mvpn")
		get.Type = gpb.GetRequest_CONFIG
		reply, err := b.Get(t.Context(), get)
		if err != nil {
			t.Fatal(err)
		}
		r := &gpb.SetRequest{}
		for _, n := range reply.GetNotification() {
			for _, u := range n.GetUpdate() {
				r.Replace = append(r.Replace, &gpb.Update{Path: &gpb.Path{Elem: append(n.GetPrefix().GetElem(), u.GetPath().GetElem()...)}, Val: u.GetVal()})
			}
		}
		if sets, err := b.send(t.Context(), r); sets != 0 || err != nil || len(r.GetReplace()) == 0 {
			t.Errorf("router %d: %d replaces sent %d SETs: %v", i, len(r.GetReplace()), sets, err)
		}
	}
}

func TestWhatIsRemovedGoesBackToItsDefault(t *testing.T) {
	b := made(t, "rfc3812")
	b.apply(replacing(firstTunnel+"/config", "{admin-status: DOWN, name: other}") + deleting(firstHop+"/config/path-option-name"))
	b.Read(t, "/te").Want(t, gatewaytest.Leaves{
		firstTunnel + "/config/name": "other", firstTunnel + "/config/description": "", firstTunnel + "/config/resource": gatewaytest.Absent,
		firstTunnel + "/config/signalling-protocol": "NONE", firstTunnel + "/config/hop-list": "0", firstHop + "/config/path-option-name": "",
	})
}

func TestAHopChangesItsKind(t *testing.T) {
	b := newBench(t, simulator.Empty())
	for _, c := range []struct {
		request string
		want    gatewaytest.Leaves
	}{
		{updating(firstHop+"/config/as-number", "65000"), gatewaytest.Leaves{"as-number": "65000"}},
		{updating(firstHop+"/config/address", "192.0.2.1"), gatewaytest.Leaves{"address": "192.0.2.1"}},
		{updating(firstHop+"/config/unnumbered-interface", "3"), gatewaytest.Leaves{"address": "192.0.2.1", "unnumbered-interface": "3"}},
		{updating(firstHop+"/config/address", "192.0.2.2"), gatewaytest.Leaves{"address": "192.0.2.2", "unnumbered-interface": "3"}},
		{deleting(firstHop + "/config/unnumbered-interface"), gatewaytest.Leaves{"address": "192.0.2.2"}},
		{replacing(firstHop, "{config: {lsp-id: '0x0102'}}"), gatewaytest.Leaves{"lsp-id": "0x0102"}},
	} {
		b.apply(c.request)
		got, want := b.Read(t, firstHop+"/config"), gatewaytest.Leaves{}
		for _, leaf := range []string{"address", "as-number", "unnumbered-interface", "lsp-id"} {
			if want[firstHop+"/config/"+leaf] = c.want[leaf]; c.want[leaf] == "" {
				want[firstHop+"/config/"+leaf] = gatewaytest.Absent
			}
		}
		got.Want(t, want)
	}
}

func TestOnlyChangesAreSplit(t *testing.T) {
	b := made(t, "rfc3812")
	b.agent.SetFaults(simulator.Faults{MaxSetSize: 400})
	long := strings.Repeat("x", 250)
	texts := fmt.Sprintf("{name: %s, description: %s, admin-status: DOWN}", long, long)
	b.apply(updating(firstTunnel+"/config", texts))
	b.Read(t, firstTunnel).Want(t, gatewaytest.Leaves{firstTunnel + "/state/name": long, firstTunnel + "/state/description": long})

	before := b.router.Configuration()
	_, err := b.send(t.Context(), parseSet(t, updating(newTunnel+"/config", texts)))
	gatewaytest.WantCode(t, err, codes.Aborted, newTunnel, "tooBig", "cannot safely be split")
	b.wantConfiguration(before)

	// Its defaults are what makes this one too big.
	b.apply(updating(newTunnel+"/config/name", "short"))
}

func TestAnAgentMayLackColumns(t *testing.T) {
	router := simulator.New("pe1")
	router.Define("1.3.6.1.2.1.10.166.3", `module MPLS-TE-STD-MIB
mplsTunnelConfigured 1.1 Gauge32
mplsTunnelResourceTable 2.6 TABLE index=number
  mplsTunnelResourceMaxRate 2 Gauge32 write required
  mplsTunnelResourceWeight 8 Gauge32
  mplsTunnelResourceRowStatus 9 RowStatus write`)
	router.Put("mplsTunnelConfigured", simulator.Scalar, simulator.Int(0))
	b := newBench(t, router)
	// Of its eight columns the agent takes one, and each of the others is refused only once.
	if sets := b.apply(updating("/te/resources/resource", "[{index: 1}, {index: 2}]")); sets != 7+2 {
		t.Errorf("it took %d SETs, want 9", sets)
	}

	before := b.router.Configuration()
	_, err := b.send(t.Context(), parseSet(t, deleting("/te/resources")+updating(resource5+"/config/weight", "3")))
	gatewaytest.WantCode(t, err, codes.Aborted, "pe1: "+resource5+"/config/weight", "mplsTunnelResourceWeight.5", "notWritable")
	b.wantConfiguration(before)
}

func TestARowThatWasOutOfServiceIsRestoredSo(t *testing.T) {
	b := made(t, "rfc3812")
	b.router.Put("mplsTunnelRowStatus", simulator.RFC3812Tunnel, simulator.Int(2))
	before := maps.Clone(b.router.Configuration())
	b.agent.SetFaults(simulator.Faults{RefuseSet: 5})
	_, err := b.send(t.Context(), exampleSet(t, "rfc3812", "delete"))
	gatewaytest.WantCode(t, err, codes.Aborted)
	b.wantConfiguration(before)
}

func TestATreeOfAThousandDestinations(t *testing.T) {
	t.Parallel()
	b := newBench(t, simulator.Empty())
	empty := b.router.Configuration()
	var destinations []string
	for i := range 1000 {
		destinations = append(destinations, fmt.Sprintf("{address: '2001:db8::%x', sub-group: 1@192.0.2.1, source-sub-group: none}", i+1))
	}
	tree := "{config: {admin-status: UP}, p2mp: {destinations: {destination: [" + strings.Join(destinations, ",") + "]}}}"
	for _, request := range []string{updating(treeTunnel, tree), deleting(treeTunnel)} {
		if sets := b.apply(request); sets != 1003 {
			t.Errorf("it took %d SETs, want one for each destination and three for the tunnel", sets)
		}
	}
	b.wantConfiguration(empty)
}

func TestATunnelIsMadeInThePrestandardDialect(t *testing.T) {
	b := newBench(t, simulator.Prestandard())
	before := b.router.Configuration()
	const hop, resource = "/te/explicit-hops/hop[list=9][path-option=1][index=1]", "/te/resources/resource[index=9]"
	b.apply("updates: [{path: '" + hop + "/config/address', value: '2001:db8::9'}, {path: '" + resource + "/config/max-rate', value: 8}, " +
		"{path: '" + newTunnel + "/config', value: {name: new, hop-list: 9, resource: '" + resource + "', admin-status: UP}}]")
	b.Read(t, "/te").Want(t, gatewaytest.Leaves{
		hop + "/state/address": "2001:db8::9", newTunnel + "/state/resource": resource, newTunnel + "/state/admin-status": "UP",
	})
	b.apply("deletes: ['" + newTunnel + "', '" + hop + "', '" + resource + "']")
	b.wantConfiguration(before)
}
