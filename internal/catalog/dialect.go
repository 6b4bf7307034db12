package catalog

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/mibgate/mibgate/internal/codec"
	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

// A Dialect is one MIB's way of keeping the tables of a family.
type Dialect struct {
	Family, Name string
	// Root is empty for a MIB that was never assigned one. Such a dialect is not
	// detected, and its OIDs are relative until Catalog.Dialect roots it.
	Root snmpclient.OID
	// Probe is a scalar that shows the MIB's presence. Without one it is taken for granted.
	Probe Object
	// Subtrees show it too, by holding anything at all: an agent may omit scalars.
	Subtrees []snmpclient.OID
	// Enterprise is the number of the vendor whose routers try this dialect first.
	Enterprise uint32
	// Custom marks a dialect from mappings-dir, which is tried before all others.
	Custom bool
	Parts  []*Part
	Traps  []Trap

	file dialectFile
}

// An Object is a named node of a MIB.
type Object struct {
	Name string
	OID  snmpclient.OID
}

// A Part is one MIB table, or a group of scalars, within a logical table.
type Part struct {
	Dialect *Dialect
	Module  string
	Table   *Table
	Entry   Object // the root, for scalars
	// First is the first accessible column, which a RowPointer to a row must name.
	First Object
	// Extension marks a part whose rows only add to those of another.
	Extension bool
	Index     Layout
	Sources   []*Source // in the order of their OIDs, then those made of keys
}

// Write says when a column may be written.
type Write string

// The rules for writing.
const (
	ReadOnly Write = ""
	Live     Write = "live"     // also while its row is active
	Inactive Write = "inactive" // only at creation, or while its row is not in service
)

// A Source is where a dialect keeps one logical column.
type Source struct {
	Part    *Part
	Column  *Column
	Objects []Object
	Codec   codec.Column
	// Names are the dialect's numbers for an enumeration or BITS.
	Names   map[int64]string
	Write   Write
	Default value.Value // the MIB's DEFVAL, if it has one
	// Refresh, if not zero, is how seldom the router updates a counter.
	Refresh time.Duration
	// Guard, if not nil, says in which rows the column has a meaning.
	Guard *Guard
	// Keys, if not nil, are what Derived makes the column of. The one object is
	// then another column's, and only shows which rows there are.
	Keys    []*Column
	Derived codec.Derived
}

// A Trap is a notification whose varbinds name rows of a table.
type Trap struct {
	Object
	Table *Table
	// Range means that the rows between the two that it names are meant too.
	Range bool
}

// Families returns the families that have dialects to choose from, sorted.
func (c *Catalog) Families() []string {
	var families []string
	for _, d := range c.Dialects {
		if d.Probe.OID != "" {
			families = append(families, d.Family)
		}
	}
	slices.Sort(families)
	return slices.Compact(families)
}

// Dialect returns a dialect by name, moved to root if that is not empty.
func (c *Catalog) Dialect(family, name string, root snmpclient.OID) (*Dialect, error) {
	var names []string
	for _, d := range c.Dialects {
		switch {
		case d.Family != family:
		case d.Name != name:
			names = append(names, d.Name)
		case root != "" && root != d.Root:
			return c.move(d, root)
		case d.Root == "":
			return nil, fmt.Errorf("dialect %s of %s was never assigned an OID, so it needs a root", name, family)
		default:
			return d, nil
		}
	}
	if names == nil {
		return nil, fmt.Errorf("unknown family %q; there are %s", family, strings.Join(c.Families(), ", "))
	}
	return nil, fmt.Errorf("%s has no dialect %q; it has %s", family, name, strings.Join(names, ", "))
}

func (c *Catalog) move(d *Dialect, root snmpclient.OID) (*Dialect, error) {
	file := d.file
	file.Root = root.String()
	key := d.Family + " " + d.Name + " " + file.Root
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.rooted[key] == nil {
		moved, err := c.compile(file)
		if err != nil {
			return nil, err
		}
		c.rooted[key] = moved
	}
	return c.rooted[key], nil
}
