package plan

import (
	"maps"
	"slices"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/codec"
	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

type index = snmpclient.OID

// An image is the raw values of a row, by object. It is empty if there is no row.
type image map[snmpclient.OID]snmpclient.Value

func (im image) of(s *catalog.Source) []snmpclient.Value {
	raw := make([]snmpclient.Value, len(s.Objects))
	for i, object := range s.Objects {
		raw[i] = im[object.OID]
	}
	return raw
}

func (im image) set(s *catalog.Source, raw ...snmpclient.Value) {
	for i, object := range s.Objects {
		im[object.OID] = raw[i]
	}
}

// has reports whether the router sent anything for a column. It takes nil.
func (im image) has(s *catalog.Source) bool {
	return s != nil && slices.ContainsFunc(s.Objects, func(o catalog.Object) bool { return im[o.OID].Type != snmpclient.Absent })
}

func (im image) active(status *catalog.Source) bool {
	return status != nil && im[status.Objects[0].OID].Number == active.Number
}

func (im image) clone() image {
	clone := make(image, len(im))
	maps.Copy(clone, im)
	return clone
}

// A row is one entry: as it is, as the request wants it, and as the steps so far leave it.
type row struct {
	table *table
	index index
	keys  []value.Value

	before, after, now image
	existed, exists    bool

	// What the edits say.
	given      map[*catalog.Column]value.Value
	reset      map[*catalog.Column]Op
	extensions map[*catalog.Column]bool // by status: whether its row is to exist
	switched   map[*catalog.Column]bool // by status: what a switch says of that
	named      bool                     // as an entry, and not just in the path of a leaf
	swept      bool                     // removed or reset along with others, not by its own keys
	restated   bool
	claimed    bool

	// spared means that a row which is not management's keeps this one from being swept.
	spared bool
	// signalled means that an instance which signalling made of the row carries traffic.
	signalled bool
	// suspension is the change for which the row must leave service, or nil.
	suspension *row
	// interrupted means that a step has stopped the row's traffic.
	interrupted bool
}

func (r *row) doomed() bool { return r.existed && !r.exists }
func (r *row) fresh() bool  { return r.exists && !r.existed }

func (r *row) changes() bool { return r.existed != r.exists || !maps.Equal(r.before, r.after) }

func (r *row) path() string { return r.table.list.Node.Path(r.keys) }

// pathOf returns the path of the leaf that sets a column, or else of the entry.
func (r *row) pathOf(column *catalog.Column) string {
	if leaf := r.table.leaves[column]; leaf != nil {
		return leaf.Path(r.keys)
	}
	return r.path()
}

// value returns a column as a client would read it. It takes nil.
func (r *row) value(im image, column *catalog.Column) value.Value {
	if column == nil {
		return value.Value{}
	}
	if column.IsKey() {
		return r.keys[column.ID]
	}
	s := r.table.profile.Source(column)
	if !im.has(s) {
		return value.Value{}
	}
	v, err := s.Codec.Decode(im.of(s))
	switch {
	case err != nil:
		return value.Value{}
	case v.Present() && s.Codec.Nature == codec.Pointer:
		return r.table.profile.Pointer(snmpclient.OID(v.String()))
	}
	return v
}

func (r *row) meets(im image, c condition) bool {
	for name, values := range c {
		if !slices.Contains(values, r.value(im, r.table.Column(name)).String()) {
			return false
		}
	}
	return true
}

// drifts reports whether the agent keeps a column of this row up to date itself.
func (r *row) drifts(im image, column *catalog.Column) bool {
	return slices.Contains(r.table.Drifts.Columns, column.Name) && r.meets(im, r.table.Drifts.When)
}

// parent returns the entry that the row is within, if that has been read.
func (r *row) parent() *row {
	if t := r.table.parent; t != nil {
		scope, _ := t.profile.Scope(t.Table, r.keys[:t.Keys])
		return t.rows[scope.Prefix]
	}
	return nil
}

// foreign reports whether the row is not management's to remove or replace.
func (r *row) foreign() bool {
	if r == nil || !r.existed {
		return false
	}
	return r.spared || slices.ContainsFunc(r.table.Foreign, func(c condition) bool { return r.meets(r.before, c) }) || r.parent().foreign()
}

// carries reports whether the row may have been forwarding traffic when it was read.
func (r *row) carries() bool {
	admin, oper := r.value(r.before, r.table.Column(r.table.Service.Admin)), r.value(r.before, r.table.Column(r.table.Service.Oper))
	return oper == up || admin == up && (!oper.Present() || oper == unknown || r.signalled)
}

// stops reports whether the request itself leaves the row without traffic.
func (r *row) stops() bool {
	if r == nil {
		return false
	}
	admin := r.value(r.after, r.table.Column(r.table.Service.Admin))
	return r.doomed() || admin.Present() && admin != up || r.parent().stops()
}

// A family is a configured row and the instances that signalling made of it.
type family struct {
	table *table
	keys  string
}

func (r *row) family() family {
	var keys []byte
	for i, key := range r.keys {
		if r.table.Columns[i].Name != r.table.Instance {
			keys = key.AppendKey(keys)
		}
	}
	return family{r.table, string(keys)}
}
