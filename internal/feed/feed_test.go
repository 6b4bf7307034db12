package feed

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/translate"
	"github.com/mibgate/mibgate/internal/tree"
	"github.com/mibgate/mibgate/internal/value"
)

// Each part has a status and a counter. An entry with a longer ID is of the inner one.
var outer, inner = newPart(), newPart()

func newPart() *translate.Part {
	return &translate.Part{List: &catalog.List{Node: &tree.Node{}}, Leaves: []*catalog.Leaf{{}, {Sampled: true}}}
}

// A world maps entries' IDs to their two values, with 0 for absent.
type world map[string][2]uint64

func (w world) render() []translate.Entry {
	var entries []translate.Entry
	for _, id := range slices.Sorted(maps.Keys(w)) {
		e := translate.Entry{ID: id, Part: outer, Values: make([]value.Value, 2), Time: 1}
		if len(id) > 1 {
			e.Part = inner
		}
		for i, n := range w[id] {
			if n != 0 {
				e.Values[i] = value.Uint(n)
			}
		}
		entries = append(entries, e)
	}
	return entries
}

func (w world) apply(change Change) {
	if change.Gone {
		maps.DeleteFunc(w, func(id string, _ [2]uint64) bool { return strings.HasPrefix(id, change.ID) })
	}
	for _, leaf := range change.Leaves {
		values := w[change.ID]
		values[leaf.Leaf] = leaf.Value.Uint()
		w[change.ID] = values
	}
}

func describe(from, to *Frame) (lines []string) {
	for change := range to.Since(from) {
		if change.Gone {
			lines = append(lines, "delete "+change.ID)
		}
		for _, leaf := range change.Leaves {
			line := fmt.Sprintf("%s.%s=%s", change.ID, []string{"status", "counter"}[leaf.Leaf], leaf.Value)
			if leaf.Duplicates > 0 {
				line += fmt.Sprintf(" +%d", leaf.Duplicates)
			}
			lines = append(lines, line)
		}
	}
	return lines
}

func TestWhatIsDue(t *testing.T) {
	sample, heartbeat := Occasion{Sample: true}, Occasion{Heartbeat: true}
	for name, test := range map[string]struct {
		policy Policy
		on     Occasion
		now    world
		want   []string
	}{
		"nothing changed":       {Policy{Mode: OnChange}, Occasion{}, world{"a": {1, 1}, "ax": {1, 0}}, nil},
		"a change":              {Policy{Mode: OnChange}, Occasion{}, world{"a": {1, 2}, "ax": {1, 0}}, []string{"a.counter=2"}},
		"a leaf goes":           {Policy{Mode: OnChange}, Occasion{}, world{"a": {0, 1}, "ax": {1, 0}}, []string{"a.status="}},
		"an entry goes":         {Policy{Mode: OnChange}, Occasion{}, world{}, []string{"delete a"}},
		"an orphan stays":       {Policy{Mode: OnChange}, Occasion{}, world{"ax": {1, 0}}, []string{"delete a", "ax.status=1"}},
		"a heartbeat":           {Policy{Mode: OnChange}, heartbeat, world{"a": {1, 1}, "ax": {1, 0}}, []string{"a.status=1", "a.counter=1", "ax.status=1"}},
		"a sample":              {Policy{Mode: Sample}, sample, world{"a": {1, 1}, "ax": {1, 0}}, []string{"a.status=1", "a.counter=1", "ax.status=1"}},
		"a suppressed sample":   {Policy{Sample, true}, sample, world{"a": {1, 2}, "ax": {1, 0}}, []string{"a.counter=2"}},
		"a sample of counters":  {Policy{}, sample, world{"a": {1, 1}, "ax": {1, 0}}, []string{"a.counter=1"}},
		"between those samples": {Policy{}, Occasion{}, world{"a": {2, 2}, "ax": {1, 0}}, []string{"a.status=2"}},
		"a part was not read":   {Policy{Mode: Sample}, Occasion{Sample: true, Frozen: map[*translate.Part]bool{inner: true}}, world{"a": {1, 0}}, []string{"a.status=1", "a.counter="}},
	} {
		before := (*Frame)(nil).Advance(world{"a": {1, 1}, "ax": {1, 0}}.render(), test.policy, sample)
		if diff := cmp.Diff(test.want, describe(before, before.Advance(test.now.render(), test.policy, test.on))); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}

func TestAClientThatFallsBehindGetsTheLatestAndEveryDelete(t *testing.T) {
	var first, last *Frame
	for _, w := range []world{
		{"a": {1, 1}, "b": {1, 1}, "c": {1, 1}},
		{"a": {2, 2}, "c": {1, 1}, "d": {1, 1}},
		{"a": {1, 3}, "b": {1, 0}},
		{"a": {1, 4}, "b": {1, 0}},
	} {
		if last = last.Advance(w.render(), Policy{Mode: OnChange}, Occasion{}); first == nil {
			first = last
		}
	}
	want := []string{"a.status=1 +1", "a.counter=4 +2", "delete b", "b.status=1", "delete c"}
	if diff := cmp.Diff(want, describe(first, last)); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestAnyClientEndsEqualToTheLastRendering(t *testing.T) {
	ids := []string{"a", "ax", "ay", "b", "bx", "c"}
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		var frame, seen *Frame
		now, client := world{}, world{}
		for range 30 {
			if id := ids[random.IntN(len(ids))]; random.IntN(3) == 0 {
				delete(now, id)
			} else {
				now[id] = [2]uint64{random.Uint64N(3), random.Uint64N(3)}
			}
			if frame = frame.Advance(now.render(), Policy{Mode: OnChange}, Occasion{}); random.IntN(3) > 0 {
				continue
			}
			for change := range frame.Since(seen) {
				client.apply(change)
			}
			seen = frame
			for _, id := range ids {
				if client[id] != now[id] {
					t.Fatalf("seed %d: the client holds %v, want %v", seed, client, now)
				}
			}
		}
	}
}

func TestClientsThatKeepUpShareOneEncoding(t *testing.T) {
	first := (*Frame)(nil).Advance(world{"a": {1, 1}}.render(), Policy{Mode: OnChange}, Occasion{})
	second := first.Advance(world{"a": {1, 2}}.render(), Policy{Mode: OnChange}, Occasion{})
	second.Expect(5)
	encoded := 0
	for _, format := range []string{"x", "x", "y", "x", "y"} {
		messages, err := second.Encoded(first, format, func(Change) ([]byte, error) {
			encoded++
			return []byte(format), nil
		})
		if err != nil || len(messages) != 1 || string(messages[0]) != format {
			t.Errorf("in format %s: got %q, %v", format, messages, err)
		}
	}
	if encoded != 2 {
		t.Errorf("five clients with two formats cost %d encodings, want 2", encoded)
	}
	if len(second.encoded) > 0 {
		t.Error("the frame keeps encodings that every client has had")
	}
}
