package web

import (
	"cmp"
	"strings"
)

// What tunnels, branches and destinations have in common.

const (
	octetsLeaf = "state/counters/octets"
	rateLeaf   = "state/rates/bits-per-second"
)

var (
	// rateLeaves cost one column: the counter tells a rate that is still to come
	// from one that the router cannot give.
	rateLeaves  = []string{rateLeaf, octetsLeaf}
	routeLeaves = []string{"actual-route/hop/state", "computed-route/hop/state"}
)

// Measuring reports whether there is a counter but no rate yet.
func (e *entry) Measuring() bool { return e.Leaf(octetsLeaf).Present() && !e.Leaf(rateLeaf).Present() }

// Rate returns the rate of traffic, which is empty if the router does not count it.
func (e *entry) Rate() string {
	if e.Measuring() {
		return "measuring…"
	}
	return bitRate(e.Leaf(rateLeaf))
}

func (e *entry) Up() bool { return e.Text("state/oper-status") == "UP" }

// A status is an operational status in words, with the style that it is shown in.
type status struct{ Text, Class string }

// Status tells what has failed from what has been shut down.
func (e *entry) Status() status {
	switch oper := e.Text("state/oper-status"); {
	case oper == "UP":
		return status{"up", "good"}
	case e.Text("state/admin-status") == "DOWN":
		return status{"admin down", "idle"}
	case oper == "":
		return status{"not reported", "idle"}
	case oper == "DOWN", oper == "LOWER_LAYER_DOWN":
		return status{words(oper), "bad"}
	default:
		return status{words(oper), "warn"}
	}
}

// A route is the hops of a tunnel, or towards a destination.
type route struct {
	Kind string // actual or computed
	Path string
	Hops []string
}

// Routes returns those that the router reports, the actual one first.
func (e *entry) Routes() []route {
	var routes []route
	for _, kind := range []string{"actual", "computed"} {
		r := route{Kind: kind, Path: e.Path + "/" + kind + "-route"}
		for _, hop := range e.List(kind + "-route/hop") {
			r.Hops = append(r.Hops, hopName(hop))
		}
		if len(r.Hops) > 0 {
			routes = append(routes, r)
		}
	}
	return routes
}

func hopName(hop *entry) string {
	parts := []string{hop.Text("state/address")}
	for _, form := range [][2]string{{"interface", "unnumbered-interface"}, {"AS", "as-number"}, {"LSP", "lsp-id"}} {
		if text := hop.Text("state/" + form[1]); text != "" {
			parts = append(parts, form[0]+" "+text)
		}
	}
	if hop.Text("state/type") == "LOOSE" {
		parts = append(parts, "(loose)")
	}
	return cmp.Or(strings.TrimSpace(strings.Join(parts, " ")), "hop "+hop.Text("index"))
}

// UpFor returns how long the entry has been up, which is empty if it is not.
func (e *entry) UpFor() string {
	if !e.Up() {
		return ""
	}
	return duration(e.Leaf("state/instance-up-time"))
}
