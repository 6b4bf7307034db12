package snmpclient

import "time"

// timeWindow is how many seconds a message's time may be off (RFC 3414).
const timeWindow = 150

// A clock is an SNMPv3 engine's boot count and time as they were when heard.
type clock struct {
	boots, seconds uint32
	heard          time.Time
}

func (c clock) now() uint32 { return c.seconds + uint32(time.Since(c.heard)/time.Second) }

// lag returns by how many seconds a time lies behind the clock.
func (c clock) lag(seconds uint32) int64 { return int64(c.now()) - int64(seconds) }

// near reports whether a time is within the window on either side.
func (c clock) near(boots, seconds uint32) bool {
	lag := c.lag(seconds)
	return boots == c.boots && max(lag, -lag) <= timeWindow
}

// past reports whether a time is too old to be believed.
func (c clock) past(boots, seconds uint32) bool {
	return boots < c.boots || boots == c.boots && c.lag(seconds) > timeWindow
}

// A trapClock tells a sender's new traps from replayed ones.
type trapClock struct {
	latest  clock
	refused clock // of the last message, if that was too old
}

// admit reports whether an authentic trap is timely, and follows its time.
//
// By RFC 3414 alone, an agent that restarts without raising its boot count
// would never be heard again. So a clock that went back is followed once a
// second trap shows that it runs in step with real time.
func (t *trapClock) admit(boots, seconds uint32) bool {
	const drift = 2 // seconds
	sent := clock{boots, seconds, time.Now()}
	lag := t.refused.lag(seconds)
	switch {
	case t.latest.boots == 0 && t.latest.seconds == 0: // a first trap, or an agent that keeps no time
		t.latest = sent
	case !t.latest.past(boots, seconds):
		if boots > t.latest.boots || seconds > t.latest.seconds {
			t.latest = sent
		}
	case boots == t.refused.boots && seconds > t.refused.seconds && max(lag, -lag) <= drift:
		t.latest = sent
	default:
		t.refused = sent
		return false
	}
	t.refused = clock{}
	return true
}
