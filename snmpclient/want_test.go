package snmpclient

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
)

// wantColumn fails unless got is the whole of what m holds under root, sorted.
func wantColumn(t tester, m mib, root OID, got Column) {
	t.Helper()
	var want, have []string
	for _, o := range slices.SortedFunc(slices.Values(m), func(a, b object) int { return cmp.Compare(a.name, b.name) }) {
		if o.name.HasPrefix(root) {
			want = append(want, fmt.Sprintf("%s=%x", o.name, o.value))
		}
	}
	for _, cell := range got.Cells {
		have = append(have, fmt.Sprintf("%s=%x", root+cell.Index, berText(cell.Value.Octets)))
	}
	if got.Err != nil || !slices.Equal(have, want) {
		t.Fatalf("column %s: error %v and cells\n%v\nwant\n%v", root, got.Err, have, want)
	}
}

func walk(t *testing.T, c *Client, roots []OID) []Column {
	t.Helper()
	got, err := c.Walk(t.Context(), roots)
	if err != nil {
		t.Fatal(err)
	}
	return got
}

func wantWalk(t *testing.T, c *Client, m mib, roots []OID) {
	t.Helper()
	for i, got := range walk(t, c, roots) {
		wantColumn(t, m, roots[i], got)
	}
}

func wantGet(t *testing.T, c *Client, m mib) {
	t.Helper()
	var names []OID
	for _, o := range m {
		names = append(names, o.name)
	}
	readings, err := c.Get(t.Context(), names)
	if err != nil {
		t.Fatal(err)
	}
	for i, got := range readings {
		if got.Err != nil || got.Name != m[i].name || got.At.IsZero() || !bytes.Equal(berText(got.Value.Octets), m[i].value) {
			t.Fatalf("reading %d = %+v, want %s with %q", i, got, m[i].name, m[i].value)
		}
	}
}

// wantError fails unless err is target (if given), says something, and holds no secret.
func wantError(t *testing.T, err, target error, says string) {
	t.Helper()
	if err == nil || target != nil && !errors.Is(err, target) || !strings.Contains(err.Error(), says) || strings.Contains(err.Error(), "s3cret") {
		t.Fatalf("got error %v; want %v with %q and no secret", err, target, says)
	}
}

func wantStatus(t *testing.T, err error, want StatusError) {
	t.Helper()
	if got, ok := errors.AsType[*StatusError](err); !ok || *got != want {
		t.Fatalf("got error %v, want %v", err, &want)
	}
}
