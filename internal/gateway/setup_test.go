package gateway_test

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"go.uber.org/goleak"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"

	"github.com/mibgate/mibgate/internal/certtest"
	"github.com/mibgate/mibgate/internal/config"
	"github.com/mibgate/mibgate/internal/gateway"
	"github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m, goleak.IgnoreCurrent()) }

// Every secret in these tests holds this word, which nothing may ever show.
const (
	secret    = "hunter22"
	community = secret + "-community"
)

const (
	tunnel      = "/te/tunnels/tunnel[index=1][instance=0][ingress=192.168.100.1][egress=192.168.101.1]"
	operStatus  = tunnel + "/state/oper-status"
	adminStatus = tunnel + "/config/admin-status"
)

// agent serves RFC 3812's example until the test ends.
func agent(t *testing.T) *simulator.Agent {
	t.Helper()
	return serve(t, simulator.RFC3812())
}

func serve(t *testing.T, router *simulator.Router) *simulator.Agent {
	t.Helper()
	a, err := simulator.Serve(router, simulator.Options{Community: community})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(a.Close)
	return a
}

// target returns a line of the targets mapping, with any further keys.
func target(name string, a *simulator.Agent, keys ...string) string {
	return fmt.Sprintf("  %s: {%s}\n", name, strings.Join(append(keys, "address: "+a.Addr()), ", "))
}

// A transcript is all that a gateway has logged or answered.
type transcript struct {
	mu   sync.Mutex
	text strings.Builder
}

func (tr *transcript) Write(p []byte) (int, error) {
	tr.mu.Lock()
	defer tr.mu.Unlock()
	return tr.text.Write(p)
}

func (tr *transcript) String() string {
	tr.mu.Lock()
	defer tr.mu.Unlock()
	return tr.text.String()
}

// A running gateway logs at the debug level, and fails its test if it shows a secret.
type running struct {
	*gateway.Gateway
	dir  string
	said transcript
}

// parse completes a configuration that has neither listen nor defaults.
func (g *running) parse(text string) (*config.Config, error) {
	return config.Parse(filepath.Join(g.dir, "g.yaml"), []byte(text+`
listen: 127.0.0.1:0
state-dir: state
defaults: {community: `+community+`, timeout: 10s, poll-interval: 20ms, min-interval: 10ms}`))
}

func start(t *testing.T, text string) *running {
	t.Helper()
	g := &running{dir: t.TempDir()}
	c, err := g.parse(text)
	if err == nil {
		g.Gateway, err = gateway.Start(c, slog.New(slog.NewJSONHandler(&g.said, &slog.HandlerOptions{Level: slog.LevelDebug})))
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		g.Close()
		for line := range strings.Lines(g.said.String()) {
			if strings.Contains(line, secret) {
				t.Errorf("a secret was shown: %s", line)
			}
		}
	})
	return g
}

func (g *running) reload(text string) error {
	return g.Reload(func() (*config.Config, error) { return g.parse(text) })
}

func (g *running) mustReload(t *testing.T, text string) {
	t.Helper()
	if err := g.reload(text); err != nil {
		t.Fatal(err)
	}
}

func (g *running) wantSaid(t *testing.T, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !strings.Contains(g.said.String(), text) {
			t.Errorf("the gateway never said %s", text)
		}
	}
}

// A login is what a client offers. It is sent as gnmic sends it.
type login struct {
	username, password string
	certificate        *certtest.Pair
}

func (l login) GetRequestMetadata(context.Context, ...string) (map[string]string, error) {
	md := map[string]string{}
	for key, text := range map[string]string{"username": l.username, "password": l.password} {
		if text != "" {
			md[key] = text
		}
	}
	return md, nil
}

func (login) RequireTransportSecurity() bool { return true }

// dial connects over TLS to a router's own port, or for "" to the main one.
func (g *running) dial(t *testing.T, port string, l login) *gatewaytest.Client {
	t.Helper()
	return gatewaytest.Dial(t, g.TargetAddress(port), credentials.NewTLS(certtest.Trusting(t, g.CAFile(), l.certificate)), grpc.WithPerRPCCredentials(l))
}

// fetch gets a page from the loopback listener.
func (g *running) fetch(t *testing.T, path string, l login) (int, string) {
	t.Helper()
	return g.fetchFrom(t, "http://"+g.HTTPAddress()+path, "", l)
}

func (g *running) fetchFrom(t *testing.T, url, host string, l login) (int, string) {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, url, nil)
	if err != nil {
		t.Fatal(err)
	}
	if request.Host = cmp.Or(host, request.Host); l.username+l.password != "" {
		request.SetBasicAuth(l.username, l.password)
	}
	client := http.Client{Transport: &http.Transport{TLSClientConfig: certtest.Trusting(t, g.CAFile(), l.certificate), DisableKeepAlives: true}}
	response, err := client.Do(request)
	if err != nil {
		return 0, err.Error()
	}
	defer response.Body.Close()
	body, err := io.ReadAll(io.TeeReader(response.Body, &g.said))
	if err != nil {
		t.Fatal(err)
	}
	return response.StatusCode, string(body)
}

// awaitMetrics waits until /metrics has all the lines.
func (g *running) awaitMetrics(t *testing.T, lines ...string) {
	t.Helper()
	gatewaytest.Eventually(t, func() error {
		_, body := g.fetch(t, "/metrics", login{})
		for _, line := range lines {
			if !strings.Contains(body, "\n"+line+"\n") {
				return fmt.Errorf("no line %s in\n%s", line, body)
			}
		}
		return nil
	})
}
