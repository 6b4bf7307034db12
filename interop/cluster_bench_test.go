//go:build interop

package interop

import (
	"fmt"
	"syscall"
	"testing"
	"time"

	gpb "github.com/openconfig/gnmi/proto/gnmi"

	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

// BenchmarkClusterTakeover is what sharing 100,000 routers costs three members, apart
// from polling them. Run it with -benchtime 1x.
func BenchmarkClusterTakeover(b *testing.B) {
	const routers = 100_000
	c := &testCluster{t: b, etcd: startPlainEtcd(b), agents: map[string]*simulator.Agent{}}
	c.addRouter(routerName(0), simulator.Tunnels(1))
	var names []string
	for i := range routers {
		names, c.agents[routerName(i)] = append(names, routerName(i)), c.agents[routerName(0)]
	}
	var members []*testMember
	// shared waits until the members serve every router, and evenly.
	shared := func(members []*testMember) {
		eventually(b, func() error {
			time.Sleep(100 * time.Millisecond) // scrapes must not be what is measured
			var total, most float64
			for _, m := range members {
				owned := m.metrics(b)["mibgate_cluster_owned_targets"]
				total, most = total+owned, max(most, owned)
			}
			if most /= routers / float64(len(members)); total != routers || most > 1.1 {
				return fmt.Errorf("%v routers are owned, and one member has %.2f times its share", total, most)
			}
			return nil
		})
	}
	for i := range 3 {
		m := c.newMember(fmt.Sprint("gw", i), names)
		m.users = "{sdn: {password: password-of-sdn, targets: [pe000]}}"
		members = append(members, m)
		m.start()
		shared(members)
	}
	b.ReportMetric(members[2].metrics(b)["process_resident_memory_bytes"]/(1<<20), "MiB/member")
	b.ReportMetric(float64(len(fmt.Sprint(c.etcd.contents(b)))), "B-in-etcd")
	killed := time.Now()
	members[0].stop(syscall.SIGKILL)
	shared(members[1:])
	b.ReportMetric(time.Since(killed).Seconds(), "s/takeover")
	b.ReportMetric(0, "ns/op")
}

// BenchmarkClusterStream is what a sampled tunnel costs its owner, and on top of
// that the member through which the client gets it. Run it with -benchtime 1x.
func BenchmarkClusterStream(b *testing.B) {
	const tunnels, rounds = 100, 3
	const all = clusterRouters * tunnels
	c := startCluster(b, startPlainEtcd(b), simulator.Tunnels(tunnels), func(*testMember) {})
	usage := func(series string) (owner, relay float64) {
		owner = (c.members["gw2"].metrics(b)[series] + c.members["gw3"].metrics(b)[series]) / 2
		return 3 * owner, c.members["gw1"].metrics(b)[series] - owner
	}
	const cpu, memory = "process_cpu_seconds_total", "process_resident_memory_bytes"
	idle, _ := usage(memory)
	client := c.members["gw1"].as(b, "sdn", "*")
	stream := client.Open(b, client.List(b, gpb.SubscriptionList_STREAM, gt.Sample(10*time.Second), "/te/tunnels/tunnel/state/counters", "/te/tunnels/tunnel/state/oper-status"))
	receive := func(n int) {
		for range n {
			if _, err := stream.RPC.Recv(); err != nil {
				b.Fatal(err)
			}
		}
	}
	receive(2 * all)
	ownersBefore, relayBefore := usage(cpu)
	receive(rounds * all)
	owners, relay := usage(cpu)
	b.ReportMetric((owners-ownersBefore)*1e6/(rounds*all), "owner-us/sample")
	b.ReportMetric((relay-relayBefore)*1e6/(rounds*all), "relay-us/sample")
	owners, _ = usage(memory)
	b.ReportMetric((owners-idle)/all, "owner-B/tunnel")
	b.ReportMetric(0, "ns/op")
}
