package device

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/feed"
	"github.com/mibgate/mibgate/internal/rows"
	"github.com/mibgate/mibgate/internal/translate"
)

// A round is one poll: all the reading that is due, then a new frame for each
// stream that it concerns.
type round struct {
	*pass
	turns []turn
	// watching holds the needs of the streams that send changes as they are seen.
	watching []*translate.Need
	changed  columnsByTable
}

func (p *poller) poll(ctx context.Context, turns []turn, nudges []nudge) {
	d := p.device
	if p.store == nil {
		p.store = d.newStore(&life{profile: d.catalog.Profile(nil)})
	}
	p.tidy(turns)
	r := &round{pass: d.newPass(p.store), turns: turns, changed: columnsByTable{}}
	for _, t := range turns {
		if t.watches() {
			r.watching = append(r.watching, t.needs...)
		}
	}
	mark := d.writes.tail.Load()
	err := d.withLife(ctx, func(l *life) error {
		if old := p.store.life; old.meter != l.meter || old.profile != l.profile {
			p.store = d.newStore(l)
			r.everythingChanged()
		}
		r.pass = d.newPass(p.store)
		r.broken = map[*catalog.Table]breakage{}
		return r.read(ctx, nudges, mark)
	})
	if ctx.Err() != nil {
		return
	}
	if failure := cmp.Or(err, r.failure(d.catalog.Tables), r.breakage(d.catalog.Tables, nil)); failure != nil {
		d.noteFailure(failure)
	}
	if err != nil {
		// Anything may change during an outage, and traps about it are lost.
		clear(p.store.coverage)
	}
	d.fillLocal(p.store.rows)
	for _, t := range r.turns {
		p.publish(r, t, err)
	}
}

// everythingChanged has every watching stream polled, as the store is empty.
func (r *round) everythingChanged() {
	r.turns = slices.Clone(r.turns)
	for i := range r.turns {
		r.turns[i].polling = r.turns[i].watches()
	}
}

func (r *round) read(ctx context.Context, nudges []nudge, mark *writeMark) error {
	d := r.device
	if d.health.silenceSince(time.Time{}) != nil {
		// Ask a router that has been silent for one value, not for all its tables.
		if err := r.finish(ctx); err != nil {
			return err
		}
	}
	jobs := r.rereadNudged(r.watching, nudges)
	if len(jobs) == 0 && !slices.ContainsFunc(r.turns, turn.due) && !slices.Contains(nudges, nudge{}) {
		return nil // nobody is subscribed to the rows that were named
	}
	var all []*translate.Need
	for _, t := range r.turns {
		if all = append(all, t.needs...); t.due() {
			jobs = append(jobs, r.jobs(t.needs, t.freshness(r.began, d.config))...)
		}
	}
	if err := r.runAndPursue(ctx, jobs); err != nil {
		return err
	}
	err := d.writes.catchUp(ctx, mark, func(touched []rowRef) error { return r.runAndPursue(ctx, r.rereadWritten(all, touched)) })
	if err != nil {
		return err
	}
	return r.finish(ctx)
}

// runAndPursue runs jobs, then reads whatever their outcome calls for: all of a
// row that is new, gone or has moved, and the rows that changed pointers lead to.
// It ends, because a pass reads nothing twice.
func (r *round) runAndPursue(ctx context.Context, jobs []job) error {
	for len(jobs) > 0 {
		if err := r.run(ctx, jobs); err != nil {
			return err
		}
		jobs = nil
		changed := columnsByTable{}
		for t, news := range r.news {
			changed[t] = news.Columns
			r.changed.add(t, news.Columns)
			jobs = append(jobs, r.rereadRoots(r.watching, t, news.Moved)...)
			if len(news.Lost) > 0 {
				jobs = append(jobs, r.rereadLost(t, news.Lost))
			}
			if len(news.Moved) > 0 || len(news.Lost) > 0 {
				r.changed.add(t, allColumns(t))
			}
		}
		clear(r.news)
		for _, t := range r.turns {
			if (t.due() || t.watches()) && t.joins.overlaps(changed) {
				jobs = append(jobs, r.jobs(t.needs, t.freshness(r.began, r.device.config))...)
			}
		}
	}
	return nil
}

func allColumns(t *catalog.Table) (all rows.Columns) {
	for _, column := range t.Columns {
		all.Add(column.ID)
	}
	return all
}

// publish gives a stream its next frame. If the router as a whole failed, err says why.
func (p *poller) publish(r *round, t turn, err error) {
	local := slices.ContainsFunc(t.Selection.Parts, (*translate.Part).Local)
	concerned := local || err != nil || len(r.failed)+len(r.broken) > 0 || t.columns.overlaps(r.changed)
	if !t.due() && (!t.watches() || !concerned) {
		return
	}
	// A part stays frozen until a poll of its own has read it whole.
	frozen := map[*translate.Part]bool{}
	if !t.polling && !t.beating && !t.joining && t.watches() {
		maps.Copy(frozen, t.frozen)
	}
	var failure error
	for _, part := range t.Selection.Parts {
		if cause := cmp.Or(err, r.failure(part.Tables), r.breakage(part.Tables, t.columns)); cause != nil && !part.Local() {
			frozen[part], failure = true, fmt.Errorf("%s: %w", p.device.Name(), cause)
		}
	}
	t.frozen = frozen
	frame := t.frame.Advance(r.reading().Entries(t.Selection), t.Policy, feed.Occasion{
		Time: time.Now().UnixNano(), Sample: t.sampling || t.joining, Heartbeat: t.beating, Frozen: frozen,
	})

	p.mu.Lock()
	defer p.mu.Unlock()
	news := frame != t.frame
	if news {
		frame.Expect(len(t.subscribers))
	}
	t.frame, t.healthy = frame, len(frozen) == 0
	answered := t.joining || t.healthy
	t.waiting = t.waiting && !answered
	for s := range t.subscribers {
		if starts := answered && !s.started; starts {
			s.started, s.err = true, failure
			s.wake()
		} else if news && s.started {
			s.wake()
		}
	}
}

// tidy drops from the store what no stream needs any more.
func (p *poller) tidy(turns []turn) {
	config := p.device.config
	if time.Since(p.tidied) < config.SlowInterval {
		return
	}
	needed, patience := columnsByTable{}, time.Duration(0)
	for _, t := range turns {
		for table, columns := range t.columns {
			needed.add(table, columns)
		}
		patience = max(patience, t.patience(config))
	}
	p.tidied = time.Now()
	p.store.retain(p.device.catalog.Tables, needed, p.tidied.Add(-2*patience))
}
