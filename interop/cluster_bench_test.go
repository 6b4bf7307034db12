//go:build interop

package interop

import (
	"fmt"
	"syscall"
	"testing"
	"time"

	"github.com/mibgate/mibgate/internal/simulator"
)

// BenchmarkCluster is what sharing 100,000 routers costs three members, apart
// from polling them. Run it with -benchtime 1x.
func BenchmarkCluster(b *testing.B) {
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
