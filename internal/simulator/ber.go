package simulator

import (
	"math/bits"
	"slices"

	"github.com/gosnmp/gosnmp"

	"github.com/mibgate/mibgate/snmpclient"
)

// gosnmp decodes and verifies every request and sends notifications, but replies
// are encoded here: one must be cut at an exact size, may hold a malformed
// value on purpose, and must cost less to write than it does to read.

var tags = [...]gosnmp.Asn1BER{
	snmpclient.Absent: gosnmp.Null, snmpclient.Integer: gosnmp.Integer, snmpclient.OctetString: gosnmp.OctetString,
	snmpclient.ObjectIdentifier: gosnmp.ObjectIdentifier, snmpclient.IPAddress: gosnmp.IPAddress,
	snmpclient.Counter32: gosnmp.Counter32, snmpclient.Gauge32: gosnmp.Gauge32,
	snmpclient.TimeTicks: gosnmp.TimeTicks, snmpclient.Counter64: gosnmp.Counter64,
}

// exception is noSuchObject, noSuchInstance or endOfMibView.
func exception(tag gosnmp.Asn1BER) snmpclient.Value {
	return snmpclient.Value{Type: snmpclient.Malformed, Number: uint64(tag)}
}

// openElement starts an element, and returns where its content begins.
func openElement(b []byte, tag byte) ([]byte, int) { return append(b, tag, 0), len(b) + 2 }

// closeElement fills in the length of the element whose content began at start.
func closeElement(b []byte, start int) []byte {
	switch n := len(b) - start; {
	case n < 0x80:
		b[start-1] = byte(n)
		return b
	case n < 0x100:
		b[start-1] = 0x81
		return slices.Insert(b, start, byte(n))
	default:
		b[start-1] = 0x82
		return slices.Insert(b, start, byte(n>>8), byte(n))
	}
}

func appendElement[T string | []byte](b []byte, tag byte, content T) []byte {
	b, start := openElement(b, tag)
	return closeElement(append(b, content...), start)
}

func appendInteger(b []byte, n int64) []byte {
	return appendNumber(b, byte(gosnmp.Integer), uint64(n), bits.Len64(uint64(n^n>>63)))
}

// appendNumber writes the significant bits of n after a sign bit.
func appendNumber(b []byte, tag byte, n uint64, significant int) []byte {
	size := significant/8 + 1
	b = append(b, tag, byte(size))
	for i := size - 1; i >= 0; i-- {
		b = append(b, byte(n>>(8*i)))
	}
	return b
}

// appendOID writes an OID given in two parts, the first of two arcs or more.
func appendOID(b []byte, head, tail snmpclient.OID) []byte {
	for head.Len() < 2 {
		head += Arcs(0)
	}
	b, start := openElement(b, byte(gosnmp.ObjectIdentifier))
	b = appendArc(b, 40*uint64(head.Arc(0))+uint64(head.Arc(1)))
	for i := 2; i < head.Len(); i++ {
		b = appendArc(b, uint64(head.Arc(i)))
	}
	for i := range tail.Len() {
		b = appendArc(b, uint64(tail.Arc(i)))
	}
	return closeElement(b, start)
}

func appendArc(b []byte, arc uint64) []byte {
	for shift := (bits.Len64(arc) - 1) / 7 * 7; shift > 0; shift -= 7 {
		b = append(b, byte(arc>>shift)|0x80)
	}
	return append(b, byte(arc)&0x7f)
}

func appendVarbind(b []byte, head, tail snmpclient.OID, v snmpclient.Value) []byte {
	b, start := openElement(b, byte(gosnmp.Sequence))
	b = appendOID(b, head, tail)
	switch v.Type {
	case snmpclient.Malformed:
		b = appendElement(b, byte(v.Number), v.Octets)
	case snmpclient.Absent, snmpclient.OctetString, snmpclient.IPAddress:
		b = appendElement(b, byte(tags[v.Type]), v.Octets)
	case snmpclient.ObjectIdentifier:
		b = appendOID(b, snmpclient.OID(v.Octets), "")
	case snmpclient.Integer:
		b = appendInteger(b, int64(v.Number))
	default:
		b = appendNumber(b, byte(tags[v.Type]), v.Number, bits.Len64(v.Number))
	}
	return closeElement(b, start)
}

func encodeVarbinds(varbinds []snmpclient.Varbind) (b []byte) {
	for _, vb := range varbinds {
		b = appendVarbind(b, vb.Name, "", vb.Value)
	}
	return b
}

// A pdu is one that is ready to be sent.
type pdu struct {
	kind     gosnmp.PDUType
	id       uint32
	status   gosnmp.SNMPError
	blamed   int // counting from 1
	varbinds []byte
}

func (p pdu) encode() []byte {
	b, start := openElement(make([]byte, 0, len(p.varbinds)+32), byte(p.kind))
	b = appendInteger(b, int64(int32(p.id)))
	b = appendInteger(b, int64(p.status))
	b = appendInteger(b, int64(p.blamed))
	return closeElement(appendElement(b, byte(gosnmp.Sequence), p.varbinds), start)
}

// communityMessage wraps an encoded PDU for SNMPv1 or SNMPv2c.
func communityMessage(version gosnmp.SnmpVersion, community string, pdu []byte) []byte {
	b, start := openElement(make([]byte, 0, len(pdu)+len(community)+16), byte(gosnmp.Sequence))
	b = appendInteger(b, int64(version))
	b = appendElement(b, byte(gosnmp.OctetString), community)
	return closeElement(append(b, pdu...), start)
}
