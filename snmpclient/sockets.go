package snmpclient

import (
	"context"
	"fmt"
	"math"
	"net"
	"net/netip"
	"strconv"
	"sync"
)

// sockets lends a UDP socket to each request in flight. It keeps them between
// the requests of a call, and closes them all when no call is under way, so an
// idle client holds nothing.
type sockets struct {
	host      string
	port      uint16
	anySource bool
	slots     chan struct{}

	mu    sync.Mutex
	peer  netip.AddrPort // invalid until resolved
	calls int
	idle  []socket
}

type socket struct {
	*net.UDPConn
	to netip.AddrPort // invalid if the socket is connected
}

func (s socket) send(b []byte) (err error) {
	if s.to.IsValid() {
		_, err = s.WriteToUDPAddrPort(b, s.to)
	} else {
		_, err = s.Write(b)
	}
	return err
}

// A buffer holds any datagram.
type buffer [math.MaxUint16]byte

var buffers = sync.Pool{New: func() any { return new(buffer) }} //nolint:forbidigo // sync.Pool's own signature

func (s *sockets) String() string { return net.JoinHostPort(s.host, strconv.Itoa(int(s.port))) }

// hold marks the start of a call, and returns what marks its end.
func (s *sockets) hold() (release func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.calls++
	return func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		if s.calls--; s.calls == 0 {
			for _, idle := range s.idle {
				_ = idle.Close()
			}
			s.idle = nil
		}
	}
}

// take waits until another request may be in flight.
func (s *sockets) take(ctx context.Context) (socket, error) {
	if err := ctx.Err(); err != nil {
		return socket{}, err
	}
	select {
	case s.slots <- struct{}{}:
	case <-ctx.Done():
		return socket{}, ctx.Err()
	}
	s.mu.Lock()
	if n := len(s.idle) - 1; n >= 0 {
		defer s.mu.Unlock()
		last := s.idle[n]
		s.idle = s.idle[:n]
		return last, nil
	}
	s.mu.Unlock()
	opened, err := s.open(ctx)
	if err != nil {
		<-s.slots
	}
	return opened, err
}

// give returns a socket. One whose request went unanswered is closed, and the
// host is looked up afresh in case it has moved.
func (s *sockets) give(used socket, answered bool) {
	s.mu.Lock()
	if answered {
		s.idle = append(s.idle, used)
	} else {
		_ = used.Close()
		s.peer = netip.AddrPort{}
	}
	s.mu.Unlock()
	<-s.slots
}

func (s *sockets) open(ctx context.Context) (opened socket, err error) {
	peer, err := s.resolve(ctx)
	if err != nil {
		return socket{}, err
	}
	if s.anySource {
		opened.to = peer
		opened.UDPConn, err = net.ListenUDP("udp", nil)
	} else {
		opened.UDPConn, err = net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(peer))
	}
	if err != nil {
		return socket{}, fmt.Errorf("%w from %s: %w", ErrNoReply, s, err)
	}
	return opened, nil
}

func (s *sockets) resolve(ctx context.Context) (netip.AddrPort, error) {
	s.mu.Lock()
	peer := s.peer
	s.mu.Unlock()
	if peer.IsValid() {
		return peer, nil
	}
	ip, err := netip.ParseAddr(s.host)
	if err != nil {
		found, err := net.DefaultResolver.LookupNetIP(ctx, "ip", s.host)
		if err != nil {
			return peer, fmt.Errorf("%w from %s: %w", ErrNoReply, s, err)
		}
		// Agents listen on IPv4 far more often than on both.
		ip = found[0]
		for _, candidate := range found {
			if candidate.Unmap().Is4() {
				ip = candidate
				break
			}
		}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.peer = netip.AddrPortFrom(ip.Unmap(), s.port)
	return s.peer, nil
}
