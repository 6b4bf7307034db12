package cluster

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	clientv3 "go.etcd.io/etcd/client/v3"

	"github.com/mibgate/mibgate/internal/device"
	"github.com/mibgate/mibgate/internal/journal"
)

// A custody is a router's journal in etcd, and the fence on its SETs. A Load
// begins a transaction, which is then bound to the lease of that moment: if the
// member gets the router back under another, someone may have undone its steps.
//
// A record is never deleted, so its revision never repeats, and a write that was
// given up on cannot land on top of a later one.
type custody struct {
	member *Member
	router string
	slot   slot

	session  *session
	revision int64 // of the record, as last read or written
	// doubt means that a write failed, and may have been applied all the same. No SET
	// may follow, since the journal might no longer cover it.
	doubt bool
	// settled spares the first Load a request: a device that opens asks only what is
	// pending, and nothing is.
	settled bool
}

func (c *custody) Owner() string { return c.member.Name() }

func (c *custody) refusal(err error) error {
	return fmt.Errorf("member %s %w: %w", c.Owner(), device.ErrFenced, err)
}

// standing returns the session under which the router is held, and for how long.
func (c *custody) standing() (*session, time.Duration, error) {
	t, remaining, err := c.member.standing()
	if err == nil && !t.held.has(c.slot) {
		err = errors.New("the router has passed to another member")
	}
	if err != nil {
		return nil, 0, c.refusal(err)
	}
	return t.session, remaining, nil
}

// continued is standing for a transaction under way.
func (c *custody) continued() (time.Duration, error) {
	s, remaining, err := c.standing()
	if err == nil && s != c.session {
		err = c.refusal(errLeaseLost)
	}
	return remaining, err
}

func (c *custody) Fence() (time.Duration, error) {
	if c.doubt {
		return 0, c.refusal(errors.New("etcd has not confirmed the undo journal"))
	}
	return c.continued()
}

func (c *custody) Load(ctx context.Context) (journal.Record, error) {
	if c.settled {
		c.settled = false
		return journal.Record{}, nil
	}
	s, _, err := c.standing()
	if err != nil {
		return journal.Record{}, err
	}
	c.session = s
	stored, err := c.fetch(ctx)
	if err != nil {
		return journal.Record{}, err
	}
	record, err := unpack(stored)
	if err != nil {
		return record, fmt.Errorf("undo journal %s in etcd: %w; check the router by hand, then delete the key", c.key(), err)
	}
	// Writing it back shuts out any write that is still on its way.
	if c.doubt || record.Pending != nil {
		err = c.put(ctx, record)
	}
	return record, err
}

func (c *custody) Save(ctx context.Context, record journal.Record) error {
	_, err := c.continued()
	if err == nil && c.doubt {
		_, err = c.fetch(ctx)
	}
	if err != nil {
		return err
	}
	return c.put(ctx, record)
}

func (c *custody) key() string { return c.member.config.journalKey(c.router) }

// fetch returns the stored record, or nil, and notes its revision.
func (c *custody) fetch(ctx context.Context) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, c.session.lease.ttl/2)
	defer cancel()
	reply, err := c.session.client.Get(ctx, c.key())
	if err != nil {
		return nil, c.refusal(etcdFailure("reading", err))
	}
	if c.revision = 0; len(reply.Kvs) == 0 {
		return nil, nil
	}
	c.revision = reply.Kvs[0].ModRevision
	return reply.Kvs[0].Value, nil
}

// put writes a record if the member's own still stands under the same lease.
func (c *custody) put(ctx context.Context, record journal.Record) error {
	data, err := pack(record)
	if err != nil {
		return err
	}
	s := c.session
	ctx, cancel := context.WithTimeout(ctx, s.lease.ttl/2)
	defer cancel()
	reply, err := s.client.Txn(ctx).If(
		clientv3.Compare(clientv3.LeaseValue(c.member.config.memberKey(c.Owner())), "=", s.lease.id),
		clientv3.Compare(clientv3.ModRevision(c.key()), "=", c.revision),
	).Then(clientv3.OpPut(c.key(), string(data))).Commit()
	switch c.doubt = true; {
	case err != nil:
		return c.refusal(etcdFailure("writing", err))
	case !reply.Succeeded:
		return c.refusal(errors.New("its lease has expired, or another has written the undo journal in etcd"))
	}
	c.revision, c.doubt = reply.Header.Revision, false
	return nil
}

// etcdFailure does not wrap err, whose deadline is not the client's.
func etcdFailure(doing string, err error) error {
	cause := err.Error()
	if errors.Is(err, context.DeadlineExceeded) {
		cause = "etcd does not answer"
	}
	return fmt.Errorf("%s the undo journal in etcd: %s", doing, cause)
}

// pack compresses a large record, since etcd takes 1.5 MiB in a request. Others
// stay readable with etcdctl.
func pack(record journal.Record) ([]byte, error) {
	const large = 64 << 10
	data, err := record.Encode()
	if err != nil || len(data) < large {
		return data, err
	}
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err = w.Write(data)
	err = errors.Join(err, w.Close())
	return packed.Bytes(), err
}

func unpack(stored []byte) (journal.Record, error) {
	if stored == nil {
		return journal.Record{}, nil
	}
	if r, err := gzip.NewReader(bytes.NewReader(stored)); err == nil {
		if stored, err = io.ReadAll(r); err != nil {
			return journal.Record{}, fmt.Errorf("it is damaged: %w", err)
		}
	}
	return journal.Decode(stored)
}
