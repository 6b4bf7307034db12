// Package codec holds the named conversions between SNMP and leaf values that
// dialect files choose from: one kind for columns, one for the parts of an index.
package codec

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

// Nature says what must still be done to a decoded value that takes more than
// the value itself to do.
type Nature uint8

// The natures.
const (
	Plain     Nature = iota
	Pointer          // an OID as bytes, to become a path
	Counter          // counts traffic, and may wrap between any two polls
	Count            // counts events, and wraps only near the top of its range
	Timestamp        // a reading of sysUpTime, to become a time of day
	RowStatus        // says whether its row exists and is in service
)

// A Column converts between one logical column and the MIB objects behind it.
type Column struct {
	Syntax []snmpclient.Type // of each object
	Kind   value.Kind
	Nature Nature
	Names  []string // every name that an enumeration or BITS decodes to
	// Fallback means that the second object matters only in rows that lack the first.
	Fallback bool
	// Decode is given a row's objects, of which some may be absent. It returns
	// an absent value, and no error, where the router says "none".
	Decode func([]snmpclient.Value) (value.Value, error)
	// Encode returns a value for each object. It is nil if the type is read-only.
	Encode func(value.Value) ([]snmpclient.Value, error)
}

// A Spec is what a dialect file says about a column.
type Spec struct {
	Type    string
	Objects int
	Names   map[int64]string // for enum and bits
	// When, if set, makes the first object a selector: the rest have a meaning
	// only in rows where it has this value.
	When *int64
}

// NewColumn returns the codec that a dialect file names.
func NewColumn(spec Spec) (Column, error) {
	if spec.When != nil {
		inner := Spec{Type: spec.Type, Objects: spec.Objects - 1, Names: spec.Names}
		c, err := NewColumn(inner)
		return selected(c, *spec.When), err
	}
	c, ok := columns[spec.Type]
	switch {
	case named[spec.Type] != nil:
		if len(spec.Names) == 0 {
			return Column{}, fmt.Errorf("type %s needs names", spec.Type)
		}
		c = named[spec.Type](spec.Names)
	case spec.Type == "counter" && spec.Objects == 2:
		c = twinCounter
	case !ok:
		return Column{}, fmt.Errorf("unknown type %q; there are bits, enum, open-enum, %s", spec.Type, strings.Join(slices.Sorted(maps.Keys(columns)), ", "))
	}
	if len(c.Syntax) != spec.Objects {
		return Column{}, fmt.Errorf("type %s takes %d objects, not %d", spec.Type, len(c.Syntax), spec.Objects)
	}
	return c, nil
}

// named holds the types that take names.
var named = map[string]func(map[int64]string) Column{"enum": enum, "open-enum": openEnum, "bits": bits}

var columns = map[string]Column{
	"unsigned":            number(snmpclient.Gauge32, Plain),
	"integer":             number(snmpclient.Integer, Plain),
	"counter":             number(snmpclient.Counter32, Counter),
	"counter64":           number(snmpclient.Counter64, Counter),
	"count":               number(snmpclient.Counter32, Count),
	"timestamp":           number(snmpclient.TimeTicks, Timestamp),
	"ticks":               ticks(snmpclient.TimeTicks),
	"boolean":             truthValue,
	"row-status":          rowStatus(),
	"storage-type":        enum(map[int64]string{1: "OTHER", 2: "VOLATILE", 3: "NON_VOLATILE", 4: "PERMANENT", 5: "READ_ONLY"}),
	"text":                text,
	"first-text":          firstText,
	"hex":                 hexOctets,
	"next-index":          nextIndex,
	"octets-number":       octetsNumber,
	"pointer":             pointer,
	"inet-address":        inetAddress,
	"interval":            ticks(snmpclient.Integer),
	"date-and-time":       dateAndTime,
	"optional-boolean":    optionalBoolean,
	"key-text":            keyText,
	"active-head-name":    activeHeadName,
	"counted-hex":         countedHex,
	"route-distinguisher": distinguisherColumn,
	"interface-pointer":   interfacePointer,
	"opaque-number":       opaqueNumber,
	"split-address":       splitAddress,
	"split-length":        splitLength,
	"hop-address":         typedAddress(inetIPv4, inetIPv6, hopUnnumbered),
}

// single builds the codec of a column that is one object. The decoder is not
// called for an absent object.
func single(syntax snmpclient.Type, kind value.Kind, decode func(snmpclient.Value) (value.Value, error), encode func(value.Value) (snmpclient.Value, error)) Column {
	c := Column{Syntax: []snmpclient.Type{syntax}, Kind: kind}
	c.Decode = func(raw []snmpclient.Value) (value.Value, error) {
		if raw[0].Type == snmpclient.Absent {
			return value.Value{}, nil
		}
		return decode(raw[0])
	}
	if encode != nil {
		c.Encode = func(v value.Value) ([]snmpclient.Value, error) {
			raw, err := encode(v)
			raw.Type = syntax
			return []snmpclient.Value{raw}, err
		}
	}
	return c
}

// selected puts a selector before a codec's objects.
func selected(inner Column, when int64) Column {
	c, selector := inner, snmpclient.Value{Type: snmpclient.Integer, Number: uint64(when)}
	c.Syntax = append([]snmpclient.Type{snmpclient.Integer}, inner.Syntax...)
	c.Decode = func(raw []snmpclient.Value) (value.Value, error) {
		if n, err := asNumber(raw[0]); err != nil || n != selector.Number {
			return value.Value{}, nil //nolint:nilerr // without a selector, nothing is selected
		}
		return inner.Decode(raw[1:])
	}
	if inner.Encode != nil {
		c.Encode = func(v value.Value) ([]snmpclient.Value, error) {
			raw, err := inner.Encode(v)
			return append([]snmpclient.Value{selector}, raw...), err
		}
	}
	return c
}

// asNumber converts by value among the integer types, which agents mix up.
func asNumber(raw snmpclient.Value) (uint64, error) {
	switch raw.Type {
	case snmpclient.Integer:
		if int64(raw.Number) < 0 {
			return 0, errors.New("want a number that is not negative")
		}
	case snmpclient.Gauge32, snmpclient.Counter32, snmpclient.TimeTicks, snmpclient.Counter64:
	default:
		return 0, errors.New("want a number")
	}
	return raw.Number, nil
}

func asOctets(raw snmpclient.Value) (string, error) {
	if raw.Type != snmpclient.OctetString && raw.Type != snmpclient.IPAddress {
		return "", errors.New("want an OCTET STRING")
	}
	return raw.Octets, nil
}
