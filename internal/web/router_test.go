package web

import (
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

func TestSearchAndPages(t *testing.T) {
	router := simulator.Tunnels(120)
	router.Put("mplsTunnelOperStatus", simulator.NthTunnel(77, 120), simulator.Enum("down"))
	site := serve(t, gatewaytest.Simulated(t, "pe1", router))
	for query, want := range map[string][]string{
		"":                          {"1–50 of 120", ">tunnel-50<", `rel="next" href="/routers/pe1?page=2"`},
		"page=3":                    {"101–120 of 120", ">tunnel-120<", `rel="prev" href="/routers/pe1?page=2"`},
		"page=99999999999999999999": {"101–120 of 120"},
		"page=-1":                   {"1–50 of 120"},
		"page=x&show=y":             {"1–50 of 120"},
		"q=TUNNEL-11":               {"1–11 of 11", ">tunnel-11<", ">tunnel-119<"},
		"q=tunnel+198.51.100.64":    {"1–1 of 1", ">tunnel-64<"},
		"q=tunnel":                  {`href="/routers/pe1?page=2&amp;q=tunnel"`},
		"show=not+up":               {"1–1 of 1", ">tunnel-77<", "up <b>119</b>"},
		"q=nothing&page=2":          {"No tunnels match."},
	} {
		get(t, site, "/routers/pe1?"+query, http.StatusOK).want(t, want...)
	}
}

func TestListReadsOnlyWhatItShows(t *testing.T) {
	const tunnels = 400
	pe := gatewaytest.Simulated(t, "pe1", simulator.Tunnels(tunnels))
	get(t, serve(t, pe), "/routers/pe1", http.StatusOK)
	var walked []string
	for object, n := range pe.Agent.Counts().ByObject {
		// Any walk runs a little way into whatever follows it.
		if strings.HasPrefix(object, "mplsTunnel") && n >= tunnels {
			walked = append(walked, object)
		}
	}
	slices.Sort(walked)
	if want := []string{"mplsTunnelName", "mplsTunnelOperStatus"}; !slices.Equal(walked, want) {
		t.Errorf("walked %s, want %s", walked, want)
	}
	if n := pe.Agent.Counts().ByObject["mplsTunnelPerfHCBytes"]; n != pageSize {
		t.Errorf("read the counters of %d tunnels, want %d", n, pageSize)
	}
}

func TestFailedReadShowsNoTunnels(t *testing.T) {
	broken, silent := gatewaytest.Simulated(t, "broken", simulator.Tunnels(3)), gatewaytest.Simulated(t, "silent", simulator.RFC3812())
	broken.Agent.SetFaults(simulator.Faults{FailSubtree: "mplsTunnelOperStatus"})
	silent.Agent.SetFaults(simulator.Faults{Silent: true})
	silent.SNMP.Timeout = time.Millisecond
	site := serve(t, broken, silent)
	get(t, site, "/routers/broken", http.StatusServiceUnavailable).want(t, "could not be read", "genErr").wantNo(t, "tunnel-1", "No tunnels")
	get(t, site, "/routers/silent", http.StatusServiceUnavailable).want(t, "unreachable", "no reply").wantNo(t, "public", "No tunnels")
	get(t, site, "/routers/silent"+rfcTunnel, http.StatusServiceUnavailable).want(t, "no reply")
}

func TestHiddenRouterDoesNotExist(t *testing.T) {
	hidden := gatewaytest.Simulated(t, "hidden1", simulator.RFC3812())
	site := serve(t, hidden)
	get(t, site, "/", http.StatusOK).want(t, "all <b>0</b>").wantNo(t, "hidden1")
	for _, page := range []string{"", rfcTunnel} {
		a, b := get(t, site, "/routers/hidden1"+page, http.StatusNotFound), get(t, site, "/routers/absent"+page, http.StatusNotFound)
		if a.Body.String() != b.Body.String() || !maps.EqualFunc(a.Header(), b.Header(), slices.Equal) {
			t.Errorf("a hidden router gives\n%s\nand an absent one\n%s", a.Body, b.Body)
		}
	}
	if n := hidden.Agent.Counts().Requests; n != 0 {
		t.Errorf("the hidden router got %d requests", n)
	}
}

func TestACheckIsOneRequest(t *testing.T) {
	pe := gatewaytest.Simulated(t, "pe1", simulator.RFC3812())
	s, router := &site{Config: Config{Catalog: gatewaytest.Catalog(t)}}, gatewaytest.Start(t, pe).Fleet.Device("pe1")
	s.readHealth(t.Context(), source{device: router}) // which finds the dialects
	pe.Agent.ResetCounts()
	if h := s.readHealth(t.Context(), source{device: router}); h.State != reachable || pe.Agent.Counts().Requests != 1 {
		t.Errorf("the router is %s after %d requests", h.State, pe.Agent.Counts().Requests)
	}
}

func TestReadOnly(t *testing.T) {
	w := httptest.NewRecorder()
	serve(t).ServeHTTP(w, httptest.NewRequestWithContext(t.Context(), http.MethodPost, "/", nil))
	if w.Code != http.StatusMethodNotAllowed {
		t.Errorf("POST gives status %d", w.Code)
	}
}
