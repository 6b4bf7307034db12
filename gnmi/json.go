package gnmi

import (
	"encoding/base64"
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"github.com/mibgate/mibgate/internal/tree"
	"github.com/mibgate/mibgate/internal/value"
)

// A jsonNode is a subtree that is being put together from entries.
//
// Both encodings follow RFC 7951, so 64-bit numbers are strings and survive
// clients that parse numbers as floats. Only JSON_IETF has module names.
type jsonNode struct {
	schema   *tree.Node
	keys     []value.Value // of a list entry
	value    value.Value   // of a leaf
	children []*jsonNode   // the entries of a list stand side by side
}

func newJSONNode(schema *tree.Node, keys []value.Value) *jsonNode {
	n := &jsonNode{schema: schema, keys: keys}
	for i, key := range schema.Keys {
		n.children = append(n.children, &jsonNode{schema: key, value: keys[i]})
	}
	return n
}

// put adds a leaf by its path below n. Entries must come in order.
func (n *jsonNode) put(path []*tree.Node, keys []value.Value, v value.Value) {
	for _, step := range path {
		own := keys[:len(step.Keys)]
		n, keys = n.child(step, own), keys[len(own):]
	}
	n.value = v
}

func (n *jsonNode) child(schema *tree.Node, keys []value.Value) *jsonNode {
	at := len(n.children)
	for i, child := range slices.Backward(n.children) {
		if child.schema == schema {
			if slices.Equal(child.keys, keys) {
				return child
			}
			at = i + 1
			break
		}
	}
	child := newJSONNode(schema, keys)
	n.children = slices.Insert(n.children, at, child)
	return child
}

// append writes the node's value. Members of another module than the given one
// are qualified, so at the top all are.
func (n *jsonNode) append(b []byte, module string, ietf bool) []byte {
	if n.schema.IsLeaf() {
		return appendLeaf(b, n.schema.Type, n.value, ietf)
	}
	b = append(b, '{')
	for i, child := range n.children {
		schema := child.schema
		if i > 0 {
			b = append(b, ',')
		}
		if i == 0 || n.children[i-1].schema != schema {
			if b = append(b, '"'); ietf && schema.Module != module {
				b = append(append(b, schema.Module...), ':')
			}
			if b = append(append(b, schema.Name...), '"', ':'); schema.Kind == tree.List {
				b = append(b, '[')
			}
		}
		b = child.append(b, schema.Module, ietf)
		if schema.Kind == tree.List && (i+1 == len(n.children) || n.children[i+1].schema != schema) {
			b = append(b, ']')
		}
	}
	return append(b, '}')
}

func appendLeaf(b []byte, t *tree.Type, v value.Value, ietf bool) []byte {
	if v.Kind() == value.KindList {
		separator := byte('[')
		for _, member := range members(t, v) {
			b, separator = appendLeaf(append(b, separator), t, member, ietf), ','
		}
		return append(b, ']')
	}
	switch t = t.Member(v); {
	case v.Kind() == value.KindBool:
		return strconv.AppendBool(b, v.Bool())
	case v.Kind() == value.KindUint && t.Base != tree.Uint64:
		return strconv.AppendUint(b, v.Uint(), 10)
	case v.Kind() == value.KindUint:
		return append(strconv.AppendUint(append(b, '"'), v.Uint(), 10), '"')
	case v.Kind() == value.KindBytes:
		return appendString(b, base64.StdEncoding.EncodeToString([]byte(v.String())))
	case t.Base == tree.Identity && ietf:
		return appendString(b, t.Modules[v.String()]+":"+v.String())
	}
	return appendString(b, v.String())
}

func appendString(b []byte, s string) []byte {
	if !strings.ContainsFunc(s, func(r rune) bool { return r < ' ' || r > '~' || strings.ContainsRune(`"\<>&`, r) }) {
		return append(append(append(b, '"'), s...), '"')
	}
	quoted, _ := json.Marshal(s) // a string always marshals
	return append(b, quoted...)
}
