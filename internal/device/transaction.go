package device

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/mibgate/mibgate/internal/journal"
	"github.com/mibgate/mibgate/internal/plan"
)

// A transaction is a spell of holding a router's write lock and its journal.
type transaction struct {
	device *Device
	// ctx is for SETs and the journal, which a client that hangs up must not cut short.
	ctx    context.Context
	record journal.Record

	touched []rowRef
	sent    int
	omitted map[omission]bool

	// failure is why the last undo failed, and remaining what it left.
	failure   error
	remaining plan.Steps
	// unsure is why a cluster's journal may not be record, and has to be read again.
	unsure error
}

var errNoJournal = errors.New("there is no state-dir to keep the undo journal in")

// transact calls use with the journal's record, and afterwards sees to whatever
// is left pending. The caller holds the write lock.
func (d *Device) transact(ctx context.Context, use func(*transaction) error) ([]rowRef, error) {
	store := d.ledger.store
	switch {
	case d.closed.Err() != nil:
		return nil, ErrNotBegun
	case store == nil:
		return nil, fmt.Errorf("%w: %w", ErrPending, errNoJournal)
	}
	t := &transaction{device: d, ctx: context.WithoutCancel(ctx), omitted: map[omission]bool{}}
	var err error
	if t.record, err = store.Load(ctx); errors.Is(err, ErrFenced) {
		d.shutOut(err)
		return nil, err
	} else if err != nil {
		d.track(nil, err)
		return nil, fmt.Errorf("%w: %w", ErrPending, err)
	}
	defer func() { d.track(t.record.Pending, cmp.Or(t.trouble(), t.unsure)) }()
	err = use(t)
	return t.touched, err
}

// keep makes a Set, or none, the pending one.
func (t *transaction) keep(pending *journal.Pending) error {
	next := t.record
	next.Pending = pending
	return t.save(next)
}

func (t *transaction) save(record journal.Record) error {
	err := t.device.ledger.store.Save(t.ctx, record)
	if err == nil {
		t.record, t.unsure = record, nil
	} else if errors.Is(err, ErrFenced) {
		t.unsure = err
	}
	return err
}

func (t *transaction) touch(steps plan.Steps) {
	for _, step := range steps {
		if table := t.device.catalog.Table(step.Table); table != nil {
			t.touched = append(t.touched, rowRef{table, step.Index})
		}
	}
}

// overdue reports whether there is a Set to undo now.
func (t *transaction) overdue() bool {
	return t.record.Pending != nil && !time.Now().Before(t.record.Pending.Deadline)
}

func (t *transaction) refuseIfPending() error {
	switch p := t.record.Pending; {
	case p == nil:
		return nil
	case t.failure != nil:
		// The cause is told but not wrapped: this Set did not fail for it.
		return fmt.Errorf("%w until an earlier one is settled: %s", ErrPending, t.unsettled().Error())
	default:
		return fmt.Errorf("%w until commit %q is confirmed or cancelled, or rolls back at %s", ErrPending, p.ID, p.Deadline.UTC().Format(time.RFC3339))
	}
}

// undo takes back the pending Set, or notes in t why it cannot. With late, others
// have had time to change the router, so it looks harder for their changes.
func (t *transaction) undo(late bool) {
	pending, log := *t.record.Pending, t.device.log
	t.failure, t.remaining = nil, pending.Steps
	if !pending.Deadline.IsZero() {
		// From here on it is too late to confirm it.
		log.Warn("rolling back a commit", "id", pending.ID)
		pending.ID, pending.Deadline, pending.Whole = newID(), time.Time{}, true
		t.failure = t.keep(&pending)
	}
	if t.failure == nil {
		t.failure = t.reverse(pending, late)
	}
	if t.failure == nil {
		t.failure = t.keep(nil)
	}
	if t.failure == nil && late {
		log.Warn("a Set that was not final has been undone", "id", pending.ID, "rows", len(paths(pending.Steps)))
	}
}

func (t *transaction) reverse(pending journal.Pending, late bool) error {
	d := t.device
	switch {
	case pending.Address != d.config.SNMP.Address:
		return fmt.Errorf("the Set went to %s, and the target's address is now %s", pending.Address, d.config.SNMP.Address)
	case !d.config.Write:
		return ErrNotWritable
	}
	if err := t.survey(pending, late); err != nil || len(t.remaining) == 0 {
		return err
	}
	if late {
		err := d.withLife(t.ctx, func(l *life) error { return plan.Dependents(d.router(t.ctx, l), pending.Steps) })
		if err != nil {
			return err
		}
	}
	if pending.Whole {
		pending.Whole = false
		if err := t.keep(&pending); err != nil {
			return err
		}
	}
	t.touch(t.remaining)
	for ; len(t.remaining) > 0; t.remaining = t.remaining[1:] {
		if _, err := t.send(t.remaining[0], true); err != nil {
			return err
		}
	}
	err := t.survey(pending, false)
	if err == nil && len(t.remaining) > 0 {
		err = errors.New("the router took the SETs but did not apply them")
	}
	return err
}

// survey reads the router to learn what remains to be undone.
func (t *transaction) survey(pending journal.Pending, strict bool) error {
	values, err := t.read(pending.Steps)
	if err == nil && pending.Whole {
		err = pending.Steps.Intact(values)
	}
	if err != nil {
		return err
	}
	remaining, err := pending.Steps.Undo(values, strict)
	if err == nil {
		t.remaining = remaining
	}
	return err
}

// trouble returns why the undo failed and what it left, or nil.
func (t *transaction) trouble() error {
	const most = 20
	left := paths(t.remaining)
	if t.failure == nil || len(left) == 0 {
		return t.failure
	}
	if len(left) > most {
		left = append(left[:most], fmt.Sprintf("and %d more", len(left)-most))
	}
	return fmt.Errorf("%w; still to restore: %s", t.failure, strings.Join(left, ", "))
}

func (t *transaction) unsettled() error {
	return fmt.Errorf("%w: %s; the gateway keeps trying, and confirming commit %q keeps the router as it is", ErrUnsettled, t.trouble().Error(), t.record.Pending.ID)
}

func paths(steps plan.Steps) (all []string) {
	for _, step := range steps {
		all = append(all, step.Path)
	}
	slices.Sort(all)
	return slices.Compact(all)
}
