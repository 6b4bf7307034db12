package snmpclient

import (
	"cmp"
	"context"
	"fmt"
	"slices"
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
	c.lengths.recall(cursors)
	// Most tables are short or empty, and a request or two for all their columns
	// settles that. Only what is left is spread over the requests in flight, each
	// of which will run on past the end of its columns.
	open, err := c.step(ctx, slices.Clone(cursors))
	if err == nil && 2*len(open) <= c.size.current() {
		open, err = c.step(ctx, open)
	}
	if err == nil && len(open) > 0 {
		group, ctx := errgroup.WithContext(ctx)
		for share := range slices.Chunk(open, c.shareOf(open)) {
			group.Go(func() (err error) {
				for len(share) > 0 && err == nil {
					share, err = c.step(ctx, share)
				}
				return err
			})
		}
		err = group.Wait()
	}
	c.lengths.note(cursors)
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

// shareOf returns how many of the columns each request in flight should walk.
func (c *Client) shareOf(open []*cursor) int {
	share, size := (len(open)+c.config.MaxInFlight-1)/c.config.MaxInFlight, c.size.current()
	if c.config.GetNext {
		return max(share, size) // a row takes a round trip however narrow it is
	}
	return max(share, size/rowsLeft(open, size)) // as many as one request should finish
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
	switch {
	case reply.status != noError:
		refuse(open[:width], asked, reply)
	case width > 1 && misaligned(open[:width], reply.varbinds):
		for _, cur := range open[:width] {
			cur.alone = true
		}
	default:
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
	if i := slices.IndexFunc(open, func(cur *cursor) bool { return cur.alone }); i >= 0 {
		open = open[:max(i, 1)]
	}
	r := request{kind: gosnmp.GetBulkRequest, repetitions: rowsLeft(open, size/len(open)), varbinds: make([]Varbind, len(open))}
	for i, cur := range open {
		r.varbinds[i].Name = cur.last
		r.repetitions = min(r.repetitions, cmp.Or(cur.stride, r.repetitions))
	}
	if c.config.GetNext {
		r.kind, r.repetitions = gosnmp.GetNextRequest, 0
	}
	return r
}

// refuse applies an error-status to the cursors that it concerns. A column ends
// on one only when its next value was all that was asked for: agents blame the
// wrong varbind or none, and a GETBULK runs on into what follows the column.
func refuse(cursors []*cursor, asked request, reply pdu) {
	i, err := asked.blame(reply)
	if i >= 0 {
		cursors = cursors[i : i+1]
	}
	for _, cur := range cursors {
		switch {
		case reply.status == AuthorizationError && i < 0:
			cur.fail(err)
		case len(asked.varbinds) > 1:
			cur.alone = true
		case asked.repetitions > 1:
			cur.stride = asked.repetitions / 2
		case reply.status == NoSuchName:
			cur.done = true // SNMPv1's end of view
		default:
			cur.fail(err)
		}
	}
}

// misaligned reports whether a reply's varbinds are not in the cursors' turns,
// as when an agent leaves one out or sends them column by column. A cursor would
// then take its neighbour's cell for the end of its own column.
func misaligned(cursors []*cursor, varbinds []Varbind) bool {
	if len(varbinds) == 1 {
		return true // it could be anyone's, and sharing requests gains nothing here
	}
	for turn, cur := range cursors {
		i, last := turn, cur.last
		for ; i < len(varbinds) && varbinds[i].Value != endOfView && varbinds[i].Name.HasPrefix(cur.root); i += len(cursors) {
			last = varbinds[i].Name
		}
		if i >= len(varbinds) {
			continue
		}
		// The column seems to end here, so nothing may be known to lie in between.
		end := varbinds[i]
		skipped := func(name OID) bool { return name > last && (name < end.Name || end.Value == endOfView) }
		if end.Name < cur.root || end.Value == endOfView && !end.Name.HasPrefix(cur.root) ||
			slices.ContainsFunc(varbinds, func(vb Varbind) bool { return vb.Value != endOfView && skipped(vb.Name) }) ||
			slices.ContainsFunc(cursors, func(other *cursor) bool { return len(other.cells) > 0 && skipped(other.last) }) {
			return true
		}
	}
	return false
}
