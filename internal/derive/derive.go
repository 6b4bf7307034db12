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
	for _, funcs := range []map[string]Func{native, interfaceFuncs, systemFuncs, tunnelFuncs, pathFuncs, sessionFuncs, labelFuncs} {
		if f, ok := funcs[name]; ok {
			return f, true
		}
	}
	return Func{}, false
}

// First returns the first value that is present.
func (in Input) First() value.Value {
	for _, v := range in {
		if v.Present() {
			return v
		}
	}
	return value.Value{}
}

// A Namer gives keys to the rows that a list's entries are made of. Its inputs
// have one value for each row, and so has its result: absent for a row that is
// in no entry, and equal for rows that are in the same one.
type Namer struct {
	Inputs int
	Apply  func(in []Input) []value.Value
}

// LookupNamer returns the namer that a model file names.
func LookupNamer(name string) (Namer, bool) {
	for _, namers := range []map[string]Namer{interfaceNamers, tunnelNamers, pathNamers, sessionNamers, labelNamers} {
		if n, ok := namers[name]; ok {
			return n, true
		}
	}
	return Namer{}, false
}

// A Memory is what one life of the router has shown of the rows behind a leaf.
// Inputs and members are given by their places.
type Memory interface {
	// Sum returns all that a counter has counted in the chosen members, and in those
	// chosen for the same account before. It never falls.
	Sum(account Account, input int, chosen func(member int) bool) uint64
	// Moment returns when a running time began, steady from reading to reading.
	Moment(input, member int) value.Value
	// Boot returns when the agent started, and Read when an input's row was read.
	Boot() value.Value
	Read(input, member int) int64
}

// An Account is one of several sums of the same counter.
type Account struct {
	Number uint8
	// Mirrors means that the counter repeats others, so that what it falls to may
	// have been counted already. Otherwise a fall is a new start from zero.
	Mirrors bool
}

// A Recaller computes a leaf that no single reading holds. Its inputs have one
// value for each member of the entry.
type Recaller struct {
	Inputs int // how many it takes at least
	Apply  func(m Memory, in []Input) value.Value
}

// LookupRecaller returns the recaller that a model file names.
func LookupRecaller(name string) (Recaller, bool) {
	r, ok := recallers[name]
	return r, ok
}
