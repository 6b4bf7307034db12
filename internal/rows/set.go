package rows

import (
	"iter"
	"math/bits"
)

// MaxColumns is the most columns that a table may have.
const MaxColumns = 192

// Columns is a set of a table's column numbers. It is comparable.
type Columns [MaxColumns / 64]uint64

// Add puts a column in the set.
func (s *Columns) Add(column int) { s[column/64] |= 1 << (column % 64) }

// Has reports whether a column is in the set.
func (s Columns) Has(column int) bool { return s[column/64]&(1<<(column%64)) != 0 }

// Empty reports whether the set has no columns.
func (s Columns) Empty() bool { return s == Columns{} }

// Union returns the columns in either set.
func (s Columns) Union(t Columns) Columns { return Columns{s[0] | t[0], s[1] | t[1], s[2] | t[2]} }

// Intersect returns the columns in both sets.
func (s Columns) Intersect(t Columns) Columns { return Columns{s[0] & t[0], s[1] & t[1], s[2] & t[2]} }

// Without returns the columns that are in s but not in t.
func (s Columns) Without(t Columns) Columns { return Columns{s[0] &^ t[0], s[1] &^ t[1], s[2] &^ t[2]} }

// All yields the columns in order.
func (s Columns) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(64*i + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}
