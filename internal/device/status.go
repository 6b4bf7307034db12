package device

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"time"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/rows"
	"github.com/mibgate/mibgate/internal/translate"
	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

// Status is what the gateway has seen of a router. The counts are since the
// device was made.
type Status struct {
	// Contacted is false until the router has been asked anything.
	Contacted, Reachable bool
	LastError            string
	BootTime             time.Time         // zero if unknown
	Dialects             map[string]string // by family
	Pending              PendingSet

	LastPoll    time.Duration // how long it took
	Overrunning bool          // it took so long that the next was skipped

	SNMP                               snmpclient.Stats
	Polls, Overruns, Failures, Reboots uint64
	UndecodableValues, UndecodableRows uint64
	Traps, RejectedTraps               uint64
}

// Status returns the status as of the last read. It does not contact the router.
func (d *Device) Status() Status {
	d.health.mu.Lock()
	s := d.health.status
	d.health.mu.Unlock()
	s.SNMP, s.Dialects, s.Pending = d.client.Stats(), map[string]string{}, d.ledger.pending()
	if l := d.knownLife(); l != nil {
		if boot := l.meter.BootTime(); boot.Present() {
			s.BootTime = time.Unix(0, int64(boot.Uint()))
		}
		for _, dialect := range l.profile.Dialects {
			if dialect.Probe.OID != "" {
				s.Dialects[dialect.Family] = dialect.Name
			}
		}
	}
	return s
}

// fillLocal puts /device/state in a snapshot.
func (d *Device) fillLocal(snapshot rows.Snapshot) {
	s, t := d.Status(), d.catalog.Table("device")
	table := rows.Table{Index: []snmpclient.OID{catalog.ScalarIndex}, Time: []int64{time.Now().UnixNano()}, Cells: make([][]value.Value, len(t.Columns))}
	set := func(name string, v value.Value, known bool) {
		if column := t.Column(name); known && column != nil {
			table.Cells[column.ID] = []value.Value{v}
		}
	}
	set("reachable", value.Bool(s.Reachable), s.Contacted)
	set("last-error", value.Text(value.Printable(s.LastError)), s.LastError != "")
	set("boot-time", value.Uint(uint64(s.BootTime.UnixNano())), !s.BootTime.IsZero())
	if custody := d.config.Custody; custody != nil {
		set("owner", value.Text(custody.Owner()), true)
	}
	set("overrunning", value.Bool(s.Overrunning), true)
	set("last-poll-duration", value.Uint(uint64(s.LastPoll)), s.Polls > 0)
	set("pending-set/id", value.Text(value.Printable(s.Pending.ID)), s.Pending.ID != "")
	set("pending-set/rollback-time", value.Uint(uint64(s.Pending.Deadline.UnixNano())), !s.Pending.Deadline.IsZero())
	set("pending-set/unsettled", value.Text(value.Printable(s.Pending.Unsettled)), s.Pending.Unsettled != "")
	for family, name := range s.Dialects {
		set("dialects/"+family, value.Text(name), true)
	}
	for name, n := range map[string]uint64{
		"requests": s.SNMP.Requests, "retries": s.SNMP.Retries,
		"polls": s.Polls, "poll-overruns": s.Overruns, "read-failures": s.Failures, "reboots": s.Reboots,
		"undecodable-values": s.UndecodableValues, "undecodable-rows": s.UndecodableRows,
		"traps": s.Traps, "traps-rejected": s.RejectedTraps,
	} {
		set("counters/"+name, value.Uint(n), true)
	}
	snapshot[t.ID] = table
}

// health keeps the Status, and logs what is news rather than every occurrence.
type health struct {
	mu       sync.Mutex
	status   Status
	silence  error // why the router is unreachable
	silentAt time.Time
	problems map[problemKey]bool
}

type problemKey struct {
	object string
	index  snmpclient.OID
}

func (h *health) update(change func(*Status)) {
	h.mu.Lock()
	defer h.mu.Unlock()
	change(&h.status)
}

func (h *health) heard(log *slog.Logger) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.silence != nil {
		log.Info("the router answers again")
	}
	h.status.Contacted, h.status.Reachable, h.silence = true, true, nil
}

// silenceSince returns why the router is unreachable, if that was last seen after t.
func (h *health) silenceSince(t time.Time) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.silentAt.After(t) {
		return h.silence
	}
	return nil
}

// noteSilence records that the router does not answer, unless it was the caller
// that gave up or the error is an answer.
func (d *Device) noteSilence(ctx context.Context, err error) {
	if ctx.Err() != nil || errors.Is(err, errNoClock) {
		return
	}
	h := &d.health
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.silence == nil {
		d.log.Warn("the router is unreachable", "cause", err)
	}
	h.status.Contacted, h.status.Reachable, h.status.LastError = true, false, err.Error()
	h.silence, h.silentAt = err, time.Now()
}

// noteFailure counts a read that failed in whole or in part.
func (d *Device) noteFailure(err error) {
	if errors.Is(err, context.Canceled) {
		return
	}
	d.health.update(func(s *Status) {
		if s.Reachable && s.LastError != err.Error() {
			d.log.Warn("a read failed", "cause", err)
		}
		s.Failures, s.LastError = s.Failures+1, err.Error()
	})
}

// noteProblem counts each undecodable instance once, however often it is
// polled, and logs the first of each object.
func (d *Device) noteProblem(p translate.Problem) {
	const remembered = 4096
	h := &d.health
	h.mu.Lock()
	defer h.mu.Unlock()
	instance, object := problemKey{p.Object.Name, p.Index}, problemKey{object: p.Object.Name}
	if h.problems[instance] {
		return
	}
	if h.problems == nil {
		h.problems = map[problemKey]bool{}
	}
	if len(h.problems) < remembered {
		h.problems[instance] = true
	}
	count, message := &h.status.UndecodableRows, "an index cannot be decoded, so its row is left out"
	attrs := []slog.Attr{slog.String("object", p.Object.Name), slog.String("index", p.Index.String()), slog.String("cause", p.Err.Error())}
	if p.Value.Type != snmpclient.Absent {
		count, message = &h.status.UndecodableValues, "a value cannot be decoded, so its leaf is left out"
		attrs = append(attrs, slog.String("value", p.Value.String()))
	}
	if *count++; !h.problems[object] {
		h.problems[object] = true
		d.log.LogAttrs(context.Background(), slog.LevelWarn, message, attrs...)
	}
}
