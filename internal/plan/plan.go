// Package plan turns edits of the native view into SNMP SETs that are in a safe
// order and can each be reversed. It sends nothing, and learns what a router
// holds only through the Reader that it is given.
package plan

import (
	"errors"
	"fmt"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/tree"
	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

// Op is what an Edit does.
type Op uint8

// The operations. gNMI's replace is a Clear followed by a Restate of each thing
// in its payload.
const (
	Put     Op = iota // gives a leaf its value, or makes an entry exist
	Restate           // is a Put that may not change a row that is not management's
	Claim             // makes an entry whose index was picked because it was free
	Delete            // removes all at and under a node
	Clear             // is a Delete that leaves alone whatever cannot be removed
)

// An Edit is one operation on the native view. Only the net effect of a request's
// edits is sent, so removing something and putting it back sends nothing.
type Edit struct {
	Op Op
	// Match has all its keys and names a list or a leaf, unless the edit removes.
	tree.Match
	// Value is in the leaf's canonical form. It is absent for an entry.
	Value value.Value
}

func (e Edit) removes() bool { return e.Op == Delete || e.Op == Clear }

// The kinds of fault that a request can have. Each error that is not a Reader's
// matches one of them.
var (
	ErrInvalid    = errors.New("invalid value")
	ErrNoEntry    = errors.New("no such entry")
	ErrReadOnly   = errors.New("not writable")
	ErrInUse      = errors.New("in use")
	ErrDisruptive = errors.New("would interrupt traffic")
	// ErrTaken means that the index of a Claim is not free after all.
	ErrTaken = errors.New("index taken")
)

type fault struct {
	kind       error
	path, text string
}

func (f fault) Error() string { return f.path + ": " + f.text }
func (f fault) Unwrap() error { return f.kind }

func faultAt(path string, kind error, text string) error { return fault{kind, path, text} }

// A Reader tells what a router holds now, whole or not at all.
type Reader interface {
	// Get returns a value for each name; that of a missing instance is absent.
	Get(names []snmpclient.OID) ([]snmpclient.Value, error)
	// Walk returns the cells under each root.
	Walk(roots []snmpclient.OID) ([][]snmpclient.Cell, error)
}

// A Router is what a plan is made for.
type Router struct {
	Catalog *catalog.Catalog
	Profile *catalog.Profile
	Reader  Reader
	// AllowDisruption lets a plan take what carries traffic out of service.
	AllowDisruption bool
}

// A planner holds the rows that one request concerns.
type planner struct {
	Router
	tables []*table // by ID
	rows   []*row   // in the order in which they were met
	// uses holds, by what is referred to, the references of rows[:linked].
	uses   map[target][]use
	linked int
	// configured holds the families of instances that have a row of management's.
	configured map[family]bool
	steps      Steps
}

func newPlanner(router Router) (*planner, error) {
	tables, err := loadTables(router.Catalog, router.Profile)
	if err != nil {
		return nil, fmt.Errorf("write rules: %w", err)
	}
	return &planner{Router: router, tables: tables, uses: map[target][]use{}, configured: map[family]bool{}}, nil
}

// Make returns the steps that bring the edits about: none, if nothing changes.
func Make(router Router, edits []Edit) (Steps, error) {
	p, err := newPlanner(router)
	if err != nil {
		return nil, err
	}
	if err := p.apply(edits); err != nil {
		return nil, err
	}
	for _, phase := range []func() error{p.resolve, p.checkSweeps, p.checkRemovals, p.checkReferences, p.checkDisruption} {
		if err := phase(); err != nil {
			return nil, err
		}
	}
	p.sequence()
	return p.steps, nil
}
