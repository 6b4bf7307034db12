package snmpclient

import (
	"encoding/binary"
	"fmt"
	"strconv"
	"strings"
)

// MaxArcs is the most sub-identifiers that SNMP allows in a name.
const MaxArcs = 128

// An OID is an object identifier, or any run of sub-identifiers such as a row
// index. It holds four big-endian bytes per arc, so OIDs are comparable, sort
// in SNMP's order with <, and join with +. The zero OID has no arcs.
type OID string

const arcBytes = 4

// NewOID returns the OID with the given arcs.
func NewOID(arcs ...uint32) OID {
	b := make([]byte, 0, 16*arcBytes)
	for _, arc := range arcs {
		b = binary.BigEndian.AppendUint32(b, arc)
	}
	return OID(b)
}

// ParseOID reads dotted notation, with or without a leading dot.
func ParseOID(s string) (OID, error) {
	var arcs []uint32
	for part := range strings.SplitSeq(strings.TrimPrefix(s, "."), ".") {
		arc, err := strconv.ParseUint(part, 10, 32)
		if err != nil {
			return "", fmt.Errorf("%q is not an OID: %q is not a number below 2^32", s, part)
		}
		arcs = append(arcs, uint32(arc))
	}
	if len(arcs) > MaxArcs {
		return "", fmt.Errorf("an OID has at most %d sub-identifiers, not %d", MaxArcs, len(arcs))
	}
	return NewOID(arcs...), nil
}

// Len returns the number of arcs.
func (o OID) Len() int { return len(o) / arcBytes }

// Arc returns arc i, counting from 0.
func (o OID) Arc(i int) uint32 {
	b := o[i*arcBytes : (i+1)*arcBytes]
	return uint32(b[0])<<24 | uint32(b[1])<<16 | uint32(b[2])<<8 | uint32(b[3])
}

// Split returns the first n arcs and the rest.
func (o OID) Split(n int) (head, tail OID) { return o[:n*arcBytes], o[n*arcBytes:] }

// HasPrefix reports whether o is prefix or lies under it.
func (o OID) HasPrefix(prefix OID) bool { return strings.HasPrefix(string(o), string(prefix)) }

// CutPrefix returns what follows prefix, and whether o begins with it.
func (o OID) CutPrefix(prefix OID) (OID, bool) {
	rest, ok := strings.CutPrefix(string(o), string(prefix))
	return OID(rest), ok
}

// String returns dotted notation without a leading dot.
func (o OID) String() string {
	b := make([]byte, 0, 64)
	for i := range o.Len() {
		if i > 0 {
			b = append(b, '.')
		}
		b = strconv.AppendUint(b, uint64(o.Arc(i)), 10)
	}
	return string(b)
}
