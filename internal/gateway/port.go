package gateway

import (
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"syscall"

	"google.golang.org/grpc"

	"github.com/mibgate/mibgate/certs"
	"github.com/mibgate/mibgate/gnmi"
	"github.com/mibgate/mibgate/internal/config"
)

// A port is one gNMI listener.
type port struct {
	listener net.Listener
	server   *grpc.Server
	members  *port // on the main port of a cluster's member, the share of the other members
}

// A portKey is a port as it was configured. The main one has no target.
type portKey struct{ target, address string }

func (k portKey) String() string {
	if k.target == "" {
		return "listen"
	}
	return "listen in target " + k.target
}

// collides reports whether two ports may be unable to be open together.
func (k portKey) collides(other portKey) bool {
	_, ours, _ := net.SplitHostPort(k.address)
	_, theirs, _ := net.SplitHostPort(other.address)
	return ours == theirs && ours != "0" && other.target != ""
}

func (g *Gateway) openPort(key portKey) (*port, error) {
	secure, err := serverTLS(g.started, key.address, g.log)
	if err != nil {
		return nil, err
	}
	listener, err := listen(key.String(), key.address)
	if err != nil {
		return nil, err
	}
	p := &port{listener: listener, server: gnmi.NewServer(gnmi.Config{
		Catalog: g.catalog, Fleet: g.fleet, Cluster: g.member, Target: key.target, TLS: secure, Guard: g.guard, Observe: g.metrics.observe, Log: g.log,
	})}
	if g.member != nil && key.target == "" {
		p.shareWithMembers(g.member)
	}
	return p, nil
}

func (p *port) serve() error {
	if p.members != nil {
		go func() { _ = p.members.serve() }() // the listener is the same, and so is any failure
	}
	if err := p.server.Serve(p.listener); !errors.Is(err, grpc.ErrServerStopped) {
		return err
	}
	return nil
}

// drain takes no more RPCs, and waits for those under way.
func (p *port) drain() {
	p.server.GracefulStop()
	if p.members != nil {
		p.members.drain()
	}
	_ = p.listener.Close() // in case it was never served
}

func (p *port) stop() {
	if p.members != nil {
		go p.members.stop()
	}
	p.server.Stop()
}

// listen opens the TCP address that a configuration key gives.
func listen(key, address string) (net.Listener, error) {
	listener, err := net.Listen("tcp", address)
	return listener, explainListen(key, err)
}

func explainListen(key string, err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, syscall.EADDRINUSE):
		return fmt.Errorf("%s: %w; stop what is using it, or choose another port", key, err)
	case errors.Is(err, syscall.EACCES):
		return fmt.Errorf("%s: %w; a port below 1024 takes the capability CAP_NET_BIND_SERVICE", key, err)
	}
	return fmt.Errorf("%s: %w", key, err)
}

// serverTLS returns the configuration for a listener, or nil for plain text.
func serverTLS(c *config.Config, address string, log *slog.Logger) (*tls.Config, error) {
	if c.TLS.Insecure {
		return nil, nil
	}
	host, _, _ := net.SplitHostPort(address)
	secure, err := certs.Server(certs.Config{Cert: c.TLS.Cert, Key: c.TLS.Key, ClientCA: c.TLS.ClientCA, Dir: c.StateDir, Host: host, Log: log})
	if err != nil {
		return nil, fmt.Errorf("tls: %w", err)
	}
	return secure, nil
}
