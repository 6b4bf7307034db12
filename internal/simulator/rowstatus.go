package simulator

import (
	"slices"

	"github.com/gosnmp/gosnmp"

	"github.com/mibgate/mibgate/snmpclient"
)

// vet checks an edit against the router and the rest of its SET.
func (s *setRequest) vet(e *edit) refusal {
	if e.table == nil {
		return s.blameFirst(e, s.identityInUse)
	}
	inconsistent := refusal{gosnmp.InconsistentValue, e.actionAt}
	exists := s.exists(e.rowID)
	switch {
	case e.action == destroy:
		if exists && !s.mayDestroy(e.rowID) {
			return inconsistent
		}
		return refusal{}
	case e.action == createAndGo:
		if exists || !s.hasParent(e.rowID) || !e.complete() {
			return inconsistent
		}
		return refusal{}
	case e.action != 0 && !exists:
		return inconsistent
	case !exists && (e.table.status != nil || !s.hasParent(e.rowID)):
		return refusal{gosnmp.InconsistentName, e.values[0].position}
	}
	frozen := s.frozen(e.rowID)
	return s.blameFirst(e, func(a assignment) bool { return frozen && !a.object.live })
}

func (s *setRequest) blameFirst(e *edit, inconsistent func(assignment) bool) refusal {
	if i := slices.IndexFunc(e.values, inconsistent); i >= 0 {
		return refusal{gosnmp.InconsistentValue, e.values[i].position}
	}
	return refusal{}
}

// complete reports whether the edit gives every required column.
func (e *edit) complete() bool {
	return !slices.ContainsFunc(e.table.columns, func(o *Object) bool {
		return o.required && !slices.ContainsFunc(e.values, func(a assignment) bool { return a.object == o })
	})
}

func (s *setRequest) action(row rowID) uint64 {
	if e := s.byRow[row]; e != nil {
		return e.action
	}
	return 0
}

func (row rowID) parent() rowID {
	t := row.table.parent
	_, rest, _ := t.keys(row.index)
	return rowID{t, row.index[:len(row.index)-len(rest)]}
}

// hasParent reports whether the row that row needs will exist after the SET.
func (s *setRequest) hasParent(row rowID) bool {
	if row.table.parent == nil || row.table.independent {
		return true
	}
	parent := row.parent()
	action := s.action(parent)
	return action == createAndGo || action != destroy && s.exists(parent)
}

// frozen reports whether the status that governs a row is active both before
// and after the SET.
func (s *setRequest) frozen(row rowID) bool {
	t := row.table
	if t.status != nil && s.get(t.status, row.index).Number == active && s.action(row) != notInService {
		return true
	}
	return t.parent != nil && (t.status == nil || t.tied) && s.frozen(row.parent())
}

// mayDestroy is false for a permanent row, and for one that a row with a status
// of its own would outlive.
func (s *setRequest) mayDestroy(row rowID) bool {
	if t := row.table; t.storage != nil && s.get(t.storage, row.index).Number >= permanent {
		return false
	}
	for _, child := range s.mib.children[row.table] {
		if child.status == nil || child.independent {
			continue
		}
		for _, c := range s.column(child.status).under(row.index) {
			if s.action(rowID{child, c.index}) != destroy {
				return false
			}
		}
	}
	return true
}

// identityUses says which column may refer to each of RFC 7453's identifiers.
var identityUses = map[string]string{
	"mplsIdGlobalId": "mplsTunnelExtNodeConfigGlobalId",
	"mplsIdNodeId":   "mplsTunnelExtNodeConfigNodeId",
	"mplsIdCc":       "mplsTunnelExtNodeConfigCcId",
	"mplsIdIcc":      "mplsTunnelExtNodeConfigIccId",
}

// identityInUse reports whether a changes an identifier that a node's row has.
func (s *setRequest) identityInUse(a assignment) bool {
	column, present := s.mib.named[identityUses[a.object.Name]], s.get(a.object, Scalar)
	if column == nil || present == a.value || present == a.object.initial.exact || present.Type == snmpclient.Absent {
		return false
	}
	return slices.ContainsFunc(s.column(column).cells, func(c cell) bool {
		return c.at(0) == present && s.action(rowID{column.table, c.index}) != destroy
	})
}
