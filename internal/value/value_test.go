package value

import (
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"
)

func TestPrintable(t *testing.T) {
	for octets, want := range map[string]string{
		"eth0\x00":        "eth0",
		"\x00":            "",
		"Not\xe9":         `Not\xe9`,
		"Zürich\tnorth":   "Zürich\tnorth",
		"a\x00b":          `a\x00b`,
		"\x1b[2Jwiped":    `\x1b[2Jwiped`,
		"\u009b2J as CSI": `\xc2\x9b2J as CSI`,
	} {
		if got := Printable(octets); got != want {
			t.Errorf("Printable(%q) = %q, want %q", octets, got, want)
		}
	}
}

func TestLSRID(t *testing.T) {
	for id, want := range map[uint32]string{0: "0", 328: "328", 1<<24 - 1: "16777215", 1 << 24: "1.0.0.0", 3221225985: "192.0.2.1", 3232261121: "192.168.100.1"} {
		if got := LSRID(id).String(); got != want {
			t.Errorf("LSRID(%d) = %s, want %s", id, got, want)
		}
		if got, err := ParseLSRID(want); got != id || err != nil {
			t.Errorf("ParseLSRID(%s) = %d, %v, want %d", want, got, err, id)
		}
	}
	for _, bad := range []string{"", "-1", "4294967296", "192.0.2", "2001:db8::1"} {
		if _, err := ParseLSRID(bad); err == nil {
			t.Errorf("ParseLSRID(%q) succeeded", bad)
		}
	}
}

func FuzzKeyText(f *testing.F) {
	for _, seed := range []string{"", "-", "*", "red", `\x41`, `\\x`, "a\x00", "\xe9", `\` + "\xe9", "ge-0/0/0:1"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, octets string) {
		key := KeyText(octets)
		if key == "" || key == "*" || !utf8.ValidString(key) || strings.ContainsFunc(key, unicode.IsControl) {
			t.Errorf("KeyText(%q) = %q, which is no key", octets, key)
		}
		if got := KeyOctets(key); got != octets {
			t.Errorf("KeyOctets(%q) = %q, want %q", key, got, octets)
		}
	})
}
