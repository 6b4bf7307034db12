package mirror

import (
	"flag"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/protobuf/proto"
	"pgregory.net/rapid"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1")
	m.Run()
}

func paths(texts ...string) (all []*gpb.Path) {
	for _, text := range texts {
		all = append(all, &gpb.Path{Elem: elems(text)})
	}
	return all
}

func updating(prefix string, leaves ...string) *gpb.Notification {
	n := &gpb.Notification{Timestamp: 100, Prefix: paths(prefix)[0]}
	for _, path := range paths(leaves...) {
		n.Update = append(n.Update, &gpb.Update{Path: path, Val: &gpb.TypedValue{Value: &gpb.TypedValue_UintVal{UintVal: 1}}})
	}
	return n
}

func deleting(prefix string, gone ...string) *gpb.Notification {
	return &gpb.Notification{Prefix: paths(prefix)[0], Delete: paths(gone...)}
}

func atomically(n *gpb.Notification) *gpb.Notification {
	n.Atomic = true
	return n
}

func encode(n *gpb.Notification) []byte {
	encoded, _ := proto.Marshal(&gpb.SubscribeResponse{Response: &gpb.SubscribeResponse_Update{Update: n}})
	return encoded
}

func apply(t rapid.TB, m *Mirror, notifications ...*gpb.Notification) {
	t.Helper()
	for _, n := range notifications {
		if err := m.Apply(encode(n)); err != nil {
			t.Fatal(err)
		}
	}
}

func fullPath(prefix, path *gpb.Path) string {
	return "/" + strings.Join(texts(slices.Concat(prefix.GetElem(), path.GetElem())), "/")
}

func TestSweep(t *testing.T) {
	type notifications = []*gpb.Notification
	for name, c := range map[string]struct {
		before, after notifications
		want          []string
	}{
		"nothing vanished": {notifications{updating("/a[k=1]", "x", "s/y")}, notifications{updating("/a[k=1]", "s/y"), updating("/a[k=1]", "x")}, nil},
		"a leaf":           {notifications{updating("/a[k=1]", "x", "s/y")}, notifications{updating("/a[k=1]", "x")}, []string{"/a[k=1]/s/y"}},
		"an entry and those within it": {
			notifications{updating("/l/a[k=1]", "x"), updating("/l/a[k=1]/b[i=1][j=2]", "y"), updating("/l/a[k=2]", "x")},
			notifications{updating("/l/a[k=2]", "x")}, []string{"/l/a[k=1]"},
		},
		"a whole list, entry by entry": {notifications{updating("/l/a[k=1]", "x"), updating("/l/a[k=2]", "x")}, nil, []string{"/l/a[k=1]", "/l/a[k=2]"}},
		"not an entry that has one within it": {
			notifications{updating("/a[k=1]", "x"), updating("/a[k=1]/b[i=1]", "y")}, notifications{updating("/a[k=1]/b[i=1]", "y")}, []string{"/a[k=1]/x"},
		},
		"not what was deleted already": {
			notifications{updating("/a[k=1]", "x", "y"), updating("/a[k=2]/b[i=1]", "x"), deleting("/a[k=1]", "y"), deleting("", "/a[k=2]")},
			notifications{updating("/a[k=1]", "x")}, nil,
		},
		"not within what is replaced whole": {
			notifications{atomically(updating("/a[k=1]", "x", "b[i=1]/y"))}, notifications{atomically(updating("/a[k=1]", "b[i=2]/y"))}, nil,
		},
		"keys of any text": {notifications{updating(`/a[k=x//../y\]\\]`, "x")}, nil, []string{`/a[k=x//../y\]\\]`}},
	} {
		t.Run(name, func(t *testing.T) {
			m := New(&Names{})
			apply(t, m, c.before...)
			m.Restart()
			apply(t, m, c.after...)
			var got []string
			for _, n := range m.Sweep("pe1", 50) {
				if n.GetTimestamp() != 101 || n.GetPrefix().GetTarget() != "pe1" {
					t.Errorf("%v is not for pe1, just after the last update", n)
				}
				for _, path := range n.GetDelete() {
					got = append(got, fullPath(n.GetPrefix(), path))
				}
			}
			if diff := cmp.Diff(c.want, got); diff != "" {
				t.Errorf("deletes (-want +got):\n%s", diff)
			}
			if again := m.Sweep("pe1", 200); again != nil {
				t.Errorf("a second sweep deletes %v", again)
			}
		})
	}
}

func TestOriginsAreKeptApart(t *testing.T) {
	m, native := New(&Names{}), updating("/a[k=1]", "x")
	native.Prefix.Origin = "mibgate"
	apply(t, m, native)
	m.Restart()
	apply(t, m, updating("/a[k=1]", "x"))
	if got := m.Sweep("", 200); len(got) != 1 || got[0].GetPrefix().GetOrigin() != "mibgate" {
		t.Errorf("got %v, want one delete in the origin mibgate", got)
	}
}

// A client is the paths that a gNMI client would hold.
type client map[string]bool

func (c client) apply(n *gpb.Notification) {
	gone := n.GetDelete()
	if n.GetAtomic() {
		gone = append(gone, nil)
	}
	for _, path := range gone {
		maps.DeleteFunc(c, func(held string, _ bool) bool { return strings.HasPrefix(held+"/", fullPath(n.GetPrefix(), path)+"/") })
	}
	for _, update := range n.GetUpdate() {
		c[fullPath(n.GetPrefix(), update.GetPath())] = true
	}
}

func TestAClientEndsUpWithTheLastSourceAlone(t *testing.T) {
	entry := rapid.SampledFrom([]string{"/g", "/l/a[k=1]", "/l/a[k=2]", "/l/a[k=1]/b[i=1]", "/l/a[k=1]/b[i=2]", "/l/a[k=2]/b[i=1]"})
	leaves := rapid.SliceOfN(rapid.SampledFrom([]string{"x", "s/x", "s/y"}), 1, 3)
	change := rapid.Custom(func(t *rapid.T) *gpb.Notification {
		at, names := entry.Draw(t, "entry"), leaves.Draw(t, "leaves")
		return rapid.SampledFrom([]*gpb.Notification{
			updating(at, names...), updating(at, names[0]), deleting(at, names...), deleting("", at), atomically(updating("/l/a[k=2]", "b[i=1]/"+names[0])),
		}).Draw(t, "kind")
	})
	rapid.Check(t, func(t *rapid.T) {
		m, got := New(&Names{}), client{}
		for _, stream := range rapid.SliceOf(rapid.SliceOf(change)).Draw(t, "sources") {
			want := client{}
			m.Restart()
			for _, n := range stream {
				apply(t, m, n)
				got.apply(n)
				want.apply(n)
			}
			if rapid.Bool().Draw(t, "lost before its state was whole") {
				continue
			}
			for _, n := range m.Sweep("", 1) {
				got.apply(n)
			}
			if diff := cmp.Diff(want, got); diff != "" {
				t.Fatalf("the client (-want +got):\n%s", diff)
			}
		}
	})
}

func TestEntriesThatComeAndGoLeaveNothing(t *testing.T) {
	m := New(&Names{})
	for i := range 100 {
		entry := fmt.Sprintf("/l/a[k=%d]", i)
		apply(t, m, updating(entry, "x"), atomically(updating(entry+"/b[i=1]", fmt.Sprintf("c[j=%d]/x", i))), deleting("", entry))
	}
	if !m.origins.empty() || len(m.names.texts) != 1 || len(m.names.byEncoding) != 1 {
		t.Errorf("it keeps %v and %v", m.origins, m.names)
	}
}

func TestAMessageCutShortIsRefused(t *testing.T) {
	whole := encode(updating("/a[k=1]", "x"))
	for size := 1; size < len(whole); size++ {
		if New(&Names{}).Apply(whole[:size]) == nil {
			t.Errorf("%d of %d bytes were taken", size, len(whole))
		}
	}
}

// BenchmarkApply is what a relay pays for a tunnel of 40 leaves, beside decoding it.
func BenchmarkApply(b *testing.B) {
	const entries = 10_000
	var leaves []string
	for i := range 40 {
		leaves = append(leaves, fmt.Sprintf("state/leaf-%d", i))
	}
	messages := make([][]byte, entries)
	for i := range messages {
		messages[i] = encode(updating(fmt.Sprintf("/te/tunnels/tunnel[index=%d][instance=1][ingress=192.0.2.1][egress=198.51.100.1]", i), leaves...))
	}
	heap := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc)
	}
	b.Run("mirror", func(b *testing.B) {
		m, before := New(&Names{}), heap()
		for _, message := range messages {
			_ = m.Apply(message)
		}
		size := heap() - before
		for i := 0; b.Loop(); i++ {
			_ = m.Apply(messages[i%entries])
		}
		b.ReportMetric(size/entries, "B/entry")
	})
	b.Run("decode", func(b *testing.B) {
		for i := 0; b.Loop(); i++ {
			_ = proto.Unmarshal(messages[i%entries], &gpb.SubscribeResponse{})
		}
	})
}
