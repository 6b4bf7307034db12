package device

import (
	"errors"
	"fmt"
	"maps"
	"math/big"
	"time"

	"github.com/mibgate/mibgate/internal/journal"
)

// The refusals of gNMI's commit-confirmed and master arbitration extensions.
var (
	ErrNoCommit     = errors.New("no commit awaits confirmation")
	ErrWrongCommit  = errors.New("wrong commit id")
	ErrNotMaster    = errors.New("not the master")
	ErrTooManyRoles = errors.New("too many roles")
)

// CommitAction is what a request does about a Set that must be confirmed.
type CommitAction uint8

// The actions. Only Begin comes with edits.
const (
	Begin CommitAction = iota
	Confirm
	Cancel
	Reschedule
)

// A Commit is a request's part in a Set that is undone unless it is confirmed.
type Commit struct {
	Action CommitAction
	ID     string
	// Rollback is the time from now to the undo, for Begin and Reschedule.
	Rollback time.Duration
}

// conclude does any action but Begin.
func (t *transaction) conclude(c Commit) error {
	pending := t.record.Pending
	switch {
	case pending == nil:
		return ErrNoCommit
	case t.failure != nil && (c.Action != Confirm || c.ID != pending.ID):
		return t.refuseIfPending()
	case c.ID != pending.ID:
		return fmt.Errorf("%w: %q is not the commit that awaits confirmation", ErrWrongCommit, c.ID)
	case c.Action == Cancel:
		if t.undo(true); t.failure != nil {
			return t.unsettled()
		}
		return nil
	case c.Action == Reschedule:
		later := *pending
		later.Deadline = time.Now().Add(c.Rollback)
		return t.keep(&later)
	}
	err := t.keep(nil)
	if err == nil {
		t.failure = nil
	}
	return err
}

// A Master is a client's claim to be the one that writes in its role.
type Master struct {
	Role string // empty for the default role
	ID   journal.ElectionID
}

func (t *transaction) arbitrate(m *Master) error {
	const mostRoles = 64
	if m == nil {
		return nil
	}
	highest, known := t.record.Masters[m.Role]
	switch {
	case m.ID.Less(highest):
		return fmt.Errorf("%w: election id %s is below %s, the highest seen for role %q", ErrNotMaster, decimal(m.ID), decimal(highest), m.Role)
	case known && m.ID == highest:
		return nil
	case !known && len(t.record.Masters) >= mostRoles:
		return fmt.Errorf("%w: a router has at most %d", ErrTooManyRoles, mostRoles)
	}
	next := t.record
	next.Masters = map[string]journal.ElectionID{}
	maps.Copy(next.Masters, t.record.Masters)
	next.Masters[m.Role] = m.ID
	return t.save(next)
}

func decimal(id journal.ElectionID) *big.Int {
	n := new(big.Int).SetUint64(id.High)
	return n.Or(n.Lsh(n, 64), new(big.Int).SetUint64(id.Low))
}
