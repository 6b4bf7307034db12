// Package value holds the value of a leaf, free of both SNMP and gNMI.
package value

import (
	"encoding/binary"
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
type Value struct {
	text string
	num  uint64
	kind Kind
}

// Void is an absent leaf for which the router did send something, such as a
// null pointer or an undecodable value. It shows that the row exists.
var Void = Value{num: 1}

// Uint returns a number.
func Uint(n uint64) Value { return Value{kind: KindUint, num: n} }

// Text returns a string, which must be valid UTF-8 without NULs.
func Text(s string) Value { return Value{kind: KindText, text: s} }

// Bytes returns raw octets.
func Bytes(b string) Value { return Value{kind: KindBytes, text: b} }

// Bool returns a boolean.
func Bool(b bool) Value {
	if b {
		return Value{kind: KindBool, num: 1}
	}
	return Value{kind: KindBool}
}

// List returns a leaf-list of members in their text form. YANG has no empty
// leaf-list, so with no members it is absent.
func List(members ...string) Value {
	if len(members) == 0 {
		return Value{}
	}
	return Value{kind: KindList, text: strings.Join(members, "\x00")}
}

// Kind returns what v holds.
func (v Value) Kind() Kind { return v.kind }

// Present reports whether v is not absent.
func (v Value) Present() bool { return v.kind != KindAbsent }

// Uint returns the number, or 0 if v is not one.
func (v Value) Uint() uint64 {
	if v.kind != KindUint {
		return 0
	}
	return v.num
}

// Bool reports whether v is the boolean true.
func (v Value) Bool() bool { return v == Bool(true) }

// Members returns the members of a list.
func (v Value) Members() []string {
	if v.kind != KindList {
		return nil
	}
	return strings.Split(v.text, "\x00")
}

// String returns v as it is written in a path key; absent is empty.
func (v Value) String() string {
	switch v.kind {
	case KindUint:
		return strconv.FormatUint(v.num, 10)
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
	b = append(b, byte(v.kind))
	if v.kind == KindUint || v.kind == KindBool {
		return binary.BigEndian.AppendUint64(b, v.num)
	}
	return append(append(b, v.text...), 0)
}
