package gatewaytest

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"
	"time"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/status"

	"github.com/mibgate/mibgate/internal/tree"
)

// patience bounds every wait. It matters only when a test is about to fail.
const patience = time.Minute

// A Client is a gNMI client whose helpers fail the test on any error.
type Client struct {
	gpb.GNMIClient
	Conn *grpc.ClientConn
	// Target is put in the prefix of the helpers' requests.
	Target string
}

// Dial connects to a gateway until the test ends.
func Dial(t testing.TB, address string, creds credentials.TransportCredentials, options ...grpc.DialOption) *Client {
	t.Helper()
	conn, err := grpc.NewClient(address, append(options, grpc.WithTransportCredentials(creds), grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(1<<30)))...)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	return &Client{GNMIClient: gpb.NewGNMIClient(conn), Conn: conn}
}

// To returns a client that names a target.
func (c *Client) To(target string) *Client {
	return &Client{GNMIClient: c.GNMIClient, Conn: c.Conn, Target: target}
}

// Prefix returns the prefix of the client's requests.
func (c *Client) Prefix() *gpb.Path {
	if c.Target == "" {
		return nil
	}
	return &gpb.Path{Target: c.Target}
}

// Path parses a path that may begin with an origin, as in mibgate:/te.
func Path(t testing.TB, text string) *gpb.Path {
	t.Helper()
	path := &gpb.Path{}
	if !strings.HasPrefix(text, "/") {
		path.Origin, text, _ = strings.Cut(text, ":")
	}
	var err error
	if path.Elem, err = tree.ParsePath(text); err != nil {
		t.Fatal(err)
	}
	return path
}

// GetRequest returns a Get of the paths.
func (c *Client) GetRequest(t testing.TB, encoding gpb.Encoding, paths ...string) *gpb.GetRequest {
	t.Helper()
	request := &gpb.GetRequest{Prefix: c.Prefix(), Encoding: encoding}
	for _, path := range paths {
		request.Path = append(request.Path, Path(t, path))
	}
	return request
}

// TryGet sends a Get and returns its leaves, or the RPC's error.
func (c *Client) TryGet(t testing.TB, request *gpb.GetRequest) (Leaves, error) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	response, err := c.Get(ctx, request)
	leaves := Leaves{}
	for _, n := range response.GetNotification() {
		c.apply(t, leaves, n)
	}
	return leaves, err
}

// apply leaves the target out of the leaves' paths unless there may be several.
func (c *Client) apply(t testing.TB, leaves Leaves, n *gpb.Notification) {
	t.Helper()
	if c.Target != "*" {
		n = &gpb.Notification{Prefix: &gpb.Path{Elem: n.GetPrefix().GetElem()}, Update: n.GetUpdate(), Delete: n.GetDelete(), Atomic: n.GetAtomic()}
	}
	if err := leaves.Apply(n); err != nil {
		t.Error(err)
	}
}

// Read returns the leaves of a Get in PROTO.
func (c *Client) Read(t testing.TB, paths ...string) Leaves {
	t.Helper()
	leaves, err := c.TryGet(t, c.GetRequest(t, gpb.Encoding_PROTO, paths...))
	if err != nil {
		t.Fatalf("Get %s: %v", paths, err)
	}
	return leaves
}

// List returns a subscription list in PROTO with a copy of how for each path.
// A nil how is TARGET_DEFINED.
func (c *Client) List(t testing.TB, mode gpb.SubscriptionList_Mode, how *gpb.Subscription, paths ...string) *gpb.SubscriptionList {
	t.Helper()
	list := &gpb.SubscriptionList{Prefix: c.Prefix(), Mode: mode, Encoding: gpb.Encoding_PROTO}
	for _, path := range paths {
		list.Subscription = append(list.Subscription, &gpb.Subscription{
			Path: Path(t, path), Mode: how.GetMode(), SampleInterval: how.GetSampleInterval(),
			HeartbeatInterval: how.GetHeartbeatInterval(), SuppressRedundant: how.GetSuppressRedundant(),
		})
	}
	return list
}

// Once returns the leaves of a ONCE subscription, which must end after its sync.
func (c *Client) Once(t testing.TB, paths ...string) Leaves {
	t.Helper()
	s := c.Open(t, c.List(t, gpb.SubscriptionList_ONCE, nil, paths...))
	defer s.Close()
	if err := s.End(); !errors.Is(err, io.EOF) || s.Syncs != 1 {
		t.Fatalf("ONCE %s ended with %v after %d syncs", paths, err, s.Syncs)
	}
	return s.Leaves
}

// Stream opens a STREAM subscription and waits for its sync.
func (c *Client) Stream(t testing.TB, how *gpb.Subscription, paths ...string) *Stream {
	t.Helper()
	s := c.Open(t, c.List(t, gpb.SubscriptionList_STREAM, how, paths...))
	s.Sync()
	return s
}

// OnChange is a subscription mode for List and Stream.
func OnChange() *gpb.Subscription { return &gpb.Subscription{Mode: gpb.SubscriptionMode_ON_CHANGE} }

// Sample is a subscription mode for List and Stream.
func Sample(every time.Duration) *gpb.Subscription {
	return &gpb.Subscription{Mode: gpb.SubscriptionMode_SAMPLE, SampleInterval: uint64(every)}
}

// WantCode fails the test unless err has the code and mentions all the words.
func WantCode(t testing.TB, err error, code codes.Code, words ...string) {
	t.Helper()
	if status.Code(err) != code {
		t.Errorf("got %v, want code %s", err, code)
		return
	}
	for _, word := range words {
		if !strings.Contains(status.Convert(err).Message(), word) {
			t.Errorf("%v does not mention %q", err, word)
		}
	}
}

// Eventually waits until check returns nil, and fails with its last error if it
// never does.
func Eventually(t testing.TB, check func() error) {
	t.Helper()
	deadline := time.Now().Add(patience)
	for tick := time.Tick(2 * time.Millisecond); ; <-tick {
		err := check()
		if err == nil {
			return
		}
		if time.Now().After(deadline) {
			t.Fatal(err)
		}
	}
}
