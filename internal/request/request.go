// Package request turns a gNMI SetRequest into edits, checking all that can be
// checked without the router.
package request

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	gpb "github.com/openconfig/gnmi/proto/gnmi"

	"github.com/mibgate/mibgate/internal/plan"
	"github.com/mibgate/mibgate/internal/tree"
	"github.com/mibgate/mibgate/internal/value"
)

var (
	// ErrInvalid means that a path cannot be written, or that a value does not suit it.
	ErrInvalid = errors.New("invalid request")
	// ErrUnsupported means that the request uses something that is not implemented.
	ErrUnsupported = errors.New("not supported")
)

type fault struct {
	kind error
	text string
}

func (f fault) Error() string { return f.text }
func (f fault) Unwrap() error { return f.kind }

func invalid(at tree.Match, text string) error { return fault{ErrInvalid, at.String() + ": " + text} }

// Edits returns the edits of a request's deletes, replaces and updates, in that order.
func Edits(schema *tree.Schema, request *gpb.SetRequest) ([]plan.Edit, error) {
	if len(request.GetUnionReplace()) > 0 {
		return nil, fault{ErrUnsupported, "union_replace is not supported; use replace"}
	}
	p := parser{schema: schema, prefix: request.GetPrefix()}
	for _, path := range request.GetDelete() {
		if err := p.delete(path); err != nil {
			return nil, err
		}
	}
	for i, update := range slices.Concat(request.GetReplace(), request.GetUpdate()) {
		if p.op = plan.Put; i < len(request.GetReplace()) {
			p.op = plan.Restate
		}
		if err := p.update(update); err != nil {
			return nil, err
		}
	}
	return p.edits, validate(p.edits)
}

type parser struct {
	schema *tree.Schema
	prefix *gpb.Path
	op     plan.Op // for what a payload holds
	edits  []plan.Edit
}

// resolve returns what a path names, and its elements.
func (p *parser) resolve(path *gpb.Path) ([]tree.Match, []*gpb.PathElem, error) {
	for _, part := range []*gpb.Path{p.prefix, path} {
		if len(part.GetElem()) == 0 && len(part.GetElement()) > 0 { //nolint:staticcheck // the deprecated field is refused, not ignored
			return nil, nil, fault{ErrUnsupported, "paths must use elem, not the deprecated element"}
		}
	}
	origin := cmp.Or(p.prefix.GetOrigin(), path.GetOrigin())
	switch {
	case path.GetOrigin() != "" && path.GetOrigin() != origin:
		return nil, nil, fault{ErrInvalid, fmt.Sprintf("the prefix has origin %q but the path has %q", origin, path.GetOrigin())}
	case path.GetTarget() != "" && path.GetTarget() != p.prefix.GetTarget():
		return nil, nil, fault{ErrInvalid, "a target belongs in the prefix, not in a path"}
	case origin == "cli":
		return nil, nil, fault{ErrUnsupported, "origin cli is not supported: the gateway speaks only SNMP to routers"}
	}
	elems := slices.Concat(p.prefix.GetElem(), path.GetElem())
	matches, err := p.schema.Resolve(origin, elems)
	return matches, elems, err
}

const isState = "it is state, which cannot be written; what can be is under config"

// keyOf returns the place among a match's keys of the one that its leaf holds, or -1.
func keyOf(m tree.Match) int {
	list := m.Node.Parent
	if list != nil && list.Name == "config" {
		list = list.Parent
	}
	if list == nil || !m.Node.IsLeaf() {
		return -1
	}
	i := slices.IndexFunc(list.Keys, func(key *tree.Node) bool { return key.Name == m.Node.Name })
	if i < 0 {
		return -1
	}
	return len(m.Keys) - len(list.Keys) + i
}

func (p *parser) delete(path *gpb.Path) error {
	matches, elems, err := p.resolve(path)
	if err != nil {
		return unheldPath(err, elems, nil)
	}
	before := len(p.edits)
	for _, m := range matches {
		if m.Node.Config && keyOf(m) < 0 {
			p.edits = append(p.edits, plan.Edit{Op: plan.Delete, Match: m})
		}
	}
	switch {
	case len(p.edits) > before:
		return nil
	case matches[0].Node.Config:
		return invalid(matches[0], "a key cannot be deleted; delete its entry")
	}
	return invalid(matches[0], isState)
}

func (p *parser) update(update *gpb.Update) error {
	matches, elems, err := p.resolve(update.GetPath())
	if err != nil {
		return unheldPath(err, elems, cmp.Or(update.GetVal(), &gpb.TypedValue{}))
	}
	m := matches[0]
	if len(elems) == 0 {
		m = tree.Match{Node: p.schema.Root, Keys: []value.Value{}}
	}
	// A list with none of its keys stands for all its entries.
	keys := m.Keys
	whole := m.Node.Kind == tree.List && len(elems[len(elems)-1].GetKey()) == 0
	if whole {
		keys = keys[:len(keys)-len(m.Node.Keys)]
	}
	wild := slices.ContainsFunc(elems, func(e *gpb.PathElem) bool { return e.GetName() == "*" || e.GetName() == "..." })
	switch {
	case !m.Node.Config:
		return invalid(m, isState)
	case wild || slices.Contains(keys, value.Value{}):
		return invalid(m, "an update or replace needs every key, and takes no wildcard")
	}
	payload, err := decode(m, update.GetVal())
	if err != nil {
		return err
	}
	if p.op == plan.Restate && !m.Node.IsLeaf() {
		if m.Node.Kind == tree.List && !whole && payload.kind == object && len(payload.members) == 0 {
			return invalid(m, "an entry cannot be replaced with nothing; use delete")
		}
		for _, cleared := range matches {
			p.edits = append(p.edits, plan.Edit{Op: plan.Clear, Match: cleared})
		}
	}
	switch {
	case whole:
		// The list may come wrapped in its name, as RFC 7951 has it.
		if payload.kind == object && len(payload.members) == 1 && payload.members[0].names(m.Node) {
			payload = payload.members[0]
		}
		return p.list(tree.Match{Node: m.Node, Keys: keys}, payload)
	case m.Node.Kind == tree.List:
		return p.entry(m, payload)
	}
	return p.node(m, payload)
}
