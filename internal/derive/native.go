package derive

import "github.com/mibgate/mibgate/internal/value"

var native = map[string]Func{
	"first":        {0, first},
	"tunnel-type":  {1, tunnelType},
	"plain-label":  {2, plainLabel},
	"pushed-label": {3, pushedLabel},
}

// first is the first input that has a value.
func first(in []Input) value.Value {
	for _, input := range in {
		if v := input.Only(); v.Present() {
			return v
		}
	}
	return value.Value{}
}

// tunnelType takes the status of the tunnel's P2MP row.
func tunnelType(in []Input) value.Value {
	if in[0][0] != (value.Value{}) {
		return value.Text("P2MP")
	}
	return value.Text("P2P")
}

// plainLabel takes a label and the pointer that, if set, overrides it.
func plainLabel(in []Input) value.Value {
	if in[1].Only().Present() {
		return value.Value{}
	}
	return in[0].Only()
}

// pushedLabel also takes whether the label is pushed. If it is not, a label of
// 0 means none rather than explicit null.
func pushedLabel(in []Input) value.Value {
	if in[2].Only() == value.Bool(false) {
		return value.Value{}
	}
	return plainLabel(in)
}
