package device

import (
	"context"
	"errors"
	"time"

	"github.com/mibgate/mibgate/internal/journal"
)

// ErrFenced means that a member of a cluster cannot be sure that it still owns
// the router.
var ErrFenced = errors.New("sends no SET")

// A Custody is a cluster member's hold on a router, with the journal that its
// next owner will find. It is used only under the router's write lock.
type Custody interface {
	journal.Store
	// Owner returns the member's name. Unlike the rest, it may be called at any time.
	Owner() string
	// Fence returns for how long SETs may be sent in the transaction that the last
	// Load began, or else an error that is ErrFenced.
	Fence() (time.Duration, error)
}

// fenced sends a SET unless the fence is shut. The context ends if it shuts while
// the SET waits for its turn or for its reply.
func (d *Device) fenced(ctx context.Context, send func(context.Context) error) error {
	custody := d.config.Custody
	if custody == nil {
		return send(ctx)
	}
	remaining, err := custody.Fence()
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	sent := make(chan error, 1)
	go func() { sent <- send(ctx) }()
	for {
		select {
		case err := <-sent:
			return err
		case <-time.After(remaining):
		}
		if remaining, err = custody.Fence(); err != nil {
			cancel()
			if <-sent == nil {
				return nil // the reply came first
			}
			return err
		}
	}
}

// shutOut deals with a journal that the fence keeps from being read. An undo that
// is due has to be tried again, and so has a retry, whose timer replaced the rollback's.
func (d *Device) shutOut(err error) {
	if p := d.ledger.pending(); p.Unsettled != "" || p != (PendingSet{}) && !time.Now().Before(p.Deadline) {
		d.track(&journal.Pending{ID: p.ID, Deadline: p.Deadline}, err)
	}
}

// Recall reads the journal again, after a time in which others may have owned the
// router, and sees to whatever they left.
func (d *Device) Recall() {
	_ = d.exclusively(d.closed, func() ([]rowRef, error) {
		if d.closed.Err() == nil {
			d.readLedger()
		}
		return nil, nil
	})
}

// WhileOpen returns a context that also ends when the device is closed.
func (d *Device) WhileOpen(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(ctx)
	unhook := context.AfterFunc(d.closed, cancel)
	return ctx, func() {
		unhook()
		cancel()
	}
}

// Whole reports whether the newest frame has every part of the stream, read
// since the last failure.
func (s *Subscription) Whole() bool {
	s.poller.mu.Lock()
	defer s.poller.mu.Unlock()
	return s.started && s.stream.healthy
}
