package snmpclient

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"sync"
	"testing"
	"time"

	"github.com/gosnmp/gosnmp"
	"go.uber.org/goleak"
)

func TestClosedPortFailsAtOnce(t *testing.T) {
	// A socket that is connected elsewhere refuses datagrams, yet keeps the port taken.
	conn, err := net.DialUDP("udp", nil, listenUDP(t, "127.0.0.1").LocalAddr().(*net.UDPAddr))
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	c := (&agent{conn: conn}).client(t, Config{Retries: 1})
	_, err = c.Walk(t.Context(), columns(1))
	if wantError(t, err, ErrNoReply, "port is closed"); c.size.current() != 50 {
		t.Errorf("a closed port shrank the size to %d", c.size.current())
	}
}

func TestRepliesFromASecondSocket(t *testing.T) {
	t.Parallel()
	m := table(3)
	a := startAgentOn(t, listenUDP(t, "127.0.0.1"), listenUDP(t, "127.0.0.1"), func(q message) [][]byte {
		return append([][]byte{impostors["id 0"](q)}, m.script(q)...)
	})
	_, err := a.client(t, Config{Timeout: hasty}).Get(t.Context(), columns(1))
	wantError(t, err, ErrNoReply, "set any-source")
	wantGet(t, a.client(t, Config{AnySource: true}), m)
}

func TestIPv6(t *testing.T) {
	m, conn := table(3), listenUDP(t, "::1")
	a := startAgentOn(t, conn, conn, m.script)
	wantWalk(t, a.client(t, Config{}), m, columns(1))
	wantWalk(t, a.client(t, Config{AnySource: true}), m, columns(1))
}

func TestHostName(t *testing.T) {
	m := table(3)
	port := startAgent(t, m.script).conn.LocalAddr().(*net.UDPAddr).Port
	c, err := New(Config{Address: fmt.Sprint("localhost:", port), Community: community, Timeout: patient})
	if err != nil {
		t.Fatal(err)
	}
	wantGet(t, c, m)
}

func TestCancelEndsTheWaitForAReplyAndForASlot(t *testing.T) {
	asked := make(chan struct{}, 1)
	c := startAgent(t, func(message) [][]byte { asked <- struct{}{}; return nil }).client(t, Config{Timeout: time.Hour, MaxInFlight: 1})
	ctx, cancel := context.WithCancel(t.Context())
	done := make(chan error)
	go func() { done <- c.Set(ctx, setting(table(1))) }()
	<-asked

	brief, stop := context.WithTimeout(t.Context(), time.Millisecond)
	defer stop()
	_, err := c.Get(brief, columns(1))
	wantError(t, err, context.DeadlineExceeded, "")
	cancel()
	if wantError(t, <-done, context.Canceled, ""); c.Stats().Requests != 1 {
		t.Errorf("%d requests were sent, want 1", c.Stats().Requests)
	}
}

func TestMaxInFlightHoldsOverAllCallers(t *testing.T) {
	const most = 3
	m, conn := table(12, 12, 12, 12, 12, 12), listenUDP(t, "127.0.0.1")
	// The agent holds its replies back until requests stop coming.
	peak := make(chan int)
	go func() {
		held, highest, buffer := map[netip.AddrPort]message{}, 0, make([]byte, 1<<16)
		for {
			_ = conn.SetReadDeadline(time.Now().Add(2 * time.Millisecond))
			n, from, err := conn.ReadFromUDPAddrPort(buffer)
			if errors.Is(err, net.ErrClosed) {
				peak <- highest
				return
			}
			if packet, err := new(gosnmp.GoSNMP).SnmpDecodePacket(buffer[:max(n, 0)]); err == nil {
				held[from] = messageOf(packet)
				highest = max(highest, len(held))
			} else {
				for to, q := range held {
					_, _ = conn.WriteToUDPAddrPort(m.answer(q).bytes(), to)
				}
				clear(held)
			}
		}
	}()
	c := (&agent{conn: conn}).client(t, Config{MaxInFlight: most, MaxValues: 6})
	var callers sync.WaitGroup
	for _, caller := range []*Client{c, c, c.InContext("red"), c.InContext("blue")} {
		callers.Go(func() {
			_, walkErr := caller.Walk(t.Context(), columns(6))
			_, getErr := caller.Get(t.Context(), columns(30))
			if err := errors.Join(walkErr, getErr, caller.Set(t.Context(), setting(m[:1]))); err != nil {
				t.Error(err)
			}
		})
	}
	callers.Wait()
	_ = conn.Close()
	if got := <-peak; got != most {
		t.Errorf("up to %d requests were outstanding, want %d", got, most)
	}
}

func TestNothingIsHeldBetweenCalls(t *testing.T) {
	m := table(60, 60, 60, 60)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var c *Client
	var used []socket
	a := startAgent(t, func(q message) [][]byte {
		if q.kind == gosnmp.SetRequest {
			cancel()
			return nil
		}
		return m.script(q)
	})
	c = a.client(t, Config{Trace: func(Exchange) {
		c.sockets.mu.Lock()
		defer c.sockets.mu.Unlock()
		used = append(used, c.sockets.idle...)
	}})
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	wantWalk(t, c, m, columns(4))
	wantGet(t, c, m)
	wantError(t, c.Set(ctx, setting(m[:1])), context.Canceled, "")
	if len(used) == 0 || len(c.sockets.slots) != 0 {
		t.Fatalf("%d sockets were seen and %d slots are taken", len(used), len(c.sockets.slots))
	}
	for _, s := range used {
		if err := s.Close(); !errors.Is(err, net.ErrClosed) {
			t.Errorf("socket %s was still open", s.LocalAddr())
		}
	}
}
