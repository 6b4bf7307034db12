//go:build interop

package interop

import (
	"io/fs"
	"slices"
	"strings"
	"testing"

	"github.com/openconfig/goyang/pkg/yang"

	"github.com/mibgate/mibgate/internal/catalog"
	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/tree"
	"github.com/mibgate/mibgate/schema"
)

// leftOut are the accessible objects and notifications that the gateway has no use for.
var leftOut = map[string]string{
	`MPLS-(L3)?VPN(-STD)?-MIB \w+`: "the MVPN modules only borrow the VRF's name from them",
	`MPLS-MIB \w+`:                 "of Juniper's own MIB, only the counters that Junos lacks elsewhere are wanted",
	`CISCO-MVPN-MIB ciscoMvpnBgpMdtUpdate(Rd|Originator|Nexthop)`: "the table names no VRF, so its rows cannot be I-PMSIs",
	`CISCO-MVPN-MIB ciscoMvpnBgpMdtUpd(Orig|Nh)AddrType`:          "likewise",
	`MPLS-TE-MIB mplsTunnelARHop(Ipv[46]PrefixLen|AsNumber|Type)`: "a recorded hop is one address, and RFC 3812 dropped these",
}

// shownColumns returns the columns that some native leaf depends on.
func shownColumns(c *catalog.Catalog) map[*catalog.Column]bool {
	shown := map[*catalog.Column]bool{}
	for _, list := range c.Lists {
		if tree.Origin(list.Node.Module) != tree.Native {
			continue
		}
		for _, leaf := range list.Leaves {
			for _, input := range leaf.Inputs {
				shown[input.Column] = true
				for _, join := range input.Joins {
					for _, equality := range join.Where {
						shown[equality.Ours] = true
					}
				}
			}
		}
	}
	return shown
}

func TestEveryAccessibleObjectHasALeaf(t *testing.T) {
	list, shown := readObjectList(t), shownColumns(gt.Catalog(t))
	used := map[string]bool{} // by OID
	for _, d := range rootedDialects(t) {
		for _, trap := range d.Traps {
			used[trap.OID.String()] = true
		}
		for _, part := range d.Parts {
			for _, key := range part.Index {
				for _, name := range key.Objects {
					if o := list.find(t, moduleOf(part), name); strings.HasPrefix(o.oid, part.Entry.OID.String()+".") {
						used[o.oid] = true
					}
				}
			}
			for _, source := range part.Sources {
				for _, object := range source.Objects {
					used[object.OID.String()] = used[object.OID.String()] || shown[source.Column] && source.Keys == nil
				}
			}
		}
	}
	covered, spare := 0, map[string]bool{}
	for pattern := range leftOut {
		spare[pattern] = true
	}
	for _, o := range list.all {
		switch {
		case o.dir == "" || !o.accessible() && o.kind != "notification":
		case used[o.oid]:
			covered++
		case !excused(leftOut, o.module, o.name):
			t.Errorf("%s::%s (%s) is not used", o.module, o.name, o.dir)
		default:
			for pattern := range spare {
				if excused(map[string]string{pattern: ""}, o.module, o.name) {
					delete(spare, pattern)
				}
			}
		}
	}
	if len(spare) > 0 {
		t.Errorf("nothing is left out as %v", spare)
	}
	t.Logf("%d objects and notifications are used", covered)
}

// references returns the objects that each leaf's reference statement names.
func references(t *testing.T) func(*tree.Node) []string {
	t.Helper()
	set := yang.NewModules()
	files, _ := fs.Glob(schema.YANG(), "mibgate-*.yang")
	for _, name := range files {
		text, _ := fs.ReadFile(schema.YANG(), name)
		if err := set.Parse(string(text), name); err != nil {
			t.Fatal(err)
		}
	}
	if errs := set.Process(); len(errs) > 0 {
		t.Fatal(errs)
	}
	return func(leaf *tree.Node) []string {
		entry := yang.ToEntry(set.Modules[leaf.Module])
		for _, step := range leaf.Below(nil) {
			entry = entry.Dir[step.Name]
		}
		for _, statement := range entry.Node.Statement().SubStatements() {
			if statement.Keyword == "reference" {
				return strings.Fields(strings.ReplaceAll(statement.Argument, ",", " "))
			}
		}
		return nil
	}
}

// standardObjects returns what the most standard dialect that has a column reads it from.
func standardObjects(dialects []*catalog.Dialect, column *catalog.Column) (names []string) {
	for _, name := range []string{"draft", "standard", "juniper", "cisco", "prestandard"} {
		for _, d := range dialects {
			for _, part := range d.Parts {
				if d.Name != name || part.Table != column.Table {
					continue
				}
				for _, key := range part.Index {
					if key.Key == column && key.Objects != nil {
						return key.Objects
					}
				}
				for _, source := range part.Sources {
					for _, object := range source.Objects {
						if source.Column == column && source.Keys == nil {
							names = append(names, object.Name)
						}
					}
				}
				if names != nil {
					return names
				}
			}
		}
	}
	return nil
}

func TestEveryLeafNamesItsObject(t *testing.T) {
	c, list, dialects, referenceOf := gt.Catalog(t), readObjectList(t), rootedDialects(t), references(t)
	for node := range c.Schema.Root.Leaves() {
		leaf := c.Leaf(node)
		if tree.Origin(node.Module) != tree.Native || node.IsKey() || leaf.List.Table.Local {
			continue
		}
		reference := referenceOf(node)
		if len(reference) == 0 {
			t.Errorf("%s has no reference", node)
		}
		for _, name := range reference {
			if !slices.ContainsFunc(list.all, func(o mibObject) bool { return o.name == name }) {
				list.find(t, mibModule{}, name) // fails unless net-snmp knows it
			}
		}
		column := leaf.Direct()
		if column == nil || column.Of != nil {
			continue
		}
		want := standardObjects(dialects, column)
		if want == nil {
			t.Errorf("no dialect fills %s", node)
		}
		if want != nil && !slices.Equal(slices.Sorted(slices.Values(reference)), slices.Sorted(slices.Values(want))) {
			t.Errorf("%s refers to %v, but is read from %v", node, reference, want)
		}
	}
}
