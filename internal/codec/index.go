package codec

import (
	"encoding/binary"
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
	Names  []string // every name that an enumeration decodes to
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
	case spec.Type == "enum" && len(spec.Names) == 0:
		return Index{}, errors.New("index type enum needs names")
	case spec.Type == "enum":
		c = enumIndex(spec.Names)
	case !ok:
		return Index{}, fmt.Errorf("unknown index type %q; there are enum, %s", spec.Type, strings.Join(slices.Sorted(maps.Keys(indexes)), ", "))
	}
	if len(c.Syntax) != spec.Objects {
		return Index{}, fmt.Errorf("index type %s takes %d objects, not %d", spec.Type, len(c.Syntax), spec.Objects)
	}
	return c, nil
}

// Elsewhere returns the codec of a key that is not in the index. It decodes to a
// placeholder, and any value encodes to nothing.
func Elsewhere(placeholder value.Value) Index {
	return Index{
		Kind:   placeholder.Kind(),
		Decode: func(*Arcs) value.Value { return placeholder },
		Encode: func(value.Value) (snmpclient.OID, error) { return "", nil },
	}
}

// Constant returns the codec of a key that a MIB lacks, and all its rows share.
func Constant(key value.Value) Index {
	c := Elsewhere(key)
	c.Encode = func(v value.Value) (snmpclient.OID, error) {
		if v.String() != key.String() {
			return "", fmt.Errorf("the router's MIB does not have it, so it is always %s", key)
		}
		return "", nil
	}
	return c
}

func enumIndex(names map[int64]string) Index {
	return Index{
		Syntax: syntax(snmpclient.Integer), Kind: value.KindText, Names: slices.Sorted(maps.Values(names)),
		Decode: func(a *Arcs) value.Value {
			name, ok := names[int64(a.number())]
			if !ok {
				a.fail("a number in it is not in its enumeration")
			}
			return value.Text(name)
		},
		Encode: func(v value.Value) (snmpclient.OID, error) {
			n, err := numberOf(names, v.String())
			return snmpclient.NewOID(uint32(n)), err
		},
	}
}

func encodeHex(v value.Value) (snmpclient.OID, error) {
	octets, err := value.ParseHex(v.String())
	return octetArcs([]byte(octets)), err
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
		Encode: encodeHex,
	},
	"text": {
		Syntax: syntax(snmpclient.OctetString), Kind: value.KindText,
		Decode: func(a *Arcs) value.Value { return value.Text(value.KeyText(string(a.octets()))) },
		Encode: func(v value.Value) (snmpclient.OID, error) {
			return octetArcs([]byte(value.KeyOctets(v.String()))), nil
		},
	},
	// Text that is IMPLIED: it has no length, and takes the rest of the index.
	"implied-text": {
		Syntax: syntax(snmpclient.OctetString), Kind: value.KindText,
		Decode: func(a *Arcs) value.Value { return value.Text(value.KeyText(string(a.fixed(uint32(a.Rest.Len()))))) },
		Encode: func(v value.Value) (snmpclient.OID, error) {
			if octets := value.KeyOctets(v.String()); octets != "" {
				return fixedArcs([]byte(octets)), nil
			}
			return "", errors.New("want a name that is not empty")
		},
	},
	"optional-hex": {
		Syntax: syntax(snmpclient.OctetString), Kind: value.KindText,
		Decode: func(a *Arcs) value.Value { return value.Hex(string(a.octets())) },
		Encode: encodeHex,
	},
	// One octet and four, each a number. Their size is fixed, so they have no length.
	"octet-number": {
		Syntax: syntax(snmpclient.OctetString), Kind: value.KindUint,
		Decode: func(a *Arcs) value.Value { return value.Uint(uint64(append(a.fixed(1), 0)[0])) },
		Encode: func(v value.Value) (snmpclient.OID, error) {
			n, err := strconv.ParseUint(v.String(), 10, 8)
			return snmpclient.NewOID(uint32(n)), err
		},
	},
	"octets-number": {
		Syntax: syntax(snmpclient.OctetString), Kind: value.KindUint,
		Decode: func(a *Arcs) value.Value { return value.Uint(uint64(a.fixedNumber())) },
		Encode: func(v value.Value) (snmpclient.OID, error) {
			n, err := strconv.ParseUint(v.String(), 10, 32)
			return fixedArcs(binary.BigEndian.AppendUint32(nil, uint32(n))), err
		},
	},
	"optional-address": {
		Syntax: syntax(snmpclient.Integer, snmpclient.OctetString), Kind: value.KindText,
		Decode: func(a *Arcs) value.Value { return value.OptionalAddress(a.address()) },
		Encode: func(v value.Value) (snmpclient.OID, error) {
			addr, err := value.ParseOptionalAddress(v.String())
			return addressArcs(addr), err
		},
	},
	"opaque-number":        opaqueIndex(1),
	"opaque-pair":          opaqueIndex(2),
	"route-distinguisher":  distinguisherIndex,
	"inet-prefix":          inetPrefix,
	"inet-source":          inetSource,
	"prefix":               untypedPrefix,
	"inet-host":            inetHost,
	"inet-host-and-number": inetHostAndNumber,
	"ipv4-host":            ipv4Host,
	"ipv4-and-mask":        ipv4AndMask,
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
