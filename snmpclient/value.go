package snmpclient

import (
	"fmt"
	"math"

	"github.com/gosnmp/gosnmp"
)

// Type is the type of a value on the wire.
type Type uint8

// The types. Unsigned32 travels as Gauge32, and BITS as OctetString.
const (
	// Absent stands for noSuchObject, noSuchInstance, endOfMibView and NULL.
	Absent Type = iota
	// Malformed is a value that the agent sent but that cannot be decoded.
	Malformed
	Integer
	OctetString
	ObjectIdentifier
	IPAddress
	Counter32
	Gauge32
	TimeTicks
	Counter64
)

var typeNames = [...]string{
	"absent", "malformed", "INTEGER", "OCTET STRING", "OBJECT IDENTIFIER",
	"IpAddress", "Counter32", "Gauge32", "TimeTicks", "Counter64",
}

// String returns the type's name in the SMI.
func (t Type) String() string {
	if int(t) < len(typeNames) {
		return typeNames[t]
	}
	return fmt.Sprintf("type %d", uint8(t))
}

// A Value is what an object holds. Values are comparable.
type Value struct {
	Type Type
	// Number holds the numeric types; an Integer is in two's complement.
	Number uint64
	// Octets holds an OctetString, an IPAddress, or an ObjectIdentifier as an OID.
	Octets string
}

// String renders the value for people, with any octets quoted.
func (v Value) String() string {
	switch v.Type {
	case Absent, Malformed:
		return v.Type.String()
	case Integer:
		return fmt.Sprintf("%s %d", v.Type, int64(v.Number))
	case OctetString, IPAddress:
		return fmt.Sprintf("%s %+q", v.Type, v.Octets)
	case ObjectIdentifier:
		return fmt.Sprintf("%s %s", v.Type, OID(v.Octets))
	default:
		return fmt.Sprintf("%s %d", v.Type, v.Number)
	}
}

// A Varbind is an object instance with its value.
type Varbind struct {
	Name  OID
	Value Value
}

// encode checks everything that gosnmp would truncate silently or panic on.
func (vb Varbind) encode() (gosnmp.SnmpPDU, error) {
	pdu, v := gosnmp.SnmpPDU{Name: vb.Name.String()}, vb.Value
	fits := v.Number <= math.MaxUint32
	switch v.Type {
	case Absent:
		pdu.Type = gosnmp.Null
	case Integer:
		n := int64(v.Number)
		pdu.Type, pdu.Value, fits = gosnmp.Integer, int(n), n >= math.MinInt32 && n <= math.MaxInt32
	case OctetString:
		pdu.Type, pdu.Value = gosnmp.OctetString, []byte(v.Octets)
	case ObjectIdentifier:
		oid := OID(v.Octets)
		pdu.Type, pdu.Value, fits = gosnmp.ObjectIdentifier, oid.String(), oid.Len() >= 2 && oid.Len() <= MaxArcs
	case IPAddress:
		pdu.Type, pdu.Value, fits = gosnmp.IPAddress, []byte(v.Octets), len(v.Octets) == 4
	case Counter32:
		pdu.Type, pdu.Value = gosnmp.Counter32, uint32(v.Number)
	case Gauge32:
		pdu.Type, pdu.Value = gosnmp.Gauge32, uint32(v.Number)
	case TimeTicks:
		pdu.Type, pdu.Value = gosnmp.TimeTicks, uint32(v.Number)
	case Counter64:
		pdu.Type, pdu.Value, fits = gosnmp.Counter64, v.Number, true
	default:
		fits = false
	}
	if !fits {
		return pdu, fmt.Errorf("%s: %s cannot be sent", vb.Name, v)
	}
	if n := vb.Name.Len(); n < 2 || n > MaxArcs {
		return pdu, fmt.Errorf("%s: a name has 2 to %d sub-identifiers, not %d", vb.Name, MaxArcs, n)
	}
	return pdu, nil
}
