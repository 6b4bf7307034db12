//go:build interop

package interop

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mibgate/mibgate/internal/simulator"
	"github.com/mibgate/mibgate/internal/snmpdump"
	"github.com/mibgate/mibgate/snmpclient"
)

func simulatedRouters(t *testing.T) map[string]*simulator.Router {
	t.Helper()
	routers := map[string]*simulator.Router{"tunnels": simulator.Tunnels(3), "tree": simulator.Tree(3)}
	for _, name := range simulator.Scenarios() {
		var err error
		if routers[name], err = simulator.Scenario(name); err != nil {
			t.Fatal(err)
		}
	}
	return routers
}

func serveSimulator(t *testing.T, router *simulator.Router, users ...snmpclient.User) string {
	t.Helper()
	agent, err := simulator.Serve(router, simulator.Options{Users: users})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(agent.Close)
	return agent.Addr()
}

// withMIBs runs one of net-snmp's tools with the standards' and drafts' modules.
func withMIBs(t *testing.T, tool string, args ...string) string {
	t.Helper()
	mibs := folder(t, "MIBGATE_MIBS")
	out, err := netSnmp(t, tool, append([]string{"-M", filepath.Join(mibs, "ietf") + ":" + filepath.Join(mibs, "drafts"), "-m", "ALL"}, args...)...)
	if err != nil {
		t.Fatal(err)
	}
	return out
}

func netSnmpLogin(u snmpclient.User) []string {
	level, args := "noAuthNoPriv", []string{"-v3", "-u", u.Name}
	if u.Auth != "" {
		level, args = "authNoPriv", append(args, "-a", netSnmpAuth[u.Auth], "-A", string(u.AuthPassword))
	}
	if u.Priv != "" {
		level, args = "authPriv", append(args, "-x", netSnmpPriv[u.Priv], "-X", string(u.PrivPassword))
	}
	return append(args, "-l", level)
}

func TestSnmpwalkDecodesEveryScenario(t *testing.T) {
	user := usmUser(snmpclient.SHA256, snmpclient.AES128)
	for name, router := range simulatedRouters(t) {
		address, all := serveSimulator(t, router, user), router.Varbinds()
		inV1 := slices.DeleteFunc(slices.Clone(all), func(vb snmpclient.Varbind) bool { return vb.Value.Type == snmpclient.Counter64 })
		for _, login := range [][]string{{"-v1", "-cpublic"}, {"-v2c", "-cpublic"}, netSnmpLogin(user)} {
			t.Run(name+login[0], func(t *testing.T) {
				out, want := withMIBs(t, "snmpwalk", append(login, address, ".1")...), len(all)
				if login[0] == "-v1" {
					want = len(inV1)
				}
				if wrong := regexp.MustCompile(`.*Wrong Type.*`).FindAllString(out, 5); wrong != nil {
					t.Error(strings.Join(wrong, "\n"))
				}
				if got := len(regexp.MustCompile(`(?m)^[\w-]+::.* = `).FindAllString(out, -1)) - strings.Count(out, "No more variables"); got != want {
					t.Errorf("snmpwalk named %d values of %d", got, want)
				}
			})
		}
	}
}

func TestSnmpgetReachesTheSimulatorAsEveryUser(t *testing.T) {
	users := everyUSMUser()
	address := serveSimulator(t, simulator.New("pe1"), users...)
	for _, user := range users {
		if got, err := netSnmp(t, "snmpget", append(netSnmpLogin(user), "-Oqv", address, "1.3.6.1.2.1.1.5.0")...); got != `"pe1"` {
			t.Errorf("%s: got %s, %v", user.Name, got, err)
		}
	}
}

// objectFacts reads objects.tsv's scalars and columns, by MODULE::name and heading.
func objectFacts(t *testing.T) map[string]map[string]string {
	t.Helper()
	raw, err := os.ReadFile(filepath.Join(folder(t, "MIBGATE_MIBS"), "objects.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(strings.TrimSpace(string(raw)), "\n")
	headings, objects := strings.Split(lines[0], "\t"), map[string]map[string]string{}
	for _, line := range lines[1:] {
		facts := map[string]string{}
		for i, field := range strings.Split(line, "\t") {
			facts[headings[i]] = field
		}
		if facts["kind"] == "scalar" || facts["kind"] == "column" {
			objects[facts["module"]+"::"+facts["name"]] = facts
		}
	}
	return objects
}

// listedName is an object's name in objects.tsv. The vendors' copies of the P2MP
// draft go by the draft's names in the simulator.
func listedName(o *simulator.Object) string {
	rest, isP2MP := strings.CutPrefix(o.Name, "mplsTeP2mp")
	switch oid := o.OID.String(); {
	case isP2MP && strings.HasPrefix(oid, "1.3.6.1.4.1.9."):
		return "CISCO-IETF-MPLS-TE-P2MP-STD-MIB::cmplsTeP2mp" + rest
	case isP2MP && strings.HasPrefix(oid, "1.3.6.1.4.1.2636."):
		return "JNX-MPLS-TE-P2MP-STD-MIB::jnxMplsTeP2mp" + rest
	case o.Module == "JNX-MCAST-VPN-MIB": // Juniper gave its module the draft's name
		return "MCAST-VPN-MIB::" + o.Name
	}
	return o.Module + "::" + o.Name
}

func TestSimulatedObjectsAgreeWithTheMIBs(t *testing.T) {
	listed, unlisted := objectFacts(t), map[string]string{}
	onTheWire := strings.NewReplacer("Integer32", "INTEGER", "Unsigned32", "Gauge32", "BITS", "OCTET STRING")
	for scenario, router := range simulatedRouters(t) {
		for _, o := range router.Objects() {
			name := listedName(o)
			facts := listed[name]
			if facts == nil {
				unlisted[name] = "." + o.OID.String()
				continue
			}
			if o.OID.String() != facts["oid"] || o.Type.String() != onTheWire.Replace(facts["base_type"]) {
				t.Errorf("%s: %s is %s at %s, want %s at %s", scenario, name, o.Type, o.OID, facts["base_type"], facts["oid"])
			}
			if o.Writable && facts["access"] != "read-write" && facts["access"] != "read-create" {
				t.Errorf("%s: %s is writable, want %s", scenario, name, facts["access"])
			}
			for member, number := range o.Enum {
				if !slices.Contains(strings.Split(facts["enums"], ","), fmt.Sprintf("%s(%d)", member, number)) {
					t.Errorf("%s: %s has %s(%d), want one of %s", scenario, name, member, number, facts["enums"])
				}
			}
		}
	}
	// The list lacks the system group and IF-MIB, so net-snmp speaks for those.
	names := slices.Sorted(maps.Keys(unlisted))
	oids := strings.Fields(withMIBs(t, "snmptranslate", append([]string{"-On"}, names...)...))
	for i, name := range names {
		if oids[i] != unlisted[name] {
			t.Errorf("%s is at %s, want %s", name, unlisted[name], oids[i])
		}
	}
}

func TestTheSimulatorKnowsAllOfItsStandardModules(t *testing.T) {
	known, modules := map[string]*simulator.Object{}, map[string]bool{}
	for _, o := range simulator.Empty().Objects() {
		known[o.Name], modules[o.Module] = o, true
	}
	// The MVPN draft makes these writable, although they are parts of an index.
	indexes := regexp.MustCompile(`^mvpn(PmsiConfigTunnel|SpmsiConfigCmcast)`)
	for name, facts := range objectFacts(t) {
		if !modules[facts["module"]] || facts["dir"] == "vendor" || facts["access"] == "not-accessible" {
			continue
		}
		switch o := known[facts["name"]]; {
		case o == nil:
			t.Errorf("%s is missing", name)
		case !o.Writable && facts["access"] != "read-only" && !indexes.MatchString(o.Name):
			t.Errorf("%s is not writable", name)
		case facts["base_type"] == "INTEGER" && len(o.Enum) != strings.Count(facts["enums"], "("):
			t.Errorf("%s has the members %v, want %s", name, o.Enum, facts["enums"])
		}
	}
}

func TestEveryRecordingIsReplayedWhole(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(folder(t, "MIBGATE_RECORDINGS"), "*.snmp*"))
	if len(paths) == 0 {
		t.Fatal("MIBGATE_RECORDINGS has no recordings")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			raw, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			dump, err := snmpdump.Read(path)
			if err != nil {
				t.Fatal(err)
			}
			if want := len(regexp.MustCompile(`(?m)^\.?1\.[\d.]+( = |\|)`).FindAll(raw, -1)); len(dump.Varbinds) != want || dump.Warnings != nil {
				t.Fatalf("read %d values of %d, with the warnings %q", len(dump.Varbinds), want, dump.Warnings)
			}
			out, err := netSnmp(t, "snmpbulkwalk", "-v2c", "-cpublic", "-Onx", "-Cr50", serveSimulator(t, simulator.Replay(dump.Varbinds)), ".1")
			if err != nil {
				t.Fatal(err)
			}
			sysUpTime := snmpclient.NewOID(1, 3, 6, 1, 2, 1, 1, 3, 0)
			wantWalked(t, out, dump.Varbinds, func(vb snmpclient.Varbind) bool { return vb.Name == sysUpTime })
		})
	}
}

// With the MIBs, snmpwalk prints enumerations, named bits, units and MAC addresses.
func TestWhatSnmpwalkPrintsReadsBack(t *testing.T) {
	router := simulator.Tunnels(2)
	router.Put("mplsTunnelDescr", simulator.NthTunnel(1, 2), simulator.Text("two\nlines with a \" and a \\"))
	moves := func(vb snmpclient.Varbind) bool {
		return slices.Contains([]snmpclient.Type{snmpclient.TimeTicks, snmpclient.Counter32, snmpclient.Counter64}, vb.Value.Type)
	}
	for _, output := range []string{"-On", "-Ont", "-OneU"} {
		wantWalked(t, withMIBs(t, "snmpwalk", "-v2c", "-cpublic", output, serveSimulator(t, router), ".1"), router.Varbinds(), moves)
	}
}

// wantWalked compares what snmpwalk printed with values, but for the numbers
// that move with time.
func wantWalked(t *testing.T, printed string, want []snmpclient.Varbind, moves func(snmpclient.Varbind) bool) {
	t.Helper()
	got, err := snmpdump.Parse("snmpwalk", []byte(printed))
	if err != nil || len(got.Varbinds) != len(want) {
		t.Fatalf("snmpwalk printed %d values of %d: %v", len(got.Varbinds), len(want), err)
	}
	for i, vb := range got.Varbinds {
		if moves(vb) {
			vb.Value.Number = want[i].Value.Number
		}
		if vb != want[i] {
			t.Errorf("got %s = %s, want %s = %s", vb.Name, vb.Value, want[i].Name, want[i].Value)
		}
	}
}

func TestSnmpsetCreatesTheExampleOfRFC3812(t *testing.T) {
	const tunnel = "1.0.3232261121.3232261377"
	router := simulator.NewLSR("rfc3812", "")
	address := serveSimulator(t, router)
	create := func(prefix, index string, columns ...string) {
		args := []string{"-v2c", "-cpublic", address}
		for _, column := range append(columns, "RowStatus i createAndGo") {
			fields := strings.SplitN(column, " ", 3)
			args = append(args, prefix+fields[0]+"."+index, fields[1], fields[2])
		}
		withMIBs(t, "snmpset", args...)
	}
	create("mplsTunnelResource", "5", "MaxRate u 0", "MeanRate u 0", "MaxBurstSize u 0", "MeanBurstSize u 0", "ExBurstSize u 0", "Frequency i unspecified", "Weight u 0")
	hop := []string{"AddrType i ipv4", "IpPrefixLen u 32", "Include i true", "PathOptionName s Here to there", "EntryPathComp i explicit"}
	create("mplsTunnelHop", "1.1.1", append(hop, "IpAddr d 192.168.100.1", "Type i strict")...)
	create("mplsTunnelHop", "1.1.2", append(hop, "IpAddr d 192.168.101.1", "Type i loose")...)
	create("mplsTunnel", tunnel, "Name s My first tunnel", "Descr s Here to there", "IsIf i true", "XCPointer o .0.0",
		"SignallingProto i none", "SetupPrio i 0", "HoldingPrio i 0", "SessionAttributes x 00", "LocalProtectInUse i false",
		"ResourcePointer o mplsTunnelResourceMaxRate.5", "InstancePriority u 1", "HopTableIndex u 1", "IncludeAnyAffinity u 0",
		"IncludeAllAffinity u 0", "ExcludeAnyAffinity u 0", "PathInUse u 1", "Role i head", "AdminStatus i up")

	if diff := cmp.Diff(simulator.RFC3812().Configuration(), router.Configuration()); diff != "" {
		t.Errorf("the scenario differs from what the SETs made:\n%s", diff)
	}
	if got := withMIBs(t, "snmpget", "-v2c", "-cpublic", "-Oqv", address, "mplsTunnelOperStatus."+tunnel, "mplsTunnelOwner."+tunnel); got != "up\nsnmp" {
		t.Errorf("the tunnel's status and owner are %q", got)
	}
}
