//go:build interop

package interop

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/metadata"
	"google.golang.org/protobuf/proto"

	"github.com/mibgate/mibgate/internal/certtest"
	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

// A cappedGateway is the real binary with at most 1 GiB of data, beyond which it dies.
type cappedGateway struct {
	*process
	*gt.Client
	file string
}

func startCapped(t *testing.T, targets string) *cappedGateway {
	t.Helper()
	dir := t.TempDir()
	g := &cappedGateway{file: filepath.Join(dir, "gateway.yaml")}
	g.configure(t, targets)
	g.process = start(t, exec.Command("sh", "-c", `ulimit -d 1048576 && GOMEMLIMIT=600MiB exec "$@"`, "sh",
		gatewayBinary(t), "serve", "--config", g.file, "--listen", "127.0.0.1:0", "--state-dir", dir, "--log-format", "json"))
	address := g.awaitLog(t, `"gnmi":"([^"]+)"`)[1]
	g.Client = gt.Dial(t, address, credentials.NewTLS(certtest.Trusting(t, filepath.Join(dir, "ca.pem"), nil)))
	return g
}

func (g *cappedGateway) configure(t *testing.T, targets string) {
	t.Helper()
	if err := os.WriteFile(g.file, []byte("defaults: {community: public, timeout: 20s, poll-interval: 1h, write: true}\ntargets:\n"+targets), 0o600); err != nil {
		t.Fatal(err)
	}
}

func (g *cappedGateway) awaitLog(t *testing.T, pattern string) (match []string) {
	t.Helper()
	eventually(t, func() error {
		if match = regexp.MustCompile(pattern).FindStringSubmatch(g.output()); match == nil {
			return fmt.Errorf("the log has no %s", pattern)
		}
		return nil
	})
	return match
}

func targetLine(name string, agent *simulator.Agent) string {
	return fmt.Sprintf("  %s: {address: %q}\n", name, agent.Addr())
}

func TestSignals(t *testing.T) {
	const adminStatus = "/te/tunnels/tunnel[index=1][instance=0][ingress=192.168.100.1][egress=192.168.101.1]/config/admin-status"
	agent := gt.Simulated(t, "pe1", simulator.RFC3812()).Agent
	g := startCapped(t, targetLine("pe1", agent))
	stream := g.To("pe1").Stream(t, gt.OnChange(), adminStatus)
	for _, step := range [][2]string{
		{"  pe2: {adrs: a}", `old configuration stays in use.*gateway.yaml:4: unknown key`},
		{targetLine("pe2", agent), "was reloaded"},
	} {
		g.configure(t, targetLine("pe1", agent)+step[0])
		_ = g.Process.Signal(syscall.SIGHUP)
		g.awaitLog(t, step[1])
	}
	g.To("pe2").Read(t, adminStatus).Want(t, gt.Leaves{adminStatus: "UP"})

	hold, answered := agent.HoldSet(1), make(chan error)
	go func() {
		down := &gpb.TypedValue{Value: &gpb.TypedValue_StringVal{StringVal: "DOWN"}}
		_, err := g.Set(t.Context(), &gpb.SetRequest{Prefix: g.To("pe1").Prefix(), Update: []*gpb.Update{{Path: gt.Path(t, adminStatus), Val: down}}})
		answered <- err
	}()
	<-hold.Reached
	_ = g.Process.Signal(syscall.SIGTERM)
	gt.WantCode(t, stream.End(), codes.Unavailable, "shutting down")
	hold.Release()
	if err := <-answered; err != nil {
		t.Errorf("the Set under way: %v", err)
	}
	if <-g.exited; !g.ProcessState.Success() {
		t.Errorf("the gateway ended with %v", g.ProcessState)
	}
}

// Each limit is tried just past its value, and where that is costly, at it too.
func TestLimitsUnderAMemoryCap(t *testing.T) {
	const leaf = "/te/global/state/max-hops"
	agent := gt.Simulated(t, "pe1", simulator.Tunnels(1000)).Agent
	g := startCapped(t, targetLine("pe1", agent)+fmt.Sprintf("  short: {address: %q, max-rows: 999}\n", agent.Addr()))
	c := g.To("pe1")
	get := func(c *gt.Client, request *gpb.GetRequest, options ...grpc.CallOption) error {
		_, err := c.Get(t.Context(), request, options...)
		return err
	}

	t.Run("request size", func(t *testing.T) {
		// Empty paths are what grows most when it is decoded. Each takes two bytes.
		for paths, words := range map[int]string{1 << 18: "at most 4096", 1<<18 + 1: "at most 262144", 2 << 20: "at most 262144", 2<<20 + 1: "4194304"} {
			gt.WantCode(t, get(c, &gpb.GetRequest{Path: slices.Repeat([]*gpb.Path{{}}, paths)}), codes.ResourceExhausted, words)
		}
	})
	t.Run("metadata", func(t *testing.T) {
		_, err := c.Capabilities(metadata.AppendToOutgoingContext(t.Context(), "password", strings.Repeat("x", 64<<10)), &gpb.CapabilityRequest{})
		gt.WantCode(t, err, codes.Internal, "65536")
	})
	t.Run("paths", func(t *testing.T) {
		if err := get(c, c.GetRequest(t, gpb.Encoding_PROTO, slices.Repeat([]string{leaf}, 4096)...)); err != nil {
			t.Error(err)
		}
		gt.WantCode(t, get(c, c.GetRequest(t, gpb.Encoding_PROTO, slices.Repeat([]string{leaf}, 4097)...)), codes.ResourceExhausted, "at most 4096")
		gt.WantCode(t, get(c, c.GetRequest(t, gpb.Encoding_PROTO, strings.Repeat("/...", 65))), codes.InvalidArgument, "at most 64 elements")
	})
	t.Run("JSON depth", func(t *testing.T) {
		for _, depth := range []int{65, 4<<20 - 100} {
			nested := &gpb.TypedValue{Value: &gpb.TypedValue_JsonVal{JsonVal: []byte(strings.Repeat("[", depth))}}
			_, err := c.Set(t.Context(), &gpb.SetRequest{Prefix: c.Prefix(), Update: []*gpb.Update{{Path: gt.Path(t, "/te"), Val: nested}}})
			gt.WantCode(t, err, codes.InvalidArgument, "at most 64 deep")
		}
	})
	t.Run("rows", func(t *testing.T) {
		gt.WantCode(t, get(c, g.To("short").GetRequest(t, gpb.Encoding_PROTO, "/te/tunnels")), codes.ResourceExhausted, "999")
	})
	for _, encoding := range []gpb.Encoding{gpb.Encoding_PROTO, gpb.Encoding_JSON_IETF} {
		t.Run("reply size in "+encoding.String(), func(t *testing.T) {
			const steady = "/te/tunnels/tunnel/config" // whose size does not grow as counters do
			one, err := c.Get(t.Context(), c.GetRequest(t, encoding, steady))
			if err != nil {
				t.Fatal(err)
			}
			request := c.GetRequest(t, encoding, slices.Repeat([]string{steady}, (128<<20)/proto.Size(one))...)
			// The test need not decode it to learn that it was sent.
			gt.WantCode(t, get(c, request, grpc.MaxCallRecvMsgSize(127<<20)), codes.ResourceExhausted, "received message larger than max")
			request.Path = append(request.Path, request.Path[0])
			gt.WantCode(t, get(c, request), codes.ResourceExhausted, "128 MiB", "Subscribe ONCE")
		})
	}
	t.Run("streams", func(t *testing.T) {
		for range 10_000 {
			c.Stream(t, gt.OnChange(), leaf)
		}
		gt.WantCode(t, c.Open(t, c.List(t, gpb.SubscriptionList_STREAM, gt.OnChange(), leaf)).End(), codes.ResourceExhausted, "at most 10000 streams")
	})

	c.Read(t, leaf).Want(t, gt.Leaves{leaf: "32"})
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", g.Process.Pid))
	t.Logf("%s", regexp.MustCompile(`VmHWM.*`).Find(status))
}
