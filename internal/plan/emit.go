package plan

import (
	"slices"
	"strings"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/codec"
	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

// writes returns what takes the columns from how they are now to next, and
// notes that as done.
func (r *row) writes(next image, sources ...*catalog.Source) (writes []Write) {
	for _, group := range groups(sources) {
		first, unwritable := len(writes), r.unwritable(group)
		for _, s := range group {
			if slices.Equal(r.now.of(s), next.of(s)) {
				continue
			}
			// An address travels with its type, even if that stays as it is.
			for i, object := range s.Objects {
				w := Write{Name: object.OID + r.index, Object: object.Name, From: r.now[object.OID], To: next[object.OID], Tied: len(writes) > first}
				if w.From == w.To && (w.To.Type == snmpclient.Absent || !r.value(next, s.Column).Present()) || slices.ContainsFunc(writes[first:], func(o Write) bool { return o.Name == w.Name }) {
					continue
				}
				if w.Status = s.Codec.Nature == codec.RowStatus; !w.Status {
					w.Leaf = strings.TrimPrefix(r.pathOf(s.Column), r.path())
				}
				if !w.Status && w.From.Type == snmpclient.Absent {
					w.Blank = r.table.blankObject(s, i)
				}
				if slices.Contains(unwritable, w.Name) {
					w.From, w.Drifts = snmpclient.Value{}, true
				}
				writes = append(writes, w)
			}
		}
	}
	for _, object := range objectsOf(sources) {
		if r.now[object] = next[object]; next[object].Type == snmpclient.Absent {
			delete(r.now, object)
		}
	}
	return writes
}

// blankObject returns the most harmless value of one of a column's objects, if it has one.
func (t *table) blankObject(s *catalog.Source, i int) snmpclient.Value {
	if blank := t.blank(s); blank != nil {
		return blank[i]
	}
	if s.Codec.Syntax[i] == snmpclient.OctetString {
		return empty
	}
	return snmpclient.Value{}
}

func (p *planner) emit(r *row, action Action, writes []Write) {
	if len(writes) == 0 {
		return
	}
	step := Step{Action: action, Path: r.path(), Table: r.table.Name, Index: r.index, Writes: writes, Claims: action == Create && r.claimed}
	if parent := r.parent(); r.carries() && !r.interrupted && (parent == nil || !parent.interrupted) {
		admin := r.value(r.now, r.table.Column(r.table.Service.Admin))
		r.interrupted = action == Suspend || action == Destroy || admin.Present() && admin != up
		step.Interrupts = r.interrupted
	}
	p.steps = append(p.steps, step)
}

// write emits the step, if any, that gives columns the values that they have in next.
func (p *planner) write(r *row, action Action, next image, sources ...*catalog.Source) {
	p.emit(r, action, r.writes(next, sources...))
}

// governed returns the columns in config that come and go with a status.
func (t *table) governed(status *catalog.Source) []*catalog.Source {
	return slices.DeleteFunc(slices.Clone(t.sources), func(s *catalog.Source) bool { return t.statusOf(s) != status || t.leaves[s.Column] == nil })
}

// create emits a createAndGo with every column of the MIB's row, so that neither
// a column that the agent insists on nor a default of its own comes as a surprise.
func (p *planner) create(r *row, status *catalog.Source, next image) {
	var writes []Write
	for _, group := range groups(r.table.governed(status)) {
		s := group[0]
		if !slices.ContainsFunc(group, writable) {
			continue
		}
		optional := !slices.ContainsFunc(group, next.has)
		if optional {
			blank := r.table.blank(s)
			if blank == nil || s.Part != status.Part || meaningless(s, next) {
				continue
			}
			if next.set(s, blank...); !r.after.has(s) {
				r.after.set(s, blank...)
			}
		}
		for _, w := range r.writes(next, group...) {
			w.Optional, w.Drifts, w.Blank = optional, r.drifts(r.after, s.Column), snmpclient.Value{}
			writes = append(writes, w)
		}
	}
	p.emit(r, Create, append(writes, r.writes(next, status)...))
}

// drop emits a destroy, which carries all that is needed to make the row again:
// even columns that the dialect can read but not encode, since their raw values will do.
func (p *planner) drop(r *row, status *catalog.Source) {
	switch now := r.now.of(status)[0]; {
	case now.Type == snmpclient.Absent:
		r.now.set(status, active)
	case now.Number == notInService.Number:
		// A row can only be made again as active, so its undo takes one more step.
		p.write(r, Assume, image{status.Objects[0].OID: active}, status)
	}
	var writes []Write
	for _, group := range groups(r.table.governed(status)) {
		s := group[0]
		usual := s.Part == status.Part && slices.EqualFunc(r.now.of(s), r.table.blank(s), same)
		for _, w := range r.writes(nil, group...) {
			if w.From.Type != snmpclient.Absent {
				w.Optional, w.Drifts, w.Blank = usual, r.drifts(r.before, s.Column), snmpclient.Value{}
				writes = append(writes, w)
			}
		}
	}
	p.emit(r, Destroy, append(writes, r.writes(nil, status)...))
}

// unwritable returns the instances whose values an agent reports but cannot be
// sent: malformed ones, and the empty strings of unused columns of a fixed size.
func (r *row) unwritable(sources []*catalog.Source) (names []snmpclient.OID) {
	for _, s := range sources {
		for i, v := range r.now.of(s) {
			fixed := func() bool {
				if s.Codec.Encode == nil {
					return true
				}
				blank, err := s.Codec.Encode(value.Value{})
				return err != nil || blank[i] != empty && s.Codec.Kind != value.KindList
			}
			if v.Type == snmpclient.Malformed || v == empty && fixed() {
				names = append(names, s.Objects[i].OID+r.index)
			}
		}
	}
	return names
}
