package value

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Printable makes a router's octets into text. Trailing NULs go, and bytes that
// are not UTF-8 or are control characters other than white space become \xNN.
func Printable(octets string) string {
	return escape(strings.TrimRight(octets, "\x00"), func(r rune) bool { return r != '\t' && r != '\n' && r != '\r' && unicode.IsControl(r) })
}

// emptyKey stands for an empty string, which a key must not be.
const emptyKey = "-"

// KeyText makes octets into a key that is never empty or a wildcard, and from
// which KeyOctets recovers them exactly.
func KeyText(octets string) string {
	switch octets {
	case "":
		return emptyKey
	case emptyKey, "*":
		return fmt.Sprintf(`\x%02x`, octets[0])
	}
	return escape(strings.ReplaceAll(octets, `\x`, `\x5cx`), unicode.IsControl)
}

// KeyOctets is the inverse of KeyText.
func KeyOctets(key string) string {
	if key == emptyKey {
		return ""
	}
	var b strings.Builder
	for len(key) > 0 {
		if len(key) >= 4 && strings.HasPrefix(key, `\x`) {
			if n, err := strconv.ParseUint(key[2:4], 16, 8); err == nil {
				b.WriteByte(byte(n))
				key = key[4:]
				continue
			}
		}
		b.WriteByte(key[0])
		key = key[1:]
	}
	return b.String()
}

func escape(s string, unfit func(rune) bool) string {
	if utf8.ValidString(s) && !strings.ContainsFunc(s, unfit) {
		return s
	}
	var b strings.Builder
	for len(s) > 0 {
		r, n := utf8.DecodeRuneInString(s)
		if unfit(r) || r == utf8.RuneError && n == 1 {
			for i := range n {
				fmt.Fprintf(&b, `\x%02x`, s[i])
			}
		} else {
			b.WriteString(s[:n])
		}
		s = s[n:]
	}
	return b.String()
}
