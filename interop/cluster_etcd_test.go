//go:build interop

package interop

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"testing"
	"time"

	clientv3 "go.etcd.io/etcd/client/v3"
	"go.uber.org/zap"

	"github.com/mibgate/mibgate/internal/certtest"
)

// An etcdServer is Debian's etcd on loopback.
type etcdServer struct {
	*process
	// keys are those of a gateway's cluster that lead to it.
	keys  string
	args  []string
	admin clientv3.Config
}

const etcdPassword = "etcd-password-of-gateways"

func newEtcd(t testing.TB, scheme string) *etcdServer {
	t.Helper()
	url, peer := scheme+"://"+freeAddress(t, "tcp"), "http://"+freeAddress(t, "tcp")
	return &etcdServer{
		keys: fmt.Sprintf("  etcd: [%q]\n", url),
		args: []string{
			"--data-dir", t.TempDir(), "--listen-client-urls", url, "--advertise-client-urls", url, "--bcrypt-cost", "4",
			"--logger", "zap", "--log-level", "error",
			"--listen-peer-urls", peer, "--initial-advertise-peer-urls", peer, "--initial-cluster", "default=" + peer,
		},
		admin: clientv3.Config{Endpoints: []string{url}, Logger: zap.NewNop(), DialTimeout: time.Minute},
	}
}

func startPlainEtcd(t testing.TB) *etcdServer {
	t.Helper()
	e := newEtcd(t, "http")
	e.start(t)
	return e
}

// startSecureEtcd demands a client certificate and a password, and lets gateways
// use only their prefix.
func startSecureEtcd(t *testing.T) *etcdServer {
	t.Helper()
	e, ca := newEtcd(t, "https"), certtest.NewCA(t)
	server, client := ca.Issue(t, "etcd"), ca.Issue(t, "no user of etcd")
	e.args = append(e.args, "--cert-file", server.CertFile, "--key-file", server.KeyFile, "--client-cert-auth", "--trusted-ca-file", ca.CertFile)
	e.keys += fmt.Sprintf("  etcd-tls: {ca: %q, cert: %q, key: %q}\n  etcd-user: mibgate\n  etcd-password: %s\n", ca.CertFile, client.CertFile, client.KeyFile, etcdPassword)
	e.admin.TLS = certtest.Trusting(t, ca.CertFile, &client)
	e.start(t)

	c, ctx := e.client(t), t.Context()
	_, err1 := c.UserAdd(ctx, "root", "root")
	_, err2 := c.UserGrantRole(ctx, "root", "root")
	_, err3 := c.UserAdd(ctx, "mibgate", etcdPassword)
	_, err4 := c.RoleAdd(ctx, "mibgate")
	_, err5 := c.RoleGrantPermission(ctx, "mibgate", "/mibgate/", clientv3.GetPrefixRangeEnd("/mibgate/"), clientv3.PermissionType(clientv3.PermReadWrite))
	_, err6 := c.UserGrantRole(ctx, "mibgate", "mibgate")
	_, err7 := c.AuthEnable(ctx)
	if err := errors.Join(err1, err2, err3, err4, err5, err6, err7); err != nil {
		t.Fatal(err)
	}
	e.admin.Username, e.admin.Password = "root", "root"
	return e
}

// start starts the server, again if it has run before, and waits for it.
func (e *etcdServer) start(t testing.TB) {
	t.Helper()
	e.process = start(t, exec.Command(program(t, "etcd"), e.args...))
	e.contents(t)
}

func (e *etcdServer) client(t testing.TB) (c *clientv3.Client) {
	t.Helper()
	eventually(t, func() (err error) {
		c, err = clientv3.New(e.admin)
		return err
	})
	t.Cleanup(func() { _ = c.Close() })
	return c
}

// A storedKey is what etcd has under a key.
type storedKey struct {
	value string
	lease int64
}

// contents returns all that etcd holds.
func (e *etcdServer) contents(t testing.TB) map[string]storedKey {
	t.Helper()
	c, all := e.client(t), map[string]storedKey{}
	defer c.Close()
	eventually(t, func() error {
		ctx, cancel := context.WithTimeout(t.Context(), 5*time.Second)
		defer cancel()
		reply, err := c.Get(ctx, "", clientv3.WithPrefix())
		if err != nil {
			return err
		}
		for _, kv := range reply.Kvs {
			all[string(kv.Key)] = storedKey{string(kv.Value), kv.Lease}
		}
		return nil
	})
	return all
}
