package snmpclient

import "sync"

// lengths remembers how many cells each root had when it was last walked. A
// GETBULK runs on past the end of its columns, and the agent pays for what it
// finds there. The lengths only size requests: a walk ends where the agent says.
type lengths struct {
	mu     sync.Mutex
	byRoot map[OID]int
}

// unknownLength is less than any number of cells.
const unknownLength = -1

// recall tells each cursor what to expect.
func (l *lengths) recall(cursors []*cursor) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, cur := range cursors {
		cur.expected = unknownLength
		if n, known := l.byRoot[cur.root]; known {
			cur.expected = n
		}
	}
}

// note remembers the cursors that came to their end.
func (l *lengths) note(cursors []*cursor) {
	const most = 4096 // the prefixes of rows that have gone must not pile up
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.byRoot == nil || len(l.byRoot) > most {
		l.byRoot = map[OID]int{}
	}
	for _, cur := range cursors {
		if cur.done && cur.err == nil {
			l.byRoot[cur.root] = len(cur.cells)
		}
	}
}

// rowsLeft returns how many repetitions should take all the cursors past their
// ends, or the limit if that is less or they have not been this far before.
func rowsLeft(cursors []*cursor, limit int) int {
	left := 0
	for _, cur := range cursors {
		if len(cur.cells) > cur.expected {
			return limit
		}
		left = max(left, cur.expected-len(cur.cells)+1)
	}
	return min(left, limit)
}
