package journal

import (
	"encoding/hex"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mibgate/mibgate/internal/plan"
	"github.com/mibgate/mibgate/snmpclient"
)

// version is that of the stored format, which the types below define.
const version = 1

type storedRecord struct {
	Version int                   `json:"version"`
	Masters map[string]ElectionID `json:"masters,omitempty"`
	Pending *storedPending        `json:"pending,omitempty"`
}

type storedPending struct {
	ID       string       `json:"id"`
	Address  string       `json:"address"`
	Deadline time.Time    `json:"deadline,omitzero"`
	Whole    bool         `json:"whole,omitempty"`
	Steps    []storedStep `json:"steps"`
}

type storedStep struct {
	Action plan.Action   `json:"action"`
	Path   string        `json:"path"`
	Table  string        `json:"table"`
	Index  storedOID     `json:"index"`
	Writes []storedWrite `json:"writes"`
}

type storedWrite struct {
	Name     storedOID   `json:"oid"`
	Object   string      `json:"object"`
	Leaf     string      `json:"leaf,omitempty"`
	From     storedValue `json:"from,omitzero"`
	To       storedValue `json:"to,omitzero"`
	Blank    storedValue `json:"blank,omitzero"`
	Status   bool        `json:"status,omitempty"`
	Tied     bool        `json:"tied,omitempty"`
	Optional bool        `json:"optional,omitempty"`
	Drifts   bool        `json:"drifts,omitempty"`
}

type storedOID snmpclient.OID

func (o storedOID) MarshalText() ([]byte, error) { return []byte(snmpclient.OID(o).String()), nil }

func (o *storedOID) UnmarshalText(text []byte) error {
	oid, err := snmpclient.ParseOID(string(text))
	*o = storedOID(oid)
	return err
}

// A storedValue reads as its type, a colon, and a decimal, a dotted OID or hex.
type storedValue snmpclient.Value

var typeNames = []string{
	snmpclient.Malformed: "malformed", snmpclient.Integer: "integer", snmpclient.OctetString: "octets",
	snmpclient.ObjectIdentifier: "oid", snmpclient.IPAddress: "address", snmpclient.Counter32: "counter32",
	snmpclient.Gauge32: "gauge32", snmpclient.TimeTicks: "ticks", snmpclient.Counter64: "counter64",
}

func (v storedValue) MarshalText() ([]byte, error) {
	text := strconv.FormatInt(int64(v.Number), 10)
	switch v.Type {
	case snmpclient.ObjectIdentifier:
		text = snmpclient.OID(v.Octets).String()
	case snmpclient.OctetString, snmpclient.IPAddress:
		text = hex.EncodeToString([]byte(v.Octets))
	}
	return []byte(typeNames[v.Type] + ":" + text), nil
}

func (v *storedValue) UnmarshalText(stored []byte) error {
	name, text, _ := strings.Cut(string(stored), ":")
	i := slices.Index(typeNames, name)
	if i <= 0 {
		return fmt.Errorf("%q is not a value", stored)
	}
	switch v.Type = snmpclient.Type(i); {
	case text == "":
		return nil
	case v.Type == snmpclient.ObjectIdentifier:
		return (*storedOID)(&v.Octets).UnmarshalText([]byte(text))
	case v.Type == snmpclient.OctetString || v.Type == snmpclient.IPAddress:
		octets, err := hex.DecodeString(text)
		v.Octets = string(octets)
		return err
	}
	n, err := strconv.ParseInt(text, 10, 64)
	v.Number = uint64(n)
	return err
}

// Encode returns the record as a Store keeps it.
func (r Record) Encode() ([]byte, error) {
	stored := storedRecord{Version: version, Masters: r.Masters}
	if p := r.Pending; p != nil {
		stored.Pending = &storedPending{ID: p.ID, Address: p.Address, Deadline: p.Deadline, Whole: p.Whole}
		for _, step := range p.Steps {
			s := storedStep{Action: step.Action, Path: step.Path, Table: step.Table, Index: storedOID(step.Index)}
			for _, w := range step.Writes {
				s.Writes = append(s.Writes, storedWrite{
					storedOID(w.Name), w.Object, w.Leaf, storedValue(w.From), storedValue(w.To), storedValue(w.Blank), w.Status, w.Tied, w.Optional, w.Drifts,
				})
			}
			stored.Pending.Steps = append(stored.Pending.Steps, s)
		}
	}
	return json.Marshal(stored)
}

// Decode is the inverse of Encode.
func Decode(data []byte) (Record, error) {
	var stored storedRecord
	err := json.Unmarshal(data, &stored)
	if stored.Version != version && (err == nil || stored.Version != 0) {
		return Record{}, fmt.Errorf("its format is version %d, and this gateway knows only %d", stored.Version, version)
	}
	if err != nil {
		return Record{}, fmt.Errorf("it is damaged: %w", err)
	}
	r := Record{Masters: stored.Masters}
	if p := stored.Pending; p != nil {
		r.Pending = &Pending{ID: p.ID, Address: p.Address, Deadline: p.Deadline, Whole: p.Whole}
		for i, s := range p.Steps {
			step := plan.Step{Action: s.Action, Path: s.Path, Table: s.Table, Index: snmpclient.OID(s.Index)}
			for _, w := range s.Writes {
				step.Writes = append(step.Writes, plan.Write{
					Name: snmpclient.OID(w.Name), Object: w.Object, Leaf: w.Leaf,
					From: snmpclient.Value(w.From), To: snmpclient.Value(w.To), Blank: snmpclient.Value(w.Blank),
					Status: w.Status, Tied: w.Tied, Optional: w.Optional, Drifts: w.Drifts,
				})
			}
			nameless := slices.ContainsFunc(step.Writes, func(w plan.Write) bool { return w.Name == "" })
			if len(step.Writes) == 0 || nameless || step.Index == "" || step.Reverse().Action == "" {
				return Record{}, fmt.Errorf("it is damaged: step %d makes no sense", i+1)
			}
			r.Pending.Steps = append(r.Pending.Steps, step)
		}
	}
	return r, nil
}
