//go:build interop

package interop

import (
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
	"github.com/mibgate/mibgate/internal/snmpdump"
	"github.com/mibgate/mibgate/internal/tree"
)

const (
	ocInstance = "/network-instances/network-instance[name=DEFAULT]"
	ocTunnels  = ocInstance + "/mpls/lsps/constrained-path/tunnels/tunnel"
	ocStatics  = ocInstance + "/mpls/lsps/static-lsps/static-lsp"
	ocSessions = ocInstance + "/mpls/signaling-protocols/rsvp-te/sessions/session"
)

// A publishedLeaf is a line of leaves.tsv.
type publishedLeaf struct{ access, kind, units, initial, module, flags string }

func publishedLeaves(t *testing.T) map[string]publishedLeaf {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(folder(t, "MIBGATE_OPENCONFIG"), "leaves.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	leaves := map[string]publishedLeaf{}
	for line := range strings.Lines(string(text)) {
		f := strings.Split(strings.TrimRight(line, "\r\n"), "\t")
		leaves[f[0]] = publishedLeaf{f[1], f[2], f[3], f[4], f[5], f[6]}
	}
	return leaves
}

var (
	keyNames     = regexp.MustCompile(`\[[^\]]*\]`)
	leafrefNoise = regexp.MustCompile(`\[[^\]]*\]|[\w-]+:`)
	namesOfType  = regexp.MustCompile(`(?:enum|identityref)\(([^)]*)\)`)
	baseTypes    = regexp.MustCompile(`\b(?:uint\d+|string|boolean|binary|enum|identityref)\b`)
)

// followLeafrefs returns the type that a leaf's leafrefs end in.
func followLeafrefs(leaves map[string]publishedLeaf, kinds map[string]string, path string) string {
	kind, path := leaves[path].kind, keyNames.ReplaceAllString(path, "")
	for strings.HasPrefix(kind, "leafref(") {
		target := leafrefNoise.ReplaceAllString(strings.TrimSuffix(strings.TrimPrefix(kind, "leafref("), ")"), "")
		if !strings.HasPrefix(target, "/") {
			target = filepath.Join(path, target)
		}
		kind, path = kinds[target], target
	}
	return kind
}

// servedType returns a type's built-in types, and its names as leaves.tsv spells them.
func servedType(t *tree.Type) (bases, names []string) {
	for _, member := range t.Members {
		b, n := servedType(member)
		bases, names = append(bases, b...), append(names, n...)
	}
	for _, name := range t.Names {
		names = append(names, strings.TrimPrefix(t.Modules[name]+":"+name, ":"))
	}
	switch t.Base {
	case tree.Union:
	case tree.Uint:
		bases = append(bases, t.Name)
	default:
		bases = append(bases, map[tree.Base]string{
			tree.String: "string", tree.Uint64: "uint64", tree.Boolean: "boolean", tree.Binary: "binary", tree.Enumeration: "enum", tree.Identity: "identityref",
		}[t.Base])
	}
	return bases, names
}

func TestOpenConfigLeavesAreThePublishedOnes(t *testing.T) {
	c, leaves, kinds, served := gt.Catalog(t), publishedLeaves(t), map[string]string{}, 0
	for path, leaf := range leaves {
		kinds[keyNames.ReplaceAllString(path, "")] = leaf.kind
	}
	for node := range c.Schema.Root.Leaves() {
		if tree.Origin(node.Module) == tree.Native {
			continue
		}
		served++
		want, ok := leaves[node.String()]
		if !ok || strings.Contains(want.flags, "deprecated") {
			t.Errorf("%s is not published, or is deprecated", node)
			continue
		}
		kind := followLeafrefs(leaves, kinds, node.String())
		bases, names := servedType(node.Type)
		type facts struct {
			Module, Default, Units   string
			Config, LeafList, Atomic bool
			Bases                    []string
		}
		got := facts{node.Module, node.Default, node.Units, node.Config, node.Kind == tree.LeafList, c.Leaf(node).List.Atomic != nil, bases}
		if node.Type.Base == tree.Binary {
			got.Units = want.units // their descriptions give these
		}
		if diff := cmp.Diff(facts{
			want.module, want.initial, want.units, want.access == "rw", strings.Contains(want.flags, "leaf-list"), strings.Contains(want.flags, "atomic"),
			slices.Compact(baseTypes.FindAllString(namesOfType.ReplaceAllStringFunc(kind, func(s string) string { return strings.Split(s, "(")[0] }), -1)),
		}, got); diff != "" {
			t.Errorf("%s:\n%s", node, diff)
		}
		if node.Reference == "" {
			t.Errorf("%s does not name its source", node)
		}
		if strings.Contains(kind, "base ietf-interfaces:") {
			continue // too many to list; TestInterfaceTypesAreIANAs has them
		}
		for _, name := range names {
			if !slices.Contains(strings.Split(namesOfType.FindStringSubmatch(kind)[1], ","), name) {
				t.Errorf("%s: %s is not in %s", node, name, kind)
			}
		}
	}
	if t.Logf("%d of %d leaves are served", served, len(leaves)); served == 0 {
		t.Error("none is served")
	}
}

func TestInterfaceTypesAreIANAs(t *testing.T) {
	mib, err := os.ReadFile(filepath.Join(folder(t, "MIBGATE_MIBS"), "ietf", "IANAifType-MIB"))
	if err != nil {
		t.Fatal(err)
	}
	assigned := map[string]bool{}
	for _, match := range regexp.MustCompile(`([\w-]+)\s*\((\d+)\)`).FindAllStringSubmatch(string(mib), -1) {
		assigned[match[1]+" "+match[2]] = true
	}
	c := gt.Catalog(t)
	names := c.Profile(c.Dialects).Source(c.Table("interface").Column("type")).Names
	for number, name := range names {
		if !assigned[name+" "+strconv.FormatInt(number, 10)] {
			t.Errorf("IANA has no %s(%d)", name, number)
		}
	}
	if names[6] != "ethernetCsmacd" {
		t.Errorf("ifType 6 is %q", names[6])
	}
}

// recordedRouters replays each recording, by the last word of its file's name.
func recordedRouters(t *testing.T) map[string]*simulator.Router {
	t.Helper()
	files, _ := filepath.Glob(filepath.Join(folder(t, "MIBGATE_RECORDINGS"), "*.snmp*"))
	routers := map[string]*simulator.Router{}
	for _, file := range files {
		dump, err := snmpdump.Read(file)
		if err != nil {
			t.Fatal(err)
		}
		name := strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))
		routers[name[strings.LastIndex(name, "-")+1:]] = simulator.Replay(dump.Varbinds)
	}
	if len(routers) == 0 {
		t.Fatal("MIBGATE_RECORDINGS holds no recordings")
	}
	return routers
}

func TestOpenConfigOnRecordings(t *testing.T) {
	views := map[string]gt.Leaves{}
	for name, router := range recordedRouters(t) {
		views[name] = gt.Start(t, gt.Simulated(t, name, router)).Read(t, "/")
		if len(views[name].Entries("/interfaces/interface")) == 0 {
			t.Errorf("%s has no interfaces", name)
		}
	}
	// by returns one leaf of each entry of a list, by another.
	by := func(router, list, name, leaf string) map[string]string {
		all := map[string]string{}
		for _, entry := range views[router].Entries(list) {
			all[views[router][entry+name]] = views[router][entry+leaf]
		}
		return all
	}
	const odd = "fmlsp_modify_2013_08_08 00:48:20.048_alt_amx1_01_to_10_255_3_51"
	for _, c := range []struct {
		router, list, name, leaf string
		want                     map[string]string
	}{
		{"chennai", ocTunnels, "/name", "/state/oper-status", map[string]string{"TO-BAGMANE": "UP"}},
		{"oedipus", ocTunnels, "/name", "/state/oper-status", map[string]string{"oedipus-penelope": "DOWN", "oedipus-wotan": "UP"}},
		{"oedipus", ocTunnels, "/name", "/state/counters/bytes", map[string]string{"oedipus-penelope": "0", "oedipus-wotan": "0"}},
		{"oedipus", ocTunnels, "/name", "/state/counters/packets", map[string]string{"oedipus-penelope": "0", "oedipus-wotan": "0"}},
		{"oedipus", ocSessions, "/state/session-name", "/state/type", map[string]string{
			"oedipus-wotan": "INGRESS", "toamx": "TRANSIT", "froh-wotan": "TRANSIT", "wotan-froh": "TRANSIT", odd: "TRANSIT", "Siegfried_to_10_255_0_62": "EGRESS",
		}},
		// Siegfried's out-segments have label 0 and push false.
		{"siegfried", ocSessions, "/state/session-name", "/state/label-out", map[string]string{"Siegfried_to_10_255_0_62": "", "siegfried-penelope": ""}},
		{"chennai", ocSessions, "/state/tunnel-id", "/state/label-out", map[string]string{"49766": "", "49767": "300384"}},
		{"siegfried", ocTunnels, "/name", "/bandwidth/state/set-bandwidth", map[string]string{"Siegfried_to_10_255_0_62": "10000", "siegfried-penelope": "0"}},
		{"mysore", ocTunnels, "/name", "/name", map[string]string{}},
		// Labels 0, 1 and 2 have owner other, like siegfried's static LSP.
		{"chennai", ocStatics, "/name", "/name", map[string]string{}},
		{"mysore", ocStatics, "/name", "/name", map[string]string{}},
		{"siegfried", ocStatics, "/name", "/egress/state/incoming-label", map[string]string{"xc-0x010000000f4240340000": "1000000"}},
	} {
		if diff := cmp.Diff(c.want, by(c.router, c.list, c.name, c.leaf)); diff != "" {
			t.Errorf("%s, %s:\n%s", c.router, c.leaf, diff)
		}
	}
	for name, view := range views {
		for path, v := range view {
			if strings.Contains(v, "EXPLICIT_NULL") && (strings.HasSuffix(path, "/label-out") || strings.HasSuffix(path, "/push-label")) {
				t.Errorf("%s: %s is %s, though no recording pushes one", name, path, v)
			}
		}
	}
}

func TestTunnelCountersComeFromJunipersTable(t *testing.T) {
	const octets, counter = "1.3.6.1.4.1.2636.3.2.5.1.3", ocTunnels + "[name=oedipus-wotan]/state/counters/bytes"
	router := recordedRouters(t)["oedipus"]
	// The recorded counters are all 0, which would not tell one table from another.
	v := router.Get(octets, simulator.Implied("oedipus-wotan"))
	v.Number = 1 << 40
	router.Put(octets, simulator.Implied("oedipus-wotan"), simulator.Exact(v))
	gt.Start(t, gt.Simulated(t, "oedipus", router)).Read(t, counter).Want(t, gt.Leaves{counter: "1099511627776"})
}

func TestInterfacesAgreeWithSnmpwalk(t *testing.T) {
	agent := startSnmpd(t, "rocommunity private 127.0.0.1")
	// walk returns the values of ifTable and ifXTable, by column and then by ifIndex.
	walk := func() map[string]map[string]string {
		columns := map[string]map[string]string{}
		for table, entry := range map[string]string{"if": ".1.3.6.1.2.1.2.2.1", "ifX": ".1.3.6.1.2.1.31.1.1.1"} {
			out, err := netSnmp(t, "snmpwalk", "-v2c", "-c", "private", "-t", "10", "-Onqet", agent.Address, entry)
			if err != nil {
				t.Fatal(err)
			}
			for _, m := range regexp.MustCompile(`(?m)^`+entry+`\.(\d+)\.(\d+) "?(.*?)"?$`).FindAllStringSubmatch(out, -1) {
				if columns[table+m[1]] == nil {
					columns[table+m[1]] = map[string]string{}
				}
				columns[table+m[1]][m[2]] = m[3]
			}
		}
		return columns
	}
	before := walk()
	view := gt.Start(t, gt.Remote(t, "host", agent.Address, "private")).Read(t, "/interfaces")
	after := walk()
	if got, want := view.Entries("/interfaces/interface"), slices.Collect(maps.Values(before["ifX1"])); len(got) != len(want) || len(want) == 0 {
		t.Fatalf("got %v, want %v", got, want)
	}
	statuses := map[string]string{"1": "UP", "2": "DOWN", "3": "TESTING", "4": "UNKNOWN", "5": "DORMANT", "6": "NOT_PRESENT", "7": "LOWER_LAYER_DOWN"}
	for index, name := range before["ifX1"] {
		state := view.Under("/interfaces/interface[name=" + name + "]/state")
		want := gt.Leaves{
			"ifindex": index, "description": before["ifX18"][index], "mtu": before["if4"][index],
			"admin-status": statuses[before["if7"][index]], "oper-status": statuses[before["if8"][index]],
			"enabled": strconv.FormatBool(before["if7"][index] == "1"), "logical": strconv.FormatBool(before["ifX17"][index] == "2"),
		}
		if _, err := strconv.ParseUint(want["mtu"], 10, 16); err != nil {
			want["mtu"] = gt.Absent // the loopback's 65536 does not fit the model
		}
		if kind, ok := map[string]string{"6": "ethernetCsmacd", "24": "softwareLoopback", "131": "tunnel"}[before["if3"][index]]; ok {
			want["type"] = kind
		}
		state.Want(t, want)
		for leaf, column := range map[string]string{
			"in-octets": "ifX6", "in-unicast-pkts": "ifX7", "in-multicast-pkts": "ifX8", "in-broadcast-pkts": "ifX9",
			"out-octets": "ifX10", "out-unicast-pkts": "ifX11", "out-multicast-pkts": "ifX12", "out-broadcast-pkts": "ifX13",
			"in-discards": "if13", "in-errors": "if14", "in-unknown-protos": "if15", "out-discards": "if19", "out-errors": "if20",
		} {
			least, _ := strconv.ParseUint(before[column][index], 10, 64)
			most, _ := strconv.ParseUint(after[column][index], 10, 64)
			if got, err := strconv.ParseUint(state["counters/"+leaf], 10, 64); err != nil || got < least || got > most {
				t.Errorf("%s: %s is %q, want %d to %d", name, leaf, state["counters/"+leaf], least, most)
			}
		}
	}
}
