package derive

import (
	"math"
	"time"

	"github.com/mibgate/mibgate/internal/value"
)

var recallers = map[string]Recaller{
	"tunnel-count": {2, tunnelCount},
	"online-time":  {3, onlineTime},
	"path-time":    {2, pathTime},
	"boot-time":    {1, func(m Memory, in []Input) value.Value { return when(in[0][0].Present(), m.Boot()) }},
	"up-time":      {1, upTime},
}

// tunnelCount takes a counter of the tunnel's rows, their instances, and any
// counters that a vendor keeps for the whole tunnel.
//
// Instance 0 stands for the tunnel itself, so where it counts at all it counts
// the same traffic as the signalled instances, and as the vendor's table. Each of
// these is summed apart, and the one that has missed the least is the answer.
func tunnelCount(m Memory, in []Input) value.Value {
	configured := func(member int) bool { return in[1][member].Uint() == 0 }
	signalled := m.Sum(Account{Number: 1}, 0, func(member int) bool { return !configured(member) })
	most := max(signalled, m.Sum(Account{Mirrors: signalled > 0}, 0, configured))
	counted := in[0].First().Present()
	for input := 2; input < len(in); input++ {
		most, counted = max(most, m.Sum(Account{}, input, func(int) bool { return true })), counted || in[input].First().Present()
	}
	return when(counted, value.Uint(most))
}

// onlineTime takes each row's up time, status and number of transitions. The up
// time is a total, so it says when a row came up only if it did so just once.
func onlineTime(m Memory, in []Input) value.Value {
	var earliest value.Value
	for member, age := range in[0] {
		if !is(in[1][member], "UP") || age.Uint() == 0 || in[2][member].Uint() > 1 {
			continue
		}
		if since := m.Moment(0, member); !earliest.Present() || since.Uint() < earliest.Uint() {
			earliest = since
		}
	}
	return earliest
}

// pathTime takes each row's time on its path, and its status. Agents that do not
// keep that time give 0.
func pathTime(m Memory, in []Input) value.Value {
	var latest value.Value
	for member, age := range in[0] {
		if !is(in[1][member], "UP") || age.Uint() == 0 {
			continue
		}
		if since := m.Moment(0, member); since.Uint() > latest.Uint() {
			latest = since
		}
	}
	return latest
}

// upTime takes sysUpTime, and adds the times that it has wrapped.
func upTime(m Memory, in []Input) value.Value {
	const wrap = 1 << 32 * float64(10*time.Millisecond)
	shown, boot := in[0][0], m.Boot()
	if !shown.Present() || !boot.Present() {
		return shown
	}
	wraps := math.Round(float64(m.Read(0, 0)-int64(boot.Uint()+shown.Uint())) / wrap)
	return value.Uint(shown.Uint() + uint64(max(wraps, 0)*wrap))
}
