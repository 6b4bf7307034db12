package web

import (
	"strings"

	"github.com/mibgate/mibgate/internal/translate"
	"github.com/mibgate/mibgate/internal/tree"
	"github.com/mibgate/mibgate/internal/value"
)

// An entry is a list entry, or the root, with what was read below it. Its
// leaves and lists go by their path from it, such as state/name.
type entry struct {
	// Path is its gNMI path; the root's is empty.
	Path   string
	leaves map[string]value.Value
	lists  map[string][]*entry
}

// Leaf returns a leaf or key, which is absent if it was not read.
func (e *entry) Leaf(name string) value.Value { return e.leaves[name] }

// Text returns a leaf or key as text, which is empty if it was not read.
func (e *entry) Text(name string) string { return e.leaves[name].String() }

// List returns a list's entries in the order of their keys.
func (e *entry) List(name string) []*entry { return e.lists[name] }

// assemble nests the engine's flat entries, and returns the root.
func assemble(flat []translate.Entry) *entry {
	a := assembler{entries: map[string]*entry{"": newEntry("")}, names: map[*tree.Node]string{}}
	for _, from := range flat {
		to := a.entry(from.Part.List.Node, from.Keys)
		for i, v := range from.Values {
			if v.Present() {
				to.leaves[a.name(from.Part.Leaves[i].Node)] = v
			}
		}
	}
	return a.entries[""]
}

func newEntry(path string) *entry {
	return &entry{Path: path, leaves: map[string]value.Value{}, lists: map[string][]*entry{}}
}

type assembler struct {
	entries map[string]*entry // by path
	names   map[*tree.Node]string
}

// entry returns the entry at or around a node, making it and its parents if need be.
func (a assembler) entry(node *tree.Node, keys []value.Value) *entry {
	list := enclosingList(node)
	if list == nil {
		return a.entries[""]
	}
	path := list.Path(keys)
	if a.entries[path] == nil {
		e, own := newEntry(path), len(keys)-len(list.Keys)
		for i, key := range list.Keys {
			e.leaves[key.Name] = keys[own+i]
		}
		parent, name := a.entry(list.Parent, keys[:own]), a.name(list)
		a.entries[path], parent.lists[name] = e, append(parent.lists[name], e)
	}
	return a.entries[path]
}

// name returns the path to a node from the list entry around it.
func (a assembler) name(node *tree.Node) string {
	if a.names[node] == "" {
		var steps []string
		for _, step := range node.Below(enclosingList(node.Parent)) {
			steps = append(steps, step.Name)
		}
		a.names[node] = strings.Join(steps, "/")
	}
	return a.names[node]
}

// enclosingList returns the nearest list at or above a node, or nil.
func enclosingList(node *tree.Node) *tree.Node {
	for node != nil && len(node.Keys) == 0 {
		node = node.Parent
	}
	return node
}
