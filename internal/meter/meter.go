package meter

import (
	"maps"
	"math"
	"sync"
	"time"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/rows"
	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

// A Meter remembers one life of an agent, from a start to the next. All reads
// of a router share it, so that a Get and a stream agree. It is safe for
// concurrent use.
type Meter struct {
	shortest time.Duration

	mu      sync.Mutex
	clock   *clock // nil if the agent has no sysUpTime
	columns map[*catalog.Column]map[snmpclient.OID]counter
	ledger  ledger
}

// New returns a meter whose rates span at least the given time.
func New(shortestWindow time.Duration) *Meter {
	return &Meter{shortest: shortestWindow, columns: map[*catalog.Column]map[snmpclient.OID]counter{}}
}

// Tick takes a reading of sysUpTime, and of snmpEngineTime or 0. It reports
// false if the agent has restarted, after which the meter is of no more use.
func (m *Meter) Tick(now Uptime, engineTime time.Duration) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.clock == nil {
		m.clock = new(newClock(now, engineTime))
		return true
	}
	return m.clock.advance(now)
}

// BootTime returns when the agent started, if that is known.
func (m *Meter) BootTime() value.Value {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.clock == nil {
		return value.Value{}
	}
	return value.Uint(uint64(m.clock.boot.UnixNano()))
}

func (m *Meter) column(c *catalog.Column) map[snmpclient.OID]counter {
	if m.columns[c] == nil {
		m.columns[c] = map[snmpclient.OID]counter{}
	}
	return m.columns[c]
}

// Count returns a counter widened to 64 bits, and its change per second, which
// is NaN until two readings with no reset between them have been seen.
func (m *Meter) Count(c *catalog.Column, index snmpclient.OID, r Reading) (total uint64, rate float64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	counters := m.column(c)
	state, known := counters[index]
	if known {
		total = state.observe(r, m.shortest)
	} else {
		state, total = start(r), r.Raw
	}
	counters[index] = state
	return total, state.rate
}

// Timestamp returns a TimeStamp, read at the given time, in nanoseconds since
// 1970. It is absent for 0, which means never, and if the agent has no clock.
func (m *Meter) Timestamp(c *catalog.Column, index snmpclient.OID, ticks uint64, at int64) value.Value {
	m.mu.Lock()
	defer m.mu.Unlock()
	if ticks == 0 || ticks > math.MaxUint32 || m.clock == nil {
		return value.Value{}
	}
	// An unchanged reading keeps its meaning, though sysUpTime wraps past it.
	stamps := m.column(c)
	state := stamps[index]
	if state.raw != ticks {
		state.raw, state.total = ticks, uint64(m.clock.moment(uint32(ticks), time.Unix(0, at)).UnixNano())
	}
	stamps[index] = counter{raw: state.raw, total: state.total, at: at}
	return value.Uint(state.total)
}

// Forget drops the rows of the scopes that a read, begun at the given time, did
// not find, so that a row which is made anew starts afresh.
func (m *Meter) Forget(c *catalog.Column, scopes []rows.Scope, began int64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	states := m.columns[c]
	for _, scope := range scopes {
		if !scope.Exact {
			maps.DeleteFunc(states, func(index snmpclient.OID, state counter) bool {
				return state.at < began && index.HasPrefix(scope.Prefix)
			})
		} else if states[scope.Prefix].at < began {
			delete(states, scope.Prefix)
		}
	}
}
