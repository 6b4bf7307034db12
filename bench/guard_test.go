package main

import (
	"log/slog"
	"runtime"
	"testing"
	"time"

	"github.com/mibgate/mibgate/internal/device"
	"github.com/mibgate/mibgate/internal/feed"
	"github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
	"github.com/mibgate/mibgate/internal/translate"
)

// These tests hold the benchmark's figures in place with counts, which a busy
// machine does not disturb.

// A rig is a device that has been probed, and a path to read from it.
type rig struct {
	*device.Device
	agent     *simulator.Agent
	selection *translate.Selection
}

func newRig(t *testing.T, router *simulator.Router, path string) rig {
	t.Helper()
	c, target := gatewaytest.Catalog(t), gatewaytest.Simulated(t, "pe1", router)
	d, err := device.New(target.Config, c, slog.New(slog.DiscardHandler))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(d.Close)
	selection := func(path string) *translate.Selection {
		matches, err := c.Schema.Resolve("", gatewaytest.Path(t, path).GetElem())
		if err != nil {
			t.Fatal(err)
		}
		return translate.Select(c, matches, translate.Filter{})
	}
	rig{d, target.Agent, selection("/te/global")}.read(t)
	return rig{d, target.Agent, selection(path)}
}

// read leaves the agent's counts at those of this read.
func (r rig) read(t *testing.T) translate.Reading {
	t.Helper()
	r.agent.ResetCounts()
	reading, err := r.Read(t.Context(), r.selection)
	if err != nil {
		t.Fatal(err)
	}
	return reading
}

func TestReadingTunnelsTakesFewerRequestsThanTheExporter(t *testing.T) {
	const exporter = 917 // requests for 1,000 tunnels, with max_repetitions: 60
	r := newRig(t, simulator.Tunnels(1_000), "/te/tunnels/tunnel/state")
	r.read(t)
	if counts := r.agent.Counts(); counts.Requests > exporter || counts.Values > 38_000 {
		t.Errorf("%d requests for %d values, want at most %d for 38,000", counts.Requests, counts.Values, exporter)
	}
}

func TestPollingCountersStopsJustPastEachColumn(t *testing.T) {
	const columns = 6 // five counters, and the creation time that shows their resets
	for tunnels, requests := range map[int]int{20: 4, 100: 17} {
		r := newRig(t, simulator.Tunnels(tunnels), countersPath)
		r.read(t)
		r.read(t)
		// One value shows a column's end, or two if a reply ended within a row. The last is sysUpTime.
		if counts, values := r.agent.Counts(), columns*(tunnels+2)+1; counts.Requests > requests || counts.Values > values {
			t.Errorf("%d tunnels took %d requests for %d values, want at most %d for %d", tunnels, counts.Requests, counts.Values, requests, values)
		}
	}
}

func memory() (stats runtime.MemStats) {
	// The second collection empties the pools.
	runtime.GC()
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return stats
}

func TestRenderingAllocatesLittlePerEntry(t *testing.T) {
	const tunnels = 200
	for path, most := range map[string]float64{countersPath: 3.5, "/te/tunnels/tunnel/state": 3.5, openconfigTunnels + "/tunnel/state": 20} {
		r := newRig(t, simulator.Tunnels(tunnels), path)
		reading := r.read(t)
		if n := testing.AllocsPerRun(3, func() { reading.Entries(r.selection) }) / tunnels; n > most {
			t.Errorf("%s takes %.1f allocations a tunnel, want at most %v", path, n, most)
		}
	}
}

func TestAllocationGrowsInStepWithTheRouter(t *testing.T) {
	for _, s := range scaledReads {
		var allocated [2]uint64 // by the simulator too, which is linear
		for i, size := range []int{50, 500} {
			router := simulator.Tunnels(size)
			if s.scenario(size).Destinations > 0 {
				router = simulator.Tree(size)
			}
			r := newRig(t, router, s.path)
			before := memory().TotalAlloc
			r.read(t).Entries(r.selection)
			allocated[i] = memory().TotalAlloc - before
		}
		if allocated[1] > 12*allocated[0] {
			t.Errorf("%s, in small: ten times the rows take %d bytes against %d", s.work, allocated[1], allocated[0])
		}
	}
}

func TestAStreamHoldsLittlePerTunnel(t *testing.T) {
	const tunnels, most = 1_000, 1_800
	r := newRig(t, simulator.Tunnels(tunnels), countersPath)
	before, woken := memory().HeapAlloc, make(chan struct{}, 1)
	s, err := r.Subscribe(device.Request{Selection: r.selection, Policy: feed.Policy{Mode: feed.Sample}, Interval: 24 * time.Hour}, func() { woken <- struct{}{} })
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	<-woken
	frame, err := s.Latest()
	if err != nil {
		t.Fatal(err)
	}
	// An encoding that the frame kept for nobody would break the bound by itself.
	if messages, err := frame.Encoded(nil, "", func(feed.Change) ([]byte, error) { return make([]byte, most), nil }); len(messages) != tunnels {
		t.Fatalf("got %d messages, %v", len(messages), err)
	}
	if each := (memory().HeapAlloc - before) / tunnels; each > most {
		t.Errorf("a tunnel's counters hold %d bytes, want at most %d", each, most)
	}
}
