package web

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/mibgate/mibgate/internal/gatewaytest"
)

const (
	rfcTunnel = "/tunnels/1/0/192.168.100.1/192.168.101.1"
	draftTree = "/tunnels/4/1/192.0.2.1/328"
)

// serve returns the page of some routers. Those named hidden… may not be seen.
func serve(t *testing.T, targets ...*gatewaytest.Target) http.Handler {
	t.Helper()
	return New(Config{
		Catalog: gatewaytest.Catalog(t), Fleet: gatewaytest.Start(t, targets...).Fleet,
		Visible: func(_ *http.Request, router string) bool { return !strings.HasPrefix(router, "hidden") },
	})
}

type response struct{ *httptest.ResponseRecorder }

func get(t *testing.T, site http.Handler, url string, status int) response {
	t.Helper()
	w := httptest.NewRecorder()
	site.ServeHTTP(w, httptest.NewRequestWithContext(t.Context(), http.MethodGet, url, nil))
	if w.Code != status {
		t.Fatalf("%s: status %d, want %d\n%s", url, w.Code, status, w.Body)
	}
	return response{w}
}

func (r response) has(text string) bool { return strings.Contains(r.Body.String(), text) }

func (r response) want(t *testing.T, texts ...string) response {
	t.Helper()
	for _, text := range texts {
		if !r.has(text) {
			t.Fatalf("the page lacks %q:\n%s", text, r.Body)
		}
	}
	return r
}

func (r response) wantNo(t *testing.T, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if r.has(text) {
			t.Fatalf("the page has %q:\n%s", text, r.Body)
		}
	}
}
