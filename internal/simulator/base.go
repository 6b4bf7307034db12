package simulator

import (
	"fmt"
	"math"
	"sync"
	"time"
)

// The roots of the modules. Those of the two drafts were never assigned.
const (
	P2MPDraftRoot = "1.3.6.1.3.9001"
	MVPNDraftRoot = "1.3.6.1.3.9002"

	internet   = "1.3.6.1"
	mplsStdMIB = "1.3.6.1.2.1.10.166"
)

// bare knows the system group and IF-MIB, and has no values.
var bare = sync.OnceValue(func() *Router {
	r := newRouter()
	r.Define(internet, Module("system"))
	r.Define(internet, Module("interfaces"))
	return r
})

// New returns a router with only the system group and interfaces 10, 12, 13, 21
// and 22, named eth10 and so on. It has been up for an hour.
func New(name string) *Router {
	r := bare().Clone()
	r.booted = time.Now()
	r.Update(func(tx *Tx) {
		tx.PutRow(Scalar, Row{
			"sysDescr":    Text("mibgate simulated router"),
			"sysObjectID": Pointer("1.3.6.1.4.1.32473.1", ""), // the enterprise for examples (RFC 5612)
			"sysName":     Text(name),
		})
		tx.AddScalars(internet)
		for _, ifIndex := range interfaces {
			tx.AddInterface(ifIndex, fmt.Sprint("eth", ifIndex))
		}
	})
	r.SetUptime(time.Hour)
	return r
}

var interfaces = []uint32{10, 12, 13, 21, 22}

// AddInterface adds a 10 Gbit/s Ethernet interface that is up and has traffic.
func (tx *Tx) AddInterface(ifIndex uint32, name string) {
	packets := 1000 + ifIndex%1000*100
	in, out := Counter(0, packets*packetSize), Counter(0, 2*packets*packetSize)
	tx.AddRow("ifTable", Arcs(ifIndex), Row{
		"ifDescr": Text(name), "ifName": Text(name),
		"ifSpeed": Int(math.MaxUint32), "ifHighSpeed": Int(10_000),
		"ifPhysAddress": Hex(fmt.Sprintf("00005e0053%02x", byte(ifIndex))), // for documentation (RFC 7042)
		"ifInOctets":    in, "ifHCInOctets": in, "ifOutOctets": out, "ifHCOutOctets": out,
		"ifInUcastPkts": Counter(0, packets), "ifHCInUcastPkts": Counter(0, packets),
		"ifOutUcastPkts": Counter(0, 2*packets), "ifHCOutUcastPkts": Counter(0, 2*packets),
	})
	tx.Put("ifNumber", Scalar, Int(int64(len(tx.Rows("ifTable")))))
}

// packetSize is the bytes in every simulated packet.
const packetSize = 500

func (r *Router) defineMPLS(p2mpRoot string) {
	r.Define(mplsStdMIB+".2", Module("mpls-lsr"))
	r.Define(mplsStdMIB+".3", Module("mpls-te"))
	if p2mpRoot != "" {
		r.Define(p2mpRoot, Module("mpls-te-p2mp"))
	}
}

func (r *Router) defineExtensions() {
	r.Define(mplsStdMIB+".13", Module("gmpls-te"))
	r.Define(mplsStdMIB+".15", Module("gmpls-lsr"))
	r.Define(mplsStdMIB+".16", Module("gmpls-label"))
	r.Define(mplsStdMIB+".18", Module("mpls-id"))
	r.Define(mplsStdMIB+".19", Module("mpls-lsr-ext"))
	r.Define(mplsStdMIB+".20", Module("mpls-te-ext"))
	r.Define(MVPNDraftRoot, Module("mcast-vpn"))
}

// NewLSR is New with the modules of RFC 3812 and RFC 3813, and with the P2MP
// draft's under p2mpRoot unless that is empty. Only the interfaces have rows.
func NewLSR(name, p2mpRoot string) *Router {
	r := New(name)
	r.defineMPLS(p2mpRoot)
	r.Update(func(tx *Tx) {
		tx.AddScalars(internet)
		for _, ifIndex := range append([]uint32{0}, interfaces...) {
			kbps := Int(10_000_000 * int64(min(ifIndex, 1))) // row 0 is the label space, not a link
			tx.AddRow("mplsInterfaceTable", Arcs(ifIndex), Row{
				"mplsInterfaceLabelMaxIn": Int(1<<20 - 1), "mplsInterfaceLabelMaxOut": Int(1<<20 - 1),
				"mplsInterfaceTotalBandwidth": kbps, "mplsInterfaceAvailableBandwidth": kbps,
				"mplsInterfaceLabelParticipationType": Hex("80"),
			})
		}
		tx.Recount()
	})
	return r
}

// Empty is NewLSR with every other standard module too: GMPLS, MPLS-TP, and the
// P2MP and MVPN drafts at their provisional roots.
func Empty() *Router {
	r := NewLSR("empty", P2MPDraftRoot)
	r.defineExtensions()
	r.Update(func(tx *Tx) {
		tx.AddScalars(internet)
		tx.Recount()
	})
	return r
}
