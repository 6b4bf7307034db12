package codec

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

func number(syntax snmpclient.Type, nature Nature) Column {
	most := uint64(math.MaxUint32)
	if syntax == snmpclient.Integer {
		most = math.MaxInt32
	}
	c := single(syntax, value.KindUint, decodeNumber, func(v value.Value) (snmpclient.Value, error) {
		if v.Uint() > most {
			return snmpclient.Value{}, fmt.Errorf("the MIB holds at most %d", most)
		}
		return snmpclient.Value{Number: v.Uint()}, nil
	})
	if c.Nature = nature; nature != Plain {
		c.Encode = nil
	}
	return c
}

func decodeNumber(raw snmpclient.Value) (value.Value, error) {
	n, err := asNumber(raw)
	return value.Uint(n), err
}

// twinCounter is a Counter64 and its 32-bit twin. The choice is by presence,
// never by value: a Counter64 of 0 is a count like any other.
var twinCounter = Column{
	Syntax:   []snmpclient.Type{snmpclient.Counter64, snmpclient.Counter32},
	Kind:     value.KindUint,
	Nature:   Counter,
	Fallback: true,
	Decode: func(raw []snmpclient.Value) (value.Value, error) {
		if raw[0].Type != snmpclient.Absent {
			return decodeNumber(raw[0])
		}
		return decodeNumber(raw[1])
	},
}

// Tick is the unit of TimeTicks and TimeInterval.
const Tick = 10 * time.Millisecond

func ticks(syntax snmpclient.Type) Column {
	return single(syntax, value.KindUint, func(raw snmpclient.Value) (value.Value, error) {
		n, err := asNumber(raw)
		return value.Uint(n * uint64(Tick)), err
	}, nil)
}

var truthValue = single(snmpclient.Integer, value.KindBool,
	func(raw snmpclient.Value) (value.Value, error) {
		n, err := asNumber(raw)
		if err == nil && n != 1 && n != 2 {
			err = errors.New("want true(1) or false(2)")
		}
		return value.Bool(n == 1), err
	},
	func(v value.Value) (snmpclient.Value, error) {
		if v.Bool() {
			return snmpclient.Value{Number: 1}, nil
		}
		return snmpclient.Value{Number: 2}, nil
	})

func enum(names map[int64]string) Column {
	c := single(snmpclient.Integer, value.KindText,
		func(raw snmpclient.Value) (value.Value, error) {
			n, err := asNumber(raw)
			name, ok := names[int64(n)]
			if err == nil && !ok {
				err = errors.New("the number is not in the enumeration")
			}
			return value.Text(name), err
		},
		func(v value.Value) (snmpclient.Value, error) {
			n, err := numberOf(names, v.String())
			return snmpclient.Value{Number: uint64(n)}, err
		})
	c.Names = slices.Sorted(maps.Values(names))
	return c
}

// openEnum yields the number itself where it has no name.
func openEnum(names map[int64]string) Column {
	closed, plain := enum(names), number(snmpclient.Integer, Plain)
	c := closed
	c.Decode = func(raw []snmpclient.Value) (value.Value, error) {
		if v, err := closed.Decode(raw); err == nil {
			return v, nil
		}
		return plain.Decode(raw)
	}
	c.Encode = func(v value.Value) ([]snmpclient.Value, error) {
		if v.Kind() == value.KindUint {
			return plain.Encode(v)
		}
		return closed.Encode(v)
	}
	return c
}

// numberOf returns the lowest number that has the name.
func numberOf(names map[int64]string, name string) (int64, error) {
	for _, n := range slices.Sorted(maps.Keys(names)) {
		if names[n] == name {
			return n, nil
		}
	}
	return 0, fmt.Errorf("the router's MIB has no %s, only %s", name, strings.Join(slices.Sorted(maps.Values(names)), ", "))
}

func rowStatus() Column {
	c := enum(map[int64]string{1: "ACTIVE", 2: "NOT_IN_SERVICE", 3: "NOT_READY"})
	c.Nature = RowStatus
	return c
}

// bits refuses a value with an undefined bit, which shows that the agent sent
// something other than BITS, and that the defined ones mean nothing either.
func bits(names map[int64]string) Column {
	size := slices.Max(slices.Collect(maps.Keys(names)))/8 + 1
	c := single(snmpclient.OctetString, value.KindList,
		func(raw snmpclient.Value) (value.Value, error) {
			octets, err := asOctets(raw)
			var set []string
			for bit := range int64(8 * len(octets)) {
				if octets[bit/8]&(0x80>>(bit%8)) == 0 {
					continue
				}
				name, ok := names[bit]
				if !ok {
					return value.Value{}, fmt.Errorf("bit %d is not defined", bit)
				}
				set = append(set, name)
			}
			return value.List(set...), err
		},
		func(v value.Value) (snmpclient.Value, error) {
			octets := make([]byte, size)
			for _, name := range v.Members() {
				bit, err := numberOf(names, name)
				if err != nil {
					return snmpclient.Value{}, err
				}
				octets[bit/8] |= 0x80 >> (bit % 8)
			}
			return snmpclient.Value{Octets: string(octets)}, nil
		})
	c.Names = slices.Sorted(maps.Values(names))
	return c
}
