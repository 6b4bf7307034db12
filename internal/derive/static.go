package derive

import (
	"encoding/binary"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/mibgate/mibgate/internal/value"
)

// The LSR MIB has no names, but its indexes are octets of the manager's choosing.
// So a static LSP keeps its name in its cross-connect's index, and each next hop
// keeps its number in its out-segment's.

const (
	unnamed    = "xc-"
	numberSize = 4
	longest    = 24 - numberSize
)

var staticName = regexp.MustCompile(`^[[:alnum:]][[:print:]]*$`)

func spellsName(octets string) bool {
	return len(octets) <= longest && staticName.MatchString(octets) && !strings.HasPrefix(octets, unnamed+"0x")
}

// StaticName returns the name of the static LSP with a cross-connect index.
func StaticName(index value.Value) value.Value {
	if octets, _ := value.ParseHex(index.String()); spellsName(octets) {
		return value.Text(octets)
	}
	return value.Text(unnamed + index.String())
}

// StaticIndex is the inverse of StaticName.
func StaticIndex(name string) (value.Value, error) {
	if spellsName(name) {
		return value.Hex(name), nil
	}
	hex, ok := strings.CutPrefix(name, unnamed)
	if octets, err := value.ParseHex(hex); ok && err == nil && octets != "" && StaticName(value.Hex(octets)).String() == name {
		return value.Hex(octets), nil
	}
	return absent, fmt.Errorf("the name is kept in mplsXCIndex, so it must begin with a letter or digit and have at most %d ASCII characters", longest)
}

// NextHopIndex returns the number of the next hop that an out-segment stands for.
func NextHopIndex(crossConnect, outSegment value.Value) value.Value {
	name, _ := value.ParseHex(crossConnect.String())
	octets, _ := value.ParseHex(outSegment.String())
	if number, ok := strings.CutPrefix(octets, name); ok && len(number) == numberSize {
		octets = number
	}
	if len(octets) > numberSize {
		return value.Uint(uint64(uint32(hashed(outSegment).Uint())))
	}
	return value.Uint(uint64(binary.BigEndian.Uint32([]byte(strings.Repeat("\x00", numberSize-len(octets)) + octets))))
}

// OutSegmentIndex returns an index for a new out-segment, of which NextHopIndex gives that number.
func OutSegmentIndex(crossConnect value.Value, number uint32) (value.Value, error) {
	name, _ := value.ParseHex(crossConnect.String())
	if len(name) > longest {
		return absent, errors.New("the cross-connect's index leaves no room for the number of a next hop")
	}
	return value.Hex(string(binary.BigEndian.AppendUint32([]byte(name), number))), nil
}
