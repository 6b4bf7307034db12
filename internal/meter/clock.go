// Package meter turns successive readings from one life of an agent into values
// that no single reading holds: times of day, counters that do not wrap, and rates.
package meter

import (
	"math"
	"time"

	"github.com/mibgate/mibgate/internal/codec"
)

const (
	wrapTicks = 1 << 32
	wrapTime  = wrapTicks * codec.Tick // 497 days
)

// An Uptime is a reading of sysUpTime, which the agent took between two moments.
type Uptime struct {
	Ticks          uint32
	Sent, Received time.Time
}

// A clock follows sysUpTime through its wraps.
type clock struct {
	boot  time.Time // fixed at the first reading, so that timestamps hold steady
	last  Uptime
	wraps int64
}

// newClock takes snmpEngineTime, or 0, as a second opinion on how often
// sysUpTime has wrapped already.
func newClock(first Uptime, engineTime time.Duration) clock {
	up := time.Duration(first.Ticks) * codec.Tick
	wraps := int64(math.Round(float64(engineTime-up) / float64(wrapTime)))
	if wraps < 0 || (engineTime-up-time.Duration(wraps)*wrapTime).Abs() > 24*time.Hour {
		wraps = 0
	}
	boot := first.Received.Add(-up - time.Duration(wraps)*wrapTime).Round(codec.Tick)
	return clock{boot: boot, last: first, wraps: wraps}
}

// advance takes a later reading, and reports false if the agent has restarted.
func (c *clock) advance(now Uptime) bool {
	least, most := now.Sent.Sub(c.last.Received), now.Received.Sub(c.last.Sent)
	slack := time.Second + most/50 // for rounding, and for clocks that drift
	passed := time.Duration(now.Ticks-c.last.Ticks) * codec.Tick
	switch {
	case least < 0 && time.Duration(c.last.Ticks-now.Ticks)*codec.Tick <= c.last.Received.Sub(now.Sent)+time.Second:
		return true // the two requests overlapped, and this one was answered first, perhaps by a clock of whole seconds
	case now.Ticks < c.last.Ticks:
		if passed < least-slack || passed > most+slack {
			return false
		}
		c.wraps++
	case passed > 0 && passed < least-slack && time.Duration(now.Ticks)*codec.Tick <= most+slack:
		return false // it restarted, and has since been up for longer than it had been
	}
	c.last = now
	return true
}

// moment returns the latest time, not long after now, at which sysUpTime read ticks.
func (c *clock) moment(ticks uint32, now time.Time) time.Time {
	const slack = time.Hour
	uptime := time.Duration(c.wraps)*wrapTime + time.Duration(c.last.Ticks)*codec.Tick + now.Sub(c.last.Received)
	since := time.Duration(ticks) * codec.Tick
	wraps := math.Floor(float64(uptime+slack-since) / float64(wrapTime))
	return c.boot.Add(since + time.Duration(wraps)*wrapTime)
}
