package snmpclient

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/gosnmp/gosnmp"
	"golang.org/x/sync/errgroup"
)

// A Cell is one instance under a walked root.
type Cell struct {
	Index OID // what follows the root in the instance's name
	Value Value
	// At is when the value arrived, in nanoseconds since 1970.
	At int64
}

// A Column is the outcome of walking one root: all of its cells in order, or an
// error and none.
type Column struct {
	Cells []Cell
	Err   error
}

// Walk reads everything under each root and returns a column per root. Roots
// are walked side by side, so the cells of a row are read close together.
//
// If the agent refuses a column or loops in it, only that column fails. Walk
// itself fails when the agent stops answering or ctx ends.
func (c *Client) Walk(ctx context.Context, roots []OID) ([]Column, error) {
	defer c.sockets.hold()()
	cursors := make([]*cursor, len(roots))
	for i, root := range roots {
		cursors[i] = &cursor{root: root, last: root, maxRows: c.config.MaxRows}
	}
	// Most tables are short or empty, and one request for all their columns
	// settles that. Only what is left is spread over the requests in flight.
	open, err := c.step(ctx, slices.Clone(cursors))
	if err == nil && len(open) > 0 {
		group, ctx := errgroup.WithContext(ctx)
		for share := range slices.Chunk(open, (len(open)+c.config.MaxInFlight-1)/c.config.MaxInFlight) {
			group.Go(func() (err error) {
				for len(share) > 0 && err == nil {
					share, err = c.step(ctx, share)
				}
				return err
			})
		}
		err = group.Wait()
	}
	columns, read := make([]Column, len(roots)), 0
	for i, cur := range cursors {
		columns[i], read = cur.result(), read+len(cur.cells)
	}
	if err != nil && read > 0 {
		err = fmt.Errorf("walk cut short after %d values: %w", read, err)
	}
	if err != nil {
		return nil, err
	}
	return columns, nil
}

// step advances the first cursors by one request and returns those still open,
// with the ones that got no value first.
func (c *Client) step(ctx context.Context, open []*cursor) ([]*cursor, error) {
	if len(open) == 0 {
		return nil, nil
	}
	asked, reply, err := c.ask(ctx, func(size int) request { return c.following(open, size) })
	if err != nil {
		return nil, err
	}
	width := len(asked.varbinds)
	if reply.status != noError {
		refuse(open[:width], asked, reply)
	} else {
		now, shared := time.Now().UnixNano(), OID("")
		for i, vb := range reply.varbinds {
			shared = open[i%width].take(vb, now, shared)
		}
		served := min(len(reply.varbinds), width)
		if served < len(open) {
			copy(open, slices.Concat(open[served:], open[:served]))
		}
	}
	return slices.DeleteFunc(open, func(cur *cursor) bool { return cur.done }), nil
}

// following builds the request for up to size values after the cursors.
func (c *Client) following(open []*cursor, size int) request {
	open = open[:min(size, len(open))]
	r := request{kind: gosnmp.GetBulkRequest, repetitions: size / len(open), varbinds: make([]Varbind, len(open))}
	for i, cur := range open {
		r.varbinds[i].Name = cur.last
		r.repetitions = min(r.repetitions, cmp.Or(cur.stride, r.repetitions))
	}
	if c.config.GetNext {
		r.kind, r.repetitions = gosnmp.GetNextRequest, 0
	}
	return r
}

// refuse applies an error-status to the cursors that it concerns.
func refuse(cursors []*cursor, asked request, reply pdu) {
	i, err := asked.blame(reply)
	if i >= 0 {
		cursors = cursors[i : i+1]
	}
	for _, cur := range cursors {
		switch {
		case asked.repetitions > 1:
			// The fault may lie past the column's end, where a GETBULK overshoots.
			cur.stride = asked.repetitions / 2
		case reply.status == NoSuchName && i >= 0:
			cur.done = true // SNMPv1's end of view
		default:
			cur.fail(err)
		}
	}
}

// A cursor is the progress of one root's walk.
type cursor struct {
	root, last OID
	maxRows    int
	stride     int // the most repetitions to ask for, or 0 for any number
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
	case len(cur.cells) >= cur.maxRows:
		cur.fail(fmt.Errorf("%w: %s has more than %d", ErrTooManyRows, cur.root, cur.maxRows))
	default:
		if index != shared {
			shared = OID(strings.Clone(string(index)))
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
