package simulator

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"sync"
	"time"

	"github.com/mibgate/mibgate/snmpclient"
)

// Sizes of a message: what one Ethernet frame holds, what every agent must
// accept, and what UDP can carry.
const (
	DefaultMaxSize = 1472
	smallestSize   = 484
	largestSize    = 65507
)

// enginePrefix begins an engine id of text under the enterprise for examples.
const enginePrefix = "\x80\x00\x7e\xd9\x04"

// Options say how an agent is reached. The zero Options suit a test.
type Options struct {
	// Listen is a UDP address. The default is a free port on 127.0.0.1.
	Listen string
	// Community reads and writes in SNMPv1 and SNMPv2c. The default is "public".
	Community string
	// MaxSize bounds a reply, in bytes. The default is DefaultMaxSize.
	MaxSize int

	// Users may read and write in SNMPv3, each at exactly its security level.
	Users []snmpclient.User
	// EngineID is 5 to 32 raw bytes. The default is random.
	EngineID string
	// Contexts are the routers behind SNMPv3 context names other than "".
	Contexts map[string]*Router

	// Traps is the first trap target; see Agent.SetTrapTarget.
	Traps TrapTarget
}

// An Agent serves a router over UDP. It is safe for concurrent use.
type Agent struct {
	router  *Router
	options Options
	conn    *net.UDPConn
	closed  chan struct{}
	closing sync.Once
	running sync.WaitGroup

	accounts   map[string]account
	rejections map[snmpclient.OID]uint32 // by cause; only receive touches it

	mu       sync.Mutex
	traps    TrapTarget
	saboteur saboteur
	hook     func(Request)
	hold     *Hold
	counts   Counts
	returned map[*Object]int
	inFlight int
}

// Serve starts an agent, which runs until it is closed.
func Serve(router *Router, options Options) (*Agent, error) {
	options.Community = cmp.Or(options.Community, "public")
	options.MaxSize = cmp.Or(options.MaxSize, DefaultMaxSize)
	if options.MaxSize < smallestSize || options.MaxSize > largestSize {
		return nil, fmt.Errorf("the largest reply must have %d to %d bytes, not %d", smallestSize, largestSize, options.MaxSize)
	}
	options.EngineID = cmp.Or(options.EngineID, enginePrefix+rand.Text()[:12])
	if n := len(options.EngineID); n < 5 || n > 32 {
		return nil, fmt.Errorf("an engine id has 5 to 32 bytes, not %d", n)
	}
	a := &Agent{
		router: router, options: options, closed: make(chan struct{}),
		accounts: map[string]account{}, rejections: map[snmpclient.OID]uint32{}, returned: map[*Object]int{},
	}
	for _, user := range options.Users {
		var err error
		if a.accounts[user.Name], err = localize(user, options.EngineID); err != nil {
			return nil, err
		}
	}
	if err := a.SetTrapTarget(options.Traps); err != nil {
		return nil, err
	}
	address, err := net.ResolveUDPAddr("udp", cmp.Or(options.Listen, "127.0.0.1:0"))
	if err != nil {
		return nil, err
	}
	if a.conn, err = net.ListenUDP("udp", address); err != nil {
		return nil, err
	}
	a.running.Go(a.receive)
	return a, nil
}

// Addr returns the host and port that the agent listens on.
func (a *Agent) Addr() string { return a.conn.LocalAddr().String() }

// EngineID returns the raw bytes of the agent's SNMPv3 engine id.
func (a *Agent) EngineID() string { return a.options.EngineID }

// Router returns the router that the agent serves.
func (a *Agent) Router() *Router { return a.router }

// Close stops the agent and waits for its goroutines, including any in a hook.
// It may be called more than once.
func (a *Agent) Close() {
	a.closing.Do(func() {
		close(a.closed)
		a.conn.Close()
	})
	a.running.Wait()
}

// OnRequest has hook see each request before it is served or lost, in place of
// any earlier hook. Calls are concurrent, and hold up only their own request.
// A hook may change the router and the faults.
func (a *Agent) OnRequest(hook func(Request)) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.hook = hook
}

func (a *Agent) receive() {
	buffer := make([]byte, largestSize)
	for {
		n, from, err := a.conn.ReadFromUDPAddrPort(buffer)
		if errors.Is(err, net.ErrClosed) {
			return
		}
		r, report := a.decode(buffer[:n])
		if report != nil {
			a.report(report, from)
		}
		if r == nil {
			continue
		}
		r.From, r.Size = from, n
		f, hook := a.admit(r)
		a.running.Go(func() {
			if hook != nil {
				hook(*r)
			}
			reply, returned := a.serve(r, f)
			a.discharge(returned)
			if reply != nil && !f.replyLost {
				a.reply(reply, from)
			}
		})
	}
}

// report sends a Report, which is not counted and suffers only delay and silence.
func (a *Agent) report(message []byte, to netip.AddrPort) {
	a.mu.Lock()
	f := fate{delay: a.saboteur.Delay, lost: a.saboteur.Silent}
	a.mu.Unlock()
	a.running.Go(func() {
		if a.await(f) {
			a.reply(message, to)
		}
	})
}

func (a *Agent) reply(message []byte, to netip.AddrPort) {
	_, _ = a.conn.WriteToUDPAddrPort(message, to) // a failure is one more lost datagram
}

// serve returns a request's reply, if it gets one, and the objects read for it.
func (a *Agent) serve(r *Request, f fate) (reply []byte, returned []*Object) {
	if !a.await(f) {
		return nil, nil
	}
	var varbinds []byte
	refused := f.refused
	switch {
	case refused != refusal{}:
	case r.IsSet():
		if varbinds, refused = encodeVarbinds(r.Varbinds), tooBig; len(varbinds) <= r.room {
			r.router.Update(func(tx *Tx) { refused = tx.set(r.Varbinds) })
		}
	default:
		r.router.view(func(tx *Tx) {
			read := reading{Request: r, tx: tx, failing: f.failing}
			if refused = read.run(); refused == (refusal{}) {
				varbinds, returned = read.varbinds, read.returned
			}
		})
	}
	return r.response(varbinds, refused), returned
}

// await sits out a request's hold and delay, and reports whether to serve it.
func (a *Agent) await(f fate) bool {
	if f.hold != nil {
		close(f.hold.reached)
		select {
		case released := <-f.hold.verdict:
			f.lost = f.lost || !released
		case <-a.closed:
			return false
		}
	}
	if f.delay > 0 && !f.lost {
		select {
		case <-time.After(f.delay):
		case <-a.closed:
			return false
		}
	}
	return !f.lost
}
