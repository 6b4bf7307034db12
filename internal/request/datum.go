package request

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"unicode/utf8"

	gpb "github.com/openconfig/gnmi/proto/gnmi"

	"github.com/mibgate/mibgate/internal/tree"
)

type kind uint8

const (
	null kind = iota
	scalar
	number
	object
	array
)

// A datum is a value in any encoding, before the schema gives it a type.
type datum struct {
	kind    kind
	name    string // in the object that it is a member of
	text    string
	members []datum
}

// names reports whether a member is that node, with or without its module.
func (d datum) names(n *tree.Node) bool {
	return n != nil && (d.name == n.Name || d.name == n.Module+":"+n.Name)
}

func (d datum) find(n *tree.Node) (datum, bool) {
	if i := slices.IndexFunc(d.members, func(member datum) bool { return member.names(n) }); i >= 0 {
		return d.members[i], true
	}
	return datum{}, false
}

func decode(m tree.Match, typed *gpb.TypedValue) (datum, error) {
	switch v := typed.GetValue().(type) {
	case nil:
		return datum{}, invalid(m, "the update has no val; to remove something, use delete")
	case *gpb.TypedValue_JsonVal:
		return decodeJSON(m, v.JsonVal)
	case *gpb.TypedValue_JsonIetfVal:
		return decodeJSON(m, v.JsonIetfVal)
	case *gpb.TypedValue_StringVal:
		return datum{kind: scalar, text: v.StringVal}, nil
	case *gpb.TypedValue_AsciiVal:
		return datum{kind: scalar, text: v.AsciiVal}, nil
	case *gpb.TypedValue_BoolVal:
		return datum{kind: scalar, text: strconv.FormatBool(v.BoolVal)}, nil
	case *gpb.TypedValue_UintVal:
		return datum{kind: number, text: strconv.FormatUint(v.UintVal, 10)}, nil
	case *gpb.TypedValue_IntVal:
		return datum{kind: number, text: strconv.FormatInt(v.IntVal, 10)}, nil
	case *gpb.TypedValue_DoubleVal:
		return datum{kind: number, text: strconv.FormatFloat(v.DoubleVal, 'f', -1, 64)}, nil
	case *gpb.TypedValue_FloatVal:
		return datum{kind: number, text: strconv.FormatFloat(float64(v.FloatVal), 'f', -1, 32)}, nil //nolint:staticcheck // gnmic still sends it
	case *gpb.TypedValue_LeaflistVal:
		list := datum{kind: array}
		for _, element := range v.LeaflistVal.GetElement() {
			member, err := decode(m, element)
			if err != nil {
				return datum{}, err
			}
			list.members = append(list.members, member)
		}
		return list, nil
	case *gpb.TypedValue_BytesVal:
		if m.Node.IsLeaf() && m.Node.Type.Base == tree.Binary {
			return datum{kind: scalar, text: base64.StdEncoding.EncodeToString(v.BytesVal)}, nil
		}
	}
	message := typed.ProtoReflect()
	field := message.WhichOneof(message.Descriptor().Oneofs().Get(0))
	return datum{}, fault{ErrUnsupported, fmt.Sprintf("%s: a value in %s is not supported; use JSON, JSON_IETF or a scalar", m, field.Name())}
}

func decodeJSON(m tree.Match, text []byte) (datum, error) {
	if !utf8.Valid(text) {
		return datum{}, invalid(m, "the JSON is not UTF-8")
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	d, err := next(decoder)
	if _, end := decoder.Token(); err == nil && !errors.Is(end, io.EOF) {
		err = errors.New("more follows the value")
	}
	if err != nil {
		return d, invalid(m, fmt.Sprintf("the value is not JSON: %v at byte %d", err, decoder.InputOffset()))
	}
	return d, nil
}

// next reads one value. Unlike json.Unmarshal, it keeps members that repeat.
func next(decoder *json.Decoder) (d datum, err error) {
	token, err := decoder.Token()
	switch token := token.(type) {
	case string:
		return datum{kind: scalar, text: token}, nil
	case bool:
		return datum{kind: scalar, text: strconv.FormatBool(token)}, nil
	case json.Number:
		return datum{kind: number, text: token.String()}, nil
	case json.Delim:
		if d.kind = array; token == '{' {
			d.kind = object
		}
		for decoder.More() {
			var name, member datum
			if d.kind == object {
				name, err = next(decoder)
			}
			if err == nil {
				member, err = next(decoder)
			}
			if err != nil {
				return d, err
			}
			member.name = name.text
			d.members = append(d.members, member)
		}
		_, err = decoder.Token()
	}
	return d, err
}
