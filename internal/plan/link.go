package plan

import (
	"fmt"
	"slices"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/codec"
	"github.com/mibgate/mibgate/internal/rows"
	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

// A link is a way in which a table's rows depend on others: by a pointer, by
// columns that hold their keys, or by being within them.
type link struct {
	// to has one table, unless the link is a pointer: then none means any.
	to      []*table
	pointer *catalog.Source
	keys    []*catalog.Column // ours, by the ID of theirs; nil matches any
	when    condition
	nests   bool
	// scanned holds the router's rows that have this link, by its target.
	scanned map[target][]target
}

func (t *table) compileLinks(c *catalog.Catalog, tables []*table) error {
	find := func(name string) (*table, error) {
		if to := c.Table(name); to != nil {
			return tables[to.ID], nil
		}
		return nil, fmt.Errorf("there is no table %q", name)
	}
	if t.parent != nil {
		t.links = append(t.links, &link{to: []*table{t.parent}, keys: t.Columns[:t.parent.Keys], nests: true})
	}
	for _, refer := range t.Refers {
		to, err := find(refer.Table)
		if err != nil {
			return err
		}
		l := &link{to: []*table{to}, keys: make([]*catalog.Column, to.Keys), when: refer.When}
		for theirs, ours := range refer.Keys {
			key := to.Column(theirs)
			if key == nil || !key.IsKey() {
				return fmt.Errorf("table %s has no key %q", to.Name, theirs)
			}
			l.keys[key.ID] = t.Column(ours)
		}
		t.links = append(t.links, l)
	}
	for _, s := range t.sources {
		if s.Codec.Nature != codec.Pointer || t.leaves[s.Column] == nil {
			continue
		}
		l := &link{pointer: s}
		for _, name := range t.Pointers[s.Column.Name] {
			to, err := find(name)
			if err != nil {
				return err
			}
			l.to = append(l.to, to)
		}
		t.links = append(t.links, l)
	}
	return nil
}

func (l *link) reaches(t *table) bool { return l.to == nil || slices.Contains(l.to, t) }

// column returns the column that a link is blamed on.
func (l *link) column() *catalog.Column {
	if l.pointer != nil {
		return l.pointer.Column
	}
	return l.keys[0]
}

// none holds the MIBs' ways of saying that a column refers to nothing.
var none = []value.Value{{}, value.Uint(0), value.Hex("\x00")}

// follow returns where a link leads from a row that holds these values. The
// target has no table if the router can have no such row.
func (p *planner) follow(r *row, im image, l *link) (to target, leads bool) {
	if len(im) == 0 || !r.meets(im, l.when) {
		return target{}, false
	}
	if l.pointer != nil {
		part, at := p.Profile.Locate(snmpclient.OID(im.of(l.pointer)[0].Octets))
		if part == nil {
			return target{}, false
		}
		return target{p.tables[part.Table.ID], rows.Scope{Prefix: at, Exact: true}}, true
	}
	keys := l.keysIn(r, im)
	if to, possible := l.to[0].target(keys); possible {
		return to, keys[0].Present()
	}
	return target{}, keys[0].Present()
}

// keysIn returns the keys that a row refers to by a link that is not a pointer.
func (l *link) keysIn(r *row, im image) []value.Value {
	keys := make([]value.Value, len(l.keys))
	for i, column := range l.keys {
		if v := r.value(im, column); l.nests || !slices.Contains(none, v) {
			keys[i] = v
		}
	}
	return keys
}

// A use is one row's reference to a target: before the request, after it, or both.
type use struct {
	*row
	link          *link
	before, after bool
}

// peer reports whether the use is between equals, such as the two directions of
// an LSP, of which neither needs the other to stay in service.
func (u use) peer(r *row) bool { return u.table == r.table }

// usesOf returns the references to a row from those that have been read.
func (p *planner) usesOf(r *row) (uses []use) {
	for ; p.linked < len(p.rows); p.linked++ {
		from := p.rows[p.linked]
		if from.table.Instance != "" && (from.existed || from.exists) && !from.foreign() {
			p.configured[from.family()] = true
		}
		for _, l := range from.table.links {
			old, did := p.follow(from, from.before, l)
			next, does := p.follow(from, from.after, l)
			stays := did && does && old == next
			if did {
				p.uses[old] = append(p.uses[old], use{from, l, true, stays})
			}
			if does && !stays {
				p.uses[next] = append(p.uses[next], use{from, l, false, true})
			}
		}
	}
	for t := range r.target().wider {
		for _, u := range p.uses[t] {
			if u.link.nests || !p.shadows(u.row) {
				uses = append(uses, u)
			}
		}
	}
	return uses
}

// unlink forgets the references, for when what rows are to hold has changed.
func (p *planner) unlink() {
	clear(p.uses)
	p.linked = 0
}

// shadows reports whether signalling made the row out of a configured one, and
// will change or remove it to match.
func (p *planner) shadows(r *row) bool {
	if r == nil || !r.foreign() {
		return false
	}
	return r.table.Instance != "" && p.configured[r.family()] || p.shadows(r.parent())
}

// loadUsers reads every row that refers to one of these. Only the referring
// columns are walked, and each at most once.
func (p *planner) loadUsers(used []*row) error {
	var users []target
	for _, t := range p.tables {
		for _, l := range t.links {
			for _, r := range used {
				if l.nests || len(t.sources) == 0 || !l.reaches(r.table) {
					continue
				}
				if err := p.scan(t, l); err != nil {
					return err
				}
				for to := range r.target().wider {
					users = append(users, l.scanned[to]...)
					delete(l.scanned, to)
				}
			}
		}
	}
	return p.load(users)
}

// loadNested reads the entries within these.
func (p *planner) loadNested(parents []*row) error {
	var nested []target
	for _, t := range p.tables {
		for _, r := range parents {
			if t.parent != r.table {
				continue
			}
			if at, possible := t.target(r.keys); possible {
				nested = append(nested, at)
			}
		}
	}
	return p.load(nested)
}

func (p *planner) scan(t *table, l *link) error {
	if l.scanned != nil {
		return nil
	}
	l.scanned = map[target][]target{}
	if t.covered[target{table: t}] {
		return nil
	}
	sources := slices.DeleteFunc(slices.Clone(t.sources), func(s *catalog.Source) bool {
		return s != l.pointer && !slices.Contains(l.keys, s.Column) && l.when[s.Column.Name] == nil
	})
	if len(sources) == 0 && l.column().IsKey() && len(l.when) == 0 {
		sources = slices.DeleteFunc([]*catalog.Source{t.status, t.source(t.Anchor.Name)}, func(s *catalog.Source) bool { return s == nil })
	}
	found, err := p.read([]query{{target{table: t}, sources}})
	for _, r := range found {
		if to, leads := p.follow(r, r.before, l); leads {
			l.scanned[to] = append(l.scanned[to], r.target())
		}
	}
	return err
}
