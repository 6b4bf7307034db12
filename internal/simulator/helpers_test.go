package simulator

import (
	"net"
	"net/netip"
	"testing"
	"time"

	"github.com/gosnmp/gosnmp"

	"github.com/mibgate/mibgate/snmpclient"
)

// A manager speaks to an agent through gosnmp alone.
type manager struct {
	*gosnmp.GoSNMP
	t      *testing.T
	agent  *Agent
	router *Router
}

func manage(t *testing.T, router *Router, options Options) manager {
	t.Helper()
	agent, err := Serve(router, options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(agent.Close)
	return manager{t: t, agent: agent, router: router}.another()
}

// another returns a manager of the same agent with a socket of its own.
func (m manager) another() manager {
	address := netip.MustParseAddrPort(m.agent.Addr())
	m.GoSNMP = &gosnmp.GoSNMP{
		Target: address.Addr().String(), Port: address.Port(), Version: gosnmp.Version2c, Community: "public", Timeout: time.Minute,
	}
	if err := m.Connect(); err != nil {
		m.t.Fatal(err)
	}
	m.t.Cleanup(func() { m.Conn.Close() })
	return m
}

// A write is one varbind of a SET.
type write struct {
	object string
	index  Index
	value  Value
}

func (m manager) variables(writes []write) (variables []gosnmp.SnmpPDU) {
	m.router.view(func(tx *Tx) {
		for _, w := range writes {
			o, index := tx.mib.instance(w.object, w.index)
			c := tx.cell(o, index, w.value)
			variables = append(variables, variable(snmpclient.Varbind{Name: nameOf(o, index), Value: c.at(0)}))
		}
	})
	return variables
}

func (m manager) set(writes ...write) refusal {
	m.t.Helper()
	reply, err := m.Set(m.variables(writes))
	if err != nil {
		m.t.Fatal(err)
	}
	return refusal{reply.Error, int(reply.ErrorIndex)}
}

func (m manager) mustSet(writes ...write) {
	m.t.Helper()
	if refused := m.set(writes...); refused != (refusal{}) {
		m.t.Fatalf("%s was refused with %s", writes[refused.blamed-1].object, refused.status)
	}
}

// post sends a SET and does not wait for a reply.
func (m manager) post(writes ...write) {
	m.t.Helper()
	if _, err := m.Conn.Write(must(m.SnmpEncodePacket(gosnmp.SetRequest, m.variables(writes), 0, 0))); err != nil {
		m.t.Fatal(err)
	}
}

// want checks the router's values.
func (m manager) want(writes ...write) {
	m.t.Helper()
	for i, want := range m.variables(writes) {
		if got := m.router.Get(writes[i].object, writes[i].index); got != decodedValue(want) {
			m.t.Errorf("%s.%s is %s, want %s", writes[i].object, writes[i].index, got, decodedValue(want))
		}
	}
}

func waitUntil(t *testing.T, condition func() bool) {
	t.Helper()
	for deadline, tick := time.Now().Add(time.Minute), time.Tick(time.Millisecond); !condition(); <-tick {
		if time.Now().After(deadline) {
			t.Fatal("the condition never held")
		}
	}
}

func listen(t *testing.T) net.PacketConn {
	t.Helper()
	conn, err := net.ListenPacket("udp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	_ = conn.SetDeadline(time.Now().Add(time.Minute))
	return conn
}
