package openconfig

import (
	"github.com/mibgate/mibgate/internal/plan"
	"github.com/mibgate/mibgate/internal/value"
)

var up, down = value.Text("UP"), value.Text("DOWN")

func upIf(condition bool) value.Value {
	if condition {
		return up
	}
	return down
}

// refuseChanges fails if the request gives one of the leaves a value that it does
// not have, or deletes it. A replace that only leaves it out changes nothing.
func (e *entry) refuseChanges(why string, paths ...string) error {
	for _, path := range paths {
		if p := e.at(path); e.changed(p) && (e.after[p].Present() || e.remove == plan.Delete) {
			return e.fault(plan.ErrReadOnly, p, why)
		}
	}
	return nil
}

func (t *translator) writeInterface(e *entry) error {
	if !e.existed {
		return e.fault(plan.ErrNoEntry, e.whole(), "the router has no such interface, and SNMP cannot make one")
	}
	if err := e.refuseChanges("IF-MIB does not let it be changed", "config/type", "config/mtu"); err != nil {
		return err
	}
	r := t.members(e.list, e.name())[0]
	if p := e.at("config/enabled"); e.changed(p) {
		t.put(plan.Put, r, "admin-status", upIf(e.value(p).Bool()))
	}
	if p := e.at("config/description"); e.changed(p) {
		t.put(plan.Put, r, "description", value.Text(e.value(p).String()))
	}
	return nil
}

// writeMPLSInterface takes only what is so already.
func writeMPLSInterface(e *entry) error {
	if !e.existed && !e.after[e.at("config/mpls-enabled")].Bool() {
		return nil
	}
	return e.refuseChanges("the LSR MIB does not let MPLS be turned on or off", "config/mpls-enabled", "interface-ref/config/interface")
}
