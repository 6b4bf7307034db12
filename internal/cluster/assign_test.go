package cluster

import (
	"encoding/json"
	"flag"
	"fmt"
	"math/bits"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.checks", "12")
	m.Run()
}

func (s slots) count() (n int) {
	for _, b := range s {
		n += bits.OnesCount8(b)
	}
	return n
}

func slotsOf(from, to int) (s slots) {
	for i := from; i < to; i++ {
		s.add(slotOf(fmt.Sprint("pe", i)))
	}
	return s
}

// settle has members act in turn as their loops would, until none has more to do.
func settle(t rapid.TB, members []*record) {
	t.Helper()
	for range 10 {
		changed := false
		for i, m := range members {
			held := assign(members)[i].without((&view{members: members}).heldByOthers(m.identity))
			changed, m.Held = changed || held != m.Held, held
		}
		if !changed {
			return
		}
	}
	t.Fatal("the members do not come to rest")
}

func TestSharesAreEvenAndOnlyOneMembersMoves(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		wanted := slotsOf(0, rapid.IntRange(1, 400).Draw(t, "routers"))
		var members []*record
		for step, leaves := range rapid.SliceOfN(rapid.SampledFrom([]bool{false, false, true}), 3, 7).Draw(t, "leaves") {
			before := map[*record]slots{}
			for _, m := range members {
				before[m] = m.Held
			}
			at := rapid.IntRange(0, max(len(members)-1, 0)).Draw(t, "at")
			if leaves = leaves && len(members) > 1; leaves {
				members = slices.Delete(members, at, at+1)
			} else {
				members = slices.Insert(members, at, &record{identity: identity{Name: fmt.Sprint(step)}, Wanted: wanted})
			}
			settle(t, members)
			var all slots
			for _, m := range members {
				even := wanted.count() / len(members)
				if n := m.Held.count(); n != even && n != even+1 || m.Held.within(all) != (slots{}) {
					t.Fatalf("one of %d members holds %d of %d slots, %d of them with another", len(members), n, wanted.count(), m.Held.within(all).count())
				}
				all = all.union(m.Held)
				if was, stayed := before[m]; stayed && (leaves && was.without(m.Held) != slots{} || !leaves && m.Held.without(was) != slots{}) {
					t.Fatalf("slots moved between members that stayed, as one left (%t) or joined", leaves)
				}
			}
			if all != wanted {
				t.Fatalf("%d of %d slots are held", all.count(), wanted.count())
			}
		}
	})
}

func TestEachSlotGoesToAMemberThatWantsIt(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var members []*record
		var wanted, held slots
		for i := range 4 {
			from := rapid.IntRange(0, 100).Draw(t, "from")
			m := &record{identity: identity{Name: fmt.Sprint(i)}, Wanted: slotsOf(from, from+rapid.IntRange(0, 100).Draw(t, "routers"))}
			members, wanted = append(members, m), wanted.union(m.Wanted)
			settle(t, members)
		}
		for _, m := range members {
			held = held.union(m.Held.within(m.Wanted))
		}
		if held != wanted {
			t.Fatalf("%d of %d slots are with a member that wants them", held.count(), wanted.count())
		}
	})
}

func TestNothingMovesWhileAMemberSettles(t *testing.T) {
	wanted, own := slotsOf(0, 90), slotsOf(0, 30)
	back := &record{Wanted: wanted, Held: own, Settling: true}
	if got := assign([]*record{back}); got[0] != own {
		t.Errorf("the first member back takes %d slots, want its own %d", got[0].count(), own.count())
	}
	back.Held = slots{}
	if got := assign([]*record{back, {Wanted: wanted, Held: own}}); got[1] != wanted {
		t.Errorf("a member that never lost etcd is left %d of %d slots", got[1].count(), wanted.count())
	}
}

func TestRoutesKeepToTheLastHolderOfAVacantSlot(t *testing.T) {
	wanted := slotsOf(0, 2)
	a, b := &record{identity: identity{Name: "a"}, Wanted: wanted, Held: slotsOf(0, 1)}, &record{identity: identity{Name: "b"}, Wanted: wanted, Held: slotsOf(1, 2)}
	connect := func(id identity) *Peer { return &Peer{identity: id} }
	first := new(routes).after(&view{members: []*record{a, b}}, connect)
	if r := first.after(&view{}, connect).after(&view{members: []*record{a}}, connect); r.owners != first.owners || len(r.peers) != 2 {
		t.Error("the routes changed as leases expired")
	}
	a.Held = wanted
	if r := first.after(&view{members: []*record{a}}, connect); r.owners[slotOf("pe1")].Name != "a" || len(r.peers) != 1 {
		t.Errorf("after a takeover there are still the peers %v", r.peers)
	}
}

// The slots are the first two bytes of what sha256sum prints, modulo 16,384.
func TestTheStoredFormat(t *testing.T) {
	for router, want := range map[string]slot{"abc": 0xba78 % 16384, "": 0xe3b0 % 16384} {
		if got := slotOf(router); got != want {
			t.Errorf("%q is in slot %d, want %d", router, got, want)
		}
	}
	want := record{Version: 1, identity: identity{"gw1", "192.0.2.1:9339", "ab"}, Targets: 2, Digest: "cd", Wanted: slotsOf(0, 2), Held: slotsOf(0, 1)}
	data, _ := json.Marshal(want)
	if got, err := decodeRecord(data); err != nil || *got != want || len(data) > 6000 {
		t.Errorf("a record of %d bytes does not come back: %v", len(data), err)
	}
	for text, cause := range map[string]string{
		`{"version":2,"held":[]}`: "version 2", `{}`: "version 0", `{"version":1,"held":"AAAA"}`: "24 slots", `{"ver`: "damaged",
	} {
		if _, err := decodeRecord([]byte(text)); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v, want %s", text, err, cause)
		}
	}
}

// BenchmarkAssign is what each member works out when any record changes.
func BenchmarkAssign(b *testing.B) {
	const routers, size = 100_000, 20
	wanted := slotsOf(0, routers)
	var members []*record
	for i := range size {
		members = append(members, &record{identity: identity{Name: fmt.Sprint(i)}, Wanted: wanted})
	}
	settle(b, members)
	most := 0
	for _, m := range members {
		owned := 0
		for i := range routers {
			if m.Held.has(slotOf(fmt.Sprint("pe", i))) {
				owned++
			}
		}
		most = max(most, owned)
	}
	for b.Loop() {
		assign(members)
	}
	b.ReportMetric(float64(most)*size/routers, "largest/even")
}
