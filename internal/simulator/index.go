package simulator

import (
	"encoding/binary"
	"net/netip"

	"github.com/mibgate/mibgate/snmpclient"
)

// An Index is what follows an object's OID in the name of an instance. Join
// the parts of one with +.
type Index = snmpclient.OID

// Scalar is the index of a scalar object.
const Scalar Index = "\x00\x00\x00\x00"

// NoSegment is the segment index that stands for none in a cross-connect.
const NoSegment = "\x00"

// Arcs is an index of numbers.
func Arcs(arcs ...uint32) Index { return snmpclient.NewOID(arcs...) }

// Dotted is an index or OID in dotted notation.
func Dotted(text string) Index { return must(snmpclient.ParseOID(text)) }

// Implied is octets without their length: of a fixed size, or IMPLIED.
func Implied(octets string) Index {
	arcs := make([]uint32, len(octets))
	for i := range arcs {
		arcs[i] = uint32(octets[i])
	}
	return Arcs(arcs...)
}

// Sized is octets after their length.
func Sized(octets string) Index { return Arcs(uint32(len(octets))) + Implied(octets) }

// Inet is an InetAddressType and an InetAddress. The empty address is unknown(0).
func Inet(address string) Index {
	if address == "" {
		return Arcs(0, 0)
	}
	octets := addressOctets(address)
	if len(octets) == 4 {
		return Arcs(1) + Sized(octets)
	}
	return Arcs(2) + Sized(octets)
}

// TunnelIndex is the index of mplsTunnelTable. Each LSR id is an IPv4 address
// or a number.
func TunnelIndex(index, instance uint32, ingress, egress string) Index {
	return Arcs(index, instance, lsrID(ingress), lsrID(egress))
}

// XCIndex is the index of mplsXCTable, from the octets of its three parts.
func XCIndex(xc, in, out string) Index { return Sized(xc) + Sized(in) + Sized(out) }

func lsrID(text string) uint32 {
	if id := Dotted(text); id.Len() == 1 {
		return id.Arc(0)
	}
	return binary.BigEndian.Uint32([]byte(addressOctets(text)))
}

func addressOctets(text string) string { return string(netip.MustParseAddr(text).AsSlice()) }

func must[T any](v T, err error) T { //nolint:forbidigo // a type parameter
	if err != nil {
		panic("simulator: " + err.Error())
	}
	return v
}
