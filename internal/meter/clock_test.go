package meter

import (
	"testing"
	"time"

	"github.com/mibgate/mibgate/internal/catalog"
)

var epoch = time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)

// uptime is a reading that took 10ms and ended at a time after the epoch.
func uptime(ticks uint32, at time.Duration) Uptime {
	return Uptime{Ticks: ticks, Sent: epoch.Add(at - 10*time.Millisecond), Received: epoch.Add(at)}
}

func TestRestartsAreToldFromWraps(t *testing.T) {
	for name, test := range map[string]struct {
		first, second Uptime
		sameLife      bool
	}{
		"runs on":                       {uptime(1000, 0), uptime(2000, 10*time.Second), true},
		"wraps at 497 days":             {uptime(4294967000, 0), uptime(700, 10*time.Second), true},
		"wraps during a long outage":    {uptime(4294967000, 0), uptime(360000-296, time.Hour), true},
		"stands still in a replay":      {uptime(5000000, 0), uptime(5000000, time.Hour), true},
		"replies cross":                 {uptime(1001, 0), uptime(1000, 5*time.Millisecond), true},
		"restarts":                      {uptime(5000000, 0), uptime(700, 10*time.Second), false},
		"restarts shortly before wrap":  {uptime(4294900000, 0), uptime(700, 10*time.Second), false},
		"restarts and outlives its age": {uptime(6000, 0), uptime(180000, time.Hour), false},
	} {
		m := New(time.Second)
		m.Tick(test.first, 0)
		if got := m.Tick(test.second, 0); got != test.sameLife {
			t.Errorf("%s: same life is %t, want %t", name, got, test.sameLife)
		}
	}
}

func TestEngineTimeTellsOfEarlierWraps(t *testing.T) {
	const up = 600 * 24 * time.Hour
	ticks := uint32(int64(up/(10*time.Millisecond)) - 1<<32)
	for engineTime, want := range map[time.Duration]time.Duration{up - time.Minute: up, 0: up - wrapTime, 300 * 24 * time.Hour: up - wrapTime} {
		m := New(time.Second)
		m.Tick(uptime(ticks, 0), engineTime)
		if got := epoch.Sub(time.Unix(0, int64(m.BootTime().Uint()))); got != want {
			t.Errorf("with an engine time of %s, the router has been up %s, want %s", engineTime, got, want)
		}
	}
}

func TestTimestampsHoldAcrossAWrap(t *testing.T) {
	m, column := New(time.Second), &catalog.Column{}
	boot := epoch.Add(-4294967000 * 10 * time.Millisecond)
	want := func(ticks uint64, now time.Duration, want time.Time) {
		t.Helper()
		if got := time.Unix(0, int64(m.Timestamp(column, "", ticks, epoch.Add(now).UnixNano()).Uint())); !got.Equal(want) {
			t.Errorf("at %s, %d ticks is %s, want %s", now, ticks, got.UTC(), want)
		}
	}
	m.Tick(uptime(4294000000, -9670*time.Second), 0)
	want(300, -9670*time.Second, boot.Add(3*time.Second))
	m.Tick(uptime(704, 10*time.Second), 0)
	want(300, 10*time.Second, boot.Add(3*time.Second)) // unchanged, so still just after the boot
	want(4294966000, 10*time.Second, epoch.Add(-10*time.Second))
	want(604, 10*time.Second, epoch.Add(9*time.Second))
	if got := m.Timestamp(column, "", 0, epoch.UnixNano()); got.Present() {
		t.Errorf("0 ticks is %v, want never", got)
	}
}
