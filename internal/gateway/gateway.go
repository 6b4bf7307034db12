// Package gateway wires the parts together: one call starts the whole product
// from a configuration.
package gateway

import (
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"path/filepath"
	"reflect"
	"sync"
	"sync/atomic"

	"github.com/mibgate/mibgate/internal/access"
	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/cluster"
	"github.com/mibgate/mibgate/internal/config"
	"github.com/mibgate/mibgate/internal/device"
)

// A Gateway is a running gateway. It is safe for concurrent use.
type Gateway struct {
	started *config.Config // of which Reload may change only targets and users
	log     *slog.Logger
	catalog *catalog.Catalog
	fleet   *device.Fleet
	guard   *access.Guard
	metrics *metrics

	member      *cluster.Member // nil without a cluster
	traps       *traps          // nil if off
	http        *http.Server    // nil if off
	httpAddress string
	passwords   atomic.Bool // whether any user has one
	serving     sync.WaitGroup
	failed      chan error

	mu      sync.Mutex // held for the whole of a Reload or Close
	closed  bool
	routers map[string]router
	ports   map[portKey]*port
}

// Start validates a configuration, which must not change afterwards, and serves
// it until Close. Every listener is open when it returns.
func Start(c *config.Config, log *slog.Logger) (*Gateway, error) {
	mappings, err := c.Catalog()
	if err != nil {
		return nil, err
	}
	if err := c.Validate(mappings); err != nil {
		return nil, err
	}
	g := &Gateway{
		started: c, log: log, catalog: mappings, fleet: device.NewFleet(),
		guard:  access.NewGuard(c.Users, c.TLS.ClientCA != "", log),
		failed: make(chan error, 1), ports: map[portKey]*port{},
	}
	g.metrics = newMetrics()
	if err := g.prepareCluster(); err != nil {
		return nil, err
	}
	if err = g.listenForTraps(); err == nil {
		if err = g.apply(c); err == nil {
			err = g.serveHTTP()
		}
	}
	if err != nil {
		g.Close()
		return nil, err
	}
	if g.member != nil {
		g.member.Join()
	}
	return g, nil
}

// Address returns where gNMI is served.
func (g *Gateway) Address() string { return g.TargetAddress("") }

// TargetAddress returns where a router's own port is, or "" if it has none.
func (g *Gateway) TargetAddress(name string) string {
	g.mu.Lock()
	defer g.mu.Unlock()
	for key, p := range g.ports {
		if key.target == name {
			return p.listener.Addr().String()
		}
	}
	return ""
}

// HTTPAddress returns where HTTP is served, or "".
func (g *Gateway) HTTPAddress() string { return g.httpAddress }

// TrapAddress returns where traps are received, or "".
func (g *Gateway) TrapAddress() string {
	if g.traps == nil {
		return ""
	}
	return g.traps.listener.Addr().String()
}

// EngineID returns, in hex, the SNMPv3 engine that informs are sent to, or "".
func (g *Gateway) EngineID() string {
	if g.traps == nil {
		return ""
	}
	return hex.EncodeToString(g.traps.listener.EngineID())
}

// CAFile returns the generated CA's certificate file, or "" if none is in use.
func (g *Gateway) CAFile() string {
	if tls := g.started.TLS; tls.Insecure || tls.Cert != "" {
		return ""
	}
	return filepath.Join(g.started.StateDir, "ca.pem")
}

// Failed delivers the reason if a listener stops working.
func (g *Gateway) Failed() <-chan error { return g.failed }

// serve runs a listener's loop, which returns nil when it is told to stop.
func (g *Gateway) serve(what string, loop func() error) {
	g.serving.Go(func() {
		if err := loop(); err != nil {
			select {
			case g.failed <- fmt.Errorf("%s: %w", what, err):
			default:
			}
		}
	})
}

// Reload changes targets and users to those of the configuration that load
// returns. What it leaves the same is not disturbed, and one that is refused
// changes nothing. The outcome is also logged.
func (g *Gateway) Reload(load func() (*config.Config, error)) error {
	c, err := load()
	if err == nil {
		err = g.reload(c)
	}
	g.metrics.reloaded(err)
	switch {
	case err == nil:
		g.log.Info("the configuration was reloaded", "targets", len(c.Targets), "users", len(c.Users))
	case errors.Is(err, errPartly):
		g.log.Error("the reload was incomplete", "cause", err)
	default:
		g.log.Error("the reload was refused, so the old configuration stays in use", "cause", err)
	}
	return err
}

func (g *Gateway) reload(c *config.Config) error {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.closed {
		return access.ErrClosed
	}
	// Users that suit new listeners might leave the running ones open.
	if key := fixedKeyChanged(g.started, c); key != "" {
		return fmt.Errorf("%s has changed, which takes a restart", key)
	}
	if err := c.Validate(g.catalog); err != nil {
		return err
	}
	return g.apply(c)
}

// fixedKeyChanged names a key that differs and that only Start reads.
func fixedKeyChanged(old, c *config.Config) string {
	switch {
	case old.Listen != c.Listen:
		return "listen"
	case old.HTTP != c.HTTP:
		return "http"
	case old.Traps != c.Traps:
		return "traps"
	case old.TLS != c.TLS:
		return "tls"
	case old.StateDir != c.StateDir:
		return "state-dir"
	case old.MappingsDir != c.MappingsDir:
		return "mappings-dir"
	case !reflect.DeepEqual(old.Cluster, c.Cluster):
		return "cluster"
	}
	return ""
}

// Close ends the streams, lets each Set under way finish or undo itself and be
// answered, and releases everything.
func (g *Gateway) Close() {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.closed {
		return
	}
	g.closed = true
	g.guard.Close()
	if g.http != nil {
		ctx, cancel := context.WithTimeout(context.Background(), lastWords)
		defer cancel()
		g.serving.Go(func() {
			_ = g.http.Shutdown(ctx)
			_ = g.http.Close()
		})
	}
	if g.member != nil {
		g.leaveCluster()
	} else {
		retire(g.routers, g.ports)
	}
	if g.traps != nil {
		g.traps.stop()
	}
	g.serving.Wait()
}
