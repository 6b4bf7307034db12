// Package mirror remembers which paths a client holds of a stream, without their
// values. When the stream is taken up from another source, which sends its state
// from the start, the mirror knows what has to be deleted.
package mirror

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	gpb "github.com/openconfig/gnmi/proto/gnmi"

	"github.com/mibgate/mibgate/internal/tree"
)

// A Mirror is the paths of one target. It grows with the state, not with the
// stream. Mirrors that share their Names belong to one goroutine.
type Mirror struct {
	names   *Names
	origins node
	latest  int64 // of the timestamps
}

// New returns an empty mirror.
func New(names *Names) *Mirror { return &Mirror{names: names} }

// A node is a path element. One with leaves is an entry, as the prefix of a
// notification is.
type node struct {
	children map[string]*node // by the element's text
	leaves   []leaf           // sorted
}

type leaf struct {
	name  uint16
	stale bool
}

func (n *node) find(name uint16) (int, bool) {
	return slices.BinarySearchFunc(n.leaves, name, func(l leaf, name uint16) int { return cmp.Compare(l.name, name) })
}

func (n *node) put(name uint16) {
	if i, found := n.find(name); found {
		n.leaves[i].stale = false
	} else {
		n.leaves = slices.Insert(n.leaves, i, leaf{name: name})
	}
}

func (n *node) empty() bool { return len(n.children)+len(n.leaves) == 0 }

// reach returns the node at a path, making it if need be.
func (n *node) reach(steps []string) *node {
	for _, step := range steps {
		if n.children[step] == nil {
			if n.children == nil {
				n.children = map[string]*node{}
			}
			n.children[step] = &node{}
		}
		n = n.children[step]
	}
	return n
}

// edit changes the node at a path if there is one, and drops what that leaves empty.
func (n *node) edit(steps []string, change func(*node)) {
	if len(steps) == 0 {
		change(n)
	} else if child := n.children[steps[0]]; child != nil {
		if child.edit(steps[1:], change); child.empty() {
			delete(n.children, steps[0])
		}
	}
}

func wipe(n *node) { *n = node{} }

// Apply does what a client would with an encoded SubscribeResponse.
func (m *Mirror) Apply(response []byte) error {
	n, err := scan(response)
	if err != nil {
		return err
	}
	m.latest = max(m.latest, n.time)
	prefix := append([]string{n.prefix.GetOrigin()}, texts(n.prefix.GetElem())...)
	for _, encoded := range n.deletes {
		path, err := decodePath(encoded)
		if err != nil {
			return err
		}
		steps := texts(path.GetElem())
		m.origins.edit(slices.Concat(prefix, steps), wipe)
		if name, known := m.names.byText[strings.Join(steps, "/")]; known {
			m.origins.edit(prefix, func(entry *node) {
				if i, found := entry.find(name); found {
					entry.leaves = slices.Delete(entry.leaves, i, i+1)
				}
			})
		}
	}
	if n.atomic {
		m.origins.edit(prefix, wipe)
	}
	if len(n.updates) == 0 {
		return nil
	}
	entry := m.origins.reach(prefix)
	for _, encoded := range n.updates {
		within, name, err := m.names.split(encoded)
		if err != nil {
			return err
		}
		entry.reach(within).put(name)
	}
	return nil
}

// Restart makes every path stale until it is applied again.
func (m *Mirror) Restart() { m.origins.age() }

func (n *node) age() {
	for i := range n.leaves {
		n.leaves[i].stale = true
	}
	for _, child := range n.children {
		child.age()
	}
}

func (n *node) allStale() bool {
	for _, child := range n.children {
		if !child.allStale() {
			return false
		}
	}
	return !slices.ContainsFunc(n.leaves, func(l leaf) bool { return !l.stale })
}

// Sweep forgets the stale paths and returns notifications that delete them: one
// delete at an entry that is gone, and else one for each leaf. They are dated
// now, or after all that has been applied if another clock was ahead.
func (m *Mirror) Sweep(target string, now int64) (deletes []*gpb.Notification) {
	for _, origin := range slices.Sorted(maps.Keys(m.origins.children)) {
		m.sweep(m.origins.children[origin], "", func(prefix string, paths ...string) {
			n := &gpb.Notification{Timestamp: max(now, m.latest+1), Prefix: &gpb.Path{Target: target, Origin: origin, Elem: elems(prefix)}}
			for _, path := range paths {
				n.Delete = append(n.Delete, &gpb.Path{Elem: elems(path)})
			}
			deletes = append(deletes, n)
		})
	}
	return deletes
}

func (m *Mirror) sweep(n *node, path string, drop func(prefix string, paths ...string)) {
	if len(n.leaves) > 0 && n.allStale() {
		drop("", path)
		wipe(n)
		return
	}
	var gone []string
	n.leaves = slices.DeleteFunc(n.leaves, func(l leaf) bool {
		if l.stale {
			gone = append(gone, m.names.texts[l.name])
		}
		return l.stale
	})
	if gone != nil {
		drop(path, gone...)
	}
	for _, step := range slices.Sorted(maps.Keys(n.children)) {
		if m.sweep(n.children[step], path+"/"+step, drop); n.children[step].empty() {
			delete(n.children, step)
		}
	}
}

// texts spells elements as tree.ParsePath reads them.
func texts(path []*gpb.PathElem) []string {
	steps := make([]string, len(path))
	for i, elem := range path {
		if steps[i] = elem.GetName(); len(elem.GetKey()) == 0 {
			continue
		}
		for _, key := range slices.Sorted(maps.Keys(elem.GetKey())) {
			steps[i] += "[" + key + "=" + tree.EscapeKey(elem.GetKey()[key]) + "]"
		}
	}
	return steps
}

func elems(text string) []*gpb.PathElem {
	path, _ := tree.ParsePath(text) // texts made it
	return path
}
