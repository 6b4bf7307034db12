package snmpclient

import (
	"slices"
	"sync/atomic"
	"testing"
)

// limited returns a script that ignores requests for more than most values.
func limited(m mib, most *atomic.Int64) script {
	return func(q message) [][]byte {
		if q.values() > int(most.Load()) {
			return nil
		}
		return m.script(q)
	}
}

func TestSizeShrinksOnSilenceAndGrowsBack(t *testing.T) {
	t.Parallel()
	var most atomic.Int64
	most.Store(10)
	m := table(1000)
	a := startAgent(t, limited(m, &most))
	c := a.client(t, Config{Timeout: hasty, Retries: 20})
	wantWalk(t, c, m, columns(1))
	all := a.requests()
	if ignored := len(slices.DeleteFunc(a.requests(), func(q message) bool { return q.values() <= 10 })); ignored*10 > len(all) {
		t.Errorf("%d of %d requests were too large: the size is not remembered", ignored, len(all))
	}

	most.Store(1000)
	for walks := 0; c.size.current() < 50; walks++ {
		if wantWalk(t, c, m, columns(1)); walks == 50 {
			t.Fatalf("the size stays at %d", c.size.current())
		}
	}
	if slices.ContainsFunc(a.requests(), func(q message) bool { return q.values() > 50 }) {
		t.Error("a request asked for more than MaxValues")
	}
}

func TestSizeIsFoundWithAnyNumberOfRetries(t *testing.T) {
	t.Parallel()
	var most atomic.Int64
	most.Store(4)
	m := table(10)
	for retries := range 3 {
		c := startAgent(t, limited(m, &most)).client(t, Config{Timeout: hasty, Retries: retries})
		for calls := 0; ; calls++ {
			got, err := c.Walk(t.Context(), columns(1))
			if err == nil {
				wantColumn(t, m, column(1), got[0])
				break
			}
			if calls == 30 {
				t.Fatalf("with %d retries every walk fails: %v", retries, err)
			}
		}
	}
}

func TestSizeIsLearntFromSmallRequestsThatKeepFailing(t *testing.T) {
	m := table(20)
	a := startAgent(t, func(q message) [][]byte {
		if q.values() > 10 {
			return send(q.refusal(TooBig, 0))
		}
		return m.script(q)
	})
	c := a.client(t, Config{})
	wantGet(t, c, m)
	wantGet(t, c, m)
	before := len(a.requests())
	if wantGet(t, c, m); len(a.requests())-before != 2 {
		t.Errorf("the third Get of 20 values took %d requests, want 2 of 10", len(a.requests())-before)
	}
}

func TestSizerForgivesOneLostSmallRequest(t *testing.T) {
	s := newSizer(50)
	for range 3 {
		s.shrank(4, 2)
		s.worked(50, 4)
	}
	if s.current() != 50 {
		t.Errorf("the size is %d, want 50", s.current())
	}
}

func TestSizerProbesALimitEverMoreSeldom(t *testing.T) {
	const limit, requests = 20, 100_000
	s, failures := newSizer(50), 0
	for range requests {
		if size := s.current(); size > limit {
			s.shrank(size, size/2)
			failures++
		} else {
			s.worked(size, size)
		}
	}
	if failures > requests/2000 {
		t.Errorf("%d of %d requests were too large", failures, requests)
	}
}
