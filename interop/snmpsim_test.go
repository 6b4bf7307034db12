//go:build interop

package interop

import (
	"encoding/hex"
	"fmt"
	"maps"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/snmpclient"
)

// This file reads the Junos recordings and has snmpsim serve them, using none of
// the project's own dump reader or simulator.

// A recorded value has snmprec's type tag, and a number, an OID or octets.
type recorded struct{ tag, text string }

var (
	walkLine   = regexp.MustCompile(`(?m)^\.(1\.[\d.]+) = (?:([\w-]+): ?)?`)
	walkNumber = regexp.MustCompile(`\((\d+)\)|^(-?\d+)`)
	walkTags   = map[string]string{"INTEGER": "2", "Counter32": "65", "Gauge32": "66", "Timeticks": "67", "Counter64": "70"}
)

func readJunosWalk(t *testing.T, path string) map[string]recorded {
	t.Helper()
	raw, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	text, values := string(raw), map[string]recorded{}
	starts := walkLine.FindAllStringSubmatchIndex(text, -1)
	for i, at := range starts {
		end, kind := len(text), ""
		if i+1 < len(starts) {
			end = starts[i+1][0]
		}
		if at[4] >= 0 {
			kind = text[at[4]:at[5]]
		}
		oid, body := text[at[2]:at[3]], strings.TrimSuffix(text[at[1]:end], "\n")
		switch number := walkNumber.FindStringSubmatch(body); {
		case walkTags[kind] != "":
			values[oid] = recorded{walkTags[kind], number[1] + number[2]}
		case kind == "OID":
			values[oid] = recorded{"6", strings.TrimPrefix(body, ".")}
		case kind == "IpAddress":
			values[oid] = recorded{"64", body}
		case kind == "Hex-STRING":
			var octets []byte
			for _, digits := range strings.FieldsFunc(body, func(r rune) bool { return strings.ContainsRune(" :\n", r) }) {
				octet, err := strconv.ParseUint(digits, 16, 8)
				if err != nil {
					t.Fatalf("%s: %s: %v", path, oid, err)
				}
				octets = append(octets, byte(octet))
			}
			values[oid] = recorded{"4", string(octets)}
		default:
			values[oid] = recorded{"4", strings.TrimSuffix(strings.TrimPrefix(body, `"`), `"`)}
		}
	}
	return values
}

func snmprec(values map[string]recorded) []byte {
	var out []byte
	for _, oid := range slices.SortedFunc(maps.Keys(values), func(a, b string) int {
		x, _ := snmpclient.ParseOID(a)
		y, _ := snmpclient.ParseOID(b)
		return strings.Compare(string(x), string(y))
	}) {
		v := values[oid]
		if v.tag == "4" && v.text != "" {
			v = recorded{"4x", hex.EncodeToString([]byte(v.text))}
		}
		out = fmt.Appendf(out, "%s|%s|%s\n", oid, v.tag, v.text)
	}
	return out
}

// startSnmpsim serves each recording under its name as the community.
func startSnmpsim(t *testing.T, recordings map[string]map[string]recorded) (address string) {
	t.Helper()
	// snmpsim gives up root, and must still reach its files.
	dir, err := os.MkdirTemp("", "snmpsim") //nolint:usetesting // t.TempDir is private to its owner
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	if err := os.Chmod(dir, 0o777); err != nil {
		t.Fatal(err)
	}
	for name, values := range recordings {
		if err := os.WriteFile(filepath.Join(dir, name+".snmprec"), snmprec(values), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	address = freeAddress(t, "udp")
	args := []string{"--data-dir", dir, "--cache-dir", dir, "--agent-udpv4-endpoint", address, "--logging-method", "null"}
	if os.Geteuid() == 0 {
		args = append(args, "--process-user", "nobody", "--process-group", "nogroup")
	}
	start(t, exec.Command(program(t, "snmpsimd"), args...))
	for name := range recordings {
		eventually(t, func() error {
			return exec.Command(program(t, "snmpget"), "-v2c", "-c", name, "-t", "0.3", "-r", "0", "-m", "", address, "1.3.6.1.2.1.1.3.0").Run()
		})
	}
	return address
}

func TestJunosRecordingsThroughSnmpsim(t *testing.T) {
	lists := []string{"/te/tunnels/tunnel", "/lsr/in-segments/in-segment", "/lsr/out-segments/out-segment", "/lsr/cross-connects/cross-connect"}
	// The counts are those in the recordings' README.
	counts := map[string][]int{"oedipus": {7, 8, 2, 9}, "siegfried": {2, 8, 7, 13}, "chennai": {2, 7, 10, 15}, "mysore": {1, 8, 9, 16}, "bangalore": {0, 11, 11, 20}}
	recordings := map[string]map[string]recorded{}
	for name := range counts {
		files, _ := filepath.Glob(filepath.Join(folder(t, "MIBGATE_RECORDINGS"), "juniper-*-"+name+".snmpwalk"))
		if len(files) != 1 {
			t.Fatalf("MIBGATE_RECORDINGS has %d recordings of %s", len(files), name)
		}
		recordings[name] = readJunosWalk(t, files[0])
	}
	address := startSnmpsim(t, recordings)
	for name, want := range counts {
		t.Run(name, func(t *testing.T) {
			leaves := gt.Start(t, gt.Remote(t, name, address, name)).Read(t, "mibgate:/")
			for i, list := range lists {
				if got := len(leaves.Entries(list)); got != want[i] {
					t.Errorf("%s has %d entries, want %d", list, got, want[i])
				}
			}
			expected := expectedLeaves(recordings[name])
			if len(expected) < 5*want[3] {
				t.Fatalf("only %d values were taken from the recording", len(expected))
			}
			leaves.Want(t, expected)
		})
	}
}

// expectedLeaves works out, from the RFCs' column numbers, what a recording's
// values should read as.
func expectedLeaves(values map[string]recorded) gt.Leaves {
	same := func(s string) string { return s }
	text := func(s string) string { return strings.TrimRight(s, "\x00") }
	octets := func(s string) string { return "0x" + hex.EncodeToString([]byte(s)) }
	ticks := func(s string) string { n, _ := strconv.ParseUint(s, 10, 32); return fmt.Sprint(n * 1e7) }
	address := func(s string) string {
		if addr, ok := netip.AddrFromSlice([]byte(s)); ok {
			return addr.String()
		}
		return gt.Absent
	}
	enum := func(names string) func(string) string {
		return func(s string) string { n, _ := strconv.Atoi(s); return strings.Fields(names)[n-1] }
	}
	truth, status := enum("true false"), enum("UP DOWN TESTING UNKNOWN DORMANT NOT_PRESENT LOWER_LAYER_DOWN")
	owner := enum("UNKNOWN OTHER SNMP LDP CRLDP RSVP_TE POLICY_AGENT")
	ifName := func(index string) string {
		if name, ok := values["1.3.6.1.2.1.31.1.1.1.1."+index]; ok {
			return name.text
		}
		return gt.Absent
	}
	type column struct {
		leaf    string
		convert func(string) string
	}
	want := gt.Leaves{}
	for _, table := range []struct {
		entry, path, index string // index has n for a number, a for an LSR id, x for octets
		columns            map[string]column
	}{
		{"3.2.2.1", "/te/tunnels/tunnel[index=%s][instance=%s][ingress=%s][egress=%s]", "nnaa", map[string]column{
			"5": {"name", text}, "6": {"description", text}, "7": {"is-interface", truth}, "9": {"owner", owner},
			"10": {"role", enum("HEAD TRANSIT TAIL")}, "12": {"signalling-protocol", enum("NONE RSVP")},
			"13": {"setup-priority", same}, "14": {"hold-priority", same}, "18": {"primary-instance", same},
			"19": {"instance-priority", same}, "20": {"hop-list", same}, "21": {"path-option", same},
			"27": {"total-up-time", ticks}, "28": {"instance-up-time", ticks}, "30": {"counters/path-changes", same},
			"33": {"counters/state-transitions", same}, "34": {"admin-status", status}, "35": {"oper-status", status},
		}},
		{"3.2.4.1", "/te/explicit-hops/hop[list=%s][path-option=%s][index=%s]", "nnn", map[string]column{
			"5": {"address", address}, "6": {"prefix-length", same}, "10": {"type", enum("STRICT LOOSE")}, "11": {"include", truth},
		}},
		{"3.2.6.1", "/te/resources/resource[index=%s]", "n", map[string]column{"2": {"max-rate", same}}},
		{"2.1.4.1", "/lsr/in-segments/in-segment[index=%s]", "x", map[string]column{
			"2": {"if-index", same}, "3": {"label", same}, "5": {"pop-count", same}, "8": {"owner", owner},
		}},
		{"2.1.7.1", "/lsr/out-segments/out-segment[index=%s]", "x", map[string]column{
			"2": {"interface", ifName}, "3": {"push-top-label", truth}, "4": {"top-label", same}, "7": {"next-hop", address},
		}},
		{"2.1.10.1", "/lsr/cross-connects/cross-connect[index=%s][in-segment=%s][out-segment=%s]", "xxx", map[string]column{
			"4": {"lsp-id", octets}, "5": {"label-stack", octets}, "6": {"owner", owner}, "9": {"admin-status", status}, "10": {"oper-status", status},
		}},
	} {
		for oid, v := range values {
			rest, inside := strings.CutPrefix(oid, "1.3.6.1.2.1.10.166."+table.entry+".")
			number, index, _ := strings.Cut(rest, ".")
			if c, ok := table.columns[number]; inside && ok {
				want[spellKeys(table.path, table.index, strings.Split(index, "."))+"/state/"+c.leaf] = c.convert(v.text)
			}
		}
	}
	return want
}

func spellKeys(path, layout string, arcs []string) string {
	for _, kind := range layout {
		key := arcs[0]
		n, _ := strconv.ParseUint(key, 10, 32)
		arcs = arcs[1:]
		switch kind {
		case 'a':
			key = fmt.Sprintf("%d.%d.%d.%d", byte(n>>24), byte(n>>16), byte(n>>8), byte(n))
		case 'x':
			key = "0x"
			for _, arc := range arcs[:n] {
				octet, _ := strconv.Atoi(arc)
				key += fmt.Sprintf("%02x", octet)
			}
			arcs = arcs[n:]
		}
		path = strings.Replace(path, "%s", key, 1)
	}
	return path
}
