package snmpdump

import (
	"cmp"
	"slices"
	"strings"
	"testing"

	"github.com/mibgate/mibgate/snmpclient"
)

// Each input is one record, and want is its value as snmpclient prints it.
var quirks = map[string]struct{ input, want string }{
	"enumeration":        {".1.3.1 = INTEGER: lowerLayerDown(7)", "INTEGER 7"},
	"negative":           {".1.3.1 = INTEGER: -1", "INTEGER -1"},
	"units":              {".1.3.1 = Gauge32: 1000 kilobits per second", "Gauge32 1000"},
	"ticks":              {".1.3.1 = Timeticks: (12345) 0:02:03.45", "TimeTicks 12345"},
	"bare ticks":         {".1.3.1 = 12345\n.1.3.2 = INTEGER: 1", "TimeTicks 12345"},
	"64 bits":            {".1.3.1 = Counter64: 18446744073709551615", "Counter64 18446744073709551615"},
	"wrong type":         {".1.3.1 = Wrong Type (should be Gauge32 or Unsigned32): INTEGER: 5", "INTEGER 5"},
	"no MIBs":            {"iso.3.1 = OID: iso.3.6.1", "OBJECT IDENTIFIER 1.3.6.1"},
	"zeroDotZero":        {".1.3.1 = OID: SNMPv2-SMI::zeroDotZero", "OBJECT IDENTIFIER 0.0"},
	"address":            {".1.3.1 = IpAddress: 192.0.2.1", `IpAddress "\xc0\x00\x02\x01"`},
	"network address":    {".1.3.1 = Network Address: C0:00:02:01", `IpAddress "\xc0\x00\x02\x01"`},
	"bare empty":         {`.1.3.1 = ""`, `OCTET STRING ""`},
	"unquoted empty":     {".1.3.1 = STRING: \n.1.3.2 = INTEGER: 1", `OCTET STRING ""`},
	"unquoted":           {".1.3.1 = STRING: a = b: c \r\n\r\n", `OCTET STRING "a = b: c "`},
	"unquoted wrapped":   {".1.3.1 = STRING: one\n\ntwo\n# a note\n.1.3.2 = INTEGER: 1", `OCTET STRING "one\n\ntwo"`},
	"quoted wrapped":     {".1.3.1 = STRING: \"one \\\"\r\ntwo\\\\\"\r\n", `OCTET STRING "one \"\ntwo\\"`},
	"bits as text":       {`.1.3.1 = STRING: " "`, `OCTET STRING " "`},
	"raw bytes":          {".1.3.1 = STRING: \"\xba*\x83\"", `OCTET STRING "\xba*\x83"`},
	"hex wrapped":        {".1.3.1 = Hex-STRING: 41 42 \n43 00 \n", `OCTET STRING "ABC\x00"`},
	"hex with colons":    {".1.3.1 = Hex-STRING: 0:0:5e:0:53:a", `OCTET STRING "\x00\x00^\x00S\n"`},
	"named bits":         {".1.3.1 = BITS: 88 fastReroute(0) recordRoute(4) ", `OCTET STRING "\x88"`},
	"numbered bits":      {".1.3.1 = BITS: 00 20 10 ", `OCTET STRING "\x00 "`},
	"MAC address":        {".1.3.6.1.2.1.2.2.1.6.1 = STRING: 0:0:5e:0:53:a", `OCTET STRING "\x00\x00^\x00S\n"`},
	"alias like a MAC":   {".1.3.6.1.2.1.31.1.1.1.18.1 = STRING: 0:0:5e:0:53:a", `OCTET STRING "0:0:5e:0:53:a"`},
	"time of day":        {".1.3.1 = STRING: 10:30", `OCTET STRING "10:30"`},
	"float":              {".1.3.1 = Opaque: Float: 0.5", "malformed"},
	"exceptions":         {".1.3.0 = No Such Object available on this agent at this OID\n.1.3.1 = INTEGER: 1\n.1.3.1 = No more variables left\nEnd of MIB", "INTEGER 1"},
	"out of order":       {".1.3.2 = INTEGER: 2\n.1.3.1 = INTEGER: 1\n.1.3.2 = INTEGER: 2", "INTEGER 1"},
	"UTF-16":             {"\xff\xfe1\x00.\x003\x00|\x002\x00|\x007\x00", "INTEGER 7"},
	"snmprec text":       {"# recorded\n1.3.1|4|a|b \r\n", `OCTET STRING "a|b "`},
	"snmprec hex":        {"1.3.1|4x|4100", `OCTET STRING "A\x00"`},
	"snmprec escapes":    {`1.3.1|4e|a\xff\n\'`, `OCTET STRING "a\xff\n'"`},
	"snmprec address":    {"1.3.1|64|192.0.2.1", `IpAddress "\xc0\x00\x02\x01"`},
	"snmprec hex number": {"1.3.1|64x|c0000201", `IpAddress "\xc0\x00\x02\x01"`},
}

func TestQuirks(t *testing.T) {
	for name, test := range quirks {
		dump, err := Parse(name, []byte(test.input))
		if err != nil {
			t.Error(err)
		} else if got := dump.Varbinds[0].Value.String(); got != test.want || dump.Warnings != nil {
			t.Errorf("%s: got %s and warnings %q, want %s", name, got, dump.Warnings, test.want)
		}
	}
}

func TestBadDumps(t *testing.T) {
	for input, want := range map[string]string{
		"\n# nothing\n":                            "f: the file holds no SNMP values",
		"$ snmpwalk pe1":                           "f:1: the line is neither",
		"\nIF-MIB::ifMtu.1 = INTEGER: 1500":        `f:2: "IF-MIB::ifMtu.1" is a name`,
		".1.3.1 = 5\n.1.3.2 = 6":                   "f:1: the value has no type",
		".1.3.1 = up":                              "f:1: the value has no type",
		".1.3.1 = INTEGER: 12.5 dB":                `f:1: "12.5 dB" is not a whole number`,
		".1.3.1 = Gauge32: 1 500":                  `f:1: "1 500" is not a whole number`,
		".1.3.1 = Counter32: 4294967296":           "fits Counter32",
		".1.3.1 = Float: 1":                        `f:1: "Float" is not a type`,
		".1.3.1 = Hex-STRING: 41 4":                `f:1: "4" is not pairs`,
		".1.3.1 = STRING: \"a\n.1.3.2 = \"\"":      "f:1: the string has no closing quote",
		".1.3.1 = STRING: a\nTimeout: No Response": "f:2: the walk broke off",
		".1.3.1 = INTEGER: 1\n.1.3.1 = INTEGER: 2": "f:2: 1.3.1 has another value on line 1",
		".7.1 = INTEGER: 1":                        "f:1: no OID can begin",
		"1.3.1|65:numeric|rate=1":                  "f:1: the tag \"65:numeric\" calls",
		"1.3.1|99|1":                               `f:1: "99" is not the tag`,
		"1.3.1|4|a\nb":                             "f:2: the line is not OID|TAG|VALUE",
	} {
		if _, err := Parse("f", []byte(input)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", input, err, want)
		}
	}
}

func TestAmbiguousValuesAreReported(t *testing.T) {
	for input, want := range map[string]string{
		"\n.1.3.6.1.4.1.32473.1.0 = STRING: 0:0:5e:0:53:1": "\x00\x00\x5e\x00\x53\x01",
		".1.3.2 = INTEGER: 1 \n.1.3.1 = STRING: padded ":   "padded ",
	} {
		dump, err := Parse("f", []byte(input))
		if err != nil || dump.Varbinds[0].Value.Octets != want || len(dump.Warnings) != 1 || !strings.HasPrefix(dump.Warnings[0], "f:2: ") {
			t.Errorf("%q: got %v, %v", input, dump, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, test := range quirks {
		f.Add([]byte(test.input))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		dump, err := Parse("f", raw)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "f:") {
				t.Errorf("the error does not name the file: %v", err)
			}
			return
		}
		if len(dump.Varbinds) == 0 || !slices.IsSortedFunc(dump.Varbinds, func(a, b snmpclient.Varbind) int { return cmp.Compare(a.Name, b.Name) }) {
			t.Errorf("the values are none or out of order: %v", dump.Varbinds)
		}
	})
}
