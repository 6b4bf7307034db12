package web

import (
	"context"
	"strings"

	"github.com/mibgate/mibgate/internal/tree"
)

const (
	vrfList     = "mvpn/vrfs/vrf"
	pmsiPointer = "provider-tunnel/state/te-tunnel"
)

var pmsiKinds = []struct {
	name, list string
	keys       []string
}{
	{"I-PMSI", "i-pmsis/i-pmsi", []string{"family", "route-distinguisher", "originator"}},
	{"Inter-AS I-PMSI", "inter-as-i-pmsis/i-pmsi", []string{"family", "route-distinguisher", "source-as"}},
	{"S-PMSI", "s-pmsis/s-pmsi", []string{"source", "group", "originator"}},
}

// A pmsi is a multicast VPN's use of a tunnel.
type pmsi struct {
	*entry
	VRF, Kind string
	Keys      []string
}

// readPMSIs returns the PMSIs that ride on a tunnel.
func (s *site) readPMSIs(ctx context.Context, t tunnel) ([]pmsi, error) {
	var paths []string
	for _, kind := range pmsiKinds {
		paths = append(paths, "/"+vrfList+"/"+kind.list+"/"+pmsiPointer)
	}
	root, err := s.read(ctx, t.router, paths...)
	if err != nil {
		return nil, err
	}
	var found []pmsi
	own := session(t.Path)
	for _, vrf := range root.List(vrfList) {
		for _, kind := range pmsiKinds {
			for _, e := range vrf.List(kind.list) {
				if session(e.Text(pmsiPointer)) == own {
					found = append(found, pmsi{e, vrf.Text("name"), kind.name, kind.keys})
				}
			}
		}
	}
	return found, nil
}

// session returns what the instances of the tunnel at a path have in common, or
// "" if the path is not a tunnel's. A PMSI names no instance, and so rides on
// whichever is signalled.
func session(path string) string {
	elems, err := tree.ParsePath(path)
	if err != nil || !strings.HasPrefix(path, tunnelsPath+"[") {
		return ""
	}
	keys := elems[len(elems)-1].GetKey()
	return keys["index"] + " " + keys["ingress"] + " " + keys["egress"]
}
