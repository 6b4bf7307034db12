package gnmi

import (
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"time"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/mibgate/mibgate/internal/cluster"
	"github.com/mibgate/mibgate/internal/device"
	"github.com/mibgate/mibgate/internal/feed"
	"github.com/mibgate/mibgate/internal/translate"
)

// A session is one Subscribe RPC.
type session struct {
	service *service
	stream  gpb.GNMI_SubscribeServer
	request *gpb.SubscribeRequest
	list    *gpb.SubscriptionList
	targets targets
	// groups hold the paths by how they are to be sent; all has every path.
	groups []*group
	all    *translate.Selection
}

// A group is the paths that share an origin, a mode and intervals. Where they
// overlap, each leaf is still sent once.
type group struct {
	device.Request
	queries []query
	encoder *encoder
}

var syncResponse = &gpb.SubscribeResponse{Response: &gpb.SubscribeResponse_SyncResponse{SyncResponse: true}}

// Subscribe serves ONCE, POLL and STREAM.
func (s *service) Subscribe(stream gpb.GNMI_SubscribeServer) error {
	request, err := stream.Recv()
	if errors.Is(err, io.EOF) || err == nil && request.GetSubscribe() == nil {
		return status.Error(codes.InvalidArgument, "the first message must be a subscription list")
	}
	if err != nil {
		return err
	}
	ctx := stream.Context()
	sn, err := s.newSession(request)
	if err != nil {
		return statusOf(err)
	}
	sn.stream = stream
	if sn.targets, err = s.targets(ctx, sn.list.GetPrefix()); err != nil {
		return err
	}
	switch mode := sn.list.GetMode(); mode {
	case gpb.SubscriptionList_ONCE:
		err = sn.once(ctx)
	case gpb.SubscriptionList_POLL:
		err = sn.poll(ctx)
	case gpb.SubscriptionList_STREAM:
		if s.Cluster != nil {
			return statusOf(s.relay(ctx, sn))
		}
		if sn.targets.all {
			var cancel context.CancelFunc
			ctx, cancel = s.whileComplete(ctx, sn.targets.routers)
			defer cancel()
		}
		err = sn.follow(ctx)
	default:
		err = status.Errorf(codes.InvalidArgument, "unknown mode %d", mode)
	}
	return statusOf(err)
}

// newSession resolves a request's paths. The session has no stream or targets yet.
func (s *service) newSession(request *gpb.SubscribeRequest) (*session, error) {
	sn := &session{service: s, request: request, list: request.GetSubscribe()}
	if err := checkEncoding(sn.list.GetEncoding()); err != nil {
		return nil, err
	}
	if len(sn.list.GetSubscription()) == 0 {
		return nil, status.Error(codes.InvalidArgument, "the subscription list has no paths")
	}
	filter, err := s.filter("Subscribe", sn.list.GetUseModels(), request.GetExtension())
	if err != nil {
		return nil, err
	}
	var queries []query
	for _, subscription := range sn.list.GetSubscription() {
		q, err := s.resolve(sn.list.GetPrefix(), subscription.GetPath())
		if err != nil {
			return nil, err
		}
		var how device.Request
		if sn.list.GetMode() == gpb.SubscriptionList_STREAM {
			if how, err = streamRequest(subscription); err != nil {
				return nil, err
			}
		}
		i := slices.IndexFunc(sn.groups, func(g *group) bool { return g.Request == how && g.encoder.origin == q.origin })
		if i < 0 {
			i, sn.groups = len(sn.groups), append(sn.groups, &group{Request: how, encoder: newEncoder(q.origin, sn.list.GetEncoding())})
		}
		sn.groups[i].queries, queries = append(sn.groups[i].queries, q), append(queries, q)
	}
	for _, g := range sn.groups {
		g.Selection = s.selection(filter, g.queries...)
	}
	if sn.all = sn.groups[0].Selection; len(sn.groups) > 1 {
		sn.all = s.selection(filter, queries...)
	}
	return sn, nil
}

var modes = map[gpb.SubscriptionMode]feed.Mode{
	gpb.SubscriptionMode_TARGET_DEFINED: feed.TargetDefined,
	gpb.SubscriptionMode_ON_CHANGE:      feed.OnChange,
	gpb.SubscriptionMode_SAMPLE:         feed.Sample,
}

func streamRequest(s *gpb.Subscription) (device.Request, error) {
	const longest = math.MaxInt64 / 16 // so that arithmetic on it cannot overflow
	mode, known := modes[s.GetMode()]
	if !known {
		return device.Request{}, status.Errorf(codes.InvalidArgument, "unknown stream mode %d", s.GetMode())
	}
	if max(s.GetSampleInterval(), s.GetHeartbeatInterval()) > longest {
		return device.Request{}, status.Errorf(codes.InvalidArgument, "an interval may be at most %s", time.Duration(longest))
	}
	return device.Request{
		Policy:    feed.Policy{Mode: mode, SuppressRedundant: s.GetSuppressRedundant()},
		Interval:  time.Duration(s.GetSampleInterval()),
		Heartbeat: time.Duration(s.GetHeartbeatInterval()),
	}, nil
}

// once reads the routers now and sends all that it finds, then a sync.
func (sn *session) once(ctx context.Context) error {
	if !sn.list.GetUpdatesOnly() {
		if err := sn.sendState(ctx); err != nil {
			return err
		}
	}
	return sn.stream.Send(syncResponse)
}

func (sn *session) sendState(ctx context.Context) error {
	if sn.service.Cluster != nil {
		return sn.service.gather(ctx, onceCall, sn.targets, sn.request, func(r cluster.Report) error { return sn.send(r.Messages) })
	}
	return sn.targets.read(ctx, sn.all, func(router *device.Device, reading translate.Reading) error {
		for _, g := range sn.groups {
			for change := range feed.Whole(reading.Entries(g.Selection)) {
				n := g.encoder.notification(sn.targets.label(router.Name()), change)
				if err := sn.stream.Send(&gpb.SubscribeResponse{Response: &gpb.SubscribeResponse_Update{Update: n}}); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

// poll does as once does, at the start and for each Poll message.
func (sn *session) poll(ctx context.Context) error {
	for {
		if err := sn.once(ctx); err != nil {
			return err
		}
		switch request, err := sn.stream.Recv(); {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case request.GetPoll() == nil:
			return status.Error(codes.InvalidArgument, "after its subscription list, a POLL subscription takes only Poll messages")
		}
	}
}
