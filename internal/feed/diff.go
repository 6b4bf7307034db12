package feed

import (
	"iter"
	"sync"

	"github.com/mibgate/mibgate/internal/translate"
)

// Since yields the changes that take a client from an earlier frame to f. A
// change's Leaves are valid only until the next one.
func (f *Frame) Since(earlier *Frame) iter.Seq[Change] {
	return atomically(f.differences(earlier), f.list(), func(e *entry) *translate.Entry { return &e.Entry })
}

func (f *Frame) differences(earlier *Frame) iter.Seq[Change] {
	return func(yield func(Change) bool) {
		var (
			leaves  []LeafChange
			deleted string // the client has dropped everything within this entry
		)
		for old, now := range pairs(earlier.list(), f.list()) {
			if old != nil && within(old.ID, deleted) {
				old = nil
			}
			if old != nil && (now == nil || now.born != old.born) {
				if gone := (Change{Entry: old.Entry, Gone: true}); !old.Empty() {
					// An entry that has come back must be dated after its deletion.
					if gone.Time = f.time; now != nil {
						gone.Time = old.Time + 1
					}
					if deleted = old.ID; !yield(gone) {
						return
					}
				}
				old = nil
			}
			if now == nil || now == old {
				continue
			}
			if leaves = now.since(old, leaves[:0]); len(leaves) > 0 && !yield(Change{Entry: now.Entry, Leaves: leaves}) {
				return
			}
		}
	}
}

// pairs merges two sorted lists, with nil for an entry that one of them lacks.
func pairs(a, b []*entry) iter.Seq2[*entry, *entry] {
	return func(yield func(*entry, *entry) bool) {
		for len(a) > 0 || len(b) > 0 {
			var x, y *entry
			switch {
			case len(b) == 0 || len(a) > 0 && a[0].ID < b[0].ID:
				x, a = a[0], a[1:]
			case len(a) == 0 || a[0].ID > b[0].ID:
				y, b = b[0], b[1:]
			default:
				x, y, a, b = a[0], b[0], a[1:], b[1:]
			}
			if !yield(x, y) {
				return
			}
		}
	}
}

func (e *entry) since(old *entry, leaves []LeafChange) []LeafChange {
	for i, v := range e.Values {
		switch {
		case old == nil && v.Present():
			leaves = append(leaves, LeafChange{Leaf: i, Value: v})
		case old != nil && e.revisions[i] != old.revisions[i] && (v.Present() || old.Values[i].Present()):
			leaves = append(leaves, LeafChange{Leaf: i, Value: v, Duplicates: e.revisions[i] - old.revisions[i] - 1})
		}
	}
	return leaves
}

// Whole yields the changes that give a client these entries.
func Whole(entries []translate.Entry) iter.Seq[Change] {
	each := func(yield func(Change) bool) {
		var leaves []LeafChange
		for _, rendered := range entries {
			e := entry{Entry: rendered}
			if leaves = e.since(nil, leaves[:0]); len(leaves) > 0 && !yield(Change{Entry: rendered, Leaves: leaves}) {
				return
			}
		}
	}
	return atomically(each, entries, func(e translate.Entry) *translate.Entry { return &e })
}

type encodingKey struct {
	since  uint64
	format string
}

// Expect says how many clients are about to ask for f encoded. Once they have,
// the encodings are dropped, as they take more memory than the frame itself.
func (f *Frame) Expect(clients int) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.expected = clients
}

// Encoded returns the changes since an earlier frame as messages. For clients
// that have just joined or have kept up, it encodes them once per format.
func (f *Frame) Encoded(earlier *Frame, format string, encode func(Change) ([]byte, error)) ([][]byte, error) {
	all := func() (messages [][]byte, err error) {
		for change := range f.Since(earlier) {
			message, err := encode(change)
			if err != nil {
				return nil, err
			}
			messages = append(messages, message)
		}
		return messages, nil
	}
	return f.share(earlier, format, all)()
}

// share returns what gives a client its messages: encode, or another client's.
func (f *Frame) share(earlier *Frame, format string, encode func() ([][]byte, error)) func() ([][]byte, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if earlier == nil || earlier.serial+1 == f.serial {
		key := encodingKey{earlier.number(), format}
		if f.encoded == nil {
			f.encoded = map[encodingKey]func() ([][]byte, error){}
		}
		if f.encoded[key] == nil {
			f.encoded[key] = sync.OnceValues(encode)
		}
		encode = f.encoded[key]
	}
	if f.expected--; f.expected == 0 {
		f.encoded = nil
	}
	return encode
}
