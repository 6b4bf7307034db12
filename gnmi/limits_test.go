package gnmi

import (
	"bytes"
	"encoding/json"
	"testing"
)

// FuzzJSONDepth holds the scanner against the standard library's tokenizer.
func FuzzJSONDepth(f *testing.F) {
	for _, seed := range []string{`1`, `{"a":[{},[[]]]}`, `["[[[", "\"[[", "\\", [1]]`, `]]][[`, `"\`} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		decoder, depth, want := json.NewDecoder(bytes.NewReader(text)), 0, 0
		decoder.UseNumber()
		for token, err := decoder.Token(); err == nil; token, err = decoder.Token() {
			switch token {
			case json.Delim('['), json.Delim('{'):
				depth++
			case json.Delim(']'), json.Delim('}'):
				depth--
			}
			want = max(want, depth)
		}
		// Of broken text, at least the part that a decoder would descend into counts.
		if got := jsonDepth(text); got < want || got > want && json.Valid(text) {
			t.Errorf("depth %d, want %d", got, want)
		}
	})
}
