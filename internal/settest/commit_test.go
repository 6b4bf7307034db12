package settest

import (
	"strings"
	"testing"
	"time"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"github.com/openconfig/gnmi/proto/gnmi_ext"
	"google.golang.org/grpc/codes"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

func withCommit(r *gpb.SetRequest, c *gnmi_ext.Commit) *gpb.SetRequest {
	r.Extension = append(r.Extension, &gnmi_ext.Extension{Ext: &gnmi_ext.Extension_Commit{Commit: c}})
	return r
}

func commit(r *gpb.SetRequest, id string, rollback time.Duration) *gpb.SetRequest {
	return withCommit(r, &gnmi_ext.Commit{Id: id, Action: &gnmi_ext.Commit_Commit{Commit: &gnmi_ext.CommitRequest{RollbackDuration: durationpb.New(rollback)}}})
}

func confirm(id string) *gpb.SetRequest {
	return withCommit(&gpb.SetRequest{}, &gnmi_ext.Commit{Id: id, Action: &gnmi_ext.Commit_Confirm{Confirm: &gnmi_ext.CommitConfirm{}}})
}

func cancel(id string) *gpb.SetRequest {
	return withCommit(&gpb.SetRequest{}, &gnmi_ext.Commit{Id: id, Action: &gnmi_ext.Commit_Cancel{Cancel: &gnmi_ext.CommitCancel{}}})
}

func reschedule(id string, rollback time.Duration) *gpb.SetRequest {
	return withCommit(&gpb.SetRequest{}, &gnmi_ext.Commit{Id: id, Action: &gnmi_ext.Commit_SetRollbackDuration{
		SetRollbackDuration: &gnmi_ext.CommitSetRollbackDuration{RollbackDuration: durationpb.New(rollback)},
	}})
}

func (b *bench) restart() {
	b.Stop()
	b.Gateway = gatewaytest.Start(b.t, b.target)
}

func TestACommitEndsOneOfThreeWays(t *testing.T) {
	for name, c := range map[string]struct {
		request *gpb.SetRequest
		kept    bool
	}{"confirmed": {confirm("a"), true}, "cancelled": {cancel("a"), false}, "timed out": {reschedule("a", time.Millisecond), false}} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, simulator.Empty())
			want := b.router.Configuration()
			b.mustSend(commit(exampleSet(t, "p2mp-tree", "create"), "a", time.Hour))
			if c.kept {
				want = b.router.Configuration()
			}
			b.restart()
			wantTables(t, b.router, "p2mp-tree")
			stream := b.Stream(t, gatewaytest.OnChange(), treeTunnel+"/config/name")
			b.mustSend(c.request)
			b.wantSettled()
			b.wantConfiguration(want)
			if !c.kept {
				stream.Await(gatewaytest.Leaves{treeTunnel + "/config/name": gatewaytest.Absent})
			}
			b.refuses(confirm("a"), codes.FailedPrecondition, "no commit")
		})
	}
}

func TestACommitRollsBackAfterARestart(t *testing.T) {
	b := made(t, "tp-associated")
	before := b.router.Configuration()
	b.mustSend(commit(exampleSet(t, "tp-associated", "delete"), "a", 300*time.Millisecond))
	b.restart()
	b.wantSettled()
	b.wantConfiguration(before)
}

func TestACommitIsNotRolledBackOverAnothersChange(t *testing.T) {
	b := made(t, "rfc3812")
	b.mustSend(commit(parseSet(t, updating(firstTunnel+"/config/admin-status", "DOWN")), "a", time.Hour))
	b.router.Put("mplsTunnelAdminStatus", simulator.RFC3812Tunnel, simulator.Enum("testing"))
	b.refuses(cancel("a"), codes.DataLoss, "someone else", firstTunnel)
	b.refuses(confirm("a"), codes.FailedPrecondition, "someone else")
}

func TestTheRulesOfCommits(t *testing.T) {
	b := newBench(t, simulator.Empty())
	edit := func() *gpb.SetRequest { return parseSet(t, updating(marker, "true")) }
	for _, r := range []*gpb.SetRequest{confirm("a"), cancel("a"), reschedule("a", time.Hour)} {
		b.refuses(r, codes.FailedPrecondition, "no commit")
	}
	began := time.Now()
	b.mustSend(commit(edit(), "a", 0))
	if due := b.Fleet.Device("pe1").Status().Pending.Deadline.Add(-10 * time.Minute); due.Before(began) || due.After(time.Now()) {
		t.Errorf("the rollback is not ten minutes after the commit, but after %s", due)
	}
	if b.pending("id") != "a" || b.pending("rollback-time") == "" {
		t.Errorf("/device/state does not show the commit: %v", b.Read(t, "/device/state"))
	}
	b.refuses(edit(), codes.FailedPrecondition, `commit "a"`)
	b.refuses(commit(edit(), "b", 0), codes.FailedPrecondition, `commit "a"`)
	for _, r := range []*gpb.SetRequest{
		confirm("b"), cancel("b"), reschedule("b", time.Hour), reschedule("a", 0), confirm(""), commit(edit(), "c", -1),
		withCommit(edit(), confirm("a").GetExtension()[0].GetCommit()), withCommit(edit(), &gnmi_ext.Commit{Id: "a"}),
	} {
		b.refuses(r, codes.InvalidArgument)
	}
}

func TestMasterArbitration(t *testing.T) {
	b := newBench(t, simulator.Empty())
	as := func(r *gpb.SetRequest, role string, id *gnmi_ext.Uint128) *gpb.SetRequest {
		r.Extension = append(r.Extension, &gnmi_ext.Extension{Ext: &gnmi_ext.Extension_MasterArbitration{
			MasterArbitration: &gnmi_ext.MasterArbitration{Role: &gnmi_ext.Role{Id: role}, ElectionId: id},
		}})
		return r
	}
	edit := func(to string) *gpb.SetRequest { return parseSet(t, updating(marker, to)) }
	older, newer := &gnmi_ext.Uint128{Low: 9}, &gnmi_ext.Uint128{High: 1}
	b.mustSend(as(edit("true"), "", older))
	b.mustSend(as(&gpb.SetRequest{}, "", newer))
	b.restart()
	b.refuses(as(edit("false"), "", older), codes.PermissionDenied, "18446744073709551616")
	b.refuses(as(edit("false"), "", nil), codes.InvalidArgument, "election id")
	for _, r := range []*gpb.SetRequest{as(edit("false"), "", newer), as(edit("true"), "other", older), edit("false")} {
		if b.mustSend(r) != 1 {
			t.Errorf("%v sent no SET", r)
		}
	}
}

func TestRowsThatWereFoundAreMadeAgainExactly(t *testing.T) {
	for _, name := range []string{"rfc3812", "p2mp-root", "rfc4803", "rfc7453", "rfc7453-associated", "rfc7453-signalled", "gmpls", "mvpn", "prestandard", "cisco-tp"} {
		t.Run(name, func(t *testing.T) {
			router, err := simulator.Scenario(name)
			if err != nil {
				t.Fatal(err)
			}
			b, before := newBench(t, router), router.Configuration()
			if b.mustSend(commit(parseSet(t, "deletes: [/te, /lsr, /mvpn]"), "a", time.Hour)) == 0 {
				t.Error("nothing was deleted")
			}
			b.mustSend(cancel("a"))
			for name, v := range router.Configuration() {
				if strings.Contains(name, "UpTime.") {
					before[name] = v // the pre-standard MIB calls these clocks writable
				}
			}
			b.wantConfiguration(before)
		})
	}
}
