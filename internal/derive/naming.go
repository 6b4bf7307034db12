package derive

import (
	"hash/fnv"
	"strconv"

	"github.com/mibgate/mibgate/internal/value"
)

// This file holds what the funcs of the OpenConfig view share.

var absent value.Value

func is(v value.Value, name string) bool { return v == value.Text(name) }

// sent reports whether the router sent anything for a cell, even "none".
func sent(v value.Value) bool { return v != absent }

// renamed returns a func that gives the first member's value another name.
func renamed(names map[string]string) Func {
	return Func{1, func(in []Input) value.Value {
		if name, ok := names[in[0].First().String()]; ok {
			return value.Text(name)
		}
		return absent
	}}
}

// each returns a namer whose key for a row depends on that row alone.
func each(inputs int, key func(row []value.Value) value.Value) Namer {
	return Namer{inputs, func(in []Input) []value.Value {
		keys, row := make([]value.Value, len(in[0])), make([]value.Value, inputs)
		for i := range keys {
			keys[i] = key(member(in, i, row))
		}
		return keys
	}}
}

// firstOf returns a func that gives the first value that some member yields.
func firstOf(inputs int, of func(row []value.Value) value.Value) Func {
	return Func{inputs, func(in []Input) value.Value {
		row := make([]value.Value, inputs)
		for i := range in[0] {
			if v := of(member(in, i, row)); v.Present() {
				return v
			}
		}
		return absent
	}}
}

// member fills row with one member's value of each input.
func member(in []Input, i int, row []value.Value) []value.Value {
	for input := range in {
		row[input] = in[input][i]
	}
	return row
}

// when returns v if the condition holds.
func when(condition bool, v value.Value) value.Value {
	if !condition {
		return absent
	}
	return v
}

// nameKey makes a name into a key, which is never the wildcard.
func nameKey(name string) value.Value {
	if name == "*" {
		name = value.KeyText(name)
	}
	return value.Text(name)
}

// taken holds the names that have been given out.
type taken map[string]bool

// claim returns the name if it is free, and else the name with a suffix.
func (t taken) claim(name, suffix string) value.Value {
	for n, base := 1, name; t[name]; n++ {
		if name = base + suffix; n > 1 {
			name += "-" + strconv.Itoa(n)
		}
	}
	t[name] = true
	return nameKey(name)
}

// hashed makes a numeric key of a row's index. It has 53 bits, so that clients that
// hold numbers as floats keep it exactly.
func hashed(index ...value.Value) value.Value {
	h, text := fnv.New64a(), make([]byte, 0, 64)
	for _, part := range index {
		text = append(append(text, part.String()...), '/')
	}
	_, _ = h.Write(text)
	sum := h.Sum64()
	return value.Uint((sum ^ sum>>53) & (1<<53 - 1))
}
