//go:build interop

package interop

import (
	"maps"
	"path/filepath"
	"strings"
	"testing"

	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
	"github.com/mibgate/mibgate/internal/snmpdump"
)

// A recordingFacts is what a recording holds, from its README and its lines.
type recordingFacts struct {
	dialects string // family=dialect, sorted
	// rows counts tunnels, in-segments, out-segments and cross-connects.
	rows [4]int
	// undecodable counts values that are not what their MIB says.
	undecodable uint64
	leaves      gt.Leaves
}

const (
	junos11 = "gmpls=standard lsr=standard te=standard"
	junos12 = "gmpls=standard lsp-statistics=juniper lsr=standard te=standard"

	oedipusToWotan     = "/te/tunnels/tunnel[index=61486][instance=2][ingress=10.255.0.62][egress=10.255.1.52]"
	oedipusToPenelope  = "/te/tunnels/tunnel[index=61485][instance=0][ingress=10.255.0.62][egress=10.255.1.55]"
	siegfriedToOedipus = "/te/tunnels/tunnel[index=3133][instance=2][ingress=10.255.0.54][egress=10.255.0.62]"
)

var recordingsFacts = map[string]recordingFacts{
	"juniper-junos12.2-m10i-oedipus": {dialects: junos12, rows: [4]int{7, 8, 2, 9}, leaves: gt.Leaves{
		oedipusToWotan + "/state/counters/octets":                                             "0",
		oedipusToPenelope + "/state/counters/octets":                                          gt.Absent, // it is down
		siegfriedToOedipus + "/state/counters/octets":                                         gt.Absent, // it ends here
		oedipusToWotan + "/gmpls/state/payload":                                               "2048",
		oedipusToWotan + "/gmpls/state/last-error-reporter":                                   "10.255.0.62",
		"/te/lsp-statistics/lsp[name=oedipus-penelope]/state/operational-paths":               "0",
		"/lsr/gmpls-interfaces/interface[index=71]/state/rsvp-hello-period":                   "9000",
		"/lsr/out-segments/out-segment[index=0x020940922c00000000]/state/cross-connect-index": "0x010000000493c0340000",
	}},
	"juniper-junos12.2-m10i-siegfried": {dialects: junos12, rows: [4]int{2, 8, 7, 13}, leaves: gt.Leaves{siegfriedToOedipus + "/state/counters/packets": "0"}},
	"juniper-junos11.2-mx480-chennai": {dialects: junos11, rows: [4]int{2, 7, 10, 15}, leaves: gt.Leaves{
		"/lsr/out-segments/out-segment[index=0x02091850a800000000]/state/cross-connect-index": gt.Absent, // it is empty
	}},
	"juniper-junos11.4-m10i-mysore":   {dialects: junos11, rows: [4]int{1, 8, 9, 16}},
	"juniper-junos11.1-m7i-bangalore": {dialects: junos11, rows: [4]int{0, 11, 11, 20}},
	"cisco-ios12.4-7206vxr": {dialects: "lsr=prestandard mvpn=cisco te=prestandard", leaves: gt.Leaves{
		"/te/global/state/max-hops":                             "65535",
		"/lsr/global/state/max-label-stack-depth":               "6",
		"/lsr/interfaces/interface[index=0]/state/label-spaces": "PER_PLATFORM",
		"/lsr/interfaces/interface[index=0]/state/total-buffer": "0",
		"/mvpn/global/state/vrfs":                               "1",
		"/mvpn/vrfs/vrf[name=default]/state/last-change":        "CREATED",
	}},
	"cisco-ios15.2-c3900": {dialects: "lsr=standard mvpn=cisco te=prestandard", leaves: gt.Leaves{"/lsr/global/state/next-in-segment-index": "0x00"}},
	"dcn-7.0-dcrs5980":    {dialects: "lsr=standard", leaves: gt.Leaves{"/lsr/global/state/max-label-stack-depth": "1"}},
	"zte-zxr10-9908": {dialects: "te=standard", undecodable: 1, leaves: gt.Leaves{
		"/te/global/state/notifications-enabled": "true", "/te/global/state/distribution-protocols": gt.Absent, // it is the text other(0)
	}},
	"mikrotik-routeros-chateau": {}, //nolint:misspell // RouterOS
}

func TestEveryRecordingReadsWholeInItsDialects(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(folder(t, "MIBGATE_RECORDINGS"), "*.snmp*"))
	if len(paths) != len(recordingsFacts) {
		t.Fatalf("MIBGATE_RECORDINGS has %d recordings, want %d", len(paths), len(recordingsFacts))
	}
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
		t.Run(name, func(t *testing.T) {
			want, known := recordingsFacts[name]
			dump, err := snmpdump.Read(path)
			if err != nil || !known {
				t.Fatalf("known: %v, error: %v", known, err)
			}
			g := gt.Start(t, gt.Simulated(t, "pe1", simulator.Replay(dump.Varbinds)))
			leaves := g.Read(t, "mibgate:/")
			leaves.Want(t, want.leaves)

			status, dialects := g.Fleet.Device("pe1").Status(), map[string]string{}
			for pair := range strings.FieldsSeq(want.dialects) {
				family, dialect, _ := strings.Cut(pair, "=")
				dialects[family] = dialect
			}
			if !maps.Equal(status.Dialects, dialects) {
				t.Errorf("found %v, want %v", status.Dialects, dialects)
			}
			if status.UndecodableRows > 0 || status.UndecodableValues != want.undecodable {
				t.Errorf("%d rows and %d values did not decode", status.UndecodableRows, status.UndecodableValues)
			}
			for i, list := range []string{"/te/tunnels/tunnel", "/lsr/in-segments/in-segment", "/lsr/out-segments/out-segment", "/lsr/cross-connects/cross-connect"} {
				if got := len(leaves.Entries(list)); got != want.rows[i] {
					t.Errorf("%s has %d entries, want %d", list, got, want.rows[i])
				}
			}
			wantSegmentsToNameTheirCrossConnects(t, leaves)
		})
	}
}

func wantSegmentsToNameTheirCrossConnects(t *testing.T, leaves gt.Leaves) {
	t.Helper()
	for _, kind := range []string{"in-segment", "out-segment"} {
		named := map[[2]string]bool{}
		for _, xc := range leaves.Entries("/lsr/cross-connects/cross-connect") {
			named[[2]string{leaves[xc+"/index"], leaves[xc+"/"+kind]}] = true
		}
		for _, segment := range leaves.Entries("/lsr/" + kind + "s/" + kind) {
			xc, given := leaves[segment+"/state/cross-connect-index"]
			// Junos 11 gives an in-segment's index, which differs from the cross-connect's in one octet.
			_, dangles := leaves["/lsr/in-segments/in-segment[index="+xc+"]/index"]
			if given && !dangles && !named[[2]string{xc, leaves[segment+"/index"]}] {
				t.Errorf("%s names %s, which is no cross-connect of it", segment, xc)
			}
		}
	}
}
