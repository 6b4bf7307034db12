package catalog

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mibgate/mibgate/internal/codec"
	"github.com/mibgate/mibgate/internal/rows"
	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

// A Profile is where one kind of router keeps every table: a dialect for each
// family that it has. Routers with the same dialects share one.
type Profile struct {
	Dialects []*Dialect
	parts    [][]*Part   // by table, the one that the others extend first
	sources  [][]*Source // by table and column
}

// Profile returns the profile of a router that has these dialects.
func (c *Catalog) Profile(dialects []*Dialect) *Profile {
	dialects = slices.SortedFunc(slices.Values(dialects), func(a, b *Dialect) int { return strings.Compare(a.Family, b.Family) })
	var key strings.Builder
	for _, d := range dialects {
		fmt.Fprintln(&key, d.Family, d.Name, d.Root)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.profiles[key.String()] == nil {
		c.profiles[key.String()] = c.newProfile(dialects)
	}
	return c.profiles[key.String()]
}

func (c *Catalog) newProfile(dialects []*Dialect) *Profile {
	p := &Profile{Dialects: dialects, parts: make([][]*Part, len(c.Tables)), sources: make([][]*Source, len(c.Tables))}
	for _, t := range c.Tables {
		p.sources[t.ID] = make([]*Source, len(t.Columns))
	}
	for _, extension := range []bool{false, true} {
		for _, d := range dialects {
			for _, part := range d.Parts {
				if part.Extension == extension {
					p.add(part)
				}
			}
		}
	}
	for _, t := range c.Tables {
		p.anchor(t)
	}
	return p
}

// anchor makes sure that a table's rows can be found where the dialect lacks the
// column that is read for that: an object of each of its MIB tables stands in.
func (p *Profile) anchor(t *Table) {
	parts := p.parts[t.ID]
	if t.Anchor == nil || len(parts) == 0 || p.Source(t.Anchor) != nil {
		return
	}
	source := &Source{Part: parts[0], Column: t.Anchor, Codec: codec.Witness}
	for i, part := range parts {
		if i == 0 || !part.Extension {
			source.Objects = append(source.Objects, part.witness())
		}
	}
	p.sources[t.ID][t.Anchor.ID] = source
}

// add leaves out a part that is indexed differently from the table that it
// extends, as happens where a router mixes generations of MIBs.
func (p *Profile) add(part *Part) {
	id := part.Table.ID
	if len(p.parts[id]) > 0 && !p.parts[id][0].Index.equal(part.Index) {
		return
	}
	p.parts[id] = append(p.parts[id], part)
	for _, source := range part.Sources {
		if p.sources[id][source.Column.ID] == nil {
			p.sources[id][source.Column.ID] = source
		}
	}
}

// Parts returns the MIB tables behind a table, the one that the others extend first.
func (p *Profile) Parts(t *Table) []*Part { return p.parts[t.ID] }

// Source returns where the router keeps a column, or nil if it has no place for it.
func (p *Profile) Source(c *Column) *Source { return p.sources[c.Table.ID][c.ID] }

// Scope returns the scope that holds the rows with the given keys. It reports
// false if the router can have none.
func (p *Profile) Scope(t *Table, keys []value.Value) (rows.Scope, bool) {
	if t.Local || len(p.parts[t.ID]) == 0 {
		return rows.Scope{}, t.Local
	}
	scope, err := p.parts[t.ID][0].Index.Scope(keys)
	for _, part := range p.parts[t.ID] {
		if part.Entry.OID.Len()+1+scope.Prefix.Len() > snmpclient.MaxArcs {
			return rows.Scope{}, false
		}
	}
	return scope, err == nil
}

// Locate returns the part that an instance is in, and its row's index.
func (p *Profile) Locate(name snmpclient.OID) (part *Part, index snmpclient.OID) {
	for _, parts := range p.parts {
		for _, part := range parts {
			if rest, ok := name.CutPrefix(part.Entry.OID); ok && len(part.Index) > 0 && rest.Len() > 1 {
				_, index = rest.Split(1)
				return part, index
			}
		}
	}
	return nil, ""
}

// Pointer returns what a RowPointer reads as: the path of the row, whichever
// of its columns is named, or else the OID in dotted form.
func (p *Profile) Pointer(target snmpclient.OID) value.Value {
	if part, index := p.Locate(target); part != nil && part.Table.Node != nil {
		keys := make([]value.Value, part.Table.Keys)
		if part.Index.Decode(index, keys) == nil {
			return part.Table.PathOf(keys)
		}
	}
	return value.Text(target.String())
}

// PointedKey returns the key with that name of the row that a RowPointer leads
// to, or Unnamed.
func (p *Profile) PointedKey(target snmpclient.OID, name string) value.Value {
	if part, index := p.Locate(target); part != nil {
		keys, key := make([]value.Value, part.Table.Keys), part.Table.Column(name)
		if key != nil && key.IsKey() && part.Index.Decode(index, keys) == nil {
			return keys[key.ID]
		}
	}
	return Unnamed
}

// Describe names an instance for people, as in mplsTunnelName.1.0.1.2. It falls
// back on the dotted form.
func (p *Profile) Describe(name snmpclient.OID) string {
	for _, sources := range p.sources {
		for _, source := range sources {
			if source == nil {
				continue
			}
			for _, object := range source.Objects {
				if index, ok := name.CutPrefix(object.OID); ok {
					return strings.TrimSuffix(object.Name+"."+index.String(), ".")
				}
			}
		}
	}
	return name.String()
}

// Names reports whether an index could be that of a row of the table.
func (p *Profile) Names(t *Table, index snmpclient.OID) bool {
	parts := p.parts[t.ID]
	tooLong := func(part *Part) bool { return part.Entry.OID.Len()+1+index.Len() > snmpclient.MaxArcs }
	return len(parts) > 0 && !slices.ContainsFunc(parts, tooLong) && parts[0].Index.Decode(index, make([]value.Value, t.Keys)) == nil
}
