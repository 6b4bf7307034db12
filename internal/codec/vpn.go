package codec

import (
	"encoding/binary"
	"errors"
	mathbits "math/bits"
	"net"
	"net/netip"
	"strings"
	"time"

	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

// distinguisher takes text as well as 8 octets: the MIBs do not say which is sent.
func distinguisher(octets string) value.Value {
	if text := strings.TrimRight(octets, "\x00"); strings.Contains(text, ":") {
		if parsed, err := value.ParseDistinguisher(text); err == nil {
			octets = parsed
		}
	}
	return value.Distinguisher(octets)
}

// communityTypes gives, for the extended communities that hold a route target
// or a VRF route import, the route distinguisher type with the same layout.
var communityTypes = map[string]string{"\x01\x02": "\x00\x01", "\x01\x0b": "\x00\x01", "\x02\x02": "\x00\x02"}

var distinguisherColumn = single(snmpclient.OctetString, value.KindText,
	func(raw snmpclient.Value) (value.Value, error) {
		octets, err := asOctets(raw)
		if octets == "" {
			return value.Value{}, err
		}
		if len(octets) == 8 && communityTypes[octets[:2]] != "" {
			octets = communityTypes[octets[:2]] + octets[2:]
		}
		return distinguisher(octets), nil
	},
	func(v value.Value) (raw snmpclient.Value, err error) {
		if v.Present() {
			raw.Octets, err = value.ParseDistinguisher(v.String())
		}
		return raw, err
	})

var distinguisherIndex = Index{
	Syntax: syntax(snmpclient.OctetString), Kind: value.KindText,
	Decode: func(a *Arcs) value.Value { return distinguisher(string(a.octets())) },
}

// prefixIndex builds the codec of a key that is a prefix. Encoding reports false
// for a prefix that the index has no way to hold.
func prefixIndex(types []snmpclient.Type, decode func(*Arcs) (netip.Addr, uint32), encode func(netip.Prefix) (snmpclient.OID, bool)) Index {
	c := Index{Syntax: types, Kind: value.KindText}
	c.Decode = func(a *Arcs) value.Value {
		addr, length := decode(a)
		if uint64(length) > uint64(addr.BitLen()) {
			a.fail("a prefix in it is longer than its address")
		}
		return value.Prefix(netip.PrefixFrom(addr, int(length)))
	}
	if encode != nil {
		c.Encode = func(v value.Value) (snmpclient.OID, error) {
			p, err := value.ParsePrefix(v.String())
			arcs, ok := encode(p)
			if err == nil && !ok {
				err = errors.New("the router's MIB cannot hold that prefix")
			}
			return arcs, err
		}
	}
	return c
}

func lengthArc(p netip.Prefix) snmpclient.OID { return snmpclient.NewOID(uint32(max(p.Bits(), 0))) }

func host(addr netip.Addr) (netip.Addr, uint32) { return addr, uint32(addr.BitLen()) }

// source gives a multicast source that is empty or all zeros the form that a mask
// gives it: the whole of the group's family.
func (a *Arcs) source(addr netip.Addr, length uint32) (netip.Addr, uint32) {
	if addr.IsValid() && !addr.IsUnspecified() {
		return addr, length
	}
	return netip.PrefixFrom(a.last, 0).Masked().Addr(), 0
}

func (a *Arcs) ipv4() netip.Addr {
	addr, _ := netip.AddrFromSlice(a.fixed(4))
	return addr
}

var (
	inetPrefix = prefixIndex(syntax(snmpclient.Integer, snmpclient.OctetString, snmpclient.Gauge32),
		func(a *Arcs) (netip.Addr, uint32) { return a.address(), a.number() },
		func(p netip.Prefix) (snmpclient.OID, bool) { return addressArcs(p.Addr()) + lengthArc(p), true })

	// untypedPrefix shares the address type of an earlier key.
	untypedPrefix = prefixIndex(syntax(snmpclient.OctetString, snmpclient.Gauge32),
		func(a *Arcs) (netip.Addr, uint32) {
			octets := a.octets()
			addr, ok := netip.AddrFromSlice(octets)
			if !ok && len(octets) > 0 {
				a.fail("an address in it is neither IPv4 nor IPv6")
			}
			return addr, a.number()
		},
		func(p netip.Prefix) (snmpclient.OID, bool) { return octetArcs(p.Addr().AsSlice()) + lengthArc(p), true })

	inetHost = prefixIndex(syntax(snmpclient.Integer, snmpclient.OctetString),
		func(a *Arcs) (netip.Addr, uint32) { return host(a.address()) },
		func(p netip.Prefix) (snmpclient.OID, bool) {
			return addressArcs(p.Addr()), p.IsSingleIP() || !p.IsValid()
		})

	// inetSource has two forms for every source, so it is found by walking the group.
	inetSource = prefixIndex(inetPrefix.Syntax, func(a *Arcs) (netip.Addr, uint32) { return a.source(a.address(), a.number()) }, nil)

	// inetHostAndNumber is a source, and skips a number that is no part of any key.
	inetHostAndNumber = prefixIndex(syntax(snmpclient.Integer, snmpclient.OctetString, snmpclient.Integer),
		func(a *Arcs) (netip.Addr, uint32) {
			addr, _ := a.address(), a.number()
			return a.source(host(addr))
		}, nil)

	ipv4Host = prefixIndex(syntax(snmpclient.IPAddress),
		func(a *Arcs) (netip.Addr, uint32) { return host(a.ipv4()) },
		func(p netip.Prefix) (snmpclient.OID, bool) {
			return fixedArcs(p.Addr().AsSlice()), p.Addr().Is4() && p.IsSingleIP()
		})

	ipv4AndMask = prefixIndex(syntax(snmpclient.IPAddress, snmpclient.IPAddress),
		func(a *Arcs) (netip.Addr, uint32) {
			addr, mask := a.ipv4(), a.fixedNumber()
			length := mathbits.LeadingZeros32(^mask)
			if length != mathbits.OnesCount32(mask) {
				a.fail("a mask in it has a gap")
			}
			return addr, uint32(length)
		},
		func(p netip.Prefix) (snmpclient.OID, bool) {
			return fixedArcs(p.Addr().AsSlice()) + fixedArcs(net.CIDRMask(p.Bits(), 32)), p.Addr().Is4()
		})
)

var (
	ifEntry  = snmpclient.NewOID(1, 3, 6, 1, 2, 1, 2, 2, 1)
	ifXEntry = snmpclient.NewOID(1, 3, 6, 1, 2, 1, 31, 1, 1, 1)
)

// interfacePointer is a RowPointer into IF-MIB, and yields the ifIndex.
var interfacePointer = single(snmpclient.ObjectIdentifier, value.KindUint, func(raw snmpclient.Value) (value.Value, error) {
	target, err := pointer.Decode([]snmpclient.Value{raw})
	if !target.Present() {
		return value.Value{}, err
	}
	for _, entry := range []snmpclient.OID{ifEntry, ifXEntry} {
		if rest, ok := snmpclient.OID(raw.Octets).CutPrefix(entry); ok && rest.Len() == 2 {
			return value.Uint(uint64(rest.Arc(1))), nil
		}
	}
	return value.Value{}, errors.New("want a pointer into ifTable or ifXTable")
}, nil)

// dateAndTime takes a time that has no zone for UTC. Year 0 means never.
var dateAndTime = single(snmpclient.OctetString, value.KindUint, func(raw snmpclient.Value) (value.Value, error) {
	octets, err := asOctets(raw)
	if err != nil || strings.HasPrefix(octets, "\x00\x00") {
		return value.Value{}, err
	}
	malformed := errors.New("want a DateAndTime")
	b, zone := []byte(octets), time.UTC
	switch {
	case len(b) == 8:
	case len(b) == 11 && (b[8] == '+' || b[8] == '-'):
		offset := 3600*int(b[9]) + 60*int(b[10])
		if b[8] == '-' {
			offset = -offset
		}
		zone = time.FixedZone("", offset)
	default:
		return value.Value{}, malformed
	}
	year := int(binary.BigEndian.Uint16(b))
	minute := time.Date(year, time.Month(b[2]), int(b[3]), int(b[4]), int(b[5]), 0, 0, zone)
	// time.Date carries a field that is too large into the next.
	carried := minute.Month() != time.Month(b[2]) || minute.Day() != int(b[3]) || minute.Minute() != int(b[5])
	if carried || b[6] > 60 || b[7] > 9 || minute.Unix() < 0 || year > 2261 {
		return value.Value{}, malformed
	}
	return value.Uint(uint64(minute.Add(time.Duration(b[6])*time.Second + time.Duration(b[7])*time.Second/10).UnixNano())), nil
}, nil)

// optionalBoolean is false(0), true(1) or notAvailable(2), unlike a TruthValue.
var optionalBoolean = single(snmpclient.Integer, value.KindBool, func(raw snmpclient.Value) (value.Value, error) {
	n, err := asNumber(raw)
	switch {
	case err != nil || n == 2:
		return value.Value{}, err
	case n > 2:
		return value.Value{}, errors.New("want false(0), true(1) or notAvailable(2)")
	}
	return value.Bool(n == 1), nil
}, nil)
