package access

import (
	"context"
	"errors"
)

// ErrUnknownUser means that a member of a cluster lacks a user that another has.
var ErrUnknownUser = errors.New("the user is not in its configuration")

// Vouched returns the caller that another member of the cluster has admitted,
// with the role and targets that this Guard gives that name. The name must come
// from a proven member, never from a client.
func (g *Guard) Vouched(name string) (*Caller, error) {
	g.mu.RLock()
	defer g.mu.RUnlock()
	a := g.everyone
	if a == nil {
		a = g.accounts[name]
	}
	if a == nil {
		return nil, ErrUnknownUser
	}
	return &Caller{Name: name, account: a}, nil
}

// WhileAdmitted returns a context that also ends when the caller's streams must.
// Unlike OpenStream it counts nothing: the member that has the client does.
func (c *Caller) WhileAdmitted(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(ctx)
	stop := context.AfterFunc(c.account.revoked, func() { cancel(context.Cause(c.account.revoked)) })
	return ctx, func() {
		stop()
		cancel(nil)
	}
}
