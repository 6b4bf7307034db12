package web

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/mibgate/mibgate/internal/device"
)

type routerRow struct {
	*device.Device
	Health health
}

func (row *routerRow) URL() string { return routerURL(row.Device) }

func (row *routerRow) text() string {
	words := []string{row.Name(), row.Health.Owner}
	for _, d := range row.Health.Dialects {
		words = append(words, d.Family+":"+d.Name)
	}
	return strings.Join(words, " ")
}

func routerURL(router *device.Device) string { return "/routers/" + url.PathEscape(router.Name()) }

type overviewPage struct {
	frame
	Routers   listing[*routerRow]
	Clustered bool // some router has an owner
}

// serveOverview answers at once with what is known, and has the rest found out.
func (s *site) serveOverview(w http.ResponseWriter, r *http.Request) {
	page := &overviewPage{frame: newFrame(r, "Routers")}
	routers := filter(s.Fleet.All(), func(router *device.Device) bool { return s.visible(r, router.Name()) })
	rows := make([]*routerRow, len(routers))
	for i, router := range routers {
		rows[i] = &routerRow{router, s.checks.last(router)}
		page.Clustered = page.Clustered || rows[i].Health.Owner != ""
	}
	inState := func(state string) kind[*routerRow] {
		return kind[*routerRow]{state, func(row *routerRow) bool { return row.Health.State == state }}
	}
	page.Routers = list(r.URL, rows, (*routerRow).text, inState(reachable), inState(unreachable), inState(checking))

	var onScreen []*device.Device
	for _, row := range page.Routers.Rows {
		if onScreen = append(onScreen, row.Device); row.Health.State == checking {
			page.reloadSoon(link(r.URL))
		}
	}
	s.checks.request(routers, onScreen)
	s.render(w, http.StatusOK, "overview", page)
}
