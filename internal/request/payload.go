package request

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/mibgate/mibgate/internal/plan"
	"github.com/mibgate/mibgate/internal/tree"
	"github.com/mibgate/mibgate/internal/value"
)

// node adds the edits for a leaf, a container, or the members of an entry.
func (p *parser) node(m tree.Match, d datum) error {
	if m.Node.IsLeaf() {
		return p.leaf(m, d)
	}
	if d.kind != object {
		if d.kind == scalar && strings.HasPrefix(strings.TrimSpace(d.text), "{") {
			return invalid(m, "want a JSON object, not a string; gnmic sends a file as a string if its JSON is broken")
		}
		return invalid(m, "want a JSON object")
	}
	seen := map[*tree.Node]bool{}
	for _, member := range d.members {
		i := slices.IndexFunc(m.Node.Children, member.names)
		if i < 0 {
			if known, err := unheldMember(m, member); err == nil {
				continue
			} else if known {
				return err
			}
			return invalid(m, fmt.Sprintf("it has no member %q; it has %s", member.name, writableChildren(m.Node)))
		}
		child, add := tree.Match{Node: m.Node.Children[i], Keys: m.Keys}, p.node
		switch {
		case seen[child.Node]:
			return invalid(m, fmt.Sprintf("its member %q is given twice", child.Node.Name))
		case !child.Node.Config:
			return invalid(anyEntry(child), isState)
		case child.Node.Kind == tree.List:
			add = p.list
		}
		seen[child.Node] = true
		if err := add(child, member); err != nil {
			return err
		}
	}
	return nil
}

func writableChildren(n *tree.Node) string {
	var names []string
	for _, child := range n.Children {
		if child.Config {
			names = append(names, child.Name)
		}
	}
	return strings.Join(names, ", ")
}

// anyEntry gives wildcards to a match that lacks its own list's keys.
func anyEntry(m tree.Match) tree.Match {
	return tree.Match{Node: m.Node, Keys: slices.Concat(m.Keys, make([]value.Value, len(m.Node.Keys)))}
}

// list adds the entries of a list, whose own keys the match lacks.
func (p *parser) list(m tree.Match, d datum) error {
	if d.kind != array {
		return invalid(anyEntry(m), "want a JSON array of entries, or keys in the path")
	}
	seen := map[string]bool{}
	for _, member := range d.members {
		entry := anyEntry(m)
		for i, key := range m.Node.Keys {
			given, ok := member.find(key)
			if config, has := member.find(m.Node.Child("config")); !ok && has {
				given, ok = config.find(key)
			}
			if !ok {
				return invalid(entry, fmt.Sprintf("an entry lacks its key %q", key.Name))
			}
			var err error
			if entry.Keys[len(m.Keys)+i], err = parse(tree.Match{Node: key, Keys: entry.Keys}, given); err != nil {
				return err
			}
			if given.text == "" || given.text == "*" {
				return invalid(entry, fmt.Sprintf("its key %q is empty or a wildcard", key.Name))
			}
		}
		path := entry.String()
		if seen[path] {
			return invalid(entry, "the entry is given twice")
		}
		seen[path] = true
		if err := p.entry(entry, member); err != nil {
			return err
		}
	}
	return nil
}

func (p *parser) entry(m tree.Match, d datum) error {
	p.edits = append(p.edits, plan.Edit{Op: p.op, Match: m})
	return p.node(m, d)
}

func (p *parser) leaf(m tree.Match, d datum) error {
	v, err := parse(m, d)
	if err != nil {
		return err
	}
	if i := keyOf(m); i >= 0 && v != m.Keys[i] {
		return invalid(m, fmt.Sprintf("%s contradicts the entry's key, which is %s", v, m.Keys[i]))
	}
	p.edits = append(p.edits, plan.Edit{Op: p.op, Match: m, Value: v})
	return nil
}

// parse converts by the leaf's type, whatever type carried the value.
func parse(m tree.Match, d datum) (value.Value, error) {
	if m.Node.Kind == tree.Leaf {
		return parseScalar(m, d)
	}
	members := d.members
	if d.kind == scalar {
		// gnmic strips the brackets from a list given on its command line.
		for text := range strings.FieldsFuncSeq(d.text, func(r rune) bool { return strings.ContainsRune(`[]", `, r) }) {
			members = append(members, datum{kind: scalar, text: text})
		}
	} else if d.kind != array {
		return value.Value{}, invalid(m, "want a list of values")
	}
	var texts []string
	for _, member := range members {
		v, err := parseScalar(m, member)
		if err != nil {
			return value.Value{}, err
		}
		if !slices.Contains(texts, v.String()) {
			texts = append(texts, v.String())
		}
	}
	return value.List(texts...), nil
}

func parseScalar(m tree.Match, d datum) (value.Value, error) {
	switch d.kind {
	case null:
		return value.Value{}, invalid(m, "null is not a value; to remove a leaf, use delete")
	case object, array:
		return value.Value{}, invalid(m, "want a single value")
	}
	text := d.text
	// Encoders that hold numbers as floats write a million as 1e+06.
	if f, err := strconv.ParseFloat(text, 64); d.kind == number && m.Node.Type.Kind() == value.KindUint && err == nil && f == math.Trunc(f) && f < 1<<53 {
		text = strconv.FormatFloat(f, 'f', 0, 64)
	}
	v, err := m.Node.Type.Parse(text)
	if err != nil {
		return v, invalid(m, fmt.Sprintf("%.60q is not valid: %v", d.text, err))
	}
	return v, nil
}
