// Package openconfig turns edits of the OpenConfig view into edits of the native
// one, so that both go through the same planner and the same transaction.
//
// It reads the entries that the edits reach, applies the edits to their leaves,
// and then works out the rows that would read as the outcome.
package openconfig

import (
	"net/netip"
	"slices"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/plan"
	"github.com/mibgate/mibgate/internal/translate"
	"github.com/mibgate/mibgate/internal/tree"
	"github.com/mibgate/mibgate/internal/value"
)

// A Router is what edits are translated for.
type Router struct {
	Catalog *catalog.Catalog
	// Read reads the router now. Each reading also holds the rows of those before it.
	Read func(*translate.Selection) (translate.Reading, error)
	// ID is the source of tunnels that are made without one.
	ID netip.Addr
	// AllowDisruption lets a tunnel that is up be made anew to change its ends.
	AllowDisruption bool
}

const (
	instance      = "/network-instances/network-instance"
	interfaceList = "/interfaces/interface"
	mplsList      = instance + "/mpls/global/interface-attributes/interface"
	pathList      = instance + "/mpls/lsps/constrained-path/named-explicit-paths/named-explicit-path"
	tunnelList    = instance + "/mpls/lsps/constrained-path/tunnels/tunnel"
	staticList    = instance + "/mpls/lsps/static-lsps/static-lsp"
)

// A translator holds the state of one request.
type translator struct {
	Router
	reading translate.Reading
	native  []plan.Edit // as the request gave them
	edits   []plan.Edit // as translated so far

	counters map[string]*counter
	// hopLists gives the list and option of each explicit path that the request makes.
	hopLists map[value.Value][2]value.Value
}

// Translate returns the edits with those of the OpenConfig view replaced by native
// ones. An error that is not Read's matches one of plan's kinds of fault.
func Translate(router Router, edits []plan.Edit) ([]plan.Edit, error) {
	isNative := func(e plan.Edit) bool { return tree.Origin(e.Node.Module) == tree.Native }
	t := &translator{Router: router, counters: map[string]*counter{}, hopLists: map[value.Value][2]value.Value{}}
	given := slices.DeleteFunc(slices.Clone(edits), isNative)
	if len(given) == 0 {
		return edits, nil
	}
	t.native = slices.DeleteFunc(slices.Clone(edits), func(e plan.Edit) bool { return !isNative(e) })
	if err := t.checkInstance(given); err != nil {
		return nil, err
	}
	// Paths come before the tunnels that name them.
	for _, kind := range []struct {
		list  string
		fixed bool // its entries are the router's to make and remove
		write func([]*entry) error
	}{
		{interfaceList, true, each(t.writeInterface)},
		{mplsList, true, each(writeMPLSInterface)},
		{pathList, false, each(t.writePath)},
		{tunnelList, false, t.writeTunnels},
		{staticList, false, each(t.writeStaticLSP)},
	} {
		entries, err := t.entries(t.list(kind.list), kind.fixed, given)
		if err == nil && len(entries) > 0 {
			err = kind.write(entries)
		}
		if err != nil {
			return nil, err
		}
	}
	return t.merge()
}

func each(write func(*entry) error) func([]*entry) error {
	return func(entries []*entry) error {
		for _, e := range entries {
			if err := write(e); err != nil {
				return err
			}
		}
		return nil
	}
}

func (t *translator) list(path string) *catalog.List {
	return t.Catalog.Leaf(t.Catalog.Schema.Root.Find(path).Keys[0]).List
}

// checkInstance refuses what would make or remove a network instance.
func (t *translator) checkInstance(edits []plan.Edit) error {
	list := t.list(instance)
	for _, e := range edits {
		switch {
		case !within(e.Node, list.Node):
		case !removes(e) && e.Keys[0] != list.Naming.Constant:
			return fault{plan.ErrInvalid, e.String(), "the MIBs know only the network instance " + list.Naming.Constant.String()}
		case e.Op == plan.Delete && within(e.Node, list.Node.Child("config")):
			return fault{plan.ErrReadOnly, e.String(), "it is the same on every router"}
		}
	}
	return nil
}

// merge puts the request's own native removals first and its other edits last. An
// entry was read before any of them, so they must not remove what is written for it.
func (t *translator) merge() ([]plan.Edit, error) {
	removals := slices.DeleteFunc(slices.Clone(t.native), func(e plan.Edit) bool { return !removes(e) })
	claimed := map[string]bool{}
	for _, e := range t.edits {
		if removes(e) || len(removals) == 0 {
			continue
		}
		row := tree.Match{Node: listOf(e.Node), Keys: e.Keys}
		if claimed[row.String()] = claimed[row.String()] || e.Op == plan.Claim; claimed[row.String()] {
			continue
		}
		for _, removal := range removals {
			if within(row.Node, removal.Node) && matches(removal.Keys, row.Keys) {
				return nil, fault{plan.ErrInvalid, row.String(), "the request removes it in the native view and changes it in the OpenConfig view"}
			}
		}
	}
	return slices.Concat(removals, t.edits, slices.DeleteFunc(t.native, removes)), nil
}

func removes(e plan.Edit) bool { return e.Op == plan.Delete || e.Op == plan.Clear }

// within reports whether n is outer or lies under it.
func within(n, outer *tree.Node) bool { return slices.Contains(n.Below(nil), outer) }

// listOf returns the list that n is, or is nearest within.
func listOf(n *tree.Node) *tree.Node {
	for n.Kind != tree.List {
		n = n.Parent
	}
	return n
}

// matches reports whether keys begin as a pattern does, in which absent is any.
func matches(pattern, keys []value.Value) bool {
	for i, key := range pattern[:min(len(pattern), len(keys))] {
		if key.Present() && key != keys[i] {
			return false
		}
	}
	return true
}

type fault struct {
	kind       error
	path, text string
}

func (f fault) Error() string { return f.path + ": " + f.text }
func (f fault) Unwrap() error { return f.kind }
