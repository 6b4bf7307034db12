package openconfig

import (
	"slices"

	"github.com/mibgate/mibgate/internal/derive"
	"github.com/mibgate/mibgate/internal/plan"
	"github.com/mibgate/mibgate/internal/value"
)

const nextHops = "/lsp-next-hops/lsp-next-hop"

// A staticLSP is an entry and the cross-connects behind it: one for each next hop,
// or one without an out-segment if it has none.
type staticLSP struct {
	*entry
	role  string // the container that it is to have
	index value.Value
	old   []row
	// kept holds the paths of the rows that it is to have.
	kept map[value.Value]bool
}

func (t *translator) writeStaticLSP(e *entry) error {
	lsp, remove := &staticLSP{entry: e, old: t.members(e.list, e.name()), kept: map[value.Value]bool{}}, e.remove
	if e.exists {
		if err := t.buildStaticLSP(lsp); err != nil {
			return err
		}
		remove = plan.Delete
	}
	for _, xc := range lsp.old {
		for _, r := range []row{xc, t.row("in-segment", xc.keys[1]), t.row("out-segment", xc.keys[2])} {
			if !lsp.kept[r.path()] && r.keys[0] != derive.NoSegment {
				t.edit(remove, r)
			}
		}
	}
	return nil
}

// roles returns the containers that have anything in them.
func (lsp *staticLSP) roles(c config) []string {
	return slices.DeleteFunc([]string{"ingress", "transit", "egress"}, func(role string) bool {
		for p := range c {
			if within(p.node, lsp.at(role).node) {
				return false
			}
		}
		return true
	})
}

// identify settles the LSP's role and index.
func (t *translator) identify(lsp *staticLSP) (err error) {
	roles := lsp.roles(lsp.after)
	if len(roles) != 1 {
		return lsp.fault(plan.ErrInvalid, lsp.whole(), "a static LSP needs exactly one of ingress, transit and egress")
	}
	if lsp.role = roles[0]; lsp.existed {
		lsp.index = lsp.old[0].keys[0]
		if slices.ContainsFunc(lsp.old, func(xc row) bool { return xc.keys[1] != lsp.old[0].keys[1] }) {
			return lsp.fault(plan.ErrReadOnly, lsp.whole(), "it has several in-segments, which are set in the native view, under /lsr")
		}
		return nil
	}
	if lsp.index, err = derive.StaticIndex(lsp.name().String()); err != nil {
		return lsp.fault(plan.ErrInvalid, lsp.whole(), err.Error())
	}
	if len(t.held("cross-connect", lsp.index)) > 0 {
		return lsp.fault(plan.ErrInUse, lsp.whole(), "the router uses its index, "+lsp.index.String()+", for an LSP that is not static")
	}
	return nil
}

func (t *translator) buildStaticLSP(lsp *staticLSP) error {
	if err := t.identify(lsp); err != nil {
		return err
	}
	in, err := t.writeInSegment(lsp)
	if err != nil {
		return err
	}
	hops := lsp.after.inner(lsp.at(lsp.role + nextHops).node)
	if len(hops) == 0 && lsp.role != "egress" {
		return lsp.fault(plan.ErrInvalid, lsp.at(lsp.role), "it needs a next hop")
	}
	var outs []value.Value
	for _, number := range hops {
		out, err := t.writeOutSegment(lsp, number)
		if err != nil {
			return err
		}
		outs = append(outs, out)
	}
	if outs == nil {
		outs = append(outs, derive.NoSegment)
	}
	for _, out := range outs {
		xc := t.row("cross-connect", lsp.index, in, out)
		if lsp.kept[xc.path()] = true; !slices.ContainsFunc(lsp.old, func(old row) bool { return slices.Equal(old.keys, xc.keys) }) {
			t.edit(plan.Claim, xc)
			t.put(plan.Put, xc, "admin-status", up)
			t.put(plan.Put, xc, "lsp-id", value.Hex("\x00\x00")) // agents insist on one, though nothing signals it
		}
	}
	return nil
}

func (t *translator) writeInSegment(lsp *staticLSP) (index value.Value, err error) {
	if lsp.role == "ingress" {
		return derive.NoSegment, nil
	}
	p := lsp.at(lsp.role + "/config/incoming-label")
	label, ok := labelNumber(lsp.after[p])
	if !ok || label.Uint() == derive.ImplicitNull {
		return index, lsp.fault(plan.ErrInvalid, p, "it needs a label that packets can carry")
	}
	if lsp.existed && lsp.old[0].keys[1] != derive.NoSegment {
		index = lsp.old[0].keys[1]
	} else {
		if index, err = t.nextIndex(lsp.entry, "in-segment", "lsr-global", "next-in-segment-index"); err != nil {
			return index, err
		}
		t.edit(plan.Claim, t.row("in-segment", index))
		t.put(plan.Put, t.row("in-segment", index), "if-index", value.Uint(0)) // the label space of the whole platform
	}
	r := t.row("in-segment", index)
	lsp.kept[r.path()] = true
	t.put(lsp.put, r, "label", label)
	return index, nil
}

func (t *translator) writeOutSegment(lsp *staticLSP, number value.Value) (index value.Value, err error) {
	at := func(leaf string) place { return lsp.at(lsp.role+nextHops+"/config/"+leaf, number) }
	i := slices.IndexFunc(lsp.old, func(xc row) bool {
		return xc.keys[2] != derive.NoSegment && derive.NextHopIndex(lsp.index, xc.keys[2]) == number
	})
	if i >= 0 {
		index = lsp.old[i].keys[2]
	} else if index, err = derive.OutSegmentIndex(lsp.index, uint32(number.Uint())); err != nil {
		return index, lsp.fault(plan.ErrInvalid, at("index"), err.Error())
	}
	r := t.row("out-segment", index)
	if lsp.kept[r.path()] = true; i < 0 {
		t.edit(plan.Claim, r)
	}
	// A next hop that has moved to another role is new there, but its row is not.
	due := func(p place) bool { return !lsp.before[place{listOf(p.node), number}].Present() || lsp.changed(p) }
	if p := at("ip-address"); due(p) && lsp.after[p].Present() {
		t.put(lsp.put, r, "next-hop", lsp.after[p])
	} else if due(p) && i >= 0 {
		t.put(plan.Delete, r, "next-hop", value.Value{})
	}
	if p := at("interface"); due(p) {
		ifIndex, err := t.ifIndex(lsp.entry, p)
		if err != nil {
			return index, err
		}
		t.put(lsp.put, r, "if-index", ifIndex)
	}
	if p := at("push-label"); due(p) {
		return index, t.writePush(lsp, p, r)
	}
	return index, nil
}

// writePush tells a transit LSP that pops from an egress one by the label that it
// does not push.
func (t *translator) writePush(lsp *staticLSP, p place, r row) error {
	label, known := labelNumber(lsp.after[p])
	pushes := known && label.Uint() != derive.ImplicitNull
	switch {
	case pushes && lsp.role == "egress":
		return lsp.fault(plan.ErrInvalid, p, "an egress LSP pushes no label; one that does is a transit LSP")
	case lsp.role == "egress", !known && lsp.role == "ingress":
		label = value.Uint(0)
	case !pushes:
		label = value.Uint(derive.ImplicitNull)
	}
	t.put(lsp.put, r, "push-top-label", value.Bool(pushes))
	t.put(lsp.put, r, "top-label", label)
	return nil
}

// ifIndex returns the index that the interface named by a leaf has now, or 0 for none.
func (t *translator) ifIndex(e *entry, name place) (value.Value, error) {
	if !e.after[name].Present() {
		return value.Uint(0), nil
	}
	found, err := t.lookUp(interfaceList, e.after[name])
	if err != nil {
		return value.Value{}, err
	}
	if len(found) == 0 {
		return value.Value{}, e.fault(plan.ErrInvalid, name, "the router has no interface "+e.after[name].String())
	}
	return found[0].keys[0], nil
}

// labelNumber reports false for NO_LABEL and for an absent leaf.
func labelNumber(label value.Value) (value.Value, bool) {
	for number, name := range derive.ReservedLabels {
		if label == value.Text(name) {
			return value.Uint(number), true
		}
	}
	return label, label.Kind() == value.KindUint
}
