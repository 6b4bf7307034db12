package catalog

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"github.com/mibgate/mibgate/internal/rows"
	"github.com/mibgate/mibgate/internal/tree"
)

// A modelFile declares logical tables and binds schema nodes to them. A table
// may appear in several files, of which one gives its keys.
type modelFile struct {
	Tables map[string]tableSpec `yaml:"tables"`
	Nodes  map[string]nodeSpec  `yaml:"nodes"`
}

type tableSpec struct {
	Keys          []string            `yaml:"keys"`
	Local         bool                `yaml:"local"`
	Anchor        string              `yaml:"anchor"` // by default the first of Watch
	Watch         []string            `yaml:"watch"`
	Discontinuity string              `yaml:"discontinuity"`
	Rates         map[string]rateSpec `yaml:"rates"`
	Joins         map[string]joinSpec `yaml:"joins"`
	Settable      []string            `yaml:"settable"` // columns that no native leaf shows
}

type rateSpec struct {
	Of    string `yaml:"of"`
	Times uint64 `yaml:"times"`
}

type joinSpec struct {
	Table   string            `yaml:"table"`
	Where   map[string]string `yaml:"where"` // their column: ours
	NonZero bool              `yaml:"non-zero"`
}

func sorted[T tableSpec | nodeSpec | rateSpec | joinSpec | columnSpec | string](m map[string]T) []string {
	return slices.Sorted(maps.Keys(m))
}

func (c *Catalog) loadModel(files fs.FS) error {
	specs, nodes := map[string][]tableSpec{}, map[string]nodeSpec{}
	err := eachFile(files, "model", func(file modelFile) error {
		for name, spec := range file.Tables {
			specs[name] = append(specs[name], spec)
		}
		maps.Copy(nodes, file.Nodes)
		return nil
	})
	if err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(specs)) {
		t := &Table{ID: len(c.Tables), Name: name, joins: map[string]*Join{}}
		// The file that gives the keys also has the first say on the anchor.
		slices.SortStableFunc(specs[name], func(a, b tableSpec) int { return len(b.Keys) - len(a.Keys) })
		for _, key := range specs[name][0].Keys {
			t.declare(key)
		}
		t.Keys = len(t.Columns)
		c.Tables = append(c.Tables, t)
	}
	for _, t := range c.Tables {
		for _, spec := range specs[t.Name] {
			if err := c.describe(t, spec); err != nil {
				return fmt.Errorf("model: table %s: %w", t.Name, err)
			}
		}
	}
	if err := c.bindNodes(nodes); err != nil {
		return fmt.Errorf("model: %w", err)
	}
	for _, t := range c.Tables {
		err := t.finish()
		for _, spec := range specs[t.Name] {
			if err == nil && spec.Settable != nil {
				err = c.bindSettable(t, spec.Settable)
			}
		}
		if err != nil {
			return fmt.Errorf("model: table %s: %w", t.Name, err)
		}
	}
	return nil
}

// declare returns a column, adding it if it is new: a table has the columns
// that the model uses, and a dialect may fill only those.
func (t *Table) declare(name string) *Column {
	column := t.Column(name)
	if column == nil {
		column = &Column{Table: t, ID: len(t.Columns), Name: name}
		t.Columns = append(t.Columns, column)
	}
	return column
}

func (c *Catalog) describe(t *Table, spec tableSpec) error {
	t.Local = t.Local || spec.Local
	for _, name := range slices.Concat([]string{spec.Anchor}, spec.Watch) {
		if t.Anchor == nil && name != "" {
			t.Anchor = t.declare(name)
		}
	}
	for _, name := range spec.Watch {
		t.Watch.Add(t.declare(name).ID)
	}
	if spec.Discontinuity != "" {
		t.Discontinuity = t.declare(spec.Discontinuity)
	}
	for _, name := range sorted(spec.Rates) {
		rate := t.declare(name)
		rate.Of, rate.Times = t.declare(spec.Rates[name].Of), spec.Rates[name].Times
		rate.Of.Rate = rate
	}
	for _, name := range sorted(spec.Joins) {
		given := spec.Joins[name]
		join := &Join{To: c.Table(given.Table), NonZero: given.NonZero}
		if join.To == nil {
			return fmt.Errorf("join %s: there is no table %q", name, given.Table)
		}
		for _, theirs := range sorted(given.Where) {
			join.Where = append(join.Where, Equality{Theirs: join.To.declare(theirs), Ours: t.declare(given.Where[theirs])})
		}
		t.joins[name] = join
	}
	return nil
}

func (t *Table) finish() error {
	switch {
	case len(t.Columns) > rows.MaxColumns:
		return fmt.Errorf("it has more than %d columns", rows.MaxColumns)
	case t.Anchor == nil && t.Keys > 0 && !t.Local:
		return errors.New("it needs an anchor or a column to watch")
	case t.Node == nil && t.Column(self) != nil:
		// Pointers lead to its rows, though no list shows them: make up a path.
		t.Node = &tree.Node{Name: t.Name, Kind: tree.List, Parent: &tree.Node{}}
		for _, key := range t.Columns[:t.Keys] {
			t.Node.Keys = append(t.Node.Keys, &tree.Node{Name: key.Name})
		}
	}
	return nil
}

func (t *Table) inputs(expressions []string) ([]Input, error) {
	var inputs []Input
	for _, expression := range expressions {
		in, err := t.input(expression)
		if err != nil {
			return nil, err
		}
		inputs = append(inputs, in)
	}
	return inputs, nil
}

// input resolves a column named after the joins that lead to it, as in
// out-segment.interface.name.
func (t *Table) input(expression string) (Input, error) {
	var in Input
	names := strings.Split(expression, ".")
	for _, name := range names[:len(names)-1] {
		join := t.joins[name]
		if join == nil {
			return Input{}, fmt.Errorf("table %s has no join %q", t.Name, name)
		}
		in.Joins, t = append(in.Joins, join), join.To
	}
	in.Column = t.declare(names[len(names)-1])
	return in, nil
}
