package gnmi

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/mibgate/mibgate/internal/device"
	"github.com/mibgate/mibgate/internal/feed"
)

// A cursor is a client's place in one group's stream from one router.
type cursor struct {
	subscription *device.Subscription
	encoder      *encoder
	target       string
	// format is equal for clients that are sent the same bytes.
	format string
	sent   *feed.Frame // nil until the first
	queued bool        // guarded by the queue's mutex
}

// A queue holds the cursors that have news, each at most once, so that it stays
// small however far the client falls behind.
type queue struct {
	mu      sync.Mutex
	cursors []*cursor
	signal  chan struct{}
}

func (q *queue) push(c *cursor) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if !c.queued {
		c.queued, q.cursors = true, append(q.cursors, c)
	}
	select {
	case q.signal <- struct{}{}:
	default:
	}
}

func (q *queue) pop() *cursor {
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.cursors) == 0 {
		return nil
	}
	c := q.cursors[0]
	c.queued, q.cursors = false, q.cursors[1:]
	return c
}

// follow serves a STREAM until the client goes.
func (sn *session) follow(ctx context.Context) error {
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	go func() {
		// A client may close its side and go on listening.
		if _, err := sn.stream.Recv(); err == nil {
			fail(status.Error(codes.InvalidArgument, "a STREAM subscription takes no message after its subscription list"))
		} else if !errors.Is(err, io.EOF) {
			fail(err)
		}
	}()

	news, unsynced := &queue{signal: make(chan struct{}, 1)}, 0
	for _, router := range sn.targets.routers {
		for _, g := range sn.groups {
			c := &cursor{encoder: g.encoder, target: sn.targets.label(router)}
			c.format = fmt.Sprintf("%q %q %t", c.target, g.encoder.origin, g.encoder.ietf)
			var err error
			if c.subscription, err = router.Subscribe(g.Request, func() { news.push(c) }); err != nil {
				return err
			}
			defer c.subscription.Close()
			unsynced++
		}
	}
	for synced := false; ; {
		if unsynced == 0 && !synced {
			if err := sn.stream.Send(syncResponse); err != nil {
				return err
			}
			synced = true
		}
		if c := news.pop(); c != nil && ctx.Err() == nil {
			if c.sent == nil {
				unsynced--
			}
			if err := sn.catchUp(c); err != nil {
				return err
			}
			continue
		}
		select {
		case <-news.signal:
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}

// catchUp sends what has happened since the cursor's last frame.
func (sn *session) catchUp(c *cursor) error {
	frame, failure := c.subscription.Latest()
	earlier := c.sent
	if errors.Is(failure, device.ErrClosed) || earlier == nil && failure != nil && !sn.targets.all {
		return failure
	}
	if c.sent = frame; frame == earlier || earlier == nil && sn.list.GetUpdatesOnly() {
		return nil
	}
	messages, err := frame.Encoded(earlier, c.format, func(change feed.Change) ([]byte, error) { return c.encoder.marshal(c.target, change) })
	if err != nil {
		return status.Errorf(codes.Internal, "encoding a notification: %v", err)
	}
	for _, message := range messages {
		if err := sn.stream.Send(premarshalled(message)); err != nil {
			return err
		}
	}
	return nil
}
