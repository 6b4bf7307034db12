package gnmi

import (
	"context"
	"errors"
	"sync"
	"time"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"golang.org/x/sync/errgroup"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/peer"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/mibgate/mibgate/internal/access"
	"github.com/mibgate/mibgate/internal/cluster"
	"github.com/mibgate/mibgate/internal/device"
	"github.com/mibgate/mibgate/internal/feed"
	"github.com/mibgate/mibgate/internal/translate"
)

// An errand is a call from a member, being done for the routers that this one owns.
type errand struct {
	*service
	call    cluster.Call
	emit    func(cluster.Report) error
	routers []*device.Device
}

// serveMembers has the cluster's calls answered.
func (s *service) serveMembers() {
	for kind, do := range map[cluster.Kind]func(*errand, context.Context) error{
		getCall: (*errand).get, setCall: (*errand).set, onceCall: (*errand).once, streamCall: (*errand).stream,
	} {
		s.Cluster.Handle(kind, func(ctx context.Context, call cluster.Call, emit func(cluster.Report) error) error {
			e := &errand{service: s, call: call, emit: emit}
			ctx, err := e.admit(ctx)
			if err == nil && len(e.routers) > 0 {
				err = do(e, ctx)
			}
			return statusOf(err)
		})
	}
}

// clientAddress is where the member that made a call saw its client.
type clientAddress string

func (clientAddress) Network() string  { return "tcp" }
func (a clientAddress) String() string { return string(a) }

// admit holds the caller to this member's own idea of its role and targets, and
// finds the routers that are left to serve.
func (e *errand) admit(ctx context.Context) (context.Context, error) {
	var caller *access.Caller
	if e.Guard != nil {
		var err error
		if caller, err = e.Guard.Vouched(e.call.User); err != nil {
			return ctx, status.Errorf(codes.Unauthenticated, "member %s: %v", e.Cluster.Name(), err)
		}
	}
	ctx = access.NewContext(peer.NewContext(ctx, &peer.Peer{Addr: clientAddress(e.call.Address)}), caller)
	if e.call.Kind == setCall && caller != nil && !caller.MayWrite() {
		return ctx, e.refuseReader(ctx)
	}
	for _, name := range e.call.Routers {
		var report cluster.Report
		switch router := e.Fleet.Device(name); {
		case !caller.Sees(name):
			report = cluster.Failure(name, status.Errorf(codes.NotFound, "there is no router %q", name))
			report.Moved = true
		case router == nil:
			report = e.Cluster.Absent(name)
		default:
			e.routers = append(e.routers, router)
			continue
		}
		if err := e.emit(report); err != nil {
			return ctx, err
		}
	}
	return ctx, nil
}

func (e *errand) decode(request proto.Message) error {
	if err := proto.Unmarshal(e.call.Request, request); err != nil {
		return status.Errorf(codes.Internal, "member %s cannot decode the request: %v", e.Cluster.Name(), err)
	}
	return nil
}

func (e *errand) label(prefix *gpb.Path, router *device.Device) string {
	return targets{all: e.call.All, echo: prefix.GetTarget()}.label(router.Name())
}

// left reports whether the member has let a router go since the call began.
func (e *errand) left(router *device.Device) bool { return e.Fleet.Device(router.Name()) != router }

// read reads the routers side by side, and sends what render, which is called
// for one at a time, makes of each.
func (e *errand) read(ctx context.Context, selection *translate.Selection, render func(*device.Device, translate.Reading, *cluster.Report) error) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(readsAtOnce)
	var sending sync.Mutex
	for _, router := range e.routers {
		group.Go(func() error {
			ctx, cancel := router.WhileOpen(ctx)
			defer cancel()
			reading, err := translate.Reading{}, ctx.Err()
			if err == nil {
				reading, err = router.Read(ctx, selection)
			}
			sending.Lock()
			defer sending.Unlock()
			switch {
			case err != nil && e.left(router):
				return e.emit(e.Cluster.Absent(router.Name()))
			case err != nil:
				return e.emit(cluster.Failure(router.Name(), statusOf(err)))
			}
			report := cluster.Report{Router: router.Name()}
			if err := render(router, reading, &report); err != nil {
				return err
			}
			return e.emit(report)
		})
	}
	return group.Wait()
}

func (e *errand) get(ctx context.Context) error {
	request := &gpb.GetRequest{}
	if err := e.decode(request); err != nil {
		return err
	}
	q, err := e.newQuestion(request)
	if err != nil {
		return err
	}
	ctx, cancel := beforeDeadline(ctx)
	defer cancel()
	return e.read(ctx, q.all, func(router *device.Device, reading translate.Reading, report *cluster.Report) error {
		answers := q.newReply()
		err := q.answer(answers, router.Name(), e.label(request.GetPrefix(), router), reading)
		report.Messages, report.Found = answers.byRouter[router.Name()], answers.found
		return err
	})
}

func (e *errand) session() (*session, error) {
	request := &gpb.SubscribeRequest{}
	if err := e.decode(request); err != nil {
		return nil, err
	}
	return e.newSession(request)
}

func (e *errand) once(ctx context.Context) error {
	sn, err := e.session()
	if err != nil {
		return err
	}
	return e.read(ctx, sn.all, func(router *device.Device, reading translate.Reading, report *cluster.Report) error {
		for _, g := range sn.groups {
			for change := range feed.Whole(reading.Entries(g.Selection)) {
				message, err := g.encoder.marshal(e.label(sn.list.GetPrefix(), router), change)
				if err != nil {
					return encodingFailure(err)
				}
				report.Messages = append(report.Messages, message)
			}
		}
		return nil
	})
}

func (e *errand) set(ctx context.Context) error {
	request, router, began := &gpb.SetRequest{}, e.routers[0], time.Now()
	if err := e.decode(request); err != nil {
		return err
	}
	sets, err := e.setOn(ctx, router, request)
	if errors.Is(err, device.ErrNotBegun) {
		return e.emit(e.Cluster.Absent(router.Name()))
	}
	err = setStatus(err)
	e.audit(ctx, request, router.Name(), sets, time.Since(began), err)
	report := cluster.Failure(router.Name(), err)
	report.Logged = true
	return e.emit(report)
}
