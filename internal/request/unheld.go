package request

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	gpb "github.com/openconfig/gnmi/proto/gnmi"

	"github.com/mibgate/mibgate/internal/tree"
)

const (
	mpls          = "/network-instances/network-instance/mpls"
	constrained   = mpls + "/lsps/constrained-path"
	autoBandwidth = constrained + "/tunnels/tunnel/bandwidth/auto-bandwidth"
	p2p           = constrained + "/tunnels/tunnel/p2p-tunnel-attributes"
)

// unheld gives the defaults of the OpenConfig leaves that the MIBs have no place
// for. Controllers fill in defaults, which ask for nothing, so those are taken.
var unheld = map[string]string{
	"/interfaces/interface/config/tpid":                                                      "TPID_0X8100",
	"/interfaces/interface/config/loopback-mode":                                             "NONE",
	"/interfaces/interface/hold-time/config/down":                                            "0",
	"/interfaces/interface/hold-time/config/up":                                              "0",
	"/interfaces/interface/penalty-based-aied/config/decay-half-life":                        "0",
	"/interfaces/interface/penalty-based-aied/config/flap-penalty":                           "0",
	"/interfaces/interface/penalty-based-aied/config/max-suppress-time":                      "0",
	"/interfaces/interface/penalty-based-aied/config/reuse-threshold":                        "0",
	"/interfaces/interface/penalty-based-aied/config/suppress-threshold":                     "0",
	mpls + "/global/config/null-label":                                                       "IMPLICIT",
	mpls + "/global/config/ttl-propagation":                                                  "true",
	constrained + "/named-explicit-paths/named-explicit-path/config/sid-protection-required": "false",
	constrained + "/named-explicit-paths/named-explicit-path/config/sid-selection-mode":      "MIXED_MODE",
	constrained + "/tunnels/tunnel/config/metric-type":                                       "LSP_METRIC_INHERITED",
	constrained + "/tunnels/tunnel/config/shortcut-eligible":                                 "true",
	constrained + "/tunnels/tunnel/config/soft-preemption":                                   "false",

	autoBandwidth + "/config/enabled":           "false",
	autoBandwidth + "/overflow/config/enabled":  "false",
	autoBandwidth + "/underflow/config/enabled": "false",

	p2p + "/p2p-primary-path/p2p-primary-path/config/cspf-tiebreaker":      "RANDOM",
	p2p + "/p2p-secondary-paths/p2p-secondary-path/config/cspf-tiebreaker": "RANDOM",
}

func unqualified(name string) string { return name[strings.Index(name, ":")+1:] }

func holdsUnheld(path string) bool {
	for leaf := range unheld {
		if strings.HasPrefix(leaf+"/", path+"/") {
			return true
		}
	}
	return false
}

// unheldMember checks a member that the schema lacks. It reports false unless that
// is such a leaf, or holds one.
func unheldMember(parent tree.Match, member datum) (known bool, err error) {
	var path string
	for _, step := range parent.Node.Below(nil) {
		path += "/" + step.Name
	}
	name := "/" + unqualified(member.name)
	return holdsUnheld(path + name), checkUnheld(path+name, parent.String()+name, member)
}

// unheldPath returns the outcome of an update, or with no value of a delete, whose
// path failed to resolve: that error, unless it is the path of such a leaf.
func unheldPath(unresolved error, elems []*gpb.PathElem, val *gpb.TypedValue) error {
	var path string
	for _, elem := range elems {
		path += "/" + unqualified(elem.GetName())
	}
	switch {
	case !errors.Is(unresolved, tree.ErrUnknownPath) || path == "" || !holdsUnheld(path):
		return unresolved
	case val == nil:
		return nil
	}
	d, err := decode(tree.Match{Node: &tree.Node{Name: path[1:], Parent: &tree.Node{}}}, val)
	return cmp.Or(err, checkUnheld(path, path, d))
}

func checkUnheld(path, shown string, d datum) error {
	initial, isLeaf := unheld[path]
	switch {
	case isLeaf && unqualified(d.text) == initial:
		return nil
	case isLeaf:
		return fault{ErrInvalid, fmt.Sprintf("%s: the MIBs cannot hold it, so only its default is taken, which is %s", shown, initial)}
	case !holdsUnheld(path) || d.kind != object:
		return fault{ErrInvalid, shown + ": the MIBs cannot hold it"}
	}
	for _, member := range d.members {
		name := "/" + unqualified(member.name)
		if err := checkUnheld(path+name, shown+name, member); err != nil {
			return err
		}
	}
	return nil
}
