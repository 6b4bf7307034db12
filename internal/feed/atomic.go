package feed

import (
	"iter"
	"slices"
	"strings"

	"github.com/mibgate/mibgate/internal/translate"
)

// atomically replaces the changes to an entry that is sent whole, and to those
// within it, by one change that holds what the sorted entries now have of them.
// If they have nothing, the changes are deletions, and stay as they are.
func atomically[E *entry | translate.Entry](changes iter.Seq[Change], entries []E, open func(E) *translate.Entry) iter.Seq[Change] {
	return func(yield func(Change) bool) {
		var sent string
		for change := range changes {
			if change.Atom != "" && change.Atom == sent {
				continue
			}
			if change.Atom != "" {
				first, _ := slices.BinarySearchFunc(entries, change.Atom, func(e E, id string) int { return strings.Compare(open(e).ID, id) })
				for i := first; i < len(entries) && open(entries[i]).Atom == change.Atom; i++ {
					if e := open(entries[i]); !e.Empty() {
						change.Atomic, change.Time = append(change.Atomic, *e), max(change.Time, e.Time)
					}
				}
				if len(change.Atomic) > 0 {
					change.Gone, change.Leaves, sent = false, nil, change.Atom
				}
			}
			if !yield(change) {
				return
			}
		}
	}
}
