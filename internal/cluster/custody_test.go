package cluster

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"
	"go.etcd.io/etcd/api/v3/etcdserverpb"
	clientv3 "go.etcd.io/etcd/client/v3"

	"github.com/mibgate/mibgate/internal/device"
	"github.com/mibgate/mibgate/internal/journal"
	"github.com/mibgate/mibgate/internal/plan"
	"github.com/mibgate/mibgate/snmpclient"
)

// A blankEtcd has no keys, and takes every write unless it is failing.
type blankEtcd struct {
	clientv3.KV
	failure error
}

func (e *blankEtcd) Get(context.Context, string, ...clientv3.OpOption) (*clientv3.GetResponse, error) {
	return &clientv3.GetResponse{}, nil
}
func (e *blankEtcd) Txn(context.Context) clientv3.Txn { return e }
func (e *blankEtcd) If(...clientv3.Cmp) clientv3.Txn  { return e }
func (e *blankEtcd) Then(...clientv3.Op) clientv3.Txn { return e }
func (e *blankEtcd) Else(...clientv3.Op) clientv3.Txn { return e }
func (e *blankEtcd) Commit() (*clientv3.TxnResponse, error) {
	return &clientv3.TxnResponse{Succeeded: true, Header: &etcdserverpb.ResponseHeader{}}, e.failure
}

// inTransaction returns the custody of pe0 under a lease of 8s, just confirmed.
func inTransaction(t *testing.T, etcd *blankEtcd) *custody {
	t.Helper()
	c := &custody{member: &Member{config: Config{Name: "gw1"}}, router: "pe0", slot: slotOf("pe0")}
	c.member.tenure.Store(&tenure{newSession(etcd), slotsOf(0, 1)})
	if _, err := c.Load(t.Context()); err != nil {
		t.Fatal(err)
	}
	return c
}

func newSession(etcd *blankEtcd) *session {
	return &session{client: &clientv3.Client{KV: etcd}, lease: &lease{ttl: 8 * time.Second, sent: time.Now()}}
}

func wantFence(t *testing.T, c *custody, cause string) {
	t.Helper()
	if _, err := c.Fence(); (err == nil) != (cause == "") || err != nil && (!errors.Is(err, device.ErrFenced) || !strings.Contains(err.Error(), cause)) {
		t.Errorf("the fence says %v, want %q", err, cause)
	}
}

// No goroutine runs here, as none does in a process that is stopped.
func TestTheFenceGoesByWhenAKeepAliveWasSent(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := inTransaction(t, &blankEtcd{})
		l, sent := c.session.lease, time.Now().Add(time.Second)
		time.Sleep(6*time.Second - time.Nanosecond)
		wantFence(t, c, "")
		time.Sleep(time.Nanosecond)
		wantFence(t, c, "not confirmed its lease for 6s")

		time.Sleep(time.Second)
		l.confirm(sent) // an answer that was long on its way
		wantFence(t, c, "not confirmed its lease for 6s")
		if !l.confirm(time.Now()) || !l.settling() {
			t.Error("the lapse went unnoticed")
		}
		wantFence(t, c, "")
		l.lose()
		wantFence(t, c, "expired")
	})
}

func TestATransactionEndsWithItsLeaseOrItsSlot(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := inTransaction(t, &blankEtcd{})
		next := newSession(&blankEtcd{})
		c.member.tenure.Store(&tenure{next, slotsOf(0, 1)})
		if wantFence(t, c, "expired"); !errors.Is(c.Save(t.Context(), journal.Record{}), device.ErrFenced) {
			t.Error("the journal was written under the next lease")
		}
		_, _ = c.Load(t.Context())
		wantFence(t, c, "")
		c.member.tenure.Store(&tenure{next, slotsOf(1, 2)})
		wantFence(t, c, "another member")
	})
}

// Had etcd dropped the record after all, an undo that was cut short would be lost.
func TestNoSETFollowsAWriteOfUnknownOutcome(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		etcd := &blankEtcd{failure: context.DeadlineExceeded}
		c := inTransaction(t, etcd)
		if err := c.Save(t.Context(), journal.Record{}); err == nil || errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("got %v, want an error that is not the client's deadline", err)
		}
		wantFence(t, c, "not confirmed the undo journal")
		etcd.failure = nil
		_ = c.Save(t.Context(), journal.Record{})
		wantFence(t, c, "")
	})
}

func TestALargeJournalFitsEtcd(t *testing.T) {
	for _, rows := range []uint32{1, 10_000} {
		want := journal.Record{Pending: &journal.Pending{ID: "c1"}}
		for i := range rows {
			want.Pending.Steps = append(want.Pending.Steps, plan.Step{
				Action: plan.Create, Path: fmt.Sprintf("/te/resources/resource[index=%d]", i), Index: snmpclient.NewOID(1, i),
				Writes: []plan.Write{{Name: snmpclient.NewOID(1, 3, 6, 1, 2, 1, 10, 166, 3, 2, 6, 1, 9, i), Object: "mplsTunnelResourceRowStatus"}},
			})
		}
		stored, _ := pack(want)
		got, err := unpack(stored)
		if err != nil || !cmp.Equal(want.Pending.Steps[rows-1], got.Pending.Steps[rows-1]) || len(stored) > 256<<10 {
			t.Errorf("%d rows take %d bytes, and do not come back: %v", rows, len(stored), err)
		}
		if _, err := unpack(stored[:len(stored)/2]); err == nil || !strings.Contains(err.Error(), "damaged") {
			t.Errorf("half of %d rows: %v", rows, err)
		}
	}
}
