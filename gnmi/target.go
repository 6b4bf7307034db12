package gnmi

import (
	"cmp"
	"context"
	"slices"
	"strings"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"golang.org/x/sync/errgroup"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"

	"github.com/mibgate/mibgate/internal/access"
	"github.com/mibgate/mibgate/internal/device"
	"github.com/mibgate/mibgate/internal/translate"
)

// everyRouter is the target that names all routers.
const everyRouter = "*"

// targets are the routers that a request is for.
type targets struct {
	names []string
	// routers has their devices, but in a cluster, where those are with their owners.
	routers []*device.Device
	// all means that the request was for every router, so that some may fail.
	all bool
	// echo is the target as the request's prefix gave it.
	echo string
}

// label returns the target to put in a router's notifications.
func (t targets) label(router string) string {
	if t.all {
		return router
	}
	return t.echo
}

// targets finds the routers by the prefix, else the metadata, else the port,
// else by there being only one. Those that the caller may not see do not exist.
func (s *service) targets(ctx context.Context, prefix *gpb.Path) (targets, error) {
	t, caller := targets{echo: prefix.GetTarget()}, access.FromContext(ctx)
	name := cmp.Or(t.echo, firstMetadata(ctx, "target"))
	if name == "" && s.Target != "" {
		if name = s.Target; !caller.Sees(name) {
			return t, status.Errorf(codes.PermissionDenied, "this port's router is not among the targets of user %s", caller.Name)
		}
	}
	switch router := s.Fleet.Device(name); {
	case !caller.Sees(name):
	case s.Cluster != nil && s.Cluster.Has(name):
		t.names = []string{name}
		return t, nil
	case s.Cluster == nil && router != nil:
		t.names, t.routers = []string{name}, []*device.Device{router}
		return t, nil
	}
	t.names, t.routers = s.visible(ctx)
	switch t.all = name == everyRouter; {
	case t.all, name == "" && len(t.names) == 1:
		return t, nil
	case name == "":
		return t, status.Errorf(codes.InvalidArgument, "name a router in the prefix's target (gnmic: --target NAME) or in target metadata (gnmic: -H target=NAME); %s", listRouters(t.names))
	}
	return t, status.Errorf(codes.NotFound, "there is no router %q; %s", name, listRouters(t.names))
}

// visible returns the routers that the caller may see, sorted by name.
func (s *service) visible(ctx context.Context) (names []string, routers []*device.Device) {
	caller := access.FromContext(ctx)
	if s.Cluster != nil {
		return slices.DeleteFunc(slices.Clone(s.Cluster.Routers()), func(name string) bool { return !caller.Sees(name) }), nil
	}
	for _, router := range s.Fleet.All() {
		if caller.Sees(router.Name()) {
			names, routers = append(names, router.Name()), append(routers, router)
		}
	}
	return names, routers
}

var errRoutersChanged = status.Error(codes.Unavailable, "the routers that * stands for have changed; subscribe again")

// whileComplete returns a context that ends when the caller may see a router
// that is not among these, which a stream on all routers would silently miss.
func (s *service) whileComplete(ctx context.Context, routers []*device.Device) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(ctx)
	go func() {
		for {
			changed := s.Fleet.Changed()
			if _, now := s.visible(ctx); !slices.Equal(now, routers) {
				cancel(errRoutersChanged)
			}
			select {
			case <-changed:
			case <-ctx.Done():
				return
			}
		}
	}()
	return ctx, func() { cancel(nil) }
}

func firstMetadata(ctx context.Context, key string) string {
	if values := metadata.ValueFromIncomingContext(ctx, key); len(values) > 0 {
		return values[0]
	}
	return ""
}

func listRouters(routers []string) string {
	const most = 10
	if len(routers) == 0 {
		return "there is none that you may use"
	}
	names := slices.Clone(routers[:min(most, len(routers))])
	if len(routers) > most {
		names = append(names, "and more")
	}
	return "there are " + strings.Join(names, ", ")
}

// readsAtOnce bounds the routers that one request is reading.
const readsAtOnce = 128

// read reads a selection from the routers side by side, and calls use with one
// reading at a time. Of all routers, it fails only if none answers.
func (t targets) read(ctx context.Context, selection *translate.Selection, use func(*device.Device, translate.Reading) error) error {
	type outcome struct {
		router  *device.Device
		reading translate.Reading
		err     error
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	outcomes := make(chan outcome)
	go func() {
		defer close(outcomes)
		var group errgroup.Group
		group.SetLimit(readsAtOnce)
		for _, router := range t.routers {
			group.Go(func() error {
				o := outcome{router: router, err: ctx.Err()}
				if o.err == nil {
					o.reading, o.err = router.Read(ctx, selection)
				}
				outcomes <- o
				return nil
			})
		}
		_ = group.Wait()
	}()
	var failure, fatal error
	answered := false
	for o := range outcomes {
		switch {
		case fatal != nil:
		case o.err != nil:
			if failure == nil {
				failure = o.err
			}
		default:
			if answered, fatal = true, use(o.router, o.reading); fatal != nil {
				cancel()
			}
		}
	}
	if fatal != nil || answered {
		return fatal
	}
	return failure
}
