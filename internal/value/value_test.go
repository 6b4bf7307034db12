package value

import (
	"bytes"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"
)

func TestNumbersKeepTheirValueAndOrder(t *testing.T) {
	var numbers []uint64
	for n := range uint64(300) {
		numbers = append(numbers, n, math.MaxUint64-n)
	}
	slices.Sort(numbers)
	var last []byte
	for _, n := range numbers {
		v := Uint(n)
		if !v.Present() || v.Kind() != KindUint || v.Uint() != n || v.Bool() || v.String() != strconv.FormatUint(n, 10) {
			t.Errorf("Uint(%d) is %#v", n, v)
		}
		key := v.AppendKey(nil)
		if bytes.Compare(last, key) >= 0 {
			t.Errorf("the key of %d does not sort after the last", n)
		}
		last = key
	}
}

func TestKindsStayApart(t *testing.T) {
	kindOf := map[Value]Kind{
		{}: KindAbsent, Void: KindAbsent, Bool(false): KindBool, Bool(true): KindBool, Uint(0): KindUint, Uint(math.MaxUint64): KindUint,
		Text(""): KindText, Bytes(""): KindBytes, Bytes("\xff"): KindBytes, List(""): KindList,
	}
	if len(kindOf) != 10 {
		t.Errorf("some of 10 values are equal: %#v", kindOf)
	}
	for v, want := range kindOf {
		if v.Kind() != want || v.Present() != (want != KindAbsent) || want != KindUint && v.Uint() != 0 {
			t.Errorf("%#v has kind %d, want %d", v, v.Kind(), want)
		}
	}
}

func TestAValueIsThreeWords(t *testing.T) {
	if size := reflect.TypeFor[Value]().Size(); size > 24 {
		t.Errorf("a value has %d bytes", size)
	}
}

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
