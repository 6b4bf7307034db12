package cluster

import (
	"context"
	"errors"
	"sync/atomic"

	"go.etcd.io/etcd/api/v3/etcdserverpb"
	"go.etcd.io/etcd/api/v3/v3rpc/rpctypes"
	"golang.org/x/sync/semaphore"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"

	"github.com/mibgate/mibgate/snmpclient"
)

// A login keeps a token for etcd. The client's own sends the old token along when
// it asks for a new one, which etcd 3.4 refuses, so it never recovers from a
// token's expiry or a restart of etcd.
type login struct {
	user     string
	password snmpclient.Secret
	token    atomic.Pointer[string]
	turn     *semaphore.Weighted
}

const authenticate = "/etcdserverpb.Auth/Authenticate"

func loginOptions(user string, password snmpclient.Secret) []grpc.DialOption {
	if user == "" {
		return nil
	}
	l := &login{user: user, password: password, turn: semaphore.NewWeighted(1)}
	return []grpc.DialOption{grpc.WithPerRPCCredentials(l), grpc.WithChainUnaryInterceptor(l.unary), grpc.WithChainStreamInterceptor(l.stream)}
}

func (*login) RequireTransportSecurity() bool { return false }

func (l *login) GetRequestMetadata(ctx context.Context, _ ...string) (map[string]string, error) {
	info, _ := credentials.RequestInfoFromContext(ctx)
	if token := l.token.Load(); token != nil && *token != "" && info.Method != authenticate {
		return map[string]string{rpctypes.TokenFieldNameGRPC: *token}, nil
	}
	return nil, nil
}

// renew logs in, unless another call has since the stale token was seen. etcd
// spends a bcrypt on each login, and many calls find a token stale together.
func (l *login) renew(ctx context.Context, conn *grpc.ClientConn, stale *string) error {
	if err := l.turn.Acquire(ctx, 1); err != nil {
		return err
	}
	defer l.turn.Release(1)
	if l.token.Load() != stale {
		return nil
	}
	request := &etcdserverpb.AuthenticateRequest{Name: l.user, Password: string(l.password)}
	reply, err := etcdserverpb.NewAuthClient(conn).Authenticate(ctx, request, grpc.WaitForReady(true))
	if err != nil && !errors.Is(rpctypes.Error(err), rpctypes.ErrAuthNotEnabled) {
		return err
	}
	l.token.Store(new(reply.GetToken()))
	return nil
}

func (l *login) unary(ctx context.Context, method string, request, reply message, conn *grpc.ClientConn, invoke grpc.UnaryInvoker, options ...grpc.CallOption) error {
	token := l.token.Load()
	if method == authenticate || token != nil {
		err := invoke(ctx, method, request, reply, conn, options...)
		cause := rpctypes.Error(err)
		if method == authenticate || !errors.Is(cause, rpctypes.ErrInvalidAuthToken) && !errors.Is(cause, rpctypes.ErrAuthOldRevision) && !errors.Is(cause, rpctypes.ErrUserEmpty) {
			return err
		}
	}
	if err := l.renew(ctx, conn, token); err != nil {
		return err
	}
	return invoke(ctx, method, request, reply, conn, options...)
}

// stream logs in first, since a stream keeps the token that it was opened with.
func (l *login) stream(ctx context.Context, desc *grpc.StreamDesc, conn *grpc.ClientConn, method string, open grpc.Streamer, options ...grpc.CallOption) (grpc.ClientStream, error) {
	if err := l.renew(ctx, conn, l.token.Load()); err != nil {
		return nil, err
	}
	return open(ctx, desc, conn, method, options...)
}
