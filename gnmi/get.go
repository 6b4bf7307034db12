package gnmi

import (
	"context"
	"iter"
	"maps"
	"slices"
	"time"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/mibgate/mibgate/internal/device"
	"github.com/mibgate/mibgate/internal/translate"
	"github.com/mibgate/mibgate/internal/value"
)

var dataTypes = map[gpb.GetRequest_DataType]translate.DataType{
	gpb.GetRequest_ALL:         translate.AllData,
	gpb.GetRequest_CONFIG:      translate.ConfigData,
	gpb.GetRequest_STATE:       translate.StateData,
	gpb.GetRequest_OPERATIONAL: translate.OperationalData,
}

// Get reads all the paths from each router in one pass.
func (s *service) Get(ctx context.Context, request *gpb.GetRequest) (*gpb.GetResponse, error) {
	response, err := s.get(ctx, request)
	return response, statusOf(err)
}

func (s *service) get(ctx context.Context, request *gpb.GetRequest) (*gpb.GetResponse, error) {
	queries, filter, err := s.parseGet(request)
	if err != nil {
		return nil, err
	}
	targets, err := s.targets(ctx, request.GetPrefix())
	if err != nil {
		return nil, err
	}
	selections := make([]*translate.Selection, len(queries))
	for i, q := range queries {
		selections[i] = s.selection(filter, q)
	}
	ctx, cancel := beforeDeadline(ctx)
	defer cancel()
	answers, found := reply{byRouter: map[string][][]byte{}}, make([]bool, len(queries))
	err = targets.read(ctx, s.selection(filter, queries...), func(router *device.Device, reading translate.Reading) error {
		for i, q := range queries {
			for entries := range batches(reading.Entries(selections[i]), request.GetEncoding()) {
				notifications := q.answer(entries, targets.label(router), request.GetEncoding())
				if err := answers.add(router.Name(), notifications); err != nil {
					return err
				}
				found[i] = found[i] || len(notifications) > 0
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	for i, q := range queries {
		if !found[i] && q.definite() {
			where := "no router has"
			if !targets.all {
				where = targets.routers[0].Name() + " has no"
			}
			return nil, status.Errorf(codes.NotFound, "%s %s", where, q.matches[0])
		}
	}
	return answers.response(), nil
}

// A reply holds a GetResponse encoded, which takes a fraction of the memory that
// its messages would.
type reply struct {
	byRouter map[string][][]byte
	size     int
}

func (r *reply) add(router string, notifications []*gpb.Notification) error {
	encoded, err := proto.Marshal(&gpb.GetResponse{Notification: notifications})
	if err != nil {
		return status.Errorf(codes.Internal, "encoding a notification: %v", err)
	}
	if r.size += len(encoded); r.size > maxReplyBytes {
		return errReplyTooLarge
	}
	r.byRouter[router] = append(r.byRouter[router], encoded)
	return nil
}

// response has the routers in order. As in premarshalled, its notifications
// can be seen only by a client.
func (r *reply) response() *gpb.GetResponse {
	var pieces [][]byte
	for _, router := range slices.Sorted(maps.Keys(r.byRouter)) {
		pieces = append(pieces, r.byRouter[router]...)
	}
	response := &gpb.GetResponse{}
	response.ProtoReflect().SetUnknown(slices.Concat(pieces...))
	return response
}

// batches splits entries where the encoding allows, so that a reply that is too
// large is refused before it has all been built. A JSON value needs all of its own.
func batches(entries []translate.Entry, encoding gpb.Encoding) iter.Seq[[]translate.Entry] {
	if encoding == gpb.Encoding_PROTO {
		return slices.Chunk(entries, 1024)
	}
	return slices.Chunk(entries, max(len(entries), 1))
}

func (s *service) parseGet(request *gpb.GetRequest) (queries []query, filter translate.Filter, err error) {
	if err = checkEncoding(request.GetEncoding()); err != nil {
		return nil, filter, err
	}
	if filter, err = s.filter("Get", request.GetUseModels(), request.GetExtension()); err != nil {
		return nil, filter, err
	}
	var known bool
	if filter.Type, known = dataTypes[request.GetType()]; !known {
		return nil, filter, status.Errorf(codes.InvalidArgument, "unknown data type %d", request.GetType())
	}
	paths := request.GetPath()
	if len(paths) == 0 {
		paths = []*gpb.Path{nil} // the prefix alone
	}
	for _, path := range paths {
		q, err := s.resolve(request.GetPrefix(), path)
		if err != nil {
			return nil, filter, err
		}
		queries = append(queries, q)
	}
	return queries, filter, nil
}

// beforeDeadline ends a little before the client gives up, so that it is told
// how far the read got, or is given the routers that did answer.
func beforeDeadline(ctx context.Context) (context.Context, context.CancelFunc) {
	deadline, ok := ctx.Deadline()
	if !ok {
		return context.WithCancel(ctx)
	}
	return context.WithDeadline(ctx, deadline.Add(-min(time.Until(deadline)/20, 500*time.Millisecond)))
}

// definite reports whether the query names one entry or leaf, whose absence is
// an error, rather than a list or a wildcard, which may be empty.
func (q query) definite() bool {
	m := q.matches[0]
	wild := slices.ContainsFunc(m.Keys, func(key value.Value) bool { return !key.Present() })
	return len(q.matches) == 1 && !wild && (len(m.Keys) > 0 || m.Node.IsLeaf())
}
