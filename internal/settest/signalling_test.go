package settest

import (
	"testing"

	"google.golang.org/grpc/codes"

	"github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

func TestSweepsDoNotChangeWhatOnlySignallingUses(t *testing.T) {
	const resource = "/te/resources/resource[index=33]"
	router := simulator.P2MPBranch(simulator.P2MPDraftRoot)
	router.Put("mplsTunnelResourceMaxRate", simulator.Arcs(33), simulator.Int(64))
	b, before := newBench(t, router, allowDisruption), router.Configuration()
	b.apply(deleting("/te/resources/resource[index=*]/config/max-rate"))
	b.apply(deleting("/te/explicit-hops/hop/config/address"))
	b.refuses(parseSet(t, replacing("/te/resources", "{resource: [{index: 33}]}")), codes.FailedPrecondition, resource, "use update")
	b.wantConfiguration(before)

	b.apply(updating(resource+"/config/max-rate", "8"))
	b.Read(t, resource).Want(t, gatewaytest.Leaves{resource + "/state/max-rate": "8"})
}

func TestATunnelIsUpIfItsSignalledInstanceIs(t *testing.T) {
	destination := simulator.RootDestination(simulator.P2MPConfigured, "192.0.2.65")
	for name, c := range map[string]struct {
		configured, signalled string
		up                    bool
	}{
		"only the instance says so": {"down", "up", true},
		"the agent does not know":   {"unknown", "down", true},
		"neither is up":             {"down", "down", false},
	} {
		t.Run(name, func(t *testing.T) {
			for path, object := range map[string]struct {
				name                  string
				configured, signalled simulator.Index
			}{
				treeTunnel + "/config/setup-priority": {"mplsTunnelOperStatus", simulator.P2MPConfigured, simulator.P2MPSignalled},
				treeDestination("192.0.2.65") + "/config/hop-list": {
					"mplsTeP2mpTunnelDestOperStatus", destination, simulator.RootDestination(simulator.P2MPSignalled, "192.0.2.65"),
				},
			} {
				b := newBench(t, simulator.P2MPRoot(simulator.P2MPDraftRoot))
				b.router.Put(object.name, object.configured, simulator.Enum(c.configured))
				b.router.Put(object.name, object.signalled, simulator.Enum(c.signalled))
				if change := updating(path, "2"); c.up {
					b.refuses(parseSet(t, change), codes.FailedPrecondition, "allow-disruption")
				} else if b.apply(change) == 0 {
					t.Errorf("%s was not changed", path)
				}
			}
		})
	}
}
