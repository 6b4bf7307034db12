// Package snmpclient talks to SNMP agents, broken ones included.
//
// A result is whole or it comes with an error: a walk that is cut short never
// looks like a short table. A SET is sent once and never repeated.
package snmpclient

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync/atomic"
	"time"

	"github.com/gosnmp/gosnmp"
	"golang.org/x/sync/errgroup"
)

// A Client talks to one agent. It is safe for concurrent use, keeps at most
// MaxInFlight requests outstanding over all callers, and holds no socket or
// goroutine between calls, so it needs no closing.
type Client struct {
	config  Config
	sockets *sockets
	size    *sizer
	lengths *lengths
	usm     *usm // nil unless the version is V3
	counts  *counts
}

type counts struct{ requests, retries, replies atomic.Uint64 }

// Stats counts a client's traffic since it was made.
type Stats struct {
	Requests uint64 // datagrams sent
	Retries  uint64 // of which repeats after silence
	Replies  uint64 // usable replies
}

// New returns a client. It sends nothing until it is used.
func New(config Config) (*Client, error) {
	if err := config.Validate(); err != nil {
		return nil, err
	}
	config.Timeout = cmp.Or(config.Timeout, DefaultTimeout)
	config.MaxInFlight = cmp.Or(config.MaxInFlight, DefaultMaxInFlight)
	config.MaxValues = cmp.Or(config.MaxValues, 50)
	config.MaxRows = cmp.Or(config.MaxRows, 1_000_000)
	config.GetNext = config.GetNext || config.Version == V1
	config.Logger = cmp.Or(config.Logger, slog.New(slog.DiscardHandler))
	host, port, _ := splitAddress(config.Address)
	c := &Client{
		config:  config,
		sockets: &sockets{host: host, port: port, anySource: config.AnySource, slots: make(chan struct{}, config.MaxInFlight)},
		size:    newSizer(config.MaxValues),
		lengths: new(lengths),
		counts:  new(counts),
	}
	if config.Version == V3 {
		c.usm = newUSM(config.User, config.Logger)
	}
	return c, nil
}

// InContext returns a client for another SNMPv3 context of the same agent. The
// two share their limits and counts.
func (c *Client) InContext(name string) *Client {
	other := *c
	other.config.Context = name
	return &other
}

// Stats returns the client's counts.
func (c *Client) Stats() Stats {
	return Stats{Requests: c.counts.requests.Load(), Retries: c.counts.retries.Load(), Replies: c.counts.replies.Load()}
}

// A Reading is a value with the time at which it arrived.
type Reading struct {
	Varbind
	At time.Time
	// Err is the agent's refusal of this object alone.
	Err error
}

// Get reads object instances, in as few requests as the agent can bear. It
// returns one reading per name; that of a missing instance has type Absent.
func (c *Client) Get(ctx context.Context, names []OID) ([]Reading, error) {
	return c.readEach(ctx, gosnmp.GetRequest, names)
}

// Next reads the instance that follows each name. At the end of the agent's
// view, the reading has type Absent.
func (c *Client) Next(ctx context.Context, names []OID) ([]Reading, error) {
	return c.readEach(ctx, gosnmp.GetNextRequest, names)
}

func (c *Client) readEach(ctx context.Context, kind gosnmp.PDUType, names []OID) ([]Reading, error) {
	defer c.sockets.hold()()
	readings := make([]Reading, len(names))
	open := make([]*Reading, len(names))
	for i, name := range names {
		readings[i].Name, open[i] = name, &readings[i]
	}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(c.config.MaxInFlight)
	for batch := range slices.Chunk(open, c.size.current()) {
		group.Go(func() error { return c.fill(ctx, kind, batch) })
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return readings, nil
}

// fill completes readings that so far hold only the name to ask for.
func (c *Client) fill(ctx context.Context, kind gosnmp.PDUType, open []*Reading) error {
	for len(open) > 0 {
		asked, reply, err := c.ask(ctx, func(size int) request {
			r := request{kind: kind}
			for _, reading := range open[:min(size, len(open))] {
				r.varbinds = append(r.varbinds, Varbind{Name: reading.Name})
			}
			return r
		})
		if err != nil {
			return err
		}
		now := time.Now()
		if reply.status == noError {
			for i, vb := range reply.varbinds {
				if kind == gosnmp.GetNextRequest && vb.Name == open[i].Name && vb.public().Value.Type != Absent {
					vb.Value, open[i].Err = Value{}, fmt.Errorf("the agent loops: after %s it returned the same name", vb.Name)
				}
				open[i].Varbind, open[i].At = vb.public(), now
			}
			open = open[len(reply.varbinds):]
			continue
		}
		// One object spoils the whole reply: settle it, and ask for the others again.
		i, refusal := asked.blame(reply)
		if i < 0 && reply.status == AuthorizationError {
			return refusal
		}
		if i < 0 { // the agent does not say which, so find it by halves
			half := len(asked.varbinds) / 2
			if err := c.fill(ctx, kind, open[:half]); err != nil {
				return err
			}
			open = open[half:]
			continue
		}
		if open[i].At = now; reply.status != NoSuchName {
			open[i].Err = refusal
		}
		open = slices.Delete(open, i, i+1)
	}
	return nil
}

// Set sends one SET, once. A refusal is a *StatusError. After ErrNoReply or the
// end of ctx the outcome is unknown, and the caller must read back.
func (c *Client) Set(ctx context.Context, varbinds []Varbind) error {
	if len(varbinds) == 0 {
		return errors.New("a SET needs at least one varbind")
	}
	defer c.sockets.hold()()
	asked := request{kind: gosnmp.SetRequest, varbinds: varbinds}
	reply, err := c.exchange(ctx, asked)
	if quiet, ok := errors.AsType[silence](err); ok {
		return c.giveUp(quiet, 1)
	}
	if err == nil && reply.status != noError {
		_, err = asked.blame(reply)
	}
	return err
}

// ask sends a read until it is answered. It has build make the request for a
// number of values, and lowers that number after tooBig or silence.
func (c *Client) ask(ctx context.Context, build func(size int) request) (request, pdu, error) {
	size, tooMany := c.size.current(), 0
	for tries := 0; ; {
		asked := build(size)
		reply, err := c.exchange(ctx, asked)
		quiet, silent := errors.AsType[silence](err)
		overflow := err == nil && (reply.status == TooBig || reply.status == noError && len(reply.varbinds) == 0)
		switch {
		case overflow && asked.values() == 1 && reply.status == noError:
			return asked, reply, fmt.Errorf("the agent answered %s with no value", asked.varbinds[0].Name)
		case overflow && asked.values() == 1, err != nil && !silent:
			return asked, reply, err
		case overflow, silent && !quiet.closed && !quiet.discovery:
			tooMany, size = cmp.Or(tooMany, asked.values()), max(asked.values()/2, 1)
		case silent:
		case tooMany > 0:
			c.size.shrank(tooMany, size)
			return asked, reply, nil
		default:
			c.size.worked(size, asked.values())
			return asked, reply, nil
		}
		if !silent {
			continue
		}
		if tries++; tries > c.config.Retries {
			if tooMany > 0 && asked.values() > 1 {
				c.size.shrank(tooMany, size) // too few retries to find a size: the next call goes on
			}
			return asked, reply, c.giveUp(quiet, tries)
		}
		c.counts.retries.Add(1)
		if tooMany > 0 && tries > 1 && tries == c.config.Retries {
			size = 1 // the last try must not fail for its size
		}
	}
}
