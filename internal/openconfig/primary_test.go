package openconfig_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	sim "github.com/mibgate/mibgate/internal/simulator"
)

func TestPrimaryPathTakesAnyName(t *testing.T) {
	const (
		path         = gold + "/" + primaryList + "[name=via-north]"
		route, given = primary + "/config/explicit-path-name", `{"config": {"name": "via-north", "explicit-path-name": "north"}}`
	)
	b := newBench(t, sim.Empty(), disruptive)
	for _, step := range []struct {
		name string
		ops  []op
		want string
	}{
		{"made", []op{replace(gold, strings.ReplaceAll(goldJSON, `"primary"`, `"via-north"`)), update(north, northJSON)}, "north"},
		{"deleted by its own name", []op{remove(path)}, absent},
		{"added", []op{update(path, given)}, "north"},
		{"reconciled with what was read", []op{remove(gold + "/" + primary), update(path, given)}, "north"},
		{"replaced", []op{replace(path, `{"config": {"path-computation-method": "LOCALLY_COMPUTED"}}`)}, absent},
	} {
		b.set(step.ops...)
		got := under(t, b.Gateway, gold)
		if diff := cmp.Diff([]string{primary}, got.Entries(primaryList)); diff != "" {
			t.Errorf("%s:\n%s", step.name, diff)
		}
		if err := got.Check(leaves{route: step.want}); err != nil {
			t.Errorf("%s: %v", step.name, err)
		}
	}
}

// The model's defaults are 7 to set up and 0 to hold.
func TestDefaultPriorityYields(t *testing.T) {
	const payload = `{"config": {"setup-priority": %d, "hold-priority": %d}, "p2p-tunnel-attributes": {"config": {"destination": "192.0.2.7"},
		"p2p-primary-path": {"p2p-primary-path": [{"name": "p1", "config": {"setup-priority": %d, "hold-priority": %d}}]}}}`
	b := newBench(t, sim.Empty(), disruptive)
	for _, c := range []struct {
		op          op
		setup, hold string
	}{
		{update(gold, fmt.Sprintf(payload, 3, 2, 7, 0)), "3", "2"},
		{update(gold, fmt.Sprintf(payload, 7, 0, 5, 4)), "5", "4"},
		{replace(gold, fmt.Sprintf(payload, 7, 0, 7, 0)), "7", "0"},
		{replace(gold, fmt.Sprintf(payload, 6, 0, 7, 1)), "6", "1"},
		{update(gold+"/"+primary+"/config/setup-priority", "7"), "7", "1"},
	} {
		b.set(c.op)
		under(t, b.Gateway, gold+"/config").Want(t, leaves{"setup-priority": c.setup, "hold-priority": c.hold})
	}
}

// Writing back what was read must not spread the first path's priorities to the others.
func TestPathsKeepTheirOwnPriorities(t *testing.T) {
	b := newBench(t, sim.Empty(), disruptive)
	addTunnel(b.router, 1, 0, "gold", sim.Row{"mplsTunnelSetupPrio": sim.Int(3)})
	addTunnel(b.router, 2, 0, "gold", sim.Row{"mplsTunnelSetupPrio": sim.Int(5)})
	b.set(update(gold+"/config/description", `"video"`), update(gold+"/"+primaryList, `[
		{"name": "primary", "config": {"setup-priority": 3}}, {"name": "primary-2", "config": {"setup-priority": 5}}]`))
	under(t, b.Gateway, gold).Want(t, leaves{primary + "/config/setup-priority": "3", primaryList + "[name=primary-2]/config/setup-priority": "5"})
}
