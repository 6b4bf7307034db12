package settest

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"
	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"

	"github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/request"
	"github.com/mibgate/mibgate/internal/simulator"
)

// A bench is one router behind a gateway, for Sets.
type bench struct {
	*gatewaytest.Gateway
	t      *testing.T
	target *gatewaytest.Target
	agent  *simulator.Agent
	router *simulator.Router
}

func newBench(t *testing.T, router *simulator.Router, options ...func(*gatewaytest.Target)) *bench {
	t.Helper()
	target := gatewaytest.Simulated(t, "pe1", router)
	for _, option := range options {
		option(target)
	}
	return &bench{gatewaytest.Start(t, target), t, target, target.Agent, router}
}

func allowDisruption(target *gatewaytest.Target) { target.AllowDisruption = true }

// parseSet reads a request in the form of gnmic's request files.
func parseSet(t *testing.T, text string) *gpb.SetRequest {
	t.Helper()
	r, err := request.ParseFile([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func exampleSet(t *testing.T, name, file string) *gpb.SetRequest {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("..", "..", "examples", "set", name, file+".yaml"))
	if err != nil {
		t.Fatal(err)
	}
	return parseSet(t, string(text))
}

func updating(path, value string) string {
	return "updates: [{path: '" + path + "', value: " + value + "}]\n"
}
func replacing(path, value string) string {
	return "replaces: [{path: '" + path + "', value: " + value + "}]\n"
}
func deleting(path string) string { return "deletes: ['" + path + "']\n" }

// send returns how many SETs the router got.
func (b *bench) send(ctx context.Context, r *gpb.SetRequest) (int, error) {
	before := b.agent.Counts().Sets
	_, err := b.Set(ctx, r)
	return b.agent.Counts().Sets - before, err
}

func (b *bench) mustSend(r *gpb.SetRequest) int {
	b.t.Helper()
	sets, err := b.send(b.t.Context(), r)
	if err != nil {
		b.t.Fatal(err)
	}
	return sets
}

// apply sends a request, and then again, when it must send nothing.
func (b *bench) apply(text string) int {
	b.t.Helper()
	sets := b.mustSend(parseSet(b.t, text))
	if again := b.mustSend(parseSet(b.t, text)); again != 0 {
		b.t.Errorf("the same request again sent %d SETs:\n%s", again, text)
	}
	return sets
}

// refuses checks that a request fails without a SET being sent.
func (b *bench) refuses(r *gpb.SetRequest, code codes.Code, words ...string) {
	b.t.Helper()
	sets, err := b.send(b.t.Context(), r)
	if gatewaytest.WantCode(b.t, err, code, words...); sets != 0 {
		b.t.Errorf("%d SETs were sent", sets)
	}
}

func (b *bench) wantConfiguration(want map[string]string) {
	b.t.Helper()
	if diff := cmp.Diff(want, b.router.Configuration()); diff != "" {
		b.t.Errorf("the router's configuration (-want +got):\n%s", diff)
	}
}

// in returns the bench for use in a subtest.
func (b *bench) in(t *testing.T) *bench {
	t.Helper()
	inner := *b
	inner.t = t
	return &inner
}

// record returns a function that gives the SETs so far: of each, the object of
// its last varbind and that value.
func (b *bench) record() func() []string {
	var (
		mu   sync.Mutex
		sets []string
	)
	objects := b.router.Objects()
	b.agent.OnRequest(func(r simulator.Request) {
		if !r.IsSet() {
			return
		}
		last := r.Varbinds[len(r.Varbinds)-1]
		i := slices.IndexFunc(objects, func(o *simulator.Object) bool { return last.Name.HasPrefix(o.OID) })
		mu.Lock()
		defer mu.Unlock()
		sets = append(sets, fmt.Sprintf("%s=%d", objects[i].Name, last.Value.Number))
	})
	return func() []string {
		mu.Lock()
		defer mu.Unlock()
		return slices.Clone(sets)
	}
}

// sends checks the SETs that a request takes, as record has them.
func (b *bench) sends(text string, want ...string) {
	b.t.Helper()
	sets := b.record()
	b.apply(text)
	if diff := cmp.Diff(want, sets()); diff != "" {
		b.t.Errorf("the SETs (-want +got):\n%s", diff)
	}
}
