package device

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/rows"
)

func TestRoutersAreSpreadOverTheInterval(t *testing.T) {
	const routers, interval = 1000, 10 * time.Second
	var perSecond [10]int
	now := time.Now()
	for i := range routers {
		perSecond[newSchedule(fmt.Sprint("pe", i)).tick(interval, now).Sub(now)/time.Second%10]++
	}
	if slices.Min(perSecond[:]) < 60 || slices.Max(perSecond[:]) > 140 {
		t.Errorf("polls in each second of the interval: %v, want about 100 each", perSecond)
	}
}

func TestBeatsThatShareColumnsSharePolls(t *testing.T) {
	table := &catalog.Table{Columns: []*catalog.Column{{}, {}, {}}}
	on := func(every time.Duration, columns uint64) *beat {
		return &beat{every: every * time.Second, columns: columnsByTable{table: rows.Columns{columns}}}
	}
	beats := []*beat{on(30, 0b010), on(15, 0b011), on(10, 0b001), on(7, 0b100)}
	align(beats)
	s := schedule{origin: time.Now()}
	want := [][]time.Duration{{30, 60, 90, 120}, {20, 30, 50, 60}, {10, 20, 30, 40}, {7, 14, 21, 28}}
	for i, b := range beats {
		s.start(b, s.origin)
		for _, second := range want[i] {
			wake := s.wake(b)
			if got := wake.Sub(s.origin); got != second*time.Second {
				t.Errorf("every %s: served at %s, want %ds", b.every, got, second)
			}
			if s.advance(b, wake.Add(time.Second)) {
				t.Errorf("every %s: a poll of 1s overran", b.every)
			}
		}
	}
}

func TestALongPollSkipsTurns(t *testing.T) {
	s, b := schedule{origin: time.Now()}, &beat{every: 10 * time.Second, grid: 10 * time.Second}
	s.start(b, s.origin)
	if !s.advance(b, s.origin.Add(45*time.Second)) || s.wake(b).Sub(s.origin) != 50*time.Second {
		t.Errorf("after a poll from 10s to 45s the next is at %s, want an overrun and 50s", s.wake(b).Sub(s.origin))
	}
}
