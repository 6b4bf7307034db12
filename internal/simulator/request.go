package simulator

import (
	"bytes"
	"errors"
	"net/netip"
	"slices"

	"github.com/gosnmp/gosnmp"

	"github.com/mibgate/mibgate/snmpclient"
)

// A Request is a GET, GETNEXT, GETBULK or SET with good credentials.
type Request struct {
	Kind     gosnmp.PDUType
	From     netip.AddrPort
	Varbinds []snmpclient.Varbind
	// NonRepeaters and MaxRepetitions are a GETBULK's.
	NonRepeaters, MaxRepetitions int
	// Size is that of the whole message, in bytes.
	Size int

	id     uint32
	v1     bool
	router *Router
	// wrap makes a message of an encoded PDU, and room is how many bytes of
	// varbinds that message may have.
	wrap func(pdu []byte) []byte
	room int
}

// IsSet reports whether the request is a SET.
func (r Request) IsSet() bool { return r.Kind == gosnmp.SetRequest }

var errUndecodable = errors.New("not an SNMP message")

// guarded runs one of gosnmp's decoders, which panic on some bad messages.
func guarded(decode func() (*gosnmp.SnmpPacket, error)) (packet *gosnmp.SnmpPacket, err error) {
	defer func() {
		if recover() != nil {
			packet, err = nil, errUndecodable
		}
	}()
	return decode()
}

// decode returns a request, an SNMPv3 Report that rejects it, or neither.
func (a *Agent) decode(datagram []byte) (r *Request, report []byte) {
	packet, err := guarded(func() (*gosnmp.SnmpPacket, error) { return new(gosnmp.GoSNMP).SnmpDecodePacket(bytes.Clone(datagram)) })
	if packet != nil && packet.Version == gosnmp.Version3 {
		return a.decodeV3(datagram, packet)
	}
	if err != nil || packet.Version > gosnmp.Version2c || packet.Community != a.options.Community {
		return nil, nil
	}
	wrap := func(pdu []byte) []byte { return communityMessage(packet.Version, packet.Community, pdu) }
	return newRequest(packet, a.router, wrap, a.options.MaxSize), nil
}

func newRequest(packet *gosnmp.SnmpPacket, router *Router, wrap func([]byte) []byte, maxSize int) *Request {
	r := &Request{
		Kind: packet.PDUType, NonRepeaters: int(packet.NonRepeaters), MaxRepetitions: int(packet.MaxRepetitions),
		id: packet.RequestID, v1: packet.Version == gosnmp.Version1, router: router, wrap: wrap,
	}
	switch {
	case r.Kind == gosnmp.GetRequest, r.Kind == gosnmp.GetNextRequest, r.IsSet():
	case r.Kind == gosnmp.GetBulkRequest && !r.v1:
	default:
		return nil
	}
	for _, variable := range packet.Variables {
		name, err := snmpclient.ParseOID(variable.Name)
		if err != nil {
			return nil
		}
		r.Varbinds = append(r.Varbinds, snmpclient.Varbind{Name: name, Value: decodedValue(variable)})
	}
	const longLengths = 6 // what the lengths of the message, the PDU and the list can grow by
	r.room = maxSize - longLengths - len(wrap(pdu{id: r.id}.encode()))
	return r
}

func decodedValue(variable gosnmp.SnmpPDU) snmpclient.Value {
	kind := slices.Index(tags[:], variable.Type)
	if kind < 0 {
		return exception(variable.Type)
	}
	v := snmpclient.Value{Type: snmpclient.Type(kind)}
	switch content := variable.Value.(type) {
	case int:
		v.Number = uint64(content)
	case uint, uint32, uint64:
		v.Number = gosnmp.ToBigInt(content).Uint64()
	case []byte:
		v.Octets = string(content)
	case string:
		if address, err := netip.ParseAddr(content); err == nil && v.Type == snmpclient.IPAddress {
			v.Octets = string(address.AsSlice())
		} else if oid, err := snmpclient.ParseOID(content); err == nil {
			v.Octets = string(oid)
		}
	}
	return v
}

// A refusal is an error-status and the varbind that it blames, counting from 1.
// The zero refusal is none.
type refusal struct {
	status gosnmp.SNMPError
	blamed int
}

var tooBig = refusal{status: gosnmp.TooBig}

// inV1 maps a status to one that SNMPv1 has (RFC 3584, section 4.4).
func inV1(status gosnmp.SNMPError) gosnmp.SNMPError {
	switch status {
	case gosnmp.WrongValue, gosnmp.WrongEncoding, gosnmp.WrongType, gosnmp.WrongLength, gosnmp.InconsistentValue:
		return gosnmp.BadValue
	case gosnmp.NoAccess, gosnmp.NotWritable, gosnmp.NoCreation, gosnmp.InconsistentName, gosnmp.AuthorizationError:
		return gosnmp.NoSuchName
	case gosnmp.ResourceUnavailable, gosnmp.CommitFailed, gosnmp.UndoFailed:
		return gosnmp.GenErr
	default:
		return status
	}
}

// response returns the message that answers r with encoded varbinds, or refuses it.
func (r *Request) response(varbinds []byte, refused refusal) []byte {
	if refused.status != gosnmp.NoError {
		varbinds = nil
		if refused != tooBig || r.v1 {
			varbinds = encodeVarbinds(r.Varbinds)
		}
	}
	if r.v1 {
		refused.status = inV1(refused.status)
	}
	return r.wrap(pdu{gosnmp.GetResponse, r.id, refused.status, refused.blamed, varbinds}.encode())
}
