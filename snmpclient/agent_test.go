package snmpclient

import (
	"bytes"
	"cmp"
	"encoding/asn1"
	"flag"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/gosnmp/gosnmp"
	"go.uber.org/goleak"
)

func TestMain(m *testing.M) {
	// A fixed seed draws the same cases in every run. -rapid.seed=0 explores instead.
	if err := flag.Set("rapid.seed", "3416"); err != nil {
		panic(err)
	}
	goleak.VerifyTestMain(m)
}

// The scripted agent reads requests with gosnmp and writes replies byte by byte,
// so it shares no codec with what the client receives with.

const (
	community = "s3cret-community"
	// patient is the timeout where every request is answered, and hasty where
	// some are not. A test that uses hasty must bear a few more being late.
	patient = 30 * time.Second
	hasty   = 60 * time.Millisecond
)

func oid(dotted string) OID {
	o, err := ParseOID(dotted)
	if err != nil {
		panic(err)
	}
	return o
}

func tlv(tag byte, parts ...[]byte) []byte {
	content := bytes.Join(parts, nil)
	if n := len(content); n >= 0x80 {
		return append([]byte{tag, 0x82, byte(n >> 8), byte(n)}, content...)
	}
	return append([]byte{tag, byte(len(content))}, content...)
}

func berInt(n int) []byte {
	b, _ := asn1.Marshal(n)
	return b
}

func berText(s string) []byte { return tlv(0x04, []byte(s)) }

func berOID(o OID) []byte {
	arcs := make(asn1.ObjectIdentifier, o.Len())
	for i := range arcs {
		arcs[i] = int(o.Arc(i))
	}
	b, _ := asn1.Marshal(arcs)
	return b
}

var berNull, berNoSuchInstance, berEndOfView = tlv(0x05), tlv(0x81), tlv(0x82)

// An object is a varbind with its value as it travels.
type object struct {
	name  OID
	value []byte
}

func berObjects(objects []object) []byte {
	var list []byte
	for _, o := range objects {
		list = append(list, tlv(0x30, berOID(o.name), o.value)...)
	}
	return tlv(0x30, list)
}

// A message is an SNMPv1 or SNMPv2c message.
type message struct {
	version     gosnmp.SnmpVersion
	community   string
	kind        gosnmp.PDUType
	id          int
	status      Status
	blamed      int
	repetitions int // of a GETBULK that was received
	objects     []object
}

func (m message) bytes() []byte {
	body := tlv(byte(m.kind), berInt(m.id), berInt(int(m.status)), berInt(m.blamed), berObjects(m.objects))
	return tlv(0x30, berInt(int(m.version)), berText(m.community), body)
}

func (m message) values() int { return len(m.objects) * max(m.repetitions, 1) }

func (m message) reply(objects ...object) message {
	m.kind, m.repetitions, m.objects = gosnmp.GetResponse, 0, objects
	return m
}

func (m message) refusal(status Status, blamed int) message {
	m = m.reply(m.objects...)
	m.status, m.blamed = status, blamed
	return m
}

func messageOf(p *gosnmp.SnmpPacket) message {
	m := message{version: p.Version, community: p.Community, kind: p.PDUType, id: int(p.RequestID), repetitions: int(p.MaxRepetitions)}
	for _, v := range p.Variables {
		m.objects = append(m.objects, object{oid(v.Name), berNull})
	}
	return m
}

// A mib is what an agent holds, in the order in which it returns it.
type mib []object

// entry is mplsTunnelEntry.
var entry = oid("1.3.6.1.2.1.10.166.3.2.2.1")

func column(c int) OID { return entry + NewOID(uint32(c)) }

func columns(n int) (roots []OID) {
	for c := range n {
		roots = append(roots, column(c+1))
	}
	return roots
}

// row returns an index that ends in 192.168.1.1 as a number, which is above 2^31.
func row(r int) OID { return NewOID(uint32(r), 3232235777) }

// table returns columns with the given numbers of rows, counting both from 1.
func table(rows ...int) (m mib) {
	for c, n := range rows {
		for r := range n {
			m = append(m, object{column(c+1) + row(r+1), berText(fmt.Sprintf("%d/%d", c+1, r+1))})
		}
	}
	return m
}

func (m mib) find(name OID) int {
	return slices.IndexFunc(m, func(o object) bool { return o.name == name })
}

func (m mib) after(name OID) object {
	i := m.find(name) + 1
	if i == 0 {
		i = slices.IndexFunc(m, func(o object) bool { return o.name > name })
	}
	if i < 0 || i == len(m) {
		return object{name, berEndOfView}
	}
	return m[i]
}

// answer is what a faultless agent replies.
func (m mib) answer(q message) message {
	var objects []object
	for i := range q.values() {
		name := q.objects[i%len(q.objects)].name
		if i >= len(q.objects) {
			name = objects[i-len(q.objects)].name
		}
		o := object{name, berNoSuchInstance}
		if q.kind == gosnmp.GetNextRequest || q.kind == gosnmp.GetBulkRequest {
			o = m.after(name)
		} else if at := m.find(name); at >= 0 {
			o = m[at]
		}
		if q.version == gosnmp.Version1 && len(o.value) > 0 && o.value[0] >= 0x80 {
			return q.refusal(NoSuchName, i+1)
		}
		objects = append(objects, o)
	}
	return q.reply(objects...)
}

// A script returns the datagrams that answer a request.
type script func(q message) [][]byte

func send(replies ...message) (datagrams [][]byte) {
	for _, reply := range replies {
		datagrams = append(datagrams, reply.bytes())
	}
	return datagrams
}

func (m mib) script(q message) [][]byte { return send(m.answer(q)) }

// A tester is a *testing.T or a *rapid.T.
type tester interface {
	Helper()
	Cleanup(func())
	Fatalf(format string, args ...any) //nolint:forbidigo // testing's own signature
}

type agent struct {
	conn *net.UDPConn

	mu    sync.Mutex
	asked []message
}

func listenUDP(t tester, ip string) *net.UDPConn {
	t.Helper()
	conn, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(netip.AddrPortFrom(netip.MustParseAddr(ip), 0)))
	if err != nil {
		t.Fatalf("%v", err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	return conn
}

// serve answers on out what arrives on in, one datagram at a time.
func serve(t tester, in, out *net.UDPConn, answer func(datagram []byte) [][]byte) {
	var serving sync.WaitGroup
	serving.Go(func() {
		buffer := make([]byte, 1<<16)
		for {
			n, from, err := in.ReadFromUDPAddrPort(buffer)
			if err != nil {
				return
			}
			for _, reply := range answer(slices.Clone(buffer[:n])) {
				_, _ = out.WriteToUDPAddrPort(reply, from)
			}
		}
	})
	t.Cleanup(func() {
		_ = in.Close()
		serving.Wait()
	})
}

func startAgent(t tester, play script) *agent {
	t.Helper()
	conn := listenUDP(t, "127.0.0.1")
	return startAgentOn(t, conn, conn, play)
}

func startAgentOn(t tester, in, out *net.UDPConn, play script) *agent {
	a := &agent{conn: in}
	serve(t, in, out, func(datagram []byte) [][]byte {
		packet, err := new(gosnmp.GoSNMP).SnmpDecodePacket(datagram)
		if err != nil || packet.Community != community {
			return nil
		}
		return play(a.record(packet))
	})
	return a
}

func (a *agent) record(packet *gosnmp.SnmpPacket) message {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.asked = append(a.asked, messageOf(packet))
	return a.asked[len(a.asked)-1]
}

func (a *agent) requests() []message {
	a.mu.Lock()
	defer a.mu.Unlock()
	return slices.Clone(a.asked)
}

func (a *agent) client(t tester, config Config) *Client {
	t.Helper()
	config.Address, config.Community = a.conn.LocalAddr().String(), community
	config.Timeout = cmp.Or(config.Timeout, patient)
	c, err := New(config)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return c
}
