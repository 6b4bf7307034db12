package access

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mibgate/mibgate/snmpclient"
)

// What crypt(3) of libxcrypt makes of the password.
const (
	vectorHash     = "$2a$05$CCCCCCCCCCCCCCCCCCCCC.E5YPO9kmyuRGyh0XouQYb4YMJKvyOeW"
	vectorPassword = "U*U"
)

func newGuard(users ...User) *Guard { return NewGuard(users, false, slog.New(slog.DiscardHandler)) }

func login(host, name string, password snmpclient.Secret) Credentials {
	return Credentials{Address: host + ":50000", Username: name, Password: password}
}

func admit(tb testing.TB, g *Guard, offered Credentials) *Caller {
	tb.Helper()
	caller, err := g.Admit(tb.Context(), offered)
	if err != nil {
		tb.Fatal(err)
	}
	return caller
}

func TestBcryptIsPaidForOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := newGuard(User{Name: "noc", Password: vectorHash})
		for range 2 { // before and after the password has been learned
			for _, wrong := range []snmpclient.Secret{"U*V", vectorHash, ""} {
				if _, err := g.Admit(t.Context(), login("192.0.2.1", "noc", wrong)); !errors.Is(err, ErrBadCredentials) {
					t.Errorf("a wrong password got %v", err)
				}
			}
			admit(t, g, login("192.0.2.1", "noc", vectorPassword))
		}
		g.accounts["noc"].Password = snmpclient.Secret(vectorHash[:59] + "C") // so that bcrypt would now refuse
		admit(t, g, login("192.0.2.1", "noc", vectorPassword))
	})
}

func TestGuessingIsSlowHoweverManyTry(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := newGuard(User{Name: "noc", Password: "right"})
		var tried, refused atomic.Int32
		var guessing sync.WaitGroup
		for range 100 {
			guessing.Go(func() {
				switch _, err := g.Admit(t.Context(), login("192.0.2.66", "noc", "wrong")); {
				case errors.Is(err, ErrBadCredentials):
					tried.Add(1)
				case errors.Is(err, ErrTooManyLogins):
					refused.Add(1)
				}
			})
		}
		synctest.Wait()
		began := time.Now()
		if admit(t, g, login("192.0.2.1", "noc", "right")); time.Since(began) > 0 {
			t.Error("a login from elsewhere had to wait")
		}
		if guessing.Wait(); tried.Load() > 11 || tried.Load()+refused.Load() != 100 {
			t.Errorf("in 5s, %d guesses were tried and %d refused; want two a second, and the rest", tried.Load(), refused.Load())
		}
		if admit(t, g, login("192.0.2.66", "noc", "right")); len(g.logins.lines) > 0 {
			t.Error("the throttle keeps state for callers that have gone")
		}
	})
}

func TestStreamsEndWithTheirAccount(t *testing.T) {
	noc := User{Name: "noc", Password: "right", Targets: []string{"pe*"}}
	for name, test := range map[string]struct {
		before, after []User
		want          error
	}{
		"unchanged":      {[]User{noc}, []User{noc, {Name: "new", Password: "x"}}, nil},
		"removed":        {[]User{noc}, []User{{Name: "new", Password: "x"}}, ErrRevoked},
		"new password":   {[]User{noc}, []User{{Name: "noc", Password: "other", Targets: noc.Targets}}, ErrRevoked},
		"fewer targets":  {[]User{noc}, []User{{Name: "noc", Password: "right", Targets: []string{"pe1"}}}, ErrRevoked},
		"still no users": {nil, nil, nil},
		"first user":     {nil, []User{noc}, ErrRevoked},
	} {
		synctest.Test(t, func(t *testing.T) {
			g := newGuard(test.before...)
			ctx, done, err := g.OpenStream(t.Context(), admit(t, g, login("192.0.2.1", "noc", "right")))
			if err != nil {
				t.Fatal(err)
			}
			defer done()
			g.Replace(test.after)
			if synctest.Wait(); !errors.Is(context.Cause(ctx), test.want) {
				t.Errorf("%s: the stream has %v, want %v", name, context.Cause(ctx), test.want)
			}
		})
	}
}

func TestStreamsAreLimitedPerUser(t *testing.T) {
	g := newGuard(User{Name: "a", Password: "x"}, User{Name: "b", Password: "x"})
	open := func(host, user string) (func(), error) {
		_, done, err := g.OpenStream(t.Context(), admit(t, g, login(host, user, "x")))
		return done, err
	}
	var last func()
	for i := range MaxStreams {
		var err error
		if last, err = open("192.0.2.1", "a"); err != nil {
			t.Fatalf("stream %d: %v", i+1, err)
		}
	}
	if _, err := open("192.0.2.2", "a"); !errors.Is(err, ErrTooManyStreams) {
		t.Errorf("one more got %v", err)
	}
	last()
	for _, user := range []string{"a", "b"} {
		if _, err := open("192.0.2.1", user); err != nil {
			t.Errorf("user %s: %v", user, err)
		}
	}
}

func BenchmarkLogin(b *testing.B) {
	for name, kept := range map[string]snmpclient.Secret{"plain": vectorPassword, "bcrypt": vectorHash} {
		b.Run(name, func(b *testing.B) {
			g := newGuard(User{Name: "noc", Password: kept})
			for b.Loop() {
				admit(b, g, login("192.0.2.1", "noc", vectorPassword))
			}
		})
	}
}
