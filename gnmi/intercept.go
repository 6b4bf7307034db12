package gnmi

import (
	"context"
	"errors"
	"runtime/debug"
	"slices"
	"strings"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/peer"
	"google.golang.org/grpc/status"

	"github.com/mibgate/mibgate/internal/access"
	"github.com/mibgate/mibgate/snmpclient"
)

// message is the type that gRPC gives to every request and reply.
type message = any //nolint:forbidigo // gRPC's interfaces demand it

// description is that of the gNMI service, with its unary RPCs guarded. A unary
// interceptor would come too late: gRPC decodes the request before calling it,
// whoever sent it and however much memory that takes.
func (s *service) description() *grpc.ServiceDesc {
	desc := gpb.GNMI_ServiceDesc
	desc.Methods = slices.Clone(desc.Methods)
	for i, method := range desc.Methods {
		name := "/" + desc.ServiceName + "/" + method.MethodName
		desc.Methods[i].Handler = func(server message, ctx context.Context, receive func(message) error, next grpc.UnaryServerInterceptor) (reply message, err error) {
			err = s.guarded(ctx, name, func(ctx context.Context) error {
				reply, err = method.Handler(server, ctx, func(request message) error { return receiveWithinLimits(receive, request) }, next)
				return err
			})
			return reply, err
		}
	}
	return &desc
}

func (s *service) interceptStream(server message, stream grpc.ServerStream, info *grpc.StreamServerInfo, handler grpc.StreamHandler) error {
	return s.guarded(stream.Context(), info.FullMethod, func(ctx context.Context) error {
		if caller := access.FromContext(ctx); caller != nil {
			var done func()
			var err error
			if ctx, done, err = s.Guard.OpenStream(ctx, caller); err != nil {
				return refusal(err)
			}
			defer done()
		}
		err := handler(server, guardedStream{stream, ctx})
		if ended := refusal(context.Cause(ctx)); err != nil && ended != nil {
			return ended
		}
		return err
	})
}

// guarded is what every RPC goes through but the unary ones of health, as load
// balancers have no credentials. The RPC is counted, its caller is admitted and
// put in the context, and a panic costs only the RPC.
func (s *service) guarded(ctx context.Context, method string, serve func(context.Context) error) (err error) {
	serviceName, rpc, _ := strings.Cut(strings.TrimPrefix(method, "/"), "/")
	if s.Observe != nil && serviceName == gpb.GNMI_ServiceDesc.ServiceName {
		ended := s.Observe(rpc)
		defer func() { ended(status.Code(err)) }()
	}
	defer func() {
		if cause := recover(); cause != nil {
			s.Log.Error("an RPC panicked", "rpc", rpc, "cause", cause, "stack", string(debug.Stack()))
			err = status.Error(codes.Internal, "the gateway failed; its log has the details")
		}
	}()
	if s.Guard == nil {
		return serve(ctx)
	}
	caller, err := s.Guard.Admit(ctx, credentialsOf(ctx))
	if err != nil {
		return refusal(err)
	}
	ctx = access.NewContext(ctx, caller)
	if method == gpb.GNMI_Set_FullMethodName && !caller.MayWrite() {
		return s.refuseReader(ctx)
	}
	return serve(ctx)
}

func (s *service) refuseReader(ctx context.Context) error {
	s.Log.Warn("a Set was refused for want of the write role", "caller", callerOf(ctx))
	return status.Errorf(codes.PermissionDenied, "user %s may only read; Set needs the role write", access.FromContext(ctx).Name)
}

func credentialsOf(ctx context.Context) access.Credentials {
	offered := access.Credentials{Username: firstMetadata(ctx, "username"), Password: snmpclient.Secret(firstMetadata(ctx, "password"))}
	if p, ok := peer.FromContext(ctx); ok {
		offered.Address = p.Addr.String()
		if info, ok := p.AuthInfo.(credentials.TLSInfo); ok {
			offered.TLS = &info.State
		}
	}
	return offered
}

// callerOf says who made a request, for the audit log: user@host:port, or just
// the address of a caller that is anonymous.
func callerOf(ctx context.Context) string {
	address := "unknown"
	if p, ok := peer.FromContext(ctx); ok {
		address = p.Addr.String()
	}
	if caller := access.FromContext(ctx); caller != nil && caller.Name != "" {
		return caller.Name + "@" + address
	}
	return address
}

// refusal gives an error of the Guard, or of a context, its code.
func refusal(err error) error {
	switch {
	case errors.Is(err, access.ErrNoCredentials), errors.Is(err, access.ErrBadCredentials), errors.Is(err, access.ErrRevoked):
		return status.Error(codes.Unauthenticated, err.Error())
	case errors.Is(err, access.ErrTooManyLogins), errors.Is(err, access.ErrTooManyStreams):
		return status.Error(codes.ResourceExhausted, err.Error())
	}
	return statusOf(err)
}

// A guardedStream stops carrying messages when its context ends, which the
// Guard can bring about, and holds those that it receives to the limits.
type guardedStream struct {
	grpc.ServerStream
	ctx context.Context
}

func (g guardedStream) Context() context.Context { return g.ctx }

func (g guardedStream) SendMsg(m message) error {
	if err := g.ctx.Err(); err != nil {
		return err
	}
	return g.ServerStream.SendMsg(m)
}

func (g guardedStream) RecvMsg(m message) error {
	// The receive that is left behind ends with the RPC.
	received := make(chan error, 1)
	go func() { received <- receiveWithinLimits(g.ServerStream.RecvMsg, m) }()
	select {
	case err := <-received:
		return err
	case <-g.ctx.Done():
		return g.ctx.Err()
	}
}
