package tree

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	gpb "github.com/openconfig/gnmi/proto/gnmi"

	"github.com/mibgate/mibgate/internal/value"
)

var (
	// ErrUnknownPath means that the schema has no such node.
	ErrUnknownPath = errors.New("unknown path")
	// ErrBadKey means that a key is not one of its list's, or is malformed.
	ErrBadKey = errors.New("bad key")
)

// A Match is a node that a path names, with the keys that the path gives.
type Match struct {
	Node *Node
	// Keys is in the order of PathKeys. An absent key matches any entry.
	Keys []value.Value
}

func (m Match) String() string { return m.Node.Path(m.Keys) }

// Resolve returns the nodes that a path names. Wildcards may make that several,
// but never none, and none lies within another.
func (s *Schema) Resolve(origin string, elems []*gpb.PathElem) ([]Match, error) {
	view, err := s.view(origin)
	if err != nil {
		return nil, err
	}
	if view != "" {
		return s.resolve(view, elems)
	}
	if len(elems) > 0 && !isWildcard(elems[0].GetName()) {
		return s.resolve("", elems)
	}
	matches, err := s.resolve(OpenConfig, elems)
	if errors.Is(err, ErrUnknownPath) && len(elems) > 0 {
		return s.resolve(Native, elems)
	}
	return matches, err
}

// view returns the view that an origin selects, or "" if it leaves that open.
func (s *Schema) view(origin string) (string, error) {
	switch {
	case origin == "", origin == "rfc7951":
		return "", nil
	case origin == Native, origin == OpenConfig:
		return origin, nil
	case slices.ContainsFunc(s.Modules, func(m Module) bool { return m.Name == origin }):
		return Origin(origin), nil
	}
	return "", fmt.Errorf("%w: origin %q is not served; use %s or %s", ErrUnknownPath, origin, Native, OpenConfig)
}

func isWildcard(name string) bool { return name == "*" || name == "..." }

func (s *Schema) resolve(view string, elems []*gpb.PathElem) ([]Match, error) {
	children := func(n *Node) []*Node {
		if n.Parent != nil || view == "" {
			return n.Children
		}
		return slices.DeleteFunc(slices.Clone(n.Children), func(c *Node) bool { return Origin(c.Module) != view })
	}
	// A trailing ... adds nothing, and the root stands for its children.
	for len(elems) > 0 && elems[len(elems)-1].GetName() == "..." {
		elems = elems[:len(elems)-1]
	}
	if len(elems) == 0 {
		elems = []*gpb.PathElem{{Name: "*"}}
	}
	matches := []Match{{Node: s.Root, Keys: []value.Value{}}}
	for _, elem := range elems {
		if elem.GetName() == "..." {
			matches = descendants(matches, children)
			continue
		}
		next, err := step(matches, elem, children)
		if err != nil {
			return nil, err
		}
		matches = next
	}
	return outermost(matches), nil
}

// step follows one element from each match.
func step(from []Match, elem *gpb.PathElem, children func(*Node) []*Node) ([]Match, error) {
	name := elem.GetName()
	if _, local, qualified := strings.Cut(name, ":"); qualified {
		name = local
	}
	var (
		next   []Match
		keyErr error
	)
	valid := map[string]bool{}
	for _, m := range from {
		for _, child := range children(m.Node) {
			valid[child.Name] = true
			if name != "*" && name != child.Name {
				continue
			}
			keys, err := child.parseKeys(elem.GetKey())
			if err != nil {
				keyErr = err
				continue
			}
			next = append(next, Match{child, slices.Concat(m.Keys, keys)})
		}
	}
	where := "what the wildcard matches"
	if len(from) == 1 {
		where = from[0].Node.String()
	}
	switch {
	case len(next) > 0:
		return next, nil
	case keyErr != nil:
		return nil, keyErr
	case len(valid) == 0:
		return nil, fmt.Errorf("%w: %s has no children, so no %q", ErrUnknownPath, where, name)
	}
	return nil, fmt.Errorf("%w: %s has no %q; it has %s", ErrUnknownPath, where, name, strings.Join(slices.Sorted(maps.Keys(valid)), ", "))
}

func (n *Node) parseKeys(given map[string]string) ([]value.Value, error) {
	keys := make([]value.Value, len(n.Keys))
	for _, name := range slices.Sorted(maps.Keys(given)) {
		i := slices.IndexFunc(n.Keys, func(k *Node) bool { return k.Name == name })
		if i < 0 {
			return nil, fmt.Errorf("%w: %s has no key %q", ErrBadKey, n, name)
		}
		text := given[name]
		if text == "*" {
			continue
		}
		var err error
		if keys[i], err = n.Keys[i].Type.Parse(text); text == "" {
			err = errors.New("a key is never empty")
		}
		if err != nil {
			return nil, fmt.Errorf("%w: %s=%q in %s: %w", ErrBadKey, name, text, n, err)
		}
	}
	return keys, nil
}

// descendants returns the matches and every node under them, each once.
func descendants(matches []Match, children func(*Node) []*Node) []Match {
	matches = outermost(matches)
	for i := 0; i < len(matches); i++ {
		for _, child := range children(matches[i].Node) {
			matches = append(matches, Match{child, slices.Concat(matches[i].Keys, make([]value.Value, len(child.Keys)))})
		}
	}
	return matches
}

func outermost(matches []Match) []Match {
	matched := map[*Node]bool{}
	for _, m := range matches {
		matched[m.Node] = true
	}
	return slices.DeleteFunc(matches, func(m Match) bool {
		for n := m.Node.Parent; n != nil; n = n.Parent {
			if matched[n] {
				return true
			}
		}
		return false
	})
}
