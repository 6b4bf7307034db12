package feed

import (
	"iter"
	"slices"
	"strings"

	"github.com/mibgate/mibgate/internal/translate"
)

// Wiped yields the changes that give a client back what it lost of f to deletes
// from another stream of the same router: the entries at or within the deleted
// ones that were read after the deletion.
func (f *Frame) Wiped(deletes []Change) iter.Seq[Change] {
	var lost []translate.Entry
	entries := f.list()
	for _, gone := range deletes {
		i, _ := slices.BinarySearchFunc(entries, gone.ID, func(e *entry, id string) int { return strings.Compare(e.ID, id) })
		for ; i < len(entries) && within(entries[i].ID, gone.ID); i++ {
			if entries[i].Time > gone.Time {
				lost = append(lost, entries[i].Entry)
			}
		}
	}
	return Whole(lost)
}

// Deletes returns the changes since an earlier frame that remove whole entries.
func (f *Frame) Deletes(earlier *Frame) (deletes []Change) {
	for change := range f.Since(earlier) {
		if change.Gone {
			deletes = append(deletes, change)
		}
	}
	return deletes
}
