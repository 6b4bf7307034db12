package simulator

import (
	"fmt"
	"math"
	"net"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/gosnmp/gosnmp"

	"github.com/mibgate/mibgate/snmpclient"
)

func TestWalksReturnEverythingInOrder(t *testing.T) {
	router := P2MPRoot(P2MPDraftRoot)
	for _, unknown := range []string{"1.3.6.1.2.1.1.0", "1.3.6.1.2.1.1.9.1", "1.3.6.1.4.1.32473.4294967295"} {
		router.Put(unknown, "", Int(-129))
	}
	m := manage(t, router, Options{})
	for _, version := range []gosnmp.SnmpVersion{gosnmp.Version2c, gosnmp.Version1} {
		var got, want []snmpclient.OID
		for _, vb := range router.Varbinds() {
			if version != gosnmp.Version1 || vb.Value.Type != snmpclient.Counter64 {
				want = append(want, vb.Name)
			}
		}
		walk := m.BulkWalkAll
		if m.Version = version; version == gosnmp.Version1 {
			walk = m.WalkAll
		}
		for _, v := range must(walk("1.3")) {
			got = append(got, Dotted(v.Name))
		}
		if !slices.Equal(got, want) || !slices.IsSorted(got) {
			t.Errorf("v%s walked %d values of %d", version, len(got), len(want))
		}
	}
}

func TestValuesSurviveTheWire(t *testing.T) {
	m := manage(t, New("r"), Options{})
	for _, v := range []snmpclient.Value{
		{Type: snmpclient.Integer, Number: 128}, {Type: snmpclient.Integer, Number: 1<<64 - 1<<31},
		{Type: snmpclient.Gauge32, Number: math.MaxUint32}, {Type: snmpclient.Counter64, Number: math.MaxUint64}, {Type: snmpclient.TimeTicks},
		{Type: snmpclient.OctetString, Octets: string(make([]byte, 128))}, {Type: snmpclient.OctetString, Octets: string(make([]byte, 256))},
		{Type: snmpclient.ObjectIdentifier, Octets: string(Arcs(1, 3, 0, 128, math.MaxUint32))}, {Type: snmpclient.IPAddress, Octets: "\xc0\x00\x02\x01"},
	} {
		m.router.Put(sysName, "", Exact(v))
		if got := decodedValue(must(m.Get([]string{sysName})).Variables[0]); got != v {
			t.Errorf("%s arrived as %s", v, got)
		}
	}
}

func TestMissingValues(t *testing.T) {
	m := manage(t, New("r"), Options{})
	names := []string{sysName, "1.3.6.1.2.1.1.5.1", "1.3.6.1.99"}
	if got := must(m.Get(names)).Variables; got[1].Type != gosnmp.NoSuchInstance || got[2].Type != gosnmp.NoSuchObject {
		t.Errorf("got %v", got)
	}
	m.Version = gosnmp.Version1
	if got := must(m.Get(names)); got.Error != gosnmp.NoSuchName || got.ErrorIndex != 2 {
		t.Errorf("SNMPv1 got %s at %d", got.Error, got.ErrorIndex)
	}
}

func TestRepliesFillButNeverPassTheSizeCap(t *testing.T) {
	for _, size := range []int{484, DefaultMaxSize} {
		m := manage(t, Tunnels(100), Options{MaxSize: size})
		must(m.Conn.Write(must(m.SnmpEncodePacket(gosnmp.GetBulkRequest, []gosnmp.SnmpPDU{{Name: "1.3.6.1.2.1.10.166.3.2.9", Type: gosnmp.Null}}, 0, math.MaxInt32))))
		if n := must(m.Conn.Read(make([]byte, largestSize))); n > size || n < size-40 {
			t.Errorf("a reply capped at %d has %d bytes", size, n)
		}
		if got := must(m.Get(slices.Repeat([]string{"1.3.6.1.2.1.1.1.0"}, 50))); got.Error != gosnmp.TooBig {
			t.Errorf("a GET that does not fit gave %s", got.Error)
		}
	}
}

func TestCounts(t *testing.T) {
	m := manage(t, Tunnels(10), Options{})
	m.wantName("tunnels")
	m.agent.ResetCounts()
	must(m.GetBulk([]string{"1.3.6.1.2.1.1.3", m.router.OID("mplsTunnelName").String()}, 1, 5))
	m.mustSet(write{"ifAlias", Arcs(10), Text("core")})
	want := Counts{Requests: 2, Sets: 1, Values: 6, ByObject: map[string]int{"sysUpTime": 1, "mplsTunnelName": 5}, MostInFlight: 1}
	if diff := cmp.Diff(want, m.agent.Counts()); diff != "" {
		t.Error(diff)
	}
}

func TestDelayedRequestsWaitSideBySide(t *testing.T) {
	m := manage(t, New("r"), Options{})
	m.agent.SetFaults(Faults{Delay: time.Hour})
	for range 3 {
		m.post(write{"sysName", Scalar, Text("late")})
	}
	waitUntil(t, func() bool { return m.agent.Counts().MostInFlight == 3 })
	m.agent.SetFaults(Faults{})
	m.wantName("r")
}

func TestFailingReads(t *testing.T) {
	m := manage(t, RFC3812(), Options{})
	m.agent.SetFaults(Faults{FailSubtree: "mplsTunnelTable", FailRequest: 2})
	var got []gosnmp.SNMPError
	for _, after := range []string{"sysName", "sysName", "sysName", "mplsTunnelTable"} {
		got = append(got, must(m.GetNext([]string{m.router.OID(after).String()})).Error)
	}
	if want := []gosnmp.SNMPError{gosnmp.NoError, gosnmp.GenErr, gosnmp.NoError, gosnmp.GenErr}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestLossIsSeeded(t *testing.T) {
	a := manage(t, New("r"), Options{}).agent
	losses := func(seed uint64) (lost []int) {
		a.SetFaults(Faults{Loss: 0.2, Seed: seed})
		for i := range 1000 {
			if f, _ := a.admit(&Request{}); f.lost || f.replyLost {
				lost = append(lost, i)
			}
		}
		return lost
	}
	if first := losses(1); len(first) < 150 || len(first) > 250 || !slices.Equal(first, losses(1)) || slices.Equal(first, losses(2)) {
		t.Errorf("%d of 1000 were lost, or the seed does not decide which", len(first))
	}
}

func TestFaultsOfSets(t *testing.T) {
	m := manage(t, New("r"), Options{})
	name := func(text string) write { return write{"sysName", Scalar, Text(text)} }
	post := func(text string) {
		before := m.agent.Counts().Sets
		m.post(name(text))
		waitUntil(t, func() bool {
			m.agent.mu.Lock()
			defer m.agent.mu.Unlock()
			return m.agent.counts.Sets > before && m.agent.inFlight == 0
		})
	}
	m.agent.SetFaults(Faults{RefuseSet: 1, LoseSet: 2, LoseSetReply: 3, MaxSetSize: 100})
	if got := m.set(name("refused")); got != (refusal{gosnmp.ResourceUnavailable, 1}) {
		t.Errorf("the first SET gave %v", got)
	}
	post("lost")
	m.wantName("r")
	post("unanswered")
	if got := m.set(name(string(make([]byte, 100)))); got != tooBig {
		t.Errorf("a large SET gave %v", got)
	}
	m.wantName("unanswered")

	hold := m.agent.HoldSet(2)
	m.mustSet(name("first"))
	m.post(name("held"))
	<-hold.Reached
	m.another().wantName("first")
	hold.Release()
	waitUntil(t, func() bool { return m.router.Get("sysName", Scalar).Octets == "held" })
}

func TestUpdatesAreAtomic(t *testing.T) {
	m := manage(t, New(""), Options{})
	var changing sync.WaitGroup
	changing.Go(func() {
		for i := range 2000 {
			m.router.PutRow(Scalar, Row{"sysName": Text(fmt.Sprint(i)), "sysLocation": Text(fmt.Sprint(i))})
		}
	})
	for range 100 {
		if got := must(m.Get([]string{sysName, "1.3.6.1.2.1.1.6.0"})).Variables; decodedValue(got[0]) != decodedValue(got[1]) {
			t.Errorf("a request saw half a change: %v", got)
		}
	}
	changing.Wait()
}

func FuzzAgent(f *testing.F) {
	a := must(Serve(Empty(), Options{Users: []snmpclient.User{operator}}))
	a.Close() // the target feeds it by hand
	m := manager{router: a.router, GoSNMP: &gosnmp.GoSNMP{Version: gosnmp.Version2c, Community: "public"}}
	for _, kind := range []gosnmp.PDUType{gosnmp.GetRequest, gosnmp.GetBulkRequest, gosnmp.SetRequest} {
		f.Add(must(m.SnmpEncodePacket(kind, m.variables([]write{
			{"mplsXCRowStatus", XCIndex("a", "b", "c"), create}, {"mplsTunnelRowStatus", P2MPConfigured, create},
			{"mplsTeP2mpTunnelDestRowStatus", RootDestination(P2MPConfigured, lsrD1), remove},
		}), 1, 5)))
	}
	f.Add([]byte("\x30\x05\x02\x01\x03\x30\x00"))
	f.Fuzz(func(t *testing.T, datagram []byte) {
		if r, _ := a.decode(datagram); r != nil {
			r.router = r.router.Clone()
			if reply, _ := a.serve(r, fate{}); len(reply) == 0 || len(reply) > max(DefaultMaxSize, 2*len(datagram)) {
				t.Errorf("the reply has %d bytes", len(reply))
			}
		}
	})
}

// BenchmarkWalk is the agent's own work for the 380,000 values of 10,000 tunnels.
func BenchmarkWalk(b *testing.B) {
	a := must(Serve(Tunnels(10_000), Options{}))
	a.Close()
	manager := gosnmp.GoSNMP{Version: gosnmp.Version2c, Community: "public"}
	var requests [][]byte
	tunnels, perf := a.router.OID("mplsTunnelTable"), a.router.OID("mplsTunnelPerfTable")
	for i, vb := range a.router.Varbinds() {
		if i%40 == 0 && (vb.Name.HasPrefix(tunnels) || vb.Name.HasPrefix(perf)) {
			requests = append(requests, must(manager.SnmpEncodePacket(gosnmp.GetBulkRequest, []gosnmp.SnmpPDU{variable(snmpclient.Varbind{Name: vb.Name})}, 0, 40)))
		}
	}
	for b.Loop() {
		for _, datagram := range requests {
			r, _ := a.decode(datagram)
			a.serve(r, fate{})
		}
	}
}

func TestIPv6(t *testing.T) {
	probe, err := net.ListenPacket("udp", "[::1]:0")
	if err != nil {
		t.Skip("this machine has no IPv6 loopback:", err)
	}
	probe.Close()
	manage(t, New("r"), Options{Listen: "[::1]:0"}).wantName("r")
}
