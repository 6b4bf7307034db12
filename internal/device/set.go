package device

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"time"

	"github.com/mibgate/mibgate/internal/journal"
	"github.com/mibgate/mibgate/internal/plan"
)

// The ways in which a Set fails that are not in its edits.
var (
	ErrNotWritable = errors.New("the target is read-only; give it write: true in the configuration")
	// ErrNotBegun means that the device was closed before the Set had its turn.
	ErrNotBegun = errors.New("the router was removed or reconfigured; try again")
	// ErrPending means that an earlier Set is not final yet.
	ErrPending = errors.New("no Set is taken")
	// ErrUndone means that the router was written to, and is as it was.
	ErrUndone = errors.New("nothing was changed")
	// ErrUnsettled means that the router may be neither as it was nor as asked.
	ErrUnsettled = errors.New("the undo failed")
)

// A Change is one transaction.
type Change struct {
	// Editor is nil if there are no edits.
	Editor Editor
	// Master, if not nil, must be the newest master of its role.
	Master *Master
	// Commit, if not nil, starts or ends a Set that must be confirmed.
	Commit *Commit
}

// Set applies a change whole or not at all, and returns the number of SETs that
// it took. If ctx ends first, the change is undone. Errors name the router.
func (d *Device) Set(ctx context.Context, change Change) (sets int, err error) {
	if !d.config.Write {
		return 0, fmt.Errorf("%s: %w", d.Name(), ErrNotWritable)
	}
	err = d.exclusively(ctx, func() ([]rowRef, error) {
		return d.transact(ctx, func(t *transaction) error {
			defer func() { sets = t.sent }()
			return t.run(ctx, change)
		})
	})
	if err != nil {
		return sets, fmt.Errorf("%s: %w", d.Name(), err)
	}
	return sets, nil
}

func (t *transaction) run(ctx context.Context, change Change) error {
	if err := t.arbitrate(change.Master); err != nil {
		return err
	}
	if t.overdue() {
		t.undo(true)
	}
	if c := change.Commit; c != nil && c.Action != Begin {
		return t.conclude(*c)
	}
	if change.Editor == nil && change.Commit == nil {
		return nil
	}
	if err := t.refuseIfPending(); err != nil {
		return err
	}
	const tries = 4
	for try := 1; ; try++ {
		steps, err := t.device.plan(ctx, change.Editor, t.device.config.AllowDisruption)
		if err == nil {
			err = t.apply(ctx, steps, change.Commit)
		}
		if !errors.Is(err, plan.ErrTaken) || errors.Is(err, ErrUnsettled) || try == tries {
			return err
		}
	}
}

// apply sends the steps under the protection of the journal.
func (t *transaction) apply(ctx context.Context, steps plan.Steps, commit *Commit) error {
	if len(steps) == 0 && commit == nil {
		return nil
	}
	pending := &journal.Pending{ID: newID(), Address: t.device.config.SNMP.Address, Steps: steps}
	if err := t.keep(pending); err != nil {
		return fmt.Errorf("%w; no SET was sent", err)
	}
	t.touch(steps)
	err := t.forward(ctx, pending)
	if err == nil {
		var kept *journal.Pending
		if commit != nil {
			kept = &journal.Pending{ID: commit.ID, Address: pending.Address, Deadline: time.Now().Add(commit.Rollback), Steps: pending.Steps}
		}
		if err = t.keep(kept); err == nil {
			return nil
		}
	}
	// The undo goes ahead even if the journal cannot be told how far the steps got.
	_ = t.keep(pending)
	if t.undo(false); t.failure != nil {
		return fmt.Errorf("%w; %w", err, t.unsettled())
	}
	return fmt.Errorf("%w; %w", err, ErrUndone)
}

// forward sends the steps and reads back. If it fails, it leaves in pending only
// those that may have taken effect.
func (t *transaction) forward(ctx context.Context, pending *journal.Pending) error {
	for i := range pending.Steps {
		err, doubtful := ctx.Err(), false
		if err == nil {
			doubtful, err = t.send(pending.Steps[i], false)
		}
		if err != nil {
			if doubtful {
				i++
			}
			pending.Steps = pending.Steps[:i]
			return err
		}
	}
	values, err := t.read(pending.Steps)
	if err != nil {
		return fmt.Errorf("reading back: %w", err)
	}
	return errors.Join(pending.Steps.Confirm(values), ctx.Err())
}

func newID() string { return "undo-" + rand.Text()[:8] }
