// Package rows keeps what was read from a router: tables of decoded values,
// stored by column so that a column nobody reads costs nothing.
package rows

import (
	"slices"
	"sort"

	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

// A Table holds rows in the order of their SNMP indexes. It is never changed
// once built, so it can be shared freely. The zero Table is empty.
type Table struct {
	Index []snmpclient.OID
	// Time says when each row was last read, in nanoseconds since 1970.
	Time []int64
	// Cells holds a slice per column, keys first; nil where a column has no values.
	Cells [][]value.Value
	Keys  int // how many of the columns are keys
}

// Len returns the number of rows.
func (t *Table) Len() int { return len(t.Index) }

// Cell returns one value.
func (t *Table) Cell(row, column int) value.Value {
	if column >= len(t.Cells) || t.Cells[column] == nil {
		return value.Value{}
	}
	return t.Cells[column][row]
}

// Held returns the columns, other than keys, that have values.
func (t *Table) Held() (held Columns) {
	for column := t.Keys; column < len(t.Cells); column++ {
		if t.Cells[column] != nil {
			held.Add(column)
		}
	}
	return held
}

// has reports whether the router sent any of these columns for a row.
func (t *Table) has(row int, columns Columns) bool {
	for column := range columns.All() {
		if t.Cell(row, column) != (value.Value{}) {
			return true
		}
	}
	return false
}

// A Scope is the rows whose indexes begin with a prefix. The zero Scope is the
// whole table.
type Scope struct {
	Prefix snmpclient.OID
	// Exact means that the prefix is a whole index, so that a GET will do.
	Exact bool
}

// Range returns the rows of a scope, from first up to but excluding end.
func (t *Table) Range(s Scope) (first, end int) {
	first, _ = slices.BinarySearch(t.Index, s.Prefix)
	return first, first + sort.Search(t.Len()-first, func(i int) bool {
		index := t.Index[first+i]
		return !index.HasPrefix(s.Prefix) || s.Exact && index != s.Prefix
	})
}

// Matches reports whether a row has the given keys. An absent key matches any.
func (t *Table) Matches(row int, keys []value.Value) bool {
	for column, key := range keys {
		if key.Present() && t.Cells[column][row] != key {
			return false
		}
	}
	return true
}

// A Snapshot holds a router's tables by their numbers.
type Snapshot []Table
