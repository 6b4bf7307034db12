package catalog

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mibgate/mibgate/internal/codec"
	"github.com/mibgate/mibgate/internal/tree"
	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

// A Guard is an object of the same row that says whether a column has a meaning.
// It is only ever read.
type Guard struct {
	Object
	// The object must have one of the numbers in Is, or have Bit set; an agent that
	// lacks it is believed. With neither, it must be there.
	Is  []uint64
	Bit *uint8
}

// Admits reports whether the column has a meaning, given the guard's value.
func (g *Guard) Admits(raw snmpclient.Value) bool {
	switch {
	case g.Is == nil && g.Bit == nil:
		return raw.Type != snmpclient.Absent
	case raw.Type == snmpclient.Absent:
		return true
	case g.Bit != nil:
		return int(*g.Bit/8) < len(raw.Octets) && raw.Octets[*g.Bit/8]&(0x80>>(*g.Bit%8)) != 0
	default:
		return slices.Contains(g.Is, raw.Number)
	}
}

func (p *Part) compileSource(name string, spec columnSpec) (s *Source, err error) {
	s = &Source{Part: p, Column: p.Table.Column(name), Write: spec.Write, Refresh: spec.Refresh}
	if s.Column == nil || s.Column.IsKey() || s.Column.IsSelf() || s.Column.Of != nil {
		return nil, fmt.Errorf("the model has no such column to fill; it has %s", strings.Join(fillable(p.Table), ", "))
	}
	if len(spec.Keys) > 0 {
		return s, s.compileDerived(spec)
	}
	if s.Names, err = p.Dialect.names(spec.Names); err != nil {
		return nil, err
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
	if spec.If != nil {
		s.Guard = &Guard{Is: spec.If.Is, Bit: spec.If.Bit}
		if s.Guard.Object, err = parseObject(spec.If.From, p.Entry.OID); err != nil {
			return nil, fmt.Errorf("if: %w", err)
		}
	}
	switch leaf := s.Column.Leaf; {
	case s.Write != ReadOnly && s.Write != Live && s.Write != Inactive:
		return nil, fmt.Errorf("write is %s or %s, not %q", Live, Inactive, s.Write)
	case s.Write != ReadOnly && s.Codec.Encode == nil:
		return nil, fmt.Errorf("type %s cannot be written", spec.Type)
	case leaf == nil:
		return s, nil
	case spec.Default != "":
		if s.Default, err = leaf.Type.Parse(spec.Default); err != nil {
			return nil, fmt.Errorf("default: %w", err)
		}
		if leaf.Kind == tree.LeafList {
			s.Default = value.List(s.Default.String())
		}
	}
	return s, fits(s.Column.Leaf, s.Codec.Kind, s.Codec.Names)
}

func (s *Source) compileDerived(spec columnSpec) (err error) {
	if len(spec.From) > 0 || spec.Write != ReadOnly {
		return errors.New("a column that is made of keys has no from and cannot be written")
	}
	for _, name := range spec.Keys {
		key := s.Part.Table.Column(name)
		if key == nil || !key.IsKey() {
			return fmt.Errorf("%q is not a key of the table", name)
		}
		s.Keys = append(s.Keys, key)
	}
	s.Codec = codec.Witness
	if s.Derived, err = codec.NewDerived(spec.Type, len(s.Keys)); err != nil || s.Column.Leaf == nil {
		return err
	}
	return fits(s.Column.Leaf, s.Derived.Kind, nil)
}

// witness returns an object that shows which rows the part has.
func (p *Part) witness() Object {
	for _, s := range p.Sources {
		if s.Column == p.Table.Anchor && s.Keys == nil {
			return s.Objects[0]
		}
	}
	return p.Sources[0].Objects[0]
}

func fillable(t *Table) (names []string) {
	for _, column := range t.Columns[t.Keys:] {
		if !column.IsSelf() && column.Of == nil {
			names = append(names, column.Name)
		}
	}
	slices.Sort(names)
	return names
}

// names returns one of the file's enumerations, or none for an empty name.
func (d *Dialect) names(name string) (map[int64]string, error) {
	names, ok := d.file.Names[name]
	if name != "" && !ok {
		return nil, fmt.Errorf("there is no %q under names", name)
	}
	return names, nil
}

// fits checks that what a codec yields is what a leaf can hold.
func fits(leaf *tree.Node, kind value.Kind, names []string) error {
	want, known := leaf.Type.Kind(), leaf.Type.Names
	if leaf.Kind == tree.LeafList {
		want = value.KindList
	}
	for _, member := range leaf.Type.Members {
		known = slices.Concat(known, member.Names)
	}
	if kind != want || (known == nil) != (names == nil) {
		return fmt.Errorf("its type does not fit %s, which is a %s", leaf, leaf.Type.Name)
	}
	for _, name := range names {
		if !slices.Contains(known, name) {
			return fmt.Errorf("%s has no value %s; it has %s", leaf, name, strings.Join(known, ", "))
		}
	}
	return nil
}
