// Package feed turns successive renderings of a selection into a stream.
//
// A Frame is everything that a client should hold at one moment, with a count of
// how often each leaf has been due for sending. What to send is the difference
// between the client's last frame and the newest. A client that falls behind
// therefore holds one old frame and no queue, and catches up in one step.
package feed

import (
	"slices"
	"strings"
	"sync"

	"github.com/mibgate/mibgate/internal/translate"
	"github.com/mibgate/mibgate/internal/value"
)

// Mode is a subscription's mode.
type Mode uint8

// The modes.
const (
	TargetDefined Mode = iota // samples counters, rates and running times, and watches the rest
	OnChange
	Sample
)

// A Policy says when a leaf is due for sending.
type Policy struct {
	Mode Mode
	// SuppressRedundant leaves out sampled leaves that have not changed.
	SuppressRedundant bool
}

// An Occasion is why a new rendering was made.
type Occasion struct {
	Time      int64 // in nanoseconds since 1970
	Sample    bool  // sampled leaves were read for it
	Heartbeat bool  // all leaves were read for it, and all are due
	// Frozen holds the parts that could not be read. They stay as they were, so
	// that a failed read causes neither deletes nor stale samples.
	Frozen map[*translate.Part]bool
}

// A Frame is immutable. The nil Frame is the empty one that every client starts from.
type Frame struct {
	serial  uint64
	time    int64
	entries []*entry // sorted by ID

	mu       sync.Mutex
	encoded  map[encodingKey]func() ([][]byte, error)
	expected int // clients that have yet to ask for it encoded
}

type entry struct {
	translate.Entry
	born      uint64   // the serial of the frame in which it last appeared
	revisions []uint32 // for each value, how often it has been due
}

// Advance returns the frame that follows f, or f itself if nothing is due. It
// takes over the entries, which must be sorted.
func (f *Frame) Advance(rendered []translate.Entry, policy Policy, on Occasion) *Frame {
	next := &Frame{serial: f.number() + 1, time: on.Time, entries: make([]*entry, 0, len(rendered))}
	rendered = slices.DeleteFunc(rendered, func(e translate.Entry) bool { return on.Frozen[e.Part] })
	old, gone := f.list(), ""
	for len(old) > 0 || len(rendered) > 0 {
		switch {
		case len(rendered) == 0 || len(old) > 0 && old[0].ID < rendered[0].ID:
			switch {
			case within(old[0].ID, gone):
			case on.Frozen[old[0].Part]:
				next.entries = append(next.entries, old[0])
			default:
				gone = old[0].ID
			}
			old = old[1:]
		case len(old) == 0 || old[0].ID > rendered[0].ID:
			next.entries = append(next.entries, &entry{Entry: rendered[0], born: next.serial, revisions: make([]uint32, len(rendered[0].Values))})
			rendered = rendered[1:]
		default:
			next.entries = append(next.entries, old[0].revise(rendered[0], policy, on))
			old, rendered = old[1:], rendered[1:]
		}
	}
	if f != nil && slices.Equal(f.entries, next.entries) {
		return f
	}
	return next
}

func within(id, outer string) bool { return outer != "" && strings.HasPrefix(id, outer) }

func (f *Frame) number() uint64 {
	if f == nil {
		return 0
	}
	return f.serial
}

func (f *Frame) list() []*entry {
	if f == nil {
		return nil
	}
	return f.entries
}

// revise returns the entry with the leaves that are due brought up to date, or
// e itself if none is.
func (e *entry) revise(now translate.Entry, policy Policy, on Occasion) *entry {
	var revisions []uint32
	for i, leaf := range e.Part.Leaves {
		sampled := policy.Mode == Sample || policy.Mode == TargetDefined && leaf.Sampled
		if sampled && !on.Sample && !on.Heartbeat {
			now.Values[i] = e.Values[i]
			continue
		}
		if now.Values[i] != e.Values[i] || now.Values[i].Present() && (on.Heartbeat || sampled && !policy.SuppressRedundant) {
			if revisions == nil {
				revisions = slices.Clone(e.revisions)
			}
			revisions[i]++
		}
	}
	if revisions == nil {
		return e
	}
	if now.Time <= e.Time {
		// A leaf went because a joined row did, and there is no reading to date that by.
		now.Time = max(on.Time, e.Time+1)
	}
	now.ID, now.Keys = e.ID, e.Keys
	return &entry{Entry: now, born: e.born, revisions: revisions}
}

// A Change is one notification: an entry that is gone, or leaves of one entry.
type Change struct {
	// Entry's Time is the change's; if it is gone, its values are the last ones.
	translate.Entry
	Gone   bool
	Leaves []LeafChange
	// Atomic, if not empty, takes the place of Leaves: it is all that is left of an
	// entry that is sent whole, and of those within it.
	Atomic []translate.Entry
}

// A LeafChange is a leaf to update or, if its value is absent, to delete.
type LeafChange struct {
	Leaf  int // its place in the entry's part
	Value value.Value
	// Duplicates counts the updates that were merged into this one.
	Duplicates uint32
}
