package gnmi

import (
	"context"
	"strings"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"golang.org/x/sync/errgroup"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/peer"
	"google.golang.org/grpc/status"

	"github.com/mibgate/mibgate/internal/device"
	"github.com/mibgate/mibgate/internal/translate"
)

// everyRouter is the target that names all routers.
const everyRouter = "*"

// targets are the routers that a request is for.
type targets struct {
	routers []*device.Device
	// all means that the request was for every router, so that some may fail.
	all bool
	// echo is the target as the request's prefix gave it.
	echo string
}

// label returns the target to put in a router's notifications.
func (t targets) label(router *device.Device) string {
	if t.all {
		return router.Name()
	}
	return t.echo
}

// targets finds the routers by the prefix, else the metadata, else the port,
// else by there being only one.
func (s *service) targets(ctx context.Context, prefix *gpb.Path) (targets, error) {
	t := targets{echo: prefix.GetTarget()}
	name := t.echo
	if given := metadata.ValueFromIncomingContext(ctx, "target"); name == "" && len(given) > 0 {
		name = given[0]
	}
	if name == "" {
		name = s.Target
	}
	if name != "" && name != everyRouter {
		if router := s.Fleet.Device(name); router != nil {
			t.routers = []*device.Device{router}
			return t, nil
		}
	}
	t.routers, t.all = s.Fleet.All(), name == everyRouter
	switch {
	case t.all, name == "" && len(t.routers) == 1:
		return t, nil
	case name == "":
		return t, status.Errorf(codes.InvalidArgument, "name a router in the prefix's target (gnmic: --target NAME) or in target metadata (gnmic: -H target=NAME); %s", listRouters(t.routers))
	}
	return t, status.Errorf(codes.NotFound, "there is no router %q; %s", name, listRouters(t.routers))
}

func listRouters(routers []*device.Device) string {
	const most = 10
	if len(routers) == 0 {
		return "none is configured"
	}
	var names []string
	for _, router := range routers[:min(most, len(routers))] {
		names = append(names, router.Name())
	}
	if len(routers) > most {
		names = append(names, "and more")
	}
	return "there are " + strings.Join(names, ", ")
}

// read reads a selection from the routers side by side, and calls use with one
// reading at a time. Of all routers, it fails only if none answers.
func (t targets) read(ctx context.Context, selection *translate.Selection, use func(*device.Device, translate.Reading) error) error {
	const atOnce = 128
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
		group.SetLimit(atOnce)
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

// callerOf says who made a request, for the audit log.
func callerOf(ctx context.Context) string {
	if p, ok := peer.FromContext(ctx); ok {
		return p.Addr.String()
	}
	return "unknown"
}
