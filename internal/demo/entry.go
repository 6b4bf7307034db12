package demo

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	gpb "github.com/openconfig/gnmi/proto/gnmi"

	"github.com/mibgate/mibgate/internal/tree"
)

// An entry is a list entry, or the root, as a client puts it together.
type entry struct {
	path string // without keys
	// leaves holds the keys, and the state by its path below the entry without "state/".
	leaves map[string]string
	lists  map[string][]*entry // by their names
}

func newEntry(path string) *entry {
	return &entry{path: path, leaves: map[string]string{}, lists: map[string][]*entry{}}
}

// assemble makes a tree of the notifications of a Get in PROTO.
func assemble(notifications []*gpb.Notification) *entry {
	top := newEntry("")
	for _, n := range notifications {
		e, path := top, ""
		for _, elem := range n.GetPrefix().GetElem() {
			if path += "/" + elem.GetName(); len(elem.GetKey()) > 0 {
				e = e.child(path, elem)
			}
		}
		for _, update := range n.GetUpdate() {
			var names []string
			for _, elem := range update.GetPath().GetElem() {
				names = append(names, elem.GetName())
			}
			if before, after, isState := strings.Cut(strings.Join(names, "/"), "state/"); isState {
				e.leaves[before+after] = scalar(update.GetVal())
			}
		}
	}
	return top
}

// child returns the entry that a path element names, adding it if it is new.
func (e *entry) child(path string, elem *gpb.PathElem) *entry {
	list := e.lists[elem.GetName()]
	for _, c := range list {
		if c.path == path && c.has(elem.GetKey()) {
			return c
		}
	}
	c := newEntry(path)
	for name, key := range elem.GetKey() {
		c.leaves[name] = key
	}
	e.lists[elem.GetName()] = append(list, c)
	return c
}

// follow returns the entry that a pointer leaf gives the path of, or nil.
func (e *entry) follow(pointer string) *entry {
	elems, err := tree.ParsePath(pointer)
	if err != nil || len(elems) == 0 {
		return nil
	}
	for _, elem := range elems {
		if len(elem.GetKey()) == 0 {
			continue
		}
		list := e.lists[elem.GetName()]
		i := slices.IndexFunc(list, func(c *entry) bool { return c.has(elem.GetKey()) })
		if i < 0 {
			return nil
		}
		e = list[i]
	}
	return e
}

func (e *entry) has(keys map[string]string) bool {
	for name, key := range keys {
		if e.leaves[name] != key {
			return false
		}
	}
	return true
}

func scalar(v *gpb.TypedValue) string {
	if n, ok := v.GetValue().(*gpb.TypedValue_UintVal); ok {
		return strconv.FormatUint(n.UintVal, 10)
	}
	return v.GetStringVal()
}

var placeholder = regexp.MustCompile(`\{[^}]+\}`)

// format fills in each {leaf} of a template, with ? for one that is absent.
func (e *entry) format(template string) string {
	return placeholder.ReplaceAllStringFunc(template, func(name string) string { return cmp.Or(e.leaves[strings.Trim(name, "{}")], "?") })
}
