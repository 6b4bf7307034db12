package gnmi

import (
	"slices"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/encoding/protowire"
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
	paths  map[*translate.Part]*partPaths
	out    wire // the notification being written
}

// partPaths is what all the notifications of a part share.
type partPaths struct {
	entry  []*tree.Node // from the root down
	leaves []wire       // each leaf's path below its entry
}

func newEncoder(origin string, encoding gpb.Encoding) *encoder {
	return &encoder{origin: origin, ietf: encoding == gpb.Encoding_JSON_IETF, paths: map[*translate.Part]*partPaths{}}
}

func (e *encoder) pathsOf(part *translate.Part) *partPaths {
	paths := e.paths[part]
	if paths == nil {
		paths = &partPaths{entry: part.List.Node.Below(nil), leaves: make([]wire, len(part.Leaves))}
		for i, leaf := range part.Leaves {
			paths.leaves[i].elems(leaf.Node.Below(part.List.Node), nil)
		}
		e.paths[part] = paths
	}
	return paths
}

// notification returns a change as a message that is premarshalled.
func (e *encoder) notification(target string, change feed.Change) *gpb.Notification {
	n := &gpb.Notification{}
	n.ProtoReflect().SetUnknown(slices.Clone(e.encode(target, change)))
	return n
}

// marshal returns a change as an encoded SubscribeResponse.
func (e *encoder) marshal(target string, change feed.Change) ([]byte, error) {
	n := &gpb.Notification{}
	n.ProtoReflect().SetUnknown(e.encode(target, change))
	return proto.Marshal(&gpb.SubscribeResponse{Response: &gpb.SubscribeResponse_Update{Update: n}})
}

// encode returns a change as a Notification's fields, valid until the next call.
func (e *encoder) encode(target string, change feed.Change) []byte {
	e.out = e.out[:0]
	e.out.number(notificationTimestamp, uint64(change.Time))
	switch paths := e.pathsOf(change.Part); {
	case len(change.Atomic) > 0:
		e.atomic(target, change.Atomic)
	case change.Gone:
		e.prefix(target, nil, nil)
		e.out.nested(notificationDelete, func() { e.out.elems(paths.entry, change.Keys) })
	default:
		e.prefix(target, paths.entry, change.Keys)
		for _, leaf := range change.Leaves {
			if leaf.Value.Present() {
				e.update(nil, change.Part, leaf)
			} else {
				e.out.nested(notificationDelete, func() { e.out.raw(paths.leaves[leaf.Leaf]) })
			}
		}
	}
	return e.out
}

// atomic writes entries that are sent as one.
func (e *encoder) atomic(target string, entries []translate.Entry) {
	top := entries[0].Part.List.Atomic.Node
	e.prefix(target, top.Below(nil), entries[0].Keys)
	for _, entry := range entries {
		var within wire
		within.elems(entry.Part.List.Node.Below(top), entry.Keys[len(top.PathKeys()):])
		for i, v := range entry.Values {
			if v.Present() {
				e.update(within, entry.Part, feed.LeafChange{Leaf: i, Value: v})
			}
		}
	}
	e.out.number(notificationAtomic, 1)
}

func (e *encoder) prefix(target string, nodes []*tree.Node, keys []value.Value) {
	e.out.nested(notificationPrefix, func() {
		if e.origin != "" {
			e.out.text(pathOrigin, e.origin)
		}
		if e.out.elems(nodes, keys); target != "" {
			e.out.text(pathTarget, target)
		}
	})
}

// update writes a leaf of an entry that is at the given path below the prefix.
func (e *encoder) update(within wire, part *translate.Part, leaf feed.LeafChange) {
	e.out.nested(notificationUpdate, func() {
		e.out.nested(updatePath, func() {
			e.out.raw(within)
			e.out.raw(e.pathsOf(part).leaves[leaf.Leaf])
		})
		e.out.nested(updateValue, func() {
			if t := part.Leaves[leaf.Leaf].Node.Type; e.ietf {
				e.out.nested(valueJSONIETF, func() { e.out = appendLeaf(e.out, t, leaf.Value, true) })
			} else {
				e.out.scalar(t, leaf.Value)
			}
		})
		if leaf.Duplicates > 0 {
			e.out.number(updateDuplicates, uint64(leaf.Duplicates))
		}
	})
}

// elems writes the elements of a Path.
func (w *wire) elems(nodes []*tree.Node, keys []value.Value) {
	for _, node := range nodes {
		w.nested(pathElem, func() {
			w.text(elemName, node.Name)
			for i, key := range node.Keys {
				w.nested(elemKey, func() {
					w.text(keyName, key.Name)
					w.text(keyValue, keys[i].String())
				})
			}
		})
		keys = keys[len(node.Keys):]
	}
}

// scalar writes the field of a TypedValue.
func (w *wire) scalar(t *tree.Type, v value.Value) {
	switch v.Kind() {
	case value.KindUint:
		w.number(valueUint, v.Uint())
	case value.KindBool:
		w.number(valueBool, protowire.EncodeBool(v.Bool()))
	case value.KindBytes:
		w.text(valueBytes, v.String())
	case value.KindList:
		w.nested(valueLeafList, func() {
			for _, m := range members(t, v) {
				w.nested(listElement, func() { w.scalar(t, m) })
			}
		})
	default:
		w.text(valueString, v.String())
	}
}

// premarshalled wraps an encoded SubscribeResponse so that gRPC copies it out as
// it is: fields that a message does not know are written back untouched.
func premarshalled(encoded []byte) *gpb.SubscribeResponse {
	response := &gpb.SubscribeResponse{}
	response.ProtoReflect().SetUnknown(encoded)
	return response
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
