package device

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/mibgate/mibgate/internal/rows"
	"github.com/mibgate/mibgate/internal/translate"
	"github.com/mibgate/mibgate/snmpclient"
)

// A flight is a read under way, which callers that want the same share.
type flight struct {
	waiters int
	cancel  context.CancelFunc
	done    chan struct{}
	reading translate.Reading
	err     error
}

type flightKey struct {
	selection string
	after     *writeMark // a read that is asked for after a Set must begin after it
}

// Read reads a selection from the router now, whole or not at all. The read
// stops once nobody is waiting for it. Errors name the router.
func (d *Device) Read(ctx context.Context, selection *translate.Selection) (translate.Reading, error) {
	key, replies := flightKey{selection.Key(), d.writes.tail.Load()}, d.client.Stats().Replies
	began, f := time.Now(), d.board(key, selection)
	defer d.leave(key, f)
	select {
	case <-f.done:
		if f.err != nil {
			return translate.Reading{}, fmt.Errorf("%s: %w", d.Name(), f.err)
		}
		return f.reading, nil
	case <-ctx.Done():
		// /device/state is there to say that the router is silent, however long retries take.
		if waited := time.Since(began); selection.Local() && waited > d.config.SNMP.Timeout && d.client.Stats().Replies == replies {
			d.noteSilence(context.WithoutCancel(ctx), fmt.Errorf("%w in %s", snmpclient.ErrNoReply, waited.Round(time.Second)))
			reading := d.emptyReading()
			d.fillLocal(reading.Rows)
			return reading, nil
		}
		return translate.Reading{}, fmt.Errorf("%s: the client's time ran out after the router had answered %d requests: %w",
			d.Name(), d.client.Stats().Replies-replies, ctx.Err())
	}
}

func (d *Device) board(key flightKey, selection *translate.Selection) *flight {
	d.mu.Lock()
	defer d.mu.Unlock()
	f := d.flights[key]
	if f == nil {
		ctx, cancel := context.WithCancel(context.Background())
		f = &flight{cancel: cancel, done: make(chan struct{})}
		d.flights[key] = f
		go func() {
			defer close(f.done)
			f.reading, f.err = d.read(ctx, selection, key.after)
			d.mu.Lock()
			defer d.mu.Unlock()
			d.land(key, f)
		}()
	}
	f.waiters++
	return f
}

func (d *Device) leave(key flightKey, f *flight) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if f.waiters--; f.waiters == 0 {
		f.cancel()
		d.land(key, f)
	}
}

// land takes no more waiters for a flight. The caller holds d.mu.
func (d *Device) land(key flightKey, f *flight) {
	if d.flights[key] == f {
		delete(d.flights, key)
	}
}

func (d *Device) read(ctx context.Context, selection *translate.Selection, mark *writeMark) (translate.Reading, error) {
	reading := d.emptyReading()
	needs := selection.Needs(false)
	err := d.withLife(ctx, func(l *life) error {
		p := d.newPass(d.newStore(l))
		if err := p.run(ctx, p.jobs(needs, allSince(p.began))); err != nil {
			return err
		}
		if !selection.Local() {
			err := d.writes.catchUp(ctx, mark, func(touched []rowRef) error { return p.run(ctx, p.rereadWritten(needs, touched)) })
			if err != nil {
				return err
			}
		}
		reading = p.reading()
		return errors.Join(p.finish(ctx), p.failure(d.catalog.Tables))
	})
	if err != nil {
		// /device/state is there to say that the router is silent.
		if d.noteFailure(err); !selection.Local() {
			return translate.Reading{}, err
		}
	}
	d.fillLocal(reading.Rows)
	return reading, nil
}

// emptyReading is what is known of a router that has not answered.
func (d *Device) emptyReading() translate.Reading {
	return translate.Reading{Profile: d.catalog.Profile(nil), Rows: make(rows.Snapshot, len(d.catalog.Tables))}
}
