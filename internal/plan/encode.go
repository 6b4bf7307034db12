package plan

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/codec"
	"github.com/mibgate/mibgate/internal/tree"
	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

// blank returns a column's default, or else its zero, or nil if it has neither.
func (t *table) blank(s *catalog.Source) []snmpclient.Value {
	if s.Codec.Encode == nil {
		return nil
	}
	v := s.Default
	if !v.Present() {
		v = t.defaults[s.Column]
	}
	raw, err := s.Codec.Encode(v)
	if err != nil {
		return nil
	}
	if v, err = s.Codec.Decode(raw); err != nil || !s.Column.Leaf.Type.Admits(v) {
		return nil
	}
	return raw
}

// encode writes a value into the row's new image.
func (p *planner) encode(r *row, s *catalog.Source, v value.Value) error {
	if s.Codec.Nature == codec.Pointer && v.Present() {
		oid, err := p.pointee(v)
		if err != nil {
			return faultAt(r.pathOf(s.Column), ErrInvalid, err.Error())
		}
		v = value.Bytes(string(oid))
	}
	raw, err := s.Codec.Encode(v)
	if err != nil {
		return faultAt(r.pathOf(s.Column), ErrInvalid, err.Error())
	}
	r.after.set(s, raw...)
	return nil
}

// canonical returns a value as it will read once it has been written.
func (p *planner) canonical(s *catalog.Source, v value.Value) (value.Value, error) {
	switch {
	case !v.Present() || s.Codec.Encode == nil:
		return v, nil
	case s.Codec.Nature == codec.Pointer:
		oid, err := p.pointee(v)
		if err != nil || oid == nowhere {
			return value.Value{}, err
		}
		return p.Profile.Pointer(oid), nil
	}
	raw, err := s.Codec.Encode(v)
	if err != nil {
		return v, err
	}
	return s.Codec.Decode(raw)
}

var (
	nowhere = snmpclient.NewOID(0, 0)
	empty   = snmpclient.Value{Type: snmpclient.OctetString}
)

// pointee returns the RowPointer for a path or a dotted OID: the first
// accessible column of the row.
func (p *planner) pointee(v value.Value) (snmpclient.OID, error) {
	text := v.String()
	if !strings.Contains(text, "/") {
		oid, err := snmpclient.ParseOID(text)
		if err != nil || oid.Len() < 2 || oid.Arc(0) > 2 || oid.Arc(0) < 2 && oid.Arc(1) > 39 {
			return "", fmt.Errorf("%q is neither the path of an entry nor an OID", text)
		}
		return oid, nil
	}
	elems, err := tree.ParsePath(text)
	if err != nil {
		return "", err
	}
	matches, err := p.Catalog.Schema.Resolve(tree.Native, elems)
	if err != nil {
		return "", errors.New(err.Error()) // it is the value that is wrong, not the request's path
	}
	m := matches[0]
	if len(matches) > 1 || m.Node.Kind != tree.List || slices.Contains(m.Keys, value.Value{}) {
		return "", fmt.Errorf("%s is not one entry with all its keys", text)
	}
	t := p.leafOf(m.Node).List.Table
	scope, possible := p.Profile.Scope(t, m.Keys)
	if t.Node != m.Node || !possible || !scope.Exact {
		return "", fmt.Errorf("the router can have no entry %s to point to", text)
	}
	return p.Profile.Parts(t)[0].First.OID + scope.Prefix, nil
}
