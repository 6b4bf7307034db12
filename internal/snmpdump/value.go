package snmpdump

import (
	"encoding/hex"
	"fmt"
	"net/netip"
	"regexp"
	"strconv"
	"strings"

	"github.com/mibgate/mibgate/snmpclient"
)

const opaqueTag = 0x44

func octets(content string) snmpclient.Value {
	return snmpclient.Value{Type: snmpclient.OctetString, Octets: content}
}

func opaque(content string) snmpclient.Value {
	return snmpclient.Value{Type: snmpclient.Malformed, Number: opaqueTag, Octets: content}
}

// parseAs reads the plain text of any type but an octet string.
func parseAs(t snmpclient.Type, text string) (v snmpclient.Value, err error) {
	v.Type, text = t, strings.TrimSpace(text)
	switch t {
	case snmpclient.ObjectIdentifier:
		oid, err := parseOID(text)
		v.Octets = string(oid)
		return v, err
	case snmpclient.IPAddress:
		address, err := netip.ParseAddr(text)
		if err != nil || !address.Is4() {
			return v, fmt.Errorf("%.80q is not an IPv4 address", text)
		}
		v.Octets = string(address.AsSlice())
	case snmpclient.Integer:
		var n int64
		n, err = strconv.ParseInt(text, 10, 64) // agents do send more than 32 bits
		v.Number = uint64(n)
	case snmpclient.Counter64:
		v.Number, err = strconv.ParseUint(text, 10, 64)
	default:
		v.Number, err = strconv.ParseUint(text, 10, 32)
	}
	if err != nil {
		return v, fmt.Errorf("%.80q is not a whole number that fits %s", text, t)
	}
	return v, nil
}

var colonHex = regexp.MustCompile(`^\s*[0-9A-Fa-f]{1,2}(:[0-9A-Fa-f]{1,2})+\s*$`)

// parseHex reads pairs of digits, with or without space between the pairs, or
// octets between colons, which may lack their leading zeros.
func parseHex(text string) (string, error) {
	if colonHex.MatchString(text) {
		groups := strings.Split(strings.TrimSpace(text), ":")
		for i, group := range groups {
			groups[i] = strings.Repeat("0", 2-len(group)) + group
		}
		text = strings.Join(groups, "")
	}
	var content []byte
	for field := range strings.FieldsSeq(text) {
		var err error
		if content, err = hex.AppendDecode(content, []byte(field)); err != nil {
			return "", fmt.Errorf("%.80q is not pairs of hexadecimal digits", field)
		}
	}
	return string(content), nil
}
