//go:build interop

package interop

import (
	"fmt"
	"maps"
	"strings"
	"syscall"
	"testing"
	"time"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"

	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

// A restarted etcd gives leases a new term. One that was frozen lets them expire.
func TestClusterOutlastsEtcd(t *testing.T) {
	const interval, ttl = 4 * time.Second, 6 * time.Second
	c := startCluster(t, startSecureEtcd(t), simulator.Tunnels(1), func(m *testMember) { m.more = fmt.Sprintf("  lease-ttl: %s\n", ttl) })
	owners, all := c.awaitShares(t, "gw1", "gw2", "gw3"), c.members["gw1"].as(t, "sdn", "*")
	stream := collect(t, all, all.List(t, gpb.SubscriptionList_STREAM, gt.Sample(interval), ownerLeaf, tunnelOne+"/state/counters/packets"))
	router := ownedBy(owners, "gw3")[0]
	one, sets := c.members["gw2"].as(t, "sdn", router), 0

	// outage checks the cluster without etcd, for some time.
	outage := func(lasting time.Duration) {
		began := time.Now()
		for _, m := range c.members {
			m.awaitMetric(t, "mibgate_cluster_lease_held", 0)
		}
		gt.WantCode(t, sendSet(t, one, setAdminStatus(t, "DOWN")), codes.Unavailable, router, "gw3 sends no SET", "etcd")
		if got := c.agents[router].Counts().Sets; got != sets {
			t.Errorf("%d SETs were sent", got-sets)
		}
		if state := one.Stream(t, gt.OnChange(), "/device/state").Leaves; state[ownerLeaf] != "gw3" || len(state.Under("/device/state/pending-set")) > 0 {
			t.Errorf("a new stream has %v", state)
		}
		if got := one.To("*").Read(t, tunnelOne+"/state/name"); len(got) != clusterRouters {
			t.Errorf("a Get has %d routers", len(got))
		}
		wantWords(t, c.members["gw1"].page(t, "/"), "refuses Sets")
		time.Sleep(time.Until(began.Add(lasting)))
	}
	healed := func() {
		if now := c.awaitShares(t, "gw1", "gw2", "gw3"); !maps.Equal(now, owners) {
			t.Error("routers have moved")
		}
		for _, to := range []string{"DOWN", "UP"} {
			if err := sendSet(t, one, setAdminStatus(t, to)); err != nil {
				t.Error(err)
			}
		}
		sets = c.agents[router].Counts().Sets
	}

	// A rollback that falls due meanwhile waits for etcd, and no longer.
	tried := ownedBy(owners, "gw2")[0]
	adminStatus := func() uint64 {
		return c.agents[tried].Router().Get("mplsTunnelAdminStatus", simulator.NthTunnel(1, 1)).Number
	}
	trial := setAdminStatus(t, "DOWN")
	trial.Extension = append(trial.Extension, beginCommit(20*time.Second))
	if err := sendSet(t, one.To(tried), trial); err != nil {
		t.Fatal(err)
	}
	c.etcd.stop(syscall.SIGTERM)
	if outage(time.Minute); adminStatus() != 2 {
		t.Error("a rollback was sent without a lease")
	}
	c.etcd.start(t)
	healed()
	eventually(t, func() error {
		if pending := one.To(tried).Read(t, "/device/state").Under("/device/state/pending-set"); adminStatus() != 1 || len(pending) > 0 {
			return fmt.Errorf("%s has not been rolled back: %v", tried, pending)
		}
		return nil
	})

	leases := c.etcd.contents(t)
	c.etcd.signal(syscall.SIGSTOP)
	outage(2 * ttl)
	c.etcd.signal(syscall.SIGCONT)
	healed()
	// Until members have settled, they would not move routers anyway.
	eventually(t, func() error {
		now := c.etcd.contents(t)
		for name := range c.members {
			if key := "/mibgate/members/" + name; now[key].lease == leases[key].lease || now[key].lease == 0 || strings.Contains(now[key].value, "settling") {
				return fmt.Errorf("%s has not settled under a new lease", name)
			}
		}
		return nil
	})

	stream.awaitSamples(t, time.Now(), "")
	var longest time.Duration
	samples := 0
	stream.awaitEach(t, func(name string, r *collected) error {
		for i := 2; i < len(r.samples); i++ { // the second comes on the router's own schedule
			longest = max(longest, r.samples[i].Sub(r.samples[i-1]))
		}
		if samples += len(r.samples); len(r.owners) != 1 || r.deletes > 0 {
			t.Errorf("%s has had the owners %v and %d deletes", name, r.owners, r.deletes)
		}
		return nil
	})
	if t.Logf("%d samples, at most %s apart", samples, longest.Round(time.Millisecond)); longest > interval*7/4 {
		t.Errorf("at intervals of %s, a sample is missing", interval)
	}
}

// A member that cannot join says why, to its clients and in its log, and keeps trying.
func TestClusterSaysWhyItCannotJoin(t *testing.T) {
	etcd := startSecureEtcd(t)
	good, c := etcd.keys, &testCluster{t: t, etcd: etcd, agents: map[string]*simulator.Agent{}}
	c.addRouter("pe1", simulator.Tunnels(1))
	join := func(keys string) *testMember {
		etcd.keys = keys
		m := c.newMember("gw1", []string{"pe1"})
		m.more = "  lease-ttl: 4s\n"
		m.start()
		return m
	}
	join(good).awaitMetric(t, "mibgate_cluster_owned_targets", 1)
	url, _, _ := strings.Cut(good, "\n")
	failing := map[string]*testMember{
		"invalid user ID or password": join(strings.Replace(good, etcdPassword, "wrong", 1)),
		"unknown authority":           join(url + "\n"),
		"permission denied":           join(good + "  prefix: /other\n"),
		"the name gw1 is in use":      join(good),
	}
	for cause, m := range failing {
		m.awaitLog(t, 0, cause)
		m.awaitMetric(t, "mibgate_cluster_owned_targets", 0)
	}
	client := failing["unknown authority"].as(t, "sdn", "pe1")
	_, err := client.TryGet(t, client.GetRequest(t, gpb.Encoding_PROTO, ownerLeaf))
	gt.WantCode(t, err, codes.Unavailable, "pe1", "has not joined", "unknown authority")
	if requests := c.agents["pe1"].Counts().Requests; requests > 0 {
		t.Errorf("the router got %d requests", requests)
	}
}
