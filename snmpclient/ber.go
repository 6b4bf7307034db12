package snmpclient

import (
	"encoding/binary"
	"errors"
	"math"
	"strings"

	"github.com/gosnmp/gosnmp"
)

// gosnmp derives keys and encodes, signs and encrypts what is sent, but what
// arrives is read here: its decoder fails a whole reply over one bad value
// without saying which, and panics on some truncated messages.

var errMalformed = errors.New("malformed SNMP message")

// A berReader consumes BER elements. After a failure it returns zero values
// and sets the flag that it shares with the readers derived from it.
type berReader struct {
	rest   []byte
	failed *bool
}

func newBERReader(b []byte) berReader { return berReader{b, new(bool)} }

// next returns the next element. Unlike DER, BER lets lengths be padded.
func (r *berReader) next() (tag byte, content []byte) {
	b := r.rest
	if len(b) < 2 {
		return r.fail()
	}
	tag, length, b := b[0], uint64(b[1]), b[2:]
	if length >= 0x80 {
		n := int(length & 0x7f)
		if n == 0 || n > 4 || n > len(b) {
			return r.fail()
		}
		length, b = bigEndian(b[:n]), b[n:]
	}
	if length > uint64(len(b)) {
		return r.fail()
	}
	r.rest = b[length:]
	return tag, b[:length]
}

func (r *berReader) fail() (byte, []byte) {
	r.rest, *r.failed = nil, true
	return 0, nil
}

func (r *berReader) expect(want byte) []byte {
	tag, content := r.next()
	if tag != want {
		_, content = r.fail()
	}
	return content
}

func (r *berReader) within(content []byte) berReader { return berReader{content, r.failed} }
func (r *berReader) sequence() berReader             { return r.within(r.expect(byte(gosnmp.Sequence))) }
func (r *berReader) octets() []byte                  { return r.expect(byte(gosnmp.OctetString)) }

func (r *berReader) integer() int64 {
	v := decodeValue(r.next())
	if v.Type != Integer {
		r.fail()
	}
	return int64(v.Number)
}

func bigEndian(b []byte) (n uint64) {
	for _, octet := range b {
		n = n<<8 | uint64(octet)
	}
	return n
}

// A pdu is a decoded PDU of the shape that all but SNMPv1's traps share.
type pdu struct {
	kind     gosnmp.PDUType
	id       int64
	status   Status
	blamed   int // counting from 1
	varbinds []Varbind
}

func (r *berReader) pdu() (pdu, error) {
	tag, content := r.next()
	body := r.within(content)
	p := pdu{kind: gosnmp.PDUType(tag), id: body.integer(), status: Status(body.integer()), blamed: int(body.integer())}
	p.varbinds = body.varbinds()
	if *r.failed {
		return pdu{}, errMalformed
	}
	return p, nil
}

// varbinds reads a varbind list. The names share one allocation.
func (r *berReader) varbinds() []Varbind {
	list := r.sequence()
	count, arcs := measureVarbinds(list.rest)
	varbinds := make([]Varbind, 0, count)
	var names strings.Builder
	names.Grow(arcs * arcBytes)
	scratch, cell := make([]byte, 0, 32*arcBytes), newBERReader(nil)
	for len(list.rest) > 0 && !*r.failed {
		vb := list.sequence()
		name, ok := appendArcs(scratch, vb.expect(byte(gosnmp.ObjectIdentifier)))
		if !ok {
			r.fail()
		}
		names.Write(name)
		// A value with broken framing must not fail its neighbours.
		value := Value{Type: Malformed}
		cell.rest, *cell.failed = vb.rest, false
		if tag, content := cell.next(); !*cell.failed {
			value = decodeValue(tag, content)
		}
		varbinds = append(varbinds, Varbind{Name: OID(names.String()[names.Len()-len(name):]), Value: value})
	}
	return varbinds
}

// measureVarbinds returns how many varbinds a list has, and the most arcs that
// their names can have.
func measureVarbinds(content []byte) (count, arcs int) {
	for list := newBERReader(content); len(list.rest) > 0; count++ {
		vb := list.sequence()
		_, name := vb.next()
		arcs += len(name) + 1 // the first byte holds two
	}
	return count, arcs
}

// appendArcs appends a BER object identifier to dst in the form of an OID.
func appendArcs(dst, content []byte) ([]byte, bool) {
	var arc uint64
	first, open := true, false
	for _, b := range content {
		arc, open = arc<<7|uint64(b&0x7f), b >= 0x80
		if arc > math.MaxUint32 {
			return dst, false
		}
		if open {
			continue
		}
		if first {
			top := min(arc/40, 2)
			dst, arc, first = binary.BigEndian.AppendUint32(dst, uint32(top)), arc-40*top, false
		}
		dst, arc = binary.BigEndian.AppendUint32(dst, uint32(arc)), 0
	}
	return dst, !first && !open
}

func decodeValue(tag byte, content []byte) Value {
	switch gosnmp.Asn1BER(tag) {
	case gosnmp.Null, gosnmp.NoSuchObject, gosnmp.NoSuchInstance:
		return Value{}
	case gosnmp.EndOfMibView:
		return endOfView
	case gosnmp.Integer:
		if n := len(content); n >= 1 && n <= 8 {
			shift := 64 - 8*n
			return Value{Type: Integer, Number: uint64(int64(bigEndian(content)<<shift) >> shift)}
		}
	case gosnmp.OctetString:
		return Value{Type: OctetString, Octets: string(content)}
	case gosnmp.ObjectIdentifier:
		if arcs, ok := appendArcs(make([]byte, 0, 32*arcBytes), content); ok {
			return Value{Type: ObjectIdentifier, Octets: string(arcs)}
		}
	case gosnmp.IPAddress:
		if len(content) == 4 {
			return Value{Type: IPAddress, Octets: string(content)}
		}
	case gosnmp.Counter32:
		return unsigned(Counter32, content, 4)
	case gosnmp.Gauge32, gosnmp.Uinteger32:
		return unsigned(Gauge32, content, 4)
	case gosnmp.TimeTicks:
		return unsigned(TimeTicks, content, 4)
	case gosnmp.Counter64:
		return unsigned(Counter64, content, 8)
	default:
	}
	return Value{Type: Malformed}
}

// endOfView ends a walk. Callers only ever see it as the zero Value.
var endOfView = Value{Number: 1}

// public returns the varbind as callers see it.
func (vb Varbind) public() Varbind {
	if vb.Value == endOfView {
		vb.Value = Value{}
	}
	return vb
}

// unsigned forgives a missing sign octet, which many agents leave out.
func unsigned(t Type, content []byte, size int) Value {
	for len(content) > 1 && content[0] == 0 {
		content = content[1:]
	}
	if len(content) == 0 || len(content) > size {
		return Value{Type: Malformed}
	}
	return Value{Type: t, Number: bigEndian(content)}
}
