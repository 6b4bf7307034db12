package main

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
)

// rising stands for a number that changes with time.
const rising = "any number"

// tunnelState is what simulator.Tunnels puts in every tunnel, as leaves. It has
// one for each of the 38 columns but for two 32-bit twins of 64-bit counters, a
// null cross-connect and a creation time of zero, which by design have none.
var tunnelState = map[string]string{
	"instance": "1", "ingress": "192.0.2.1", "type": "P2P",
	"is-interface": "false", "if-index": "0", "owner": "SNMP", "role": "HEAD", "signalling-protocol": "RSVP",
	"setup-priority": "7", "hold-priority": "7", "session-attributes": "RECORD_ROUTE", "local-protection-in-use": "false",
	"primary-instance": "1", "instance-priority": "0", "hop-list": "0", "path-option": "0", "computed-hop-list": "0",
	"include-any-affinity": "0", "include-all-affinity": "0", "exclude-any-affinity": "0",
	"total-up-time": rising, "instance-up-time": rising, "primary-up-time": rising, "last-path-change": "0",
	"path-changes": "0", "state-transitions": "1", "packets": rising, "octets": rising, "errors": "0",
	"admin-status": "UP", "oper-status": "UP", "row-status": "ACTIVE", "storage-type": "VOLATILE",
}

// A tunnelCheck holds a read of /te/tunnels/tunnel/state against the simulator's tunnels.
type tunnelCheck struct {
	tunnels int // checked so far
	want    map[string]string
}

func newTunnelCheck() *tunnelCheck { return &tunnelCheck{want: maps.Clone(tunnelState)} }

// next checks the next tunnel's notification.
func (c *tunnelCheck) next(n *gpb.Notification) error {
	c.tunnels++
	number, egress := strconv.Itoa(c.tunnels), fmt.Sprint("198.51.100.", 1+(c.tunnels-1)%250)
	c.want["index"], c.want["egress"], c.want["actual-hop-list"] = number, egress, number
	c.want["name"], c.want["description"] = "tunnel-"+number, "to "+egress
	c.want["resource"] = "/te/resources/resource[index=" + number + "]"
	for _, update := range n.GetUpdate() {
		_, isNumber := update.GetVal().GetValue().(*gpb.TypedValue_UintVal)
		if got, want := text(update.GetVal()), c.want[leafName(update)]; want == "" || got != want && (want != rising || !isNumber) {
			return fmt.Errorf("tunnel %s has %s %q, want %q", number, leafName(update), got, want)
		}
	}
	if got := len(n.GetUpdate()); got != len(c.want) {
		return fmt.Errorf("tunnel %s has %d leaves, want %d", number, got, len(c.want))
	}
	return nil
}

func leafName(update *gpb.Update) string {
	elems := update.GetPath().GetElem()
	if len(elems) == 0 {
		return ""
	}
	return elems[len(elems)-1].GetName()
}

func text(v *gpb.TypedValue) string {
	switch v := v.GetValue().(type) {
	case *gpb.TypedValue_UintVal:
		return strconv.FormatUint(v.UintVal, 10)
	case *gpb.TypedValue_BoolVal:
		return strconv.FormatBool(v.BoolVal)
	case *gpb.TypedValue_LeaflistVal:
		var members []string
		for _, member := range v.LeaflistVal.GetElement() {
			members = append(members, text(member))
		}
		return strings.Join(members, ",")
	}
	return v.GetStringVal()
}

const countersPath = "/te/tunnels/tunnel/state/counters"

var counterLeaves = []string{"errors", "octets", "packets", "path-changes", "state-transitions"}

// checkCounters fails unless a notification is one sample of tunnel i's counters,
// counting from 0.
func checkCounters(n *gpb.Notification, i int) error {
	elems := n.GetPrefix().GetElem()
	if len(elems) == 0 || elems[len(elems)-1].GetKey()["index"] != strconv.Itoa(i+1) {
		return fmt.Errorf("want tunnel %d next, got %v", i+1, n.GetPrefix())
	}
	for _, name := range counterLeaves {
		switch at := slices.IndexFunc(n.GetUpdate(), func(u *gpb.Update) bool { return leafName(u) == name }); {
		case at < 0:
			return fmt.Errorf("%s is missing in %v", name, n)
		case n.GetUpdate()[at].GetDuplicates() > 0:
			return errors.New("a client fell behind and missed a sample; is the machine busy?")
		}
	}
	return nil
}

// A census counts leaves by the names of their list and of themselves.
type census map[[2]string]int

func (c census) add(n *gpb.Notification) error {
	if elems := n.GetPrefix().GetElem(); len(elems) > 0 {
		for _, update := range n.GetUpdate() {
			c[[2]string{elems[len(elems)-1].GetName(), leafName(update)}]++
		}
	}
	return nil
}

// check fails unless the wanted leaves were seen just that often.
func (c census) check(want census) error {
	for leaf, n := range want {
		if c[leaf] != n {
			return fmt.Errorf("got %d %s leaves in %s entries, want %d", c[leaf], leaf[1], leaf[0], n)
		}
	}
	return nil
}
