package meter

import (
	"testing"
	"time"

	"github.com/mibgate/mibgate/internal/catalog"
)

// A long walk and a Get overlap on a 32-bit counter of a 1 Gbit/s tunnel. A walk's
// values are counted when it ends, so their order is not that of their reading.
func TestOverlappingReadsOfAFastCounter(t *testing.T) {
	const perSecond = 125_000_000
	type read struct{ began, at int64 }
	for name, reads := range map[string][]read{
		"the walk read the row before the Get": {{1, 1}, {22, 22}, {2, 2}, {32, 32}},
		"the walk read the row after the Get":  {{1, 1}, {30, 30}, {29, 50}, {70, 70}},
	} {
		m, column := New(500*time.Millisecond), &catalog.Column{}
		for _, r := range reads {
			want := uint64(r.at * perSecond)
			if got, _ := m.Count(column, "", Reading{Raw: uint64(uint32(want)), Narrow: true, Began: r.began * 1e9, At: r.at * 1e9}); got != want {
				t.Errorf("%s: the reading at %ds counts %d, want %d", name, r.at, got, want)
			}
		}
	}
}
