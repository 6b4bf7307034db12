package snmpclient

import (
	"bytes"
	"context"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/gosnmp/gosnmp"
)

var (
	router     = netip.MustParseAddr("192.0.2.1") // only ever passed to receive
	tunnelDown = oid("1.3.6.1.2.1.10.166.3.0.2")
	operStatus = column(35) + row(1)
	downLine   = tunnelDown.String() + " " + operStatus.String() + "=INTEGER 2"

	byCommunity = Sender{Community: community}
	byUser      = Sender{Version: V3, User: operator}
)

const routerEngine = "\x80\x00\x00\x00\x04router"

// An inbox is a listener with a record of what its senders were told.
type inbox struct {
	*Listener
	accepted []string // as "SENDER: trap name=value..."
	rejected []error
}

func newInbox(senders ...Sender) *inbox {
	in := new(inbox)
	for i := range senders {
		senders[i].Reject = func(reason error) { in.rejected = append(in.rejected, reason) }
		senders[i].Accept = func(trap OID, varbinds []Varbind) {
			line := fmt.Sprint(i, ": ", trap)
			for _, vb := range varbinds {
				line += fmt.Sprintf(" %s=%s", vb.Name, vb.Value)
			}
			in.accepted = append(in.accepted, line)
		}
	}
	in.Listener = &Listener{usm: newReceiver(162), senders: func(source netip.Addr) []Sender {
		if source != router {
			return nil
		}
		return senders
	}}
	return in
}

// want checks and clears the record.
func (in *inbox) want(t *testing.T, rejected int, accepted ...string) {
	t.Helper()
	if diff := cmp.Diff(accepted, in.accepted); diff != "" || len(in.rejected) != rejected {
		t.Fatalf("rejected %v, want %d; accepted (-want +got):\n%s", in.rejected, rejected, diff)
	}
	in.accepted, in.rejected = nil, nil
}

func downV2(kind gosnmp.PDUType, community string) message {
	return message{version: gosnmp.Version2c, community: community, kind: kind, id: -77, objects: []object{
		{sysUpTime, tlv(0x43, []byte{1})}, {snmpTrapOID, berOID(tunnelDown)}, {operStatus, berInt(2)},
	}}
}

func trapV1(enterprise OID, generic, specific int) []byte {
	return tlv(0x30, berInt(0), berText(community), tlv(0xa4, berOID(enterprise), tlv(0x40, []byte{192, 0, 2, 99}),
		berInt(generic), berInt(specific), tlv(0x43, []byte{1}), berObjects([]object{{operStatus, berInt(2)}})))
}

func downV3(kind gosnmp.PDUType, u User, engineID string, boots, seconds uint32) []byte {
	p := gosnmp.SnmpPacket{MsgID: 5, RequestID: 6, PDUType: kind, MsgFlags: u.level(), ContextName: "red", Variables: []gosnmp.SnmpPDU{
		{Name: sysUpTime.String(), Type: gosnmp.TimeTicks, Value: uint32(1)},
		{Name: snmpTrapOID.String(), Type: gosnmp.ObjectIdentifier, Value: tunnelDown.String()},
		{Name: operStatus.String(), Type: gosnmp.Integer, Value: 2},
	}}
	if kind == gosnmp.InformRequest {
		p.MsgFlags |= gosnmp.Reportable
	}
	return encodeV3(p, gosnmpKeys(u, engineID, boots, seconds))
}

func TestListenerNamesV1TrapsAsRFC3584Does(t *testing.T) {
	in := newInbox(byCommunity)
	mplsTe := oid("1.3.6.1.2.1.10.166.3")
	for generic, want := range map[int]string{0: "1.3.6.1.6.3.1.1.5.1", 2: "1.3.6.1.6.3.1.1.5.3", 5: "1.3.6.1.6.3.1.1.5.6", 6: tunnelDown.String()} {
		in.receive(router, trapV1(mplsTe, generic, 2))
		in.want(t, 0, fmt.Sprintf("0: %s %s=INTEGER 2", want, operStatus))
	}
	for _, codes := range [][2]int{{7, 0}, {-1, 0}, {6, -1}} {
		in.receive(router, trapV1(mplsTe, codes[0], codes[1]))
		in.want(t, 1)
	}
}

func TestListenerGivesEachSenderItsOwn(t *testing.T) {
	other := operator
	other.AuthPassword += "2" // the same name on another router
	in := newInbox(byCommunity, Sender{Version: V1, Community: "other"}, byUser, Sender{Version: V3, User: other}, byUser)
	in.receive(router, downV2(gosnmp.SNMPv2Trap, community).bytes())
	in.want(t, 0, "0: "+downLine)
	in.receive(router, downV2(gosnmp.SNMPv2Trap, "other").bytes())
	in.want(t, 0, "1: "+downLine)
	in.receive(router, downV3(gosnmp.SNMPv2Trap, other, routerEngine, 1, 1))
	in.want(t, 0, "3: "+downLine)
	in.receive(router, downV3(gosnmp.SNMPv2Trap, operator, routerEngine, 1, 1))
	in.want(t, 0, "2: "+downLine, "4: "+downLine)

	other.AuthPassword += "3"
	in.receive(router, downV3(gosnmp.SNMPv2Trap, other, routerEngine, 1, 1))
	wantError(t, in.rejected[0], nil, "authentication password")
	in.want(t, 5)

	if reply := in.receive(router.Next(), downV2(gosnmp.InformRequest, community).bytes()); reply != nil || in.Unknown() != 1 {
		t.Errorf("an unknown source got reply %x and was counted %d times", reply, in.Unknown())
	}
	in.want(t, 0)
}

func TestListenerRejects(t *testing.T) {
	as := func(change func(*User)) []byte {
		user := operator
		change(&user)
		return downV3(gosnmp.SNMPv2Trap, user, routerEngine, 1, 1)
	}
	nameless := downV2(gosnmp.InformRequest, community)
	nameless.objects = nameless.objects[:1]
	for name, test := range map[string]struct {
		sender   Sender
		datagram []byte
		says     string
	}{
		"wrong community":     {byCommunity, downV2(gosnmp.InformRequest, community+"x").bytes(), "wrong community"},
		"no community":        {Sender{}, downV2(gosnmp.InformRequest, "").bytes(), "wrong community"},
		"a request":           {byCommunity, downV2(gosnmp.SetRequest, community).bytes(), "not a notification"},
		"no snmpTrapOID":      {byCommunity, nameless.bytes(), "without snmpTrapOID"},
		"v3 for a community":  {byCommunity, as(func(*User) {}), "configured with a community"},
		"v2c for a user":      {Sender{Version: V3, User: operator, Community: community}, downV2(gosnmp.InformRequest, community).bytes(), "SNMPv3"},
		"wrong user":          {byUser, as(func(u *User) { u.Name = "other" }), "user"},
		"noAuthNoPriv":        {byUser, as(func(u *User) { u.Auth, u.Priv = "", "" }), "security level"},
		"authNoPriv":          {byUser, as(func(u *User) { u.Priv = "" }), "security level"},
		"wrong auth protocol": {byUser, as(func(u *User) { u.Auth = SHA512 }), "authentication password and protocol"},
		"wrong priv password": {byUser, as(func(u *User) { u.PrivPassword += "x" }), "privacy password"},
		"wrong priv protocol": {byUser, as(func(u *User) { u.Priv = DES }), "privacy password and protocol"},
		"gosnmp's panic":      {byUser, []byte{0x30, 0x05, 0x02, 0x01, 0x03, 0x30, 0x00}, "well-formed"},
	} {
		t.Run(name, func(t *testing.T) {
			in := newInbox(test.sender)
			if reply := in.receive(router, test.datagram); reply != nil {
				t.Errorf("it was answered with %x", reply)
			}
			rejected := in.rejected
			in.want(t, 1)
			wantError(t, rejected[0], nil, test.says)
		})
	}
}

func TestListenerRejectsEveryTruncationAndEveryChangeToASignedTrap(t *testing.T) {
	signed := downV3(gosnmp.SNMPv2Trap, operator, routerEngine, 1, 1)
	for _, whole := range [][]byte{trapV1(entry, 6, 1), downV2(gosnmp.InformRequest, community).bytes(), signed} {
		in := newInbox(byCommunity, byUser)
		for n := range whole {
			if reply := in.receive(router, whole[:n]); reply != nil {
				t.Fatalf("%x was answered", whole[:n])
			}
			in.want(t, 2)
		}
	}
	in := newInbox(byUser)
	for bit := range 8 * len(signed) {
		changed := slices.Clone(signed)
		changed[bit/8] ^= 1 << (bit % 8)
		in.receive(router, changed)
		in.want(t, 1)
	}
	if len(in.usm.peers) != 0 {
		t.Errorf("forgeries left %d sets of keys", len(in.usm.peers))
	}
}

func TestListenerServesItsSocket(t *testing.T) {
	for _, ip := range []string{"127.0.0.1", "::1"} {
		sources := make(chan netip.Addr, 1)
		l, err := Listen(net.JoinHostPort(ip, "0"), func(source netip.Addr) []Sender {
			return []Sender{{Community: community, Accept: func(OID, []Varbind) { sources <- source }, Reject: func(error) {}}}
		})
		if err != nil {
			t.Fatal(err)
		}
		_, err = Listen(l.Addr().String(), nil)
		wantError(t, err, nil, "listening for traps")
		ctx, cancel := context.WithCancel(t.Context())
		done := make(chan error, 1)
		go func() { done <- l.Serve(ctx) }()

		// Larger than gosnmp's buffer, and with a value that it could not echo.
		inform := downV2(gosnmp.InformRequest, community)
		inform.objects = append(inform.objects, object{entry, berText(strings.Repeat("x", 5000))}, object{entry, []byte{0x02, 0}})
		conn, buffer := listenUDP(t, ip), make([]byte, 1<<16)
		_, _ = conn.WriteToUDPAddrPort(downV2(gosnmp.InformRequest, "wrong").bytes(), l.Addr())
		_, _ = conn.WriteToUDPAddrPort(inform.bytes(), l.Addr())
		_ = conn.SetReadDeadline(time.Now().Add(patient))
		if n, err := conn.Read(buffer); err != nil || !bytes.Equal(buffer[:n], inform.reply(inform.objects...).bytes()) {
			t.Fatalf("the first reply is not the inform's acknowledgement: %v", err)
		}
		if source := <-sources; source.String() != ip {
			t.Errorf("the source is %s, want %s", source, ip)
		}
		if cancel(); <-done != nil || l.Close() == nil {
			t.Error("Serve must end without an error and close the socket")
		}
	}
}

func FuzzListener(f *testing.F) {
	plain := User{Name: "plain"} // lets the fuzzer reach what lies behind the digest
	local := newReceiver(162)
	f.Add(trapV1(entry, 6, 1))
	f.Add(downV2(gosnmp.InformRequest, community).bytes())
	f.Add(downV3(gosnmp.SNMPv2Trap, operator, routerEngine, 1, 1))
	f.Add(downV3(gosnmp.InformRequest, operator, local.engineID, 1, 1))
	f.Add(downV3(gosnmp.InformRequest, plain, local.engineID, 0, 0))
	f.Add(encodeV3(gosnmp.SnmpPacket{MsgFlags: gosnmp.Reportable, PDUType: gosnmp.GetRequest}, gosnmpKeys(User{}, "", 0, 0)))
	f.Fuzz(func(t *testing.T, datagram []byte) {
		in := newInbox(byCommunity, byUser, Sender{Version: V3, User: plain})
		before := slices.Clone(datagram)
		reply := in.receive(router, datagram)
		switch {
		case !bytes.Equal(before, datagram):
			t.Error("the datagram was changed")
		case len(in.accepted) > 1, in.accepted != nil && in.rejected != nil, in.accepted == nil && in.rejected == nil && reply == nil:
			t.Errorf("accepted %v and rejected %v", in.accepted, in.rejected)
		case in.accepted == nil:
		case in.accepted[0][0] == '0' && !bytes.Contains(datagram, []byte(community)), in.accepted[0][0] == '1' && in.accepted[0] != "1: "+downLine:
			t.Errorf("a forgery was accepted: %v", in.accepted)
		}
	})
}
