package settest

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"

	"github.com/mibgate/mibgate/internal/device"
	"github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/plan"
	"github.com/mibgate/mibgate/internal/simulator"
	"github.com/mibgate/mibgate/internal/translate"
	"github.com/mibgate/mibgate/internal/tree"
	"github.com/mibgate/mibgate/internal/value"
)

func (b *bench) wantUnsettled(words ...string) {
	b.t.Helper()
	gatewaytest.Eventually(b.t, func() error {
		for _, word := range words {
			if reason := b.pending("unsettled"); !strings.Contains(reason, word) {
				return fmt.Errorf("the reason is %q, and lacks %q", reason, word)
			}
		}
		return nil
	})
}

func TestAnUndoWaitsForARouterThatIsAway(t *testing.T) {
	t.Parallel()
	b := newBench(t, simulator.Empty(), impatient, func(target *gatewaytest.Target) { target.SNMP.Retries = 1 })
	before := b.router.Configuration()
	watched := made(t, "rfc3812").watch()
	stream := b.Stream(t, gatewaytest.OnChange(), watched...)
	was := b.Read(t, watched...)
	b.agent.OnRequest(func(r simulator.Request) {
		if r.IsSet() && len(b.router.Rows("mplsTunnelTable")) > 0 {
			b.agent.SetFaults(simulator.Faults{Silent: true})
		}
	})
	_, err := b.send(t.Context(), exampleSet(t, "rfc3812", "create"))
	gatewaytest.WantCode(t, err, codes.DataLoss, "no reply", "still to restore", firstTunnel, resource5)
	b.wantUnsettled("no reply", firstTunnel)
	b.refuses(parseSet(t, updating(marker, "true")), codes.FailedPrecondition, "no reply")
	_, err = b.TryGet(t, b.GetRequest(t, gpb.Encoding_PROTO, "/te"))
	gatewaytest.WantCode(t, err, codes.Unavailable)

	b.agent.OnRequest(nil)
	b.agent.SetFaults(simulator.Faults{})
	b.wantSettled()
	b.wantConfiguration(before)
	b.wantNoStepSeen(stream, was, was)
}

// lastWreck is what is left if the gateway dies just before RFC 3812's tunnel is final.
func lastWreck(t *testing.T) wreck {
	t.Helper()
	wrecks, err := newBench(t, simulator.Empty()).wrecks(exampleSet(t, "rfc3812", "create"))
	if err != nil {
		t.Fatal(err)
	}
	return wrecks[len(wrecks)-1]
}

func TestAnUndoNeverOverwritesSomeoneElsesChange(t *testing.T) {
	for object, leaf := range map[string]string{"mplsTunnelHoldingPrio": "hold-priority", "mplsTunnelExcludeAnyAffinity": "exclude-any-affinity"} {
		w := lastWreck(t)
		w.router.Put(object, simulator.RFC3812Tunnel, simulator.Int(3))
		theirs := w.router.Configuration()
		b := w.restart(t)
		b.wantUnsettled(firstTunnel+"/config/"+leaf, "someone else has since changed "+object+" to 3")
		b.refuses(parseSet(t, updating(marker, "true")), codes.FailedPrecondition, "someone else")
		b.Read(t, firstTunnel).Want(t, gatewaytest.Leaves{firstTunnel + "/state/" + leaf: "3"})
		b.wantConfiguration(theirs)

		b.router.Put(object, simulator.RFC3812Tunnel, simulator.Int(0))
		b.wantSettled()
		b.wantConfiguration(simulator.Empty().Configuration())
	}
}

func TestAnUndoNeverRemovesWhatSomeoneElseNowUses(t *testing.T) {
	w := lastWreck(t)
	newBench(t, w.router).apply(updating(newTunnel+"/config/resource", "'"+resource5+"'"))
	theirs := w.router.Configuration()
	b := w.restart(t)
	b.wantUnsettled(resource5, newTunnel)
	b.mustSend(confirm(b.pending("id")))
	b.wantSettled()
	b.wantConfiguration(theirs)
}

func TestAnUndoNeverStopsWhatSomeoneElseNowUses(t *testing.T) {
	b := newBench(t, simulator.Empty())
	b.apply(updating(resource5+"/config/max-rate", "1"))
	b.mustSend(commit(parseSet(t, updating(resource5+"/config/max-rate", "2")), "a", time.Hour))
	newBench(t, b.router).apply(updating(newTunnel+"/config", "{admin-status: UP, resource: '"+resource5+"'}"))
	b.refuses(cancel("a"), codes.DataLoss, resource5, newTunnel)
}

func TestAJournalIsNotReplayedInDoubt(t *testing.T) {
	for word, spoil := range map[string]func(*wreck){
		"damaged":   func(w *wreck) { w.journal = w.journal[:len(w.journal)/2] },
		"version 2": func(w *wreck) { w.journal = strings.Replace(w.journal, `"version":1`, `"version":2`, 1) },
		"address":   func(w *wreck) { w.address = "not in the journal" },
	} {
		w := lastWreck(t)
		spoil(&w)
		b := w.restart(t)
		b.wantUnsettled(word)
		b.refuses(parseSet(t, updating(marker, "true")), codes.FailedPrecondition, word)
		if err := os.Remove(journalOf(b.target)); err != nil || b.agent.Counts().Sets != 0 {
			t.Fatalf("%d SETs were sent; removing the journal: %v", b.agent.Counts().Sets, err)
		}
		b.apply(updating(marker, "true"))
	}
}

func TestNothingIsSentWithoutAJournal(t *testing.T) {
	b := newBench(t, simulator.Empty())
	if err := os.MkdirAll(journalOf(b.target)+".new", 0o700); err != nil {
		t.Fatal(err)
	}
	b.refuses(exampleSet(t, "rfc3812", "create"), codes.Unavailable, "undo journal", filepath.Base(journalOf(b.target)), "no SET was sent")
}

func TestAValueThatTheRouterDoesNotKeepIsAFailure(t *testing.T) {
	b := newBench(t, simulator.Empty())
	before := b.router.Configuration()
	b.agent.OnRequest(func(simulator.Request) {
		if b.router.Get("mplsTunnelResourceMaxRate", simulator.Arcs(5)).Number > 100 {
			b.router.Put("mplsTunnelResourceMaxRate", simulator.Arcs(5), simulator.Int(100))
		}
	})
	_, err := b.send(t.Context(), parseSet(t, updating(resource5+"/config/max-rate", "500")))
	gatewaytest.WantCode(t, err, codes.Aborted, resource5+"/config/max-rate", "took 500", "held 100")
	b.wantConfiguration(before)
}

func TestAClientThatHangsUpLeavesNothing(t *testing.T) {
	b := newBench(t, simulator.Empty())
	before, hold := b.router.Configuration(), b.agent.HoldSet(3)
	ctx, hangUp := context.WithCancel(t.Context())
	var set sync.WaitGroup
	set.Go(func() { _, _ = b.Set(ctx, exampleSet(t, "rfc3812", "create")) })
	<-hold.Reached
	hangUp()
	set.Wait()
	b.Read(t, "/device/state") // it follows the reset on the same connection
	hold.Release()
	gatewaytest.Eventually(t, func() error {
		if !strings.Contains(b.Log(), "outcome=Canceled") {
			return errors.New("the Set is not in the log")
		}
		return nil
	})
	b.wantConfiguration(before)
}

func TestSetsToOneRouterRunOneAtATime(t *testing.T) {
	b := newBench(t, simulator.Empty())
	var clients sync.WaitGroup
	for range 8 {
		clients.Go(func() {
			if _, err := b.Set(t.Context(), exampleSet(t, "rfc3812", "create")); err != nil {
				t.Error(err)
			}
		})
	}
	clients.Wait()
	if sets := b.agent.Counts().Sets; sets != 5 {
		t.Errorf("the router got %d SETs, want 5: a resource, two hops, a tunnel and its admin status", sets)
	}
}

func TestAnIndexThatIsTakenIsPickedAgain(t *testing.T) {
	b, c := newBench(t, simulator.Empty()), gatewaytest.Catalog(t)
	var once sync.Once
	b.agent.OnRequest(func(r simulator.Request) {
		if r.IsSet() {
			once.Do(func() {
				b.router.Update(func(tx *simulator.Tx) {
					tx.AddRow("mplsTunnelResourceTable", simulator.Arcs(1), nil)
					tx.Recount()
				})
			})
		}
	})
	next := translate.Select(c, []tree.Match{{Node: c.Schema.Root.Find("/te/global/state/next-resource-index")}}, translate.Filter{})
	_, err := b.Fleet.Device("pe1").Set(t.Context(), device.Change{Editor: func(read device.ReadFunc) ([]plan.Edit, error) {
		reading, err := read(next)
		if err != nil {
			return nil, err
		}
		index := []value.Value{reading.Entries(next)[0].Values[0]}
		return []plan.Edit{{Op: plan.Claim, Match: tree.Match{Node: c.Table("resource").Node, Keys: index}}}, nil
	}})
	if rows := b.router.Rows("mplsTunnelResourceTable"); err != nil || len(rows) != 2 {
		t.Errorf("the resources are %q, want theirs and ours: %v", rows, err)
	}
}

func TestClosingStopsAWaitingUndo(t *testing.T) {
	w := lastWreck(t)
	b := w.restart(t, func(target *gatewaytest.Target) {
		target.SNMP.Timeout = time.Hour
		target.Agent.SetFaults(simulator.Faults{Silent: true})
	})
	b.Stop()
	if _, err := os.Stat(journalOf(b.target)); err != nil {
		t.Errorf("the journal was not kept: %v", err)
	}
}
