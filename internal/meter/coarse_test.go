package meter

import (
	"testing"
	"time"
)

func TestCrossedRepliesFromAClockOfWholeSecondsAreNoRestart(t *testing.T) {
	m := New(time.Second)
	m.Tick(uptime(5000100, 0), 0)
	if !m.Tick(uptime(5000000, 5*time.Millisecond), 0) {
		t.Error("taken for a restart")
	}
}
