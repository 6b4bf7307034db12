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
	"github.com/mibgate/mibgate/snmpclient"
)

// dialectFile and the types below it are the format that docs/dialects.md describes.
type dialectFile struct {
	Family     string                      `yaml:"family"`
	Dialect    string                      `yaml:"dialect"`
	Module     string                      `yaml:"module"`
	Root       string                      `yaml:"root"`
	Subtrees   []string                    `yaml:"subtrees"`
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
	First     string                `yaml:"first"`
	Extension bool                  `yaml:"extension"`
	Index     []indexSpec           `yaml:"index"`
	Columns   map[string]columnSpec `yaml:"columns"`
}

type indexSpec struct {
	Key   string    `yaml:"key"`
	Type  string    `yaml:"type"`
	From  oneOrMore `yaml:"from"`
	Names string    `yaml:"names"`
	Value string    `yaml:"value"`
	Via   string    `yaml:"via"`
}

type columnSpec struct {
	From    oneOrMore     `yaml:"from"`
	Keys    oneOrMore     `yaml:"keys"`
	Type    string        `yaml:"type"`
	Names   string        `yaml:"names"`
	When    *int64        `yaml:"when"`
	If      *guardSpec    `yaml:"if"`
	Write   Write         `yaml:"write"`
	Default string        `yaml:"default"`
	Refresh time.Duration `yaml:"refresh"`
}

type guardSpec struct {
	From string   `yaml:"from"`
	Is   []uint64 `yaml:"is"`
	Bit  *uint8   `yaml:"bit"`
}

type trapSpec struct {
	Name  string `yaml:"name"`
	Table string `yaml:"table"`
	Range bool   `yaml:"range"`
}

func (c *Catalog) loadDialects(files fs.FS, dir string) error {
	earlier := len(c.Dialects) // which replace those loaded now
	return eachFile(files, dir, func(file dialectFile) error {
		d, err := c.compile(file)
		if err != nil {
			return err
		}
		switch i := slices.IndexFunc(c.Dialects, func(o *Dialect) bool { return o.Family == d.Family && o.Name == d.Name }); {
		case i < 0:
			c.Dialects = append(c.Dialects, d)
		case i >= earlier:
			return fmt.Errorf("another file has dialect %s of %s too", d.Name, d.Family)
		}
		return nil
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
	for _, arcs := range file.Subtrees {
		subtree, err := snmpclient.ParseOID(arcs)
		if err != nil {
			return nil, fmt.Errorf("subtrees: %w", err)
		}
		d.Subtrees = append(d.Subtrees, d.Root+subtree)
	}
	if d.Subtrees == nil {
		d.Subtrees = []snmpclient.OID{d.Root}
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
	if p.Index, err = p.compileLayout(spec.Index); err != nil {
		return nil, fmt.Errorf("index: %w", err)
	}
	var derived []*Source
	for _, name := range sorted(spec.Columns) {
		source, err := p.compileSource(name, spec.Columns[name])
		if err != nil {
			return nil, fmt.Errorf("column %s: %w", name, err)
		}
		if source.Keys != nil {
			derived = append(derived, source)
		} else {
			p.Sources = append(p.Sources, source)
		}
	}
	if len(p.Sources) == 0 {
		return nil, errors.New("it needs a column that is read from the router")
	}
	slices.SortStableFunc(p.Sources, func(a, b *Source) int { return cmp.Compare(a.Objects[0].OID, b.Objects[0].OID) })
	for _, source := range derived {
		source.Objects = []Object{p.witness()}
	}
	p.First, p.Sources = p.Sources[0].Objects[0], append(p.Sources, derived...)
	for _, source := range p.Sources {
		for _, object := range source.Objects {
			if object.OID.HasPrefix(p.Entry.OID) && object.OID < p.First.OID {
				p.First = object
			}
		}
	}
	if spec.First != "" {
		if p.First, err = parseObject(spec.First, p.Entry.OID); err != nil {
			return nil, fmt.Errorf("first: %w", err)
		}
	}
	for _, key := range p.Index {
		if key.Via != nil && !slices.ContainsFunc(p.Sources, func(s *Source) bool { return s.Column == key.Via && s.Codec.Nature == codec.Pointer }) {
			return nil, fmt.Errorf("index: key %s: via must name one of the table's pointers", key.Key.Name)
		}
	}
	return p, nil
}
