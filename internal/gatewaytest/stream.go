package gatewaytest

import (
	"context"
	"fmt"
	"testing"
	"time"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
)

// A Stream is a Subscribe RPC, and what a client that applies it holds. It
// receives only within its methods, so between them it is a stalled client.
type Stream struct {
	RPC gpb.GNMI_SubscribeClient
	// Leaves is the outcome of all the notifications so far.
	Leaves Leaves
	// Deletes are the deleted paths so far, in order.
	Deletes       []string
	Notifications []*gpb.Notification
	Syncs         int
	// Observe, if set, is called after each notification has been applied.
	Observe func(*gpb.Notification)

	t      testing.TB
	client *Client
	cancel context.CancelFunc
}

// Open sends a subscription list. The stream is closed when the test ends.
func (c *Client) Open(t testing.TB, list *gpb.SubscriptionList) *Stream {
	t.Helper()
	return c.OpenRequest(t, &gpb.SubscribeRequest{Request: &gpb.SubscribeRequest_Subscribe{Subscribe: list}})
}

// OpenRequest is Open for any first message.
func (c *Client) OpenRequest(t testing.TB, request *gpb.SubscribeRequest) *Stream {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	s := &Stream{Leaves: Leaves{}, t: t, client: c, cancel: cancel}
	var err error
	if s.RPC, err = c.Subscribe(ctx); err != nil {
		t.Fatal(err)
	}
	_ = s.RPC.Send(request) // why it failed is for Recv to say
	return s
}

// Close ends the RPC.
func (s *Stream) Close() { s.cancel() }

func (s *Stream) receive() error {
	s.t.Helper()
	response, err := s.RPC.Recv()
	if err != nil {
		return err
	}
	n := response.GetUpdate()
	if n == nil {
		s.Syncs++
		return nil
	}
	if n.GetTimestamp() == 0 || len(n.GetUpdate())+len(n.GetDelete()) == 0 {
		s.t.Errorf("a notification lacks a timestamp or content: %v", n)
	}
	for _, path := range n.GetDelete() {
		_, name, _ := locate(&gpb.Path{Elem: n.GetPrefix().GetElem()}, path)
		s.Deletes = append(s.Deletes, name)
	}
	s.Notifications = append(s.Notifications, n)
	if s.client.apply(s.t, s.Leaves, n); s.Observe != nil {
		s.Observe(n)
	}
	return nil
}

// Until receives until check returns nil, and fails with its last error if the
// stream ends or stays silent.
func (s *Stream) Until(check func() error) {
	s.t.Helper()
	defer time.AfterFunc(patience, s.cancel).Stop()
	for wanting := check(); wanting != nil; wanting = check() {
		if err := s.receive(); err != nil {
			s.t.Fatalf("%v; the stream ended with %v", wanting, err)
		}
	}
}

// Await receives until the leaves have the wanted values.
func (s *Stream) Await(want Leaves) {
	s.t.Helper()
	s.Until(func() error { return s.Leaves.Check(want) })
}

// Sync receives up to and including the next sync.
func (s *Stream) Sync() {
	s.t.Helper()
	want := s.Syncs + 1
	s.Until(func() error { return atLeast("syncs", s.Syncs, want) })
}

// Next returns the next n notifications.
func (s *Stream) Next(n int) []*gpb.Notification {
	s.t.Helper()
	had := len(s.Notifications)
	s.Until(func() error { return atLeast("notifications", len(s.Notifications)-had, n) })
	return s.Notifications[had:]
}

func atLeast(what string, got, want int) error {
	if got < want {
		return fmt.Errorf("got %d %s, want %d", got, what, want)
	}
	return nil
}

// End receives to the end of the RPC, and returns its error or io.EOF.
func (s *Stream) End() error {
	s.t.Helper()
	defer time.AfterFunc(patience, s.cancel).Stop()
	for {
		if err := s.receive(); err != nil {
			return err
		}
	}
}

// TrySync is Sync for a stream that may end first, and returns why it did.
func (s *Stream) TrySync() (err error) {
	s.t.Helper()
	defer time.AfterFunc(patience, s.cancel).Stop()
	for had := s.Syncs; s.Syncs == had && err == nil; {
		err = s.receive()
	}
	return err
}
