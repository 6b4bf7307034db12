package settest

import (
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/request"
	"github.com/mibgate/mibgate/internal/simulator"
	"github.com/mibgate/mibgate/internal/tree"
)

// A kind is a few entries of one list, or a container of scalars.
type kind struct {
	entries []string
	// always holds what an entry cannot be made without.
	always map[string]string
}

// kinds has every list that can be written. The entries are few, so that
// requests keep meeting what earlier ones made.
var kinds = map[string]kind{
	"scalars":  {entries: []string{"/te/global", "/lsr/global", "/mvpn/global", "/te/transport-profile", "/lsr/gmpls-interfaces/interface[index=10]"}},
	"tunnel":   {entries: []string{treeTunnel, firstTunnel, "/te/tunnels/tunnel[index=2][instance=1][ingress=1][egress=2]"}},
	"leaf":     {entries: []string{treeDestination("192.0.2.65"), treeDestination("2001:db8::1")}},
	"resource": {entries: []string{resource5, "/te/resources/resource[index=6]"}},
	"hop":      {entries: []string{firstHop, "/te/explicit-hops/hop[list=1][path-option=1][index=2]", "/te/explicit-hops/hop[list=2][path-option=2][index=1]"}},
	"node":     {entries: []string{"/te/transport-profile/nodes/node[local-id=1]", "/te/transport-profile/nodes/node[local-id=2]"}},
	"segment":  {entries: []string{"/lsr/in-segments/in-segment[index=0x01]", "/lsr/out-segments/out-segment[index=0x0002]"}},
	"xc": {entries: []string{
		"/lsr/cross-connects/cross-connect[index=0x01][in-segment=0x01][out-segment=0x00]",
		"/lsr/cross-connects/cross-connect[index=0x01][in-segment=0x00][out-segment=0x0002]",
	}},
	"stack":    {entries: []string{"/lsr/label-stacks/label[stack=0x01][index=1]", "/lsr/label-stacks/label[stack=0x01][index=2]"}},
	"label":    {[]string{"/lsr/gmpls-labels/label[interface=12][index=1][subindex=0]"}, map[string]string{"/config/type": "PORT_WAVELENGTH"}},
	"vrf":      {entries: []string{"/mvpn/vrfs/vrf[name=red]"}},
	"template": {entries: []string{"/mvpn/pmsi-templates/template[vrf=red][type=PIM_SSM][option=0][group=232.0.0.1][name=t]"}},
	"policy":   {entries: []string{"/mvpn/vrfs/vrf[name=red]/s-pmsi-policies/policy[group=232.1.1.0/24][source=198.51.100.1/32]"}},
}

// pointees gives the kind that each pointer leads to.
var pointees = map[string]string{
	"resource": "resource", "traffic-parameters": "resource", "extra-parameters": "resource", "cross-connect": "xc",
	"label-row": "label", "top-label-row": "label", "forward-label-row": "label", "reverse-label-row": "label",
	"i-pmsi-template": "template", "inter-as-template": "template", "template": "template",
}

// choices has the values of leaves whose type allows more than routers do.
var choices = map[string][]string{
	"storage-type": {"VOLATILE", "NON_VOLATILE"}, "lsp-id": {"0x0102", "0x010203040506"}, "label-stack": {"0x00", "0x01"},
	"hop-list": {"0", "1", "2"}, "path-option": {"0", "1", "2"}, "country-code": {"NL", ""}, "carrier-code": {"ABC", ""},
	"import-route-target": {"65000:1", "192.0.2.1:1"}, "freeform": {"0x01"}, "admin-status": {"UP", "UP", "DOWN"},
}

type generator struct {
	*rand.Rand
	t       *testing.T
	catalog *catalog.Catalog
	profile *catalog.Profile
}

func newGenerator(b *bench, seed uint64) generator {
	c := gatewaytest.Catalog(b.t)
	dialects := slices.Collect(maps.Values(b.target.Dialects))
	for _, d := range c.Dialects {
		if d.Name == "standard" && b.target.Dialects[d.Family] == nil {
			dialects = append(dialects, d)
		}
	}
	return generator{rand.New(rand.NewPCG(seed, 0)), b.t, c, c.Profile(dialects)}
}

// settable reports whether the simulated router's MIBs let a leaf be written.
func (g generator) settable(leaf *tree.Node) bool {
	column := g.catalog.Leaf(leaf).Direct()
	return leaf.Config && (column == nil || g.profile.Source(column) != nil && g.profile.Source(column).Write != catalog.ReadOnly)
}

func (g generator) pick(from ...string) string { return from[g.IntN(len(from))] }

func (g generator) value(leaf *tree.Node, own kind) string {
	switch t := leaf.Type; {
	case choices[leaf.Name] != nil:
		return g.pick(choices[leaf.Name]...)
	case leaf.Name == "opposite-direction":
		return g.pick(own.entries...)
	case t.Name == "row-pointer":
		return g.pick(kinds[pointees[leaf.Name]].entries...)
	case t.Name == "ip-address":
		return g.pick("192.0.2.0", "2001:db8::7")
	case t.Base == tree.Union:
		return g.pick(t.Members[0].Names...)
	case t.Base == tree.Enumeration:
		return g.pick(t.Names...)
	case t.Base == tree.Boolean:
		return g.pick("true", "false")
	case t.Base == tree.Uint:
		return fmt.Sprint(max(t.Min, 1) + g.Uint64N(min(t.Max, 7)))
	}
	return g.pick("", "a", "naïve [x]")
}

// leaves returns values for some of an entry's own leaves, by their paths below it.
func (g generator) leaves(entry string, own kind) map[string]string {
	matches, err := g.catalog.Schema.Resolve(tree.Native, gatewaytest.Path(g.t, entry).GetElem())
	if err != nil {
		g.t.Fatal(err)
	}
	node, values := matches[0].Node, map[string]string{}
	var all []*tree.Node
	for leaf := range node.Leaves() {
		if g.settable(leaf) && len(leaf.PathKeys()) == len(node.PathKeys()) {
			all = append(all, leaf)
		}
	}
	for range 1 + g.IntN(3) {
		leaf := all[g.IntN(len(all))]
		values[strings.TrimPrefix(leaf.String(), node.String())] = g.value(leaf, own)
	}
	maps.Copy(values, own.always)
	return values
}

// nest returns the JSON of leaves.
func nest(values map[string]string) string {
	var members []string
	children := map[string]map[string]string{}
	for path, v := range values {
		if name, rest, deeper := strings.Cut(path[1:], "/"); !deeper {
			quoted, _ := json.Marshal(v)
			members = append(members, fmt.Sprintf("%q:%s", name, quoted))
		} else if children[name] == nil {
			children[name] = map[string]string{"/" + rest: v}
		} else {
			children[name]["/"+rest] = v
		}
	}
	for name, child := range children {
		members = append(members, fmt.Sprintf("%q:%s", name, nest(child)))
	}
	slices.Sort(members)
	return "{" + strings.Join(members, ",") + "}"
}

// request returns a Set, the leaves that it gives, and the entries that it deletes.
func (g generator) request() (r *gpb.SetRequest, want gatewaytest.Leaves, gone []string) {
	r, want = &gpb.SetRequest{}, gatewaytest.Leaves{}
	var used []string
	for range 1 + g.IntN(3) {
		own := kinds[g.pick(append(slices.Sorted(maps.Keys(kinds)), "tunnel", "tunnel", "leaf", "xc")...)]
		entry := g.pick(own.entries...)
		if slices.ContainsFunc(used, func(other string) bool { return strings.HasPrefix(entry, other) || strings.HasPrefix(other, entry) }) {
			continue
		}
		used = append(used, entry)
		op := g.IntN(8)
		if op == 0 && !slices.Contains(kinds["scalars"].entries, entry) {
			r.Delete, gone = append(r.Delete, gatewaytest.Path(g.t, entry)), append(gone, entry)
			continue
		}
		values := g.leaves(entry, own)
		update, err := request.ParseUpdate(entry, nest(values))
		if err != nil {
			g.t.Fatal(err)
		}
		if op < 3 {
			r.Replace = append(r.Replace, update)
		} else {
			r.Update = append(r.Update, update)
		}
		for path, v := range values {
			want[entry+path] = v
		}
	}
	return r, want, gone
}

func TestAfterASetGetReturnsItAndTheSameSetSendsNothing(t *testing.T) {
	t.Parallel()
	const seeds, requests = 3, 120
	valid := 0
	for seed := range uint64(seeds) {
		b := newBench(t, simulator.Empty(), allowDisruption)
		b.router.AddRow("gmplsInterfaceTable", simulator.Arcs(10), nil)
		g := newGenerator(b, seed)
		for i := range requests {
			r, want, gone := g.request()
			before := b.router.Configuration()
			// Whatever the request, a refusal on the way must leave nothing of it.
			b.agent.SetFaults(simulator.Faults{RefuseSet: 1 + g.IntN(12)})
			sets, err := b.send(t.Context(), r)
			b.agent.SetFaults(simulator.Faults{})
			if status.Code(err) == codes.Aborted {
				b.wantRestored(before)
				sets, err = b.send(t.Context(), r)
			}
			switch code := status.Code(err); {
			case code == codes.OK:
				valid++
				b.Read(t, append(slices.Collect(maps.Keys(want)), marker)...).Want(t, want)
				for _, entry := range gone {
					_, err := b.TryGet(t, b.GetRequest(t, gpb.Encoding_PROTO, entry))
					gatewaytest.WantCode(t, err, codes.NotFound)
				}
				if again := b.mustSend(r); again != 0 {
					t.Errorf("the same request again sent %d SETs", again)
				}
			case sets > 0 || code != codes.InvalidArgument && code != codes.FailedPrecondition && code != codes.NotFound:
				t.Errorf("it failed after %d SETs: %v", sets, err)
			}
			if t.Failed() {
				t.Fatalf("request %d of seed %d: %v", i, seed, r)
			}
		}
	}
	if valid < seeds*requests/2 {
		t.Errorf("only %d of %d requests were valid", valid, seeds*requests)
	}
}

// wantRestored allows for the two things that no SET can take back: a new row in
// an extension without a status of its own, which is left with its defaults, and
// a hop's unused column of a fixed size, which cannot be made empty again.
func (b *bench) wantRestored(before map[string]string) {
	b.t.Helper()
	before = maps.Clone(before)
	for name, v := range b.router.Configuration() {
		sparse := slices.ContainsFunc([]string{"gmplsTunnel", "gmplsInSegment", "gmplsOutSegment", "mplsTunnelExt", "mplsXCExt", "mvpnBgpGen"},
			func(prefix string) bool {
				return strings.HasPrefix(name, prefix) && !strings.Contains(name, "NodeConfig")
			})
		fixed := slices.Contains([]string{"mplsTunnelHopAsNumber", "mplsTunnelHopAddrUnnum", "mplsTunnelHopLspId"}, strings.Split(name, ".")[0])
		if old, had := before[name]; sparse && !had || fixed && old == `OCTET STRING ""` {
			before[name] = v
		}
	}
	b.wantConfiguration(before)
}
