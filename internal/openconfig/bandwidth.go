package openconfig

import (
	"slices"

	"github.com/mibgate/mibgate/internal/plan"
	"github.com/mibgate/mibgate/internal/value"
)

// resources gives each tunnel a resource row of its own for its bandwidth, and
// removes the rows that tunnels leave behind.
type resources struct {
	*translator
	// users counts the pointers to each resource, or is nil until they have been read.
	users map[value.Value]int
	// released holds the pointer of each tunnel row that is giving up its resource.
	released []value.Value
}

// readResources reads what OpenConfig does not show of the rows' resources.
func (t *translator) readResources(tunnels []row) (*resources, error) {
	p := &resources{translator: t}
	var all []row
	for _, r := range tunnels {
		if resource, exists := p.resourceAt(t.get(r, "resource")); exists {
			all = append(all, resource)
		}
	}
	return p, t.readColumns(all, "mean-rate")
}

// countUsers reads every pointer to a resource.
func (p *resources) countUsers() error {
	if p.users != nil {
		return nil
	}
	p.users = map[value.Value]int{}
	for table, column := range map[string]string{"tunnel": "resource", "in-segment": "traffic-parameters", "out-segment": "traffic-parameters"} {
		if err := p.readColumns(p.everyRow(table), column); err != nil {
			return err
		}
		for _, r := range p.held(table) {
			p.users[p.get(r, column)]++
		}
	}
	for _, edit := range p.native {
		p.users[edit.Value]++
	}
	return nil
}

// resourceAt returns the resource that a pointer leads to.
func (p *resources) resourceAt(pointer value.Value) (row, bool) {
	r := p.row("resource")
	keys, ok := r.table.KeysOf(pointer)
	if !ok {
		return r, false
	}
	index, err := r.table.Columns[0].Leaf.Type.Parse(keys[0].String())
	r.keys = []value.Value{index}
	return r, err == nil && p.get(r, "max-rate").Present()
}

// release notes that none of a tunnel's rows needs its resource any more.
func (p *resources) release(tn *tunnel) {
	for _, r := range tn.rows {
		p.released = append(p.released, p.get(r, "resource"))
	}
}

func (p *resources) writeBandwidth(tn *tunnel) error {
	bandwidth := tn.at("bandwidth/config/set-bandwidth")
	if !tn.changed(bandwidth) {
		return nil
	}
	if !tn.after[bandwidth].Present() {
		for _, r := range tn.configured {
			p.put(plan.Delete, r, "resource", value.Value{})
		}
		p.release(tn)
		return nil
	}
	resource, own, err := p.ownResource(tn)
	if err != nil {
		return err
	}
	if !own {
		index, err := p.nextIndex(tn.entry, "resource", "te-global", "next-resource-index")
		if err != nil {
			return err
		}
		resource = p.row("resource", index)
		p.edit(plan.Claim, resource)
		for _, r := range tn.configured {
			p.put(tn.put, r, "resource", resource.path())
		}
		p.release(tn)
	}
	// The mean rate follows the peak, unless it has been set below it.
	mean := p.get(resource, "mean-rate")
	if !own || mean.Present() && (mean == tn.before[bandwidth] || mean.Uint() > tn.after[bandwidth].Uint()) {
		if err := p.copy(tn.entry, bandwidth, resource, "mean-rate"); err != nil {
			return err
		}
	}
	return p.copy(tn.entry, bandwidth, resource, "max-rate")
}

// ownResource returns the resource that the tunnel has, if it shares it with no other.
func (p *resources) ownResource(tn *tunnel) (resource row, own bool, err error) {
	pointer := p.get(tn.configured[0], "resource")
	resource, exists := p.resourceAt(pointer)
	points := func(r row) bool { return p.get(r, "resource") == pointer }
	if !exists || slices.ContainsFunc(tn.configured, func(r row) bool { return !points(r) }) {
		return resource, false, nil
	}
	err = p.countUsers()
	ours := slices.DeleteFunc(slices.Clone(tn.rows), func(r row) bool { return !points(r) })
	return resource, p.users[pointer] == len(ours), err
}

// tidy removes the resources that have lost all their users.
func (p *resources) tidy() error {
	for _, pointer := range p.released {
		resource, exists := p.resourceAt(pointer)
		if !exists {
			continue
		}
		if err := p.countUsers(); err != nil {
			return err
		}
		if p.users[pointer]--; p.users[pointer] == 0 {
			p.edit(plan.Clear, resource)
		}
	}
	return nil
}
