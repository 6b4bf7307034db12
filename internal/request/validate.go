package request

import (
	"encoding/json"
	"strconv"

	"github.com/openconfig/ygot/ytypes"

	"github.com/mibgate/mibgate/internal/plan"
	"github.com/mibgate/mibgate/internal/tree"
	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/schema/model"
)

// validate has schema/model check what the edits put, so that the gateway takes
// nothing that a controller built on those structs could not hold. The parser's
// own checks come first because they name the path; only this one knows every
// restriction that YANG can state.
func validate(edits []plan.Edit) error {
	root := &branch{}
	for _, e := range edits {
		if e.Value.Present() && tree.Origin(e.Node.Module) == tree.Native {
			root.put(e.Node.Below(nil), e.Keys, e.Value)
		}
	}
	var structs model.Root
	err := model.Unmarshal(root.append(nil), &structs)
	if err == nil {
		err = structs.Validate(&ytypes.LeafrefOptions{IgnoreMissingData: true})
	}
	if err != nil {
		return fault{ErrInvalid, "the values do not fit the YANG: " + err.Error()}
	}
	return nil
}

// A branch is a JSON object that is being put together from leaves.
type branch struct {
	leaves map[*tree.Node]value.Value
	// children holds a list's entries by their keys, and a container under "".
	children map[*tree.Node]map[string]*branch
}

func (b *branch) put(path []*tree.Node, keys []value.Value, v value.Value) {
	if b.leaves == nil {
		b.leaves, b.children = map[*tree.Node]value.Value{}, map[*tree.Node]map[string]*branch{}
	}
	node := path[0]
	if node.IsLeaf() {
		b.leaves[node] = v
		return
	}
	var id []byte
	for _, key := range keys[:len(node.Keys)] {
		id = key.AppendKey(id)
	}
	if b.children[node] == nil {
		b.children[node] = map[string]*branch{}
	}
	child := b.children[node][string(id)]
	if child == nil {
		child = &branch{}
		b.children[node][string(id)] = child
		for i := range node.Keys {
			child.put(node.Keys[i:], nil, keys[i])
		}
	}
	child.put(path[1:], keys[len(node.Keys):], v)
}

// append writes the branch as RFC 7951 has it.
func (b *branch) append(out []byte) []byte {
	out = append(out, '{')
	for node, v := range b.leaves {
		if out = append(strconv.AppendQuote(separate(out), node.Name), ':'); node.Kind == tree.Leaf {
			out = appendScalar(out, node.Type, v)
			continue
		}
		out = append(out, '[')
		for _, text := range v.Members() {
			member, _ := node.Type.Parse(text) // the parser made it
			out = appendScalar(separate(out), node.Type, member)
		}
		out = append(out, ']')
	}
	for node, children := range b.children {
		if out = append(strconv.AppendQuote(separate(out), node.Name), ':'); node.Kind == tree.Container {
			out = children[""].append(out)
			continue
		}
		out = append(out, '[')
		for _, entry := range children {
			out = entry.append(separate(out))
		}
		out = append(out, ']')
	}
	return append(out, '}')
}

func separate(out []byte) []byte {
	if last := out[len(out)-1]; last == '{' || last == '[' {
		return out
	}
	return append(out, ',')
}

func appendScalar(out []byte, t *tree.Type, v value.Value) []byte {
	var text []byte
	switch base := t.Member(v).Base; base {
	case tree.Uint, tree.Boolean:
		text = []byte(v.String())
	case tree.Binary:
		text, _ = json.Marshal([]byte(v.String())) // bytes always marshal
	default:
		text, _ = json.Marshal(v.String()) // and so does a string
	}
	return append(out, text...)
}
