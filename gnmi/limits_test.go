package gnmi

import (
	"bytes"
	"encoding/json"
	"testing"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"
)

// FuzzJSONDepth holds the scanner against the standard library's tokenizer.
func FuzzJSONDepth(f *testing.F) {
	for _, seed := range []string{`1`, `{"a":[{},[[]]]}`, `["[[[", "\"[[", "\\", [1]]`, `]]][[`, `"\`} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		decoder, depth, want := json.NewDecoder(bytes.NewReader(text)), 0, 0
		decoder.UseNumber()
		for token, err := decoder.Token(); err == nil; token, err = decoder.Token() {
			switch token {
			case json.Delim('['), json.Delim('{'):
				depth++
			case json.Delim(']'), json.Delim('}'):
				depth--
			}
			want = max(want, depth)
		}
		// Of broken text, at least the part that a decoder would descend into counts.
		if got := jsonDepth(text); got < want || got > want && json.Valid(text) {
			t.Errorf("depth %d, want %d", got, want)
		}
	})
}

// FuzzReceive checks that a request is either decoded as usual or refused with a code.
func FuzzReceive(f *testing.F) {
	path := &gpb.Path{Elem: []*gpb.PathElem{{Name: "te"}, {Name: "a", Key: map[string]string{"b": "c"}}}}
	seed, _ := proto.Marshal(&gpb.SetRequest{Delete: []*gpb.Path{path}, Update: []*gpb.Update{{Path: path, Val: jsonValue([]byte("[1]"), true)}}})
	if parts := countParts(seed, (&gpb.SetRequest{}).ProtoReflect().Descriptor(), maxNesting); parts != 8 {
		f.Errorf("a delete and an update, each with two elements and a key, count as %d parts", parts)
	}
	f.Add(seed)
	f.Add(seed[:len(seed)-1])
	f.Fuzz(func(t *testing.T, encoded []byte) {
		for _, got := range []proto.Message{&gpb.GetRequest{}, &gpb.SetRequest{}, &gpb.SubscribeRequest{}} {
			want := proto.Clone(got)
			err := receiveWithinLimits(func(m message) error {
				m.(proto.Message).ProtoReflect().SetUnknown(encoded)
				return nil
			}, got)
			if _, coded := status.FromError(err); !coded || err == nil && (proto.Unmarshal(encoded, want) != nil || !proto.Equal(got, want)) {
				t.Errorf("got %v, %v; want %v", got, err, want)
			}
		}
	})
}
