package device

import (
	"errors"
	"sync"
	"time"

	"github.com/mibgate/mibgate/internal/journal"
	"github.com/mibgate/mibgate/snmpclient"
)

// PendingSet is a Set that is not final. It is zero if there is none.
type PendingSet struct {
	ID string
	// Deadline is when a commit that awaits confirmation is undone.
	Deadline time.Time
	// Unsettled says why a Set that is to be undone has not been.
	Unsettled string
}

// A ledger is what a device remembers of its journal between transactions, and
// the timer that has a pending Set undone.
type ledger struct {
	store journal.Store // nil without a state directory

	mu    sync.Mutex
	shown PendingSet
	// waiting means that the undo lacks nothing but a router that answers.
	waiting bool
	timer   *time.Timer
	backoff time.Duration
}

var errNotTried = errors.New("the gateway stopped during the Set")

func (d *Device) openLedger() {
	switch {
	case d.config.Custody != nil:
		d.ledger.store = d.config.Custody
	case d.config.StateDir != "":
		d.ledger.store = journal.InDir(d.config.StateDir, d.Name())
	default:
		return
	}
	d.readLedger()
}

func (d *Device) readLedger() {
	record, err := d.ledger.store.Load(d.closed)
	if record.Pending != nil && record.Pending.Deadline.IsZero() {
		err = errNotTried
	}
	d.track(record.Pending, err)
}

func (l *ledger) pending() PendingSet {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.shown
}

func (l *ledger) stop() {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.timer != nil {
		l.timer.Stop()
	}
}

// track shows what is pending and what keeps it so, and sets when to try to undo it.
func (d *Device) track(pending *journal.Pending, trouble error) {
	l := &d.ledger
	l.stop()
	l.mu.Lock()
	defer l.mu.Unlock()
	var shown PendingSet
	if pending != nil {
		shown = PendingSet{ID: pending.ID, Deadline: pending.Deadline}
	}
	wait := time.Until(shown.Deadline)
	if trouble == nil {
		l.backoff = 0
	} else if shown.Unsettled = trouble.Error(); shown != l.shown {
		d.log.Error("a Set is not settled", "id", shown.ID, "cause", trouble)
	}
	if trouble != nil && !errors.Is(trouble, errNotTried) {
		const longest = time.Minute
		l.backoff = min(max(2*l.backoff, min(d.config.PollInterval, time.Second)), longest)
		wait = l.backoff
	}
	untried := trouble == nil || errors.Is(trouble, errNotTried)
	l.shown, l.waiting = shown, pending != nil && pending.Deadline.IsZero() && (untried || errors.Is(trouble, snmpclient.ErrNoReply))
	if shown != (PendingSet{}) {
		l.timer = time.AfterFunc(max(wait, 0), d.undoInTime)
	}
}

// undoInTime waits for a silent router without the write lock, which readers need.
func (d *Device) undoInTime() {
	l := &d.ledger
	_, _, err := d.getWithUptime(d.closed, nil)
	if err != nil && d.closed.Err() == nil {
		d.noteSilence(d.closed, err)
	}
	_ = d.exclusively(d.closed, func() ([]rowRef, error) {
		return d.transact(d.closed, func(t *transaction) error {
			switch {
			case !t.overdue():
			case err != nil && l.pending().ID == t.record.Pending.ID:
				t.failure, t.remaining = err, t.record.Pending.Steps
			default:
				t.undo(true)
			}
			return nil
		})
	})
}

// undoForReader keeps a reader from being the first to reach a router that was
// left half changed. It fails only if the router is silent again: whatever else
// stands in the way of an undo, readers are to see the router as it is.
func (d *Device) undoForReader() ([]rowRef, error) {
	d.ledger.mu.Lock()
	waiting := d.ledger.waiting
	d.ledger.mu.Unlock()
	if !waiting {
		return nil, nil
	}
	var silence error
	touched, _ := d.transact(d.closed, func(t *transaction) error {
		if t.overdue() {
			t.undo(true)
		}
		if errors.Is(t.failure, snmpclient.ErrNoReply) {
			silence = t.failure
		}
		return nil
	})
	d.announce(touched)
	return touched, silence
}
