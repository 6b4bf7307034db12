// Package snmpdump reads recordings of SNMP agents: what net-snmp's snmpwalk
// prints with numeric OIDs, and snmpsim's snmprec files.
package snmpdump

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/mibgate/mibgate/internal/textfile"
	"github.com/mibgate/mibgate/snmpclient"
)

// A Dump is what a recording holds.
type Dump struct {
	// Varbinds are in SNMP's order, whatever the file's was. A value of a type
	// that snmpclient lacks is Malformed, with its BER tag in Number and its
	// content in Octets.
	Varbinds []snmpclient.Varbind
	// Warnings name, by file and line, the values that could be read two ways.
	Warnings []string
}

// Read reads a file in either form. An error names the file, line and cause.
func Read(name string) (Dump, error) {
	raw, err := os.ReadFile(name)
	if err != nil {
		return Dump{}, err
	}
	return Parse(name, raw)
}

// Parse is Read for a file's bytes.
func Parse(name string, raw []byte) (Dump, error) {
	text, err := textfile.Decode(raw)
	if err != nil {
		return Dump{}, fmt.Errorf("%s: %w", name, err)
	}
	p := parser{name: name, lines: strings.Split(string(text), "\n")}
	read := p.walkRecord
	if i := slices.IndexFunc(p.lines, significant); i >= 0 && snmprecLine.MatchString(p.lines[i]) {
		read = p.snmprecRecord
	}
	for p.next < len(p.lines) {
		line := p.lines[p.next]
		p.next++
		if p.start = p.next; !significant(line) {
			continue
		}
		vb, err := read(line)
		if err != nil {
			return Dump{}, fmt.Errorf("%s:%d: %w", name, p.start, err)
		}
		if vb.Value.Type != snmpclient.Absent {
			p.records = append(p.records, record{vb, p.start})
		}
	}
	return p.finish()
}

type parser struct {
	name     string
	lines    []string
	next     int // the index of the first line not yet read
	start    int // the number of the line that the present record began on
	records  []record
	warnings []string
	// untyped is the first line with a bare number, and typed says that some
	// value came with its type.
	untyped int
	typed   bool
}

type record struct {
	snmpclient.Varbind
	line int
}

func significant(line string) bool {
	line = strings.TrimSpace(line)
	return line != "" && line[0] != '#' && line != "\x1a" // DOS's end of file
}

func (p *parser) finish() (Dump, error) {
	if len(p.records) == 0 {
		return Dump{}, fmt.Errorf("%s: the file holds no SNMP values", p.name)
	}
	if p.untyped != 0 && !p.typed {
		return Dump{}, fmt.Errorf("%s:%d: %w", p.name, p.untyped, errNoType)
	}
	p.warnOfPadding()
	slices.SortStableFunc(p.records, func(a, b record) int { return cmp.Compare(a.Name, b.Name) })
	dump := Dump{Warnings: p.warnings}
	for i, r := range p.records {
		if i == 0 || p.records[i-1].Name != r.Name {
			dump.Varbinds = append(dump.Varbinds, r.Varbind)
		} else if before := p.records[i-1]; before.Value != r.Value {
			return Dump{}, fmt.Errorf("%s:%d: %s has another value on line %d; remove one", p.name, r.line, r.Name, before.line)
		}
	}
	return dump, nil
}

// warnOfPadding notices lines that a terminal or an editor has padded. Routers
// do end text with a space, so it is kept, but nothing ends a number with one.
func (p *parser) warnOfPadding() {
	first := func(t snmpclient.Type) int {
		return slices.IndexFunc(p.records, func(r record) bool {
			line := p.lines[r.line-1]
			return r.Value.Type == t && strings.HasSuffix(line, " ") && (t != snmpclient.OctetString || strings.HasSuffix(r.Value.Octets, " "))
		})
	}
	if text := first(snmpclient.OctetString); text >= 0 && first(snmpclient.Integer) >= 0 {
		p.warn(p.records[text].line, "the space that ends this text and any other was kept, but numbers end in one too; remove it if it is padding")
	}
}

func (p *parser) warn(line int, warning string) {
	p.warnings = append(p.warnings, fmt.Sprintf("%s:%d: %s", p.name, line, warning))
}

var errNoType = errors.New("the value has no type; record with snmpwalk -On and without -Oq or -OQ")

// roots are the names that net-snmp prints when it has few MIBs or none.
var roots = map[string]string{
	"ccitt": "0", "iso": "1", "joint-iso-ccitt": "2",
	"SNMPv2-SMI::zeroDotZero": "0.0", "SNMPv2-SMI::mib-2": "1.3.6.1.2.1", "SNMPv2-SMI::transmission": "1.3.6.1.2.1.10",
	"SNMPv2-SMI::experimental": "1.3.6.1.3", "SNMPv2-SMI::enterprises": "1.3.6.1.4.1",
}

var symbolic = regexp.MustCompile(`^\.?[A-Za-z]`)

func parseOID(text string) (snmpclient.OID, error) {
	text = strings.TrimSpace(text)
	root, _, _ := strings.Cut(text, ".")
	if arcs, ok := roots[root]; ok {
		text = arcs + text[len(root):]
	}
	if symbolic.MatchString(text) {
		return "", fmt.Errorf("%.80q is a name, not a numeric OID; record with snmpwalk -On", text)
	}
	oid, err := snmpclient.ParseOID(text)
	if err != nil {
		return "", err
	}
	if oid.Len() == 1 {
		oid += snmpclient.NewOID(0)
	}
	if oid.Arc(0) > 2 || oid.Arc(0) < 2 && oid.Arc(1) >= 40 {
		return "", fmt.Errorf("no OID can begin as %s does", oid)
	}
	return oid, nil
}
