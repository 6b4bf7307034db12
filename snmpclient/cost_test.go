//go:build unix

package snmpclient

import (
	"context"
	"runtime"
	"sync"
	"testing"

	"github.com/gosnmp/gosnmp"
)

func TestReadingAReplyAllocatesNothingPerNumber(t *testing.T) {
	objects := make([]object, 50)
	for i := range objects {
		objects[i] = object{column(1) + row(i), berInt(i)}
	}
	list := berObjects(objects)
	if n := testing.AllocsPerRun(10, func() { r := newBERReader(list); r.varbinds() }); n > 5 {
		t.Errorf("50 numbers take %v allocations, want at most 5", n)
	}
}

func liveHeap() int {
	// The second collection empties the pools.
	runtime.GC()
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

func TestWaitingForAReplyHoldsNoBuffer(t *testing.T) {
	const requests = 100
	arrived := make(chan gosnmp.PDUType, requests)
	c := startAgent(t, func(q message) [][]byte { arrived <- q.kind; return nil }).client(t, Config{MaxInFlight: requests})
	ctx, cancel := context.WithCancel(t.Context())
	var waiting sync.WaitGroup
	defer waiting.Wait()
	defer cancel()
	before := liveHeap()
	for range requests {
		waiting.Go(func() { _, _ = c.Get(ctx, []OID{column(1) + row(1)}) })
		<-arrived
	}
	if each := (liveHeap() - before) / requests; each > 16<<10 {
		t.Errorf("a request in flight holds %d bytes", each)
	}
}
