package web

import (
	"cmp"
	"net/http"
	"net/url"
	"strings"

	"github.com/mibgate/mibgate/internal/cluster"
)

type routerRow struct {
	source
	Health health
}

func (row *routerRow) URL() string { return routerURL(row.source) }

func (row *routerRow) text() string {
	words := []string{row.Name(), row.Health.Owner}
	for _, d := range row.Health.Dialects {
		words = append(words, d.Family+":"+d.Name)
	}
	return strings.Join(words, " ")
}

func routerURL(router source) string { return "/routers/" + url.PathEscape(router.Name()) }

type overviewPage struct {
	frame
	Routers   listing[*routerRow]
	Clustered bool            // some router has an owner
	Cluster   *cluster.Status // nil without one
}

// serveOverview answers at once with what is known, and has the rest found out.
func (s *site) serveOverview(w http.ResponseWriter, r *http.Request) {
	page := &overviewPage{frame: newFrame(r, "Routers")}
	routers := filter(s.sources(), func(router source) bool { return s.visible(r, router.Name()) })
	rows := make([]*routerRow, len(routers))
	for i, router := range routers {
		rows[i] = &routerRow{router, s.checks.last(router)}
		rows[i].Health.Owner = cmp.Or(s.owner(router), rows[i].Health.Owner)
		page.Clustered = page.Clustered || rows[i].Health.Owner != ""
	}
	if s.Cluster != nil {
		page.Cluster = new(s.Cluster.Status())
	}
	inState := func(state string) kind[*routerRow] {
		return kind[*routerRow]{state, func(row *routerRow) bool { return row.Health.State == state }}
	}
	page.Routers = list(r.URL, rows, (*routerRow).text, inState(reachable), inState(unreachable), inState(checking))

	var onScreen []source
	for _, row := range page.Routers.Rows {
		if onScreen = append(onScreen, row.source); row.Health.State == checking {
			page.reloadSoon(link(r.URL))
		}
	}
	s.checks.request(routers, onScreen)
	s.render(w, http.StatusOK, "overview", page)
}
