package gnmi

import (
	"slices"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/mibgate/mibgate/internal/feed"
	"github.com/mibgate/mibgate/internal/translate"
	"github.com/mibgate/mibgate/internal/tree"
	"github.com/mibgate/mibgate/internal/value"
)

var encodings = []gpb.Encoding{gpb.Encoding_JSON, gpb.Encoding_JSON_IETF, gpb.Encoding_PROTO}

func checkEncoding(encoding gpb.Encoding) error {
	if !slices.Contains(encodings, encoding) {
		return status.Errorf(codes.Unimplemented, "encoding %s is not served; use JSON, JSON_IETF or PROTO", encoding)
	}
	return nil
}

// An encoder makes notifications of leaves, one per entry. It belongs to one goroutine.
type encoder struct {
	origin string
	ietf   bool // values are JSON_IETF rather than typed scalars
	// paths holds each part's leaf paths below its entry, which all notifications share.
	paths map[*translate.Part][]*gpb.Path
}

func newEncoder(origin string, encoding gpb.Encoding) *encoder {
	return &encoder{origin: origin, ietf: encoding == gpb.Encoding_JSON_IETF, paths: map[*translate.Part][]*gpb.Path{}}
}

func (e *encoder) leafPaths(part *translate.Part) []*gpb.Path {
	paths := e.paths[part]
	if paths == nil {
		for _, leaf := range part.Leaves {
			paths = append(paths, &gpb.Path{Elem: elems(leaf.Node.Below(part.List.Node), nil)})
		}
		e.paths[part] = paths
	}
	return paths
}

func (e *encoder) notification(target string, change feed.Change) *gpb.Notification {
	n := &gpb.Notification{Timestamp: change.Time, Prefix: &gpb.Path{Target: target, Origin: e.origin}}
	if len(change.Atomic) > 0 {
		return e.atomic(n, change.Atomic)
	}
	entry := elems(change.Part.List.Node.Below(nil), change.Keys)
	if change.Gone {
		n.Delete = []*gpb.Path{{Elem: entry}}
		return n
	}
	n.Prefix.Elem, n.Update = entry, make([]*gpb.Update, 0, len(change.Leaves))
	paths := e.leafPaths(change.Part)
	for _, leaf := range change.Leaves {
		if !leaf.Value.Present() {
			n.Delete = append(n.Delete, paths[leaf.Leaf])
			continue
		}
		n.Update = append(n.Update, &gpb.Update{Path: paths[leaf.Leaf], Val: e.value(change.Part.Leaves[leaf.Leaf].Node, leaf.Value), Duplicates: leaf.Duplicates})
	}
	return n
}

// atomic fills a notification with entries that are sent as one.
func (e *encoder) atomic(n *gpb.Notification, entries []translate.Entry) *gpb.Notification {
	top := entries[0].Part.List.Atomic.Node
	n.Atomic, n.Prefix.Elem = true, elems(top.Below(nil), entries[0].Keys)
	for _, entry := range entries {
		within := elems(entry.Part.List.Node.Below(top), entry.Keys[len(top.PathKeys()):])
		for i, path := range e.leafPaths(entry.Part) {
			if v := entry.Values[i]; v.Present() {
				n.Update = append(n.Update, &gpb.Update{Path: &gpb.Path{Elem: slices.Concat(within, path.Elem)}, Val: e.value(entry.Part.Leaves[i].Node, v)})
			}
		}
	}
	return n
}

func (e *encoder) value(leaf *tree.Node, v value.Value) *gpb.TypedValue {
	if e.ietf {
		return jsonValue(appendLeaf(nil, leaf.Type, v, true), true)
	}
	return scalar(leaf.Type, v)
}

// marshal returns a change as an encoded SubscribeResponse.
func (e *encoder) marshal(target string, change feed.Change) ([]byte, error) {
	return proto.Marshal(&gpb.SubscribeResponse{Response: &gpb.SubscribeResponse_Update{Update: e.notification(target, change)}})
}

// premarshalled wraps an encoded SubscribeResponse so that gRPC copies it out as
// it is: fields that a message does not know are written back untouched.
func premarshalled(encoded []byte) *gpb.SubscribeResponse {
	response := &gpb.SubscribeResponse{}
	response.ProtoReflect().SetUnknown(encoded)
	return response
}

func scalar(t *tree.Type, v value.Value) *gpb.TypedValue {
	switch v.Kind() {
	case value.KindUint:
		return &gpb.TypedValue{Value: &gpb.TypedValue_UintVal{UintVal: v.Uint()}}
	case value.KindBool:
		return &gpb.TypedValue{Value: &gpb.TypedValue_BoolVal{BoolVal: v.Bool()}}
	case value.KindBytes:
		return &gpb.TypedValue{Value: &gpb.TypedValue_BytesVal{BytesVal: []byte(v.String())}}
	case value.KindList:
		list := &gpb.ScalarArray{}
		for _, m := range members(t, v) {
			list.Element = append(list.Element, scalar(t, m))
		}
		return &gpb.TypedValue{Value: &gpb.TypedValue_LeaflistVal{LeaflistVal: list}}
	default:
		return &gpb.TypedValue{Value: &gpb.TypedValue_StringVal{StringVal: v.String()}}
	}
}

// members returns a leaf-list's members as values of its type.
func members(t *tree.Type, list value.Value) []value.Value {
	var all []value.Value
	for _, text := range list.Members() {
		v, err := t.Parse(text)
		if err != nil {
			v = value.Text(text)
		}
		all = append(all, v)
	}
	return all
}

func jsonValue(text []byte, ietf bool) *gpb.TypedValue {
	if ietf {
		return &gpb.TypedValue{Value: &gpb.TypedValue_JsonIetfVal{JsonIetfVal: text}}
	}
	return &gpb.TypedValue{Value: &gpb.TypedValue_JsonVal{JsonVal: text}}
}
