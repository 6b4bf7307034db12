package gnmi

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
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
	// siblings are the client's cursors on the same router, this one among them.
	siblings []*cursor
}

// A queue holds the cursors that have news, each at most once, so that it stays
// small however far the client falls behind.
type queue struct {
	mu      sync.Mutex
	cursors []*cursor
	signal  chan struct{}
}

func newQueue() *queue { return &queue{signal: make(chan struct{}, 1)} }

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

// listen returns a context that ends if a STREAM's client goes, or says more.
func (sn *session) listen(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, fail := context.WithCancelCause(ctx)
	go func() {
		// A client may close its side and go on listening.
		if _, err := sn.stream.Recv(); err == nil {
			fail(status.Error(codes.InvalidArgument, "a STREAM subscription takes no message after its subscription list"))
		} else if !errors.Is(err, io.EOF) {
			fail(err)
		}
	}()
	return ctx, func() { fail(nil) }
}

// subscribe returns a cursor for each group. They are to be closed even if it fails.
func (sn *session) subscribe(router *device.Device, target string, news *queue) (cursors []*cursor, err error) {
	for _, g := range sn.groups {
		c := &cursor{encoder: g.encoder, target: target, format: fmt.Sprintf("%q %q %t", target, g.encoder.origin, g.encoder.ietf)}
		if c.subscription, err = router.Subscribe(g.Request, func() { news.push(c) }); err != nil {
			break
		}
		cursors = append(cursors, c)
	}
	for _, c := range cursors {
		c.siblings = cursors
	}
	return cursors, err
}

func closeAll(cursors []*cursor) {
	for _, c := range cursors {
		c.subscription.Close()
	}
}

// follow serves a STREAM until the client goes.
func (sn *session) follow(ctx context.Context) error {
	ctx, stop := sn.listen(ctx)
	defer stop()
	news, unsynced := newQueue(), 0
	for _, router := range sn.targets.routers {
		cursors, err := sn.subscribe(router, sn.targets.label(router.Name()), news)
		defer closeAll(cursors)
		if err != nil {
			return err
		}
		unsynced += len(cursors)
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
	if earlier == nil && sn.list.GetUpdatesOnly() {
		c.sent = frame
	}
	messages, err := c.advance(frame)
	if err != nil {
		return err
	}
	return sn.send(messages)
}

// advance returns the encoded responses that take the client to a frame.
func (c *cursor) advance(frame *feed.Frame) ([][]byte, error) {
	earlier := c.sent
	if c.sent = frame; frame == earlier {
		return nil, nil
	}
	messages, err := frame.Encoded(earlier, c.format, func(change feed.Change) ([]byte, error) { return c.encoder.marshal(c.target, change) })
	if err != nil {
		return nil, encodingFailure(err)
	}
	if earlier == nil || len(c.siblings) == 1 {
		return messages, nil
	}
	return c.restore(slices.Clip(messages), frame.Deletes(earlier))
}

// restore appends what a cursor's deletes took from its siblings. A delete
// removes the whole entry, which they may since have found to be back.
func (c *cursor) restore(messages [][]byte, deletes []feed.Change) ([][]byte, error) {
	for _, sibling := range c.siblings {
		if sibling == c {
			continue
		}
		for change := range sibling.sent.Wiped(deletes) {
			message, err := sibling.encoder.marshal(sibling.target, change)
			if err != nil {
				return nil, encodingFailure(err)
			}
			messages = append(messages, message)
		}
	}
	return messages, nil
}

func (sn *session) send(messages [][]byte) error {
	for _, message := range messages {
		if err := sn.stream.Send(premarshalled(message)); err != nil {
			return err
		}
	}
	return nil
}
