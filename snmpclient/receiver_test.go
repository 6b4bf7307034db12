package snmpclient

import (
	"fmt"
	"testing"
	"time"

	"github.com/gosnmp/gosnmp"
)

func TestListenerKeepsTheTimeWindow(t *testing.T) {
	in := newInbox(byUser)
	for _, step := range []struct {
		why            string
		after          time.Duration
		boots, seconds uint32
		timely         bool
	}{
		{"the first", 0, 5, 1000, true},
		{"overtaken on the way", 0, 5, 900, true},
		{"too old", 0, 5, 800, false},
		{"an earlier boot", 0, 4, 5000, false},
		{"replayed later", 200 * time.Second, 5, 1000, false},
		{"replayed again", 0, 5, 1000, false},
		{"a reboot", 0, 6, 400, true},
		{"a restart with the same boots", 0, 6, 10, false},
		{"not in step", 0, 6, 100, false},
		{"in step", 60 * time.Second, 6, 160, true},
		{"on the new clock", 0, 6, 161, true},
	} {
		for _, p := range in.usm.peers {
			p.latest.heard, p.refused.heard = p.latest.heard.Add(-step.after), p.refused.heard.Add(-step.after)
		}
		in.accepted = nil
		if in.receive(router, downV3(gosnmp.SNMPv2Trap, operator, routerEngine, step.boots, step.seconds)); (in.accepted != nil) != step.timely {
			t.Fatalf("%s: accepted %v, want %t", step.why, in.accepted, step.timely)
		}
	}
}

func TestListenerBoundsItsKeys(t *testing.T) {
	in := newInbox(byUser)
	for i := range mostPeers {
		in.usm.peers[peerKey{engineID: fmt.Sprint(i)}] = nil
	}
	in.receive(router, downV3(gosnmp.SNMPv2Trap, operator, routerEngine, 1, 1))
	if in.want(t, 0, "0: "+downLine); len(in.usm.peers) != mostPeers || in.usm.peers[peerKey{router, routerEngine, operator}] == nil {
		t.Errorf("%d sets of keys are kept, want %d with the newest", len(in.usm.peers), mostPeers)
	}
}

func TestListenerLeadsAnInformThroughDiscovery(t *testing.T) {
	in := newInbox(byCommunity, byUser)
	local := string(in.EngineID())
	exchange := func(datagram []byte, as User, kind gosnmp.PDUType, first OID) *gosnmp.UsmSecurityParameters {
		t.Helper()
		reply, err := decodeV3(in.receive(router, datagram), as, local)
		if err != nil || reply.MsgID != 5 || reply.PDUType != kind || reply.MsgFlags != as.level() || oid(reply.Variables[0].Name) != first {
			t.Fatalf("got %+v, %v; want %v of %s", reply, err, kind, first)
		}
		if kind == gosnmp.GetResponse && (reply.RequestID != 6 || reply.ContextName != "red" || len(reply.Variables) != 3) {
			t.Fatalf("the acknowledgement %+v does not mirror the inform", reply)
		}
		return reply.SecurityParameters.(*gosnmp.UsmSecurityParameters)
	}
	probe := encodeV3(gosnmp.SnmpPacket{MsgID: 5, MsgFlags: gosnmp.Reportable, PDUType: gosnmp.GetRequest}, gosnmpKeys(User{}, "", 0, 0))
	if found := exchange(probe, User{}, gosnmp.Report, unknownEngine); found.AuthoritativeEngineID != local {
		t.Fatalf("discovery found %x, want %x", found.AuthoritativeEngineID, local)
	}
	signer, wrong := operator, operator
	signer.Priv, wrong.AuthPassword = "", "wrong password"
	now := exchange(downV3(gosnmp.InformRequest, operator, local, 0, 0), signer, gosnmp.Report, notInTimeWindow)
	boots, seconds := now.AuthoritativeEngineBoots, now.AuthoritativeEngineTime
	exchange(downV3(gosnmp.InformRequest, operator, local, boots, seconds+1000), signer, gosnmp.Report, notInTimeWindow)
	in.want(t, 0)
	exchange(downV3(gosnmp.InformRequest, operator, local, boots, seconds), operator, gosnmp.GetResponse, sysUpTime)
	in.want(t, 0, "1: "+downLine)

	exchange(downV3(gosnmp.InformRequest, wrong, local, boots, seconds), User{Name: "gw"}, gosnmp.Report, wrongDigest)
	in.want(t, 2)
	exchange(downV3(gosnmp.InformRequest, operator, routerEngine, 1, 1), User{Name: "gw"}, gosnmp.Report, unknownEngine)
	in.want(t, 2)

	if reply := newInbox(byCommunity).receive(router, probe); reply != nil {
		t.Error("a router without SNMPv3 got a Report")
	}
	if again := newReceiver(162); again.engineID != local || newReceiver(1162).engineID == local {
		t.Errorf("the engine id %x must depend on the port, and on nothing that a restart changes", local)
	}
}
