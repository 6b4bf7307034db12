package settest

import (
	"encoding/hex"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/mibgate/mibgate/internal/simulator"
	"github.com/mibgate/mibgate/snmpclient"
)

func examples(t *testing.T) (names []string) {
	t.Helper()
	entries, err := os.ReadDir(filepath.Join("..", "..", "examples", "set"))
	if err != nil || len(entries) == 0 {
		t.Fatalf("no examples: %v", err)
	}
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

// wantTables checks a router against a file in testdata. A line that begins at
// the margin gives a prefix and an index, and each one below it the rest of an
// object's name and its value: a number, "text", 0xHEX, @OID or @object.index.
func wantTables(t *testing.T, router *simulator.Router, name string) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("testdata", name+".txt"))
	if err != nil {
		t.Fatal(err)
	}
	var prefix, index string
	for line := range strings.Lines(string(text)) {
		first, rest, _ := strings.Cut(strings.TrimSpace(line), " ")
		if line[0] != ' ' {
			prefix, index = first, rest
			continue
		}
		got := router.Get(prefix+first, simulator.Dotted(index))
		want := snmpclient.Value{Type: got.Type}
		switch object, row, _ := strings.Cut(rest[1:], "."); {
		case rest[0] == '@' && len(object) == 1:
			want.Octets = string(simulator.Dotted(rest[1:]))
		case rest[0] == '@':
			want.Octets = string(router.OID(object) + simulator.Dotted(row))
		case rest[0] == '"':
			want.Octets = strings.Trim(rest, `"`)
		case strings.HasPrefix(rest, "0x"):
			octets, _ := hex.DecodeString(rest[2:])
			want.Octets = string(octets)
		default:
			want.Number, err = strconv.ParseUint(rest, 10, 32)
		}
		if got != want || got.Type == snmpclient.Absent || err != nil {
			t.Errorf("%s%s.%s is %s, want %s", prefix, first, index, got, rest)
		}
	}
}

func TestEachExampleIsMadeByOneSetAndRemovedByOne(t *testing.T) {
	for _, name := range examples(t) {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, simulator.Empty())
			empty := b.router.Configuration()
			for _, file := range []string{"create", "delete"} {
				b.mustSend(exampleSet(t, name, file))
				if sets := b.mustSend(exampleSet(t, name, file)); sets != 0 {
					t.Errorf("%s again sent %d SETs", file, sets)
				}
				if file == "create" {
					wantTables(t, b.router, name)
				}
			}
			b.wantConfiguration(empty)
		})
	}
}
