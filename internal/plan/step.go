package plan

import (
	"encoding/hex"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/mibgate/mibgate/snmpclient"
)

func rowStatus(n uint64) snmpclient.Value {
	return snmpclient.Value{Type: snmpclient.Integer, Number: n}
}

// The values of RowStatus, from RFC 2579.
var (
	active        = rowStatus(1)
	notInService  = rowStatus(2)
	notReady      = rowStatus(3)
	createAndGo   = rowStatus(4)
	createAndWait = rowStatus(5)
	destroy       = rowStatus(6)

	statusNames = []string{1: "active", "notInService", "notReady", "createAndGo", "createAndWait", "destroy"}
)

// Action says what a Step does. The values are stored in journals.
type Action string

// The actions.
const (
	Create  Action = "create"
	Change  Action = "change"
	Suspend Action = "suspend"
	Resume  Action = "resume"
	Destroy Action = "destroy"
	// Assume is never sent. It is there for its reverse, which is a Suspend.
	Assume Action = "assume"
)

var reverses = map[Action]Action{Create: Destroy, Destroy: Create, Change: Change, Suspend: Resume, Resume: Suspend, Assume: Suspend}

// Steps are sent in order, each in one SET.
type Steps []Step

// A Step changes one row.
type Step struct {
	Action Action
	Path   string // of the entry
	Table  string
	Index  snmpclient.OID
	// Writes has the row's status last, if it has it at all.
	Writes []Write
	// Interrupts marks a step that stops traffic which is flowing now.
	Interrupts bool
	// Claims marks the creation of a row whose index was picked because it was free.
	Claims bool
}

// A Write takes one instance from one value to another. Absent means no row.
type Write struct {
	Name     snmpclient.OID
	Object   string // its name in the MIB
	Leaf     string // its path below the entry
	From, To snmpclient.Value
	// Blank is written to undo a write to an instance that did not exist, since
	// SNMP cannot remove one that has no status of its own.
	Blank snmpclient.Value

	Status   bool // it is a RowStatus
	Tied     bool // it must be in the same PDU as the write before it
	Optional bool // it holds a default, which the row can be created without
	Drifts   bool // the agent changes it by itself, so it is never compared
}

func (s Step) status() Write { return s.Writes[len(s.Writes)-1] }

// Reverse returns the step that undoes this one.
func (s Step) Reverse() Step {
	s.Action, s.Writes, s.Claims = reverses[s.Action], slices.Clone(s.Writes), false
	for i := range s.Writes {
		w := &s.Writes[i]
		if w.From, w.To = w.To, w.From; s.Action == Change && w.To.Type == snmpclient.Absent {
			w.To = w.Blank
		}
	}
	if s.Action == Change {
		s.Writes = slices.DeleteFunc(s.Writes, func(w Write) bool { return w.To.Type == snmpclient.Absent })
	}
	return s
}

// sent returns the writes that go on the wire, with the values that they carry there.
func (s Step) sent() []Write {
	writes := slices.Clone(s.Writes)
	switch last := len(writes) - 1; {
	case s.Action == Assume:
		return nil
	case s.Action == Destroy:
		writes[last].To = destroy
		return writes[last:]
	case s.Action == Create && writes[last].To == notReady:
		writes[last].To = createAndWait // only an agent that takes this can have had such a row
	case s.Action == Create:
		writes[last].To = createAndGo
	}
	return writes
}

// Varbinds returns the step's PDU, which is empty if there is nothing to send.
func (s Step) Varbinds() (varbinds []snmpclient.Varbind) {
	for _, w := range s.sent() {
		varbinds = append(varbinds, snmpclient.Varbind{Name: w.Name, Value: w.To})
	}
	return varbinds
}

// Split returns two steps that together do what this one does. It reports false
// if that is not safe: a row is created whole, and a column is never cut in two.
func (s Step) Split() (first, second Step, ok bool) {
	cut, half := 0, len(s.Writes)/2
	for i, w := range s.Writes {
		if !w.Tied && (i <= half || cut == 0) {
			cut = i
		}
	}
	first, second = s, s
	first.Writes, second.Writes = s.Writes[:cut:cut], s.Writes[cut:]
	return first, second, s.Action == Change && cut > 0
}

// Without returns the step less the columns in which omit holds for some write.
func (s Step) Without(omit func(Write) bool) Step {
	all := s.Writes
	for s.Writes = nil; len(all) > 0; {
		n := 1
		for n < len(all) && all[n].Tied {
			n++
		}
		if !slices.ContainsFunc(all[:n], omit) {
			s.Writes = append(s.Writes, all[:n]...)
		}
		all = all[n:]
	}
	return s
}

// Lines returns a line for each varbind, as in mplsTunnelName.1.0.1.2 = "video".
// The function names the instances that pointers lead to.
func (s Step) Lines(describe func(snmpclient.OID) string) (lines []string) {
	for _, w := range s.sent() {
		text := w.show(w.To)
		if oid := snmpclient.OID(w.To.Octets); w.To.Type == snmpclient.ObjectIdentifier {
			text = describe(oid)
		}
		lines = append(lines, fmt.Sprintf("%s.%s = %s", w.Object, s.Index, text))
	}
	return lines
}

func (w Write) show(v snmpclient.Value) string {
	switch {
	case v.Type == snmpclient.Absent || v.Type == snmpclient.Malformed:
		return v.String()
	case w.Status && v.Number > 0 && v.Number < uint64(len(statusNames)):
		return fmt.Sprintf("%s(%d)", statusNames[v.Number], v.Number)
	case v.Type == snmpclient.ObjectIdentifier:
		return snmpclient.OID(v.Octets).String()
	case v.Type != snmpclient.OctetString && v.Type != snmpclient.IPAddress:
		return fmt.Sprint(int64(v.Number))
	case strings.ContainsFunc(v.Octets, func(r rune) bool { return r == unicode.ReplacementChar || !unicode.IsPrint(r) }):
		return "0x" + hex.EncodeToString([]byte(v.Octets))
	}
	return fmt.Sprintf("%q", v.Octets)
}
