package derive

import (
	"slices"
	"strings"

	"github.com/mibgate/mibgate/internal/value"
)

var tunnelNamers = map[string]Namer{"tunnel-names": {5, tunnelNames}}

var tunnelFuncs = map[string]Func{
	"tunnel-kind": {1, func(in []Input) value.Value {
		if slices.ContainsFunc(in[0], sent) {
			return value.Text("P2MP")
		}
		return value.Text("P2P")
	}},
	"setup-protocol": renamed(map[string]string{"RSVP": "PATH_SETUP_RSVP", "CRLDP": "PATH_SETUP_LDP"}),
	"admin-status":   anyUp("ADMIN_UP", "ADMIN_DOWN"),
	"up-or-down":     anyUp("UP", "DOWN"),
	"protection":     firstOf(1, protection),
	"not-empty":      firstOf(1, func(row []value.Value) value.Value { return when(row[0].String() != "", row[0]) }),
	"specified":      firstOf(1, func(row []value.Value) value.Value { return when(row[0].Present(), value.Text("SPECIFIED")) }),
	"address":        firstOf(1, func(row []value.Value) value.Value { return address(row[0]) }),

	// These take a value, and then the status or protocol that it depends on.
	"if-up":       firstOf(2, func(row []value.Value) value.Value { return when(is(row[1], "UP"), row[0]) }),
	"if-rsvp":     firstOf(2, func(row []value.Value) value.Value { return when(is(row[1], "RSVP"), row[0]) }),
	"rsvp-source": firstOf(2, func(row []value.Value) value.Value { return when(is(row[1], "RSVP"), address(row[0])) }),

	"p2p-destination": p2p(firstOf(2, func(row []value.Value) value.Value { return address(row[0]) })),
	"p2p-record-route": p2p(firstOf(2, func(row []value.Value) value.Value {
		return when(sent(row[0]), value.Bool(slices.Contains(row[0].Members(), "RECORD_ROUTE")))
	})),
}

// p2p makes a func give nothing for a P2MP tunnel. Its last input is the status of
// the P2MP row.
func p2p(f Func) Func {
	return Func{f.Inputs, func(in []Input) value.Value {
		return when(!slices.ContainsFunc(in[len(in)-1], sent), f.Apply(in))
	}}
}

// anyUp returns a func of a status that gives up if any member is.
func anyUp(up, down string) Func {
	return Func{1, func(in []Input) value.Value {
		if slices.Contains(in[0], value.Text("UP")) {
			return value.Text(up)
		}
		return when(in[0].First().Present(), value.Text(down))
	}}
}

// protection takes the session attributes, which do not say whether fast reroute
// is to go round nodes as well as links.
func protection(row []value.Value) value.Value {
	if slices.Contains(row[0].Members(), "FAST_REROUTE") {
		return value.Text("LINK_PROTECTION_REQUIRED")
	}
	return when(sent(row[0]), value.Text("UNPROTECTED"))
}

// address returns an LSR id unless it is a P2MP id or an MPLS-TP local id.
func address(id value.Value) value.Value { return when(strings.Contains(id.String(), "."), id) }

// isHead takes a role, which is head where the router does not say.
func isHead(role value.Value) bool { return !is(role, "TRANSIT") && !is(role, "TAIL") }

// tunnelNames takes each row's name, role, index, ingress and egress. Head-end
// rows that share a name, or the last three, are one tunnel, which goes by the
// first name among them: that of instance 0, where there is one.
func tunnelNames(in []Input) []value.Value {
	name, role, index, ingress, egress := in[0], in[1], in[2], in[3], in[4]
	var heads []int
	sets, byName, byIndex := make(partition, len(name)), map[string]int{}, map[[3]value.Value]int{}
	for row := range name {
		if sets[row] = row; !isHead(role[row]) || !sent(role[row]) && !sent(name[row]) {
			continue
		}
		heads = append(heads, row)
		meet(sets, byIndex, [3]value.Value{index[row], ingress[row], egress[row]}, row)
		if name[row].String() != "" {
			meet(sets, byName, name[row].String(), row)
		}
	}
	keys, names := make([]value.Value, len(name)), make(taken, len(byName))
	for _, row := range heads {
		if first := sets.find(row); !keys[first].Present() && name[row].String() != "" {
			keys[first] = names.claim(name[row].String(), "")
		}
	}
	for _, row := range heads {
		first := sets.find(row)
		if !keys[first].Present() {
			keys[first] = names.claim("tunnel-"+index[row].String(), "-"+egress[row].String())
		}
		keys[row] = keys[first]
	}
	return keys
}

// A partition holds disjoint sets of rows. Each row leads towards the first of its set.
type partition []int

func (p partition) find(row int) int {
	for p[row] != row {
		p[row], row = p[p[row]], p[p[row]]
	}
	return row
}

// meet puts a row in one set with those that had the same trait before it.
func meet[T comparable](p partition, seen map[T]int, trait T, row int) {
	other, ok := seen[trait]
	if !ok {
		seen[trait] = row
		return
	}
	a, b := p.find(row), p.find(other)
	p[max(a, b)] = min(a, b)
}
