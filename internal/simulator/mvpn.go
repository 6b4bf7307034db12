package simulator

import (
	"encoding/binary"
	"fmt"
	"net"
	"net/netip"
	"strings"
)

// The one VPN that every MVPN scenario describes, as router R of the P2MP draft
// sees it. R sends on the draft's tree; its peers use other kinds of tunnel.
const (
	vpnName   = "blue"
	vpnAS     = 65000
	treeIf    = 100 // the interface of the tree
	vpnUpTime = 30 * 60 * ticksPerSecond
)

// A pmsiTunnel is a PMSI Tunnel attribute, with RFC 6514's numbers for its type.
type pmsiTunnel struct {
	kind, label, flags uint32
	id                 string
}

const (
	rsvpP2MP           = 1
	mldpP2MP           = 2
	pimSSM             = 3
	ingressReplication = 6
)

var (
	// The extended tunnel id, two reserved octets, tunnel 4 and P2MP id 328.
	inclusiveTree = pmsiTunnel{kind: rsvpP2MP, id: addressOctets(lsrR) + "\x00\x00\x00\x04\x00\x00\x01\x48"}
	selectiveTree = pmsiTunnel{kind: rsvpP2MP, flags: 1, id: inclusiveTree.id}
	// A P2MP FEC element whose opaque value is generic LSP identifier 7.
	mldpTree    = pmsiTunnel{kind: mldpP2MP, id: "\x06\x00\x01\x04" + addressOctets(lsrD1) + "\x00\x07\x01\x00\x04\x00\x00\x00\x07"}
	pimTree     = pmsiTunnel{kind: pimSSM, id: addressOctets("203.0.113.1") + addressOctets("232.0.0.9")}
	replication = pmsiTunnel{kind: ingressReplication, label: 3001, id: addressOctets(lsrD2)}

	pmsiTunnels = []pmsiTunnel{inclusiveTree, selectiveTree, mldpTree, pimTree, replication}
)

// pointers returns the two columns that say where a tunnel is found.
func (t pmsiTunnel) pointers(prefix string) Row {
	if t.kind != rsvpP2MP {
		return Row{}
	}
	return Row{prefix + "Pointer": Pointer("mplsTunnelName", P2MPSignalled), prefix + "If": Pointer("ifName", Arcs(treeIf))}
}

// distinguisher is the type 0 route distinguisher 65000:n.
func distinguisher(n uint32) string {
	return string(binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint16([]byte{0, 0}, vpnAS), n))
}

// inclusivePMSIs has the nth PE's at n-1; its route distinguisher is 65000:n.
var inclusivePMSIs = []struct {
	originator string
	tunnel     pmsiTunnel
}{{lsrR, inclusiveTree}, {lsrD1, mldpTree}, {lsrD2, replication}}

// A flow is a customer's (S,G) with an S-PMSI of its own.
type flow struct {
	source, group, originator string
	tunnel                    pmsiTunnel
	local, remote             int64 // replications
}

var flows = []flow{
	{source: "198.51.100.7", group: "232.1.1.1", originator: lsrR, tunnel: selectiveTree, remote: 1},
	{source: "198.51.100.130", group: "232.1.1.2", originator: lsrD1, tunnel: mldpTree, local: 2},
}

// sharedGroup has a (*,G) route on R's I-PMSI.
const sharedGroup = "239.1.1.1"

// prefixes is a group and a source, each with its length, after the one address type.
func prefixes(group string, groupLength uint32, source string, sourceLength uint32) Index {
	return Inet(group) + Arcs(groupLength) + Sized(addressOctets(source)) + Arcs(sourceLength)
}

// ipMRouteIndex is the index of ipMRouteEntry (RFC 2932).
func ipMRouteIndex(group, source string) Index {
	p := netip.MustParsePrefix(source)
	return Implied(addressOctets(group) + string(p.Addr().AsSlice()) + string(net.CIDRMask(p.Bits(), 32)))
}

// vpnRoot is P2MPRoot with an interface for its tree.
func vpnRoot(name string) *Router {
	root := P2MPRoot(P2MPDraftRoot)
	root.Update(func(tx *Tx) {
		tx.Put("sysName", Scalar, Text(name))
		tx.AddInterface(treeIf, fmt.Sprint("tunnel", P2MPSignalled.Arc(0)))
	})
	return root
}

// moveP2MP moves the P2MP draft's values to a vendor's copy of the module, whose
// names have a prefix in place of mpls.
func (r *Router) moveP2MP(root, module, prefix string) {
	r.Define(root, Module(module))
	r.Update(func(tx *Tx) {
		for _, o := range tx.mib.objects {
			if rest, ok := strings.CutPrefix(o.Name, "mplsTeP2mp"); ok {
				for _, c := range tx.cells(o.Name, "") {
					tx.column(tx.mib.named[prefix+"TeP2mp"+rest]).put(c)
				}
			}
		}
		tx.RemoveSubtree(P2MPDraftRoot)
	})
}

// A draftLayout is how the MVPN draft, or Juniper's revision of it, names its
// objects and orders its indexes.
type draftLayout struct {
	prefix, attributes string
	template           Index
	family             Index // of an I-PMSI
	attribute          func(pmsiTunnel) Index
	sPMSI              func(flow) Index
}

// add adds all of the VPN but its general row, in which the two differ most.
func (l draftLayout) add(tx *Tx) {
	p, vrf := l.prefix, Sized(vpnName)
	attribute := func(t pmsiTunnel) Value { return Pointer(l.attributes+"Pointer", l.attribute(t)) }
	tx.PutRow(vrf, Row{
		p + "BgpGenMode": Enum("spt-only"), p + "BgpGenUmhSelection": Enum("highest-pe-address"), p + "BgpGenSiteType": Enum("sender-receiver"),
		p + "BgpGenCmcastImportRt": Text(lsrR + ":5"), p + "BgpGenSrcAs": Int(vpnAS), p + "BgpGenSptnlLimit": Int(100),
	})
	tx.AddRow(p+"PmsiConfigTable", l.template, Row{p + "PmsiConfigEncapsType": Enum("mpls")})
	for _, t := range pmsiTunnels {
		tx.AddRow(l.attributes+"AttributeTable", l.attribute(t), t.pointers(l.attributes))
	}
	inclusive := func(i int) Index {
		return vrf + l.family + Sized(distinguisher(uint32(i+1))) + Inet(inclusivePMSIs[i].originator)
	}
	for i, pmsi := range inclusivePMSIs {
		tx.AddRow(p+"IpmsiTable", inclusive(i), Row{p + "IpmsiAttribute": attribute(pmsi.tunnel)})
	}
	tx.AddRow(p+"InterasIpmsiTable", vrf+l.family+Sized(distinguisher(9))+Arcs(64500), Row{p + "InterasIpmsiAttribute": attribute(pimTree)})
	route := func(index Index, pmsi Value, local, remote int64) {
		tx.AddRow(p+"MrouteTable", index, Row{
			p + "MroutePmsiPointer": pmsi, p + "MrouteNumberOfLocalReplication": Int(local), p + "MrouteNumberOfRemoteReplication": Int(remote),
		})
	}
	for _, f := range flows {
		tx.AddRow(p+"SpmsiTable", vrf+l.sPMSI(f), Row{
			p + "SpmsiTunnelAttribute": attribute(f.tunnel), p + "SpmsiUpTime": Counter(vpnUpTime, ticksPerSecond), p + "SpmsiRefCnt": Int(1),
		})
		route(ipMRouteIndex(f.group, f.source+"/32"), Pointer(p+"SpmsiTunnelAttribute", vrf+l.sPMSI(f)), f.local, f.remote)
	}
	route(ipMRouteIndex(sharedGroup, "0.0.0.0/0"), Pointer(p+"IpmsiAttribute", inclusive(0)), 1, 1)
}

// policyIndex is that of the VPN's one S-PMSI policy.
var policyIndex = Sized(vpnName) + prefixes("232.1.1.0", 24, "0.0.0.0", 0)

// MVPN returns the root of the P2MP draft's tree with VPN blue over it, in the
// two drafts at their provisional roots.
func MVPN() *Router {
	r := vpnRoot("mvpn")
	r.Define(MVPNDraftRoot, Module("mcast-vpn"))
	const rsvpInTemplates, static = 4, 1
	layout := draftLayout{
		prefix: "mvpn", attributes: "mvpnPmsiTunnel",
		template:  Sized(vpnName) + Arcs(rsvpInTemplates, static) + Inet("") + Sized("My first P2MP tunnel"),
		attribute: func(t pmsiTunnel) Index { return Arcs(t.kind, t.label, t.flags) + Sized(t.id) },
		sPMSI:     func(f flow) Index { return prefixes(f.group, 32, f.source, 32) + Inet(f.originator) },
	}
	r.Update(func(tx *Tx) {
		template := Pointer("mvpnPmsiConfigTunnelType", layout.template)
		tx.AddScalars(MVPNDraftRoot)
		tx.AddRow("mvpnGeneralTable", Sized(vpnName), Row{
			"mvpnGenOperChangeTime": Int(vpnUpTime), "mvpnGenCmcastRouteProtocol": Enum("bgp"), "mvpnGenIpmsiConfig": template,
		})
		tx.AddRow("mvpnSpmsiConfigTable", policyIndex, Row{"mvpnSpmsiConfigThreshold": Int(1000), "mvpnSpmsiConfigPmsiPointer": template})
		layout.add(tx)
		tx.Recount()
	})
	return r
}
