package access

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"slices"
	"sync"

	"github.com/mibgate/mibgate/snmpclient"
)

// MaxStreams is how many streams one user may have open at once. Anonymous
// callers count by their address.
const MaxStreams = 10_000

// The reasons for refusing a caller or ending its stream.
var (
	ErrNoCredentials  = errors.New("log in with a username and password, or with a client certificate")
	ErrBadCredentials = errors.New("the username, password or client certificate is not accepted")
	ErrTooManyLogins  = errors.New("too many failed logins from this address; try again later")
	ErrTooManyStreams = fmt.Errorf("a user may have at most %d streams open; put several paths, or the target *, in one subscription", MaxStreams)
	ErrRevoked        = errors.New("the user was removed or changed; log in again")
	ErrClosed         = errors.New("the gateway is shutting down")
)

// Credentials are what a request offers as proof of who sent it.
type Credentials struct {
	Address  string // of the client, as host:port
	Username string
	Password snmpclient.Secret
	TLS      *tls.ConnectionState // nil for plain text
}

// certificate returns the client's certificate if it has been verified.
func (c Credentials) certificate() *x509.Certificate {
	if c.TLS == nil || len(c.TLS.VerifiedChains) == 0 {
		return nil
	}
	return c.TLS.VerifiedChains[0][0]
}

// A Guard admits callers. It is safe for concurrent use.
type Guard struct {
	certificates bool
	log          *slog.Logger
	logins       throttle

	mu       sync.RWMutex
	accounts map[string]*account
	everyone *account // nil if there are users
	streams  map[streamOwner]int
}

type streamOwner struct{ name, host string }

// NewGuard returns a guard that admits the users. Without users it admits
// everyone, or if certificates is set, everyone with a verified certificate.
func NewGuard(users []User, certificates bool, log *slog.Logger) *Guard {
	g := &Guard{certificates: certificates, log: log, streams: map[streamOwner]int{}}
	g.Replace(users)
	return g
}

// Replace changes the users, and ends the streams of those removed or changed.
func (g *Guard) Replace(users []User) {
	g.mu.Lock()
	defer g.mu.Unlock()
	accounts := map[string]*account{}
	for _, user := range users {
		if old := g.accounts[user.Name]; old != nil && old.equal(user) {
			accounts[user.Name] = old
		} else {
			accounts[user.Name] = newAccount(user)
		}
	}
	for name, old := range g.accounts {
		if accounts[name] != old {
			old.revoke(ErrRevoked)
		}
	}
	g.accounts = accounts
	switch {
	case len(users) == 0 && g.everyone == nil:
		g.everyone = newAccount(User{Role: Write})
	case len(users) > 0 && g.everyone != nil:
		g.everyone.revoke(ErrRevoked)
		g.everyone = nil
	}
}

// Close ends every stream, and any that is opened later.
func (g *Guard) Close() {
	g.mu.RLock()
	defer g.mu.RUnlock()
	for _, a := range g.accounts {
		a.revoke(ErrClosed)
	}
	if g.everyone != nil {
		g.everyone.revoke(ErrClosed)
	}
}

// Admit finds out who is calling. A password, if one is offered, decides; else
// the certificate does. A failed login is logged, and takes a while.
func (g *Guard) Admit(ctx context.Context, offered Credentials) (*Caller, error) {
	g.mu.RLock()
	accounts, everyone := g.accounts, g.everyone
	g.mu.RUnlock()
	host, _, _ := net.SplitHostPort(offered.Address)
	certificate := offered.certificate()

	var claimed *account
	var proven func() bool
	method := "password"
	switch {
	case everyone != nil && certificate != nil:
		return &Caller{Name: certificate.Subject.CommonName, host: host, account: everyone}, nil
	case everyone != nil && !g.certificates:
		return &Caller{host: host, account: everyone}, nil
	case offered.Password == "" && certificate != nil:
		claimed, proven, method = holder(certificate, accounts), func() bool { return true }, "certificate"
	case offered.Password == "" && offered.Username == "":
		return nil, ErrNoCredentials
	default:
		claimed, proven = accounts[offered.Username], func() bool { return claimed.accepts(offered.Password) }
	}
	// A name that is no user's is not logged: it may be a password in the wrong field.
	name := "(unknown)"
	if claimed != nil {
		name = claimed.Name
	}
	err := g.logins.attempt(ctx, host+" "+name, func() bool {
		ok := claimed != nil && proven()
		if !ok {
			g.log.Warn("a login failed", "user", name, "from", offered.Address, "by", method)
		}
		return ok
	})
	if err != nil {
		return nil, err
	}
	return &Caller{Name: name, host: host, account: claimed}, nil
}

// holder returns the account that a certificate was issued to, or nil.
func holder(certificate *x509.Certificate, accounts map[string]*account) *account {
	for _, name := range slices.Concat([]string{certificate.Subject.CommonName}, certificate.DNSNames, certificate.EmailAddresses) {
		if a := accounts[name]; a != nil {
			return a
		}
	}
	return nil
}

// OpenStream counts a stream against its user's limit until done is called. The
// context ends, with ErrRevoked or ErrClosed as its cause, when the stream must.
func (g *Guard) OpenStream(ctx context.Context, c *Caller) (_ context.Context, done func(), _ error) {
	owner := streamOwner{name: c.Name}
	if c.Name == "" {
		owner.host = c.host
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.streams[owner] >= MaxStreams {
		return nil, nil, ErrTooManyStreams
	}
	g.streams[owner]++
	ctx, cancel := context.WithCancelCause(ctx)
	stop := context.AfterFunc(c.account.revoked, func() { cancel(context.Cause(c.account.revoked)) })
	return ctx, func() {
		stop()
		cancel(nil)
		g.mu.Lock()
		defer g.mu.Unlock()
		if g.streams[owner]--; g.streams[owner] == 0 {
			delete(g.streams, owner)
		}
	}, nil
}
