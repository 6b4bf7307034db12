// Package journal keeps what must outlive the gateway about its writes to a
// router: the Set that may have to be undone, and who is master.
package journal

import (
	"context"
	"time"

	"github.com/mibgate/mibgate/internal/plan"
)

// A Record is all that is kept for one router. The zero Record says nothing.
type Record struct {
	// Pending is the Set that is not final, or nil.
	Pending *Pending
	// Masters holds the highest election id seen for each role.
	Masters map[string]ElectionID
}

// Pending is a Set that is to be undone unless it is declared final first.
type Pending struct {
	// ID is the client's for a confirmed commit, and else made up.
	ID string
	// Address is where the steps were sent.
	Address string
	// Deadline is when to undo a commit that was applied whole. It is zero for a
	// Set that is to be undone at once.
	Deadline time.Time
	// Whole marks a commit that is being rolled back, until the first SET of that.
	Whole bool
	Steps plan.Steps
}

// An ElectionID is a 128-bit number.
type ElectionID struct {
	High uint64 `json:"high"`
	Low  uint64 `json:"low"`
}

// Less reports whether id is the lower.
func (id ElectionID) Less(other ElectionID) bool {
	return id.High < other.High || id.High == other.High && id.Low < other.Low
}

// A Store keeps one router's Record. It has one user at a time.
type Store interface {
	// Load returns the zero Record if none is kept.
	Load(ctx context.Context) (Record, error)
	// Save replaces the record, whole or not at all, and durably before it returns.
	Save(ctx context.Context, record Record) error
}
