package device

import (
	"context"
	"sync/atomic"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/snmpclient"
)

// A rowRef names one row of the router.
type rowRef struct {
	table *catalog.Table
	index snmpclient.OID
}

// A writeLog keeps the steps of a Set from readers, without making the Set wait
// for a long walk: a reader notes where the log ends before it starts, and
// afterwards reads again whatever has been written since.
type writeLog struct {
	// busy is held for the whole of a Set, and by a reader while it catches up.
	busy lock
	tail atomic.Pointer[writeMark]
	// settle, called with busy held, undoes what a Set left half done, if it can.
	settle func() ([]rowRef, error)
}

// A writeMark is a place in the log. The log is linked forwards only, so what
// no reader waits for is garbage.
type writeMark struct {
	touched []rowRef // by the Set that came next
	next    *writeMark
}

func (w *writeLog) init(settle func() ([]rowRef, error)) {
	w.busy, w.settle = newLock(), settle
	w.tail.Store(&writeMark{})
}

// catchUp waits for any Set under way, then calls reread with the rows written
// since the mark, if there are any. No Set starts until that returns.
func (w *writeLog) catchUp(ctx context.Context, mark *writeMark, reread func([]rowRef) error) error {
	if err := w.busy.acquire(ctx); err != nil {
		return err
	}
	defer w.busy.release()
	undone, err := w.settle()
	if w.append(undone); err != nil {
		return err
	}
	var touched []rowRef
	for ; mark.next != nil; mark = mark.next {
		touched = append(touched, mark.touched...)
	}
	if len(touched) == 0 {
		return nil
	}
	return reread(touched)
}

// exclusively runs write while no other write does, then has readers and
// streams read again the rows that it says it may have touched.
func (d *Device) exclusively(ctx context.Context, write func() ([]rowRef, error)) error {
	if err := d.writes.busy.acquire(ctx); err != nil {
		return err
	}
	defer d.writes.busy.release()
	touched, err := write()
	d.writes.append(touched)
	d.announce(touched)
	return err
}

// append adds rows to the log. The caller holds busy.
func (w *writeLog) append(touched []rowRef) {
	if len(touched) > 0 {
		mark := w.tail.Load()
		mark.touched, mark.next = touched, &writeMark{}
		w.tail.Store(mark.next)
	}
}

// announce has streams read rows again.
func (d *Device) announce(touched []rowRef) {
	for _, row := range touched {
		d.nudge(nudge{table: row.table, first: row.index, last: row.index, written: true})
	}
}
