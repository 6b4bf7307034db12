package cluster

import (
	"context"
	"errors"
	"runtime/debug"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

// A Kind says which handler a call is for.
type Kind string

// A Call asks a member about routers that it is thought to own. The member
// answers from its own devices and never passes it on, so no call goes in a loop.
//
// Call and Report are what members send each other, as gob: fields may be added,
// and any other change needs a new preamble.
type Call struct {
	Kind    Kind
	Routers []string
	// User and Address are the client's, as the calling member established them.
	User, Address string
	// All means that the client asked for every router.
	All     bool
	Request []byte
}

// A Report is news of one router, or with no Router, the failure of a whole call.
type Report struct {
	Router   string
	Messages [][]byte
	// Found says for each of a Get's paths whether anything matched it.
	Found []bool
	// Whole means that a stream's messages up to here give all of the router's state.
	Whole bool
	// Logged means that a Set is in the owner's audit log.
	Logged bool
	// Moved means that the member does not serve the router, and has done nothing
	// about it. With a Code, waiting for another owner is of no use.
	Moved bool
	Code  codes.Code
	Cause string
}

// Failure returns the report of an error that has a gRPC status.
func Failure(router string, err error) Report {
	s := status.Convert(err)
	return Report{Router: router, Code: s.Code(), Cause: s.Message()}
}

// Err returns the failure that is reported, or nil.
func (r Report) Err() error { return status.Error(r.Code, r.Cause) }

// A Handler answers calls. It calls emit from one goroutine at a time. An error
// that it returns is the caller's to see; if it returns nil, the routers that it
// has not finished with are asked for again.
type Handler func(ctx context.Context, call Call, emit func(Report) error) error

// Handle sets the handler for a kind of call. It must come before Join and Serve.
func (m *Member) Handle(kind Kind, handler Handler) { m.handlers[kind] = handler }

// Absent returns the report for a router that is not in the member's fleet.
func (m *Member) Absent(router string) Report {
	r := Report{Router: router}
	if !m.Has(router) {
		r = Failure(router, status.Errorf(codes.Unavailable, "%s: it falls to member %s, whose target list differs and lacks it", router, m.Name()))
	}
	r.Moved = true
	return r
}

// answer runs a call's handler, and reports its failure.
func (m *Member) answer(ctx context.Context, call Call, emit func(Report) error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			m.log.Error("a member's call panicked", "kind", call.Kind, "cause", cause, "stack", string(debug.Stack()))
			err = emit(Failure("", status.Errorf(codes.Internal, "member %s failed; its log has the details", m.Name())))
		}
	}()
	if handler := m.handlers[call.Kind]; handler == nil {
		err = status.Errorf(codes.Unimplemented, "member %s does not know the call %q; it may be of an older version", m.Name(), call.Kind)
	} else if err = handler(ctx, call, emit); err == nil || ctx.Err() != nil {
		return ctx.Err()
	}
	return emit(Failure("", err))
}

// errNotSent means that a call certainly did not reach the other member.
var errNotSent = errors.New("it cannot be reached")
