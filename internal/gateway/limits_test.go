package gateway_test

import (
	"slices"
	"strings"
	"testing"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

// The interop tests try the limits that take more time and memory.
func TestRequestLimits(t *testing.T) {
	t.Parallel()
	a := serve(t, simulator.Tunnels(5))
	g := start(t, "targets:\n"+target("pe1", a)+target("five", a, "max-rows: 5")+target("four", a, "max-rows: 4"))
	client := g.dial(t, "", login{}).To("pe1")
	paths := func(n int) []string { return slices.Repeat([]string{"/te/global/state/max-hops"}, n) }
	get := func(c *gatewaytest.Client, paths ...string) error {
		_, err := c.Get(t.Context(), c.GetRequest(t, gpb.Encoding_PROTO, paths...))
		return err
	}
	set := func(request *gpb.SetRequest) error {
		request.Prefix = client.Prefix()
		_, err := client.Set(t.Context(), request)
		return err
	}
	for _, limit := range []struct {
		try   func(n int) error
		most  int
		code  codes.Code
		words string
	}{
		{func(n int) error { return get(client, paths(n)...) }, 4096, codes.ResourceExhausted, "at most 4096"},
		{func(n int) error {
			return client.Open(t, client.List(t, gpb.SubscriptionList_ONCE, nil, paths(n)...)).End()
		}, 4096, codes.ResourceExhausted, "at most 4096"},
		{func(n int) error { return set(&gpb.SetRequest{Delete: slices.Repeat([]*gpb.Path{{}}, n)}) }, 4096, codes.ResourceExhausted, "at most 4096"},
		{func(n int) error { return get(client, strings.Repeat("/a", n)) }, 64, codes.InvalidArgument, "at most 64 elements"},
		{func(n int) error {
			nested := &gpb.TypedValue_JsonIetfVal{JsonIetfVal: []byte(strings.Repeat("[", n) + strings.Repeat("]", n))}
			return set(&gpb.SetRequest{Replace: []*gpb.Update{{Path: gatewaytest.Path(t, "/te"), Val: &gpb.TypedValue{Value: nested}}}})
		}, 64, codes.InvalidArgument, "at most 64 deep"},
	} {
		if err := limit.try(limit.most); strings.Contains(status.Convert(err).Message(), limit.words) {
			t.Errorf("at the limit: %v", err)
		}
		a.ResetCounts()
		if gatewaytest.WantCode(t, limit.try(limit.most+1), limit.code, limit.words); a.Counts().Requests > 0 {
			t.Errorf("%s: the refusal cost the router requests", limit.words)
		}
	}
	const names = "/te/tunnels/tunnel/state/name"
	if err := get(client.To("five"), names); err != nil {
		t.Errorf("at max-rows: %v", err)
	}
	gatewaytest.WantCode(t, get(client.To("four"), names), codes.ResourceExhausted, "four")
}
