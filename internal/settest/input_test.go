package settest

import (
	"strings"
	"testing"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"github.com/openconfig/gnmi/proto/gnmi_ext"
	"google.golang.org/grpc/codes"

	"github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

const (
	newTunnel = "/te/tunnels/tunnel[index=7][instance=0][ingress=192.0.2.1][egress=192.0.2.2]"
	resource5 = "/te/resources/resource[index=5]"
	firstHop  = "/te/explicit-hops/hop[list=1][path-option=1][index=1]"
)

// made returns a router on which these examples have been set.
func made(t *testing.T, names ...string) *bench {
	t.Helper()
	b := newBench(t, simulator.Empty())
	for _, name := range names {
		b.mustSend(exampleSet(t, name, "create"))
	}
	return b
}

func TestBadInputSendsNoSet(t *testing.T) {
	b := made(t, "rfc3812")
	template := "/mvpn/pmsi-templates/template[vrf=red][type=PIM_SSM][option=0][group=none][name=" + strings.Repeat("n", 120) + "]"
	label := "/lsr/gmpls-labels/label[interface=12][index=1][subindex=0]"
	for name, c := range map[string]struct {
		request string
		code    codes.Code
		words   []string
	}{
		"a state leaf":            {updating(firstTunnel+"/state/admin-status", "DOWN"), codes.InvalidArgument, []string{firstTunnel + "/state/admin-status", "is state"}},
		"state in a payload":      {updating(firstTunnel, "{state: {name: x}}"), codes.InvalidArgument, []string{firstTunnel + "/state", "is state"}},
		"deleting state":          {deleting(firstTunnel + "/state"), codes.InvalidArgument, []string{"is state"}},
		"deleting a key":          {deleting(resource5 + "/config/index"), codes.InvalidArgument, []string{"delete its entry"}},
		"out of range":            {updating(newTunnel+"/config/setup-priority", "8"), codes.InvalidArgument, []string{newTunnel + "/config/setup-priority", "0 to 7"}},
		"a fraction":              {updating(resource5+"/config/max-rate", "1.5"), codes.InvalidArgument, []string{"whole number"}},
		"no such name":            {updating(firstTunnel+"/config/admin-status", "down"), codes.InvalidArgument, []string{"DOWN, TESTING, UP"}},
		"too many bytes":          {updating(newTunnel+"/config/name", strings.Repeat("é", 128)), codes.InvalidArgument, []string{"255 bytes"}},
		"null":                    {replacing(firstTunnel+"/config/name", "null"), codes.InvalidArgument, []string{"use delete"}},
		"an empty entry":          {replacing(resource5, "{}"), codes.InvalidArgument, []string{"use delete"}},
		"an unknown member":       {updating(newTunnel, "{config: {title: x}}"), codes.InvalidArgument, []string{newTunnel + "/config", `"title"`, " name,"}},
		"another module's":        {updating(newTunnel, "{'mibgate-lsr:config': {name: x}}"), codes.InvalidArgument, []string{"mibgate-lsr:config"}},
		"a member twice":          {updating(newTunnel+"/config", "{name: x, 'mibgate-te:name': y}"), codes.InvalidArgument, []string{"twice"}},
		"an entry twice":          {updating("/te/resources/resource", "[{index: 1}, {index: 1}]"), codes.InvalidArgument, []string{"[index=1]", "twice"}},
		"an unknown path":         {updating(firstTunnel+"/config/title", "x"), codes.NotFound, []string{`"title"`}},
		"a malformed key":         {updating("/te/resources/resource[index=x]/config/weight", "1"), codes.InvalidArgument, []string{"index"}},
		"some of the keys":        {updating("/te/tunnels/tunnel[index=1]/config/admin-status", "DOWN"), codes.InvalidArgument, []string{"every key"}},
		"an entry without keys":   {updating("/te/resources", "{resource: [{config: {weight: 1}}]}"), codes.InvalidArgument, []string{`lacks its key "index"`}},
		"a key that contradicts":  {updating(resource5, "{index: 6}"), codes.InvalidArgument, []string{resource5, "contradicts"}},
		"one in config":           {updating(resource5+"/config/index", "6"), codes.InvalidArgument, []string{resource5, "contradicts"}},
		"a mistyped entry":        {updating(newTunnel+"/config/admin-status", "DOWN"), codes.NotFound, []string{newTunnel}},
		"one that cannot be made": {updating("/lsr/gmpls-interfaces/interface[index=9]/config/rsvp-hello-period", "1"), codes.NotFound, []string{"only the router"}},
		"no parent":               {updating(treeDestination("192.0.2.65")+"/config/hop-list", "1"), codes.NotFound, []string{treeTunnel}},
		"a pointer to nothing":    {updating(newTunnel+"/config/resource", "'/te/resources/resource[index=6]'"), codes.InvalidArgument, []string{newTunnel + "/config/resource", "resource[index=6]"}},
		"to the wrong table":      {updating(newTunnel+"/config/resource", "'"+firstHop+"'"), codes.InvalidArgument, []string{"/te/resources/resource"}},
		"to no path":              {updating(newTunnel+"/config/resource", "/te/resorces"), codes.InvalidArgument, []string{"resorces"}},
		"to no hop list":          {updating(newTunnel+"/config/hop-list", "2"), codes.InvalidArgument, []string{newTunnel + "/config/hop-list", "hop[list=2]"}},
		"to no segment":           {updating("/lsr/cross-connects/cross-connect[index=0x01][in-segment=0x02][out-segment=0x00]/config/lsp-id", "'0x0102'"), codes.InvalidArgument, []string{"in-segment[index=0x02]"}},
		"to no node":              {updating("/te/tunnels/tunnel[index=7][instance=0][ingress=1][egress=2]/transport-profile/config/ingress-is-local-id", "true"), codes.InvalidArgument, []string{"node[local-id=1]"}},
		"to what it deletes":      {deleting("/te/tunnels") + updating(newTunnel+"/config/resource", "'"+resource5+"'") + replacing("/te/resources", "{}"), codes.InvalidArgument, []string{"would not exist"}},
		"two kinds of hop":        {updating(firstHop+"/config", "{address: 192.0.2.1, as-number: 65000}"), codes.InvalidArgument, []string{"both this and as-number"}},
		"two kinds of label":      {updating(label+"/config", "{type: FREEFORM, wavelength: 3}"), codes.InvalidArgument, []string{label + "/config/wavelength"}},
		"P2P with a tree":         {updating(newTunnel, "{config: {type: P2P}, p2mp: {config: {integrity: true}}}"), codes.InvalidArgument, []string{"integrity"}},
		"a leaf with no default":  {deleting(firstTunnel + "/config/admin-status"), codes.InvalidArgument, []string{"no default"}},
		"a long index":            {updating(template+"/config/encapsulation", "MPLS"), codes.InvalidArgument, []string{template, "128"}},
		"an index of 0":           {updating("/te/resources/resource[index=0]", "{}"), codes.InvalidArgument, []string{"resource[index=0]", "reserves that index"}},
		"an index too high":       {updating("/te/tunnels/tunnel[index=65536][instance=0][ingress=1][egress=2]", "{}"), codes.InvalidArgument, []string{"highest index is 65535"}},
		"a resource too high":     {updating("/te/resources/resource[index=2147483648]", "{}"), codes.InvalidArgument, []string{"2147483647"}},
		"a hop list of 0":         {updating("/te/explicit-hops/hop[list=0][path-option=1][index=1]", "{}"), codes.InvalidArgument, []string{"reserves that list"}},
		"an index of 0x00":        {updating("/lsr/in-segments/in-segment[index=0x00]", "{}"), codes.InvalidArgument, []string{"reserves that index"}},
		"neither segment":         {updating("/lsr/cross-connects/cross-connect[index=0x01][in-segment=0x00][out-segment=0x00]", "{}"), codes.InvalidArgument, []string{"in-segment and out-segment"}},
		"a row in use":            {deleting(resource5), codes.FailedPrecondition, []string{resource5, firstTunnel + "/config/resource"}},
		"a list in use":           {deleting("/te/explicit-hops"), codes.FailedPrecondition, []string{firstTunnel + "/config/hop-list"}},
		"a tunnel that is up":     {updating(firstTunnel+"/config/name", "x"), codes.FailedPrecondition, []string{firstTunnel, "allow-disruption"}},
		"its resource":            {updating(resource5+"/config/max-rate", "1"), codes.FailedPrecondition, []string{firstTunnel, resource5}},
		"one of its hops":         {deleting(firstHop), codes.FailedPrecondition, []string{firstTunnel, firstHop}},
	} {
		t.Run(name, func(t *testing.T) { b.in(t).refuses(parseSet(t, c.request), c.code, c.words...) })
	}
}

func TestWhatIsNotSupportedIsRefused(t *testing.T) {
	b := made(t, "rfc3812")
	for _, c := range []struct {
		change func(*gpb.SetRequest)
		code   codes.Code
		word   string
	}{
		{func(r *gpb.SetRequest) { r.UnionReplace = r.GetUpdate() }, codes.Unimplemented, "union_replace"},
		{func(r *gpb.SetRequest) { r.Update[0].Path = &gpb.Path{Origin: "cli"} }, codes.Unimplemented, "cli"},
		{func(r *gpb.SetRequest) { r.Update[0].Val.Value = &gpb.TypedValue_ProtoBytes{} }, codes.Unimplemented, "proto_bytes"},
		{func(r *gpb.SetRequest) {
			r.Extension = []*gnmi_ext.Extension{{Ext: &gnmi_ext.Extension_Depth{Depth: &gnmi_ext.Depth{}}}}
		}, codes.Unimplemented, "depth"},
		{func(r *gpb.SetRequest) { r.Update[0].Val = nil }, codes.InvalidArgument, "no val"},
		{func(r *gpb.SetRequest) { r.Update[0].Val.Value = &gpb.TypedValue_JsonVal{JsonVal: []byte(`{"a":`)} }, codes.InvalidArgument, "not JSON"},
		{func(r *gpb.SetRequest) { r.Update[0].Val.Value = &gpb.TypedValue_JsonVal{JsonVal: []byte(`"UP" 1`)} }, codes.InvalidArgument, "not JSON"},
		{func(r *gpb.SetRequest) { r.Prefix = &gpb.Path{Target: "*"} }, codes.InvalidArgument, "one router"},
		{func(r *gpb.SetRequest) { r.Prefix = &gpb.Path{Target: "pe9"} }, codes.NotFound, "pe9"},
	} {
		r := parseSet(t, updating(firstTunnel+"/config/admin-status", "DOWN"))
		c.change(r)
		b.refuses(r, c.code, c.word)
	}
}

func TestWhatIsReadOnlyIsRefused(t *testing.T) {
	down := parseSet(t, updating(firstTunnel+"/config/admin-status", "DOWN"))
	newBench(t, simulator.RFC3812(), func(target *gatewaytest.Target) { target.Write = false }).refuses(down, codes.PermissionDenied, "pe1", "write: true")

	b := newBench(t, simulator.RFC3812(), func(target *gatewaytest.Target) {
		var err error
		if target.Dialects["mvpn"], err = gatewaytest.Catalog(t).Dialect("mvpn", "juniper", ""); err != nil {
			t.Fatal(err)
		}
	})
	b.refuses(parseSet(t, updating("/mvpn/vrfs/vrf[name=red]/config/routing-protocol", "BGP")), codes.PermissionDenied, "/mvpn/vrfs/vrf[name=red]", "read-only in dialect juniper")
	b.refuses(parseSet(t, updating(newTunnel+"/config/type", "P2MP")), codes.PermissionDenied, newTunnel+"/config/type", "none of the router's MIBs")
}

func TestValuesAreConvertedByTheirLeaf(t *testing.T) {
	b := newBench(t, simulator.Empty())
	text := func(s string) *gpb.TypedValue { return &gpb.TypedValue{Value: &gpb.TypedValue_StringVal{StringVal: s}} }
	json := func(s string) *gpb.TypedValue {
		return &gpb.TypedValue{Value: &gpb.TypedValue_JsonIetfVal{JsonIetfVal: []byte(s)}}
	}
	for _, c := range []struct {
		leaf string
		val  *gpb.TypedValue
		want string
	}{
		{"name", json(`123`), "123"},
		{"name", &gpb.TypedValue{Value: &gpb.TypedValue_AsciiVal{AsciiVal: "a b"}}, "a b"},
		{"instance-priority", json(`"1500"`), "1500"},
		{"instance-priority", json(`1e+06`), "1000000"},
		{"instance-priority", &gpb.TypedValue{Value: &gpb.TypedValue_IntVal{IntVal: 2}}, "2"},
		{"instance-priority", &gpb.TypedValue{Value: &gpb.TypedValue_UintVal{UintVal: 3}}, "3"},
		{"instance-priority", &gpb.TypedValue{Value: &gpb.TypedValue_DoubleVal{DoubleVal: 4}}, "4"},
		{"is-interface", text("true"), "true"},
		{"is-interface", &gpb.TypedValue{Value: &gpb.TypedValue_BoolVal{}}, "false"},
		{"session-attributes", json(`["RECORD_ROUTE", "FAST_REROUTE"]`), "FAST_REROUTE,RECORD_ROUTE"},
		{"session-attributes", text(`"IS_PINNED","RECORD_ROUTE"`), "IS_PINNED,RECORD_ROUTE"},
		{"session-attributes", &gpb.TypedValue{Value: &gpb.TypedValue_LeaflistVal{LeaflistVal: &gpb.ScalarArray{Element: []*gpb.TypedValue{text("IS_PINNED")}}}}, "IS_PINNED"},
		{"session-attributes", json(`[]`), gatewaytest.Absent},
	} {
		path := newTunnel + "/config/" + c.leaf
		b.mustSend(&gpb.SetRequest{Update: []*gpb.Update{{Path: gatewaytest.Path(t, path), Val: c.val}}})
		b.Read(t, newTunnel).Want(t, gatewaytest.Leaves{path: c.want})
	}
}
