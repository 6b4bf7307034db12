package derive

import (
	"slices"

	"github.com/mibgate/mibgate/internal/value"
)

var labelNamers = map[string]Namer{
	"static-lsp-names":  each(4, func(row []value.Value) value.Value { return when(isStatic(row), StaticName(row[3])) }),
	"ingress-next-hops": nextHopsAt("ingress"),
	"transit-next-hops": nextHopsAt("transit"),
	"egress-next-hops":  nextHopsAt("egress"),

	"forwarded-labels": each(4, func(row []value.Value) value.Value { return when(forwards(row[0]), label(row[2], row[3])) }),
	"next-hop-groups":  each(4, nextHopGroup),
	"next-hops": each(2, func(row []value.Value) value.Value {
		return when(forwards(row[0]) && row[1] != NoSegment, hashed(row[1]))
	}),
	// The MIB says how many labels are popped, but names only the top one.
	"popped-labels": each(1, func(row []value.Value) value.Value { return when(row[0].Uint() == 1, value.Uint(0)) }),
}

var labelFuncs = map[string]Func{
	"in-label":         firstOf(2, func(row []value.Value) value.Value { return label(row[0], row[1]) }),
	"p2p-out-label":    p2p(firstOf(4, outLabel)),
	"static-out-label": firstOf(3, staticOutLabel),
	"transit-label":    incomingAt("transit"),
	"egress-label":     incomingAt("egress"),

	"next-hop-group": firstOf(4, nextHopGroup),
	"pops": firstOf(3, func(row []value.Value) value.Value {
		return when(row[2] != NoSegment && row[0].Present(), value.Bool(!pushes(row)))
	}),
	"encapsulation":   firstOf(2, func(row []value.Value) value.Value { return when(pushes(row), value.Text("MPLS")) }),
	"origin-protocol": firstOf(3, func(row []value.Value) value.Value { return when(isStatic(row), value.Text("STATIC")) }),
	"lsp-name": {2, func(in []Input) value.Value {
		name := slices.Concat(in[0], in[1]).Only()
		return when(name.String() != "", name)
	}},
}

// NoSegment is the index of the segment that a cross-connect lacks.
var NoSegment = value.Hex("\x00")

// ImplicitNull is the label that is signalled, but never sent.
const ImplicitNull = 3

const firstUnreserved = 16

// ReservedLabels are the labels that OpenConfig has names for.
var ReservedLabels = map[uint64]string{
	0: "IPV4_EXPLICIT_NULL", 1: "ROUTER_ALERT", 2: "IPV6_EXPLICIT_NULL", ImplicitNull: "IMPLICIT_NULL", 7: "ENTROPY_LABEL_INDICATOR",
}

// label takes a label and the pointer that, if set, overrides it. The reserved
// labels that OpenConfig has no name for have no form there at all.
func label(number, pointer value.Value) value.Value {
	const last = 1<<20 - 1
	if !number.Present() || pointer.Present() {
		return absent
	}
	if name, ok := ReservedLabels[number.Uint()]; ok {
		return value.Text(name)
	}
	return when(number.Uint() >= firstUnreserved && number.Uint() <= last, number)
}

// outLabel also takes whether the label is pushed. If it is not, a label of 0 means
// none rather than explicit null.
func outLabel(row []value.Value) value.Value {
	return when(row[2] != value.Bool(false), label(row[0], row[1]))
}

func staticOutLabel(row []value.Value) value.Value {
	if row[0] == value.Uint(ImplicitNull) {
		return label(row[0], row[1])
	}
	return outLabel(row)
}

// pushes takes whether an out-segment pushes its label, and that label. Implicit null
// is never sent, whatever the agent says.
func pushes(row []value.Value) bool { return row[0].Bool() && row[1] != value.Uint(ImplicitNull) }

// forwards takes a cross-connect's status.
func forwards(status value.Value) bool {
	return sent(status) && !is(status, "DOWN") && !is(status, "LOWER_LAYER_DOWN") && !is(status, "NOT_PRESENT")
}

// nextHopGroup takes a cross-connect's status and out-segment, and its incoming
// label and that label's pointer.
func nextHopGroup(row []value.Value) value.Value {
	return when(forwards(row[0]) && row[1] != NoSegment && label(row[2], row[3]).Present(), row[2])
}

// isStatic takes a cross-connect's owner, in-segment and incoming label. "Other" is
// the command line, but also what the router itself installs for reserved labels, so
// it counts only where there is no incoming label or that is known not to be reserved.
func isStatic(row []value.Value) bool {
	owner, configured := row[0], row[1] == NoSegment || row[2].Uint() >= firstUnreserved
	return is(owner, "SNMP") || is(owner, "POLICY_AGENT") || is(owner, "OTHER") && configured
}

// staticRole takes a cross-connect's in-segment, then its out-segment's label and
// whether that is pushed.
func staticRole(row []value.Value) string {
	switch {
	case row[0] == NoSegment:
		return "ingress"
	case row[1].Present() && row[2] != value.Bool(false), row[1] == value.Uint(ImplicitNull):
		return "transit"
	}
	return "egress"
}

// incomingAt returns a func that takes those three, then the incoming label and its pointer.
func incomingAt(role string) Func {
	return firstOf(5, func(row []value.Value) value.Value { return when(staticRole(row) == role, label(row[3], row[4])) })
}

// nextHopsAt returns a namer that takes those three, then the indexes of the
// cross-connect and its out-segment.
func nextHopsAt(role string) Namer {
	return each(5, func(row []value.Value) value.Value {
		return when(staticRole(row) == role && row[4] != NoSegment, NextHopIndex(row[3], row[4]))
	})
}
