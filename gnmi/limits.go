package gnmi

import (
	"slices"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

// The limits on one request, which docs/operations.md states.
const (
	maxRequestBytes  = 4 << 20
	maxMetadataBytes = 64 << 10
	maxPaths         = 4096
	maxPathElements  = 64
	maxJSONDepth     = 64
	maxReplyBytes    = 128 << 20
)

var errReplyTooLarge = status.Errorf(codes.ResourceExhausted,
	"the reply would be over %d MiB; use Subscribe ONCE (gnmic: subscribe --mode once), which has no limit, or narrow the paths", maxReplyBytes>>20)

// checkLimits refuses a request that is too much, before any work is done on it.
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
