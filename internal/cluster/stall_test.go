package cluster_test

import (
	"context"
	"fmt"
	"sync"
	"testing"
	"time"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"github.com/openconfig/gnmi/proto/gnmi_ext"
	"go.etcd.io/etcd/api/v3/etcdserverpb"
	"go.etcd.io/etcd/api/v3/mvccpb"
	clientv3 "go.etcd.io/etcd/client/v3"
	"google.golang.org/grpc/codes"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/mibgate/mibgate/internal/cluster"
	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/journal"
	"github.com/mibgate/mibgate/internal/simulator"
)

// A slowEtcd holds one journal, and applies some writes only after their callers
// have given up. No lease lapses for that: keep-alives do not wait for the disk.
type slowEtcd struct {
	clientv3.KV
	mu      sync.Mutex
	journal []byte
	late    int // writes to come
}

func (e *slowEtcd) stall(writes int) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.late = writes
}

// settled fails while the journal holds a Set that is not final.
func (e *slowEtcd) settled() error {
	e.mu.Lock()
	defer e.mu.Unlock()
	record, err := journal.Decode(e.journal)
	if record.Pending != nil {
		return fmt.Errorf("the journal still holds %s", record.Pending.ID)
	}
	return err
}

func (e *slowEtcd) Get(context.Context, string, ...clientv3.OpOption) (*clientv3.GetResponse, error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.journal == nil {
		return &clientv3.GetResponse{}, nil
	}
	return &clientv3.GetResponse{Kvs: []*mvccpb.KeyValue{{Value: e.journal}}}, nil
}

func (e *slowEtcd) Txn(context.Context) clientv3.Txn { return e }
func (e *slowEtcd) If(...clientv3.Cmp) clientv3.Txn  { return e }
func (e *slowEtcd) Else(...clientv3.Op) clientv3.Txn { return e }

func (e *slowEtcd) Then(put ...clientv3.Op) clientv3.Txn {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.journal = put[0].ValueBytes()
	return e
}

func (e *slowEtcd) Commit() (*clientv3.TxnResponse, error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.late--; e.late >= 0 {
		return nil, context.DeadlineExceeded
	}
	return &clientv3.TxnResponse{Succeeded: true, Header: &etcdserverpb.ResponseHeader{}}, nil
}

func ownerUnder(t *testing.T, etcd *slowEtcd, name string, pe1 *gt.Target) *node {
	t.Helper()
	n := newNode(t, name, cluster.TLSFiles{}, pe1)
	n.OwnUnder(etcd, "pe1")
	return n
}

func (n *node) shutDown(t *testing.T, extensions ...*gnmi_ext.Extension) error {
	t.Helper()
	down := &gpb.Update{Path: gt.Path(t, tunnel+"/config/admin-status"), Val: &gpb.TypedValue{Value: &gpb.TypedValue_StringVal{StringVal: "DOWN"}}}
	_, err := n.Set(t.Context(), &gpb.SetRequest{Prefix: n.Prefix(), Update: []*gpb.Update{down}, Extension: extensions})
	return err
}

func TestARollbackOutlastsASlowEtcdAtTakeover(t *testing.T) {
	pe1, etcd := gt.Simulated(t, "pe1", simulator.Tunnels(1)), &slowEtcd{}
	first := ownerUnder(t, etcd, "gw0", pe1)
	begin := &gnmi_ext.Commit{Id: "c1", Action: &gnmi_ext.Commit_Commit{Commit: &gnmi_ext.CommitRequest{RollbackDuration: durationpb.New(time.Second)}}}
	if err := first.shutDown(t, &gnmi_ext.Extension{Ext: &gnmi_ext.Extension_Commit{Commit: begin}}); err != nil {
		t.Fatal(err)
	}
	first.kill()

	etcd.stall(2)
	next := ownerUnder(t, etcd, "gw1", pe1)
	gt.Eventually(t, etcd.settled)
	next.Read(t, tunnel+"/config/admin-status").Want(t, gt.Leaves{tunnel + "/config/admin-status": "UP"})
}

// Left in the journal, it would have the next owner undo what the gateway never did.
func TestARefusedSetDoesNotStayInTheJournal(t *testing.T) {
	pe1, etcd := gt.Simulated(t, "pe1", simulator.Tunnels(1)), &slowEtcd{}
	first := ownerUnder(t, etcd, "gw0", pe1)
	etcd.stall(1)
	gt.WantCode(t, first.shutDown(t), codes.Unavailable, "no SET was sent")
	gt.Eventually(t, etcd.settled)

	// The operator does it by other means.
	pe1.Agent.Router().Put("mplsTunnelAdminStatus", simulator.NthTunnel(1, 1), simulator.Int(2))
	first.kill()
	next := ownerUnder(t, etcd, "gw1", pe1)
	next.Read(t, tunnel+"/config/admin-status").Want(t, gt.Leaves{tunnel + "/config/admin-status": "DOWN"})
}
