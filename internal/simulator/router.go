package simulator

import (
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/mibgate/mibgate/snmpclient"
)

// A Router is the objects that an agent serves. It is safe for concurrent use.
type Router struct {
	mu      sync.RWMutex
	store   store
	booted  time.Time
	boots   uint32
	skipped time.Duration  // by Advance
	created map[rowID]bool // by SET
}

type rowID struct {
	table *table
	index Index
}

func newRouter() *Router {
	return &Router{store: store{mib: newMIB()}, booted: time.Now(), boots: 1, created: map[rowID]bool{}}
}

func (r *Router) begin() *Tx {
	return &Tx{store: &r.store, router: r, clock: time.Since(r.booted) + r.skipped}
}

// Update makes several changes, or reads, as one. Within it use only tx.
func (r *Router) Update(change func(tx *Tx)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	change(r.begin())
}

func (r *Router) view(read func(tx *Tx)) {
	r.mu.RLock()
	defer r.mu.RUnlock()
	read(r.begin())
}

// Get is [Tx.Get].
func (r *Router) Get(object string, index Index) (v snmpclient.Value) {
	r.view(func(tx *Tx) { v = tx.Get(object, index) })
	return v
}

// Rows is [Tx.Rows].
func (r *Router) Rows(table string) (indexes []Index) {
	r.view(func(tx *Tx) { indexes = tx.Rows(table) })
	return indexes
}

// Put is [Tx.Put].
func (r *Router) Put(object string, index Index, v Value) {
	r.Update(func(tx *Tx) { tx.Put(object, index, v) })
}

// Remove is [Tx.Remove].
func (r *Router) Remove(object string, index Index) { r.Put(object, index, Value{}) }

// RemoveSubtree is [Tx.RemoveSubtree].
func (r *Router) RemoveSubtree(name string) { r.Update(func(tx *Tx) { tx.RemoveSubtree(name) }) }

// PutRow is [Tx.PutRow].
func (r *Router) PutRow(index Index, row Row) { r.Update(func(tx *Tx) { tx.PutRow(index, row) }) }

// AddRow is [Tx.AddRow].
func (r *Router) AddRow(table string, index Index, row Row) {
	r.Update(func(tx *Tx) { tx.AddRow(table, index, row) })
}

// RemoveRow is [Tx.RemoveRow].
func (r *Router) RemoveRow(table string, index Index) {
	r.Update(func(tx *Tx) { tx.RemoveRow(table, index) })
}

// OID returns the OID of an object, a table or a notification.
func (r *Router) OID(name string) (oid snmpclient.OID) {
	r.view(func(tx *Tx) { oid = tx.mib.oid(name) })
	return oid
}

// Objects returns the objects that the router knows, in order.
func (r *Router) Objects() (objects []*Object) {
	r.view(func(tx *Tx) { objects = slices.Clone(tx.mib.objects) })
	return objects
}

// Varbinds returns every instance with its present value, in order.
func (r *Router) Varbinds() (all []snmpclient.Varbind) {
	r.each(func(o *Object, c *cell, clock time.Duration) {
		all = append(all, snmpclient.Varbind{Name: nameOf(o, c.index), Value: c.at(clock)})
	})
	return all
}

// Dump returns every instance as "name.index" and its value. A value that moves
// shows its rate, so two dumps differ only if something was changed.
func (r *Router) Dump() map[string]string { return r.dump(func(*Object) bool { return true }) }

// Configuration is the writable part of Dump. Undoing a change restores it,
// which is not so of time stamps and counts of transitions.
func (r *Router) Configuration() map[string]string {
	return r.dump(func(o *Object) bool { return o != nil && o.Writable })
}

func (r *Router) dump(wanted func(*Object) bool) map[string]string {
	dump := map[string]string{}
	r.each(func(o *Object, c *cell, clock time.Duration) {
		switch {
		case !wanted(o):
		case c.perSecond != 0:
			dump[label(o, c.index)] = fmt.Sprintf("%s rising by %d a second", c.kind, c.perSecond)
		default:
			dump[label(o, c.index)] = c.at(clock).String()
		}
	})
	return dump
}

func label(o *Object, index Index) string {
	if o == nil {
		return index.String()
	}
	return o.Name + "." + index.String()
}

func (r *Router) each(visit func(o *Object, c *cell, clock time.Duration)) {
	r.view(func(tx *Tx) {
		all := cursor{store: tx.store}
		for o, c := all.next(); c != nil; o, c = all.next() {
			visit(o, c, tx.clock)
		}
	})
}

// Clone returns an independent copy, which shares memory until either changes.
func (r *Router) Clone() *Router {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.store.loose.shared = true
	for i := range r.store.columns {
		r.store.columns[i].shared = true
	}
	clone := &Router{store: r.store, booted: r.booted, boots: r.boots, skipped: r.skipped, created: maps.Clone(r.created)}
	clone.store.columns = slices.Clone(r.store.columns)
	return clone
}

// Advance moves sysUpTime and all that rises with time forward by d.
func (r *Router) Advance(d time.Duration) { r.Update(func(*Tx) { r.skipped += d }) }

// SetUptime sets sysUpTime, which runs on from there, and nothing else. It
// wraps at 2^32 hundredths of a second.
func (r *Router) SetUptime(d time.Duration) {
	r.Put("sysUpTime", Scalar, Counter(uint64(d/(time.Second/ticksPerSecond)), ticksPerSecond))
}

// Reboot starts counters and times over from zero. Volatile rows that a SET
// created are lost; all others come back, as configuration and signalling would
// bring them back.
func (r *Router) Reboot() {
	r.Update(func(tx *Tx) {
		var lost []*edit
		for row := range r.created {
			if t := row.table; t.storage != nil && tx.get(t.storage, row.index).Number == volatile {
				lost = append(lost, &edit{rowID: row, action: destroy})
			}
		}
		if lost != nil {
			tx.apply(lost)
		}
		r.booted, r.skipped, r.boots = time.Now(), 0, r.boots+1
		tx.loose.restart()
		for i := range tx.columns {
			tx.columns[i].restart()
		}
	})
}

func (c *column) restart() {
	for i, cell := range c.cells {
		if cell.number != 0 && (cell.kind == snmpclient.Counter32 || cell.kind == snmpclient.Counter64 || cell.kind == snmpclient.TimeTicks) {
			c.own()
			c.cells[i].number = 0
		}
	}
}
