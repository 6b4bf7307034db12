// Package tree is the schema as the engine uses it: the served YANG compiled
// into nodes that can be looked up, and types that can check a value.
package tree

import (
	"iter"
	"slices"
	"strings"
)

// The origins of the two views.
const (
	Native     = "mibgate"
	OpenConfig = "openconfig"
)

// Kind is the YANG statement that defines a node.
type Kind uint8

// The kinds of node.
const (
	Container Kind = iota
	List
	Leaf
	LeafList
)

// A Node is a node of the schema tree. Nodes are immutable once loaded.
type Node struct {
	Name     string
	Module   string // the module whose namespace it is in
	Kind     Kind
	Parent   *Node   // nil at the root
	Children []*Node // sorted by name
	Keys     []*Node // of a list, in order
	Config   bool

	Type      *Type // of a leaf or leaf-list, with leafrefs followed
	Units     string
	Default   string
	Reference string
}

// Origin returns the view that a module belongs to.
func Origin(module string) string {
	if strings.HasPrefix(module, Native) {
		return Native
	}
	return OpenConfig
}

// IsLeaf reports whether n holds a value.
func (n *Node) IsLeaf() bool { return n.Kind == Leaf || n.Kind == LeafList }

// IsKey reports whether n is a key of its parent.
func (n *Node) IsKey() bool { return slices.Contains(n.Parent.Keys, n) }

// Child returns the child with that name, or nil.
func (n *Node) Child(name string) *Node {
	i, ok := slices.BinarySearchFunc(n.Children, name, func(c *Node, name string) int { return strings.Compare(c.Name, name) })
	if !ok {
		return nil
	}
	return n.Children[i]
}

// Find follows a path of names, such as /te/global or ../state, or returns nil.
func (n *Node) Find(path string) *Node {
	for name := range strings.SplitSeq(strings.Trim(path, "/"), "/") {
		if name == ".." {
			n = n.Parent
		} else {
			n = n.Child(name)
		}
		if n == nil {
			break
		}
	}
	return n
}

// Below returns the nodes on the way from ancestor, which is left out, to n. A
// nil ancestor stands for the root.
func (n *Node) Below(ancestor *Node) []*Node {
	var nodes []*Node
	for ; n != ancestor && n.Parent != nil; n = n.Parent {
		nodes = append(nodes, n)
	}
	slices.Reverse(nodes)
	return nodes
}

// PathKeys returns the keys of every list from the root down to n.
func (n *Node) PathKeys() []*Node {
	var keys []*Node
	for _, step := range n.Below(nil) {
		keys = append(keys, step.Keys...)
	}
	return keys
}

// Leaves yields the leaves and leaf-lists at or under n.
func (n *Node) Leaves() iter.Seq[*Node] {
	return func(yield func(*Node) bool) { n.eachLeaf(yield) }
}

func (n *Node) eachLeaf(yield func(*Node) bool) bool {
	if n.IsLeaf() {
		return yield(n)
	}
	return !slices.ContainsFunc(n.Children, func(c *Node) bool { return !c.eachLeaf(yield) })
}

// Mirror returns the leaf in config that this leaf in state mirrors, or nil.
func (n *Node) Mirror() *Node {
	if n.Parent.Name != "state" {
		return nil
	}
	return n.Find("../../config/" + n.Name)
}

// String returns the schema path with the names of its keys.
func (n *Node) String() string { return n.Path(nil) }
