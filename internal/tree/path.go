package tree

import (
	"fmt"
	"strings"

	gpb "github.com/openconfig/gnmi/proto/gnmi"

	"github.com/mibgate/mibgate/internal/value"
)

var keyEscaper = strings.NewReplacer(`\`, `\\`, `]`, `\]`)

// EscapeKey spells a key's value as ParsePath reads it.
func EscapeKey(text string) string { return keyEscaper.Replace(text) }

// Path returns the path of an instance of n in gNMI's text form. The keys are
// in the order of PathKeys; an absent one is a wildcard. With none at all, only
// their names are shown.
func (n *Node) Path(keys []value.Value) string {
	var b strings.Builder
	named := keys == nil
	for _, step := range n.Below(nil) {
		b.WriteString("/" + step.Name)
		for _, key := range step.Keys {
			switch {
			case named:
				b.WriteString("[" + key.Name + "]")
				continue
			case keys[0].Present():
				b.WriteString("[" + key.Name + "=" + EscapeKey(keys[0].String()) + "]")
			default:
				b.WriteString("[" + key.Name + "=*]")
			}
			keys = keys[1:]
		}
	}
	if b.Len() == 0 {
		return "/"
	}
	return b.String()
}

// ParsePath reads gNMI's text form of a path, without an origin. Unlike ygot's
// parser it is the exact inverse of Path, whatever the keys hold.
func ParsePath(s string) ([]*gpb.PathElem, error) {
	var elems []*gpb.PathElem
	for rest := strings.TrimPrefix(s, "/"); rest != ""; {
		end := strings.IndexAny(rest, "/[")
		if end < 0 {
			end = len(rest)
		}
		elem := &gpb.PathElem{Name: rest[:end]}
		for rest = rest[end:]; strings.HasPrefix(rest, "["); {
			name, text, after, ok := cutKey(rest[1:])
			if _, twice := elem.Key[name]; !ok || twice {
				return nil, fmt.Errorf("%q is not a path: want each key once, as [name=value]", s)
			}
			if elem.Key == nil {
				elem.Key = map[string]string{}
			}
			elem.Key[name], rest = text, after
		}
		if elem.Name == "" || rest != "" && rest[0] != '/' {
			return nil, fmt.Errorf("%q is not a path: want names between slashes", s)
		}
		elems, rest = append(elems, elem), strings.TrimPrefix(rest, "/")
	}
	return elems, nil
}

// cutKey reads name=text] from the start of s.
func cutKey(s string) (name, text, rest string, ok bool) {
	name, s, ok = strings.Cut(s, "=")
	if !ok || name == "" || strings.ContainsAny(name, "[]/") {
		return "", "", "", false
	}
	var b strings.Builder
	for i := 0; i < len(s); i++ {
		switch {
		case s[i] == ']':
			return name, b.String(), s[i+1:], true
		case s[i] == '\\' && i+1 < len(s):
			i++
		}
		b.WriteByte(s[i])
	}
	return "", "", "", false
}
