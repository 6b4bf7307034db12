package catalog

import (
	"errors"
	"fmt"
	"slices"

	"github.com/mibgate/mibgate/internal/codec"
	"github.com/mibgate/mibgate/internal/rows"
	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

// A Layout is how a MIB table spells its keys in an index. That of scalars is empty.
type Layout []IndexPart

// An IndexPart is one key's place in a Layout. One without objects takes no
// room: the MIB lacks the key, which is then the same in all rows or found by Via.
type IndexPart struct {
	Key     *Column
	Type    string
	Objects []string
	Codec   codec.Index
	// Names are the dialect's numbers for an enumeration.
	Names map[int64]string
	// Via, if not nil, is a pointer to a row that has a key of the same name.
	Via *Column
}

// ScalarIndex is the index of every scalar.
var ScalarIndex = snmpclient.NewOID(0)

func (p *Part) compileLayout(specs []indexSpec) (Layout, error) {
	var (
		layout Layout
		seen   rows.Columns
	)
	for _, spec := range specs {
		key := p.Table.Column(spec.Key)
		if key == nil || !key.IsKey() || seen.Has(key.ID) {
			return nil, fmt.Errorf("%q is not a key of the table, or is given twice", spec.Key)
		}
		part, err := p.compileKey(key, spec)
		if err != nil {
			return nil, fmt.Errorf("key %s: %w", spec.Key, err)
		}
		seen.Add(key.ID)
		layout = append(layout, part)
	}
	for _, key := range p.Table.Columns[:p.Table.Keys] {
		if !seen.Has(key.ID) {
			return nil, fmt.Errorf("key %s is missing", key.Name)
		}
	}
	return layout, nil
}

// Unnamed is the key of an empty name, and of one that the router does not give.
var Unnamed = value.Text(value.KeyText(""))

func (p *Part) compileKey(key *Column, spec indexSpec) (part IndexPart, err error) {
	part = IndexPart{Key: key, Type: spec.Type, Objects: spec.From}
	switch {
	case spec.Value == "" && spec.Via == "":
	case spec.Type != "" || spec.From != nil || spec.Value != "" && spec.Via != "":
		return part, errors.New("give a type and from, or a value, or via")
	case spec.Via != "":
		if part.Via, part.Codec = p.Table.Column(spec.Via), codec.Elsewhere(Unnamed); part.Via == nil {
			err = errors.New("via must name one of the table's pointers")
		}
		return part, err
	default:
		constant := value.Text(spec.Value)
		if key.Leaf != nil {
			constant, err = key.Leaf.Type.Parse(spec.Value)
		}
		part.Codec = codec.Constant(constant)
		return part, err
	}
	if part.Names, err = p.Dialect.names(spec.Names); err != nil {
		return part, err
	}
	if part.Codec, err = codec.NewIndex(codec.Spec{Type: spec.Type, Objects: len(spec.From), Names: part.Names}); err != nil || key.Leaf == nil {
		return part, err
	}
	return part, fits(key.Leaf, part.Codec.Kind, part.Codec.Names)
}

// Decode fills in a row's keys, in the table's order. The keys must use up the
// index exactly.
func (l Layout) Decode(index snmpclient.OID, keys []value.Value) error {
	if len(l) == 0 && index == ScalarIndex {
		return nil
	}
	arcs := codec.Arcs{Rest: index}
	for _, part := range l {
		key := part.Codec.Decode(&arcs)
		if leaf := part.Key.Leaf; arcs.Err == nil && leaf != nil && !leaf.Type.Admits(key) {
			return fmt.Errorf("%s %s is out of range", part.Key.Name, key)
		}
		keys[part.Key.ID] = key
	}
	if arcs.Err == nil && arcs.Rest != "" {
		return errors.New("it is longer than its keys")
	}
	return arcs.Err
}

// Scope returns the narrowest scope that holds every row with the given keys,
// of which any may be absent. An error means that no row can have them.
func (l Layout) Scope(keys []value.Value) (rows.Scope, error) {
	if len(l) == 0 {
		return rows.Scope{Prefix: ScalarIndex, Exact: true}, nil
	}
	var prefix snmpclient.OID
	for _, part := range l {
		given := part.Key.ID < len(keys) && keys[part.Key.ID].Present()
		if !given && part.Objects == nil {
			continue
		}
		if !given || part.Codec.Encode == nil {
			return rows.Scope{Prefix: prefix}, nil
		}
		arcs, err := part.Codec.Encode(keys[part.Key.ID])
		if err != nil {
			return rows.Scope{}, fmt.Errorf("key %s: %w", part.Key.Name, err)
		}
		prefix += arcs
	}
	return rows.Scope{Prefix: prefix, Exact: true}, nil
}

func (l Layout) equal(other Layout) bool {
	return slices.EqualFunc(l, other, func(a, b IndexPart) bool { return a.Key == b.Key && a.Type == b.Type })
}
