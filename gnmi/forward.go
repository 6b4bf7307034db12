package gnmi

import (
	"context"
	"slices"
	"time"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/mibgate/mibgate/internal/access"
	"github.com/mibgate/mibgate/internal/cluster"
	"github.com/mibgate/mibgate/internal/device"
	"github.com/mibgate/mibgate/internal/mirror"
)

// In a cluster, the member that has the client admits it, checks its request and
// finds the routers' names. It then makes one of these calls to their owners,
// itself among them.
const (
	getCall    cluster.Kind = "get"
	setCall    cluster.Kind = "set"
	onceCall   cluster.Kind = "once"
	streamCall cluster.Kind = "stream"
)

func newCall(ctx context.Context, kind cluster.Kind, t targets, request proto.Message) (cluster.Call, error) {
	call := cluster.Call{Kind: kind, Routers: t.names, All: t.all, Address: credentialsOf(ctx).Address}
	if caller := access.FromContext(ctx); caller != nil {
		call.User = caller.Name
	}
	var err error
	if call.Request, err = proto.Marshal(request); err != nil {
		return call, status.Errorf(codes.Internal, "encoding the request for its owner: %v", err)
	}
	return call, nil
}

// gather is targets.read in a cluster: it calls use with one router's answer at a
// time. Of all routers, it fails only if none answers.
func (s *service) gather(ctx context.Context, kind cluster.Kind, t targets, request proto.Message, use func(cluster.Report) error) error {
	call, err := newCall(ctx, kind, t, request)
	if err != nil {
		return err
	}
	var failure error
	answered := false
	err = s.Cluster.Gather(ctx, call, func(r cluster.Report) error {
		if r.Code == codes.OK {
			answered = true
			return use(r)
		}
		if failure == nil {
			failure = r.Err()
		}
		return nil
	})
	if err != nil || answered {
		return err
	}
	return failure
}

// forwardSet has a router's owner do a Set.
func (s *service) forwardSet(ctx context.Context, t targets, r *gpb.SetRequest) (logged bool, err error) {
	call, err := newCall(ctx, setCall, t, r)
	if err != nil {
		return false, err
	}
	ctx, cancel := beforeDeadline(ctx)
	defer cancel()
	answer, err := s.Cluster.Order(ctx, call)
	return answer.Logged, err
}

// A relay serves a STREAM from the routers' owners, whoever they come to be.
type relay struct {
	*session
	routers  map[string]*relayed
	unsynced int
}

// relayed is one router's part in a relay.
type relayed struct {
	held *mirror.Mirror
	// started means that the sync no longer waits for it, and resuming that the
	// client may hold paths that its present owner knows nothing of.
	started, resuming bool
}

func (s *service) relay(ctx context.Context, sn *session) error {
	ctx, stop := sn.listen(ctx)
	defer stop()
	call, err := newCall(ctx, streamCall, sn.targets, sn.request)
	if err != nil {
		return err
	}
	r, names := &relay{session: sn, routers: map[string]*relayed{}, unsynced: len(call.Routers)}, &mirror.Names{}
	for _, router := range call.Routers {
		r.routers[router] = &relayed{held: mirror.New(names)}
	}
	unchanged := func() error {
		if sn.targets.all {
			if now, _ := s.visible(ctx); !slices.Equal(now, call.Routers) {
				return errRoutersChanged
			}
		} else if !s.Cluster.Has(call.Routers[0]) {
			return status.Errorf(codes.Unavailable, "%s: %v", call.Routers[0], device.ErrClosed)
		}
		return nil
	}
	if r.unsynced == 0 {
		if err := sn.stream.Send(syncResponse); err != nil {
			return err
		}
	}
	return s.Cluster.Follow(ctx, call, cluster.Follower{Report: r.pass, Changed: unchanged})
}

// pass sends a report on. What a router's earlier owners sent and its present one
// has not is deleted, but only once that one has read all of it.
func (r *relay) pass(report cluster.Report, fresh bool) error {
	router := r.routers[report.Router]
	first := !router.started
	if (first || report.Moved) && report.Code != codes.OK && !r.targets.all {
		return report.Err()
	}
	if fresh && !first {
		router.held.Restart()
		router.resuming = true
	}
	for _, message := range report.Messages {
		if err := router.held.Apply(message); err != nil {
			return status.Errorf(codes.Internal, "%s: its owner sent a malformed notification: %v", report.Router, err)
		}
	}
	if !first || !r.list.GetUpdatesOnly() {
		if err := r.send(report.Messages); err != nil {
			return err
		}
	}
	if router.resuming && report.Whole {
		router.resuming = false
		for _, n := range router.held.Sweep(r.targets.label(report.Router), time.Now().UnixNano()) {
			if err := r.stream.Send(&gpb.SubscribeResponse{Response: &gpb.SubscribeResponse_Update{Update: n}}); err != nil {
				return err
			}
		}
	}
	if router.started = true; first {
		if r.unsynced--; r.unsynced == 0 {
			return r.stream.Send(syncResponse)
		}
	}
	return nil
}
