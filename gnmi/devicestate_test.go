package gnmi_test

import (
	"context"
	"testing"
	"time"

	gpb "github.com/openconfig/gnmi/proto/gnmi"

	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

func TestDeviceStateAnswersThoughTheRetriesOutlastTheClient(t *testing.T) {
	target := impatient(t, "pe1", simulator.Tunnels(1))
	target.SNMP.Timeout, target.SNMP.Retries = time.Second, 5
	target.Agent.SetFaults(simulator.Faults{Silent: true})
	g := gt.Start(t, target)
	ctx, cancel := context.WithTimeout(t.Context(), 4*time.Second)
	defer cancel()
	response, err := g.Get(ctx, g.GetRequest(t, gpb.Encoding_PROTO, "/device/state/reachable"))
	if err != nil {
		t.Fatal(err)
	}
	if response.GetNotification()[0].GetUpdate()[0].GetVal().GetBoolVal() {
		t.Error("a silent router is reachable")
	}
}
