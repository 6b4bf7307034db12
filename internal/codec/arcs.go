package codec

import (
	"errors"
	"math"
	"net/netip"

	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

// Arcs is what is left of an index. Once it is found wanting, it yields zeros.
type Arcs struct {
	Rest snmpclient.OID
	Err  error

	last netip.Addr // the latest typed address that was not empty
}

func (a *Arcs) fail(reason string) {
	if a.Err == nil {
		a.Rest, a.Err = "", errors.New(reason)
	}
}

func (a *Arcs) number() uint32 {
	if a.Rest == "" {
		a.fail("it ends too soon")
		return 0
	}
	var head snmpclient.OID
	head, a.Rest = a.Rest.Split(1)
	return head.Arc(0)
}

func (a *Arcs) take(n uint32) (head snmpclient.OID) {
	if uint64(n) > uint64(a.Rest.Len()) {
		a.fail("a length in it runs past its end")
		return ""
	}
	head, a.Rest = a.Rest.Split(int(n))
	return head
}

// fixed takes n octets, and octets as many as a leading length says.
func (a *Arcs) fixed(n uint32) []byte {
	arcs := a.take(n)
	octets := make([]byte, arcs.Len())
	for i := range octets {
		if arcs.Arc(i) > math.MaxUint8 {
			a.fail("an octet in it is above 255")
		}
		octets[i] = byte(arcs.Arc(i))
	}
	return octets
}

func (a *Arcs) octets() []byte { return a.fixed(a.number()) }

// fixedNumber takes a number in four octets.
func (a *Arcs) fixedNumber() (n uint32) {
	for _, octet := range a.fixed(4) {
		n = n<<8 | uint32(octet)
	}
	return n
}

// address takes an InetAddressType and an InetAddress, which may be empty.
func (a *Arcs) address() netip.Addr {
	kind, octets := a.number(), a.octets()
	addr, ok := netip.AddrFromSlice(octets)
	if !ok && len(octets) > 0 || family(addr) != uint64(kind) {
		a.fail("an address in it does not fit its type")
	}
	if ok {
		a.last = addr
	}
	return addr
}

func (a *Arcs) addressKey(addr netip.Addr) value.Value {
	if !addr.IsValid() {
		a.fail("it lacks an address")
	}
	return value.Text(addr.String())
}

func fixedArcs(octets []byte) snmpclient.OID {
	arcs := make([]uint32, len(octets))
	for i, octet := range octets {
		arcs[i] = uint32(octet)
	}
	return snmpclient.NewOID(arcs...)
}

func octetArcs(octets []byte) snmpclient.OID {
	return snmpclient.NewOID(uint32(len(octets))) + fixedArcs(octets)
}

func addressArcs(addr netip.Addr) snmpclient.OID {
	return snmpclient.NewOID(uint32(family(addr))) + octetArcs(addr.AsSlice())
}
