package derive

import (
	"slices"
	"strconv"

	"github.com/mibgate/mibgate/internal/value"
)

var pathNamers = map[string]Namer{
	"primary-paths":       {4, func(in []Input) []value.Value { return pathNames(in, PrimaryPath) }},
	"secondary-paths":     {4, func(in []Input) []value.Value { return pathNames(in, "secondary") }},
	"explicit-path-names": {4, explicitPathNames},
	"hop-indexes":         {1, hopIndexes},
}

var pathFuncs = map[string]Func{
	"explicit-path":      firstOf(6, explicitPath),
	"computation-method": {7, computationMethod},
	"hop-type": firstOf(2, func(row []value.Value) value.Value {
		if row[1] == value.Bool(false) {
			return value.Text("EXCLUDE")
		}
		return row[0]
	}),
}

// PrimaryPath is the name of a tunnel's first path. The MIB has no place for one.
const PrimaryPath = "primary"

// pathNames takes the index, instance, primary instance and P2MP status of a
// tunnel's rows, and names the paths of one kind. Each tunnel index is a path.
// Those that do not hold their own primary instance are secondary, if another does.
func pathNames(in []Input, kind string) []value.Value {
	index, instance, primary := in[0], in[1], in[2]
	keys := make([]value.Value, len(index))
	if slices.ContainsFunc(in[3], sent) {
		return keys
	}
	leads := map[value.Value]bool{}
	for row := range index {
		if instance[row] == primary[row] {
			leads[index[row]] = true
		}
	}
	names := map[value.Value]value.Value{}
	for row, path := range index {
		if isPrimary := leads[path] || len(leads) == 0; isPrimary != (kind == PrimaryPath) {
			continue
		}
		if !names[path].Present() {
			name := kind
			if len(names) > 0 {
				name += "-" + strconv.Itoa(len(names)+1)
			}
			names[path] = value.Text(name)
		}
		keys[row] = names[path]
	}
	return keys
}

// hops takes a tunnel's hop list and path option, then the name of the explicit path
// by that option and by the list alone, then its path computation likewise.
func hops(row []value.Value) (name, computation value.Value) {
	if row[1].Uint() == 0 {
		return row[3], row[5]
	}
	return row[2], row[4]
}

func explicitPath(row []value.Value) value.Value {
	name, computation := hops(row)
	return when(!is(computation, "DYNAMIC"), name)
}

// computationMethod takes the same inputs, then the signalling protocol. Where a hop
// list dangles it cannot tell, and nothing computes the path of an unsignalled tunnel.
func computationMethod(in []Input) value.Value {
	var method value.Value
	row := make([]value.Value, len(in))
	for i := range in[0] {
		if explicitPath(member(in, i, row)).Present() {
			return value.Text("EXPLICITLY_DEFINED")
		}
		if _, computation := hops(row); row[0] == value.Uint(0) && !is(row[6], "NONE") || is(computation, "DYNAMIC") {
			method = value.Text("LOCALLY_COMPUTED")
		}
	}
	return method
}

// explicitPathNames takes each hop's option name, list, option and type. Every
// option of a list is a path of its own, even if another has the same name.
func explicitPathNames(in []Input) []value.Value {
	name, list, option := in[0], in[1], in[2]
	paths, names := map[[2]value.Value]value.Value{}, taken{}
	for row := range name {
		if path, text := [2]value.Value{list[row], option[row]}, name[row].String(); !paths[path].Present() && text != "" {
			paths[path] = names.claim(text, "#"+list[row].String()+"-"+option[row].String())
		}
	}
	keys := make([]value.Value, len(name))
	for row := range name {
		if !sent(name[row]) && !sent(in[3][row]) {
			continue
		}
		path := [2]value.Value{list[row], option[row]}
		if !paths[path].Present() {
			paths[path] = names.claim("path-"+list[row].String()+"-"+option[row].String(), "#")
		}
		keys[row] = paths[path]
	}
	return keys
}

// HopOffset is added to the indexes of a path that has a hop 0, which the MIB cannot hold.
const HopOffset = 256

// hopIndexes takes the indexes of one path's hops, in order. Those that do not fit
// OpenConfig's eight bits are numbered afresh, so that no hop is left out.
func hopIndexes(in []Input) []value.Value {
	keys := slices.Clone(in[0])
	if len(keys) == 0 || keys[len(keys)-1].Uint() < HopOffset {
		return keys
	}
	offset := keys[0].Uint() == HopOffset && keys[len(keys)-1].Uint() < 2*HopOffset
	for i, index := range keys {
		if keys[i] = value.Uint(uint64(i + 1)); offset {
			keys[i] = value.Uint(index.Uint() - HopOffset)
		}
	}
	return keys
}
