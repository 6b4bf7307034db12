package textfile

import "testing"

func TestDecode(t *testing.T) {
	const want = "a: é\nb\n"
	for name, raw := range map[string]string{
		"plain":            want,
		"byte-order mark":  "\xef\xbb\xbf" + want,
		"CRLF":             "a: é\r\nb\r\n",
		"CR":               "a: é\rb\r",
		"UTF-16LE":         "\xff\xfea\x00:\x00 \x00\xe9\x00\r\x00\n\x00b\x00\n\x00",
		"UTF-16BE":         "\xfe\xff\x00a\x00:\x00 \x00\xe9\x00\n\x00b\x00\n",
		"UTF-16LE no mark": "a\x00:\x00 \x00\xe9\x00\n\x00b\x00\n\x00",
	} {
		if got, err := Decode([]byte(raw)); err != nil || string(got) != want {
			t.Errorf("%s: got %q, %v; want %q", name, got, err, want)
		}
	}
	for _, raw := range []string{"\xff\xfea\x00b", "\xff\xfe\x00\x00a\x00\x00\x00"} {
		if got, err := Decode([]byte(raw)); err == nil {
			t.Errorf("Decode(%q) = %q, want an error", raw, got)
		}
	}
}
