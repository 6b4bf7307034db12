package tree

import (
	"encoding/base64"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/mibgate/mibgate/internal/value"
)

// Base is the built-in YANG type that a type derives from.
type Base uint8

// The built-in types that the served modules use.
const (
	String Base = iota
	Uint        // of up to 32 bits
	Uint64
	Boolean
	Enumeration
	Identity
	Binary
	Union
)

// A Type is the type of a leaf.
type Type struct {
	Name     string // of its typedef, or of the built-in type
	Base     Base
	Min, Max uint64            // of a number, or of a string's length
	Names    []string          // of an enumeration or identity, sorted
	Modules  map[string]string // where each identity is defined
	Members  []*Type           // of a union
	patterns []*regexp.Regexp
}

// Parse checks a value in its text form and returns it in canonical form.
func (t *Type) Parse(text string) (value.Value, error) {
	switch t.Base {
	case Uint, Uint64:
		n, err := strconv.ParseUint(text, 10, 64)
		if err != nil || n < t.Min || n > t.Max {
			return value.Value{}, fmt.Errorf("want a whole number from %d to %d", t.Min, t.Max)
		}
		return value.Uint(n), nil
	case Boolean:
		if text != "true" && text != "false" {
			return value.Value{}, errors.New("want true or false")
		}
		return value.Bool(text == "true"), nil
	case Enumeration, Identity:
		if _, name, qualified := strings.Cut(text, ":"); qualified && t.Base == Identity {
			text = name
		}
		if _, ok := slices.BinarySearch(t.Names, text); !ok {
			return value.Value{}, fmt.Errorf("want one of %s", strings.Join(t.Names, ", "))
		}
		return value.Text(text), nil
	case Binary:
		octets, err := base64.StdEncoding.DecodeString(text)
		if err != nil {
			return value.Value{}, errors.New("want base64")
		}
		return value.Bytes(string(octets)), nil
	case Union:
		return t.parseUnion(text)
	default:
		return t.parseString(text)
	}
}

func (t *Type) parseUnion(text string) (value.Value, error) {
	wants := make([]string, len(t.Members))
	for i, member := range t.Members {
		v, err := member.Parse(text)
		if err == nil {
			return v, nil
		}
		wants[i] = err.Error()
	}
	return value.Value{}, errors.New(strings.Join(slices.Compact(wants), ", or "))
}

func (t *Type) parseString(text string) (value.Value, error) {
	if !utf8.ValidString(text) || strings.ContainsRune(text, 0) {
		return value.Value{}, errors.New("want UTF-8 text without NULs")
	}
	if canonical := forms[t.Name]; canonical != nil {
		v, err := canonical(text)
		if err != nil {
			return value.Value{}, err
		}
		text = v.String()
	}
	if n := uint64(utf8.RuneCountInString(text)); n < t.Min || n > t.Max {
		return value.Value{}, fmt.Errorf("want %d to %d characters", t.Min, t.Max)
	}
	for _, pattern := range t.patterns {
		if !pattern.MatchString(text) {
			return value.Value{}, fmt.Errorf("want a %s, matching %s", t.Name, pattern)
		}
	}
	return value.Text(text), nil
}

// Member returns the member of a union that v belongs to, or t if it is none.
func (t *Type) Member(v value.Value) *Type {
	for _, member := range t.Members {
		if member = member.Member(v); member.Kind() == v.Kind() && (member.Names == nil || slices.Contains(member.Names, v.String())) {
			return member
		}
	}
	return t
}

// Kind returns the kind of the type's values; for a union, of its first member's.
func (t *Type) Kind() value.Kind {
	switch t.Base {
	case Uint, Uint64:
		return value.KindUint
	case Boolean:
		return value.KindBool
	case Binary:
		return value.KindBytes
	case Union:
		return t.Members[0].Kind()
	default:
		return value.KindText
	}
}

// Admits reports whether a number that a router sent is in the type's range.
func (t *Type) Admits(v value.Value) bool {
	t = t.Member(v)
	return v.Kind() != value.KindUint || t.Kind() == value.KindUint && v.Uint() >= t.Min && v.Uint() <= t.Max
}

// forms gives the one spelling of a value, for the typedefs that accept several.
var forms = map[string]func(string) (value.Value, error){
	"lsr-id": func(s string) (value.Value, error) {
		id, err := value.ParseLSRID(s)
		return value.LSRID(id), err
	},
	"octets":       canonicalHex,
	"opaque-index": canonicalHex,
	"lsp-id":       canonicalHex,
	"name": func(s string) (value.Value, error) {
		if s == "" {
			return value.Value{}, errors.New("want a name, or - for an empty one")
		}
		return value.Text(value.KeyText(value.KeyOctets(s))), nil
	},
	"prefix": func(s string) (value.Value, error) {
		p, err := value.ParsePrefix(s)
		return value.Prefix(p), err
	},
	"optional-address": func(s string) (value.Value, error) {
		addr, err := value.ParseOptionalAddress(s)
		return value.OptionalAddress(addr), err
	},
	"route-distinguisher": func(s string) (value.Value, error) {
		octets, err := value.ParseDistinguisher(s)
		return value.Distinguisher(octets), err
	},
	"ip-address": func(s string) (value.Value, error) {
		addr, err := value.ParseAddress(s)
		return value.Text(addr.String()), err
	},
	"sub-group": func(s string) (value.Value, error) {
		id, origin, err := value.ParseSubGroup(s)
		return value.SubGroup(id, origin), err
	},
}

func canonicalHex(s string) (value.Value, error) {
	octets, err := value.ParseHex(s)
	return value.Hex(octets), err
}
