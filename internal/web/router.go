package web

import (
	"context"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
)

const (
	tunnelList  = "te/tunnels/tunnel"
	tunnelsPath = "/" + tunnelList
)

var (
	// searchedLeaves are walked for all tunnels, to search, count and page them.
	searchedLeaves = []string{"state/name", "state/type", "state/oper-status"}
	// listedLeaves are fetched only for the tunnels on the page.
	listedLeaves = slices.Concat([]string{"state/role", "state/admin-status", "state/instance-up-time"}, rateLeaves)
)

type routerPage struct {
	frame
	Name    string
	Health  health
	Tunnels listing[tunnel]
	Error   string // why there are no tunnels to show
}

// Measuring reports whether some tunnel's rate awaits a second reading.
func (p *routerPage) Measuring() bool {
	return slices.ContainsFunc(p.Tunnels.Rows, func(t tunnel) bool { return t.Measuring() })
}

func (s *site) serveRouter(w http.ResponseWriter, r *http.Request, router source) {
	page := &routerPage{frame: newFrame(r, router.Name()), Name: router.Name(), Health: s.checks.now(r.Context(), router)}
	status := http.StatusOK
	if page.Health.State != reachable {
		status, page.Error = http.StatusServiceUnavailable, page.Health.LastError
	} else if tunnels, err := s.listTunnels(r.Context(), router, r.URL); err != nil {
		status, page.Error = http.StatusServiceUnavailable, err.Error()
	} else {
		page.Tunnels = tunnels
	}
	s.render(w, status, "router", page)
}

func (s *site) listTunnels(ctx context.Context, router source, u *url.URL) (listing[tunnel], error) {
	root, err := s.read(ctx, router, under(tunnelsPath, searchedLeaves...)...)
	if err != nil {
		return listing[tunnel]{}, err
	}
	var all []tunnel
	for _, e := range root.List(tunnelList) {
		all = append(all, tunnel{e, router})
	}
	tunnels := list(u, all,
		func(t tunnel) string { return strings.Join(append(t.keys(), t.Name()), " ") },
		kind[tunnel]{"up", func(t tunnel) bool { return t.Up() }},
		kind[tunnel]{"not up", func(t tunnel) bool { return !t.Up() }},
		kind[tunnel]{"P2MP", tunnel.P2MP},
	)
	if len(tunnels.Rows) == 0 {
		return tunnels, nil
	}

	var paths []string
	shown := map[string]tunnel{}
	for _, t := range tunnels.Rows {
		paths, shown[t.Path] = append(paths, under(t.Path, listedLeaves...)...), t
	}
	if root, err = s.read(ctx, router, paths...); err != nil {
		return listing[tunnel]{}, err
	}
	for _, more := range root.List(tunnelList) {
		maps.Copy(shown[more.Path].leaves, more.leaves)
	}
	return tunnels, nil
}
