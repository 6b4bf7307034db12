package derive

import "github.com/mibgate/mibgate/internal/value"

var interfaceNamers = map[string]Namer{"interface-names": {2, interfaceNames}}

var interfaceFuncs = map[string]Func{
	"is-up":       firstOf(1, func(row []value.Value) value.Value { return when(row[0].Present(), value.Bool(is(row[0], "UP"))) }),
	"not":         firstOf(1, func(row []value.Value) value.Value { return when(row[0].Present(), value.Bool(!row[0].Bool())) }),
	"all-packets": {0, allPackets},
}

// interfaceNames takes names and ifIndexes. Interfaces are never merged: where a
// name is missing or repeated, the index tells them apart.
func interfaceNames(in []Input) []value.Value {
	keys, names := make([]value.Value, len(in[0])), make(taken, len(in[0]))
	for row, name := range in[0] {
		if name.Present() && !names[name.String()] {
			keys[row] = names.claim(name.String(), "")
		}
	}
	for row, name := range in[0] {
		if !keys[row].Present() && sent(name) {
			keys[row] = names.claim(name.String()+"#"+in[1][row].String(), "#")
		}
	}
	return keys
}

// allPackets takes the unicast, multicast and broadcast counts, which it must
// have, and then the counts of bad packets, which a router may lack.
func allPackets(in []Input) value.Value {
	const required = 3
	var sum uint64
	for i, count := range in {
		if i < required && !count[0].Present() {
			return absent
		}
		sum += count[0].Uint()
	}
	return value.Uint(sum)
}
