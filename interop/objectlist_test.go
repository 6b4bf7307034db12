//go:build interop

package interop

import (
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// A mibObject is a line of objects.tsv, or what snmptranslate says of an object.
type mibObject struct {
	module, name, oid, kind, base, convention, access, index, enums, defval, size, dir string
}

func (o mibObject) writable() bool   { return o.access == "read-write" || o.access == "read-create" }
func (o mibObject) accessible() bool { return o.writable() || o.access == "read-only" }

var enumMember = regexp.MustCompile(`([\w-]+)\((\d+)\)`)

func (o mibObject) members() map[int64]string {
	members := map[int64]string{}
	for _, match := range enumMember.FindAllStringSubmatch(o.enums, -1) {
		n, _ := strconv.ParseInt(match[2], 10, 64)
		members[n] = match[1]
	}
	return members
}

// An objectList is what the MIBs say, from sources that are not the mappings.
type objectList struct {
	dir string
	all []mibObject
}

func readObjectList(t *testing.T) *objectList {
	t.Helper()
	l := &objectList{dir: folder(t, "MIBGATE_MIBS")}
	text, err := os.ReadFile(filepath.Join(l.dir, "objects.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(text)) {
		f := strings.Split(strings.TrimRight(line, "\r\n"), "\t")
		if len(f) != 12 {
			t.Fatalf("objects.tsv has a line of %d fields: %q", len(f), line)
		}
		l.all = append(l.all, mibObject{f[0], f[1], f[2], f[3], f[4], f[5], f[6], f[7], f[8], f[9], f[10], f[11]})
	}
	return l
}

// A mibModule is a module's name and its dir in objects.tsv: two share a name.
type mibModule struct{ name, dir string }

// find looks in the module, then in those that it may import from.
func (l *objectList) find(t *testing.T, m mibModule, name string) mibObject {
	t.Helper()
	for _, in := range []func(mibObject) bool{
		func(o mibObject) bool { return o.module == m.name && o.dir == m.dir },
		func(o mibObject) bool { return o.dir == "ietf" || o.dir == "" || o.module == "MPLS-VPN-MIB" },
	} {
		for _, o := range l.all {
			if o.name == name && in(o) {
				return o
			}
		}
	}
	o := l.translate(t, name)
	l.all = append(l.all, o)
	return o
}

// translate asks net-snmp about an object of a module that objects.tsv lacks.
func (l *objectList) translate(t *testing.T, name string) mibObject {
	t.Helper()
	out, err := netSnmp(t, "snmptranslate", "-M", filepath.Join(l.dir, "ietf"), "-m", "IF-MIB:SNMPv2-MIB:IPMROUTE-STD-MIB", "-IR", "-On", "-Td", name)
	if err != nil {
		t.Fatalf("no MIB has %s: %v", name, err)
	}
	out, _, _ = strings.Cut(out, "DESCRIPTION")
	field := func(label string) string {
		if match := regexp.MustCompile(`(?m)^  ` + label + `\s+(.*)$`).FindStringSubmatch(out); match != nil {
			return strings.TrimSpace(match[1])
		}
		return ""
	}
	oid, _, _ := strings.Cut(out, "\n")
	o := mibObject{module: field("-- FROM"), name: name, oid: oid[1:], convention: field("-- TEXTUAL CONVENTION"), access: field("MAX-ACCESS"), enums: field("SYNTAX")}
	o.base = strings.TrimSpace(regexp.MustCompile(`^[^({]*`).FindString(o.enums))
	for _, clause := range []string{"INDEX", "AUGMENTS"} {
		if list := strings.Trim(field(clause), "{ }"); list != "" {
			o.index = clause + " " + strings.ReplaceAll(list, " ", "")
		}
	}
	return o
}

// index returns the objects in a row's index, and whether the last is IMPLIED.
func (l *objectList) index(t *testing.T, m mibModule, entry string) (names []string, implied bool) {
	t.Helper()
	clause, list, _ := strings.Cut(l.find(t, m, entry).index, " ")
	if clause == "AUGMENTS" {
		return l.index(t, m, list)
	}
	list, implied = strings.CutSuffix(list, " (last IMPLIED)")
	return strings.Split(list, ","), implied
}
