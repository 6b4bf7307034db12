package codec

import (
	"encoding/binary"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

var text = single(snmpclient.OctetString, value.KindText,
	func(raw snmpclient.Value) (value.Value, error) {
		octets, err := asOctets(raw)
		return value.Text(value.Printable(octets)), err
	},
	func(v value.Value) (snmpclient.Value, error) {
		const most = 255
		if n := len(v.String()); n > most {
			return snmpclient.Value{}, fmt.Errorf("the MIB holds at most %d bytes, not %d", most, n)
		}
		return snmpclient.Value{Octets: v.String()}, nil
	})

// keyText is text in the form that it has as another table's key.
var keyText = single(snmpclient.OctetString, value.KindText, func(raw snmpclient.Value) (value.Value, error) {
	octets, err := asOctets(raw)
	if octets = strings.TrimRight(octets, "\x00"); octets == "" {
		return value.Value{}, err
	}
	return value.Text(value.KeyText(octets)), nil
}, nil)

// activeHeadName takes a tunnel's role, oper-status and name. It is the name, as
// a key, of one that is up and starts here, and absent for the others.
var activeHeadName = Column{
	Syntax: syntax(snmpclient.Integer, snmpclient.Integer, snmpclient.OctetString),
	Kind:   value.KindText,
	Decode: func(raw []snmpclient.Value) (value.Value, error) {
		const head, up = 1, 1
		if raw[0].Number != head || raw[1].Number != up {
			return value.Value{}, nil
		}
		return keyText.Decode(raw[2:])
	},
}

// firstText is the first of two texts that is not empty.
var firstText = Column{
	Syntax: []snmpclient.Type{snmpclient.OctetString, snmpclient.OctetString},
	Kind:   value.KindText,
	Decode: func(raw []snmpclient.Value) (value.Value, error) {
		for i := range raw {
			if v, err := text.Decode(raw[i : i+1]); err != nil || v.String() != "" {
				return v, err
			}
		}
		return value.Value{}, nil
	},
}

// hexOctets reads an empty string as absent, which is what agents mean by it.
var hexOctets = single(snmpclient.OctetString, value.KindText,
	func(raw snmpclient.Value) (value.Value, error) {
		octets, err := asOctets(raw)
		if octets == "" {
			return value.Value{}, err
		}
		return value.Hex(octets), nil
	},
	func(v value.Value) (snmpclient.Value, error) {
		octets, err := value.ParseHex(v.String())
		return snmpclient.Value{Octets: octets}, err
	})

// countedHex is what is left of octets whose first one counts the others, and
// absent for any that do not look so. In a short index that is too often chance.
var countedHex = single(snmpclient.OctetString, value.KindText, func(raw snmpclient.Value) (value.Value, error) {
	const short = 8
	if n := len(raw.Octets); raw.Type == snmpclient.OctetString && n > short && int(raw.Octets[0]) == n-1 {
		return value.Hex(raw.Octets[1:]), nil
	}
	return value.Value{}, nil
}, nil)

// nextIndex knows the three ways in which agents say that no index is free.
var nextIndex = single(snmpclient.OctetString, value.KindText, func(raw snmpclient.Value) (value.Value, error) {
	octets, err := asOctets(raw)
	if octets == "" || octets == "0" {
		octets = "\x00"
	}
	return value.Hex(octets), err
}, nil)

// octetsNumber is a number in four octets.
var octetsNumber = single(snmpclient.OctetString, value.KindUint,
	func(raw snmpclient.Value) (value.Value, error) {
		octets, err := asOctets(raw)
		switch {
		case err != nil || octets == "":
			return value.Value{}, err
		case len(octets) != 4:
			return value.Value{}, errors.New("want 4 octets")
		}
		return value.Uint(uint64(binary.BigEndian.Uint32([]byte(octets)))), nil
	},
	func(v value.Value) (snmpclient.Value, error) {
		return snmpclient.Value{Octets: string(binary.BigEndian.AppendUint32(nil, uint32(v.Uint())))}, nil
	})

var zeroDotZero = snmpclient.NewOID(0, 0)

var pointer = func() Column {
	c := single(snmpclient.ObjectIdentifier, value.KindText,
		func(raw snmpclient.Value) (value.Value, error) {
			switch {
			case raw.Type != snmpclient.ObjectIdentifier:
				return value.Value{}, errors.New("want an OBJECT IDENTIFIER")
			case snmpclient.OID(raw.Octets) == zeroDotZero:
				return value.Value{}, nil
			}
			return value.Bytes(raw.Octets), nil
		},
		func(v value.Value) (snmpclient.Value, error) {
			if !v.Present() {
				return snmpclient.Value{Octets: string(zeroDotZero)}, nil
			}
			return snmpclient.Value{Octets: v.String()}, nil
		})
	c.Nature = Pointer
	return c
}()

// Numbers that InetAddressType and TeHopAddressType share, and one of the latter.
const (
	inetUnknown   = 0
	inetIPv4      = 1
	inetIPv6      = 2
	hopUnnumbered = 4
)

var inetAddress = typedAddress(inetIPv4, inetIPv6)

// typedAddress is an address type and an address. Under any type but the given
// ones there is no address; with no type at all, the length tells the family.
func typedAddress(types ...uint64) Column {
	return Column{
		Syntax: []snmpclient.Type{snmpclient.Integer, snmpclient.OctetString},
		Kind:   value.KindText,
		Decode: func(raw []snmpclient.Value) (value.Value, error) {
			kind, kindErr := asNumber(raw[0])
			if raw[1].Type == snmpclient.Absent || kindErr == nil && !slices.Contains(types, kind) {
				return value.Value{}, nil
			}
			octets, err := asOctets(raw[1])
			if err != nil || octets == "" {
				return value.Value{}, err
			}
			addr, ok := netip.AddrFromSlice([]byte(octets))
			if !ok {
				// Junos sends some addresses as text.
				addr, err = value.ParseAddress(strings.TrimRight(octets, "\x00"))
			}
			if err != nil || (kind == inetIPv4 || kind == inetIPv6) && kind != family(addr) {
				return value.Value{}, fmt.Errorf("%d octets are no address of this type", len(octets))
			}
			return value.Text(addr.String()), nil
		},
		Encode: func(v value.Value) (raw []snmpclient.Value, err error) {
			var addr netip.Addr
			if v.Present() {
				addr, err = value.ParseAddress(v.String())
			}
			return []snmpclient.Value{
				{Type: snmpclient.Integer, Number: family(addr)},
				{Type: snmpclient.OctetString, Octets: string(addr.AsSlice())},
			}, err
		},
	}
}

// family returns an address's InetAddressType.
func family(addr netip.Addr) uint64 {
	switch {
	case addr.Is4():
		return inetIPv4
	case addr.Is6():
		return inetIPv6
	default:
		return inetUnknown
	}
}
