package config

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
	"go.yaml.in/yaml/v3"
)

// A decoder walks a document and collects what is wrong with it, so that one
// run reports every mistake.
type decoder struct {
	file     string
	problems []error
	// merged holds the entries of each mapping that has been visited, so that
	// aliases cannot multiply the work. It has nil for one still being visited.
	merged map[*yaml.Node][]entry
}

// An entry is a key and its value.
type entry struct {
	key, value *yaml.Node
	within     string // such as "target pe1"; empty at the top
}

func (e entry) String() string { return e.key.Value + in(e.within) }

func in(within string) string {
	if within == "" {
		return ""
	}
	return " in " + within
}

// fields says what to do with each key that a mapping may have.
type fields map[string]func(entry)

func (d *decoder) at(n *yaml.Node) place { return place{d.file, n.Line} }

func (d *decoder) fail(n *yaml.Node, problem string) {
	d.problems = append(d.problems, d.at(n).wrap(errors.New(problem)))
}

// reject says what is wrong with an entry's value.
func (d *decoder) reject(e entry, problem string) { d.fail(e.key, e.String()+": "+problem) }

func (d *decoder) err() error { return summarize(d.problems) }

func summarize(problems []error) error {
	const most = 20
	problems = slices.DeleteFunc(problems, func(err error) bool { return err == nil })
	if len(problems) > most {
		problems = append(problems[:most], fmt.Errorf("and %d more", len(problems)-most))
	}
	return errors.Join(problems...)
}

// mapping decodes a mapping with fixed keys, and returns where those given are.
func (d *decoder) mapping(n *yaml.Node, within string, known fields) map[string]place {
	given := map[string]place{}
	for _, e := range d.entries(n, within) {
		if decode := known[e.key.Value]; decode != nil {
			given[e.key.Value] = d.at(e.key)
			decode(e)
			continue
		}
		name, valid := e.key.Value, slices.Sorted(maps.Keys(known))
		guess, distance := nearest(name, valid)
		switch {
		case isEmpty(e.value) && distance > 2:
			// What follows a comma in a password reads as a key without a value.
			d.fail(e.key, "an unknown key without a value"+in(within)+"; put a space after each colon, and values with commas in quotes")
		case distance > len(name)/2:
			d.fail(e.key, fmt.Sprintf("unknown key %q%s; the nearest is %q, of %s", name, in(within), guess, strings.Join(valid, ", ")))
		default:
			d.fail(e.key, fmt.Sprintf("unknown key %q%s; did you mean %q?", name, in(within), guess))
		}
	}
	return given
}

// has reports whether any of the keys was given.
func has(given map[string]place, keys ...string) bool {
	return slices.ContainsFunc(keys, func(key string) bool { return given[key].line > 0 })
}

func nearest(name string, valid []string) (guess string, distance int) {
	from := func(s string) int { return levenshtein.ComputeDistance(strings.ToLower(name), s) }
	guess = slices.MinFunc(valid, func(a, b string) int { return from(a) - from(b) })
	return guess, from(guess)
}

// entries returns a mapping's entries, with aliases followed and << merged in.
// A mapping that is missing or empty has none.
func (d *decoder) entries(n *yaml.Node, within string) []entry {
	if n == nil || isEmpty(n) {
		return nil
	}
	if n.Kind != yaml.MappingNode {
		d.fail(n, "want keys with values, as in key: value"+in(within))
		return nil
	}
	entries, visited := d.merged[n]
	switch {
	case !visited:
		if d.merged == nil {
			d.merged = map[*yaml.Node][]entry{}
		}
		d.merged[n] = nil
		entries = d.merge(n, within)
		d.merged[n] = entries
	case entries == nil:
		d.fail(n, "this mapping is merged into itself")
	}
	entries = slices.Clone(entries)
	for i := range entries {
		entries[i].within = within
	}
	return entries
}

func (d *decoder) merge(n *yaml.Node, within string) []entry {
	own, lines := []entry{}, map[string]int{}
	var inherited []entry
	for pair := range slices.Chunk(n.Content, 2) {
		key, value := pair[0], followAlias(pair[1])
		switch first, twice := lines[key.Value]; {
		case key.Kind != yaml.ScalarNode:
			d.fail(key, "a key must be plain text"+in(within))
		case key.Tag == "!!merge":
			for _, source := range members(value) {
				inherited = append(inherited, d.entries(source, within)...)
			}
		case twice:
			d.fail(key, fmt.Sprintf("%q is given twice%s, first on line %d", key.Value, in(within), first))
		default:
			own, lines[key.Value] = append(own, entry{key: key, value: value}), key.Line
		}
	}
	for _, e := range inherited {
		if _, overridden := lines[e.key.Value]; !overridden {
			own, lines[e.key.Value] = append(own, e), e.key.Line
		}
	}
	return own
}

func followAlias(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

// members returns the members of a list, which may be written as its only one.
func members(n *yaml.Node) []*yaml.Node {
	if n.Kind != yaml.SequenceNode {
		return []*yaml.Node{n}
	}
	all := make([]*yaml.Node, len(n.Content))
	for i, member := range n.Content {
		all[i] = followAlias(member)
	}
	return all
}
