package derive

import (
	"encoding/binary"
	"math"
	"net/netip"

	"github.com/mibgate/mibgate/internal/value"
)

var sessionNamers = map[string]Namer{"session-indexes": each(6, sessionIndex)}

var sessionFuncs = map[string]Func{
	"sessions":          {6, sessions},
	"lsp-role":          renamed(map[string]string{"HEAD": "INGRESS", "HEAD_TAIL": "INGRESS", "TRANSIT": "TRANSIT", "TAIL": "EGRESS"}),
	"float":             float(1),
	"float-rate":        float(1000 / 8), // kbit/s to bytes per second
	"route-object-type": firstOf(3, routeObjectType),
	"is-loose":          firstOf(1, func(row []value.Value) value.Value { return when(row[0].Present(), value.Bool(is(row[0], "LOOSE"))) }),
	"prefix":            firstOf(2, prefix),
}

// sessionIndex takes a tunnel row's protocol and role, then its index. At the head,
// instance 0 is the tunnel's configuration rather than anything signalled.
func sessionIndex(row []value.Value) value.Value {
	if !is(row[0], "RSVP") || isHead(row[1]) && row[3].Uint() == 0 {
		return absent
	}
	return hashed(row[2:]...)
}

// sessions takes the same inputs, and lists the members that are sessions.
func sessions(in []Input) value.Value {
	var all []string
	for _, index := range each(len(in), sessionIndex).Apply(in) {
		if index.Present() {
			all = append(all, index.String())
		}
	}
	return value.List(all...)
}

// float returns a func that scales a number and gives it as an ieeefloat32.
func float(factor float64) Func {
	return firstOf(1, func(row []value.Value) value.Value {
		bits := math.Float32bits(float32(float64(row[0].Uint()) * factor))
		return when(row[0].Present(), value.Bytes(string(binary.BigEndian.AppendUint32(nil, bits))))
	})
}

// routeObjectType takes a hop's address, AS number and unnumbered interface.
func routeObjectType(row []value.Value) value.Value {
	addr, err := netip.ParseAddr(row[0].String())
	switch {
	case row[2].Present():
		return value.Text("UNNUMBERED_INTERFACE")
	case row[1].Uint() > math.MaxUint16:
		return value.Text("ASN4")
	case row[1].Present():
		return value.Text("ASN")
	case addr.Is4():
		return value.Text("IPV4")
	}
	return when(err == nil, value.Text("IPV6"))
}

// prefix takes an address and its length. Agents leave that out, or give 0, for a host.
func prefix(row []value.Value) value.Value {
	addr, err := netip.ParseAddr(row[0].String())
	bits := row[1].Uint()
	if bits == 0 {
		bits = uint64(addr.BitLen())
	}
	return when(err == nil && bits <= uint64(addr.BitLen()), value.Text(netip.PrefixFrom(addr, int(bits)).String()))
}
