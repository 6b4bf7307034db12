package plan

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/simulator"
	"github.com/mibgate/mibgate/internal/tree"
	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

// sharedSelector has a prefix length that goes with the address type, and whose
// own type, unlike most, cannot be encoded.
const sharedSelector = `family: te
dialect: acme
root: 1.3.6.1.2.1.10.166.3
probe: configured(1.1)
tables:
  - table: explicit-hop
    entry: hop(2.4.1)
    index:
      - {key: list, type: number, from: list}
      - {key: path-option, type: number, from: option}
      - {key: index, type: number, from: index}
    columns:
      address: {from: [kind(4), address(5)], type: hop-address, write: live}
      prefix-length: {from: [kind(4), length(6)], type: ticks, when: 1}
      as-number: {from: [kind(4), as(7)], type: octets-number, when: 3, write: live}
      row-status: {from: status(14), type: row-status, write: live}
`

func TestAReadOnlyColumnMayShareASelector(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "acme.yaml"), []byte(sharedSelector), 0o600); err != nil {
		t.Fatal(err)
	}
	c, err := catalog.Load(dir)
	if err != nil {
		t.Fatal(err)
	}
	router := Router{Catalog: c, Profile: c.Profile(c.Dialects[:1]), Reader: &dump{varbinds: simulator.RFC3812().Varbinds()}}
	for _, test := range []struct {
		list uint64
		to   value.Value
		want []string
	}{
		{1, value.Text("192.0.2.9"), []string{"kind.1.1.1 = 1", "address.1.1.1 = 0xc0000209"}},
		{1, value.Text("2001:db8::9"), []string{"kind.1.1.1 = 2", "address.1.1.1 = 0x20010db8000000000000000000000009"}},
		{2, value.Text("192.0.2.9"), []string{"kind.2.1.1 = 1", "address.2.1.1 = 0xc0000209", "status.2.1.1 = createAndGo(4)"}},
	} {
		leaf := tree.Match{Node: c.Schema.Root.Find("/te/explicit-hops/hop/config/address"), Keys: []value.Value{value.Uint(test.list), value.Uint(1), value.Uint(1)}}
		steps, err := Make(router, []Edit{{Op: Put, Match: leaf, Value: test.to}})
		if err != nil || len(steps) != 1 {
			t.Fatalf("%s: %d steps: %v", leaf, len(steps), err)
		}
		if diff := cmp.Diff(test.want, steps[0].Lines(snmpclient.OID.String)); diff != "" {
			t.Errorf("%s = %s (-want +got):\n%s", leaf, test.to, diff)
		}
	}
}
