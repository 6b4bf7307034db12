package web

import (
	"bytes"
	"html/template"
	"net/http"
	"time"
)

var templates = template.Must(template.New("").Funcs(template.FuncMap{
	"words": words, "since": since, "clip": clip,
	"age": func(t time.Time) string { return span(time.Since(t)) },
}).ParseFS(files, "templates/*.html"))

// A frame is what surrounds every page.
type frame struct {
	Title  string
	Crumbs []crumb // between the overview and this page
	// Served is zero for a page that refreshing would not change.
	Served time.Time
	// Live means that the page reloads itself; ToggleLive is the URL where it is the reverse.
	Live       bool
	ToggleLive string

	refresh string // the Refresh header
}

type crumb struct{ Name, URL string }

func newFrame(r *http.Request, title string, crumbs ...crumb) frame {
	f := frame{Title: title, Crumbs: crumbs, Served: time.Now().UTC(), ToggleLive: link(r.URL, "live", "1")}
	if r.URL.Query().Has("live") {
		f.Live, f.ToggleLive, f.refresh = true, link(r.URL, "live", ""), "10"
	}
	return f
}

// reloadSoon has the browser go on to a URL, because there will be more to show.
func (f *frame) reloadSoon(url string) { f.refresh = "2; url=" + url }

func (f *frame) framed() *frame { return f }

// A view is the data of a page, which embeds a frame.
type view interface{ framed() *frame }

type problemPage struct {
	frame
	Detail string
}

// notFound repeats nothing from the request, so that it is the same for a router
// that is hidden as for one that is not there.
func (s *site) notFound(w http.ResponseWriter, detail string) {
	s.render(w, http.StatusNotFound, "problem", &problemPage{frame{Title: "Not found"}, detail})
}

// render sends a page whole or not at all.
func (s *site) render(w http.ResponseWriter, status int, name string, page view) {
	var body bytes.Buffer
	if err := templates.ExecuteTemplate(&body, name+".html", page); err != nil {
		s.Log.Error("a page cannot be rendered", "page", name, "cause", err)
		http.Error(w, "the page cannot be rendered; see the gateway's log", http.StatusInternalServerError)
		return
	}
	if refresh := page.framed().refresh; refresh != "" {
		w.Header().Set("Refresh", refresh)
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(status)
	_, _ = body.WriteTo(w)
}
