package openconfig_test

import (
	"maps"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	gpb "github.com/openconfig/gnmi/proto/gnmi"

	"github.com/mibgate/mibgate/internal/gatewaytest"
	sim "github.com/mibgate/mibgate/internal/simulator"
)

// steady leaves out what moves with time.
func steady(all leaves) leaves {
	all = maps.Clone(all)
	maps.DeleteFunc(all, func(path, _ string) bool {
		return strings.Contains(path, "/counters/") || strings.HasSuffix(path, "-time") || strings.HasSuffix(path, "/last-change")
	})
	return all
}

// After each event, a client that has applied a stream holds what Get gives.
func TestStreamsKeepUpWithTheRouter(t *testing.T) {
	for name, how := range map[string]*gpb.Subscription{"ON_CHANGE": gatewaytest.OnChange(), "SAMPLE": gatewaytest.Sample(20 * time.Millisecond), "TARGET_DEFINED": nil} {
		t.Run(name, func(t *testing.T) {
			router := sim.NewLSR("pe1", "")
			signal := func(index, lsp uint32, name string, label int64) (tunnel, xc sim.Index) {
				xc = addSwap(router, name, "rsvpTe", label, label+1)
				router.Update(func(tx *sim.Tx) { tx.AddActualRoute(uint32(label), "192.0.2.9", far) })
				return addTunnel(router, index, lsp, name, sim.Row{
					"mplsTunnelXCPointer": sim.Pointer("mplsXCLspId", xc), "mplsTunnelARHopTableIndex": sim.Int(label),
				}), xc
			}
			tunnel, xc := signal(1, 1, "gold", 100)
			replace := func(index, lsp uint32, name string, label int64) {
				oldTunnel, oldXC := tunnel, xc
				tunnel, xc = signal(index, lsp, name, label)
				router.RemoveRow("mplsTunnelTable", oldTunnel)
				router.RemoveRow("mplsXCTable", oldXC)
			}
			g, _ := start(t, router)
			stream := g.Stream(t, how, "/")
			for _, event := range []struct {
				name   string
				happen func()
			}{
				{"a new instance", func() { replace(1, 2, "gold", 200) }},
				{"a new instance with another name", func() { replace(1, 3, "silver", 300) }},
				{"a restart that renumbers", func() {
					replace(9, 1, "silver", 400)
					router.Put("ifName", sim.Arcs(12), sim.Text("eth13"))
					router.Put("ifName", sim.Arcs(13), sim.Text("eth12"))
					router.Reboot()
				}},
				{"a failure", func() {
					router.Put("mplsXCOperStatus", xc, sim.Enum("down"))
					router.Put("mplsTunnelOperStatus", tunnel, sim.Enum("down"))
				}},
				{"a removal", func() { router.RemoveRow("mplsTunnelTable", tunnel) }},
			} {
				event.happen()
				want := steady(g.Read(t, "/"))
				stream.Until(func() error {
					if got := steady(stream.Leaves); !maps.Equal(want, got) {
						return lazily(func() string { return "after " + event.name + ":\n" + cmp.Diff(want, got) })
					}
					return nil
				})
			}
		})
	}
}

// lazily is an error that is costly to word.
type lazily func() string

func (l lazily) Error() string { return l() }
