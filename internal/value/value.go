// Package value holds the value of a leaf, free of both SNMP and gNMI.
package value

import (
	"encoding/binary"
	"math"
	"strconv"
	"strings"
)

// Kind says what a Value holds.
type Kind uint8

// The kinds. Text also holds enumeration and identity names.
const (
	KindAbsent Kind = iota
	KindUint
	KindBool
	KindText
	KindBytes
	KindList
)

// A Value is immutable and comparable. The zero Value is an absent leaf.
//
// Values are most of the gateway's memory, so the kind has no word of its own.
type Value struct {
	text string
	code uint64 // one of those below, or a number plus codeNumbers
}

const (
	codeAbsent = iota
	codeVoid
	codeFalse
	codeTrue
	codeText
	codeBytes
	codeList
	codeHuge // a number that the sum would overflow; text has its low byte
	codeNumbers
)

var kinds = [...]Kind{
	codeFalse: KindBool, codeTrue: KindBool, codeText: KindText, codeBytes: KindBytes, codeList: KindList,
	codeHuge: KindUint, codeNumbers: KindUint,
}

// Void is an absent leaf for which the router did send something, such as a
// null pointer or an undecodable value. It shows that the row exists.
var Void = Value{code: codeVoid}

// Uint returns a number.
func Uint(n uint64) Value {
	if n > math.MaxUint64-codeNumbers {
		return Value{code: codeHuge, text: string([]byte{byte(n)})}
	}
	return Value{code: n + codeNumbers}
}

// Text returns a string, which must be valid UTF-8 without NULs.
func Text(s string) Value { return Value{code: codeText, text: s} }

// Bytes returns raw octets.
func Bytes(b string) Value { return Value{code: codeBytes, text: b} }

// Bool returns a boolean.
func Bool(b bool) Value {
	if b {
		return Value{code: codeTrue}
	}
	return Value{code: codeFalse}
}

// List returns a leaf-list of members in their text form. YANG has no empty
// leaf-list, so with no members it is absent.
func List(members ...string) Value {
	if len(members) == 0 {
		return Value{}
	}
	return Value{code: codeList, text: strings.Join(members, "\x00")}
}

// Kind returns what v holds.
func (v Value) Kind() Kind { return kinds[min(v.code, codeNumbers)] }

// Present reports whether v is not absent.
func (v Value) Present() bool { return v.code > codeVoid }

// Uint returns the number, or 0 if v is not one.
func (v Value) Uint() uint64 {
	switch {
	case v.code >= codeNumbers:
		return v.code - codeNumbers
	case v.code == codeHuge:
		return math.MaxUint64&^0xff | uint64(v.text[0])
	}
	return 0
}

// Bool reports whether v is the boolean true.
func (v Value) Bool() bool { return v.code == codeTrue }

// Members returns the members of a list.
func (v Value) Members() []string {
	if v.code != codeList {
		return nil
	}
	return strings.Split(v.text, "\x00")
}

// String returns v as it is written in a path key; absent is empty.
func (v Value) String() string {
	switch v.Kind() {
	case KindUint:
		return strconv.FormatUint(v.Uint(), 10)
	case KindBool:
		return strconv.FormatBool(v.Bool())
	case KindList:
		return strings.Join(v.Members(), ",")
	default:
		return v.text
	}
}

// AppendKey appends an encoding that identifies v, is a prefix of no other key
// value's, and sorts numbers by size.
func (v Value) AppendKey(b []byte) []byte {
	switch b = append(b, byte(v.Kind())); v.Kind() {
	case KindUint:
		return binary.BigEndian.AppendUint64(b, v.Uint())
	case KindBool:
		return append(b, byte(v.code))
	default:
		return append(append(b, v.text...), 0)
	}
}
