package plan

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mibgate/mibgate/snmpclient"
)

// ErrChanged means that a row holds something that no step put there.
var ErrChanged = errors.New("changed by someone else")

// Values is what a router holds, by instance.
type Values map[snmpclient.OID]snmpclient.Value

// Names returns the instances that the steps write, each once.
func (steps Steps) Names() (names []snmpclient.OID) {
	for _, step := range steps {
		for _, w := range step.Writes {
			names = append(names, w.Name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// same allows for the liberties that agents take with what they were sent: another
// type of number, padding, and no instance for a value that says nothing.
func same(a, b snmpclient.Value) bool {
	octets := func(v snmpclient.Value) string {
		if v.Type == snmpclient.ObjectIdentifier && v.Octets != string(nowhere) {
			return v.Octets
		}
		return strings.TrimRight(v.Octets, "\x00")
	}
	return a.Number == b.Number && octets(a) == octets(b)
}

// holds reports whether the instance has the value, which is w.From or w.To.
func (w Write) holds(values Values, want snmpclient.Value) bool {
	got := values[w.Name]
	if w.Status && got.Number == notReady.Number && want.Number == notInService.Number {
		return true // whether an idle row is ready is the agent's opinion
	}
	return w.Drifts || same(got, want) || want.Type == snmpclient.Absent && same(got, w.Blank)
}

// Done reports whether the values are those that the step leaves, defaults aside.
func (s Step) Done(values Values) bool {
	if s.Action == Destroy {
		return s.status().holds(values, snmpclient.Value{})
	}
	return !slices.ContainsFunc(s.Writes, func(w Write) bool { return !w.Optional && !w.holds(values, w.To) })
}

// Untouched reports whether the values are those that the step starts from.
func (s Step) Untouched(values Values) bool {
	if s.Action == Create || s.Action == Destroy {
		return s.status().holds(values, snmpclient.Value{}) == (s.Action == Create)
	}
	return !slices.ContainsFunc(s.Writes, func(w Write) bool { return !w.holds(values, w.From) })
}

// Confirm returns an error unless the values, read after the last step, are what
// the steps wrote. Either way it makes the steps expect what was read, so that an
// agent's own changes to them are not later taken for someone else's.
func (steps Steps) Confirm(values Values) (err error) {
	seen := map[snmpclient.OID]bool{}
	for _, step := range slices.Backward(steps) {
		for i := range step.Writes {
			w := &step.Writes[i]
			last, got := !seen[w.Name], values[w.Name]
			if seen[w.Name] = true; !last || w.holds(values, w.To) || step.Action == Destroy && !w.Status {
				continue
			}
			if !w.Optional {
				err = fmt.Errorf("%s%s: the router took %s for %s, but then held %s", step.Path, w.Leaf, w.show(w.To), w.Object, w.show(got))
			}
			if !w.Status && (got.Type != snmpclient.Absent || w.Optional) {
				w.To = got
			}
		}
	}
	return err
}

// Undo returns the steps that take a router from the values back to where it was
// before these steps, of which any number may have been sent or undone already.
// It fails with ErrChanged if a row is in no state that they can have left it in.
// With strict, that goes for the defaults of new rows too.
func (steps Steps) Undo(values Values, strict bool) (Steps, error) {
	all, rows := steps.histories()
	misfits := 0
	for _, h := range all {
		if h.compare(values, strict); !slices.Contains(h.fits, true) {
			return nil, h.blame(values)
		}
		misfits += h.misfit()
	}
	// A row may look the same at several points; all rows together tell which it is.
	reached, fewest := 0, misfits
	for i, step := range steps {
		h := rows[step.Path]
		misfits -= h.misfit()
		h.at++
		if misfits += h.misfit(); misfits < fewest {
			reached, fewest = i+1, misfits
		}
	}
	for _, step := range steps[reached:] {
		rows[step.Path].at--
	}
	for _, h := range all {
		if h.done = h.at; !h.fits[h.at] {
			h.done = slices.Index(h.fits, true)
		}
		h.at = len(h.steps)
	}
	var undo Steps
	for _, step := range slices.Backward(steps) {
		h := rows[step.Path]
		if h.at--; h.at < h.done {
			undo = append(undo, step.Reverse())
		}
	}
	return undo, nil
}

// Intact is for steps that were all applied. It fails with ErrChanged unless each row
// is as they left or found it: one that looks half way, such as a tunnel that is
// admin-down, was put there by someone else.
func (steps Steps) Intact(values Values) error {
	all, _ := steps.histories()
	for _, h := range all {
		if h.compare(values, true); !h.fits[0] && !h.fits[len(h.steps)] {
			return h.blame(values)
		}
	}
	return nil
}

func (steps Steps) histories() (all []*history, byPath map[string]*history) {
	byPath = map[string]*history{}
	for _, step := range steps {
		if byPath[step.Path] == nil {
			byPath[step.Path] = &history{}
			all = append(all, byPath[step.Path])
		}
		byPath[step.Path].steps = append(byPath[step.Path].steps, step)
	}
	return all, byPath
}

// A history is the steps of one row.
type history struct {
	steps Steps
	// fits says, for each number of steps done, whether the row looks like that.
	fits     []bool
	at, done int
	// wrong holds the instances that are not as the last step leaves them.
	wrong map[snmpclient.OID]bool
}

func (h *history) misfit() int {
	if h.fits[h.at] {
		return 0
	}
	return 1
}

func (h *history) compare(values Values, strict bool) {
	// wrong holds the instances that are not as the steps so far leave them.
	wrong, known := map[snmpclient.OID]bool{}, map[snmpclient.OID]bool{}
	expect := func(step Step, w Write, want snmpclient.Value) {
		// Whether a row exists is told by its status alone.
		idle := !w.Status && want.Type == snmpclient.Absent && step.Action != Change
		if idle || w.Optional && (!strict || step.Action == Destroy) || w.holds(values, want) {
			delete(wrong, w.Name)
		} else {
			wrong[w.Name] = true
		}
	}
	for _, step := range h.steps {
		for _, w := range step.Writes {
			if !known[w.Name] {
				known[w.Name] = true
				expect(step, w, w.From)
			}
		}
	}
	h.fits = []bool{len(wrong) == 0}
	for _, step := range h.steps {
		// A change that had to be split may have got half way.
		partly := step.Action == Change && len(wrong) > 0
		before := len(wrong)
		for _, w := range step.Writes {
			if wrong[w.Name] && w.holds(values, w.To) {
				before--
			}
			expect(step, w, w.To)
		}
		h.fits = append(h.fits, len(wrong) == 0 || partly && before == 0)
	}
	h.wrong = wrong
}

// blame names an instance that is wrong, for choice one whose value no step knows.
func (h *history) blame(values Values) error {
	explained := map[snmpclient.OID]bool{}
	var suspects []Write
	for _, step := range h.steps {
		for _, w := range step.Writes {
			explained[w.Name] = explained[w.Name] || w.holds(values, w.From) || w.holds(values, w.To)
			suspects = append(suspects, w)
		}
	}
	i := slices.IndexFunc(suspects, func(w Write) bool { return !explained[w.Name] })
	if i < 0 {
		i = slices.IndexFunc(suspects, func(w Write) bool { return h.wrong[w.Name] })
	}
	w := suspects[i]
	return faultAt(h.steps[0].Path+w.Leaf, ErrChanged, fmt.Sprintf("someone else has since changed %s to %s", w.Object, w.show(values[w.Name])))
}
