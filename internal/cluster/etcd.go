package cluster

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"maps"
	"strings"
	"sync"
	"time"

	clientv3 "go.etcd.io/etcd/client/v3"
	"go.uber.org/zap"
	"google.golang.org/grpc"
	"google.golang.org/grpc/backoff"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/connectivity"
	"google.golang.org/grpc/status"
)

// retryAfter is the pause between tries at etcd.
const retryAfter = 250 * time.Millisecond

// redial keeps gRPC from waiting minutes to find that the other end is back.
var redial = grpc.WithConnectParams(grpc.ConnectParams{
	Backoff:           backoff.Config{BaseDelay: 100 * time.Millisecond, Multiplier: 1.6, Jitter: 0.2, MaxDelay: time.Second},
	MinConnectTimeout: 5 * time.Second,
})

func (c Config) memberKey(name string) string    { return c.Prefix + "/members/" + name }
func (c Config) journalKey(router string) string { return c.Prefix + "/journal/" + router }

// loadEtcdTLS returns nil for plain text. The client's certificate is read again for
// each connection.
func (c Config) loadEtcdTLS() (*tls.Config, error) {
	if !strings.HasPrefix(c.Etcd[0], "https:") {
		return nil, nil
	}
	loaded, err := c.EtcdTLS.load()
	if err != nil {
		return nil, fmt.Errorf("etcd-tls in cluster: %w", err)
	}
	current := renewing(c.EtcdTLS, loaded)
	return &tls.Config{
		MinVersion: tls.VersionTLS12, RootCAs: loaded.authorities,
		GetClientCertificate: func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return &current().own, nil },
	}, nil
}

// A session is the time of one lease.
type session struct {
	client *clientv3.Client
	lease  *lease
	end    context.CancelCauseFunc
	// regained tells that etcd is back after a lapse, and is to be listed again.
	regained chan struct{}
}

// attend has one session after another with etcd until ctx ends.
func (m *Member) attend(ctx context.Context) {
	client, err := clientv3.New(clientv3.Config{
		Endpoints: m.config.Etcd, TLS: m.etcdTLS, Context: ctx, Logger: zap.NewNop(),
		DialKeepAliveTime: 10 * time.Second, DialKeepAliveTimeout: 5 * time.Second,
		DialOptions: append(loginOptions(m.config.EtcdUser, m.config.EtcdPassword), redial, grpc.WithChainUnaryInterceptor(m.noteCause)),
	})
	if err != nil {
		m.noteEtcd(err)
		return
	}
	defer client.Close()
	for troubled := false; ctx.Err() == nil && !m.leaving.Load(); troubled = true {
		m.backOff(ctx, m.hold(ctx, client, troubled))
	}
	<-ctx.Done() // the client is needed to resign
}

// backOff notes a failure and waits before the next try, unless ctx has ended.
func (m *Member) backOff(ctx context.Context, err error) {
	if ctx.Err() == nil {
		m.noteEtcd(err)
		_ = pause(ctx, retryAfter)
	}
}

// hold gets a lease, and keeps it and the view current until it is lost.
func (m *Member) hold(ctx context.Context, client *clientv3.Client, troubled bool) error {
	l, err := grant(ctx, client, m.config.LeaseTTL, troubled)
	if err != nil {
		return err
	}
	ctx, end := context.WithCancelCause(ctx)
	s := &session{client: client, lease: l, end: end, regained: make(chan struct{}, 1)}
	var following sync.WaitGroup
	following.Go(func() {
		for ctx.Err() == nil {
			if err := m.follow(ctx, s); err != nil {
				m.backOff(ctx, err)
			}
		}
	})
	for ctx.Err() == nil {
		err := l.renew(ctx, client, func() {
			select {
			case s.regained <- struct{}{}:
			default:
			}
		})
		if errors.Is(err, errLeaseLost) {
			end(err)
		}
		m.backOff(ctx, err)
	}
	l.lose()
	following.Wait()
	return context.Cause(ctx)
}

// follow lists the members and then watches them, until that fails or is to begin anew.
func (m *Member) follow(ctx context.Context, s *session) error {
	ctx, cancel := context.WithCancel(clientv3.WithRequireLeader(ctx))
	defer cancel()
	prefix := m.config.memberKey("")
	limited, stop := context.WithTimeout(ctx, s.lease.ttl)
	listed, err := s.client.Get(limited, prefix, clientv3.WithPrefix())
	if stop(); err != nil {
		return err
	}
	entries, revision := map[string]entry{}, listed.Header.Revision
	if last := m.view.Load(); last.session == s && revision < last.revision {
		err := errors.New("etcd has gone back to an earlier state")
		s.end(err)
		return err
	}
	for _, kv := range listed.Kvs {
		entries[string(kv.Key)] = newEntry(kv)
	}
	m.see(newView(s, revision, entries))
	for watch := s.client.Watch(ctx, prefix, clientv3.WithPrefix(), clientv3.WithRev(revision+1)); ; {
		var batch clientv3.WatchResponse
		select {
		case <-s.regained:
			return nil
		case batch = <-watch:
		}
		if len(batch.Events) == 0 {
			return cmp.Or(batch.Err(), errors.New("the watch has ended"))
		}
		entries = maps.Clone(entries)
		for _, event := range batch.Events {
			if revision = event.Kv.ModRevision; event.Type == clientv3.EventTypeDelete {
				delete(entries, string(event.Kv.Key))
			} else {
				entries[string(event.Kv.Key)] = newEntry(event.Kv)
			}
		}
		m.see(newView(s, revision, entries))
	}
}

// message is the type that gRPC gives to every request and reply.
type message = any //nolint:forbidigo // gRPC's interfaces demand it

// noteCause sees why a call could not reach etcd, such as a certificate that
// does not verify. The client reports only that its time ran out.
func (m *Member) noteCause(ctx context.Context, method string, request, reply message, conn *grpc.ClientConn, invoke grpc.UnaryInvoker, options ...grpc.CallOption) error {
	err := invoke(ctx, method, request, reply, conn, options...)
	if status.Code(err) == codes.DeadlineExceeded && conn.GetState() == connectivity.TransientFailure {
		m.noteEtcd(err)
	}
	return err
}
