package simulator

import (
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/gosnmp/gosnmp"

	"github.com/mibgate/mibgate/snmpclient"
)

// Faults are the ways in which an agent misbehaves. Requests and SETs are
// numbered from 1, starting when the faults are set; 0 means none.
type Faults struct {
	// Delay holds each request back before it is served. Requests wait side by
	// side, as on a long link.
	Delay time.Duration
	// Loss is the chance, from 0 to 1, that a request or else its reply is lost.
	Loss float64
	// Seed decides which are lost.
	Seed uint64
	// Silent loses every request.
	Silent bool

	// FailSubtree answers genErr to whatever touches this object, table or OID.
	FailSubtree string
	// FailRequest answers genErr to the nth request.
	FailRequest int

	// RefuseSet answers resourceUnavailable to the nth SET.
	RefuseSet int
	// LoseSet loses the nth SET before it is applied.
	LoseSet int
	// LoseSetReply applies the nth SET and loses the reply.
	LoseSetReply int
	// MaxSetSize answers tooBig to a SET whose message has more bytes.
	MaxSetSize int
}

// A saboteur applies Faults to one request after another.
type saboteur struct {
	Faults
	failing        snmpclient.OID
	random         *rand.Rand
	requests, sets int
}

// SetFaults replaces the agent's faults. The zero Faults makes it healthy.
func (a *Agent) SetFaults(f Faults) {
	s := saboteur{Faults: f, random: rand.New(rand.NewPCG(f.Seed, 0))}
	if f.FailSubtree != "" {
		s.failing = a.router.OID(f.FailSubtree)
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.saboteur = s
}

// A fate is what will become of one request.
type fate struct {
	delay           time.Duration
	lost, replyLost bool
	refused         refusal
	failing         snmpclient.OID
	hold            *Hold
}

func (s *saboteur) judge(r *Request) fate {
	f := fate{delay: s.Delay, lost: s.Silent, failing: s.failing}
	if s.Loss > 0 {
		chance := s.random.Float64()
		f.lost, f.replyLost = f.lost || chance < s.Loss/2, chance < s.Loss
	}
	if s.requests++; s.requests == s.FailRequest {
		f.refused = refusal{gosnmp.GenErr, min(1, len(r.Varbinds))}
	}
	if !r.IsSet() {
		return f
	}
	s.sets++
	f.lost, f.replyLost = f.lost || s.sets == s.LoseSet, f.replyLost || s.sets == s.LoseSetReply
	failing := slices.IndexFunc(r.Varbinds, func(vb snmpclient.Varbind) bool { return s.failing != "" && vb.Name.HasPrefix(s.failing) })
	switch {
	case s.MaxSetSize > 0 && r.Size > s.MaxSetSize:
		f.refused = tooBig
	case s.sets == s.RefuseSet:
		f.refused = refusal{gosnmp.ResourceUnavailable, min(1, len(r.Varbinds))}
	case failing >= 0:
		f.refused = refusal{gosnmp.GenErr, failing + 1}
	}
	return f
}

// A Hold stops one SET before it is applied. Other requests are served meanwhile.
type Hold struct {
	// Reached is closed when the SET has arrived.
	Reached <-chan struct{}

	reached chan struct{}
	left    int // SETs until this one
	verdict chan bool
	once    sync.Once
}

// HoldSet holds the nth SET from now, until it is released or dropped or the
// agent closes. It replaces a hold that has not been reached.
func (a *Agent) HoldSet(n int) *Hold {
	reached := make(chan struct{})
	h := &Hold{Reached: reached, reached: reached, left: n, verdict: make(chan bool, 1)}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.hold = h
	return h
}

// Release lets the SET go on.
func (h *Hold) Release() { h.once.Do(func() { h.verdict <- true }) }

// Drop loses the SET.
func (h *Hold) Drop() { h.once.Do(func() { h.verdict <- false }) }
