package gnmi

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/protobuf/proto"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/feed"
	"github.com/mibgate/mibgate/internal/translate"
	"github.com/mibgate/mibgate/internal/tree"
	"github.com/mibgate/mibgate/internal/value"
)

// resourceChange returns a change to a resource that has the values for its first leaves.
func resourceChange(t *testing.T, values ...value.Value) feed.Change {
	t.Helper()
	c, err := catalog.Builtin()
	if err != nil {
		t.Fatal(err)
	}
	path, _ := tree.ParsePath("/te/resources/resource/state")
	matches, err := c.Schema.Resolve("", path)
	if err != nil {
		t.Fatal(err)
	}
	part := translate.Select(c, matches, translate.Filter{}).Parts[0]
	change := feed.Change{Entry: translate.Entry{Part: part, Keys: []value.Value{value.Uint(9)}, Time: math.MaxInt64}}
	for i, v := range values {
		change.Leaves = append(change.Leaves, feed.LeafChange{Leaf: i, Value: v, Duplicates: uint32(100 * i)})
	}
	return change
}

func TestTheEncodingIsThatOfTheGeneratedStructs(t *testing.T) {
	// The lengths cross those at which a length takes another byte, at every depth.
	for _, around := range []int{100, 1 << 7, 1 << 14, 1 << 21} {
		for length := around - 100; length <= around; length += 1 + around>>16 {
			text := strings.Repeat("x", length)
			change := resourceChange(t, value.Text(text), value.Uint(0), value.Uint(math.MaxUint64), value.Bool(false), value.Bytes("\x00\xff"), value.Value{})
			leaf := func(i int) *gpb.Path {
				return &gpb.Path{Elem: []*gpb.PathElem{{Name: "state"}, {Name: change.Part.Leaves[i].Node.Name}}}
			}
			want := &gpb.Notification{
				Timestamp: math.MaxInt64,
				Prefix: &gpb.Path{Target: "pe1", Origin: "mibgate", Elem: []*gpb.PathElem{
					{Name: "te"}, {Name: "resources"}, {Name: "resource", Key: map[string]string{"index": "9"}},
				}},
				Update: []*gpb.Update{
					{Path: leaf(0), Val: &gpb.TypedValue{Value: &gpb.TypedValue_StringVal{StringVal: text}}},
					{Path: leaf(1), Val: &gpb.TypedValue{Value: &gpb.TypedValue_UintVal{}}, Duplicates: 100},
					{Path: leaf(2), Val: &gpb.TypedValue{Value: &gpb.TypedValue_UintVal{UintVal: math.MaxUint64}}, Duplicates: 200},
					{Path: leaf(3), Val: &gpb.TypedValue{Value: &gpb.TypedValue_BoolVal{}}, Duplicates: 300},
					{Path: leaf(4), Val: &gpb.TypedValue{Value: &gpb.TypedValue_BytesVal{BytesVal: []byte{0, 0xff}}}, Duplicates: 400},
				},
				Delete: []*gpb.Path{leaf(5)},
			}
			encoded, err := newEncoder("mibgate", gpb.Encoding_PROTO).marshal("pe1", change)
			got := &gpb.SubscribeResponse{}
			if err == nil {
				err = proto.Unmarshal(encoded, got)
			}
			if err != nil || !proto.Equal(got.GetUpdate(), want) {
				t.Fatalf("with %d characters: got %.2000v, %v", length, got, err)
			}
		}
	}
}

func TestJSONStringsAreEscapedAsTheLibraryDoes(t *testing.T) {
	for r := range rune(0x2100) {
		s := "a" + string(r)
		if want, _ := json.Marshal(s); string(appendString(nil, s)) != string(want) {
			t.Errorf("%q became %s, want %s", s, appendString(nil, s), want)
		}
	}
}

func TestEncodingAllocatesNothingPerLeaf(t *testing.T) {
	change := resourceChange(t, value.Uint(1), value.Uint(1000), value.Uint(1e9), value.Text("UP"), value.Bool(true), value.Value{})
	for _, encoding := range encodings {
		e := newEncoder("mibgate", encoding)
		if n := testing.AllocsPerRun(10, func() { e.encode("pe1", change) }); n > 1 {
			t.Errorf("in %s, a notification takes %v allocations", encoding, n)
		}
	}
}
