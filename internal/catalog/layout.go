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

// An IndexPart is one key's place in a Layout.
type IndexPart struct {
	Key     *Column
	Type    string
	Objects []string
	Codec   codec.Index
}

// ScalarIndex is the index of every scalar.
var ScalarIndex = snmpclient.NewOID(0)

func compileLayout(t *Table, specs []indexSpec) (Layout, error) {
	var (
		layout Layout
		seen   rows.Columns
	)
	for _, spec := range specs {
		part := IndexPart{Key: t.Column(spec.Key), Type: spec.Type, Objects: spec.From}
		if part.Key == nil || !part.Key.IsKey() || seen.Has(part.Key.ID) {
			return nil, fmt.Errorf("%q is not a key of the table, or is given twice", spec.Key)
		}
		var err error
		part.Codec, err = codec.NewIndex(codec.Spec{Type: spec.Type, Objects: len(spec.From)})
		if err == nil && part.Key.Leaf != nil {
			err = fits(part.Key.Leaf, part.Codec.Kind, nil)
		}
		if err != nil {
			return nil, fmt.Errorf("key %s: %w", spec.Key, err)
		}
		seen.Add(part.Key.ID)
		layout = append(layout, part)
	}
	for _, key := range t.Columns[:t.Keys] {
		if !seen.Has(key.ID) {
			return nil, fmt.Errorf("key %s is missing", key.Name)
		}
	}
	return layout, nil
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
		if part.Key.ID >= len(keys) || !keys[part.Key.ID].Present() || part.Codec.Encode == nil {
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
