package openconfig

import (
	"net/netip"
	"slices"

	"github.com/mibgate/mibgate/internal/plan"
	"github.com/mibgate/mibgate/internal/value"
)

const (
	p2pAttributes = "p2p-tunnel-attributes"
	primaryPaths  = p2pAttributes + "/p2p-primary-path/p2p-primary-path"
	destination   = p2pAttributes + "/config/destination"
	adminStatus   = "config/admin-status"
)

// A tunnel is an entry and the rows behind it.
type tunnel struct {
	*entry
	// rows are all that it has, and configured those that are written.
	rows, configured []row
}

func (t *translator) writeTunnels(entries []*entry) error {
	var (
		tunnels []*tunnel
		all     []row
	)
	for _, e := range entries {
		rows := t.members(e.list, e.name())
		tunnels, all = append(tunnels, &tunnel{entry: e, rows: rows}), append(all, rows...)
	}
	if err := t.readColumns(all, "owner", "oper-status"); err != nil {
		return err
	}
	pool, err := t.readResources(all)
	if err != nil {
		return err
	}
	for _, tn := range tunnels {
		tn.configured = t.configuredRows(tn.rows)
		if err := t.writeTunnel(tn, pool); err != nil {
			return err
		}
	}
	return pool.tidy()
}

// configuredRows leaves out the instances that signalling has made of other rows.
func (t *translator) configuredRows(rows []row) []row {
	signalled := func(r row) bool {
		return r.keys[1].Uint() != 0 && slices.Contains([]string{"RSVP_TE", "CRLDP", "LDP"}, t.get(r, "owner").String())
	}
	family := func(r row) [3]value.Value { return [3]value.Value{r.keys[0], r.keys[2], r.keys[3]} }
	hasZero, hasConfigured := map[[3]value.Value]bool{}, map[[3]value.Value]bool{}
	for _, r := range rows {
		hasZero[family(r)] = hasZero[family(r)] || r.keys[1].Uint() == 0
		hasConfigured[family(r)] = hasConfigured[family(r)] || !signalled(r)
	}
	return slices.DeleteFunc(slices.Clone(rows), func(r row) bool {
		// Agents that do not tell who owns a row have only instance 0 to go by.
		managed := t.get(r, "owner") == value.Text("SNMP")
		return hasConfigured[family(r)] && signalled(r) || hasZero[family(r)] && r.keys[1].Uint() != 0 && !managed
	})
}

func (t *translator) writeTunnel(tn *tunnel, pool *resources) error {
	if tn.exists {
		if err := tn.checkShape(); err != nil {
			return err
		}
	}
	moves, err := t.moves(tn)
	if err != nil {
		return err
	}
	if !tn.exists || moves {
		for _, r := range tn.configured {
			t.edit(tn.remove, r)
		}
		pool.release(tn)
	}
	if !tn.exists {
		return nil
	}
	if !tn.existed || moves {
		if err := t.createTunnel(tn); err != nil {
			return err
		}
	}
	for _, r := range tn.configured {
		for _, write := range []func(*tunnel, row) error{t.writeSettings, t.writeAttributes, t.writePriorities, t.writeRoute} {
			if err := write(tn, r); err != nil {
				return err
			}
		}
	}
	return pool.writeBandwidth(tn)
}

// checkShape refuses the types and paths that OpenConfig can ask for but the MIB cannot hold.
func (tn *tunnel) checkShape() error {
	kind, p2mp := tn.at("config/type"), value.Text("P2MP")
	if tn.after[kind].Present() && (tn.after[kind] == p2mp) != (tn.before[kind] == p2mp) {
		return tn.fault(plan.ErrReadOnly, kind, "a P2MP tunnel has destinations, so it is made in the native view, under /te/tunnels")
	}
	for _, p := range tn.changes(tn.at(p2pAttributes).node) {
		switch {
		case tn.before[kind] == p2mp:
			return tn.fault(plan.ErrInvalid, p, "a P2MP tunnel has no P2P attributes")
		case p.key.Present() && (p.key != primaryPath || !within(p.node, tn.at(primaryPaths).node)):
			return tn.fault(plan.ErrInvalid, p, onePath)
		case p.key.Present() && len(tn.configured) > 1:
			return tn.fault(plan.ErrReadOnly, p, "the tunnel has several paths, which are set in the native view, under /te/tunnels")
		}
	}
	return nil
}

// moves reports whether the tunnel is to have other ends. They are in its index, so
// it has to be made anew.
func (t *translator) moves(tn *tunnel) (bool, error) {
	if !tn.existed || !tn.exists {
		return false, nil
	}
	source, end := tn.at("config/source"), tn.at(destination)
	switch {
	case tn.changed(end) && !tn.after[end].Present():
		return false, tn.fault(plan.ErrInvalid, end, "a tunnel needs a destination")
	case tn.changed(end):
	case tn.after[source].Present() && tn.after[source] != tn.rows[0].keys[2]:
		end = source
	default:
		return false, nil
	}
	carries := slices.ContainsFunc(tn.rows, func(r row) bool { return t.get(r, "oper-status") == up })
	if carries && !tn.deleted && !t.AllowDisruption && tn.value(tn.at(adminStatus)) != value.Text("ADMIN_DOWN") {
		return false, tn.fault(plan.ErrDisruptive, end, "the tunnel is up, and must be made anew to change its ends; "+
			"set its admin-status to ADMIN_DOWN in the same request, or give the target allow-disruption")
	}
	if !tn.after[source].Present() && !tn.deleted {
		tn.after[source] = tn.rows[0].keys[2]
	}
	tn.remove = plan.Delete
	return true, nil
}

// createTunnel claims a row, all of whose leaves are then due.
func (t *translator) createTunnel(tn *tunnel) error {
	source, end := tn.at("config/source"), tn.at(destination)
	switch {
	case !tn.after[end].Present() && !tn.named:
		return tn.fault(plan.ErrNoEntry, tn.whole(), "there is no such tunnel; to create it, give its destination too")
	case !tn.after[end].Present():
		return tn.fault(plan.ErrInvalid, end, "a tunnel needs a destination")
	case !tn.after[source].Present() && !t.ID.IsValid():
		return tn.fault(plan.ErrInvalid, source, "a tunnel needs a source; give one, or give the target a router-id")
	case !tn.after[source].Present():
		tn.after[source] = value.Text(t.ID.String())
	}
	for _, p := range []place{source, end} {
		if addr, _ := netip.ParseAddr(tn.after[p].String()); !addr.Is4() || addr.As4()[0] == 0 {
			return tn.fault(plan.ErrInvalid, p, "the MIB holds only IPv4 router ids here")
		}
	}
	index, err := t.nextIndex(tn.entry, "tunnel", "te-global", "next-tunnel-index")
	if err != nil {
		return err
	}
	r := t.row("tunnel", index, value.Uint(0), tn.after[source], tn.after[end])
	tn.existed, tn.before, tn.rows, tn.configured = false, config{}, nil, []row{r}
	t.edit(plan.Claim, r)
	return t.copy(tn.entry, tn.at("name"), r, "name")
}

func (t *translator) writeSettings(tn *tunnel, r row) error {
	if p := tn.at(adminStatus); tn.due(p) {
		t.put(tn.put, r, "admin-status", upIf(tn.value(p) == value.Text("ADMIN_UP")))
	}
	if p := tn.at("config/signaling-protocol"); tn.due(p) {
		protocol := "RSVP"
		if tn.value(p) == value.Text("PATH_SETUP_LDP") {
			protocol = "CRLDP"
		}
		t.put(tn.put, r, "signalling-protocol", value.Text(protocol))
	}
	if p := tn.at("config/description"); tn.changed(p) {
		return t.copy(tn.entry, p, r, "description")
	}
	return nil
}

// writeAttributes keeps the session attributes that OpenConfig does not show.
func (t *translator) writeAttributes(tn *tunnel, r row) error {
	protection, record := tn.at("config/protection-style-requested"), tn.at(p2pAttributes+"/config/record-route-enabled")
	if !tn.changed(protection) && !tn.changed(record) {
		return nil
	}
	bits := t.get(r, "session-attributes").Members()
	for _, bit := range []struct {
		name string
		from place
		set  value.Value
	}{{"FAST_REROUTE", protection, value.Text("LINK_PROTECTION_REQUIRED")}, {"RECORD_ROUTE", record, value.Bool(true)}} {
		if !tn.changed(bit.from) {
			continue
		}
		if bits = slices.DeleteFunc(bits, func(name string) bool { return name == bit.name }); tn.after[bit.from] == bit.set {
			bits = append(bits, bit.name)
		}
	}
	t.put(tn.put, r, "session-attributes", value.List(bits...))
	return nil
}

// writePriorities takes each from the tunnel or from its path, which share a column.
// Controllers fill in defaults, so a default in one place yields to a value in the other.
func (t *translator) writePriorities(tn *tunnel, r row) error {
	for _, column := range []string{"setup-priority", "hold-priority"} {
		own, ofPath := tn.at("config/"+column), tn.at(primaryPaths+"/config/"+column, primaryPath)
		chosen := func(p place) bool { return tn.given[p].Present() && tn.given[p] != p.initial() }
		switch {
		case chosen(own) && chosen(ofPath) && tn.given[own] != tn.given[ofPath]:
			return tn.fault(plan.ErrInvalid, ofPath, "the MIB holds one priority for a tunnel and its path, so they cannot differ")
		case tn.given[ofPath].Present() && !chosen(own):
			if tn.due(ofPath) || tn.due(own) {
				t.put(tn.put, r, column, tn.given[ofPath])
			}
		case tn.due(own):
			t.put(tn.put, r, column, tn.value(own))
		}
	}
	return nil
}

func (t *translator) writeRoute(tn *tunnel, r row) (err error) {
	name, method := tn.at(primaryPaths+"/config/explicit-path-name", primaryPath), tn.at(primaryPaths+"/config/path-computation-method", primaryPath)
	explicit, computed := value.Text("EXPLICITLY_DEFINED"), tn.given[method] == value.Text("LOCALLY_COMPUTED")
	hops := [2]value.Value{value.Uint(0), value.Uint(0)}
	switch {
	case computed && tn.given[name].Present():
		return tn.fault(plan.ErrInvalid, name, "a path that is LOCALLY_COMPUTED follows no explicit path")
	case tn.given[method] == explicit && !tn.after[name].Present():
		return tn.fault(plan.ErrInvalid, name, "a path that is EXPLICITLY_DEFINED needs it")
	case !tn.changed(name) && (!computed || !tn.before[name].Present()):
		return nil
	case !computed && tn.after[name].Present():
		if hops, err = t.hopListOf(tn.entry, name); err != nil {
			return err
		}
	}
	t.put(tn.put, r, "hop-list", hops[0])
	t.put(tn.put, r, "path-option", hops[1])
	return nil
}
