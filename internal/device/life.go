package device

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/meter"
	"github.com/mibgate/mibgate/snmpclient"
)

var (
	sysObjectID    = snmpclient.NewOID(1, 3, 6, 1, 2, 1, 1, 2, 0)
	sysUpTime      = snmpclient.NewOID(1, 3, 6, 1, 2, 1, 1, 3, 0)
	snmpEngineTime = snmpclient.NewOID(1, 3, 6, 1, 6, 3, 10, 2, 1, 3, 0)
	enterprises    = snmpclient.NewOID(1, 3, 6, 1, 4, 1)
)

// errRestarted means that what has just been read may span a restart of the agent.
var errRestarted = errors.New("the router restarted while it was being read")

// errNoClock means that an agent refused the sysUpTime that it gave before, so that
// a restart cannot be ruled out.
var errNoClock = errors.New("reading sysUpTime")

// A life is what holds from one start of the agent to the next. It is immutable.
type life struct {
	profile *catalog.Profile
	meter   *meter.Meter
	// reprobe is when to look for dialects again: features and views change.
	reprobe time.Time
}

func (d *Device) knownLife() *life {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.life
}

// currentLife finds out which dialects the router speaks, unless that is known.
func (d *Device) currentLife(ctx context.Context) (*life, error) {
	if l := d.knownLife(); l != nil && time.Now().Before(l.reprobe) {
		return l, nil
	}
	waited := time.Now()
	if err := d.probing.acquire(ctx); err != nil {
		return nil, err
	}
	defer d.probing.release()
	old := d.knownLife()
	if old != nil && time.Now().Before(old.reprobe) {
		return old, nil
	}
	if err := d.health.silenceSince(waited); err != nil {
		return nil, err // the probe that this call waited for got no answer
	}
	l, err := d.probe(ctx, old)
	if err != nil {
		d.noteSilence(ctx, err)
		return nil, err
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	d.life = l
	return l, nil
}

func (d *Device) probe(ctx context.Context, old *life) (*life, error) {
	chosen, candidates := d.candidates()
	names := []snmpclient.OID{sysObjectID, snmpEngineTime}
	for _, dialect := range candidates {
		names = append(names, dialect.Probe.OID+catalog.ScalarIndex)
	}
	readings, up, err := d.getWithUptime(ctx, names)
	if err != nil {
		return nil, err
	}
	found, err := d.detect(ctx, candidates, readings[2:], vendor(readings[0].Value), old)
	if err != nil {
		return nil, err
	}
	l := &life{profile: d.catalog.Profile(append(chosen, found...))}
	switch {
	case old == nil:
	case up == nil || old.meter.Tick(*up, 0):
		l.meter = old.meter
	default:
		d.restarted(old)
	}
	if l.meter == nil {
		if l.meter = meter.New(d.config.MinInterval / 2); up != nil {
			l.meter.Tick(*up, time.Duration(readings[1].Value.Number)*time.Second)
		}
	}
	// An agent that has just started may still be loading its MIBs.
	const settling = 10 * time.Minute
	wait := 5 * d.config.SlowInterval
	if boot := l.meter.BootTime(); time.Since(time.Unix(0, int64(boot.Uint()))) < settling {
		wait = d.config.PollInterval
	}
	l.reprobe = time.Now().Add(wait)
	return l, nil
}

// candidates returns the dialects that need no probe, and those that do.
func (d *Device) candidates() (chosen, candidates []*catalog.Dialect) {
	for _, dialect := range d.config.Dialects {
		if dialect != nil {
			chosen = append(chosen, dialect)
		}
	}
	for _, dialect := range d.catalog.Dialects {
		switch _, fixed := d.config.Dialects[dialect.Family]; {
		case fixed || dialect.Root == "":
		case dialect.Probe.OID == "":
			chosen = append(chosen, dialect)
		default:
			candidates = append(candidates, dialect)
		}
	}
	return chosen, candidates
}

// vendor returns the enterprise number in a sysObjectID, or 0.
func vendor(id snmpclient.Value) uint32 {
	if rest, ok := snmpclient.OID(id.Octets).CutPrefix(enterprises); ok && id.Type == snmpclient.ObjectIdentifier && rest != "" {
		return rest.Arc(0)
	}
	return 0
}

// detect picks at most one dialect per family, given the answers to their probes.
// A family with a probe that failed keeps the dialect that it had in old, if any:
// an error is no evidence, and a change of dialect deletes every row.
func (d *Device) detect(ctx context.Context, candidates []*catalog.Dialect, probes []snmpclient.Reading, vendor uint32, old *life) ([]*catalog.Dialect, error) {
	var present, doubtful, kept []*catalog.Dialect
	unsure := map[string]bool{} // by family
	for i, dialect := range candidates {
		// genErr comes from a module that is there but broken, which reads will report.
		refusal, _ := errors.AsType[*snmpclient.StatusError](probes[i].Err)
		if probes[i].Value.Type != snmpclient.Absent || refusal != nil && refusal.Status == snmpclient.GenErr {
			present = append(present, dialect)
		}
		unsure[dialect.Family] = unsure[dialect.Family] || probes[i].Err != nil
	}
	// An agent may have a module's tables but not its scalars.
	var roots []snmpclient.OID
	for _, dialect := range candidates {
		if !slices.ContainsFunc(present, func(p *catalog.Dialect) bool { return p.Family == dialect.Family }) {
			for _, subtree := range dialect.Subtrees {
				doubtful, roots = append(doubtful, dialect), append(roots, subtree)
			}
		}
	}
	next, err := d.client.Next(ctx, roots)
	if err != nil {
		return nil, err
	}
	for i, dialect := range doubtful {
		if next[i].Value.Type != snmpclient.Absent && next[i].Name.HasPrefix(roots[i]) {
			present = append(present, dialect)
		}
		unsure[dialect.Family] = unsure[dialect.Family] || next[i].Err != nil
	}
	for _, dialect := range candidates {
		if old != nil && unsure[dialect.Family] && slices.Contains(old.profile.Dialects, dialect) {
			kept, present = append(kept, dialect), append(present, dialect)
		}
	}
	rank := func(dialect *catalog.Dialect) int {
		return slices.Index([]bool{slices.Contains(kept, dialect), dialect.Custom, vendor != 0 && dialect.Enterprise == vendor, dialect.Name == "standard", true}, true)
	}
	slices.SortStableFunc(present, func(a, b *catalog.Dialect) int {
		return cmp.Or(cmp.Compare(a.Family, b.Family), rank(a)-rank(b))
	})
	return slices.CompactFunc(present, func(a, b *catalog.Dialect) bool { return a.Family == b.Family }), nil
}

// getWithUptime adds sysUpTime to a GET. The uptime is nil if the agent has none.
func (d *Device) getWithUptime(ctx context.Context, names []snmpclient.OID) ([]snmpclient.Reading, *meter.Uptime, error) {
	sent := time.Now()
	readings, err := d.client.Get(ctx, append(slices.Clip(names), sysUpTime))
	if err != nil {
		return nil, nil, err
	}
	readings, clock := readings[:len(names)], readings[len(names):]
	if clock[0].Value.Type == snmpclient.Absent && d.config.SNMP.Context != "" {
		// A context may hold only some tables; the system group is in the default one.
		if clock, err = d.client.InContext("").Get(ctx, []snmpclient.OID{sysUpTime}); err != nil {
			clock = nil
		}
	}
	if len(clock) > 0 {
		// A user or community that may read nothing is refused even this.
		if refusal, ok := errors.AsType[*snmpclient.StatusError](clock[0].Err); ok && refusal.Status == snmpclient.AuthorizationError {
			return nil, nil, refusal
		}
	}
	d.health.heard(d.log)
	if l := d.knownLife(); len(clock) > 0 && clock[0].Err != nil && l != nil && l.meter.BootTime().Present() {
		return nil, nil, fmt.Errorf("%w: %w", errNoClock, clock[0].Err)
	}
	if len(clock) == 0 || clock[0].Value.Type != snmpclient.TimeTicks && clock[0].Value.Number == 0 || clock[0].Value.Number > math.MaxUint32 {
		return readings, nil, nil
	}
	return readings, &meter.Uptime{Ticks: uint32(clock[0].Value.Number), Sent: sent, Received: clock[0].At}, nil
}

// get reads instances, and fails with errRestarted if the life is over.
func (d *Device) get(ctx context.Context, l *life, names []snmpclient.OID) ([]snmpclient.Reading, error) {
	readings, _, err := d.getClocked(ctx, l, names)
	return readings, err
}

// getClocked is get, and also reports whether sysUpTime vouches for all the values:
// several requests are answered in any order, so it must have come in their reply.
func (d *Device) getClocked(ctx context.Context, l *life, names []snmpclient.OID) ([]snmpclient.Reading, bool, error) {
	readings, up, err := d.getWithUptime(ctx, names)
	if err != nil {
		d.noteSilence(ctx, err)
		return nil, false, err
	}
	if up != nil && !l.meter.Tick(*up, 0) {
		d.restarted(l)
	}
	if now := d.knownLife(); now == nil || now.meter != l.meter {
		return nil, false, errRestarted
	}
	apart := func(r snmpclient.Reading) bool { return r.Value.Type != snmpclient.Absent && !r.At.Equal(up.Received) }
	return readings, up == nil || !slices.ContainsFunc(readings, apart), nil
}

// restarted forgets a life: its dialects, its counters and its clock.
func (d *Device) restarted(l *life) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.life != nil && d.life.meter == l.meter {
		d.life = nil
		d.health.update(func(s *Status) { s.Reboots++ })
		d.log.Warn("the router restarted")
	}
}

// withLife calls read, and again if the router turns out to have restarted.
func (d *Device) withLife(ctx context.Context, read func(*life) error) (err error) {
	const tries = 3
	for range tries {
		var l *life
		if l, err = d.currentLife(ctx); err == nil {
			err = read(l)
		}
		if !errors.Is(err, errRestarted) {
			break
		}
	}
	return err
}
