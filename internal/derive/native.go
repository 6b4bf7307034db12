package derive

import (
	"fmt"

	"github.com/mibgate/mibgate/internal/value"
)

var native = map[string]Func{
	"first":        {0, first},
	"tunnel-type":  {1, tunnelType},
	"plain-label":  {2, plainLabel},
	"pushed-label": {3, pushedLabel},
	"branch-label": {4, branchLabel},
	"node-name":    {6, nodeName},
	"te-tunnel":    {0, teTunnel},
	"lsp-counter":  {8, lspCounter},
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

// branchLabel takes what pushedLabel does from a branch's out-segment, then the
// label that the branch itself reports, for where there is no such segment.
func branchLabel(in []Input) value.Value {
	if len(in[0]) > 0 {
		return pushedLabel(in)
	}
	return in[3].Only()
}

// nodeName takes whether an LSR id is a local id, and of the node that it stands
// for: whether the ICC name holds, the Global_ID, Node_ID, country and carrier.
func nodeName(in []Input) value.Value {
	useICC, global, node, country, carrier := in[1].Only(), in[2].Only(), in[3].Only(), in[4].Only(), in[5].Only()
	// A MIB without the flag has a node go by its carrier code if it has no Node_ID.
	icc := useICC.Bool() || !useICC.Present() && node.Uint() == 0
	switch {
	case !in[0].Only().Bool():
	case !icc && global.Present() && node.Present():
		return value.Text(fmt.Sprintf("%s::%s", global, node))
	case !icc || carrier.String() == "":
	case !useICC.Present():
		return carrier
	case country.String() != "" && node.Present():
		return value.Text(fmt.Sprintf("%s::%s::%s", country, carrier, node))
	}
	return value.Value{}
}

var up = value.Text("UP")

// teTunnel takes the path, instance and oper-status of the tunnels that each of
// several joins leads to. The first join to find any decides: it is the only
// instance or the only one that is up, leaving aside instance 0 if another is.
func teTunnel(in []Input) value.Value {
	for ; len(in) >= 3; in = in[3:] {
		paths, instances, statuses := in[0], in[1], in[2]
		if len(paths) == 0 {
			continue
		}
		var signalled, working Input
		for i, path := range paths {
			if statuses[i] == up {
				working = append(working, path)
			}
			if statuses[i] == up && instances[i].Uint() != 0 {
				signalled = append(signalled, path)
			}
		}
		return first([]Input{paths, working, signalled})
	}
	return value.Value{}
}

// lspCounter takes a tunnel's own counter, which comes first, and that of the LSP
// with its name; then the tunnel's instance and primary instance; and of the LSP
// how many paths are up, which kind is in use, how many it has and whether its
// primary has ever been up. An LSP's traffic belongs to one row: where its path
// cannot be told from another that is up, it goes to none.
func lspCounter(in []Input) value.Value {
	if own := in[0].Only(); own.Present() {
		return own
	}
	instance, primary, paths, inUse := in[2].Only().Uint(), in[3].Only().Uint(), in[4].Only().Uint(), in[5].Only()
	oneSecondary := in[6].Only().Uint() == 2 && in[7].Only().Present()
	switch {
	case primary != 0 && primary != instance: // being replaced, or not yet in use
	case paths <= 1, primary != 0 && inUse == value.Text("PRIMARY"),
		primary == 0 && oneSecondary && (is(inUse, "STANDBY") || is(inUse, "SECONDARY")):
		return in[1].Only()
	}
	return value.Value{}
}
