package snmpdump

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"regexp"
	"strconv"
	"strings"

	"github.com/mibgate/mibgate/snmpclient"
)

var (
	walkLine = regexp.MustCompile(`^\s*((?:\.?\d+|iso)(?:\.\d+)+|\.iso\.\S+|[\w-]+::[^=]*?)\s*=[ \t]*(?s:(.*))$`)
	// failure is what net-snmp prints when a walk breaks off.
	failure   = regexp.MustCompile(`^(Timeout: No Response|Error in packet|Error: OID not increasing|snmp(bulk)?walk: )`)
	nothing   = regexp.MustCompile(`^(No Such (Object|Instance)|No more variables|NULL\s*$)`)
	wrongType = regexp.MustCompile(`^Wrong Type \(should be [^)]*\): `)
	// inBrackets finds the number in up(1) and in (12345) 0:02:03.45.
	inBrackets = regexp.MustCompile(`^[\w-]*\((-?\d+)\)`)
	// withUnits finds the number in 1500 octets.
	withUnits = regexp.MustCompile(`^(-?\d+)\s+\pL`)
)

const endOfMIB = "End of MIB"

var walkTypes = map[string]snmpclient.Type{
	"INTEGER": snmpclient.Integer, "OID": snmpclient.ObjectIdentifier, "IPADDRESS": snmpclient.IPAddress,
	"COUNTER32": snmpclient.Counter32, "COUNTER64": snmpclient.Counter64, "TIMETICKS": snmpclient.TimeTicks,
	"GAUGE32": snmpclient.Gauge32, "UNSIGNED32": snmpclient.Gauge32, "UINTEGER32": snmpclient.Gauge32,
}

// walkRecord reads OID = TYPE: VALUE, and any lines that the value wraps onto.
func (p *parser) walkRecord(line string) (vb snmpclient.Varbind, err error) {
	fields := walkLine.FindStringSubmatch(line)
	switch {
	case strings.TrimSpace(line) == endOfMIB:
		return vb, nil
	case failure.MatchString(line):
		return vb, errors.New("the walk broke off here, so the dump is not whole; record it again, or remove this line to serve the part")
	case fields == nil:
		return vb, errors.New("the line is neither OID = TYPE: VALUE nor OID|TAG|VALUE; remove it or begin it with #")
	}
	if vb.Name, err = parseOID(fields[1]); err == nil {
		vb.Value, err = p.walkValue(vb.Name, wrongType.ReplaceAllString(fields[2], ""))
	}
	return vb, err
}

func (p *parser) walkValue(name snmpclient.OID, text string) (v snmpclient.Value, err error) {
	kind, rest, typed := strings.Cut(text, ":")
	switch {
	case nothing.MatchString(text):
		return v, nil
	case strings.HasPrefix(text, `"`):
		return p.quoted(text)
	case !typed:
		// With -Ot, TimeTicks are the only numbers that have no type.
		if v, err = parseAs(snmpclient.TimeTicks, text); err != nil {
			return v, errNoType
		}
		if p.untyped == 0 {
			p.untyped = p.start
		}
		return v, nil
	}
	p.typed = true
	switch kind = strings.TrimSpace(kind); strings.ToUpper(kind) {
	case "STRING":
		return p.text(name, strings.TrimPrefix(rest, " "))
	case "HEX-STRING":
		content, err := parseHex(rest + p.wrapped(hexLine.MatchString))
		return octets(content), err
	case "BITS":
		return parseBits(rest + p.wrapped(bitsLine.MatchString))
	case "NETWORK ADDRESS":
		content, err := parseHex(rest)
		return snmpclient.Value{Type: snmpclient.IPAddress, Octets: content}, err
	case "OPAQUE":
		return parseOpaque(rest + p.wrapped(hexLine.MatchString))
	}
	t, known := walkTypes[strings.ToUpper(kind)]
	if !known {
		return v, fmt.Errorf("%.80q is not a type that snmpwalk prints", kind)
	}
	rest = strings.TrimSpace(rest)
	for _, form := range []*regexp.Regexp{inBrackets, withUnits} {
		if number := form.FindStringSubmatch(rest); number != nil {
			rest = number[1]
		}
	}
	return parseAs(t, rest)
}

var (
	hexLine  = regexp.MustCompile(`^\s*([0-9A-Fa-f]{2}\s*)*$`)
	bitsLine = regexp.MustCompile(`^\s*((\d+|[0-9A-F]{2}|[\w-]+\(\d+\))(\s+|$))*$`)
)

// wrapped takes the following lines for as long as they continue a value, each
// after a newline.
func (p *parser) wrapped(continues func(line string) bool) string {
	var text strings.Builder
	for ; p.next < len(p.lines) && continues(p.lines[p.next]); p.next++ {
		text.WriteString("\n" + p.lines[p.next])
	}
	return text.String()
}

// parseBits reads octets that are followed by a name or a number for each bit
// that is set. A number can look like an octet, so the bits are counted.
func parseBits(text string) (snmpclient.Value, error) {
	fields := strings.Fields(text)
	var content string
	for set := 0; len(fields) > set; fields = fields[1:] {
		octet, err := parseHex(fields[0])
		if err != nil || len(octet) != 1 {
			return snmpclient.Value{}, errors.New("BITS must be octets in hexadecimal, then the bits that are set")
		}
		content, set = content+octet, set+bits.OnesCount8(octet[0])
	}
	return octets(content), nil
}

// parseOpaque reads octets, or the float that net-snmp wraps in an Opaque.
func parseOpaque(text string) (snmpclient.Value, error) {
	number, isFloat := strings.CutPrefix(strings.TrimSpace(text), "Float:")
	if !isFloat {
		content, err := parseHex(text)
		return opaque(content), err
	}
	f, err := strconv.ParseFloat(strings.TrimSpace(number), 32)
	if err != nil {
		return snmpclient.Value{}, fmt.Errorf("%.80q is not a float", number)
	}
	return opaque(string(binary.BigEndian.AppendUint32([]byte{0x9f, 0x78, 4}, math.Float32bits(float32(f))))), nil
}
