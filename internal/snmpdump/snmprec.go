package snmpdump

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/mibgate/mibgate/snmpclient"
)

var snmprecLine = regexp.MustCompile(`^\s*([0-9.]+)\s*\|\s*([^|\s]*)\s*\|(?s:(.*))$`)

var snmprecTypes = map[string]snmpclient.Type{
	"2": snmpclient.Integer, "4": snmpclient.OctetString, "6": snmpclient.ObjectIdentifier, "64": snmpclient.IPAddress,
	"65": snmpclient.Counter32, "66": snmpclient.Gauge32, "67": snmpclient.TimeTicks, "68": snmpclient.Malformed, "70": snmpclient.Counter64,
	"5": snmpclient.Absent, "128": snmpclient.Absent, "129": snmpclient.Absent, "130": snmpclient.Absent,
}

// snmprecRecord reads OID|TAG|VALUE. An x after the tag marks a value in
// hexadecimal, and an e one with backslash escapes.
func (p *parser) snmprecRecord(line string) (vb snmpclient.Varbind, err error) {
	fields := snmprecLine.FindStringSubmatch(line)
	if fields == nil {
		return vb, errors.New("the line is not OID|TAG|VALUE, as the first one is")
	}
	if vb.Name, err = parseOID(fields[1]); err != nil {
		return vb, err
	}
	tag, text := fields[2], fields[3]
	if strings.Contains(tag, ":") {
		return vb, fmt.Errorf("the tag %.80q calls one of snmpsim's variation modules; give a fixed value", tag)
	}
	number, encoded := strings.CutSuffix(tag, "x")
	if encoded {
		text, err = parseHex(text)
	} else if number, encoded = strings.CutSuffix(tag, "e"); encoded {
		text, err = unescape(text)
	}
	t, known := snmprecTypes[number]
	switch {
	case err != nil:
	case !known:
		err = fmt.Errorf("%.80q is not the tag of an SNMP type", tag)
	case t == snmpclient.Absent:
	case t == snmpclient.Malformed:
		vb.Value = opaque(text)
	case t == snmpclient.OctetString, t == snmpclient.IPAddress && len(text) == 4:
		vb.Value = snmpclient.Value{Type: t, Octets: text}
	default:
		vb.Value, err = parseAs(t, text)
	}
	return vb, err
}

func unescape(text string) (string, error) {
	var content strings.Builder
	for {
		plain, escape, found := strings.Cut(text, `\`)
		if content.WriteString(plain); !found {
			return content.String(), nil
		}
		quote := byte('"')
		if strings.HasPrefix(escape, "'") {
			quote = '\''
		}
		r, wide, rest, err := strconv.UnquoteChar(`\`+escape, quote)
		if err != nil || wide {
			return "", fmt.Errorf(`\%.3s does not stand for a byte`, escape)
		}
		content.WriteByte(byte(r))
		text = rest
	}
}
