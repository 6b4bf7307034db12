package openconfig

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/plan"
	"github.com/mibgate/mibgate/internal/translate"
	"github.com/mibgate/mibgate/internal/tree"
	"github.com/mibgate/mibgate/internal/value"
)

// A place is a leaf of an entry, or an entry of a list within it. The key is that
// of the inner list, if there is one on the way; none lies within another.
type place struct {
	node *tree.Node
	key  value.Value
}

// initial returns a leaf's default, if it has one.
func (p place) initial() (v value.Value) {
	if p.node.Default != "" {
		v, _ = p.node.Type.Parse(p.node.Default) // the YANG compiler has checked it
	}
	return v
}

// A config holds an entry's leaves, without keys. An inner entry holds its key.
type config map[place]value.Value

// An entry is one entry of a list: as it is, and as the request wants it.
type entry struct {
	list *catalog.List
	keys []value.Value

	before, after   config
	existed, exists bool

	// given holds what the request itself puts.
	given config
	// put and remove are the operations that its native edits take.
	put, remove plan.Op
	// deleted means that the request deletes it, whether or not it then makes it again.
	deleted bool
	// named means that it is given as a whole, and not just in the path of a leaf.
	named bool
	// pathName is what the request calls a tunnel's primary path.
	pathName value.Value
}

func (e *entry) name() value.Value { return e.keys[len(e.keys)-1] }

// at returns the place with that path below the entry, and the inner key if it needs one.
func (e *entry) at(path string, key ...value.Value) place {
	return place{e.list.Node.Find(path), cmp.Or(key...)}
}

func (e *entry) changed(p place) bool { return e.before[p] != e.after[p] }

// due reports whether a leaf must be written.
func (e *entry) due(p place) bool { return !e.existed || e.changed(p) }

// value returns what a leaf is to be, which is its default if it is to be absent.
func (e *entry) value(p place) value.Value {
	if p.node == e.list.Node.Keys[0] {
		return e.name()
	}
	if v := e.after[p]; v.Present() {
		return v
	}
	return p.initial()
}

// inner returns the keys of an inner list's entries, in order.
func (c config) inner(list *tree.Node) (keys []value.Value) {
	for p := range c {
		if p.node == list {
			keys = append(keys, p.key)
		}
	}
	slices.SortFunc(keys, func(a, b value.Value) int { return slices.Compare(a.AppendKey(nil), b.AppendKey(nil)) })
	return keys
}

// changes returns the places at or under a node that the request changes.
func (e *entry) changes(under *tree.Node) (changed []place) {
	for _, c := range []config{e.before, e.after} {
		for p := range c {
			if within(p.node, under) && e.changed(p) {
				changed = append(changed, p)
			}
		}
	}
	slices.SortFunc(changed, func(a, b place) int { return strings.Compare(e.path(a), e.path(b)) })
	return slices.Compact(changed)
}

func (e *entry) path(p place) string { return p.node.Path(append(slices.Clip(e.keys), p.key)) }

func (e *entry) fault(kind error, p place, text string) error { return fault{kind, e.path(p), text} }

func (e *entry) whole() place { return place{node: e.list.Node} }

// placeOf returns the place of a node whose path has these keys.
func (e *entry) placeOf(node *tree.Node, keys []value.Value) place {
	return place{node, cmp.Or(keys[len(e.keys):]...)}
}

// note adds a leaf or an inner entry to a config.
func (t *translator) note(c config, p place, v value.Value) {
	if p.key.Present() {
		c[place{listOf(p.node), p.key}] = p.key
	}
	if p.node.IsLeaf() && !t.Catalog.Leaf(p.node).ShowsKey && v.Present() {
		c[p] = v
	}
}

// entries returns the entries of a list that the edits reach, with the edits applied.
// The entries of a fixed list are not removed by a replace that leaves them out.
func (t *translator) entries(list *catalog.List, fixed bool, edits []plan.Edit) ([]*entry, error) {
	depth := len(list.Node.PathKeys())
	var reaching []plan.Edit
	for _, edit := range edits {
		covers := removes(edit) && within(list.Node, edit.Node)
		if !covers && !within(edit.Node, list.Node) || list.Parent != nil && !matches(edit.Keys, []value.Value{list.Parent.Naming.Constant}) {
			continue
		}
		if covers && fixed && edit.Op == plan.Delete && (list.Parent == nil || within(edit.Node, list.Node.Parent)) {
			return nil, fault{plan.ErrReadOnly, edit.String(), "the router's interfaces cannot be made or removed over SNMP"}
		}
		if edit.Keys = slices.Concat(edit.Keys, make([]value.Value, max(depth-len(edit.Keys), 0))); list.Parent != nil {
			edit.Keys[0] = list.Parent.Naming.Constant
		}
		reaching = append(reaching, edit)
	}
	// What a replace sweeps away need not be read if it is going to stay.
	read := slices.DeleteFunc(slices.Clone(reaching), func(edit plan.Edit) bool { return fixed && removes(edit) && within(list.Node, edit.Node) })
	all, err := t.load(list, read)
	if err != nil {
		return nil, err
	}
	for _, edit := range reaching {
		reached := []*entry{all[edit.Keys[depth-1]]}
		if !edit.Keys[depth-1].Present() {
			reached = slices.Collect(maps.Values(all))
		}
		for _, e := range reached {
			if e == nil {
				continue
			}
			if err := t.apply(e, edit); err != nil {
				return nil, err
			}
		}
	}
	changed := slices.DeleteFunc(slices.Collect(maps.Values(all)), func(e *entry) bool {
		return e.existed == e.exists && maps.Equal(e.before, e.after) || fixed && !e.exists
	})
	slices.SortFunc(changed, func(a, b *entry) int { return strings.Compare(a.name().String(), b.name().String()) })
	return changed, nil
}

// load reads the entries that the edits name, and adds those that the router lacks.
func (t *translator) load(list *catalog.List, edits []plan.Edit) (map[value.Value]*entry, error) {
	depth, all := len(list.Node.PathKeys()), map[value.Value]*entry{}
	find := func(keys []value.Value) *entry {
		if all[keys[depth-1]] == nil {
			all[keys[depth-1]] = &entry{list: list, keys: keys[:depth], before: config{}, after: config{}, given: config{}, remove: plan.Clear}
		}
		return all[keys[depth-1]]
	}
	var wanted []tree.Match
	for _, edit := range edits {
		if name := edit.Keys[depth-1]; all[name] == nil {
			wanted = append(wanted, tree.Match{Node: list.Node, Keys: find(edit.Keys).keys})
		}
	}
	if every := all[value.Value{}]; every != nil {
		wanted = []tree.Match{{Node: list.Node, Keys: every.keys}}
		delete(all, value.Value{})
	}
	if len(wanted) == 0 {
		return all, nil
	}
	selection := translate.Select(t.Catalog, wanted, translate.Filter{Type: translate.ConfigData})
	if err := t.read(selection); err != nil {
		return nil, err
	}
	for _, found := range t.reading.Entries(selection) {
		e := find(found.Keys)
		e.existed, e.exists = true, true
		for i, leaf := range found.Part.Leaves {
			t.note(e.before, e.placeOf(leaf.Node, found.Keys), found.Values[i])
			t.note(e.after, e.placeOf(leaf.Node, found.Keys), found.Values[i])
		}
	}
	return all, nil
}

func (t *translator) apply(e *entry, edit plan.Edit) error {
	p, err := t.resolvePath(e, edit)
	if err != nil {
		return err
	}
	if !removes(edit) {
		e.exists, e.named = true, e.named || edit.Node == e.list.Node
		if edit.Op == plan.Restate {
			e.put = plan.Restate
		}
		t.note(e.after, p, edit.Value)
		t.note(e.given, p, edit.Value)
		return nil
	}
	if within(e.list.Node, edit.Node) {
		e.exists, e.deleted = false, e.deleted || edit.Op == plan.Delete
	}
	// Only a delete by name may remove what is not management's.
	if edit.Op == plan.Delete && edit.Keys[len(e.keys)-1].Present() {
		e.remove = plan.Delete
	}
	for _, c := range []config{e.after, e.given} {
		maps.DeleteFunc(c, func(held place, _ value.Value) bool {
			return within(held.node, edit.Node) && (!p.key.Present() || p.key == held.key)
		})
	}
	return nil
}
