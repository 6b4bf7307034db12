package snmpclient

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"syscall"
	"time"

	"github.com/gosnmp/gosnmp"
)

type request struct {
	kind        gosnmp.PDUType
	varbinds    []Varbind
	repetitions int // of a GETBULK
}

// values returns how many values the request asks for.
func (r request) values() int { return len(r.varbinds) * max(r.repetitions, 1) }

// blame returns a refusal as an error, with the position of the varbind at
// fault, or -1 if the agent named none.
func (r request) blame(reply pdu) (int, error) {
	i := reply.blamed - 1
	if len(r.varbinds) == 1 {
		i = 0
	}
	if i < 0 || i >= r.values() {
		return -1, &StatusError{Status: reply.status}
	}
	i %= len(r.varbinds)
	return i, &StatusError{Status: reply.status, Name: r.varbinds[i].Name}
}

// check returns why a PDU with the request's id is not its answer.
func (r request) check(reply pdu) error {
	switch {
	case reply.kind != gosnmp.GetResponse:
		return fmt.Errorf("a PDU of type %#x, not a response", byte(reply.kind))
	case reply.status != noError:
		return nil
	case len(reply.varbinds) > r.values(), r.kind == gosnmp.SetRequest && len(reply.varbinds) < r.values():
		return fmt.Errorf("%d values for a request of %d", len(reply.varbinds), r.values())
	case r.kind == gosnmp.GetRequest || r.kind == gosnmp.SetRequest:
		for i, vb := range reply.varbinds {
			if vb.Name != r.varbinds[i].Name {
				return fmt.Errorf("a value of %s for a request of %s", vb.Name, r.varbinds[i].Name)
			}
		}
	}
	return nil
}

// packet returns the request under a new id, without version or credentials.
func (r request) packet() (*gosnmp.SnmpPacket, error) {
	// gosnmp always gives a message id four bytes, which strict agents refuse
	// for a number that needs fewer.
	const leastID = 1 << 23
	p := &gosnmp.SnmpPacket{
		PDUType:        r.kind,
		RequestID:      leastID + rand.Uint32N(math.MaxInt32-leastID),
		MaxRepetitions: uint32(r.repetitions),
		Variables:      make([]gosnmp.SnmpPDU, len(r.varbinds)),
	}
	for i, vb := range r.varbinds {
		var err error
		if p.Variables[i], err = vb.encode(); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// exchange makes one try. If no answer comes, the error is a silence.
func (c *Client) exchange(ctx context.Context, r request) (pdu, error) {
	if c.usm != nil {
		return c.exchangeV3(ctx, r)
	}
	packet, err := r.packet()
	if err != nil {
		return pdu{}, err
	}
	packet.Version, packet.Community = gosnmp.Version2c, string(c.config.Community)
	if c.config.Version == V1 {
		packet.Version = gosnmp.Version1
	}
	return c.roundTrip(ctx, r, packet, func(datagram []byte) (pdu, error) {
		whole := newBERReader(datagram)
		message := whole.sequence()
		message.integer() // version
		message.octets()  // community: agents that index by community rewrite it
		reply, err := message.pdu()
		if err != nil {
			return pdu{}, err
		}
		if reply.id != int64(packet.RequestID) {
			return pdu{}, errOtherRequest
		}
		return reply, r.check(reply)
	})
}

var errOtherRequest = errors.New("a reply to another request")

// roundTrip sends r's packet and waits for a datagram that accept takes. Others
// are skipped: they cause no resend and do not end the wait.
func (c *Client) roundTrip(ctx context.Context, r request, packet *gosnmp.SnmpPacket, accept func([]byte) (pdu, error)) (reply pdu, err error) {
	out, err := marshal(packet)
	if err != nil {
		return pdu{}, fmt.Errorf("encoding a request: %w", err)
	}
	conn, err := c.sockets.take(ctx)
	if err != nil {
		return pdu{}, err
	}
	if c.config.Trace != nil {
		defer func(sent time.Time) { c.trace(r, reply, err, time.Since(sent)) }(time.Now())
	}
	stop := context.AfterFunc(ctx, func() { _ = conn.Close() })
	defer func() { c.sockets.give(conn, stop() && err == nil) }()

	c.counts.requests.Add(1)
	if err = conn.SetReadDeadline(time.Now().Add(c.config.Timeout)); err == nil {
		err = conn.send(out)
	}
	var quiet silence
	for err == nil {
		err = conn.receive(func(datagram []byte) { reply, quiet.discard = accept(datagram) })
		if err == nil && quiet.discard == nil {
			c.counts.replies.Add(1)
			return reply, nil
		}
	}
	quiet.closed = errors.Is(err, syscall.ECONNREFUSED)
	switch {
	case ctx.Err() != nil:
		return pdu{}, ctx.Err()
	case quiet.closed, errors.Is(err, os.ErrDeadlineExceeded):
		return pdu{}, quiet
	case errors.Is(err, syscall.EMSGSIZE):
		return pdu{kind: gosnmp.GetResponse, status: TooBig}, nil
	default:
		return pdu{}, fmt.Errorf("%w from %s: %w", ErrNoReply, c.sockets, err)
	}
}
