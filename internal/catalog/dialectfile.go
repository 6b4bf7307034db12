package catalog

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/mibgate/mibgate/internal/codec"
	"github.com/mibgate/mibgate/internal/tree"
	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

// dialectFile and the types below it are the format that docs/dialects.md describes.
type dialectFile struct {
	Family     string                      `yaml:"family"`
	Dialect    string                      `yaml:"dialect"`
	Module     string                      `yaml:"module"`
	Root       string                      `yaml:"root"`
	Probe      string                      `yaml:"probe"`
	Enterprise uint32                      `yaml:"enterprise"`
	Names      map[string]map[int64]string `yaml:"names"`
	Tables     []partSpec                  `yaml:"tables"`
	Traps      []trapSpec                  `yaml:"traps"`
}

type partSpec struct {
	Table     string                `yaml:"table"`
	Module    string                `yaml:"module"`
	Entry     string                `yaml:"entry"`
	Extension bool                  `yaml:"extension"`
	Index     []indexSpec           `yaml:"index"`
	Columns   map[string]columnSpec `yaml:"columns"`
}

type indexSpec struct {
	Key  string    `yaml:"key"`
	Type string    `yaml:"type"`
	From oneOrMore `yaml:"from"`
}

type columnSpec struct {
	From    oneOrMore     `yaml:"from"`
	Type    string        `yaml:"type"`
	Names   string        `yaml:"names"`
	When    *int64        `yaml:"when"`
	Write   Write         `yaml:"write"`
	Default string        `yaml:"default"`
	Refresh time.Duration `yaml:"refresh"`
}

type trapSpec struct {
	Name  string `yaml:"name"`
	Table string `yaml:"table"`
	Range bool   `yaml:"range"`
}

func (c *Catalog) loadDialects(files fs.FS, dir string) error {
	return eachFile(files, dir, func(file dialectFile) error {
		d, err := c.compile(file)
		if err == nil && !slices.ContainsFunc(c.Dialects, func(o *Dialect) bool { return o.Family == d.Family && o.Name == d.Name }) {
			c.Dialects = append(c.Dialects, d)
		}
		return err
	})
}

func (c *Catalog) compile(file dialectFile) (d *Dialect, err error) {
	if file.Family == "" || file.Dialect == "" {
		return nil, errors.New("family and dialect must be given")
	}
	d = &Dialect{Family: file.Family, Name: file.Dialect, Enterprise: file.Enterprise, file: file}
	if file.Root != "" {
		if d.Root, err = snmpclient.ParseOID(file.Root); err != nil {
			return nil, fmt.Errorf("root: %w", err)
		}
	}
	if file.Probe != "" {
		if d.Probe, err = parseObject(file.Probe, d.Root); err != nil {
			return nil, fmt.Errorf("probe: %w", err)
		}
	}
	for _, spec := range file.Tables {
		part, err := c.compilePart(d, spec)
		if err != nil {
			return nil, fmt.Errorf("table %s: %w", spec.Table, err)
		}
		d.Parts = append(d.Parts, part)
	}
	for _, spec := range file.Traps {
		trap := Trap{Table: c.Table(spec.Table), Range: spec.Range}
		if trap.Object, err = parseObject(spec.Name, d.Root); err == nil && trap.Table == nil {
			err = fmt.Errorf("there is no table %q", spec.Table)
		}
		if err != nil {
			return nil, fmt.Errorf("trap %s: %w", spec.Name, err)
		}
		d.Traps = append(d.Traps, trap)
	}
	return d, nil
}

var objectPattern = regexp.MustCompile(`^([A-Za-z][\w-]*)\(([\d.]+)\)$`)

// parseObject reads name(arcs). The arcs follow base, unless they begin with a dot.
func parseObject(s string, base snmpclient.OID) (Object, error) {
	match := objectPattern.FindStringSubmatch(s)
	if match == nil {
		return Object{}, fmt.Errorf("%q is not an object; write its name and arcs, as in mplsTunnelName(5)", s)
	}
	oid, err := snmpclient.ParseOID(match[2])
	if !strings.HasPrefix(match[2], ".") {
		oid = base + oid
	}
	return Object{Name: match[1], OID: oid}, err
}

func (c *Catalog) compilePart(d *Dialect, spec partSpec) (p *Part, err error) {
	p = &Part{Dialect: d, Module: cmp.Or(spec.Module, d.file.Module), Table: c.Table(spec.Table), Entry: Object{OID: d.Root}, Extension: spec.Extension}
	if p.Table == nil || p.Table.Local {
		return nil, errors.New("the model has no such table")
	}
	if spec.Entry != "" || p.Table.Keys > 0 {
		if p.Entry, err = parseObject(spec.Entry, d.Root); err != nil {
			return nil, fmt.Errorf("entry: %w", err)
		}
	}
	if p.Index, err = compileLayout(p.Table, spec.Index); err != nil {
		return nil, fmt.Errorf("index: %w", err)
	}
	for _, name := range sorted(spec.Columns) {
		source, err := p.compileSource(name, spec.Columns[name])
		if err != nil {
			return nil, fmt.Errorf("column %s: %w", name, err)
		}
		p.Sources = append(p.Sources, source)
	}
	slices.SortStableFunc(p.Sources, func(a, b *Source) int { return cmp.Compare(a.Objects[0].OID, b.Objects[0].OID) })
	return p, nil
}

func (p *Part) compileSource(name string, spec columnSpec) (s *Source, err error) {
	s = &Source{Part: p, Column: p.Table.Column(name), Names: p.Dialect.file.Names[spec.Names], Write: spec.Write, Refresh: spec.Refresh}
	if s.Column == nil || s.Column.IsKey() || s.Column.IsSelf() || s.Column.Of != nil {
		return nil, errors.New("the model has no such column to fill")
	}
	for _, from := range spec.From {
		object, err := parseObject(from, p.Entry.OID)
		if err != nil {
			return nil, err
		}
		s.Objects = append(s.Objects, object)
	}
	if s.Codec, err = codec.NewColumn(codec.Spec{Type: spec.Type, Objects: len(s.Objects), Names: s.Names, When: spec.When}); err != nil {
		return nil, err
	}
	switch {
	case s.Write != ReadOnly && s.Write != Live && s.Write != Inactive:
		return nil, fmt.Errorf("write is %s or %s, not %q", Live, Inactive, s.Write)
	case s.Write != ReadOnly && s.Codec.Encode == nil:
		return nil, fmt.Errorf("type %s cannot be written", spec.Type)
	case s.Column.Leaf == nil:
		return s, nil
	case spec.Default != "":
		if s.Default, err = s.Column.Leaf.Type.Parse(spec.Default); err != nil {
			return nil, fmt.Errorf("default: %w", err)
		}
	}
	return s, fits(s.Column.Leaf, s.Codec.Kind, s.Codec.Names)
}

// fits checks that what a codec yields is what a leaf can hold.
func fits(leaf *tree.Node, kind value.Kind, names []string) error {
	want := leaf.Type.Kind()
	if leaf.Kind == tree.LeafList {
		want = value.KindList
	}
	if kind != want || (leaf.Type.Names == nil) != (names == nil) {
		return fmt.Errorf("its type does not fit %s, which is a %s", leaf, leaf.Type.Name)
	}
	for _, name := range names {
		if !slices.Contains(leaf.Type.Names, name) {
			return fmt.Errorf("%s has no value %s; it has %s", leaf, name, strings.Join(leaf.Type.Names, ", "))
		}
	}
	return nil
}
