package simulator

import (
	"fmt"
	"net"
	"strings"
	"testing"

	"github.com/gosnmp/gosnmp"

	"github.com/mibgate/mibgate/snmpclient"
)

func receive(t *testing.T, conn net.PacketConn, decoder *gosnmp.GoSNMP) (*gosnmp.SnmpPacket, net.Addr) {
	t.Helper()
	buffer := make([]byte, largestSize)
	n, from, err := conn.ReadFrom(buffer)
	if err != nil {
		t.Fatal(err)
	}
	packet, err := decoder.UnmarshalTrap(buffer[:n], true)
	if err != nil {
		t.Fatal(err)
	}
	return packet, from
}

func TestEventsChangeTheRouterAndNotify(t *testing.T) {
	conn := listen(t)
	m := manage(t, P2MPBranch(P2MPDraftRoot), Options{Traps: TrapTarget{Address: conn.LocalAddr().String()}})
	a, tunnel := m.agent, P2MPSignalled
	destination, xcs := m.router.Rows("mplsTeP2mpTunnelDestTable")[0], m.router.Rows("mplsXCTable")
	for _, test := range []struct {
		event func() error
		trap  string // its OID, then its values
		then  write
	}{
		{func() error { return a.TunnelDown(tunnel) }, ".1.3.6.1.2.1.10.166.3.0.2 1 2", write{"mplsTeP2mpTunnelDestOperStatus", destination, Int(2)}},
		{func() error { return a.TunnelUp(tunnel) }, ".1.3.6.1.2.1.10.166.3.0.1 1 1", write{"mplsTunnelStateTransitions", tunnel, Int(3)}},
		{func() error { return a.TunnelRerouted(tunnel, lsrC1) }, ".1.3.6.1.2.1.10.166.3.0.3 1 1", write{"mplsTunnelARHopIpAddr", Arcs(1, 1), Address(lsrC1)}},
		{func() error { return a.TunnelReoptimized(tunnel, lsrC2) }, ".1.3.6.1.2.1.10.166.3.0.4 1 1", write{"mplsTunnelPathChanges", tunnel, Int(2)}},
		{func() error { return a.DestinationDown(destination) }, ".1.3.6.1.3.9001.0.2 1 2", write{"mplsTunnelOperStatus", tunnel, Int(1)}},
		{func() error { return a.DestinationUp(destination) }, ".1.3.6.1.3.9001.0.1 1 1", write{"mplsTeP2mpTunnelDestStateTransitions", destination, Int(5)}},
		{func() error { return a.CrossConnectsDown(xcs[0], xcs[2]) }, ".1.3.6.1.2.1.10.166.2.0.2 2 2", write{"mplsXCOperStatus", xcs[1], Int(2)}},
		{func() error { return a.CrossConnectsUp(xcs[0], xcs[1]) }, ".1.3.6.1.2.1.10.166.2.0.1 1 1", write{"mplsXCOperStatus", xcs[2], Int(2)}},
		{func() error { return a.LinkDown(21) }, ".1.3.6.1.6.3.1.1.5.3 21 1 2", write{"ifOperStatus", Arcs(21), Int(2)}},
		{func() error { return a.LinkUp(21) }, ".1.3.6.1.6.3.1.1.5.4 21 1 1", write{"ifOperStatus", Arcs(21), Int(1)}},
		{a.ColdStart, ".1.3.6.1.6.3.1.1.5.1", write{"mplsTunnelPathChanges", tunnel, Int(0)}},
	} {
		if err := test.event(); err != nil {
			t.Fatal(err)
		}
		packet, _ := receive(t, conn, &gosnmp.GoSNMP{})
		var values []string
		for _, v := range packet.Variables[1:] {
			values = append(values, fmt.Sprint(v.Value))
		}
		if got := strings.Join(values, " "); got != test.trap {
			t.Errorf("got the trap %s, want %s", got, test.trap)
		}
		m.want(test.then)
	}
	if err := a.LinkDown(99); err == nil {
		t.Error("an interface that does not exist went down")
	}
}

func TestTrapVersions(t *testing.T) {
	conn := listen(t)
	a := manage(t, RFC3812(), Options{Users: []snmpclient.User{operator}}).agent
	send := func(target TrapTarget) error {
		target.Address = conn.LocalAddr().String()
		if err := a.SetTrapTarget(target); err != nil {
			return err
		}
		return a.TunnelDown(RFC3812Tunnel)
	}

	if err := send(TrapTarget{Version: snmpclient.V1}); err != nil {
		t.Fatal(err)
	}
	if p, _ := receive(t, conn, &gosnmp.GoSNMP{}); p.Enterprise != ".1.3.6.1.2.1.10.166.3" || p.GenericTrap != 6 || p.SpecificTrap != 2 || len(p.Variables) != 2 {
		t.Errorf("the SNMPv1 trap is %+v", p.SnmpTrap)
	}

	if err := send(TrapTarget{Version: snmpclient.V3}); err != nil {
		t.Fatal(err)
	}
	decoder := &gosnmp.GoSNMP{Version: gosnmp.Version3, SecurityModel: gosnmp.UserSecurityModel, SecurityParameters: must(localize(operator, a.EngineID())).keys}
	if p, _ := receive(t, conn, decoder); p.MsgFlags&gosnmp.AuthPriv != gosnmp.AuthPriv || len(p.Variables) != 4 {
		t.Errorf("the SNMPv3 trap has flags %s and %d varbinds", p.MsgFlags, len(p.Variables))
	}

	acknowledged := make(chan error)
	go func() { acknowledged <- send(TrapTarget{Inform: true}) }()
	inform, from := receive(t, conn, &gosnmp.GoSNMP{})
	if inform.PDUType != gosnmp.InformRequest {
		t.Errorf("the inform is a %s", inform.PDUType)
	}
	inform.PDUType = gosnmp.GetResponse
	must(conn.WriteTo(must(inform.MarshalMsg()), from))
	if err := <-acknowledged; err != nil {
		t.Error(err)
	}
}

func TestV3InformsDiscoverTheirReceiver(t *testing.T) {
	free := listen(t)
	address := free.LocalAddr().String()
	free.Close()
	receiver, informs := gosnmp.NewTrapListener(), make(chan gosnmp.PDUType, 3)
	receiver.Params = &gosnmp.GoSNMP{
		Version: gosnmp.Version3, SecurityModel: gosnmp.UserSecurityModel,
		SecurityParameters: must(localize(operator, enginePrefix+"receiver")).keys,
	}
	receiver.OnNewTrap = func(p *gosnmp.SnmpPacket, _ *net.UDPAddr) { informs <- p.PDUType }
	failed := make(chan error, 1)
	go func() { failed <- receiver.Listen(address) }()
	select {
	case <-receiver.Listening():
		defer receiver.Close()
	case err := <-failed:
		t.Fatal(err)
	}

	a := manage(t, RFC3812(), Options{Traps: TrapTarget{Address: address, Version: snmpclient.V3, User: operator, Inform: true}}).agent
	if err := a.ColdStart(); err != nil {
		t.Fatal(err)
	}
	if got := <-informs; got != gosnmp.InformRequest {
		t.Errorf("the receiver got a %s", got)
	}
}
