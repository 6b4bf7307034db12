package gnmi_test

import (
	"runtime"
	"sync"
	"testing"

	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

func TestARestartIsNotMissedBetweenTheRequestsOfOneGet(t *testing.T) {
	router, octets := narrowCounter()
	target := gt.Simulated(t, "pe1", router)
	target.SNMP.MaxValues = 1
	g := gt.Start(t, target)
	g.Read(t, octets).Want(t, gt.Leaves{octets: "1000"})

	// The counter's request is held until the three others, one for sysUpTime, are answered.
	counter, replies := router.OID("mplsTunnelPerfBytes"), g.Fleet.Device("pe1").Status().SNMP.Replies
	reboot := sync.OnceFunc(func() {
		for g.Fleet.Device("pe1").Status().SNMP.Replies < replies+3 && t.Context().Err() == nil {
			runtime.Gosched()
		}
		router.Reboot()
	})
	target.Agent.OnRequest(func(r simulator.Request) {
		if r.Varbinds[0].Name.HasPrefix(counter) {
			reboot()
		}
	})
	g.Read(t, octets).Want(t, gt.Leaves{octets: "0"})
}
