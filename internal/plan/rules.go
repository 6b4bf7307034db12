package plan

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"go.yaml.in/yaml/v3"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/codec"
	"github.com/mibgate/mibgate/internal/tree"
	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/mappings"
)

// rules is what mappings/writes/rules.yaml says of one table. Strings name columns.
type rules struct {
	Service struct {
		Admin string `yaml:"admin"`
		Oper  string `yaml:"oper"`
		// Staged rows are admin-down whenever they are incomplete.
		Staged bool `yaml:"staged"`
	} `yaml:"service"`
	// Switches are leaves that say whether an extension has a row.
	Switches map[string]rowSwitch `yaml:"switches"`
	// Within is the status of the extension that the enclosing entry must have.
	Within string `yaml:"within"`
	// Pointers gives the tables that each pointer is for. Others may lead anywhere,
	// and so are searched whenever a row goes.
	Pointers map[string][]string `yaml:"pointers"`
	Refers   []struct {
		Table string            `yaml:"table"`
		Keys  map[string]string `yaml:"keys"` // theirs: ours
		When  condition         `yaml:"when"`
	} `yaml:"refers"`
	// Foreign rows, which meet any of these, are not management's.
	Foreign []condition `yaml:"foreign"`
	// Instance is the key in which a signalled row differs from the configured one.
	Instance string `yaml:"instance"`
	// Drifts names writable columns that the agent changes by itself.
	Drifts struct {
		When    condition `yaml:"when"`
		Columns []string  `yaml:"columns"`
	} `yaml:"drifts"`
	// Defaults stand in where the MIB has no DEFVAL.
	Defaults map[string]string `yaml:"defaults"`
	// Lengths gives, for each prefix length, the address that it is of.
	Lengths map[string]string `yaml:"lengths"`
	// Reserved keys, which meet any of these, are not for a new row.
	Reserved []condition `yaml:"reserved"`
	// Highest bounds the numeric keys of a new row. Reads take any that a router has.
	Highest map[string]uint64 `yaml:"highest"`
}

type rowSwitch struct {
	Row     string `yaml:"row"`
	With    string `yaml:"with"`
	Without string `yaml:"without"`
}

// A condition holds if each column has one of its values, where "" is absent.
type condition map[string][]string

// The values of the columns that rules.Service names.
var up, down, unknown = value.Text("UP"), value.Text("DOWN"), value.Text("UNKNOWN")

var allRules = sync.OnceValues(func() (all map[string]rules, err error) {
	decoder := yaml.NewDecoder(strings.NewReader(mappings.WriteRules()))
	decoder.KnownFields(true)
	return all, decoder.Decode(&all)
})

// columns returns the name of every column that the rules look at.
func (r rules) columns() []string {
	names := slices.Concat([]string{r.Service.Admin, r.Service.Oper, r.Instance}, r.Drifts.Columns)
	names = slices.AppendSeq(slices.AppendSeq(names, maps.Keys(r.Pointers)), maps.Keys(r.Defaults))
	names = slices.AppendSeq(names, maps.Keys(r.Highest))
	for _, s := range r.Switches {
		names = append(names, s.Row)
	}
	for length, address := range r.Lengths {
		names = append(names, length, address)
	}
	conditions := append(slices.Concat(r.Foreign, r.Reserved), r.Drifts.When)
	for _, refer := range r.Refers {
		names, conditions = slices.AppendSeq(names, maps.Values(refer.Keys)), append(conditions, refer.When)
	}
	for _, c := range conditions {
		names = slices.AppendSeq(names, maps.Keys(c))
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}

// A table is a logical table as one router lets it be written.
type table struct {
	*catalog.Table
	rules
	profile *catalog.Profile
	// list is the list of entries that can be configured, or nil.
	list   *catalog.List
	parent *table
	leaves map[*catalog.Column]*tree.Node // in config

	sources []*catalog.Source // all that planning reads
	// status is that of the table's own rows, or nil; extensions holds those of
	// the extensions that have one.
	status     *catalog.Source
	extensions []*catalog.Source
	defaults   map[*catalog.Column]value.Value
	links      []*link

	rows    map[index]*row
	ordered []*row // rows by index, or nil if that has to be worked out again
	covered map[target]bool
}

func loadTables(c *catalog.Catalog, profile *catalog.Profile) ([]*table, error) {
	all, err := allRules()
	if err != nil {
		return nil, err
	}
	for name := range all {
		if c.Table(name) == nil {
			return nil, fmt.Errorf("there is no table %q", name)
		}
	}
	tables := make([]*table, len(c.Tables))
	for i, t := range c.Tables {
		tables[i] = &table{
			Table: t, rules: all[t.Name], profile: profile, leaves: map[*catalog.Column]*tree.Node{},
			defaults: map[*catalog.Column]value.Value{}, rows: map[index]*row{}, covered: map[target]bool{},
		}
	}
	for _, list := range c.Lists {
		if t := tables[list.Table.ID]; list.Node.Config && tree.Origin(list.Node.Module) == tree.Native {
			if t.list = list; list.Parent != nil {
				t.parent = tables[list.Parent.Table.ID]
			}
			for _, leaf := range list.Leaves {
				if column := leaf.Direct(); leaf.Node.Config && column != nil && !column.IsKey() {
					t.leaves[column] = leaf.Node
				}
			}
		}
	}
	for _, t := range tables {
		if err := t.compile(c, tables); err != nil {
			return nil, fmt.Errorf("table %s: %w", t.Name, err)
		}
	}
	return tables, nil
}

func (t *table) compile(c *catalog.Catalog, tables []*table) (err error) {
	named := t.columns()
	for _, name := range named {
		if t.Column(name) == nil {
			return fmt.Errorf("it has no column %q", name)
		}
	}
	if t.Within != "" && (t.parent == nil || t.parent.Column(t.Within) == nil) {
		return fmt.Errorf("it is not within a table that has %q", t.Within)
	}
	for name, text := range t.Defaults {
		if t.defaults[t.Column(name)], err = t.Column(name).Leaf.Type.Parse(text); err != nil {
			return fmt.Errorf("default of %s: %w", name, err)
		}
	}
	for i, part := range t.profile.Parts(t.Table) {
		for _, s := range part.Sources {
			isStatus := s.Codec.Nature == codec.RowStatus
			switch {
			case t.profile.Source(s.Column) != s || s.Keys != nil:
				continue
			case isStatus && i == 0:
				t.status = s
			case isStatus:
				t.extensions = append(t.extensions, s)
			}
			if isStatus || t.leaves[s.Column] != nil || s.Column == t.Anchor || slices.Contains(named, s.Column.Name) {
				t.sources = append(t.sources, s)
			}
		}
	}
	return t.compileLinks(c, tables)
}

// source returns where the router keeps the column with that name, or nil.
func (t *table) source(name string) *catalog.Source {
	if column := t.Column(name); column != nil {
		return t.profile.Source(column)
	}
	return nil
}

// statusOf returns the status that says whether a column's row exists, or nil.
func (t *table) statusOf(s *catalog.Source) *catalog.Source {
	for _, status := range t.extensions {
		if status.Part == s.Part {
			return status
		}
	}
	return t.status
}

// settable reports whether a client gives the column its value.
func (t *table) settable(s *catalog.Source) bool { return writable(s) && t.leaves[s.Column] != nil }

func writable(s *catalog.Source) bool { return s != nil && s.Write != catalog.ReadOnly }
