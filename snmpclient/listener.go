package snmpclient

import (
	"context"
	"errors"
	"fmt"
	"math"
	"net"
	"net/netip"
	"sync/atomic"
)

// A Sender is an agent whose notifications are wanted. Its functions are
// called one at a time by Listener.Serve, and must not block.
type Sender struct {
	// Version says which credentials count. V1 and V2c each admit the other,
	// since routers that are read with one often send traps with the other.
	Version   Version
	Community Secret // for V1 and V2c
	User      User   // for V3

	// Accept receives an authentic trap or inform: its snmpTrapOID, and its
	// varbinds without that and sysUpTime. It must not change them.
	Accept func(trap OID, varbinds []Varbind)
	// Reject learns why a datagram from the sender's address was malformed or
	// fitted none of the senders there. The reason holds no secret.
	Reject func(reason error)
}

// A Listener receives traps and informs of every version on one socket.
type Listener struct {
	conn    *net.UDPConn
	senders func(source netip.Addr) []Sender
	usm     *receiver
	unknown atomic.Uint64
}

// Listen opens a UDP address such as "0.0.0.0:162". For each datagram, senders
// returns the agents that may send from its source, which is never an
// IPv4-mapped address and has no zone. Every one that it fits accepts it.
//
// The engine id that SNMPv3 informs are sent to is derived from the host's name
// and the port, so it survives a restart.
func Listen(address string, senders func(source netip.Addr) []Sender) (*Listener, error) {
	conn, err := net.ListenPacket("udp", address)
	if err != nil {
		return nil, fmt.Errorf("listening for traps: %w", err)
	}
	l := &Listener{conn: conn.(*net.UDPConn), senders: senders}
	// A failed link sets off thousands of traps at once. Linux trims the
	// request to its limit; other systems refuse it.
	for size := 8 << 20; size > math.MaxUint16 && l.conn.SetReadBuffer(size) != nil; {
		size /= 2
	}
	l.usm = newReceiver(l.Addr().Port())
	return l, nil
}

// Addr returns the address listened on.
func (l *Listener) Addr() netip.AddrPort { return l.conn.LocalAddr().(*net.UDPAddr).AddrPort() }

// EngineID returns the SNMPv3 engine id that informs must be sent to. Agents
// that do not discover it need it in their configuration.
func (l *Listener) EngineID() []byte { return []byte(l.usm.engineID) }

// Unknown returns how many datagrams came from an address with no sender.
func (l *Listener) Unknown() uint64 { return l.unknown.Load() }

// Close releases the socket and ends Serve.
func (l *Listener) Close() error { return l.conn.Close() }

// Serve receives until ctx ends or the listener is closed, and then returns nil
// with the socket released. Call it once.
func (l *Listener) Serve(ctx context.Context) error {
	defer l.Close()
	defer context.AfterFunc(ctx, func() { _ = l.Close() })()
	buffer := make([]byte, math.MaxUint16)
	for {
		n, from, err := l.conn.ReadFromUDPAddrPort(buffer)
		if errors.Is(err, net.ErrClosed) {
			return nil
		}
		if err != nil {
			return fmt.Errorf("receiving traps: %w", err)
		}
		if reply := l.receive(from.Addr().Unmap().WithZone(""), buffer[:n]); reply != nil {
			_, _ = l.conn.WriteToUDPAddrPort(reply, from) // an agent that misses it sends again
		}
	}
}

// receive hands a datagram to the senders that it fits, and returns what to
// answer: an inform's acknowledgement, an SNMPv3 Report, or nil.
func (l *Listener) receive(source netip.Addr, datagram []byte) []byte {
	senders := l.senders(source)
	if len(senders) == 0 {
		l.unknown.Add(1)
		return nil
	}
	var best verdict
	for i, sender := range senders {
		var v verdict
		if sender.Version == V3 {
			v = l.usm.judge(source, datagram, sender.User)
		} else {
			v = judgeCommunity(datagram, sender.Community)
		}
		if v.progress == accepted {
			sender.Accept(v.trap, v.varbinds)
		}
		if i == 0 || v.progress > best.progress {
			best = v
		}
	}
	if best.reason != nil {
		for _, sender := range senders {
			sender.Reject(best.reason)
		}
	}
	if best.reply == nil {
		return nil
	}
	return best.reply()
}

// A verdict is what one sender's credentials make of a datagram.
type verdict struct {
	notification
	progress progress
	reason   error         // nil if accepted, and for the steps of SNMPv3 discovery
	reply    func() []byte // nil if no answer is due
}

// progress is how far a datagram got. Of several senders at one address, the
// one with which it got furthest gives the reason and the reply.
type progress uint8

const (
	unread progress = iota
	rightVersion
	rightUser
	authentic
	accepted
)
