package simulator

import (
	"encoding/hex"
	"fmt"
	"math"
	"time"

	"github.com/mibgate/mibgate/snmpclient"
)

// A Value is something to store in an object, which gives it its SNMP type.
type Value struct {
	form      form
	exact     snmpclient.Value
	perSecond uint32
	name      string // of an enumeration's member, or of the object pointed to
}

type form uint8

const (
	exactForm form = iota
	numberForm
	enumForm
	octetsForm
	pointerForm
)

// A Row gives values to columns, by name.
type Row map[string]Value

// Int is a number of whatever numeric type its object has.
func Int(n int64) Value { return Counter(uint64(n), 0) }

// Counter is a number that is start now and rises steadily, wrapping as its
// object's type does. At 100 a second it is a running TimeTicks.
func Counter(start uint64, perSecond uint32) Value {
	return Value{form: numberForm, exact: snmpclient.Value{Type: snmpclient.Integer, Number: start}, perSecond: perSecond}
}

// Enum is a member of its object's enumeration, as the MIB spells it.
func Enum(name string) Value { return Value{form: enumForm, name: name} }

// Text is an OCTET STRING, BITS or IpAddress with these very bytes.
func Text(octets string) Value {
	return Value{form: octetsForm, exact: snmpclient.Value{Type: snmpclient.OctetString, Octets: octets}}
}

// Hex is Text from hexadecimal digits.
func Hex(digits string) Value { return Text(string(must(hex.DecodeString(digits)))) }

// Address is Text from an IPv4 or IPv6 address.
func Address(address string) Value { return Text(addressOctets(address)) }

// Pointer is the OID of an object followed by an index.
func Pointer(object string, index Index) Value {
	return Value{form: pointerForm, name: object, exact: snmpclient.Value{Octets: string(index)}}
}

// Exact is stored as it is, even if its type is wrong for its object. One of
// type Malformed is sent with Number as its BER tag and Octets as its content.
func Exact(v snmpclient.Value) Value { return Value{exact: v} }

const ticksPerSecond = 100

// A cell is an object instance. Its number is what it was, or would have been,
// when the router's clock read zero.
type cell struct {
	index     Index
	octets    string
	number    uint64
	perSecond uint32
	kind      snmpclient.Type
	paused    bool // it does not rise for now
}

func (c *cell) risen(clock time.Duration) uint64 {
	if c.paused {
		return 0
	}
	rate := uint64(c.perSecond)
	return rate*uint64(clock/time.Second) + rate*uint64(clock%time.Second)/uint64(time.Second)
}

func (c *cell) at(clock time.Duration) snmpclient.Value {
	v := snmpclient.Value{Type: c.kind, Number: c.number, Octets: c.octets}
	if c.perSecond != 0 {
		v.Number += c.risen(clock)
	}
	if c.kind == snmpclient.Counter32 || c.kind == snmpclient.Gauge32 || c.kind == snmpclient.TimeTicks {
		v.Number &= math.MaxUint32
	}
	return v
}

// cell gives a value the type of o, which is nil for an OID of no known object.
func (tx *Tx) cell(o *Object, index Index, v Value) cell {
	exact := v.exact
	switch {
	case v.form == pointerForm:
		exact = snmpclient.Value{Type: snmpclient.ObjectIdentifier, Octets: string(tx.mib.oid(v.name)) + v.exact.Octets}
	case v.form == enumForm:
		if o == nil {
			panic(fmt.Sprintf("simulator: %s is no known object, so it has no member %q", index, v.name))
		}
		exact = snmpclient.Value{Type: snmpclient.Integer, Number: uint64(must(o.member(v.name)))}
	case o == nil:
	case v.form == numberForm && o.numeric(), v.form == octetsForm && o.Type == snmpclient.IPAddress:
		exact.Type = o.Type
	}
	if v.form != exactForm && o != nil && exact.Type != o.Type {
		panic(fmt.Sprintf("simulator: %s is of type %s and cannot hold %s", o.Name, o.Type, exact))
	}
	c := cell{index: index, octets: exact.Octets, perSecond: v.perSecond, kind: exact.Type}
	c.number = exact.Number - c.risen(tx.clock)
	return c
}
