// Package gatewaytest boots simulated routers, a gateway and a gNMI client on
// loopback for tests:
//
//	g := gatewaytest.Start(t, gatewaytest.Simulated(t, "pe1", simulator.RFC3812()))
//	g.Read(t, "/te/global").Want(t, gatewaytest.Leaves{"/te/global/state/tunnels-active": "1"})
//
// Whatever the client reads from the native view must unmarshal into schema/model.
package gatewaytest

import (
	"log/slog"
	"net"
	"strings"
	"sync"
	"testing"
	"time"

	"google.golang.org/grpc/credentials/insecure"

	"github.com/mibgate/mibgate/gnmi"
	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/device"
	"github.com/mibgate/mibgate/internal/simulator"
	"github.com/mibgate/mibgate/snmpclient"
)

// A Target is a router to put behind a gateway. Change its Config before Start.
type Target struct {
	device.Config
	// Agent is nil unless the router is simulated.
	Agent *simulator.Agent
}

// Remote returns a writable target for any v2c agent, with intervals short
// enough for tests and a timeout long enough for a busy machine.
func Remote(t testing.TB, name, address, community string) *Target {
	t.Helper()
	return &Target{Config: device.Config{
		Name:         name,
		SNMP:         snmpclient.Config{Address: address, Community: snmpclient.Secret(community), Timeout: 5 * time.Second, Retries: 2},
		Dialects:     map[string]*catalog.Dialect{},
		PollInterval: 20 * time.Millisecond, SlowInterval: time.Hour, MinInterval: 5 * time.Millisecond,
		Write: true, StateDir: t.TempDir(),
	}}
}

// Simulated serves a router until the test ends. If the router has the P2MP or
// MVPN draft at its provisional root, the target is told so.
func Simulated(t testing.TB, name string, router *simulator.Router) *Target {
	t.Helper()
	agent, err := simulator.Serve(router, simulator.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(agent.Close)
	target := Remote(t, name, agent.Addr(), "public")
	target.Agent = agent
	for family, draft := range map[string]struct{ root, probe string }{
		"p2mp": {simulator.P2MPDraftRoot, ".1.1"},
		"mvpn": {simulator.MVPNDraftRoot, ".1.1.1"},
	} {
		dialect, err := Catalog(t).Dialect(family, "draft", simulator.Dotted(draft.root))
		if err == nil && router.Get(draft.root+draft.probe, simulator.Scalar).Type != snmpclient.Absent {
			target.Dialects[family] = dialect
		}
	}
	return target
}

// Catalog returns the built-in mappings.
func Catalog(t testing.TB) *catalog.Catalog {
	t.Helper()
	c, err := catalog.Builtin()
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// A Gateway is a running gNMI service with a client that names no target.
type Gateway struct {
	*Client
	Address string
	Fleet   *device.Fleet
	// Stop ends the gateway before the test does. It may be called more than once.
	Stop func()

	log logBuffer
}

// Start runs a gateway in plain text until the test ends.
func Start(t testing.TB, targets ...*Target) *Gateway {
	t.Helper()
	g := &Gateway{}
	log := slog.New(slog.NewTextHandler(&g.log, nil))
	var devices []*device.Device
	for _, target := range targets {
		d, err := device.New(target.Config, Catalog(t), log)
		if err != nil {
			t.Fatal(err)
		}
		devices = append(devices, d)
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	g.Address, g.Fleet = listener.Addr().String(), device.NewFleet(devices...)
	server := gnmi.NewServer(gnmi.Config{Catalog: Catalog(t), Fleet: g.Fleet, Log: log})
	go func() { _ = server.Serve(listener) }()
	g.Stop = sync.OnceFunc(func() {
		server.Stop()
		for _, d := range devices {
			d.Close()
		}
	})
	t.Cleanup(func() {
		if g.Stop(); t.Failed() {
			t.Logf("the gateway logged:\n%s", g.Log())
		}
	})
	g.Client = Dial(t, g.Address, insecure.NewCredentials())
	return g
}

// Log returns what the gateway has logged so far.
func (g *Gateway) Log() string {
	g.log.mu.Lock()
	defer g.log.mu.Unlock()
	return g.log.text.String()
}

type logBuffer struct {
	mu   sync.Mutex
	text strings.Builder
}

func (b *logBuffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.Write(p)
}
