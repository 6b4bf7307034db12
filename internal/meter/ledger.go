package meter

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

// An Account is a sum of one counter over rows that come and go.
type Account struct {
	Column *catalog.Column
	Owner  string
	Number uint8 // tells an owner's accounts apart
}

// A ledger holds what is remembered of entries that are made of several rows.
type ledger struct {
	accounts map[Account]*balance
	moments  map[cell]moment
	// now is the time of the latest reading, and swept when the maps were last pruned.
	now, swept int64
}

type cell struct {
	column *catalog.Column
	index  snmpclient.OID
}

type balance struct {
	total   uint64
	entered []entered // sorted by index
}

// entered is how much of a row's count is in the total.
type entered struct {
	index snmpclient.OID
	count uint64
	at    int64
}

// A moment is when a running time began, and its latest reading.
type moment struct {
	began, at int64
	age       uint64
}

// remembered is how long a row that has gone is kept in mind. Should it come back,
// because an agent only left it out, it is not counted a second time.
const remembered = int64(24 * time.Hour)

// Sum adds to an account what the rows have counted since it last had them, and
// returns its total, which never falls. A count that has fallen has started over,
// and is added whole, unless it mirrors others: it may then have fallen to theirs.
//
// It goes by the meter's newest count of each row, not by the caller's reading.
// Reads are rendered in any order, and an older count would pass for a reset.
func (m *Meter) Sum(account Account, indexes []snmpclient.OID, mirrors bool) uint64 {
	m.mu.Lock()
	defer m.mu.Unlock()
	l := m.ledger.open()
	b := l.accounts[account]
	if b == nil && len(indexes) == 0 {
		return 0
	}
	if b == nil {
		b = &balance{}
		l.accounts[account] = b
	}
	for _, index := range indexes {
		if state, known := m.columns[account.Column][index]; known {
			b.enter(index, state, mirrors)
			l.now = max(l.now, state.at)
		}
	}
	m.sweep()
	return b.total
}

func (b *balance) enter(index snmpclient.OID, state counter, mirrors bool) {
	i, found := slices.BinarySearchFunc(b.entered, index, func(e entered, index snmpclient.OID) int { return cmp.Compare(e.index, index) })
	if !found {
		b.entered = slices.Insert(b.entered, i, entered{index: index})
	}
	e := &b.entered[i]
	switch {
	case state.at < e.at:
		return
	case state.total >= e.count:
		b.total += state.total - e.count
	case !mirrors:
		b.total += state.total
	}
	e.count, e.at = state.total, state.at
}

// Moment returns when a running time began, in nanoseconds since 1970, given its
// age at a reading. The answer holds steady until the time starts over.
func (m *Meter) Moment(c *catalog.Column, index snmpclient.OID, age uint64, at int64) value.Value {
	const jitter = int64(2 * time.Second) // agents keep these times in whole seconds
	m.mu.Lock()
	defer m.mu.Unlock()
	l, began := m.ledger.open(), at-int64(age)
	l.now = max(l.now, at)
	m.sweep()
	last, known := l.moments[cell{c, index}]
	switch {
	case known && at < last.at && began < last.began-jitter:
		return value.Uint(uint64(began)) // an old reading, from before it started over
	case known && at < last.at:
	case known && age >= last.age && began <= max(last.at, last.began+jitter):
		last.age, last.at = age, at
	default:
		last = moment{began: began, at: at, age: age}
	}
	l.moments[cell{c, index}] = last
	return value.Uint(uint64(last.began))
}

func (l *ledger) open() *ledger {
	if l.accounts == nil {
		l.accounts, l.moments = map[Account]*balance{}, map[cell]moment{}
	}
	return l
}

// sweep now and then forgets the rows that have long been gone, and the accounts
// that are left with none.
func (m *Meter) sweep() {
	l := &m.ledger
	if l.now-l.swept < remembered {
		return
	}
	l.swept = l.now
	maps.DeleteFunc(l.moments, func(_ cell, last moment) bool { return l.now-last.at > remembered })
	maps.DeleteFunc(l.accounts, func(account Account, b *balance) bool {
		b.entered = slices.DeleteFunc(b.entered, func(e entered) bool {
			_, exists := m.columns[account.Column][e.index]
			return !exists && l.now-e.at > remembered
		})
		return len(b.entered) == 0
	})
}
