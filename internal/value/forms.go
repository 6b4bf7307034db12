package value

import (
	"encoding/binary"
	"encoding/hex"
	"errors"
	"math"
	"net/netip"
	"strconv"
	"strings"
)

// This file holds the text forms that values have in the native view. Each has
// exactly one spelling, so that equal things compare equal.

// LSRID returns a dotted quad, or a decimal below 2^24, where an id is a P2MP
// id or an MPLS-TP local id rather than an address.
func LSRID(id uint32) Value {
	if id < 1<<24 {
		return Text(strconv.FormatUint(uint64(id), 10))
	}
	return Text(netip.AddrFrom4([4]byte{byte(id >> 24), byte(id >> 16), byte(id >> 8), byte(id)}).String())
}

// ParseLSRID accepts a dotted quad or a decimal.
func ParseLSRID(s string) (uint32, error) {
	if n, err := strconv.ParseUint(s, 10, 32); err == nil {
		return uint32(n), nil
	}
	if addr, err := netip.ParseAddr(s); err == nil && addr.Is4() {
		return binary.BigEndian.Uint32(addr.AsSlice()), nil
	}
	return 0, errors.New("want a dotted quad or a number below 2^32")
}

// Hex returns octets as 0x and two digits for each, so their length is kept.
func Hex(octets string) Value { return Text("0x" + hex.EncodeToString([]byte(octets))) }

// ParseHex returns the octets that Hex would print as s.
func ParseHex(s string) (string, error) {
	digits, ok := strings.CutPrefix(strings.ToLower(s), "0x")
	octets, err := hex.DecodeString(digits)
	if !ok || err != nil {
		return "", errors.New("want 0x and two hex digits per octet, as in 0x00000015")
	}
	return string(octets), nil
}

// ParseAddress accepts an IPv4 or IPv6 address without a zone.
func ParseAddress(s string) (netip.Addr, error) {
	addr, err := netip.ParseAddr(s)
	if err != nil || addr.Zone() != "" {
		return netip.Addr{}, errors.New("want an IPv4 or IPv6 address")
	}
	return addr, nil
}

// SubGroup returns id@origin, or none if there is neither.
func SubGroup(id uint32, origin netip.Addr) Value {
	if !origin.IsValid() {
		return Text("none")
	}
	return Text(strconv.FormatUint(uint64(id), 10) + "@" + origin.String())
}

// ParseSubGroup is the inverse of SubGroup.
func ParseSubGroup(s string) (id uint32, origin netip.Addr, err error) {
	if s == "none" {
		return 0, netip.Addr{}, nil
	}
	number, address, _ := strings.Cut(s, "@")
	n, numberErr := strconv.ParseUint(number, 10, 32)
	if origin, err = ParseAddress(address); err != nil || numberErr != nil || n > math.MaxUint16 {
		return 0, netip.Addr{}, errors.New("want an id up to 65535 and its origin, as in 132@192.0.2.1, or none")
	}
	return uint32(n), origin, nil
}
