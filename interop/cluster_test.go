//go:build interop

package interop

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"

	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
	"github.com/mibgate/mibgate/snmpclient"
)

const (
	tunnelOne = "/te/tunnels/tunnel[index=1][instance=1][ingress=192.0.2.1][egress=198.51.100.1]"
	tunnelTwo = "/te/tunnels/tunnel[index=2][instance=1][ingress=192.0.2.1][egress=198.51.100.2]"
)

// The steps run in turn on one cluster, which has the default lease, and an etcd
// with TLS and credentials. One stream through gw1 is open throughout.
func TestCluster(t *testing.T) {
	c := startCluster(t, startSecureEtcd(t), simulator.Tunnels(2), func(*testMember) {})
	all := c.members["gw1"].as(t, "sdn", "*")
	list := all.List(t, gpb.SubscriptionList_STREAM, gt.Sample(2*time.Second), ownerLeaf)
	list.Subscription = append(list.Subscription, all.List(t, gpb.SubscriptionList_STREAM, gt.OnChange(), watchedPaths...).GetSubscription()...)
	s := &clusterSteps{c, collect(t, all, list), c.awaitShares(t, "gw1", "gw2", "gw3")}
	_ = t.Run("each router has one owner", s.oneOwner) &&
		t.Run("any member answers", s.anyMember) &&
		t.Run("the owner applies roles", s.roles) &&
		t.Run("traps reach the owner", s.traps) &&
		t.Run("the status page", s.statusPage) &&
		t.Run("etcd holds no secret", s.noSecrets) &&
		t.Run("kill -9", s.kill) &&
		t.Run("a member joins", s.join) &&
		t.Run("SIGTERM", s.terminate) &&
		t.Run("SIGHUP", s.reload)
}

var watchedPaths = []string{"/te/tunnels/tunnel/config", "/te/tunnels/tunnel/state/oper-status", "/te/tunnels/tunnel/actual-route"}

type clusterSteps struct {
	*testCluster
	stream *collector
	owners map[string]string
}

func requestsOf(router string) string {
	return fmt.Sprintf("mibgate_target_requests_total{target=%q}", router)
}

// What a router has been asked must all be accounted for by its owner.
func (s *clusterSteps) oneOwner(t *testing.T) {
	s.stream.awaitSamples(t, time.Now(), "")
	scrape := func() map[string]map[string]float64 {
		all := map[string]map[string]float64{}
		for name, m := range s.members {
			all[name] = m.metrics(t)
		}
		return all
	}
	// A second subscriber elsewhere must not bring a second poller.
	other := s.members["gw2"].as(t, "sdn", "*")
	second := collect(t, other, other.List(t, gpb.SubscriptionList_STREAM, gt.Sample(2*time.Second), ownerLeaf, "/te/global/state/tunnels-active"))
	second.awaitSamples(t, time.Now(), "")
	asked := map[string]int{}
	for router, agent := range s.agents {
		asked[router] = agent.Counts().Requests
	}
	metrics := scrape()
	for router, owner := range s.owners {
		for name := range s.members {
			sent, polls := metrics[name][requestsOf(router)]
			if polls != (name == owner) || polls && (asked[router] == 0 || int(sent) < asked[router]) {
				t.Errorf("%s is %s's and got %d requests, of which %s sent %v", router, owner, asked[router], name, sent)
			}
		}
	}
	for name := range s.members {
		share := len(ownedBy(s.owners, name))
		if t.Logf("%s owns %d", name, share); 2*share > 3*clusterRouters/len(s.members) {
			t.Errorf("%s has over 1.5 times its share", name)
		}
	}
}

func (s *clusterSteps) anyMember(t *testing.T) {
	const name = tunnelTwo + "/state/name"
	want := gt.Leaves{}
	for router, agent := range s.agents {
		agent.Router().Put("mplsTunnelDescr", simulator.NthTunnel(2, 2), simulator.Text("on "+router))
		want[router+":"+tunnelTwo+"/state/description"] = "on " + router
	}
	for _, m := range s.members {
		all := m.as(t, "sdn", "*")
		poll := all.Open(t, all.List(t, gpb.SubscriptionList_POLL, nil, tunnelTwo+"/state/description"))
		poll.Sync()
		clear(poll.Leaves)
		_ = poll.RPC.Send(&gpb.SubscribeRequest{Request: &gpb.SubscribeRequest_Poll{Poll: &gpb.Poll{}}})
		poll.Sync()
		for how, got := range map[string]gt.Leaves{"Get": all.Read(t, tunnelTwo+"/state/description"), "ONCE": all.Once(t, tunnelTwo+"/state/description"), "POLL": poll.Leaves} {
			if diff := cmp.Diff(want, got); diff != "" {
				t.Errorf("%s of * through %s (-want +got):\n%s", how, m.name, diff)
			}
		}
	}

	router := slices.Max(ownedBy(s.owners, "gw3"))
	one := s.members["gw1"].as(t, "sdn", router)
	one.Read(t, name).Want(t, gt.Leaves{name: "tunnel-2"})
	one.Stream(t, gt.OnChange(), name).Leaves.Want(t, gt.Leaves{name: "tunnel-2"})
	_, err := one.TryGet(t, one.GetRequest(t, gpb.Encoding_JSON_IETF, "/te/resources/resource[index=999]"))
	gt.WantCode(t, err, codes.NotFound, router+" has no")
	_, err = one.To("pe999").TryGet(t, one.To("pe999").GetRequest(t, gpb.Encoding_PROTO, name))
	gt.WantCode(t, err, codes.NotFound, "no router")
	gt.WantCode(t, one.Open(t, one.List(t, gpb.SubscriptionList_STREAM, gt.Sample(time.Millisecond), name)).End(), codes.InvalidArgument, "min-interval")

	s.agents[router].SetFaults(simulator.Faults{FailSubtree: "mplsTunnelTable"})
	defer s.agents[router].SetFaults(simulator.Faults{})
	gt.WantCode(t, one.Open(t, one.List(t, gpb.SubscriptionList_STREAM, gt.OnChange(), "/te/tunnels/tunnel/state/owner")).End(), codes.Unavailable, router)
	if got := one.To("*").Read(t, name); len(got) != clusterRouters-1 {
		t.Errorf("with one router failing, * gives %d", len(got))
	}
}

func (s *clusterSteps) roles(t *testing.T) {
	gw1, gw2 := s.members["gw1"], s.members["gw2"]
	if got := gw1.as(t, "noc", "*").Read(t, ownerLeaf); len(got) != 10 {
		t.Errorf("noc may see 10 routers, and got %v", got)
	}
	mine, change := ownedBy(s.owners, "gw2"), setAdminStatus(t, "UP")
	router, since := mine[len(mine)-1], len(gw2.output())
	if err := sendSet(t, gw1.as(t, "sdn", router), change); err != nil {
		t.Error(err)
	}
	gw2.awaitLog(t, since, "msg=Set caller=sdn@127.0.0.1:.* target="+router)

	// gw1 alone is more generous.
	usual := gw1.users
	gw1.users = "{sdn: {password: password-of-sdn, role: write}, noc: {password: password-of-noc, role: write}, new: {password: password-of-new}}"
	gw1.reload(t)
	gt.WantCode(t, sendSet(t, gw1.as(t, "noc", router), change), codes.PermissionDenied, "noc may only read")
	for user, code := range map[string]codes.Code{"noc": codes.NotFound, "new": codes.Unauthenticated} {
		client := gw1.as(t, user, router)
		_, err := client.TryGet(t, client.GetRequest(t, gpb.Encoding_PROTO, ownerLeaf))
		gt.WantCode(t, err, code)
		gt.WantCode(t, client.Open(t, client.List(t, gpb.SubscriptionList_STREAM, nil, ownerLeaf)).End(), code)
	}
	gw1.users = usual
	gw1.reload(t)
}

func (s *clusterSteps) traps(t *testing.T) {
	routers := ownedBy(s.owners, "gw3")
	v3 := slices.DeleteFunc(slices.Clone(routers), func(name string) bool { return !speaksV3(name) })
	v2c := slices.DeleteFunc(routers, speaksV3)
	// All the routers are at 127.0.0.1, so a trap counts for each that has its credentials.
	for router, how := range map[string]simulator.TrapTarget{
		v2c[0]: {}, v2c[1]: {Inform: true}, v3[0]: {Version: snmpclient.V3}, v3[1]: {Version: snmpclient.V3, Inform: true},
	} {
		how.Address, how.Timeout = s.members["gw2"].traps, 20*time.Second
		if err := errors.Join(s.agents[router].SetTrapTarget(how), s.agents[router].TunnelDown(simulator.NthTunnel(1, 2))); err != nil {
			t.Fatal(err)
		}
		s.stream.await(t, func() error {
			return s.stream.byRouter[router].leaves.Check(gt.Leaves{router + ":" + tunnelOne + "/state/oper-status": "DOWN"})
		})
	}
	if m := s.members["gw2"].metrics(t); m["mibgate_cluster_traps_forwarded_total"] == 0 || m["mibgate_cluster_traps_dropped_total"] > 0 {
		t.Errorf("%v traps were forwarded and %v dropped", m["mibgate_cluster_traps_forwarded_total"], m["mibgate_cluster_traps_dropped_total"])
	}
}

func (s *clusterSteps) statusPage(t *testing.T) {
	gw1, router := s.members["gw1"], ownedBy(s.owners, "gw2")[0]
	wantWords(t, gw1.page(t, "/routers/"+router), "<dt>Owner<dd>gw2", "tunnel-1", "tunnel-2")
	wantWords(t, gw1.page(t, "/routers/"+router+"/tunnels/2/1/192.0.2.1/198.51.100.2"), "on "+router)
	wantWords(t, gw1.page(t, "/?q="+router), "<td>gw2", s.members["gw3"].listen)
	if sent, polls := gw1.metrics(t)[requestsOf(router)]; polls {
		t.Errorf("gw1 has sent %s %v requests", router, sent)
	}
}

func (s *clusterSteps) noSecrets(t *testing.T) {
	contents := s.etcd.contents(t)
	if keys := slices.Sorted(maps.Keys(contents)); !slices.Equal(keys, []string{"/mibgate/members/gw1", "/mibgate/members/gw2", "/mibgate/members/gw3"}) {
		t.Errorf("etcd has the keys %v", keys)
	}
	wantNoSecrets(t, fmt.Sprint(contents))
	for _, m := range s.members {
		wantNoSecrets(t, m.output())
	}
}

func wantNoSecrets(t *testing.T, text string) {
	t.Helper()
	for _, secret := range []string{"-of-the-routers", "password-of-", "PRIVATE KEY"} {
		if strings.Contains(text, secret) {
			t.Errorf("%q is in %.2000s", secret, text)
		}
	}
}

// wantMoves waits for the members' shares, and checks that only one's routers moved.
func (s *clusterSteps) wantMoves(t *testing.T, mover string, members ...string) {
	t.Helper()
	before := s.owners
	s.owners = s.awaitShares(t, members...)
	for router, owner := range s.owners {
		if was := before[router]; was != owner && was != mover && owner != mover {
			t.Errorf("%s moved from %s to %s", router, was, owner)
		}
	}
}

// wantFresh waits until the stream holds just what a ONCE gives.
func (s *clusterSteps) wantFresh(t *testing.T) {
	t.Helper()
	// Descriptions have changed without a trap, and only new owners have read them.
	described := func(path, _ string) bool { return strings.HasSuffix(path, tunnelTwo+"/config/description") }
	want := s.members["gw1"].as(t, "sdn", "*").Once(t, append(slices.Clip(watchedPaths), ownerLeaf)...)
	maps.DeleteFunc(want, described)
	s.stream.await(t, func() error {
		got := s.stream.leaves()
		if maps.DeleteFunc(got, described); !maps.Equal(want, got) {
			return fmt.Errorf("the stream against a ONCE of %d leaves (-ONCE +stream):\n%.3000s", len(want), cmp.Diff(want, got))
		}
		return nil
	})
}

func (s *clusterSteps) kill(t *testing.T) {
	orphans := ownedBy(s.owners, "gw3")
	one := s.members["gw2"].as(t, "sdn", orphans[2])
	list := one.List(t, gpb.SubscriptionList_STREAM, gt.OnChange(), "openconfig:/network-instances/.../tunnel/state/name")
	list.UpdatesOnly = true
	quiet := one.Open(t, list)
	if quiet.Sync(); len(quiet.Notifications) > 0 {
		t.Errorf("updates_only began with %v", quiet.Notifications)
	}

	killed := time.Now()
	s.members["gw3"].stop(syscall.SIGKILL)
	for _, router := range orphans {
		s.agents[router].Router().Update(func(tx *simulator.Tx) {
			tx.RemoveRow("mplsTunnelTable", simulator.NthTunnel(2, 2))
			tx.Remove("mplsTunnelDescr", simulator.NthTunnel(1, 2))
			tx.Put("mplsTunnelHoldingPrio", simulator.NthTunnel(1, 2), simulator.Int(3))
		})
	}
	// A Get that comes meanwhile waits for the next owner.
	if got := one.Read(t, ownerLeaf)[ownerLeaf]; got != "gw1" && got != "gw2" {
		t.Errorf("the owner is %q", got)
	}
	took := s.stream.awaitSamples(t, killed, "gw3")
	if t.Logf("every router was streaming again after %s", took.Round(time.Millisecond)); took > 15*time.Second {
		t.Error("that is over 15s")
	}
	s.wantMoves(t, "gw3", "gw1", "gw2")
	s.wantFresh(t)
	s.stream.awaitEach(t, func(name string, r *collected) error {
		// One for the tunnel with all that is within it, and one for the leaf.
		if want := map[bool]int{true: 2}[slices.Contains(orphans, name)]; r.deletes != want {
			return fmt.Errorf("%d deletes, want %d", r.deletes, want)
		}
		return nil
	})
	quiet.Until(func() error {
		if len(quiet.Deletes) != 1 || !strings.HasSuffix(quiet.Deletes[0], "/tunnel[name=tunnel-2]") || quiet.Syncs != 1 {
			return fmt.Errorf("updates_only has had %d syncs and the deletes %v", quiet.Syncs, quiet.Deletes)
		}
		return nil
	})
}

func (s *clusterSteps) join(t *testing.T) {
	s.members["gw3"].start()
	s.wantMoves(t, "gw3", "gw1", "gw2", "gw3")
	s.wantFresh(t)
}

func (s *clusterSteps) terminate(t *testing.T) {
	gw2, stopped := s.members["gw2"], time.Now()
	if gw2.stop(syscall.SIGTERM); !gw2.ProcessState.Success() {
		t.Errorf("gw2 ended with %v", gw2.ProcessState)
	}
	if _, stays := s.etcd.contents(t)["/mibgate/members/gw2"]; stays {
		t.Error("gw2 has left its lease to expire")
	}
	t.Logf("every router had a new sample after %s", s.stream.awaitSamples(t, stopped, "gw2").Round(time.Millisecond))
	s.wantMoves(t, "gw2", "gw1", "gw3")
	s.wantFresh(t)
}

func (s *clusterSteps) reload(t *testing.T) {
	gw1, gw3 := s.members["gw1"], s.members["gw3"]
	gone := ownedBy(s.owners, "gw3")[:100]
	s.addRouter("pe999", simulator.Tunnels(1))
	targets := append(slices.DeleteFunc(slices.Clone(gw3.targets), func(name string) bool { return slices.Contains(gone, name) }), "pe999")
	since := len(gw1.output())
	gw3.targets = targets
	gw3.reload(t)
	gw1.awaitLog(t, since, `lists differ.* targets=300 others="gw3 \(201 targets\)"`)
	gw1.awaitMetric(t, "mibgate_cluster_differing_members", 1)
	wantWords(t, gw1.page(t, "/"), "target list differs")
	// Meanwhile each router is with a member that has it.
	gw3.as(t, "sdn", "pe999").Read(t, ownerLeaf).Want(t, gt.Leaves{ownerLeaf: "gw3"})
	s.stream.await(t, func() error {
		return s.stream.byRouter[gone[0]].leaves.Check(gt.Leaves{gone[0] + ":" + ownerLeaf: "gw1"})
	})

	client := gw1.as(t, "sdn", gone[0])
	removed, all := client.Stream(t, gt.OnChange(), ownerLeaf), client.To("*").Stream(t, gt.OnChange(), ownerLeaf)
	gw1.targets = targets
	gw1.reload(t)
	gt.WantCode(t, removed.End(), codes.Unavailable, "removed")
	gt.WantCode(t, all.End(), codes.Unavailable, "subscribe again")
	gw1.awaitLog(t, since, "lists agree")
	s.awaitShares(t, "gw1", "gw3")
}
