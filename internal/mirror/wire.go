package mirror

import (
	"errors"
	"math"
	"strings"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"
)

// A notification is one with its paths still encoded and its values skipped,
// which saves most of the work of decoding it.
type notification struct {
	time             int64
	prefix           *gpb.Path
	atomic           bool
	updates, deletes [][]byte
}

// The field numbers of gnmi.proto.
const (
	responseUpdate = 1
	updatePath     = 1

	notificationTimestamp = 1
	notificationPrefix    = 2
	notificationUpdate    = 4
	notificationDelete    = 5
	notificationAtomic    = 6
)

func scan(response []byte) (n notification, err error) {
	body, err := field(response, responseUpdate)
	if err != nil {
		return n, err
	}
	err = eachField(body, func(number protowire.Number, content []byte, integer uint64) (err error) {
		switch number {
		case notificationTimestamp:
			n.time = int64(integer)
		case notificationPrefix:
			n.prefix, err = decodePath(content)
		case notificationUpdate:
			content, err = field(content, updatePath)
			n.updates = append(n.updates, content)
		case notificationDelete:
			n.deletes = append(n.deletes, content)
		case notificationAtomic:
			n.atomic = integer != 0
		}
		return err
	})
	return n, err
}

func field(message []byte, wanted protowire.Number) (found []byte, err error) {
	err = eachField(message, func(number protowire.Number, content []byte, _ uint64) error {
		if number == wanted {
			found = content
		}
		return nil
	})
	return found, err
}

func eachField(message []byte, use func(number protowire.Number, content []byte, integer uint64) error) error {
	for len(message) > 0 {
		number, kind, size := protowire.ConsumeTag(message)
		if size < 0 {
			return protowire.ParseError(size)
		}
		var content []byte
		var integer uint64
		switch message = message[size:]; kind {
		case protowire.BytesType:
			content, size = protowire.ConsumeBytes(message)
		case protowire.VarintType:
			integer, size = protowire.ConsumeVarint(message)
		default:
			size = protowire.ConsumeFieldValue(number, kind, message)
		}
		if size < 0 {
			return protowire.ParseError(size)
		}
		if err := use(number, content, integer); err != nil {
			return err
		}
		message = message[size:]
	}
	return nil
}

func decodePath(encoded []byte) (*gpb.Path, error) {
	path := &gpb.Path{}
	return path, proto.Unmarshal(encoded, path)
}

// Names numbers the paths of leaves within their entries, which are as few as
// the schema has. The zero Names is ready for use.
type Names struct {
	texts      []string
	byText     map[string]uint16
	byEncoding map[string]uint16
}

// split returns an encoded path's way to its last list entry, if it passes any,
// and the number of the rest.
func (n *Names) split(encoded []byte) (within []string, name uint16, err error) {
	if name, known := n.byEncoding[string(encoded)]; known {
		return nil, name, nil
	}
	path, err := decodePath(encoded)
	if err != nil {
		return nil, 0, err
	}
	steps, cut := texts(path.GetElem()), 0
	for i, elem := range path.GetElem() {
		if len(elem.GetKey()) > 0 {
			cut = i + 1
		}
	}
	text := strings.Join(steps[cut:], "/")
	name, known := n.byText[text]
	if !known {
		if len(n.texts) > math.MaxUint16 {
			return nil, 0, errors.New("more kinds of leaf than any schema has")
		}
		if n.texts == nil {
			n.byText, n.byEncoding = map[string]uint16{}, map[string]uint16{}
		}
		name, n.texts = uint16(len(n.texts)), append(n.texts, text)
		n.byText[text] = name
	}
	if cut == 0 {
		n.byEncoding[string(encoded)] = name
	}
	return steps[:cut], name, nil
}
