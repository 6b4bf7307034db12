package cluster

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"fmt"
)

// slotCount and slotOf are part of the stored format. Routers are owned by the
// slot, so that what etcd holds does not grow with their number.
const slotCount = 1 << 14

type slot uint16

func slotOf(router string) slot {
	sum := sha256.Sum256([]byte(router))
	return slot(binary.BigEndian.Uint16(sum[:]) % slotCount)
}

// slots is a set of slots.
type slots [slotCount / 8]byte

func (s *slots) has(i slot) bool { return s[i/8]&(1<<(i%8)) != 0 }

func (s *slots) add(i slot) { s[i/8] |= 1 << (i % 8) }

func (s slots) union(other slots) slots {
	for i := range s {
		s[i] |= other[i]
	}
	return s
}

func (s slots) without(other slots) slots {
	for i := range s {
		s[i] &^= other[i]
	}
	return s
}

func (s slots) within(other slots) slots { return s.without(s.without(other)) }

func (s slots) MarshalText() ([]byte, error) { return base64.StdEncoding.AppendEncode(nil, s[:]), nil }

func (s *slots) UnmarshalText(text []byte) error {
	bits, err := base64.StdEncoding.AppendDecode(nil, text)
	if err == nil && len(bits) != len(s) {
		err = fmt.Errorf("a set of %d slots, not %d", 8*len(bits), slotCount)
	}
	copy(s[:], bits)
	return err
}
