package gatewaytest

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"

	gpb "github.com/openconfig/gnmi/proto/gnmi"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/tree"
)

// Leaves maps paths to values, the same whatever the encoding. A path has its
// keys in the schema's order, and begins with the target if the notification
// named one: pe1:/te/global/state/max-hops. A leaf-list is joined with commas,
// an identity has no module, and binary is base64.
type Leaves map[string]string

// Under returns the leaves at or under a path, by what follows it.
func (l Leaves) Under(path string) Leaves {
	under := Leaves{}
	for full, v := range l {
		if rest, ok := below(full, path); ok {
			under[strings.TrimPrefix(rest, "/")] = v
		}
	}
	return under
}

func below(full, path string) (string, bool) {
	rest, ok := strings.CutPrefix(full, path)
	return rest, ok && (rest == "" || rest[0] == '/')
}

// Entries returns the paths of a list's entries, sorted. The list's own keys are
// left out of its path: /te/tunnels/tunnel.
func (l Leaves) Entries(list string) []string {
	entries := map[string]bool{}
	for full := range l {
		if rest, ok := strings.CutPrefix(full, list); ok && strings.HasPrefix(rest, "[") {
			keys, _, _ := strings.Cut(rest, "]/")
			entries[list+keys+"]"] = true
		}
	}
	return slices.Sorted(maps.Keys(entries))
}

// Absent is the wanted value of a leaf that must not be there.
const Absent = "<absent>"

// Check returns an error for the first leaf that differs from the wanted ones.
// Other leaves do not matter.
func (l Leaves) Check(want Leaves) error {
	for _, path := range slices.Sorted(maps.Keys(want)) {
		got, ok := l[path]
		if !ok {
			got = Absent
		}
		if got != want[path] {
			return fmt.Errorf("%s is %q, want %q", path, got, want[path])
		}
	}
	return nil
}

// Want fails the test for each leaf that differs from the wanted ones.
func (l Leaves) Want(t testing.TB, want Leaves) {
	t.Helper()
	for path, v := range want {
		if err := l.Check(Leaves{path: v}); err != nil {
			t.Error(err)
		}
	}
}

// Apply does to the leaves what a notification says, as a client would, and
// checks that what it says unmarshals into schema/model.
func (l Leaves) Apply(n *gpb.Notification) error {
	for _, path := range n.GetDelete() {
		_, name, err := locate(n.GetPrefix(), path)
		if err != nil {
			return err
		}
		l.remove(name)
	}
	if n.GetAtomic() {
		_, name, err := locate(n.GetPrefix(), nil)
		if err != nil {
			return err
		}
		l.remove(name)
	}
	for _, update := range n.GetUpdate() {
		node, name, err := locate(n.GetPrefix(), update.GetPath())
		if err != nil {
			return err
		}
		if raw := slices.Concat(update.GetVal().GetJsonVal(), update.GetVal().GetJsonIetfVal()); raw != nil {
			err = l.flatten(node, name, raw)
		} else {
			l[name] = scalarText(update.GetVal())
		}
		if err == nil {
			err = checkModel(node, slices.Concat(n.GetPrefix().GetElem(), update.GetPath().GetElem()), update.GetVal())
		}
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}

func (l Leaves) remove(path string) {
	maps.DeleteFunc(l, func(full, _ string) bool {
		_, ok := below(full, path)
		return ok
	})
}

var keyEscaper = strings.NewReplacer(`\`, `\\`, `]`, `\]`)

// locate returns a path's node, and its name in Leaves.
func locate(prefix, path *gpb.Path) (*tree.Node, string, error) {
	c, err := catalog.Builtin()
	if err != nil {
		return nil, "", err
	}
	node, name := c.Schema.Root, ""
	if prefix.GetTarget() != "" {
		name = prefix.GetTarget() + ":"
	}
	for _, elem := range slices.Concat(prefix.GetElem(), path.GetElem()) {
		if node = node.Child(elem.GetName()); node == nil || len(elem.GetKey()) != len(node.Keys) {
			return nil, "", fmt.Errorf("%v after %s is not in the schema", elem, name)
		}
		name += "/" + node.Name
		for _, key := range node.Keys {
			name += "[" + key.Name + "=" + keyEscaper.Replace(elem.GetKey()[key.Name]) + "]"
		}
	}
	return node, name, nil
}

func scalarText(v *gpb.TypedValue) string {
	switch v := v.GetValue().(type) {
	case *gpb.TypedValue_UintVal:
		return strconv.FormatUint(v.UintVal, 10)
	case *gpb.TypedValue_BoolVal:
		return strconv.FormatBool(v.BoolVal)
	case *gpb.TypedValue_BytesVal:
		return base64.StdEncoding.EncodeToString(v.BytesVal)
	case *gpb.TypedValue_StringVal:
		return v.StringVal
	case *gpb.TypedValue_LeaflistVal:
		var members []string
		for _, member := range v.LeaflistVal.GetElement() {
			members = append(members, scalarText(member))
		}
		return strings.Join(members, ",")
	default:
		return fmt.Sprintf("<%T>", v)
	}
}

// flatten adds the leaves of a JSON value, which for a list is one entry.
func (l Leaves) flatten(node *tree.Node, name string, raw []byte) (err error) {
	if node.IsLeaf() {
		l[name], err = jsonText(node, raw)
		return err
	}
	members, err := jsonMembers(raw)
	if err != nil {
		return err
	}
	for member, raw := range members {
		child := node.Child(member)
		switch {
		case child == nil:
			err = fmt.Errorf("member %q is not in the schema", member)
		case child.Kind == tree.List:
			err = l.flattenList(child, name+"/"+member, raw)
		default:
			err = l.flatten(child, name+"/"+member, raw)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (l Leaves) flattenList(list *tree.Node, name string, raw []byte) error {
	var entries []json.RawMessage
	if err := json.Unmarshal(raw, &entries); err != nil {
		return err
	}
	seen := map[string]bool{}
	for _, entry := range entries {
		members, err := jsonMembers(entry)
		if err != nil {
			return err
		}
		keyed := name
		for _, key := range list.Keys {
			text, err := jsonText(key, members[key.Name])
			if err != nil {
				return fmt.Errorf("key %s of %s: %w", key.Name, name, err)
			}
			keyed += "[" + key.Name + "=" + keyEscaper.Replace(text) + "]"
		}
		if seen[keyed] {
			return fmt.Errorf("%s appears twice", keyed)
		}
		seen[keyed] = true
		if err := l.flatten(list, keyed, entry); err != nil {
			return err
		}
	}
	return nil
}

// jsonMembers returns an object's members by their names without modules.
func jsonMembers(raw []byte) (map[string]json.RawMessage, error) {
	var qualified map[string]json.RawMessage
	err := json.Unmarshal(raw, &qualified)
	members := map[string]json.RawMessage{}
	for name, member := range qualified {
		members[name[strings.Index(name, ":")+1:]] = member
	}
	return members, err
}

func jsonText(leaf *tree.Node, raw []byte) (text string, err error) {
	switch {
	case bytes.HasPrefix(raw, []byte("[")):
		var members []json.RawMessage
		if err := json.Unmarshal(raw, &members); err != nil {
			return "", err
		}
		texts := make([]string, len(members))
		for i, member := range members {
			if texts[i], err = jsonText(leaf, member); err != nil {
				return "", err
			}
		}
		return strings.Join(texts, ","), nil
	case bytes.HasPrefix(raw, []byte(`"`)):
		if err = json.Unmarshal(raw, &text); leaf.Type.Base == tree.Identity {
			text = text[strings.Index(text, ":")+1:]
		}
		return text, err
	case !json.Valid(raw):
		return "", fmt.Errorf("%q is not JSON", raw)
	}
	return string(raw), nil
}
