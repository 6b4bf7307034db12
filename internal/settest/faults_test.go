package settest

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"golang.org/x/sync/errgroup"
	"google.golang.org/grpc/codes"

	"github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

// impatient makes a lost SET cheap. Its many retries keep reads safe on a busy machine.
func impatient(target *gatewaytest.Target) {
	target.SNMP.Timeout, target.SNMP.Retries, target.PollInterval = 400*time.Millisecond, 30, 150*time.Millisecond
}

// A trial is a request with the two states that it may leave a router in.
type trial struct {
	name          string
	request       *gpb.SetRequest
	before, after *simulator.Router
	// was and is are what clients see of them at the watched paths.
	watched []string
	was, is gatewaytest.Leaves
	sets    int
}

// stepLeaves matches leaves of which every step of a trial changes one.
var stepLeaves = regexp.MustCompile(`/state/(row-status|admin-status|max-rate|address|opposite-direction)$`)

var pathKeys = regexp.MustCompile(`\[[^]]*]`)

// watch returns the marker, and the paths without keys of the router's stepLeaves.
func (b *bench) watch(more ...string) []string {
	b.t.Helper()
	paths := append(slices.Clone(more), marker)
	for path := range b.Read(b.t, "/te", "/lsr", "/mvpn") {
		if stepLeaves.MatchString(path) {
			paths = append(paths, pathKeys.ReplaceAllString(path, ""))
		}
	}
	slices.Sort(paths)
	return slices.Compact(paths)
}

const marker = "/lsr/global/config/notifications-enabled"

func trials(t *testing.T) (all []trial) {
	t.Helper()
	var b *bench
	add := func(name string, r *gpb.SetRequest) {
		c := trial{name: name, request: r, before: b.router.Clone(), watched: b.watch()}
		c.sets = b.mustSend(r)
		c.after, c.watched = b.router.Clone(), b.watch(c.watched...)
		c.was, c.is = newBench(t, c.before).Read(t, c.watched...), b.Read(t, c.watched...)
		all = append(all, c)
	}
	for _, name := range examples(t) {
		b = newBench(t, simulator.Empty(), allowDisruption)
		add(name+"/create", exampleSet(t, name, "create"))
		if name == "rfc3812" {
			add(name+"/change", parseSet(t, updating("/te/resources/resource[index=5]/config/max-rate", "64")+
				replacing("/te/explicit-hops", "{hop: [{list: 1, path-option: 1, index: 1, config: {address: '2001:db8::1', prefix-length: 128}}]}")))
		}
		add(name+"/delete", exampleSet(t, name, "delete"))
	}
	return all
}

// sideBySide runs subtests that mostly wait, more at once than there are processors.
func sideBySide(t *testing.T) (run func(string, func(*testing.T)), wait func()) {
	t.Helper()
	var group errgroup.Group
	group.SetLimit(12)
	return func(name string, test func(*testing.T)) {
		group.Go(func() error {
			t.Run(name, test)
			return nil
		})
	}, func() { _ = group.Wait() }
}

func TestAnySetMayBeRefusedOrLost(t *testing.T) {
	t.Parallel()
	run, wait := sideBySide(t)
	defer wait()
	for _, c := range trials(t) {
		for n := 1; n <= c.sets; n++ {
			for kind, faults := range map[string]simulator.Faults{"refused": {RefuseSet: n}, "lost": {LoseSet: n}, "unanswered": {LoseSetReply: n}} {
				run(fmt.Sprintf("%s/%d/%s", c.name, n, kind), func(t *testing.T) {
					t.Helper()
					b := newBench(t, c.before.Clone(), impatient, allowDisruption, func(target *gatewaytest.Target) {
						if kind == "refused" {
							target.SNMP.Timeout = time.Minute // a refusal that comes late counts as lost
						}
					})
					stream := b.Stream(t, gatewaytest.OnChange(), c.watched...)
					b.agent.SetFaults(faults)
					_, err := b.send(t.Context(), c.request)
					router, leaves := c.after, c.is
					if kind == "refused" {
						router, leaves = c.before, c.was
						gatewaytest.WantCode(t, err, codes.Aborted, "resourceUnavailable", "nothing was changed")
					} else if err != nil {
						t.Fatal(err)
					}
					b.wantConfiguration(router.Configuration())
					b.wantNoStepSeen(stream, c.was, leaves)
				})
			}
		}
	}
}

// wantNoStepSeen checks that a stream goes from one state to another, and that
// no leaf has any third value on the way.
func (b *bench) wantNoStepSeen(stream *gatewaytest.Stream, from, to gatewaytest.Leaves) {
	b.t.Helper()
	to = maps.Clone(to)
	to[marker] = "true"
	moved := map[string]bool{}
	check := func(*gpb.Notification) {
		for _, leaves := range []gatewaytest.Leaves{stream.Leaves, from} {
			for path := range leaves {
				got := stream.Leaves[path]
				if moved[path] = moved[path] || got != from[path]; moved[path] && got != to[path] {
					b.t.Fatalf("a subscriber saw %s become %q, on the way from %q to %q", path, got, from[path], to[path])
				}
			}
		}
	}
	stream.Observe = check
	check(nil)
	b.agent.SetFaults(simulator.Faults{})
	b.mustSend(parseSet(b.t, updating(marker, "true")))
	stream.Until(func() error {
		if !maps.Equal(to, stream.Leaves) {
			return fmt.Errorf("the stream (-want +got):\n%s", cmp.Diff(to, stream.Leaves))
		}
		return nil
	})
}

// A wreck is what a gateway that is killed leaves behind.
type wreck struct {
	router           *simulator.Router
	journal, address string
}

func journalOf(target *gatewaytest.Target) string {
	return filepath.Join(target.StateDir, "journal", target.Name+".json")
}

// wrecks sends a request, and returns the router and the disk as they were when
// each SET arrived and when it was followed by anything else.
func (b *bench) wrecks(r *gpb.SetRequest) (all []wreck, err error) {
	var mu sync.Mutex
	written := false
	b.agent.OnRequest(func(request simulator.Request) {
		mu.Lock()
		defer mu.Unlock()
		if request.IsSet() || written {
			journal, _ := os.ReadFile(journalOf(b.target)) // if there is none, restarting will show it
			all = append(all, wreck{b.router.Clone(), string(journal), b.agent.Addr()})
		}
		written = request.IsSet()
	})
	_, err = b.send(b.t.Context(), r)
	b.agent.OnRequest(nil)
	mu.Lock()
	defer mu.Unlock()
	return all, err
}

func (w wreck) restart(t *testing.T, options ...func(*gatewaytest.Target)) *bench {
	t.Helper()
	return newBench(t, w.router, append(options, func(target *gatewaytest.Target) {
		if err := os.MkdirAll(filepath.Dir(journalOf(target)), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(journalOf(target), []byte(strings.Replace(w.journal, w.address, target.Agent.Addr(), 1)), 0o600); err != nil {
			t.Fatal(err)
		}
	})...)
}

func TestTheGatewayMayBeKilledAtAnySet(t *testing.T) {
	t.Parallel()
	for _, c := range trials(t) {
		// With the last SET refused, the gateway is also killed at each step of its undo.
		b := newBench(t, c.before.Clone(), allowDisruption)
		b.agent.SetFaults(simulator.Faults{RefuseSet: c.sets})
		undoing, err := b.wrecks(c.request)
		gatewaytest.WantCode(t, err, codes.Aborted)
		wrecks, err := b.wrecks(c.request)
		if err != nil || len(wrecks) != c.sets+1 {
			t.Fatalf("%s: %d places to be killed at in %d SETs: %v", c.name, len(wrecks), c.sets, err)
		}
		for n, w := range append(wrecks, undoing[c.sets:]...) {
			t.Run(fmt.Sprintf("%s/%d", c.name, n), func(t *testing.T) {
				b := w.restart(t, func(target *gatewaytest.Target) { target.PollInterval = time.Hour })
				if diff := cmp.Diff(c.was, b.Stream(t, gatewaytest.OnChange(), c.watched...).Leaves); diff != "" {
					t.Errorf("the first subscriber saw (-want +got):\n%s", diff)
				}
				b.wantConfiguration(c.before.Configuration())
				b.wantSettled()
			})
		}
	}
}

const pendingSet = "/device/state/pending-set/"

func (b *bench) pending(leaf string) string {
	b.t.Helper()
	return b.Read(b.t, "/device/state")[pendingSet+leaf]
}

func (b *bench) wantSettled() {
	b.t.Helper()
	gatewaytest.Eventually(b.t, func() error {
		if _, err := os.Stat(journalOf(b.target)); err == nil || b.pending("id") != "" {
			return fmt.Errorf("the journal is not settled: %s", b.pending("unsettled"))
		}
		return nil
	})
}
