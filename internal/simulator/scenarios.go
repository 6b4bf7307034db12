package simulator

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

var scenarios = map[string]func() *Router{
	"empty":       Empty,
	"rfc3812":     RFC3812,
	"p2mp-root":   func() *Router { return P2MPRoot(P2MPDraftRoot) },
	"p2mp-branch": func() *Router { return P2MPBranch(P2MPDraftRoot) },
	"p2mp-leaf":   func() *Router { return P2MPLeaf(P2MPDraftRoot) },

	"mvpn":               MVPN,
	"rfc8503":            RFC8503,
	"rfc7453":            RFC7453,
	"rfc7453-associated": RFC7453Associated,
	"rfc7453-signalled":  RFC7453Signalled,
	"rfc4803":            RFC4803,
	"gmpls":              GMPLS,

	"cisco-mvpn":   CiscoMVPN,
	"cisco-tp":     CiscoTransport,
	"prestandard":  Prestandard,
	"juniper-mvpn": JuniperMVPN,
	"junos":        Junos,
}

// Scenarios returns the names that Scenario knows, in order.
func Scenarios() []string { return slices.Sorted(maps.Keys(scenarios)) }

// Scenario returns a new router in the named state.
func Scenario(name string) (*Router, error) {
	build := scenarios[name]
	if build == nil {
		return nil, fmt.Errorf("there is no scenario %q; choose from %s", name, strings.Join(Scenarios(), ", "))
	}
	return build(), nil
}
