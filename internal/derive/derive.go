// Package derive holds the named functions that model files use for a leaf that
// is not simply a column.
package derive

import (
	"github.com/mibgate/mibgate/internal/value"
)

// An Input is a column's values in the rows that a leaf's joins led to: one
// for the entry's own row, none if a join dangles, several if it fans out.
type Input []value.Value

// Only returns the value if the rows agree on one, and else an absent value:
// where a join is ambiguous, nothing is guessed.
func (in Input) Only() value.Value {
	var only value.Value
	for _, v := range in {
		if v.Present() && only.Present() && v != only {
			return value.Value{}
		}
		if v.Present() {
			only = v
		}
	}
	return only
}

// A Func computes a leaf from its inputs. It must not keep them.
type Func struct {
	Inputs int // how many it takes, or 0 for any number
	Apply  func(in []Input) value.Value
}

// Lookup returns the function that a model file names.
func Lookup(name string) (Func, bool) {
	f, ok := native[name]
	return f, ok
}
