package openconfig

import (
	"github.com/mibgate/mibgate/internal/derive"
	"github.com/mibgate/mibgate/internal/plan"
	"github.com/mibgate/mibgate/internal/value"
)

const onePath = "a row of the MIB holds one path, so a tunnel is given one primary path and no secondary ones"

var primaryPath = value.Text(derive.PrimaryPath)

// resolvePath returns the place that an edit is for. The MIB has no names for a
// tunnel's paths, so any name that the view does not show stands for the first.
func (t *translator) resolvePath(e *entry, edit plan.Edit) (place, error) {
	p, paths := e.placeOf(edit.Node, edit.Keys), t.Catalog.Schema.Root.Find(tunnelList+"/"+primaryPaths)
	if !p.key.Present() || !within(p.node, paths) || p.key != primaryPath && e.before[place{paths, p.key}].Present() {
		return p, nil
	}
	if !removes(edit) {
		if e.pathName.Present() && e.pathName != p.key {
			return p, e.fault(plan.ErrInvalid, place{paths, p.key}, onePath)
		}
		e.pathName = p.key
	}
	return place{p.node, primaryPath}, nil
}
