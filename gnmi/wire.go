package gnmi

import (
	"slices"

	"google.golang.org/protobuf/encoding/protowire"
)

// The field numbers of gnmi.proto that notifications use.
const (
	notificationTimestamp = 1
	notificationPrefix    = 2
	notificationUpdate    = 4
	notificationDelete    = 5
	notificationAtomic    = 6

	pathOrigin = 2
	pathElem   = 3
	pathTarget = 4

	elemName = 1
	elemKey  = 2
	keyName  = 1
	keyValue = 2

	updatePath       = 1
	updateValue      = 3
	updateDuplicates = 4

	valueString   = 1
	valueUint     = 3
	valueBool     = 4
	valueBytes    = 5
	valueLeafList = 8
	valueJSONIETF = 11
	listElement   = 1
)

// A wire is a message in protobuf's encoding, written field by field. Building
// the generated structs only to encode them took a quarter of the gateway's CPU.
type wire []byte

func (w *wire) number(field protowire.Number, n uint64) {
	*w = protowire.AppendVarint(protowire.AppendTag(*w, field, protowire.VarintType), n)
}

func (w *wire) text(field protowire.Number, s string) {
	*w = protowire.AppendString(protowire.AppendTag(*w, field, protowire.BytesType), s)
}

// raw adds fields that are encoded already.
func (w *wire) raw(fields wire) { *w = append(*w, fields...) }

// nested adds a field whose content is whatever fill writes.
func (w *wire) nested(field protowire.Number, fill func()) {
	// Most lengths take one byte, so that is the room that is left for it.
	*w = append(protowire.AppendTag(*w, field, protowire.BytesType), 0)
	start := len(*w)
	fill()
	length := uint64(len(*w) - start)
	if length < 0x80 {
		(*w)[start-1] = byte(length)
		return
	}
	*w = slices.Replace(*w, start-1, start, protowire.AppendVarint(make([]byte, 0, 10), length)...)
}
