package catalog

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/mibgate/mibgate/internal/derive"
	"github.com/mibgate/mibgate/internal/tree"
)

type nodeSpec struct {
	Rows   string              `yaml:"rows"` // a table
	Via    string              `yaml:"via"`  // or a join of the parent's table, or "members"
	Key    *leafSpec           `yaml:"key"`  // if the key is computed
	Atomic bool                `yaml:"atomic"`
	Leaves map[string]leafSpec `yaml:"leaves"`
}

// A leafSpec may be written as just its one input.
type leafSpec struct {
	Func  string    `yaml:"func"`
	From  oneOrMore `yaml:"from"`
	Value string    `yaml:"value"` // a constant
	As    string    `yaml:"as"`    // of a key: the column that it becomes
}

func (s *leafSpec) UnmarshalYAML(node *yaml.Node) error {
	if node.Kind == yaml.ScalarNode {
		return node.Decode(&s.From)
	}
	type plain leafSpec
	return node.Decode((*plain)(s))
}

func (c *Catalog) bindNodes(specs map[string]nodeSpec) error {
	lists := map[*tree.Node]*List{}
	for _, path := range sorted(specs) {
		list := &List{ID: len(c.Lists), Node: c.Schema.Root.Find(path)}
		if list.Node == nil {
			return fmt.Errorf("%s is not in the YANG", path)
		}
		for n := list.Node; n != nil && list.Parent == nil; n = n.Parent {
			if n.Kind == tree.List {
				list.Parent = lists[n]
			}
		}
		bind := c.bindRows
		if specs[path].Key != nil {
			bind = c.bindNamed
		}
		if err := bind(list, specs[path]); err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		lists[list.Node], c.Lists = list, append(c.Lists, list)
	}
	for i, path := range sorted(specs) {
		if err := c.bindLeaves(c.Lists[i], specs[path].Leaves, lists); err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
	}
	for node := range c.Schema.Root.Leaves() {
		if leaf := c.leaves[node]; leaf == nil || len(leaf.List.Node.PathKeys()) != len(node.PathKeys()) {
			return fmt.Errorf("no table feeds %s", node)
		}
	}
	return nil
}

func (c *Catalog) bindRows(list *List, spec nodeSpec) error {
	if spec.Via == "" {
		t := c.Table(spec.Rows)
		if t == nil || t.Keys != len(list.Node.PathKeys()) {
			return fmt.Errorf("there is no table %q with a key for each in the path", spec.Rows)
		}
		list.Table, list.Keys = t, slices.Clone(t.Columns[:t.Keys])
		if t.Node == nil && t.Keys > 0 && tree.Origin(list.Node.Module) == tree.Native {
			t.Node = list.Node
		}
		return nil
	}
	if list.Parent == nil || list.Parent.Table.joins[spec.Via] == nil {
		return fmt.Errorf("the enclosing list's table has no join %q", spec.Via)
	}
	list.Via = list.Parent.Table.joins[spec.Via]
	list.Table = list.Via.To
	for _, key := range list.Node.Keys {
		column := list.Table.Column(key.Name)
		if column == nil || !column.IsKey() {
			return fmt.Errorf("table %s has no key %q", list.Table.Name, key.Name)
		}
		list.Keys = append(list.Keys, column)
	}
	return nil
}

func (c *Catalog) bindLeaves(list *List, specs map[string]leafSpec, lists map[*tree.Node]*List) error {
	used := map[string]bool{}
	for node := range list.Node.Leaves() {
		steps := node.Below(list.Node)
		if slices.ContainsFunc(steps, func(n *tree.Node) bool { return lists[n] != nil }) {
			continue
		}
		name := columnName(steps)
		spec, given := specs[name]
		leaf := &Leaf{Node: node, List: list, Sampled: isSampled(node), ShowsKey: list.Naming != nil && name == list.Node.Keys[0].Name}
		if used[name] = true; !given {
			spec.From = oneOrMore{name}
		}
		if err := leaf.bind(spec); err != nil {
			return fmt.Errorf("leaf %s: %w", name, err)
		}
		c.leaves[node], list.Leaves = leaf, append(list.Leaves, leaf)
	}
	for name := range specs {
		if !used[name] {
			return fmt.Errorf("it has no leaf %s", name)
		}
	}
	return nil
}

// columnName is a leaf's path below its entry, without config or state.
func columnName(steps []*tree.Node) string {
	var names []string
	for _, step := range steps {
		if step.IsLeaf() || step.Name != "config" && step.Name != "state" {
			names = append(names, step.Name)
		}
	}
	return strings.Join(names, "/")
}

func isSampled(leaf *tree.Node) bool {
	return leaf.Parent.Name == "counters" || leaf.Parent.Name == "rates" || leaf.Type.Name == "duration"
}

func (l *Leaf) bind(spec leafSpec) (err error) {
	if l.ShowsKey {
		return nil
	}
	if spec.Value != "" && l.List.Naming != nil {
		l.Constant, err = l.Node.Type.Parse(spec.Value)
		return err
	}
	if l.Inputs, err = l.List.Table.inputs(spec.From); err != nil {
		return err
	}
	if spec.Func == "" {
		if len(l.Inputs) != 1 {
			return errors.New("it needs one input, or a func")
		}
		if column := l.Direct(); column != nil && (column.Leaf == nil || tree.Origin(l.Node.Module) == tree.Native) {
			column.Leaf = l.Node
		} else if column := l.Inputs[0].Column; column.Leaf == nil && l.List.Naming != nil && l.Node.Type.Names != nil {
			column.Leaf = l.Node // so that a dialect's names are checked against it
		}
		return nil
	}
	if r, ok := derive.LookupRecaller(spec.Func); ok && len(l.Inputs) >= r.Inputs {
		l.Recall = r.Apply
		return nil
	}
	f, ok := derive.Lookup(spec.Func)
	if !ok || f.Inputs != 0 && f.Inputs != len(l.Inputs) {
		return fmt.Errorf("there is no func %q of %d inputs", spec.Func, len(l.Inputs))
	}
	l.Func = f.Apply
	return nil
}
