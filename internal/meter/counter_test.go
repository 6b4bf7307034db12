package meter

import (
	"math"
	"testing"
	"time"

	"github.com/mibgate/mibgate/internal/catalog"
)

var unknown = math.NaN()

// A step is a reading at a second, and the count and rate that it should give.
type step struct {
	second     float64
	raw, total uint64
	rate       float64
	mark       uint32
	began      float64 // if the read began earlier
}

func TestCounters(t *testing.T) {
	for name, test := range map[string]struct {
		kind  Reading
		steps []step
	}{
		"a 32-bit counter is widened": {Reading{Narrow: true}, []step{
			{second: 1, raw: 4294967290, total: 4294967290, rate: unknown},
			{second: 12, raw: 5, total: 4294967301, rate: 1},
			{second: 22, raw: 4000000005, total: 8294967301, rate: 4e8},
			{second: 32, raw: 5, total: 8589934597, rate: 29496729.6},
		}},
		"a discontinuity is no wrap": {Reading{Narrow: true, Marked: true}, []step{
			{second: 1, raw: 4294967290, total: 4294967290, rate: unknown},
			{second: 11, raw: 5, mark: 900, total: 5, rate: unknown},
			{second: 21, raw: 105, mark: 900, total: 105, rate: 10},
			{second: 31, raw: 500, mark: 2900, total: 500, rate: unknown},
		}},
		"a 64-bit counter that falls was reset": {Reading{}, []step{
			{second: 1, raw: 1 << 40, total: 1 << 40, rate: unknown},
			{second: 11, raw: 1<<40 + 100, total: 1<<40 + 100, rate: 10},
			{second: 21, raw: 7, total: 7, rate: unknown},
		}},
		"a count of events wraps only near the top": {Reading{Narrow: true, Rare: true}, []step{
			{second: 1, raw: 5, total: 5, rate: unknown},
			{second: 11, raw: 1, total: 1, rate: unknown},
			{second: 21, raw: 4294967295, total: 4294967295, rate: 429496729.4},
			{second: 22, raw: 0, total: 4294967296, rate: 1},
		}},
		"a read that was overtaken is no wrap": {Reading{Narrow: true}, []step{
			{second: 1, raw: 1000, total: 1000, rate: unknown},
			{second: 11, raw: 2000, total: 2000, rate: 100},
			{second: 11.1, began: 10, raw: 1990, total: 1990, rate: 100},
			{second: 21, raw: 3000, total: 3000, rate: 100},
		}},
		"a rate spans neither a moment nor an age": {Reading{}, []step{
			{second: 1, raw: 0, total: 0, rate: unknown},
			{second: 1.1, raw: 90, total: 90, rate: unknown},
			{second: 11, raw: 1000, total: 1000, rate: 100},
			{second: 3611, raw: 2000, total: 2000, rate: unknown},
		}},
		"a wrap may hide in a gap": {Reading{Narrow: true}, []step{
			{second: 1, raw: 0, total: 0, rate: unknown},
			{second: 11, raw: 1e9, total: 1e9, rate: 1e8},
			{second: 71, raw: 7e9 - 1<<32, total: 7e9 - 1<<32, rate: unknown},
		}},
		"a counter that is seldom refreshed neither reads zero nor spikes": {Reading{Refresh: 40 * time.Second}, []step{
			{second: 1, raw: 0, total: 0, rate: unknown},
			{second: 11, raw: 4000, total: 4000, rate: unknown},
			{second: 21, raw: 4000, total: 4000, rate: unknown},
			{second: 41, raw: 4000, total: 4000, rate: unknown},
			{second: 51, raw: 8000, total: 8000, rate: 100},
			{second: 61, raw: 8000, total: 8000, rate: 100},
			{second: 141, raw: 8000, total: 8000, rate: 0},
		}},
	} {
		m, column := New(500*time.Millisecond), &catalog.Column{}
		for _, s := range test.steps {
			r := test.kind
			r.Raw, r.Mark, r.At, r.Began = s.raw, s.mark, int64(s.second*1e9), int64(s.second*1e9)
			if s.began != 0 {
				r.Began = int64(s.began * 1e9)
			}
			total, rate := m.Count(column, "", r)
			if total != s.total || math.IsNaN(rate) != math.IsNaN(s.rate) || math.Abs(rate-s.rate) > 0.01 {
				t.Errorf("%s: at %vs got %d and %v/s, want %d and %v/s", name, s.second, total, rate, s.total, s.rate)
			}
		}
	}
}
