package openconfig

import (
	"net/netip"

	"github.com/mibgate/mibgate/internal/derive"
	"github.com/mibgate/mibgate/internal/plan"
	"github.com/mibgate/mibgate/internal/value"
)

const hopList = "explicit-route-objects/explicit-route-object"

// writePath keeps a named explicit path as one option of a hop list.
func (t *translator) writePath(e *entry) error {
	old, hops := t.members(e.list, e.name()), e.at(hopList).node
	if !e.exists {
		for _, r := range old {
			t.edit(e.remove, r)
		}
		return nil
	}
	wanted := e.after.inner(hops)
	if len(wanted) == 0 {
		return e.fault(plan.ErrInvalid, e.whole(), "the MIB keeps a path as its hops, so it needs at least one")
	}
	var list value.Value
	option, create := value.Uint(1), plan.Claim
	if e.existed {
		list, option, create = old[0].keys[0], old[0].keys[1], plan.Put
	} else {
		var err error
		if list, err = t.nextIndex(e, "explicit-hop", "te-global", "next-hop-list"); err != nil {
			return err
		}
		t.hopLists[e.name()] = [2]value.Value{list, option}
	}
	// The rows, and the hops that they read as, are in the same order.
	spare := map[value.Value]value.Value{}
	for i, index := range e.before.inner(hops) {
		spare[old[i].keys[2]] = index
	}
	for _, index := range wanted {
		r := t.row("explicit-hop", list, option, index)
		if wanted[0].Uint() == 0 {
			r.keys[2] = value.Uint(index.Uint() + derive.HopOffset)
		}
		stays := spare[r.keys[2]] == index
		if delete(spare, r.keys[2]); !stays {
			t.edit(create, r)
			if err := t.copy(e, e.at("name"), r, "path-option-name"); err != nil {
				return err
			}
		}
		if err := t.writeHop(e, index, r, stays); err != nil {
			return err
		}
	}
	for _, r := range old {
		if spare[r.keys[2]].Present() {
			t.edit(plan.Delete, r)
		}
	}
	return nil
}

// writeHop writes all of a hop, or only what has changed if it stays in its row.
func (t *translator) writeHop(e *entry, index value.Value, r row, stays bool) error {
	if p := e.at(hopList+"/config/address", index); !stays || e.changed(p) {
		addr, err := netip.ParseAddr(e.after[p].String())
		if err != nil {
			return e.fault(plan.ErrInvalid, p, "a hop needs an address")
		}
		t.put(e.put, r, "address", e.after[p])
		t.put(e.put, r, "prefix-length", value.Uint(uint64(addr.BitLen())))
	}
	if p := e.at(hopList+"/config/hop-type", index); !stays || e.changed(p) {
		kind, excluded := e.after[p], e.after[p] == value.Text("EXCLUDE")
		if !kind.Present() || excluded {
			kind = value.Text("STRICT")
		}
		t.put(e.put, r, "type", kind)
		t.put(e.put, r, "include", value.Bool(!excluded))
	}
	return nil
}

// hopListOf returns the list and option of the explicit path that a leaf names.
func (t *translator) hopListOf(e *entry, name place) ([2]value.Value, error) {
	if made, ok := t.hopLists[e.after[name]]; ok {
		return made, nil
	}
	hops, err := t.lookUp(pathList, e.after[name])
	if err != nil {
		return [2]value.Value{}, err
	}
	if len(hops) == 0 {
		return [2]value.Value{}, e.fault(plan.ErrInvalid, name, "there is no named explicit path "+e.after[name].String())
	}
	return [2]value.Value(hops[0].keys), nil
}
