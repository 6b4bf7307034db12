package access

import (
	"context"
	"sync"
	"time"
)

const (
	// failureTime is how long a failed login takes from its start, so that the
	// time does not tell whether the user exists or how its password is kept.
	failureTime = 500 * time.Millisecond
	// longestWait is how long a login waits for its turn.
	longestWait = 5 * time.Second
)

// A throttle lets the logins with the same key go one at a time, and has a
// failed one keep its turn for a while. Guessing is thus slow however many
// connections share the work, and nobody stays locked out afterwards.
type throttle struct {
	mu    sync.Mutex
	lines map[string]*line
}

type line struct {
	turn    chan struct{}
	waiting int
}

// attempt returns nil if check accepts the login.
func (t *throttle) attempt(ctx context.Context, key string, check func() bool) error {
	l := t.join(key)
	defer t.leave(key, l)
	select {
	case l.turn <- struct{}{}:
		defer func() { <-l.turn }()
	case <-time.After(longestWait):
		return ErrTooManyLogins
	case <-ctx.Done():
		return ctx.Err()
	}
	began := time.Now()
	if check() {
		return nil
	}
	// Hanging up must not free the turn, so this does not heed the context.
	time.Sleep(failureTime - time.Since(began))
	return ErrBadCredentials
}

func (t *throttle) join(key string) *line {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.lines == nil {
		t.lines = map[string]*line{}
	}
	if t.lines[key] == nil {
		t.lines[key] = &line{turn: make(chan struct{}, 1)}
	}
	t.lines[key].waiting++
	return t.lines[key]
}

func (t *throttle) leave(key string, l *line) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if l.waiting--; l.waiting == 0 {
		delete(t.lines, key)
	}
}
