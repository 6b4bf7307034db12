// Package web is the read-only status page: the routers, their tunnels, and each
// P2MP tunnel as a tree. It reads by gNMI path, through the engine that serves
// gNMI, and everything that it sends is in the binary.
package web

import (
	"cmp"
	"embed"
	"log/slog"
	"net/http"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/cluster"
	"github.com/mibgate/mibgate/internal/device"
)

// Config is what the page is made from.
type Config struct {
	Catalog *catalog.Catalog
	Fleet   *device.Fleet
	// Cluster, if set, has the routers, and each is read through its owner.
	Cluster *cluster.Member
	// Visible reports whether the caller may see a router. One that it may not is
	// treated as if it did not exist. If Visible is nil, all may be seen.
	Visible func(r *http.Request, router string) bool
	Log     *slog.Logger // slog.Default if nil
}

//go:embed assets templates
var files embed.FS

const securityPolicy = "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; " +
	"form-action 'self'; base-uri 'none'; frame-ancestors 'none'"

type site struct {
	Config
	checks *checks
}

// New returns the handler, to be mounted at /. It does no authentication, and
// asks routers nothing while nobody is looking.
func New(config Config) http.Handler {
	config.Log = cmp.Or(config.Log, slog.Default())
	s := &site{Config: config}
	s.checks = newChecks(s.readHealth)

	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", s.serveOverview)
	mux.HandleFunc("GET /routers/{router}", s.withRouter(s.serveRouter))
	mux.HandleFunc("GET /routers/{router}/tunnels/{index}/{instance}/{ingress}/{egress}", s.withRouter(s.serveTunnel))
	mux.Handle("GET /assets/{file}", http.FileServerFS(files))
	mux.HandleFunc("GET /", func(w http.ResponseWriter, _ *http.Request) { s.notFound(w, "There is no such page.") })
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		h := w.Header()
		h.Set("Content-Security-Policy", securityPolicy)
		h.Set("X-Content-Type-Options", "nosniff")
		h.Set("Referrer-Policy", "no-referrer")
		h.Set("Cache-Control", "no-store")
		mux.ServeHTTP(w, r)
	})
}

func (s *site) visible(r *http.Request, router string) bool {
	return s.Visible == nil || s.Visible(r, router)
}

func (s *site) withRouter(serve func(http.ResponseWriter, *http.Request, source)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		name := r.PathValue("router")
		router, exists := s.source(name)
		if !s.visible(r, name) || !exists {
			s.notFound(w, "There is no such router.")
			return
		}
		serve(w, r, router)
	}
}
