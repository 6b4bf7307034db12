package codec

import (
	"encoding/binary"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

// A Derived works out a column from its row's keys, for a dialect that keeps in
// the index what the model shows as a leaf.
type Derived struct {
	Keys int // how many it takes
	Kind value.Kind
	// Apply returns an absent value if the keys do not hold the column.
	Apply func(keys []value.Value) value.Value
}

// Witness is the codec of an object that is read only to learn that its row exists.
var Witness = Column{Decode: func([]snmpclient.Value) (value.Value, error) { return value.Value{}, nil }}

// NewDerived returns the derivation that a dialect file names.
func NewDerived(name string, keys int) (Derived, error) {
	d, ok := derived[name]
	switch {
	case !ok:
		return Derived{}, fmt.Errorf("unknown type %q for a column made of keys; there are %s", name, strings.Join(slices.Sorted(maps.Keys(derived)), ", "))
	case d.Keys != keys:
		return Derived{}, fmt.Errorf("type %s takes %d keys, not %d", name, d.Keys, keys)
	}
	return d, nil
}

var derived = map[string]Derived{
	"number": {1, value.KindUint, func(keys []value.Value) value.Value { return keys[0] }},
	"is-local-id": {1, value.KindBool, func(keys []value.Value) value.Value {
		id, _ := value.ParseLSRID(keys[0].String())
		return value.Bool(id > 0 && id < 1<<24)
	}},
	"segment-interface": segmentPart(0),
	"segment-label":     segmentPart(4),
	"pmsi-leaf-flag":    {1, value.KindBool, func(keys []value.Value) value.Value { return value.Bool(keys[0].Uint()&1 != 0) }},
	"pmsi-id": {1, value.KindText, func(keys []value.Value) value.Value {
		if len(octetsOf(keys[0])) == 0 {
			return value.Value{}
		}
		return keys[0]
	}},
	"pmsi-root":      tunnelPart(value.KindText, func(t providerTunnel) value.Value { return t.root }),
	"pmsi-group":     tunnelPart(value.KindText, func(t providerTunnel) value.Value { return t.group }),
	"pmsi-endpoint":  tunnelPart(value.KindText, func(t providerTunnel) value.Value { return t.endpoint }),
	"pmsi-tunnel-id": tunnelPart(value.KindUint, func(t providerTunnel) value.Value { return t.tunnelID }),
	"pmsi-p2mp-id":   tunnelPart(value.KindText, func(t providerTunnel) value.Value { return t.p2mpID }),
	"pmsi-opaque":    tunnelPart(value.KindText, func(t providerTunnel) value.Value { return t.opaque }),
}

// octetsOf returns the octets of a key in hex, or none if it is not one.
func octetsOf(key value.Value) []byte {
	octets, _ := value.ParseHex(key.String())
	return []byte(octets)
}

// segmentPart takes one of the two numbers in a pre-standard in-segment's key.
func segmentPart(offset int) Derived {
	return Derived{Keys: 1, Kind: value.KindUint, Apply: func(keys []value.Value) value.Value {
		numbers, _ := numbersOf(keys[0], 2)
		return value.Uint(uint64(binary.BigEndian.Uint32(numbers[offset:])))
	}}
}
