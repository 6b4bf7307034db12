package codec

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"net/netip"
	"slices"

	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

// The drafts that became RFC 3812 and RFC 3813 have numbers where the RFCs have
// opaque indexes, and a column for each address family.

// opaque spells numbers as an opaque index of four octets each. Zeros mean
// none, which is the single octet 0x00.
func opaque(numbers []byte) value.Value {
	if len(bytes.Trim(numbers, "\x00")) == 0 {
		return value.Hex("\x00")
	}
	return value.Hex(string(numbers))
}

// numbersOf is the inverse of opaque. With an error it returns zeros.
func numbersOf(key value.Value, count int) ([]byte, error) {
	numbers := make([]byte, 4*count)
	if octets := octetsOf(key); len(octets) == len(numbers) && opaque(octets) == value.Hex(string(octets)) {
		return octets, nil
	} else if string(octets) != "\x00" {
		return numbers, fmt.Errorf("the router's MIB holds 0x00, or %d octets that are not all zero", len(numbers))
	}
	return numbers, nil
}

func opaqueIndex(count int) Index {
	return Index{
		Syntax: slices.Repeat(syntax(snmpclient.Integer), count), Kind: value.KindText,
		Decode: func(a *Arcs) value.Value {
			var numbers []byte
			for range count {
				numbers = binary.BigEndian.AppendUint32(numbers, a.number())
			}
			return opaque(numbers)
		},
		Encode: func(v value.Value) (arcs snmpclient.OID, err error) {
			numbers, err := numbersOf(v, count)
			for number := range slices.Chunk(numbers, 4) {
				arcs += snmpclient.NewOID(binary.BigEndian.Uint32(number))
			}
			return arcs, err
		},
	}
}

var opaqueNumber = single(snmpclient.Integer, value.KindText,
	func(raw snmpclient.Value) (value.Value, error) {
		n, err := asNumber(raw)
		if err == nil && n > math.MaxUint32 {
			err = fmt.Errorf("want at most %d", uint32(math.MaxUint32))
		}
		return opaque(binary.BigEndian.AppendUint32(nil, uint32(n))), err
	},
	func(v value.Value) (snmpclient.Value, error) {
		numbers, err := numbersOf(v, 1)
		return snmpclient.Value{Number: uint64(binary.BigEndian.Uint32(numbers))}, err
	})

// ofFamily takes an address type, an object for IPv4 and one for IPv6, and
// returns the one that the type selects, if any.
func ofFamily(raw []snmpclient.Value) snmpclient.Value {
	if kind, err := asNumber(raw[0]); err == nil && (kind == inetIPv4 || kind == inetIPv6) {
		return raw[kind]
	}
	return snmpclient.Value{}
}

var splitAddress = Column{
	Syntax: syntax(snmpclient.Integer, snmpclient.OctetString, snmpclient.OctetString),
	Kind:   value.KindText,
	Decode: func(raw []snmpclient.Value) (value.Value, error) {
		return inetAddress.Decode([]snmpclient.Value{raw[0], ofFamily(raw)})
	},
	// The column of the other family has a fixed size, so it is written as zeros.
	Encode: func(v value.Value) ([]snmpclient.Value, error) {
		typed, err := inetAddress.Encode(v)
		raw := []snmpclient.Value{
			typed[0],
			{Type: snmpclient.OctetString, Octets: string(netip.IPv4Unspecified().AsSlice())},
			{Type: snmpclient.OctetString, Octets: string(netip.IPv6Unspecified().AsSlice())},
		}
		if kind := typed[0].Number; kind != inetUnknown {
			raw[kind] = typed[1]
		}
		return raw, err
	},
}

// splitLength has the address type last: columns that begin with the same object
// are written together, and this one cannot be written.
var splitLength = Column{
	Syntax: syntax(snmpclient.Gauge32, snmpclient.Gauge32, snmpclient.Integer),
	Kind:   value.KindUint,
	Decode: func(raw []snmpclient.Value) (value.Value, error) {
		if length := ofFamily([]snmpclient.Value{raw[2], raw[0], raw[1]}); length.Type != snmpclient.Absent {
			return decodeNumber(length)
		}
		return value.Value{}, nil
	},
}
