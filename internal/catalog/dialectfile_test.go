package catalog

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/mibgate/mibgate/snmpclient"
)

const soundDialect = `family: te
dialect: acme
root: 1.3.6.1.4.1.32473.5
probe: count(1.1)
names:
  status: {1: UP, 2: DOWN}
tables:
  - table: tunnel
    entry: entry(2.1)
    index:
      - {key: index, type: number, from: id}
      - {key: instance, value: 0}
      - {key: ingress, type: lsr-id, from: head}
      - {key: egress, type: lsr-id, from: tail}
    columns:
      admin-status: {from: wanted(5), type: enum, names: status, write: live, default: UP}
traps:
  - {name: down(0.1), table: tunnel}
`

func loadWith(t *testing.T, text string) (*Catalog, error) {
	t.Helper()
	dir := t.TempDir()
	for name, text := range map[string]string{"acme.yaml": text, "README": "not a dialect"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return Load(dir)
}

func TestMistakesInADialectFileAreNamed(t *testing.T) {
	c, err := Load("")
	if err != nil {
		t.Fatal(err)
	}
	for _, mistake := range []struct{ old, with, want string }{
		{soundDialect, "", "the file is empty"},
		{"family: te\n", "", "family and dialect must be given"},
		{"family: te", "family: te # caf\xe9", "save it as UTF-8"},
		{"probe:", "prob:", "line 4: field prob not found"},
		{"32473.5", "32473.x", `root: "1.3.6.1.4.1.32473.x" is not an OID`},
		{"count(1.1)", "1.1", `probe: "1.1" is not an object; write its name and arcs`},
		{"table: tunnel\n    entry", "table: tunel\n    entry", "table tunel: the model has no such table"},
		{"    entry: entry(2.1)\n", "", "table tunnel: entry: "},
		{"      - {key: instance, value: 0}\n", "", "index: key instance is missing"},
		{"key: instance", "key: index", `"index" is not a key of the table, or is given twice`},
		{"value: 0", "value: x", "key instance: want a whole number"},
		{"value: 0", "value: 0, type: number", "give a type and from, or a value, or via"},
		{"value: 0", "via: admin-status", "via must name one of the table's pointers"},
		{"type: number", "type: numbr", `unknown index type "numbr"; there are enum, address`},
		{"type: number", "type: text", "key index: its type does not fit"},
		{"from: id", "from: [a, b]", "index type number takes 1 objects, not 2"},
		{"admin-status:", "admin:", "column admin: the model has no such column to fill; it has actual-hop-list, admin-status"},
		{"type: enum", "type: enumeration", `column admin-status: unknown type "enumeration"`},
		{"type: enum", "type: unsigned", "its type does not fit"},
		{"type: enum", "type: ticks", "type ticks cannot be written"},
		{"names: status,", "names: state,", `there is no "state" under names`},
		{"names: status,", "", "type enum needs names"},
		{"2: DOWN", "2: OFF", "has no value OFF; it has DOWN, TESTING, UP"},
		{"write: live", "write: yes", `write is live or inactive, not "yes"`},
		{"default: UP", "default: up", "default: want one of DOWN, TESTING, UP"},
		{"default: UP", "if: {from: 4}", `if: "4" is not an object`},
		{"default: UP", "keys: index", "a column that is made of keys has no from"},
		{"      admin-status: {from: wanted(5), type: enum, names: status, write: live, default: UP}\n", "", "it needs a column that is read from the router"},
		{"table: tunnel}", "table: tunnels}", `trap down(0.1): there is no table "tunnels"`},
	} {
		text := strings.Replace(soundDialect, mistake.old, mistake.with, 1)
		err := c.loadDialects(fstest.MapFS{"acme.yaml": {Data: []byte(text)}}, ".")
		if err == nil || !strings.HasPrefix(err.Error(), "acme.yaml: ") || !strings.Contains(err.Error(), mistake.want) {
			t.Errorf("with %q for %q: got %v, want %q", mistake.with, mistake.old, err, mistake.want)
		}
	}
}

func TestAMappingsDir(t *testing.T) {
	// As Notepad saves it.
	c, err := loadWith(t, "\ufeff"+strings.ReplaceAll(soundDialect, "\n", "\r\n"))
	if err != nil {
		t.Fatal(err)
	}
	d, err := c.Dialect("te", "acme", snmpclient.NewOID(1, 3, 9))
	if err != nil || d.Parts[0].Sources[0].Objects[0].OID.String() != "1.3.9.2.1.5" {
		t.Errorf("moved to another root, it is %+v, %v", d, err)
	}
	// It lacks the column that shows which tunnels there are.
	if anchor := c.Profile([]*Dialect{d}).Source(c.Table("tunnel").Anchor); anchor == nil || anchor.Objects[0].Name != "wanted" {
		t.Errorf("its rows are found by %+v", anchor)
	}

	if c, err = loadWith(t, strings.Replace(soundDialect, "acme", "standard", 1)); err != nil {
		t.Fatal(err)
	}
	standard := slices.DeleteFunc(slices.Clone(c.Dialects), func(d *Dialect) bool { return d.Family != "te" || d.Name != "standard" })
	if len(standard) != 1 || !standard[0].Custom {
		t.Errorf("the built-in dialect was not replaced: %+v", standard)
	}

	if _, err = loadWith(t, "family: te"); err == nil || !strings.Contains(err.Error(), "mappings-dir ") || !strings.Contains(err.Error(), "acme.yaml") {
		t.Errorf("a broken file gives %v", err)
	}
	if _, err = Load(filepath.Join(t.TempDir(), "gone")); err == nil || !strings.Contains(err.Error(), "gone") {
		t.Errorf("a missing folder gives %v", err)
	}
}

func TestTwoFilesMayNotDefineOneDialect(t *testing.T) {
	c, err := Load("")
	if err != nil {
		t.Fatal(err)
	}
	file := &fstest.MapFile{Data: []byte(soundDialect)}
	if err := c.loadDialects(fstest.MapFS{"a.yaml": file, "b.yaml": file}, "."); err == nil || err.Error() != "b.yaml: another file has dialect acme of te too" {
		t.Errorf("got %v", err)
	}
}

func TestChoosingADialect(t *testing.T) {
	c, err := Builtin()
	if err != nil {
		t.Fatal(err)
	}
	for _, choice := range []struct{ family, name, want string }{
		{"mvpn", "draft", "needs a root"},
		{"p2mp", "nokia", `p2mp has no dialect "nokia"; it has cisco, draft, juniper`},
		{"rsvp", "standard", `unknown family "rsvp"`},
	} {
		if _, err := c.Dialect(choice.family, choice.name, ""); err == nil || !strings.Contains(err.Error(), choice.want) {
			t.Errorf("%s %s: got %v, want %q", choice.family, choice.name, err, choice.want)
		}
	}
}
