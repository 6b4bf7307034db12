package gnmi

import (
	"slices"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/types/known/emptypb"
)

// The limits on one request, which docs/operations.md states.
const (
	maxRequestBytes  = 4 << 20
	maxMetadataBytes = 64 << 10
	maxRequestParts  = 1 << 18
	maxPaths         = 4096
	maxPathElements  = 64
	maxJSONDepth     = 64
	maxReplyBytes    = 128 << 20
)

var errReplyTooLarge = status.Errorf(codes.ResourceExhausted,
	"the reply would be over %d MiB; use Subscribe ONCE (gnmic: subscribe --mode once), which has no limit, or narrow the paths", maxReplyBytes>>20)

// receiveWithinLimits receives a request, unless it is too much.
func receiveWithinLimits(receive func(message) error, request message) error {
	var raw emptypb.Empty // which keeps every field as it came
	if err := receive(&raw); err != nil {
		return err
	}
	into, encoded := request.(proto.Message), raw.ProtoReflect().GetUnknown()
	// Two bytes can stand for a path that takes a hundred once it is decoded.
	if countParts(encoded, into.ProtoReflect().Descriptor(), maxNesting) > maxRequestParts {
		return status.Errorf(codes.ResourceExhausted, "a request may have at most %d paths, elements, keys and values in all; split it", maxRequestParts)
	}
	if err := (proto.UnmarshalOptions{RecursionLimit: maxNesting}).Unmarshal(encoded, into); err != nil {
		return status.Errorf(codes.InvalidArgument, "the request is malformed: %v", err)
	}
	return checkLimits(request)
}

// maxNesting bounds messages within messages, of which only leaf-lists have no end.
const maxNesting = 32

// countParts returns how many members of lists and maps an encoded message has,
// as far as it is well-formed.
func countParts(encoded []byte, kind protoreflect.MessageDescriptor, depth int) (parts int) {
	for len(encoded) > 0 && depth > 0 {
		number, wire, n := protowire.ConsumeField(encoded)
		if n < 0 {
			break
		}
		if field := kind.Fields().ByNumber(number); field != nil && wire == protowire.BytesType {
			if field.Cardinality() == protoreflect.Repeated {
				parts++
			}
			if field.Message() != nil {
				_, _, tag := protowire.ConsumeTag(encoded)
				content, _ := protowire.ConsumeBytes(encoded[tag:])
				parts += countParts(content, field.Message(), depth-1)
			}
		}
		encoded = encoded[n:]
	}
	return parts
}

func checkLimits(request message) error {
	var prefix *gpb.Path
	var paths []*gpb.Path
	switch r := request.(type) {
	case *gpb.GetRequest:
		prefix, paths = r.GetPrefix(), r.GetPath()
	case *gpb.SubscribeRequest:
		prefix = r.GetSubscribe().GetPrefix()
		for _, subscription := range r.GetSubscribe().GetSubscription() {
			paths = append(paths, subscription.GetPath())
		}
	case *gpb.SetRequest:
		prefix, paths = r.GetPrefix(), slices.Clone(r.GetDelete())
		for _, update := range slices.Concat(r.GetReplace(), r.GetUpdate(), r.GetUnionReplace()) {
			paths = append(paths, update.GetPath())
			if v := update.GetVal(); max(jsonDepth(v.GetJsonVal()), jsonDepth(v.GetJsonIetfVal())) > maxJSONDepth {
				return status.Errorf(codes.InvalidArgument, "a JSON value may be nested at most %d deep", maxJSONDepth)
			}
		}
	}
	if len(paths) > maxPaths {
		return status.Errorf(codes.ResourceExhausted, "the request has %d paths, and may have at most %d; use wildcards, or a path further up", len(paths), maxPaths)
	}
	for _, path := range append(slices.Clip(paths), nil) {
		if len(prefix.GetElem())+len(path.GetElem()) > maxPathElements {
			return status.Errorf(codes.InvalidArgument, "a path may have at most %d elements", maxPathElements)
		}
	}
	return nil
}

// jsonDepth returns how deeply objects and arrays nest. It allocates nothing,
// and leaves it to the decoder to say whether the text is JSON.
func jsonDepth(text []byte) (deepest int) {
	depth, quoted := 0, false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '"':
			quoted = !quoted
		case quoted && c == '\\':
			i++
		case quoted:
		case c == '{', c == '[':
			depth++
			deepest = max(deepest, depth)
		case c == '}', c == ']':
			depth--
		}
	}
	return deepest
}
