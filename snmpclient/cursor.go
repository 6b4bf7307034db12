package snmpclient

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// A cursor is the progress of one root's walk.
type cursor struct {
	root, last OID
	maxRows    int
	alone      bool // it shares no request with other columns
	stride     int  // the most repetitions to ask for, or 0 for any number
	expected   int  // the cells that the root had last time, or unknownLength
	cells      []Cell
	seen       map[OID]bool // nil until the agent has gone backwards
	done       bool
	err        error
}

func (cur *cursor) fail(err error) { cur.done, cur.err = true, err }

// take adds the next varbind. It stores shared as the index if that is equal,
// as it is across a row, and returns the index for the next column to share.
func (cur *cursor) take(vb Varbind, now int64, shared OID) OID {
	if cur.done {
		return shared
	}
	index, inside := vb.Name.CutPrefix(cur.root)
	switch {
	case vb.Value == endOfView, !inside && vb.Name > cur.root:
		cur.done = true
	case !inside:
		cur.fail(fmt.Errorf("after %s the agent went back to %s, outside the column", cur.last, vb.Name))
	case index == "" || cur.repeats(vb.Name, index):
		cur.fail(fmt.Errorf("the agent loops: after %s it returned %s again", cur.last, vb.Name))
	case vb.Name.Len() > MaxArcs:
		cur.fail(fmt.Errorf("after %s the agent returned a name of %d sub-identifiers", cur.last, vb.Name.Len()))
	case len(cur.cells) >= cur.maxRows:
		cur.fail(fmt.Errorf("%w: %s has more than %d", ErrTooManyRows, cur.root, cur.maxRows))
	default:
		if index != shared {
			shared = OID(strings.Clone(string(index)))
		}
		if cur.cells == nil && cur.expected > 0 {
			cur.cells = make([]Cell, 0, cur.expected)
		}
		cur.last, cur.cells = vb.Name, append(cur.cells, Cell{Index: shared, Value: vb.Value, At: now})
	}
	return shared
}

// repeats reports whether the agent has returned this instance before. While
// names increase it cannot have, so nothing is remembered until one does not.
func (cur *cursor) repeats(name, index OID) bool {
	if cur.seen == nil {
		if name > cur.last {
			return false
		}
		cur.seen = make(map[OID]bool, len(cur.cells))
		for _, cell := range cur.cells {
			cur.seen[cell.Index] = true
		}
	}
	repeated := cur.seen[index]
	cur.seen[index] = true
	return repeated
}

func (cur *cursor) result() Column {
	if cur.err != nil {
		return Column{Err: cur.err}
	}
	if cur.seen != nil {
		slices.SortFunc(cur.cells, func(a, b Cell) int { return cmp.Compare(a.Index, b.Index) })
	}
	return Column{Cells: slices.DeleteFunc(cur.cells, func(cell Cell) bool { return cell.Value.Type == Absent })}
}
