package value

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"net/netip"
	"strconv"
	"strings"
)

// None is the key of an address or route distinguisher that is empty, or that a
// dialect does not have.
const None = "none"

// anyPrefix is the key of a prefix that has no address family.
const anyPrefix = "any"

// Prefix returns address/length, or any for the zero Prefix. Bits beyond the
// length are kept, since they are part of the index that the key stands for.
func Prefix(p netip.Prefix) Value {
	if !p.IsValid() {
		return Text(anyPrefix)
	}
	return Text(p.String())
}

// ParsePrefix is the inverse of Prefix. It takes a bare address for a host.
func ParsePrefix(s string) (netip.Prefix, error) {
	if s == anyPrefix {
		return netip.Prefix{}, nil
	}
	if addr, err := ParseAddress(s); err == nil {
		return netip.PrefixFrom(addr, addr.BitLen()), nil
	}
	p, err := netip.ParsePrefix(s)
	if err != nil {
		return netip.Prefix{}, errors.New("want an address and a prefix length, as in 232.1.1.1/32")
	}
	return p, nil
}

// OptionalAddress returns an address, or none for the zero Addr.
func OptionalAddress(addr netip.Addr) Value {
	if !addr.IsValid() {
		return Text(None)
	}
	return Text(addr.String())
}

// ParseOptionalAddress is the inverse of OptionalAddress.
func ParseOptionalAddress(s string) (netip.Addr, error) {
	addr, err := ParseAddress(s)
	if err != nil && s != None {
		return netip.Addr{}, errors.New("want an IPv4 or IPv6 address, or none")
	}
	return addr, nil
}

// The types of route distinguisher, from RFC 4364 section 4.2.
const (
	shortASDistinguisher = "\x00\x00"
	addressDistinguisher = "\x00\x01"
	longASDistinguisher  = "\x00\x02"
)

// Distinguisher returns the 8 octets of a route distinguisher as 65000:1 or
// 192.0.2.1:1. Octets that would not be read back from that form are in hex.
func Distinguisher(octets string) Value {
	b, be := []byte(octets), binary.BigEndian
	switch {
	case len(b) == 0:
		return Text(None)
	case len(b) != 8:
	case octets[:2] == shortASDistinguisher:
		return Text(fmt.Sprintf("%d:%d", be.Uint16(b[2:]), be.Uint32(b[4:])))
	case octets[:2] == addressDistinguisher:
		return Text(fmt.Sprintf("%s:%d", netip.AddrFrom4([4]byte(b[2:6])), be.Uint16(b[6:])))
	case octets[:2] == longASDistinguisher && be.Uint32(b[2:]) > math.MaxUint16:
		return Text(fmt.Sprintf("%d:%d", be.Uint32(b[2:]), be.Uint16(b[6:])))
	}
	return Hex(octets)
}

// ParseDistinguisher is the inverse of Distinguisher.
func ParseDistinguisher(s string) (octets string, err error) {
	if s == None {
		return "", nil
	}
	if octets, err = ParseHex(s); err == nil {
		return octets, nil
	}
	left, right, _ := strings.Cut(s, ":")
	addr, _ := netip.ParseAddr(left)
	as, asErr := strconv.ParseUint(left, 10, 32)
	n, err := strconv.ParseUint(right, 10, 32)
	be := binary.BigEndian
	switch {
	case err != nil:
	case asErr == nil && as <= math.MaxUint16:
		return string(be.AppendUint32(be.AppendUint16([]byte(shortASDistinguisher), uint16(as)), uint32(n))), nil
	case n > math.MaxUint16:
	case asErr == nil:
		return string(be.AppendUint16(be.AppendUint32([]byte(longASDistinguisher), uint32(as)), uint16(n))), nil
	case addr.Is4():
		return string(be.AppendUint16(append([]byte(addressDistinguisher), addr.AsSlice()...), uint16(n))), nil
	}
	return "", errors.New("want an AS number or an IPv4 address, a colon and a number, as in 65000:1 or 192.0.2.1:1")
}
