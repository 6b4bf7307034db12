// Package access decides who a caller is and what it may do, alike for gNMI and HTTP.
package access

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"path"
	"regexp"
	"slices"
	"sync/atomic"

	"golang.org/x/crypto/bcrypt"

	"github.com/mibgate/mibgate/snmpclient"
)

// A Role is what a user may do to the routers that it sees.
type Role uint8

// The roles.
const (
	Read Role = iota
	Write
)

// A User is someone who may use the gateway.
type User struct {
	// Name is also what the user's client certificate must be issued to.
	Name string
	// Password is plain or a bcrypt hash. Without one, only a certificate will do.
	Password snmpclient.Secret
	Role     Role
	// Targets holds patterns, as of path.Match, for the routers that the user sees; nil means all.
	Targets []string
}

var bcryptPrefix = regexp.MustCompile(`^\$2[abxy]?\$\d\d\$`)

func (u User) hashed() bool { return bcryptPrefix.MatchString(string(u.Password)) }

// Validate reports why nobody could log in as the user.
func (u User) Validate() error {
	const hashLength = 60
	if u.Name == "" {
		return errors.New("a user needs a name")
	}
	if _, err := bcrypt.Cost([]byte(u.Password)); u.hashed() && (err != nil || len(u.Password) != hashLength) {
		return errors.New("the password begins like a bcrypt hash but is not a whole one")
	}
	return nil
}

func (u User) equal(other User) bool {
	return u.Name == other.Name && u.Password == other.Password && u.Role == other.Role && slices.Equal(u.Targets, other.Targets)
}

// An account is a user for as long as its configuration stays the same.
type account struct {
	User
	// digest is that of the right password. For a bcrypt hash it is learned at the
	// first login, so that later ones cost a microsecond.
	digest  atomic.Pointer[[sha256.Size]byte]
	revoked context.Context
	revoke  context.CancelCauseFunc
}

func newAccount(user User) *account {
	a := &account{User: user}
	a.revoked, a.revoke = context.WithCancelCause(context.Background())
	if user.Password != "" && !user.hashed() {
		a.digest.Store(new(sha256.Sum256([]byte(user.Password))))
	}
	return a
}

func (a *account) accepts(password snmpclient.Secret) bool {
	digest := sha256.Sum256([]byte(password))
	if known := a.digest.Load(); known != nil && subtle.ConstantTimeCompare(known[:], digest[:]) == 1 {
		return true
	}
	if !a.hashed() || bcrypt.CompareHashAndPassword([]byte(a.Password), []byte(password)) != nil {
		return false
	}
	a.digest.Store(&digest)
	return true
}

// A Caller is someone who has been let in.
type Caller struct {
	// Name is the user's, or without users the certificate's; empty if anonymous.
	Name    string
	host    string
	account *account
}

// MayWrite reports whether the caller may change the routers that it sees.
func (c *Caller) MayWrite() bool { return c.account.Role == Write }

// Sees reports whether the caller may know of a router. A nil Caller stands for
// a server without a Guard, and sees all.
func (c *Caller) Sees(router string) bool {
	return c == nil || c.account.Targets == nil || slices.ContainsFunc(c.account.Targets, func(pattern string) bool {
		matched, _ := path.Match(pattern, router) // a malformed pattern matches nothing
		return matched
	})
}

type callerKey struct{}

// NewContext returns a context that carries the caller.
func NewContext(ctx context.Context, c *Caller) context.Context {
	return context.WithValue(ctx, callerKey{}, c)
}

// FromContext returns the caller, or nil.
func FromContext(ctx context.Context) *Caller {
	c, _ := ctx.Value(callerKey{}).(*Caller)
	return c
}
