package gateway

import (
	"crypto/tls"
	"errors"
	"io"
	"log/slog"
	"net/http"
	"time"

	"github.com/mibgate/mibgate/internal/access"
	"github.com/mibgate/mibgate/internal/config"
	"github.com/mibgate/mibgate/internal/web"
	"github.com/mibgate/mibgate/snmpclient"
)

// serveHTTP opens the HTTP listener, if there is one. Beyond loopback it has
// the TLS and the users of gNMI. On loopback it is plain text, and asks for a
// login only for the pages, and only if some user has a password.
func (g *Gateway) serveHTTP() (err error) {
	address := g.started.HTTP
	if address == "" {
		return nil
	}
	local := config.IsLoopback(address)
	var secure *tls.Config
	if !local {
		if secure, err = serverTLS(g.started, address, g.log); err != nil {
			return err
		}
	}
	listener, err := listen("http", address)
	if err != nil {
		return err
	}
	if secure != nil {
		listener = tls.NewListener(listener, secure)
	}
	g.httpAddress = listener.Addr().String()
	g.http = &http.Server{
		Handler:           g.routes(local),
		ReadHeaderTimeout: 20 * time.Second,
		ReadTimeout:       time.Minute,
		IdleTimeout:       2 * time.Minute,
		MaxHeaderBytes:    64 << 10,
		ErrorLog:          slog.NewLogLogger(g.log.Handler(), slog.LevelDebug),
	}
	g.serve("http", func() error {
		if err := g.http.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			return err
		}
		return nil
	})
	return nil
}

func (g *Gateway) routes(local bool) http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "ok\n") })
	mux.Handle("GET /metrics", g.guarded(http.HandlerFunc(g.serveMetrics), func() bool { return local }))
	pages := web.New(web.Config{Catalog: g.catalog, Fleet: g.fleet, Cluster: g.member, Log: g.log, Visible: func(r *http.Request, router string) bool {
		return access.FromContext(r.Context()).Sees(router)
	}})
	mux.Handle("/", g.guarded(pages, func() bool { return local && !g.passwords.Load() }))
	return mux
}

// guarded puts the caller in a request's context, or refuses the request.
// While open says so, one from this machine needs no login.
func (g *Gateway) guarded(next http.Handler, open func() bool) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		username, password, offered := r.BasicAuth()
		if open() && (!offered || !g.passwords.Load()) {
			// A foreign web page could otherwise point its own name at loopback.
			if !config.IsLoopback(r.Host) {
				http.Error(w, "this listener is on loopback; address it as localhost or 127.0.0.1", http.StatusMisdirectedRequest)
				return
			}
			next.ServeHTTP(w, r)
			return
		}
		caller, err := g.guard.Admit(r.Context(), access.Credentials{Address: r.RemoteAddr, Username: username, Password: snmpclient.Secret(password), TLS: r.TLS})
		switch {
		case errors.Is(err, access.ErrTooManyLogins):
			http.Error(w, err.Error(), http.StatusTooManyRequests)
		case err != nil:
			w.Header().Set("WWW-Authenticate", `Basic realm="mibgate", charset="UTF-8"`)
			http.Error(w, err.Error(), http.StatusUnauthorized)
		default:
			next.ServeHTTP(w, r.WithContext(access.NewContext(r.Context(), caller)))
		}
	})
}
