package simulator

import "maps"

// With returns a copy of the row in which more's values are added or prevail.
func (r Row) With(more Row) Row {
	merged := maps.Clone(r)
	maps.Copy(merged, more)
	return merged
}

// Traffic is the counters PREFIXPackets, PREFIXHCPackets, PREFIXBytes and
// PREFIXHCBytes of a flow of 500-byte packets.
func Traffic(prefix string, packetsPerSecond uint32) Row {
	packets, bytes := Counter(0, packetsPerSecond), Counter(0, packetsPerSecond*packetSize)
	return Row{prefix + "Packets": packets, prefix + "HCPackets": packets, prefix + "Bytes": bytes, prefix + "HCBytes": bytes}
}

func segmentTraffic(prefix string, packetsPerSecond uint32) Row {
	octets := Counter(0, packetsPerSecond*packetSize)
	return Row{prefix + "Packets": Counter(0, packetsPerSecond), prefix + "Octets": octets, prefix + "HCOctets": octets}
}

// WorkingTunnel is the state of a tunnel that has just come up and has traffic.
func WorkingTunnel(packetsPerSecond uint32) Row {
	running := Counter(0, ticksPerSecond)
	return Traffic("mplsTunnelPerf", packetsPerSecond).With(Row{
		"mplsTunnelAdminStatus": Enum("up"), "mplsTunnelOperStatus": Enum("up"), "mplsTunnelStateTransitions": Int(1),
		"mplsTunnelTotalUpTime": running, "mplsTunnelInstanceUpTime": running, "mplsTunnelPrimaryUpTime": running,
	})
}

// AddExplicitRoute adds strict IPv4 hops as path option 1 of a hop list.
func (tx *Tx) AddExplicitRoute(list uint32, name string, addresses ...string) {
	for i, address := range addresses {
		tx.AddRow("mplsTunnelHopTable", Arcs(list, 1, uint32(i+1)), Row{
			"mplsTunnelHopIpAddr": Address(address), "mplsTunnelHopType": Enum("strict"),
			"mplsTunnelHopPathOptionName": Text(name), "mplsTunnelHopEntryPathComp": Enum("explicit"),
		})
	}
}

// AddActualRoute adds IPv4 hops to mplsTunnelARHopTable.
func (tx *Tx) AddActualRoute(list uint32, addresses ...string) {
	tx.addRoute("mplsTunnelARHop", list, addresses)
}

// AddComputedRoute adds strict IPv4 hops to mplsTunnelCHopTable.
func (tx *Tx) AddComputedRoute(list uint32, addresses ...string) {
	tx.addRoute("mplsTunnelCHop", list, addresses)
}

func (tx *Tx) addRoute(prefix string, list uint32, addresses []string) {
	for i, address := range addresses {
		tx.AddRow(prefix+"Table", Arcs(list, uint32(i+1)), Row{prefix + "IpAddr": Address(address)})
	}
}

// inSegmentMapIndex returns an in-segment's index in mplsInSegmentMapTable.
func (tx *Tx) inSegmentMapIndex(segment Index) Index {
	pointer := Index(tx.Get("mplsInSegmentLabelPtr", segment).Octets)
	ifIndex, label := tx.number("mplsInSegmentInterface", segment), tx.number("mplsInSegmentLabel", segment)
	return Arcs(uint32(ifIndex), uint32(label), uint32(pointer.Len())) + pointer
}
