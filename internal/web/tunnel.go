package web

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/mibgate/mibgate/internal/tree"
	"github.com/mibgate/mibgate/internal/value"
)

const (
	branchList      = "p2mp/branches/branch"
	destinationList = "p2mp/destinations/destination"
)

var (
	tunnelLeaves = slices.Concat(searchedLeaves, listedLeaves, routeLeaves, under("state",
		"description", "signalling-protocol", "owner", "interface", "setup-priority", "hold-priority",
		"counters/state-transitions", "counters/path-changes"))
	treeLeaves = slices.Concat(
		under(branchList, "state/interface", "state/if-index", "state/out-label"),
		under(branchList, rateLeaves...),
		under(destinationList, "state/oper-status", "state/admin-status", "state/branch", "state/instance-up-time"),
		under(destinationList, routeLeaves...),
	)
)

// A tunnel is an entry of a router's tunnel list.
type tunnel struct {
	*entry
	router source
}

func (t tunnel) keys() []string {
	return []string{t.Text("index"), t.Text("instance"), t.Text("ingress"), t.Text("egress")}
}

func (t tunnel) URL() string {
	return routerURL(t.router) + "/tunnels/" + strings.Join(t.keys(), "/")
}

// Name is the router's, or else the one that the OpenConfig view makes up.
func (t tunnel) Name() string {
	return cmp.Or(strings.TrimSpace(t.Text("state/name")), "tunnel-"+t.Text("index"))
}

func (t tunnel) P2MP() bool { return t.Text("state/type") == "P2MP" }

type tunnelPage struct {
	frame
	Router string
	Tunnel tunnel
	Forks  []fork
	Tree   *drawing // nil unless the tunnel is P2MP
	PMSIs  []pmsi
	// PMSIError is why the PMSIs are not known. The rest of the page still stands.
	PMSIError string
}

// Measuring reports whether some rate awaits a second reading.
func (p *tunnelPage) Measuring() bool {
	return p.Tunnel.Measuring() || slices.ContainsFunc(p.Tunnel.List(branchList), (*entry).Measuring)
}

// Reach sums up the tree, whose failed destinations may be far down the page.
func (p *tunnelPage) Reach() status {
	all := p.Tunnel.List(destinationList)
	up := len(filter(all, (*entry).Up))
	s := status{fmt.Sprintf("%d of %d destinations up", up, len(all)), "good"}
	if up < len(all) {
		s.Class = "warn"
	}
	return s
}

func (s *site) serveTunnel(w http.ResponseWriter, r *http.Request, router source) {
	up := crumb{router.Name(), routerURL(router)}
	t, err := s.readTunnel(r.Context(), router, r.PathValue)
	switch {
	case err != nil:
		s.render(w, http.StatusServiceUnavailable, "problem", &problemPage{newFrame(r, "The tunnel could not be read", up), err.Error()})
		return
	case t.entry == nil:
		s.render(w, http.StatusNotFound, "problem", &problemPage{newFrame(r, "Not found", up), router.Name() + " has no such tunnel."})
		return
	}
	page := &tunnelPage{frame: newFrame(r, t.Name(), up), Router: router.Name(), Tunnel: t}
	if page.PMSIs, err = s.readPMSIs(r.Context(), t); err != nil {
		page.PMSIError = err.Error()
	}
	if t.P2MP() {
		page.Forks = forks(t)
		page.Tree = draw(t, page.Forks, page.PMSIs)
	}
	// Only once, since a router may hold its counters for longer than anyone would wait.
	if page.Measuring() && !r.URL.Query().Has("reading") {
		page.reloadSoon(link(r.URL, "reading", "2"))
	}
	s.render(w, http.StatusOK, "tunnel", page)
}

// readTunnel returns a tunnel with no entry if the keys name none.
func (s *site) readTunnel(ctx context.Context, router source, key func(name string) string) (tunnel, error) {
	path, ok := entryPath(s.Catalog.Schema.Root.Find(tunnelList), key)
	if !ok {
		return tunnel{}, nil
	}
	root, err := s.read(ctx, router, under(path, slices.Concat(tunnelLeaves, treeLeaves)...)...)
	if err != nil || len(root.List(tunnelList)) == 0 {
		return tunnel{}, err
	}
	return tunnel{root.List(tunnelList)[0], router}, nil
}

// entryPath returns the path of exactly one entry, or false if a key is malformed.
func entryPath(list *tree.Node, key func(name string) string) (string, bool) {
	keys := make([]value.Value, len(list.Keys))
	for i, node := range list.Keys {
		var err error
		if keys[i], err = node.Type.Parse(key(node.Name)); err != nil {
			return "", false
		}
	}
	return list.Path(keys), true
}
