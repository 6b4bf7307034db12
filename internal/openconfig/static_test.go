package openconfig_test

import (
	"testing"

	sim "github.com/mibgate/mibgate/internal/simulator"
)

const (
	ingressJSON = `{"ingress": {"lsp-next-hops": {"lsp-next-hop": [
		{"index": 1, "config": {"ip-address": "192.0.2.9", "interface": "eth12", "push-label": "IPV4_EXPLICIT_NULL"}}]}}}`
	transitJSON = `{"transit": {"config": {"incoming-label": 1000}, "lsp-next-hops": {"lsp-next-hop": [
		{"index": 0, "config": {"ip-address": "192.0.2.9", "interface": "eth12", "push-label": 2000}},
		{"index": 70000, "config": {"ip-address": "2001:db8::9", "interface": "eth13", "push-label": "IMPLICIT_NULL"}}]}}}`
	egressJSON  = `{"egress": {"config": {"incoming-label": 1001}}}`
	forwardJSON = `{"egress": {"config": {"incoming-label": 1002}, "lsp-next-hops": {"lsp-next-hop": [
		{"index": 0, "config": {"ip-address": "192.0.2.9", "interface": "eth12"}}]}}}`
)

func TestAnyStaticLSPReplacesAnyOther(t *testing.T) {
	shapes := []struct {
		json         string
		in, out, xcs int
	}{{ingressJSON, 0, 1, 1}, {transitJSON, 1, 2, 2}, {egressJSON, 1, 0, 1}, {forwardJSON, 1, 1, 1}}
	b := newBench(t, sim.Empty(), disruptive)
	empty := b.router.Configuration()
	for i, first := range shapes {
		lsp := named(statics, []string{"to pe2", "xc-0x00000015"}[i%2])
		for _, second := range shapes {
			b.set(update(lsp, first.json))
			b.readsBack(lsp, first.json)
			b.set(replace(lsp, second.json))
			b.readsBack(lsp, second.json)
			b.wantRows("mplsInSegmentTable", second.in)
			b.wantRows("mplsOutSegmentTable", second.out)
			b.wantRows("mplsXCTable", second.xcs)
			b.set(remove(lsp))
			b.wantConfiguration(empty)
		}
	}
}

func TestStaticLSPsForward(t *testing.T) {
	b := newBench(t, sim.Empty())
	b.set(update(named(statics, "east"), transitJSON), update(named(statics, "west"), forwardJSON))
	b.set(remove(named(statics, "east") + "/transit/lsp-next-hops/lsp-next-hop[index=70000]"))
	all := under(t, b.Gateway, afts)
	all.Want(t, leaves{"mpls/label-entry[label=1000]/state/next-hop-group": "1000", "mpls/label-entry[label=1002]/state/next-hop-group": "1002"})
	if got := all.Entries("next-hops/next-hop"); len(got) != 2 {
		t.Errorf("got next hops %v, want one for each LSP", got)
	}
}
