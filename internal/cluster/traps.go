package cluster

import (
	"bytes"
	"context"
	"encoding/gob"
	"sync"
	"sync/atomic"

	"github.com/mibgate/mibgate/internal/device"
	"github.com/mibgate/mibgate/snmpclient"
)

const trapsCall Kind = "traps"

// mostQueued bounds the traps that wait for one member. One that is dropped
// costs only time, since the next poll finds the change.
const mostQueued = 1 << 14

// A notice is what an owner needs of a trap: which it was and which rows it names.
type notice struct {
	Router   string
	Rejected bool
	Trap     snmpclient.OID
	Names    []snmpclient.OID
}

// A trapRelay takes traps to their routers' owners in batches. Each owner has its
// own queue, so one that hangs delays no other's.
type trapRelay struct {
	member             *Member
	fleet              *device.Fleet
	forwarded, dropped atomic.Uint64

	mu     sync.Mutex
	queues map[*Peer][]notice // has an owner while a goroutine is sending to it
}

func newTrapRelay(m *Member, fleet *device.Fleet) *trapRelay {
	t := &trapRelay{member: m, fleet: fleet, queues: map[*Peer][]notice{}}
	m.Handle(trapsCall, t.receive)
	return t
}

// A Mailbox takes a router's traps to its owner. Its methods do not block.
type Mailbox struct {
	relay  *trapRelay
	router string
}

// Mailbox returns that of a router.
func (m *Member) Mailbox(router string) Mailbox { return Mailbox{m.traps, router} }

// Name returns the router's name.
func (b Mailbox) Name() string { return b.router }

// Trap passes on an authentic notification.
func (b Mailbox) Trap(trap snmpclient.OID, varbinds []snmpclient.Varbind) {
	n := notice{Router: b.router, Trap: trap}
	for _, vb := range varbinds {
		n.Names = append(n.Names, vb.Name)
	}
	b.relay.route(n)
}

// RejectTrap has the owner count a notification that was not authentic.
func (b Mailbox) RejectTrap() { b.relay.route(notice{Router: b.router, Rejected: true}) }

func (t *trapRelay) route(n notice) {
	if t.deliver(n) {
		return
	}
	owner := t.member.Owner(n.Router)
	t.mu.Lock()
	defer t.mu.Unlock()
	queue, sending := t.queues[owner]
	if owner == nil || owner.local != nil || len(queue) >= mostQueued {
		t.dropped.Add(1)
		return
	}
	if t.queues[owner] = append(queue, n); !sending {
		go t.send(owner)
	}
}

// deliver reports whether the router is this member's.
func (t *trapRelay) deliver(n notice) bool {
	d := t.fleet.Device(n.Router)
	switch {
	case d == nil:
		return false
	case n.Rejected:
		d.RejectTrap()
	default:
		varbinds := make([]snmpclient.Varbind, len(n.Names))
		for i, name := range n.Names {
			varbinds[i].Name = name
		}
		d.Trap(n.Trap, varbinds)
	}
	return true
}

func (t *trapRelay) send(owner *Peer) {
	for batch := t.take(owner); len(batch) > 0; batch = t.take(owner) {
		var request bytes.Buffer
		err := gob.NewEncoder(&request).Encode(batch)
		if err == nil {
			ctx, cancel := context.WithTimeout(context.Background(), t.member.config.LeaseTTL)
			err = owner.Call(ctx, Call{Kind: trapsCall, Request: request.Bytes()}, Report.Err)
			cancel()
		}
		if err == nil {
			t.forwarded.Add(uint64(len(batch)))
		} else {
			t.dropped.Add(uint64(len(batch)))
		}
	}
}

// take empties an owner's queue. If that was empty, the sender must end.
func (t *trapRelay) take(owner *Peer) []notice {
	t.mu.Lock()
	defer t.mu.Unlock()
	batch := t.queues[owner]
	if t.queues[owner] = nil; len(batch) == 0 {
		delete(t.queues, owner)
	}
	return batch
}

func (t *trapRelay) receive(_ context.Context, call Call, _ func(Report) error) error {
	var batch []notice
	err := gob.NewDecoder(bytes.NewReader(call.Request)).Decode(&batch)
	for _, n := range batch {
		if !t.deliver(n) {
			t.dropped.Add(1)
		}
	}
	return err
}
