package simulator

import (
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/gosnmp/gosnmp"

	"github.com/mibgate/mibgate/snmpclient"
)

var (
	create, remove, suspend, resume = Enum("createAndGo"), Enum("destroy"), Enum("notInService"), Enum("active")

	newTunnel = TunnelIndex(1, 0, "192.0.2.1", "192.0.2.2")
)

func TestRefusedSetsChangeNothing(t *testing.T) {
	tunnel := P2MPConfigured
	for name, test := range map[string]struct {
		write write
		want  gosnmp.SNMPError
		inV1  gosnmp.SNMPError
	}{
		"read-only":              {write{"mplsTunnelOperStatus", tunnel, Enum("up")}, gosnmp.NotWritable, gosnmp.NoSuchName},
		"unknown object":         {write{"1.3.6.1.99", Scalar, Int(1)}, gosnmp.NotWritable, gosnmp.NoSuchName},
		"wrong type":             {write{"mplsTunnelAdminStatus", tunnel, Exact(snmpclient.Value{Type: snmpclient.Gauge32})}, gosnmp.WrongType, gosnmp.BadValue},
		"no such member":         {write{"mplsTunnelAdminStatus", tunnel, Int(4)}, gosnmp.WrongValue, gosnmp.BadValue},
		"out of range":           {write{"mplsTunnelSetupPrio", tunnel, Int(8)}, gosnmp.WrongValue, gosnmp.BadValue},
		"wrong size":             {write{"mplsTunnelHopLspId", Arcs(1, 1, 1), Text("abc")}, gosnmp.WrongLength, gosnmp.BadValue},
		"createAndWait":          {write{"mplsTunnelRowStatus", newTunnel, Enum("createAndWait")}, gosnmp.WrongValue, gosnmp.BadValue},
		"short index":            {write{"mplsTunnelRowStatus", Arcs(1, 0), create}, gosnmp.NoCreation, gosnmp.NoSuchName},
		"index out of range":     {write{"mplsTunnelRowStatus", Arcs(65536, 0, 1, 2), create}, gosnmp.NoCreation, gosnmp.NoSuchName},
		"no such interface":      {write{"ifAlias", Arcs(99), Text("x")}, gosnmp.NoCreation, gosnmp.NoSuchName},
		"scalar with an index":   {write{"sysName", Arcs(1), Text("x")}, gosnmp.NoCreation, gosnmp.NoSuchName},
		"column of no row":       {write{"mplsTunnelName", newTunnel, Text("x")}, gosnmp.InconsistentName, gosnmp.NoSuchName},
		"activating no row":      {write{"mplsTunnelRowStatus", newTunnel, resume}, gosnmp.InconsistentValue, gosnmp.BadValue},
		"creating twice":         {write{"mplsTunnelRowStatus", tunnel, create}, gosnmp.InconsistentValue, gosnmp.BadValue},
		"active row":             {write{"mplsTunnelName", tunnel, Text("x")}, gosnmp.InconsistentValue, gosnmp.BadValue},
		"missing column":         {write{"mplsOutSegmentRowStatus", Sized("\x09"), create}, gosnmp.InconsistentValue, gosnmp.BadValue},
		"tree before its tunnel": {write{"mplsTeP2mpTunnelRowStatus", newTunnel, create}, gosnmp.InconsistentValue, gosnmp.BadValue},
		"tunnel under a tree":    {write{"mplsTunnelRowStatus", tunnel, remove}, gosnmp.InconsistentValue, gosnmp.BadValue},
	} {
		t.Run(name, func(t *testing.T) {
			m := manage(t, P2MPRoot(P2MPDraftRoot), Options{})
			before := m.router.Dump()
			for version, want := range map[gosnmp.SnmpVersion]gosnmp.SNMPError{gosnmp.Version2c: test.want, gosnmp.Version1: test.inV1} {
				m.Version = version
				if got := m.set(write{"mplsTunnelResourceRowStatus", Arcs(1), create}, test.write); got != (refusal{want, 2}) {
					t.Errorf("v%s: got %s at %d, want %s at 2", version, got.status, got.blamed, want)
				}
			}
			if diff := cmp.Diff(before, m.router.Dump()); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestATreeComesUpWhenCompleteAndLeavesNothing(t *testing.T) {
	m := manage(t, Empty(), Options{})
	before, tunnel := m.router.Dump(), P2MPConfigured
	destination := RootDestination(tunnel, "192.0.2.65")
	m.mustSet(write{"mplsTeP2mpTunnelRowStatus", tunnel, create}, write{"mplsTunnelRowStatus", tunnel, create},
		write{"mplsTunnelAdminStatus", tunnel, Enum("up")},
		write{"mplsTunnelResourcePointer", tunnel, Pointer("mplsTunnelResourceMaxRate", Arcs(1))})
	m.mustSet(write{"mplsTeP2mpTunnelDestRowStatus", destination, create})
	m.want(write{"mplsTunnelOperStatus", tunnel, Enum("down")}, write{"mplsTeP2mpTunnelDestOperStatus", destination, Enum("down")},
		write{"mplsTunnelOwner", tunnel, Enum("snmp")}, write{"mplsTunnelRole", tunnel, Enum("head")},
		write{"mplsTunnelPerfErrors", tunnel, Int(0)}, write{"mplsTunnelConfigured", Scalar, Int(1)})

	m.mustSet(write{"mplsTunnelResourceRowStatus", Arcs(1), create})
	m.want(write{"mplsTunnelOperStatus", tunnel, Enum("up")}, write{"mplsTeP2mpTunnelDestOperStatus", destination, Enum("up")},
		write{"mplsTeP2mpTunnelActive", Scalar, Int(1)}, write{"mplsTunnelResourceIndexNext", Scalar, Int(2)})

	m.mustSet(write{"mplsTunnelAdminStatus", tunnel, Enum("down")})
	m.want(write{"mplsTunnelStateTransitions", tunnel, Int(2)}, write{"mplsTeP2mpTunnelDestStateTransitions", destination, Int(2)},
		write{"mplsTunnelActive", Scalar, Int(0)})

	m.mustSet(write{"mplsTunnelRowStatus", tunnel, remove}, write{"mplsTeP2mpTunnelRowStatus", tunnel, remove},
		write{"mplsTeP2mpTunnelDestRowStatus", destination, remove}, write{"mplsTunnelResourceRowStatus", Arcs(1), remove})
	if diff := cmp.Diff(before, m.router.Dump()); diff != "" {
		t.Error(diff)
	}
}

func TestExtensionsGoWithTheirParent(t *testing.T) {
	m := manage(t, Empty(), Options{})
	before, direction := m.router.Dump(), write{"gmplsTunnelDirection", newTunnel, Enum("bidirectional")}
	if got := m.set(direction); got.status != gosnmp.InconsistentName {
		t.Errorf("without a tunnel: %s", got.status)
	}
	m.mustSet(write{"mplsTunnelRowStatus", newTunnel, create})
	if got := m.set(direction); got.status != gosnmp.InconsistentValue {
		t.Errorf("under an active tunnel: %s", got.status)
	}
	m.mustSet(write{"mplsTunnelRowStatus", newTunnel, suspend})
	m.mustSet(direction, write{"mplsTunnelName", newTunnel, Text("renamed")}, write{"mplsTunnelRowStatus", newTunnel, resume})
	m.want(direction, write{"gmplsTunnelPathComp", newTunnel, Enum("dynamicFull")}, write{"mplsTunnelRowStatus", newTunnel, resume})
	m.mustSet(write{"mplsTunnelRowStatus", newTunnel, remove})
	if diff := cmp.Diff(before, m.router.Dump()); diff != "" {
		t.Error(diff)
	}
}

func TestSegmentsFollowTheirCrossConnect(t *testing.T) {
	m := manage(t, Empty(), Options{})
	before, in, xc := m.router.Dump(), Sized("\x15"), XCIndex("\x37", "\x15", NoSegment)
	m.mustSet(write{"mplsXCRowStatus", xc, create}, write{"mplsXCExtOppositeDirXCPtr", xc, Pointer("0.0", "")})
	m.want(write{"mplsXCOperStatus", xc, Enum("down")})
	m.mustSet(write{"mplsInSegmentRowStatus", in, create}, write{"mplsInSegmentInterface", in, Int(10)}, write{"mplsInSegmentLabel", in, Int(7)})
	m.mustSet(write{"mplsTunnelRowStatus", newTunnel, create}, write{"mplsTunnelXCPointer", newTunnel, Pointer("mplsXCLspId", xc)})
	m.want(write{"mplsXCOperStatus", xc, Enum("up")}, write{"mplsInSegmentXCIndex", in, Hex("37")},
		write{"mplsInSegmentMapIndex", Dotted("10.7.2.0.0"), Hex("15")}, write{"mplsInterfacePerfInLabelsInUse", Arcs(10), Int(1)},
		write{"mplsXCExtTunnelPointer", xc, Pointer("mplsTunnelName", newTunnel)})
	m.mustSet(write{"mplsXCAdminStatus", xc, Enum("down")})
	m.want(write{"mplsXCOperStatus", xc, Enum("down")})
	m.mustSet(write{"mplsXCRowStatus", xc, remove})
	m.want(write{"mplsInSegmentXCIndex", in, Hex("00")})
	m.mustSet(write{"mplsInSegmentRowStatus", in, remove}, write{"mplsTunnelRowStatus", newTunnel, remove})
	if diff := cmp.Diff(before, m.router.Dump()); diff != "" {
		t.Error(diff)
	}
}

func TestNodesAreMappedAndPinTheIdentity(t *testing.T) {
	m := manage(t, Empty(), Options{})
	m.mustSet(write{"mplsIdNodeId", Scalar, Int(10)})
	m.mustSet(write{nodeConfig + "RowStatus", Arcs(1), create}, write{nodeConfig + "GlobalId", Arcs(1), Hex("000004d2")}, write{nodeConfig + "NodeId", Arcs(1), Int(10)})
	m.want(write{"mplsTunnelExtNodeIpMapLocalId", Dotted("0.0.4.210.10"), Int(1)}, write{nodeConfig + "LocalIdNext", Scalar, Int(2)})
	if got := m.set(write{"mplsIdNodeId", Scalar, Int(11)}); got.status != gosnmp.InconsistentValue {
		t.Errorf("changing a node id in use: %s", got.status)
	}
	m.mustSet(write{nodeConfig + "RowStatus", Arcs(1), remove}, write{"mplsIdNodeId", Scalar, Int(11)})
	if rows := m.router.Rows("mplsTunnelExtNodeIpMapTable"); len(rows) != 0 {
		t.Errorf("the map still has %v", rows)
	}
}

func TestMVRFsAreCounted(t *testing.T) {
	m, vrf := manage(t, Empty(), Options{}), Sized("red")
	m.mustSet(write{"mvpnGenRowStatus", vrf, create}, write{"mvpnGenCmcastRouteProtocol", vrf, Enum("bgp")}, write{"mvpnBgpGenMode", vrf, Enum("spt-only")})
	policy := vrf + Inet("232.1.1.0") + Arcs(24) + Sized("\x00\x00\x00\x00") + Arcs(0)
	m.mustSet(write{"mvpnSpmsiConfigRowStatus", policy, create})
	m.want(write{"mvpnMvrfNumberBgp", Scalar, Int(1)}, write{"mvpnMvrfNumberPim", Scalar, Int(0)},
		write{"mvpnSpmsiConfigCmcastGroupAddress", policy, Address("232.1.1.0")},
		write{"mvpnGenOperStatusChange", vrf, Enum("modifiedMvrfSpmsiConfig")})
}

func TestRebootLosesOnlyVolatileRowsThatWereSet(t *testing.T) {
	m := manage(t, RFC3812(), Options{})
	m.mustSet(write{"mplsTunnelResourceRowStatus", Arcs(1), create}, write{"mplsTunnelResourceRowStatus", Arcs(2), create},
		write{"mplsTunnelResourceStorageType", Arcs(2), Enum("nonVolatile")})
	m.router.Reboot()
	if diff := cmp.Diff([]Index{Arcs(2), Arcs(5)}, m.router.Rows("mplsTunnelResourceTable")); diff != "" {
		t.Error(diff)
	}
	m.want(write{"mplsTunnelStateTransitions", RFC3812Tunnel, Int(0)}, write{"mplsTunnelResourceIndexNext", Scalar, Int(1)})
}
