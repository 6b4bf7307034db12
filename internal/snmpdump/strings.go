package snmpdump

import (
	"errors"
	"slices"
	"strings"

	"github.com/mibgate/mibgate/snmpclient"
)

var (
	mib2 = snmpclient.NewOID(1, 3, 6, 1, 2, 1)
	// Under mib-2: ifPhysAddress, atPhysAddress, ipNetToMediaPhysAddress,
	// ipNetToPhysicalPhysAddress and dot1dBaseBridgeAddress.
	addressObjects = [][]uint32{{2, 2, 1, 6}, {3, 1, 1, 2}, {4, 22, 1, 2}, {4, 35, 1, 4}, {17, 1, 1}}
	// The system group, ifDescr, ifXTable, mplsTunnelName and mplsTunnelDescr.
	textObjects = [][]uint32{{1}, {2, 2, 1, 2}, {31, 1, 1}, {10, 166, 3, 2, 2, 1, 5}, {10, 166, 3, 2, 2, 1, 6}}
)

func among(objects [][]uint32, name snmpclient.OID) bool {
	return slices.ContainsFunc(objects, func(arcs []uint32) bool { return name.HasPrefix(mib2 + snmpclient.NewOID(arcs...)) })
}

// text reads a STRING. One without quotes went through a MIB's display hint,
// which is how a MAC address comes to look like text.
func (p *parser) text(name snmpclient.OID, text string) (snmpclient.Value, error) {
	if strings.HasPrefix(text, `"`) {
		return p.quoted(text)
	}
	more := p.wrapped(func(line string) bool { return !endsText(line) })
	lines := strings.Split(more, "\n")
	for len(lines) > 0 && !significant(lines[len(lines)-1]) {
		lines = lines[:len(lines)-1] // blank lines and comments between records
	}
	text += strings.Join(lines, "\n")

	switch {
	case !colonHex.MatchString(text) || among(textObjects, name):
		return octets(text), nil
	case among(addressObjects, name):
	case strings.Count(text, ":") == 5:
		p.warn(p.start, text+" was read as a MAC address; put it in quotes if it is text")
	default:
		return octets(text), nil
	}
	address, err := parseHex(text)
	return octets(address), err
}

func endsText(line string) bool {
	return walkLine.MatchString(line) || failure.MatchString(line) || strings.TrimSpace(line) == endOfMIB
}

// quoted reads a string up to the first line that ends in a quote that is not
// escaped. Old versions of net-snmp do not escape the quotes within.
func (p *parser) quoted(line string) (snmpclient.Value, error) {
	var text strings.Builder
	for line = line[1:]; ; p.next++ {
		body, closed := strings.CutSuffix(strings.TrimRight(line, " \t\r"), `"`)
		if backslashes := len(body) - len(strings.TrimRight(body, `\`)); closed && backslashes%2 == 0 {
			return octets(unquote.Replace(text.String() + body)), nil
		}
		if p.next == len(p.lines) || walkLine.MatchString(p.lines[p.next]) {
			return snmpclient.Value{}, errors.New("the string has no closing quote at the end of a line")
		}
		text.WriteString(line + "\n")
		line = p.lines[p.next]
	}
}

var unquote = strings.NewReplacer(`\\`, `\`, `\"`, `"`)
