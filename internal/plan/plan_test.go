package plan

import (
	"errors"
	"fmt"
	"slices"
	"sort"
	"strings"
	"testing"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/simulator"
	"github.com/mibgate/mibgate/internal/tree"
	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

// A dump is a Reader of fixed values that counts those it returns.
type dump struct {
	varbinds []snmpclient.Varbind
	returned int
}

func (d *dump) from(name snmpclient.OID) []snmpclient.Varbind {
	return d.varbinds[sort.Search(len(d.varbinds), func(i int) bool { return d.varbinds[i].Name >= name }):]
}

func (d *dump) Get(names []snmpclient.OID) ([]snmpclient.Value, error) {
	values := make([]snmpclient.Value, len(names))
	for i, name := range names {
		if rest := d.from(name); len(rest) > 0 && rest[0].Name == name {
			values[i] = rest[0].Value
		}
	}
	d.returned += len(names)
	return values, nil
}

func (d *dump) Walk(roots []snmpclient.OID) ([][]snmpclient.Cell, error) {
	columns := make([][]snmpclient.Cell, len(roots))
	for i, root := range roots {
		for _, vb := range d.from(root) {
			index, under := vb.Name.CutPrefix(root)
			if !under {
				break
			}
			columns[i], d.returned = append(columns[i], snmpclient.Cell{Index: index, Value: vb.Value}), d.returned+1
		}
	}
	return columns, nil
}

func builtin(tb testing.TB) *catalog.Catalog {
	tb.Helper()
	c, err := catalog.Builtin()
	if err != nil {
		tb.Fatal(err)
	}
	return c
}

func routerOf(tb testing.TB, simulated *simulator.Router) (Router, *dump) {
	tb.Helper()
	c, reader := builtin(tb), &dump{varbinds: simulated.Varbinds()}
	p2mp, err := c.Dialect("p2mp", "draft", simulator.Dotted(simulator.P2MPDraftRoot))
	if err != nil {
		tb.Fatal(err)
	}
	dialects := slices.DeleteFunc(slices.Clone(c.Dialects), func(d *catalog.Dialect) bool { return d.Name != "standard" })
	return Router{Catalog: c, Profile: c.Profile(append(dialects, p2mp)), Reader: reader}, reader
}

func edit(tb testing.TB, op Op, path string, v value.Value) Edit {
	tb.Helper()
	elems, err := tree.ParsePath(path)
	if err != nil {
		tb.Fatal(err)
	}
	matches, err := builtin(tb).Schema.Resolve(tree.Native, elems)
	if err != nil {
		tb.Fatal(err)
	}
	return Edit{Op: op, Match: matches[0], Value: v}
}

func TestTheRulesFitEveryDialect(t *testing.T) {
	c := builtin(t)
	for _, d := range c.Dialects {
		tables, err := loadTables(c, c.Profile([]*catalog.Dialect{d}))
		if err != nil {
			t.Fatalf("%s %s: %v", d.Family, d.Name, err)
		}
		for _, part := range d.Parts {
			for _, s := range part.Sources {
				if table := tables[part.Table.ID]; table.list != nil && writable(s) && !slices.Contains(table.sources, s) {
					t.Errorf("%s can be written, but no leaf in config leads to it", s.Objects[0].Name)
				}
			}
		}
		for _, table := range tables {
			for _, l := range table.links {
				if l.to == nil {
					t.Errorf("the rules do not say where %s of %s leads", l.pointer.Column.Name, table.Name)
				}
			}
		}
	}
}

func TestOneTunnelAmongManyIsPlannedFromItsOwnRow(t *testing.T) {
	const path = "/te/tunnels/tunnel[index=7][instance=1][ingress=192.0.2.1][egress=198.51.100.7]"
	for _, e := range []Edit{edit(t, Put, path+"/config/admin-status", down), edit(t, Delete, path, value.Value{})} {
		router, reader := routerOf(t, simulator.Tunnels(300))
		if steps, err := Make(router, []Edit{e}); err != nil || len(steps) == 0 || !steps[0].Interrupts || reader.returned > 100 {
			t.Errorf("%s: %d values were read for %+v: %v", e, reader.returned, steps, err)
		}
	}
}

const treePath = "/te/tunnels/tunnel[index=4][instance=0][ingress=192.0.2.1][egress=328]"

// bigTree returns the edits that make a tree whose destinations each have a hop
// list, and a router that has that tree.
func bigTree(tb testing.TB, destinations int) ([]Edit, *simulator.Router) {
	tb.Helper()
	edits, router := []Edit{edit(tb, Put, treePath+"/config/admin-status", up), edit(tb, Put, treePath+"/config/type", value.Text("P2MP"))}, simulator.Empty()
	router.Update(func(tx *simulator.Tx) {
		tx.AddRow("mplsTunnelTable", simulator.P2MPConfigured, simulator.Row{"mplsTunnelOwner": simulator.Enum("snmp"), "mplsTunnelAdminStatus": simulator.Enum("up")})
		tx.AddRow("mplsTeP2mpTunnelTable", simulator.P2MPConfigured, nil)
		for i := 1; i <= destinations; i++ {
			address := fmt.Sprintf("2001:db8::%x", i)
			edits = append(edits,
				edit(tb, Put, fmt.Sprintf("/te/explicit-hops/hop[list=%d][path-option=1][index=1]/config/address", i), value.Text(address)),
				edit(tb, Put, treePath+"/p2mp/destinations/destination[address="+address+"][sub-group=132@192.0.2.1][source-sub-group=none]/config/hop-list", value.Uint(uint64(i))))
			tx.AddExplicitRoute(uint32(i), "", "192.0.2.9")
			tx.AddRow("mplsTeP2mpTunnelDestTable", simulator.RootDestination(simulator.P2MPConfigured, address), simulator.Row{"mplsTeP2mpTunnelDestHopTableIndex": simulator.Int(int64(i))})
		}
	})
	return edits, router
}

// treeJobs returns what makes, removes and undoes a tree. Each fails unless it takes a step for every row.
func treeJobs(tb testing.TB, destinations int) map[string]func() {
	tb.Helper()
	edits, simulated := bigTree(tb, destinations)
	bare, _ := routerOf(tb, simulator.Empty())
	full, _ := routerOf(tb, simulated)
	sweep := []Edit{edit(tb, Delete, "/te/tunnels", value.Value{}), edit(tb, Delete, "/te/explicit-hops", value.Value{})}
	check := func(steps Steps, err error) Steps {
		if want := 2*destinations + 3; len(steps) != want || err != nil {
			tb.Fatalf("%d steps, want %d: %v", len(steps), want, err)
		}
		return steps
	}
	removal := check(Make(full, sweep))
	return map[string]func(){
		"make":   func() { check(Make(bare, edits)) },
		"remove": func() { check(Make(full, sweep)) },
		"undo":   func() { check(removal.Undo(Values{}, true)) },
	}
}

func TestWorkGrowsInStepWithATree(t *testing.T) {
	small, large := treeJobs(t, 100), treeJobs(t, 1000)
	for name := range small {
		if ratio := testing.AllocsPerRun(1, large[name]) / testing.AllocsPerRun(1, small[name]); ratio > 11 {
			t.Errorf("%s: ten times the destinations take %.1f times the allocations", name, ratio)
		}
	}
}

func BenchmarkTree(b *testing.B) {
	for _, destinations := range []int{100, 1000} {
		jobs := treeJobs(b, destinations)
		for _, name := range []string{"make", "remove", "undo"} {
			b.Run(fmt.Sprintf("%s/%d", name, destinations), func(b *testing.B) {
				for b.Loop() {
					jobs[name]()
				}
			})
		}
	}
}

func TestAChangeThatGotHalfWayIsUndone(t *testing.T) {
	text := func(s string) snmpclient.Value { return snmpclient.Value{Type: snmpclient.OctetString, Octets: s} }
	name, description := snmpclient.NewOID(1, 5), snmpclient.NewOID(1, 6)
	steps := Steps{{Action: Change, Path: "/x", Writes: []Write{
		{Name: name, Object: "name", From: text("a"), To: text("b")},
		{Name: description, Object: "description", From: text("c"), To: text("d")},
	}}}
	for held, want := range map[string]int{"ac": 0, "bc": 1, "ad": 1, "bd": 1} {
		if undo, err := steps.Undo(Values{name: text(held[:1]), description: text(held[1:])}, true); len(undo) != want || err != nil {
			t.Errorf("from %s the undo has %d steps, want %d: %v", held, len(undo), want, err)
		}
	}
	if _, err := steps.Undo(Values{name: text("b"), description: text("z")}, true); !errors.Is(err, ErrChanged) || !strings.Contains(err.Error(), `description to "z"`) {
		t.Errorf("got %v, want it to blame the description", err)
	}
}
