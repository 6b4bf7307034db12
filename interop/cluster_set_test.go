//go:build interop

package interop

import (
	"fmt"
	"maps"
	"os"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"github.com/openconfig/gnmi/proto/gnmi_ext"
	"google.golang.org/grpc/codes"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/mibgate/mibgate/internal/certtest"
	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/request"
	"github.com/mibgate/mibgate/internal/simulator"
)

// createTunnel takes a SET for each of a resource, two hops and a tunnel.
func createTunnel(t *testing.T, extensions ...*gnmi_ext.Extension) *gpb.SetRequest {
	t.Helper()
	text, err := os.ReadFile("../examples/set/rfc3812/create.yaml")
	if err != nil {
		t.Fatal(err)
	}
	r, err := request.ParseFile(text)
	if err != nil {
		t.Fatal(err)
	}
	r.Extension = extensions
	return r
}

func commitExtension(commit *gnmi_ext.Commit) *gnmi_ext.Extension {
	return &gnmi_ext.Extension{Ext: &gnmi_ext.Extension_Commit{Commit: commit}}
}

func beginCommit(rollback time.Duration) *gnmi_ext.Extension {
	return commitExtension(&gnmi_ext.Commit{Id: "c1", Action: &gnmi_ext.Commit_Commit{Commit: &gnmi_ext.CommitRequest{RollbackDuration: durationpb.New(rollback)}}})
}

func asMaster(id uint64) *gnmi_ext.Extension {
	return &gnmi_ext.Extension{Ext: &gnmi_ext.Extension_MasterArbitration{MasterArbitration: &gnmi_ext.MasterArbitration{ElectionId: &gnmi_ext.Uint128{Low: id}}}}
}

// A setTrial is Sets that gw3 has begun, through gw1, as gw3 fails.
type setTrial struct {
	*testCluster
	routers       []string // of gw3, not used yet
	before, after map[string]string
	sets          int // that the change takes
}

// This cluster's members have certificates from a CA, and its clients use plain text.
func TestClusterSets(t *testing.T) {
	ca := certtest.NewCA(t)
	c := startCluster(t, startPlainEtcd(t), simulator.NewLSR("pe", ""), func(m *testMember) {
		own := ca.Issue(t, m.name, "mibgate-member")
		m.plain, m.more = true, fmt.Sprintf("  lease-ttl: 6s\n  prefix: /lab/a\n  peer-tls: {ca: %q, cert: %q, key: %q}\n", ca.CertFile, own.CertFile, own.KeyFile)
	})
	s := &setTrial{testCluster: c, routers: ownedBy(c.awaitShares(t, "gw1", "gw2", "gw3"), "gw3")}
	router := s.next()
	s.before = s.configuration(router)
	s.mustSet(t, router, createTunnel(t))
	if s.after, s.sets = s.configuration(router), s.agents[router].Counts().Sets; maps.Equal(s.before, s.after) || s.sets < 4 {
		t.Fatalf("the change took %d SETs and made %v", s.sets, s.after)
	}
	if t.Run("kill -9", s.killed) {
		c.members["gw3"].start()
		s.routers = ownedBy(c.awaitShares(t, "gw1", "gw2", "gw3"), "gw3")
		t.Run("SIGSTOP", s.frozen)
		t.Run("SIGTERM", s.terminated)
	}
}

// next returns a router of gw3's that has never had a SET.
func (s *setTrial) next() (router string) {
	for router == "" || s.agents[router].Counts().Sets > 0 {
		router, s.routers = s.routers[0], s.routers[1:]
	}
	return router
}

func (s *setTrial) configuration(router string) map[string]string {
	return s.agents[router].Router().Configuration()
}

func (s *setTrial) mustSet(t *testing.T, router string, r *gpb.SetRequest) {
	t.Helper()
	if err := sendSet(t, s.members["gw1"].as(t, "sdn", router), r); err != nil {
		t.Fatal(err)
	}
}

func (s *setTrial) await(t *testing.T, router string, want map[string]string) {
	t.Helper()
	client := s.members["gw1"].as(t, "sdn", router)
	// The router is watched first: a read would itself have the Set settled.
	eventually(t, func() error {
		if diff := cmp.Diff(want, s.configuration(router)); diff != "" {
			return fmt.Errorf("%s (-want +got):\n%s", router, diff)
		}
		if pending := client.Read(t, "/device/state").Under("/device/state/pending-set"); len(pending) > 0 {
			return fmt.Errorf("%s has %v", router, pending)
		}
		return nil
	})
}

// A heldSet is a change that has stopped at one of its SETs.
type heldSet struct {
	*simulator.Hold
	router  string
	outcome chan error
}

// hold begins the change through a member, and stops it at its nth SET.
func (s *setTrial) hold(t *testing.T, through string, n int) heldSet {
	t.Helper()
	router := s.next()
	h, client, r := heldSet{s.agents[router].HoldSet(n), router, make(chan error, 1)}, s.members[through].as(t, "sdn", router), createTunnel(t)
	go func() { h.outcome <- sendSet(t, client, r) }()
	select {
	case <-h.Reached:
	case err := <-h.outcome:
		t.Fatalf("the Set ended before SET %d: %v", n, err)
	}
	return h
}

// holdEach stops a change at each of its SETs, on a router each.
func (s *setTrial) holdEach(t *testing.T, through string) (held []heldSet) {
	t.Helper()
	for n := range s.sets {
		held = append(held, s.hold(t, through, n+1))
	}
	return held
}

func (s *setTrial) killed(t *testing.T) {
	expiring, confirmed, mastered := s.next(), s.next(), s.next()
	s.mustSet(t, confirmed, createTunnel(t, beginCommit(time.Hour)))
	s.mustSet(t, mastered, &gpb.SetRequest{Extension: []*gnmi_ext.Extension{asMaster(7)}})
	applied, lost := s.holdEach(t, "gw1"), s.holdEach(t, "gw1")
	s.mustSet(t, expiring, createTunnel(t, beginCommit(10*time.Second)))
	contents := s.etcd.contents(t)
	wantWords(t, contents["/lab/a/journal/"+applied[0].router].value, `"version":1`, `"pending"`, "mplsTunnelRowStatus")
	wantNoSecrets(t, fmt.Sprint(contents))

	s.members["gw3"].stop(syscall.SIGKILL)
	for i := range applied {
		applied[i].Release()
		lost[i].Drop()
	}
	for _, h := range append(applied, lost...) {
		gt.WantCode(t, <-h.outcome, codes.Unavailable, "gw3 was lost", "read the router")
	}
	// This waits for the next owner, which has settled what it found by the time it reads.
	s.members["gw1"].as(t, "sdn", lost[1].router).Read(t, "/te/resources").Want(t, gt.Leaves{"/te/resources/resource[index=5]/index": gt.Absent})
	for _, h := range append(applied, lost...) {
		s.await(t, h.router, s.before)
	}

	gt.WantCode(t, sendSet(t, s.members["gw2"].as(t, "sdn", confirmed), createTunnel(t)), codes.FailedPrecondition, `commit "c1"`)
	s.mustSet(t, confirmed, &gpb.SetRequest{Extension: []*gnmi_ext.Extension{
		commitExtension(&gnmi_ext.Commit{Id: "c1", Action: &gnmi_ext.Commit_Confirm{Confirm: &gnmi_ext.CommitConfirm{}}}),
	}})
	s.await(t, confirmed, s.after)
	s.await(t, expiring, s.before)
	gt.WantCode(t, sendSet(t, s.members["gw2"].as(t, "sdn", mastered), createTunnel(t, asMaster(6))), codes.PermissionDenied, "below 7")
	s.mustSet(t, mastered, createTunnel(t, asMaster(7)))
}

// The reply to each held SET is waiting when gw3 wakes, so nothing but the fence
// keeps it from sending the next, or from undoing what its successor has done since.
func (s *setTrial) frozen(t *testing.T) {
	gw3 := s.members["gw3"]
	direct, forwarded := s.holdEach(t, "gw3"), s.hold(t, "gw1", 2)
	gw3.signal(syscall.SIGSTOP)
	eventually(t, func() error {
		if stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", gw3.Process.Pid)); !strings.Contains(string(stat), ") T ") {
			return fmt.Errorf("gw3 is %s", stat)
		}
		return nil
	})
	for _, h := range append(direct, forwarded) {
		h.Release()
	}
	s.awaitShares(t, "gw1", "gw2")
	gt.WantCode(t, <-forwarded.outcome, codes.Unavailable, "gw3 was lost")
	want, sets := map[string]map[string]string{}, map[string]int{}
	for i, h := range append(direct, forwarded) {
		s.await(t, h.router, s.before)
		if want[h.router] = s.before; i%2 == 1 {
			s.mustSet(t, h.router, createTunnel(t))
			want[h.router] = s.after
		}
		sets[h.router] = s.agents[h.router].Counts().Sets
	}

	gw3.signal(syscall.SIGCONT)
	for _, h := range direct {
		gt.WantCode(t, <-h.outcome, codes.DataLoss, "gw3 sends no SET")
	}
	s.routers = ownedBy(s.awaitShares(t, "gw1", "gw2", "gw3"), "gw3")
	for router := range want {
		if s.await(t, router, want[router]); s.agents[router].Counts().Sets != sets[router] {
			t.Errorf("%s got %d SETs after gw3 woke", router, s.agents[router].Counts().Sets-sets[router])
		}
	}
}

// A Set under way keeps its own router until it has ended, and no other.
func (s *setTrial) terminated(t *testing.T) {
	gw3, h := s.members["gw3"], s.hold(t, "gw1", 2)
	gw3.signal(syscall.SIGTERM)
	idle := s.members["gw1"].as(t, "sdn", s.next())
	eventually(t, func() error {
		if owner := idle.Read(t, ownerLeaf)[ownerLeaf]; owner == "gw3" {
			return fmt.Errorf("%s is still gw3's", idle.Target)
		}
		return nil
	})
	h.Release()
	if err := <-h.outcome; err != nil {
		t.Errorf("the Set under way: %v", err)
	}
	<-gw3.exited
	s.await(t, h.router, s.after)
}
