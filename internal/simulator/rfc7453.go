package simulator

// The examples of RFC 7453 section 9, with its mistakes put right: the
// cross-connect index is the four octets that its pointers have, no segment is
// one octet, and the resource and hop list that it leaves out are not named.

const (
	globalID       = "\x00\x00\x04\xd2" // 1234
	transportIndex = "\x00\x00\x00\x01" // the index of the cross-connects and of both segments
)

// transportNodes gives the Node_ID of each local id.
var transportNodes = map[uint32]uint32{1: 10, 2: 20}

// The indexes of the examples' tunnels and cross-connects.
var (
	TransportForward = TunnelIndex(1, 1, "1", "2")
	TransportReverse = TunnelIndex(2, 1, "2", "1")

	forwardXC, reverseXC = XCIndex(transportIndex, NoSegment, transportIndex), XCIndex(transportIndex, transportIndex, NoSegment)
)

var associated = []struct{ tunnel, xc, oppositeTunnel, oppositeXC Index }{
	{TransportForward, forwardXC, TransportReverse, reverseXC},
	{TransportReverse, reverseXC, TransportForward, forwardXC},
}

var localIDs = Row{"mplsTunnelExtIngressLSRLocalIdValid": Enum("true"), "mplsTunnelExtEgressLSRLocalIdValid": Enum("true")}

// newTransport returns a router with the examples' two nodes, and a third that
// goes by an ICC name.
func newTransport(name string, example func(*Tx)) *Router {
	r := NewLSR(name, "")
	r.Define(mplsStdMIB+".18", Module("mpls-id"))
	r.Define(mplsStdMIB+".19", Module("mpls-lsr-ext"))
	r.Define(mplsStdMIB+".20", Module("mpls-te-ext"))
	r.Update(func(tx *Tx) {
		const n = "mplsTunnelExtNode"
		tx.AddScalars(mplsStdMIB)
		tx.PutRow(Scalar, Row{"mplsIdGlobalId": Text(globalID), "mplsIdNodeId": Int(10), "mplsIdCc": Text("GB"), "mplsIdIcc": Text("ABC123")})
		for id, node := range transportNodes {
			tx.AddRow(n+"ConfigTable", Arcs(id), Row{n + "ConfigGlobalId": Text(globalID), n + "ConfigNodeId": Int(int64(node))})
			tx.Put(n+"IpMapLocalId", Implied(globalID)+Arcs(node), Int(int64(id)))
		}
		tx.AddRow(n+"ConfigTable", Arcs(3), Row{
			n + "ConfigGlobalId": Hex("00000000"), n + "ConfigCcId": Text("GB"), n + "ConfigIccId": Text("ABC123"), n + "ConfigNodeId": Int(30), n + "ConfigIccValid": Enum("true"),
		})
		tx.Put(n+"IccMapLocalId", Sized("GB")+Sized("ABC123")+Arcs(30), Int(3))
		example(tx)
		tx.Recount()
	})
	return r
}

// RFC7453 returns the head of section 9.1's static co-routed bidirectional tunnel.
func RFC7453() *Router {
	return newTransport("rfc7453", func(tx *Tx) { tx.addCoRouted(TransportForward, "none", "snmp") })
}

// RFC7453Associated returns the router of section 9.2, with a tunnel each way.
func RFC7453Associated() *Router {
	return newTransport("rfc7453-associated", func(tx *Tx) {
		tx.addAssociatedTunnels()
		for _, d := range associated {
			tx.AddRow("mplsTunnelExtTable", d.tunnel, localIDs.With(Row{
				"mplsTunnelExtOppositeDirPtr": Pointer("mplsTunnelName", d.oppositeTunnel), "mplsTunnelExtOppositeDirTnlValid": Enum("true"),
			}))
			tx.extendXC(d.xc, d.oppositeXC, d.tunnel)
		}
	})
}

// RFC7453Signalled returns the head of section 9.3's tunnel, once signalling has
// made its segments and cross-connects.
func RFC7453Signalled() *Router {
	return newTransport("rfc7453-signalled", func(tx *Tx) { tx.addCoRouted(TunnelIndex(1, 0, "1", "2"), "rsvp", "rsvpTe") })
}

func transportTunnel(name, description string, xc Index) Row {
	return WorkingTunnel(1000).With(Row{
		"mplsTunnelName": Text(name), "mplsTunnelDescr": Text(description), "mplsTunnelIsIf": Enum("true"), "mplsTunnelOwner": Enum("snmp"),
		"mplsTunnelXCPointer": Pointer("mplsXCLspId", xc), "mplsTunnelInstancePriority": Int(1),
	})
}

func (tx *Tx) addCoRouted(tunnel Index, signalling, owner string) {
	tx.AddRow("mplsTunnelTable", tunnel, transportTunnel("TP co-routed bidirectional LSP", "East to West", forwardXC).With(Row{"mplsTunnelSignallingProto": Enum(signalling)}))
	tx.AddRow("mplsTunnelExtTable", tunnel, localIDs)
	tx.addBothDirections(owner)
	tx.extendXC(forwardXC, reverseXC, tunnel)
	tx.extendXC(reverseXC, forwardXC, tunnel)
}

func (tx *Tx) addAssociatedTunnels() {
	tx.AddRow("mplsTunnelTable", TransportForward, transportTunnel("TP associated bidirectional forward LSP", "East to West", forwardXC))
	tx.AddRow("mplsTunnelTable", TransportReverse, transportTunnel("TP associated bidirectional reverse LSP", "West to East", reverseXC).With(Row{"mplsTunnelRole": Enum("tail")}))
	tx.addBothDirections("snmp")
}

func (tx *Tx) addBothDirections(owner string) {
	tx.AddRow("mplsOutSegmentTable", Sized(transportIndex), Row{
		"mplsOutSegmentInterface": Int(13), "mplsOutSegmentTopLabel": Int(22), "mplsOutSegmentXCIndex": Text(transportIndex), "mplsOutSegmentOwner": Enum(owner),
	})
	tx.AddRow("mplsInSegmentTable", Sized(transportIndex), Row{
		"mplsInSegmentInterface": Int(13), "mplsInSegmentLabel": Int(21), "mplsInSegmentXCIndex": Text(transportIndex), "mplsInSegmentOwner": Enum(owner),
	})
	tx.Put("mplsInSegmentMapIndex", tx.inSegmentMapIndex(Sized(transportIndex)), Text(transportIndex))
	for _, xc := range []Index{forwardXC, reverseXC} {
		tx.AddRow("mplsXCTable", xc, Row{"mplsXCLspId": Hex("0102"), "mplsXCOwner": Enum(owner)})
	}
}

func (tx *Tx) extendXC(xc, opposite, tunnel Index) {
	tx.AddRow("mplsXCExtTable", xc, Row{"mplsXCExtTunnelPointer": Pointer("mplsTunnelName", tunnel), "mplsXCExtOppositeDirXCPtr": Pointer("mplsXCLspId", opposite)})
}
