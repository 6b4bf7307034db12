package catalog

import (
	"errors"
	"fmt"

	"github.com/mibgate/mibgate/internal/derive"
	"github.com/mibgate/mibgate/internal/value"
)

// members is the via of a list that sorts its parent's own rows into entries.
const members = "members"

// bindNamed is bindRows for a list whose key is computed.
func (c *Catalog) bindNamed(list *List, spec nodeSpec) (err error) {
	parent := list.Parent
	switch {
	case len(list.Node.Keys) != 1:
		return errors.New("only a list with one key can have it computed")
	case parent != nil && parent.Naming == nil:
		return errors.New("the enclosing list's key must be computed too")
	case spec.Via == "" && parent != nil && !parent.Naming.Constant.Present():
		return errors.New("it needs a via, since the enclosing list's key is not a constant")
	case spec.Via == "":
		list.Table = c.Table(spec.Rows)
	case parent != nil && spec.Via == members:
		list.Table, list.Members = parent.Table, true
	case parent != nil && parent.Table.joins[spec.Via] != nil:
		list.Via = parent.Table.joins[spec.Via]
		list.Table = list.Via.To
	}
	if list.Table == nil {
		return fmt.Errorf("there is no table or join %q", spec.Rows+spec.Via)
	}
	if spec.Atomic {
		list.Atomic = list
	} else if parent != nil {
		list.Atomic = parent.Atomic
	}
	if list.Naming, err = newNaming(list, *spec.Key); err != nil {
		return fmt.Errorf("key: %w", err)
	}
	if spec.Key.As != "" {
		list.Table.declare(spec.Key.As).Naming = list.Naming
	}
	return nil
}

func newNaming(list *List, spec leafSpec) (n *Naming, err error) {
	n = &Naming{Everything: &Join{To: list.Table}}
	if spec.Value != "" {
		n.Constant, err = list.Node.Keys[0].Type.Parse(spec.Value)
		return n, err
	}
	if n.Inputs, err = list.Table.inputs(spec.From); err != nil {
		return nil, err
	}
	namer, ok := derive.LookupNamer(spec.Func)
	if spec.Func == "" {
		namer, ok = derive.Namer{Inputs: 1, Apply: func(in []derive.Input) []value.Value { return in[0] }}, true
	}
	if !ok || namer.Inputs != len(n.Inputs) {
		return nil, fmt.Errorf("there is no func %q of %d inputs", spec.Func, len(n.Inputs))
	}
	n.Func = namer.Apply
	return n, nil
}
