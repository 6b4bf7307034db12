package snmpclient

import (
	"sync/atomic"
	"testing"
)

func TestASecondWalkAsksForOneValuePastEachColumn(t *testing.T) {
	for _, test := range []struct{ rows, requests int }{{0, 1}, {3, 1}, {20, 3}, {200, 26}} {
		m := table(test.rows, test.rows, test.rows, test.rows, test.rows, test.rows, 100)
		a := startAgent(t, m.script)
		c := a.client(t, Config{})
		wantWalk(t, c, m, columns(6))
		first := len(a.requests())
		wantWalk(t, c, m, columns(6))
		second, values := a.requests()[first:], 0
		for _, q := range second {
			values += q.values()
		}
		if want := 6 * (test.rows + 1); values != want || len(second) > test.requests {
			t.Errorf("6 columns of %d rows took %d values in %d requests, want %d in at most %d", test.rows, values, len(second), want, test.requests)
		}
	}
}

func TestAWalkFollowsTheAgentAndNotTheLastLength(t *testing.T) {
	inEveryMode(t, func(t *testing.T, config Config) {
		t.Helper()
		var now atomic.Pointer[mib]
		c := startAgent(t, func(q message) [][]byte { return now.Load().script(q) }).client(t, config)
		for _, m := range []mib{table(0, 0, 0), table(1, 0, 2), table(2, 1, 3), table(130, 5, 130), table(129, 70, 0), table(0, 0, 0)} {
			now.Store(&m)
			wantWalk(t, c, m, columns(3))
		}
	})
}

func TestLengthsDoNotPileUp(t *testing.T) {
	var l lengths
	for i := range uint32(20_000) {
		l.note([]*cursor{{root: NewOID(1, 3, i), done: true}})
	}
	if n := len(l.byRoot); n > 5_000 {
		t.Errorf("%d roots are remembered", n)
	}
}
