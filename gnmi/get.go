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

	"github.com/mibgate/mibgate/internal/cluster"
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
	q, err := s.newQuestion(request)
	if err != nil {
		return nil, err
	}
	targets, err := s.targets(ctx, request.GetPrefix())
	if err != nil {
		return nil, err
	}
	ctx, cancel := beforeDeadline(ctx)
	defer cancel()
	answers := q.newReply()
	if s.Cluster != nil {
		err = s.gather(ctx, getCall, targets, request, answers.merge)
	} else {
		err = targets.read(ctx, q.all, func(router *device.Device, reading translate.Reading) error {
			return q.answer(answers, router.Name(), targets.label(router.Name()), reading)
		})
	}
	if err != nil {
		return nil, err
	}
	for i, query := range q.queries {
		if !answers.found[i] && query.definite() {
			where := "no router has"
			if !targets.all {
				where = targets.names[0] + " has no"
			}
			return nil, status.Errorf(codes.NotFound, "%s %s", where, query.matches[0])
		}
	}
	return answers.response(), nil
}

// A question is a GetRequest, resolved.
type question struct {
	encoding gpb.Encoding
	queries  []query
	// selections has one for each query, and all has every path.
	selections []*translate.Selection
	all        *translate.Selection
}

func (s *service) newQuestion(request *gpb.GetRequest) (*question, error) {
	queries, filter, err := s.parseGet(request)
	if err != nil {
		return nil, err
	}
	q := &question{encoding: request.GetEncoding(), queries: queries, all: s.selection(filter, queries...)}
	for _, query := range queries {
		q.selections = append(q.selections, s.selection(filter, query))
	}
	return q, nil
}

// answer adds one router's notifications to a reply.
func (q *question) answer(to *reply, router, label string, reading translate.Reading) error {
	for i, query := range q.queries {
		for entries := range batches(reading.Entries(q.selections[i]), q.encoding) {
			notifications := query.answer(entries, label, q.encoding)
			encoded, err := proto.Marshal(&gpb.GetResponse{Notification: notifications})
			if err != nil {
				return encodingFailure(err)
			}
			if err := to.add(router, encoded); err != nil {
				return err
			}
			to.found[i] = to.found[i] || len(notifications) > 0
		}
	}
	return nil
}

// A reply holds a GetResponse encoded, which takes a fraction of the memory that
// its messages would.
type reply struct {
	byRouter map[string][][]byte
	size     int
	found    []bool // for each query
}

func (q *question) newReply() *reply {
	return &reply{byRouter: map[string][][]byte{}, found: make([]bool, len(q.queries))}
}

func (r *reply) add(router string, pieces ...[]byte) error {
	for _, encoded := range pieces {
		if r.size += len(encoded); r.size > maxReplyBytes {
			return errReplyTooLarge
		}
	}
	r.byRouter[router] = append(r.byRouter[router], pieces...)
	return nil
}

// merge adds what a router's owner has answered.
func (r *reply) merge(report cluster.Report) error {
	for i := range min(len(r.found), len(report.Found)) {
		r.found[i] = r.found[i] || report.Found[i]
	}
	return r.add(report.Router, report.Messages...)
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
