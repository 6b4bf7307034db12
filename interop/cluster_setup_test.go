//go:build interop

package interop

import (
	"context"
	"fmt"
	"io"
	"maps"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"

	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
	"github.com/mibgate/mibgate/snmpclient"
)

const (
	clusterRouters   = 300
	clusterCommunity = "community-of-the-routers"
	ownerLeaf        = "/device/state/owner"
)

var clusterUser = snmpclient.User{Name: "gw", Auth: snmpclient.SHA256, AuthPassword: "auth-of-the-routers", Priv: snmpclient.AES128, PrivPassword: "priv-of-the-routers"}

// A testCluster is etcd, simulated routers, and the real binary as gw1, gw2 and gw3.
type testCluster struct {
	t       testing.TB // whose end stops it
	etcd    *etcdServer
	agents  map[string]*simulator.Agent
	members map[string]*testMember
}

// A testMember is one gateway. Its configuration may be changed before start or reload.
type testMember struct {
	*process
	name, dir           string
	listen, http, traps string
	users, more         string // the users, and further keys of cluster
	plain               bool   // gNMI has no TLS
	targets             []string
	cluster             *testCluster
}

func routerName(i int) string { return fmt.Sprintf("pe%03d", i) }

// startCluster waits until the routers are shared out. Every tenth speaks SNMPv3.
func startCluster(t testing.TB, etcd *etcdServer, router *simulator.Router, configure func(*testMember)) *testCluster {
	t.Helper()
	c := &testCluster{t: t, etcd: etcd, agents: map[string]*simulator.Agent{}, members: map[string]*testMember{}}
	for i := range clusterRouters {
		c.addRouter(routerName(i), router.Clone())
	}
	for _, name := range []string{"gw1", "gw2", "gw3"} {
		m := c.newMember(name, slices.Sorted(maps.Keys(c.agents)))
		configure(m)
		c.members[name] = m
		m.start()
	}
	c.awaitShares(t, "gw1", "gw2", "gw3")
	return c
}

func (c *testCluster) newMember(name string, targets []string) *testMember {
	return &testMember{
		name: name, dir: c.t.TempDir(), cluster: c, targets: targets,
		listen: freeAddress(c.t, "tcp"), http: freeAddress(c.t, "tcp"), traps: freeAddress(c.t, "udp"),
		users: "{sdn: {password: password-of-sdn, role: write}, noc: {password: password-of-noc, targets: [pe00*]}}",
	}
}

func (c *testCluster) addRouter(name string, router *simulator.Router) {
	agent, err := simulator.Serve(router, simulator.Options{Community: clusterCommunity, Users: []snmpclient.User{clusterUser}})
	if err != nil {
		c.t.Fatal(err)
	}
	c.t.Cleanup(agent.Close)
	c.agents[name] = agent
}

func speaksV3(router string) bool { return strings.HasSuffix(router, "5") }

func (m *testMember) write() string {
	var b strings.Builder
	fmt.Fprintf(&b, "listen: %s\nhttp: %s\ntraps: %s\nstate-dir: %s\nusers: %s\n", m.listen, m.http, m.traps, m.dir, m.users)
	if m.plain {
		b.WriteString("tls: {insecure: true}\n")
	}
	fmt.Fprintf(&b, "cluster:\n  name: %s\n  advertise: %s\n%s%s", m.name, m.listen, m.cluster.etcd.keys, m.more)
	// Polls are rare, so that only a trap can explain news on change.
	fmt.Fprintf(&b, "defaults: {community: %s, timeout: 20s, poll-interval: 1h, slow-interval: 2h, write: true}\ntargets:\n", clusterCommunity)
	for _, name := range m.targets {
		v3 := ""
		if speaksV3(name) {
			v3 = ", v3: {user: gw, auth: sha256, auth-password: auth-of-the-routers, priv: aes128, priv-password: priv-of-the-routers}"
		}
		fmt.Fprintf(&b, "  %s: {address: %q%s}\n", name, m.cluster.agents[name].Addr(), v3)
	}
	file := filepath.Join(m.dir, "gateway.yaml")
	if err := os.WriteFile(file, []byte(b.String()), 0o600); err != nil {
		m.cluster.t.Fatal(err)
	}
	return file
}

func (m *testMember) start() {
	t := m.cluster.t
	m.process = start(t, exec.Command(gatewayBinary(t), "serve", "--config", m.write()))
	m.awaitLog(t, 0, "serving")
}

func (m *testMember) reload(t *testing.T) {
	t.Helper()
	since := len(m.output())
	m.write()
	m.signal(syscall.SIGHUP)
	m.awaitLog(t, since, "was reloaded")
}

func (p *process) signal(s syscall.Signal) { _ = p.Process.Signal(s) }

// awaitLog waits for a pattern in what the member has logged past some length.
func (m *testMember) awaitLog(t testing.TB, since int, pattern string) {
	t.Helper()
	eventually(t, func() error {
		if !regexp.MustCompile(pattern).MatchString(m.output()[since:]) {
			return fmt.Errorf("the log of %s has no %s", m.name, pattern)
		}
		return nil
	})
}

type login string

func (user login) GetRequestMetadata(context.Context, ...string) (map[string]string, error) {
	return map[string]string{"username": string(user), "password": "password-of-" + string(user)}, nil
}

func (login) RequireTransportSecurity() bool { return false }

// as returns a client of the member that logs in as a user and names a target.
func (m *testMember) as(t testing.TB, user, target string) *gt.Client {
	t.Helper()
	transport := insecure.NewCredentials()
	if !m.plain {
		var err error
		if transport, err = credentials.NewClientTLSFromFile(filepath.Join(m.dir, "ca.pem"), ""); err != nil {
			t.Fatal(err)
		}
	}
	return gt.Dial(t, m.listen, transport, grpc.WithPerRPCCredentials(login(user))).To(target)
}

func (m *testMember) page(t testing.TB, path string) string {
	t.Helper()
	request, _ := http.NewRequestWithContext(t.Context(), http.MethodGet, "http://"+m.http+path, nil)
	request.SetBasicAuth("sdn", "password-of-sdn")
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode != http.StatusOK {
		t.Fatalf("%s of %s: %s, %v\n%s", path, m.name, response.Status, err, body)
	}
	return string(body)
}

// metrics returns each series by its name and labels.
func (m *testMember) metrics(t testing.TB) map[string]float64 {
	t.Helper()
	all := map[string]float64{}
	for line := range strings.Lines(m.page(t, "/metrics")) {
		if name, text, _ := strings.Cut(strings.TrimSpace(line), " "); name != "#" {
			all[name], _ = strconv.ParseFloat(text, 64)
		}
	}
	return all
}

func (m *testMember) awaitMetric(t *testing.T, name string, want float64) {
	t.Helper()
	eventually(t, func() error {
		if got, known := m.metrics(t)[name]; !known || got != want {
			return fmt.Errorf("%s of %s is %v, want %v", name, m.name, got, want)
		}
		return nil
	})
}

// awaitShares waits until these members are all there is and have even shares,
// and returns each router's owner.
func (c *testCluster) awaitShares(t testing.TB, names ...string) (owners map[string]string) {
	t.Helper()
	const slack = 5 // for routers that share a slot
	total := len(c.members[names[0]].targets)
	eventually(t, func() error {
		owned := 0
		for _, name := range names {
			m := c.members[name].metrics(t)
			share := int(m["mibgate_cluster_owned_targets"])
			if owned += share; int(m["mibgate_cluster_members"]) != len(names) || m["mibgate_cluster_lease_held"] != 1 ||
				m["mibgate_cluster_unowned_targets"] != 0 || max(share-total/len(names), total/len(names)-share) > slack {
				maps.DeleteFunc(m, func(name string, _ float64) bool { return !strings.HasPrefix(name, "mibgate_cluster") })
				return fmt.Errorf("%s has %v", name, m)
			}
		}
		if owned != total {
			return fmt.Errorf("%d of %d routers are owned", owned, total)
		}
		return nil
	})
	owners = map[string]string{}
	for path, owner := range c.members[names[0]].as(t, "sdn", "*").Read(t, ownerLeaf) {
		owners[strings.TrimSuffix(path, ":"+ownerLeaf)] = owner
	}
	if len(owners) != total {
		t.Fatalf("%d of %d routers name an owner", len(owners), total)
	}
	return owners
}

// ownedBy returns a member's routers, sorted.
func ownedBy(owners map[string]string, member string) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(owners)), func(router string) bool { return owners[router] != member })
}

func sendSet(t *testing.T, c *gt.Client, request *gpb.SetRequest) error {
	t.Helper()
	request.Prefix = c.Prefix()
	_, err := c.Set(t.Context(), request)
	return err
}

func setAdminStatus(t *testing.T, text string) *gpb.SetRequest {
	t.Helper()
	return &gpb.SetRequest{Update: []*gpb.Update{{Path: gt.Path(t, tunnelOne+"/config/admin-status"), Val: &gpb.TypedValue{Value: &gpb.TypedValue_StringVal{StringVal: text}}}}}
}

func wantWords(t *testing.T, text string, words ...string) {
	t.Helper()
	for _, word := range words {
		if !strings.Contains(text, word) {
			t.Errorf("no %q in:\n%.3000s", word, text)
		}
	}
}
