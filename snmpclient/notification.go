package snmpclient

import (
	"crypto/subtle"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/gosnmp/gosnmp"
)

var (
	sysUpTime   = NewOID(1, 3, 6, 1, 2, 1, 1, 3, 0)
	snmpTrapOID = NewOID(1, 3, 6, 1, 6, 3, 1, 1, 4, 1, 0)
	snmpTraps   = NewOID(1, 3, 6, 1, 6, 3, 1, 1, 5)
)

// A notification is the content of a trap or an inform, in SNMPv2's form.
type notification struct {
	trap     OID
	varbinds []Varbind
}

// notification finds snmpTrapOID by its name, since some agents misplace it.
func (p pdu) notification() (n notification, err error) {
	if p.kind != gosnmp.SNMPv2Trap && p.kind != gosnmp.InformRequest {
		return n, fmt.Errorf("a PDU of type %#x, not a notification", byte(p.kind))
	}
	for _, vb := range p.varbinds {
		switch {
		case vb.Name == snmpTrapOID && vb.Value.Type == ObjectIdentifier:
			n.trap = OID(vb.Value.Octets)
		case vb.Name != sysUpTime:
			n.varbinds = append(n.varbinds, vb.public())
		}
	}
	if n.trap == "" {
		return n, errors.New("a notification without snmpTrapOID")
	}
	return n, nil
}

// trapV1 reads an SNMPv1 trap and names it as RFC 3584, section 3.1, says.
func (r *berReader) trapV1() (n notification, err error) {
	const enterpriseSpecific = 6
	body := r.within(r.expect(byte(gosnmp.Trap)))
	enterprise := decodeValue(body.next())
	body.next() // agent-addr: anyone can claim one, so only the source counts
	generic, specific := body.integer(), body.integer()
	body.next() // time-stamp
	for _, vb := range body.varbinds() {
		n.varbinds = append(n.varbinds, vb.public())
	}
	switch {
	case *r.failed:
		err = errMalformed
	case generic >= 0 && generic < enterpriseSpecific:
		n.trap = snmpTraps + NewOID(uint32(generic)+1)
	case generic == enterpriseSpecific && enterprise.Type == ObjectIdentifier && specific >= 0 && specific <= math.MaxUint32:
		n.trap = OID(enterprise.Octets) + NewOID(0, uint32(specific))
	default:
		err = errMalformed
	}
	return n, err
}

// judgeCommunity judges a datagram from a sender of SNMPv1 or SNMPv2c.
func judgeCommunity(datagram []byte, community Secret) verdict {
	whole := newBERReader(datagram)
	message := whole.sequence()
	version := message.integer()
	if version == int64(gosnmp.Version3) {
		return verdict{reason: errors.New("an SNMPv3 message, but the router is configured with a community")}
	}
	given := message.octets()
	if *whole.failed || version != int64(gosnmp.Version1) && version != int64(gosnmp.Version2c) {
		return verdict{reason: errMalformed}
	}
	if community == "" || subtle.ConstantTimeCompare(given, []byte(community)) != 1 {
		return verdict{progress: rightVersion, reason: errors.New("wrong community")}
	}
	var (
		p   pdu
		n   notification
		err error
	)
	size := len(datagram) - len(whole.rest)
	tagAt := size - len(message.rest)
	if len(message.rest) > 0 && datagram[tagAt] == byte(gosnmp.Trap) {
		n, err = message.trapV1()
	} else if p, err = message.pdu(); err == nil {
		n, err = p.notification()
	}
	if err != nil {
		return verdict{progress: authentic, reason: err}
	}
	v := verdict{progress: accepted, notification: n}
	if p.kind == gosnmp.InformRequest {
		v.reply = func() []byte { // the same message as a response (RFC 3416, section 4.2.7)
			ack := slices.Clone(datagram[:size])
			ack[tagAt] = byte(gosnmp.GetResponse)
			return ack
		}
	}
	return v
}
