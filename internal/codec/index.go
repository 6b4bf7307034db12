package codec

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

// An Index converts between one key and the sub-identifiers that it takes in a
// row's index.
type Index struct {
	Syntax []snmpclient.Type // of each index object that makes up the key
	Kind   value.Kind
	// Decode takes the key from the front of an index.
	Decode func(*Arcs) value.Value
	// Encode accepts a key or its text form. It is nil where a key does not tell
	// how the router wrote it, so that rows must be found by walking.
	Encode func(value.Value) (snmpclient.OID, error)
}

// NewIndex returns the index codec that a dialect file names.
func NewIndex(spec Spec) (Index, error) {
	c, ok := indexes[spec.Type]
	switch {
	case !ok:
		return Index{}, fmt.Errorf("unknown index type %q; there are %s", spec.Type, strings.Join(slices.Sorted(maps.Keys(indexes)), ", "))
	case len(c.Syntax) != spec.Objects:
		return Index{}, fmt.Errorf("index type %s takes %d objects, not %d", spec.Type, len(c.Syntax), spec.Objects)
	}
	return c, nil
}

// Arcs is what is left of an index. Once it is found wanting, it yields zeros.
type Arcs struct {
	Rest snmpclient.OID
	Err  error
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

// address takes an InetAddressType and an InetAddress, which may be empty.
func (a *Arcs) address() netip.Addr {
	kind, octets := a.number(), a.octets()
	addr, ok := netip.AddrFromSlice(octets)
	if !ok && len(octets) > 0 || family(addr) != uint64(kind) {
		a.fail("an address in it does not fit its type")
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

func syntax(types ...snmpclient.Type) []snmpclient.Type { return types }

var indexes = map[string]Index{
	"number": {
		Syntax: syntax(snmpclient.Gauge32), Kind: value.KindUint,
		Decode: func(a *Arcs) value.Value { return value.Uint(uint64(a.number())) },
		Encode: func(v value.Value) (snmpclient.OID, error) {
			n, err := strconv.ParseUint(v.String(), 10, 32)
			return snmpclient.NewOID(uint32(n)), err
		},
	},
	"lsr-id": {
		Syntax: syntax(snmpclient.Gauge32), Kind: value.KindText,
		Decode: func(a *Arcs) value.Value { return value.LSRID(a.number()) },
		Encode: func(v value.Value) (snmpclient.OID, error) {
			id, err := value.ParseLSRID(v.String())
			return snmpclient.NewOID(id), err
		},
	},
	"hex": {
		Syntax: syntax(snmpclient.OctetString), Kind: value.KindText,
		Decode: func(a *Arcs) value.Value {
			octets := a.octets()
			if len(octets) == 0 {
				a.fail("a part of it is empty")
			}
			return value.Hex(string(octets))
		},
		Encode: func(v value.Value) (snmpclient.OID, error) {
			octets, err := value.ParseHex(v.String())
			return octetArcs([]byte(octets)), err
		},
	},
	"text": {
		Syntax: syntax(snmpclient.OctetString), Kind: value.KindText,
		Decode: func(a *Arcs) value.Value { return value.Text(value.KeyText(string(a.octets()))) },
		Encode: func(v value.Value) (snmpclient.OID, error) {
			return octetArcs([]byte(value.KeyOctets(v.String()))), nil
		},
	},
	"oid": {
		Syntax: syntax(snmpclient.ObjectIdentifier), Kind: value.KindText,
		Decode: func(a *Arcs) value.Value {
			oid := a.take(a.number())
			if oid == "" {
				a.fail("a part of it is empty")
			}
			return value.Text(oid.String())
		},
		Encode: func(v value.Value) (snmpclient.OID, error) {
			oid, err := snmpclient.ParseOID(v.String())
			return snmpclient.NewOID(uint32(oid.Len())) + oid, err
		},
	},
	"inet-address": {
		Syntax: syntax(snmpclient.Integer, snmpclient.OctetString), Kind: value.KindText,
		Decode: func(a *Arcs) value.Value { return a.addressKey(a.address()) },
		Encode: func(v value.Value) (snmpclient.OID, error) {
			addr, err := value.ParseAddress(v.String())
			return addressArcs(addr), err
		},
	},
	// An address with no type before it: its length tells the family.
	"address": {
		Syntax: syntax(snmpclient.OctetString), Kind: value.KindText,
		Decode: func(a *Arcs) value.Value {
			addr, _ := netip.AddrFromSlice(a.octets())
			return a.addressKey(addr)
		},
		Encode: func(v value.Value) (snmpclient.OID, error) {
			addr, err := value.ParseAddress(v.String())
			return octetArcs(addr.AsSlice()), err
		},
	},
	"sub-group": {
		Syntax: syntax(snmpclient.Integer, snmpclient.OctetString, snmpclient.Gauge32), Kind: value.KindText,
		Decode: func(a *Arcs) value.Value {
			origin, id := a.address(), a.number()
			if id > math.MaxUint16 || id != 0 && !origin.IsValid() {
				a.fail("a sub-group in it has no origin or an id above 65535")
			}
			return value.SubGroup(id, origin)
		},
		Encode: func(v value.Value) (snmpclient.OID, error) {
			id, origin, err := value.ParseSubGroup(v.String())
			return addressArcs(origin) + snmpclient.NewOID(id), err
		},
	},
}
