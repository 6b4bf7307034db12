package snmpclient

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/gosnmp/gosnmp"
)

// A v3Header is the part of an SNMPv3 message that is never encrypted.
type v3Header struct {
	id             int64
	level          gosnmp.SnmpV3MsgFlags
	engineID, user string
	boots, seconds uint32
}

// readV3Header also returns the rest of the message: its scoped PDU.
func readV3Header(datagram []byte) (h v3Header, rest berReader, err error) {
	whole := newBERReader(datagram)
	rest = whole.sequence()
	version := rest.integer()
	global := rest.sequence()
	h.id = global.integer()
	global.integer() // largest size
	flags := global.octets()
	wrapped := rest.within(rest.octets())
	security := wrapped.sequence()
	h.engineID = string(security.octets())
	h.boots, h.seconds = uint32(security.integer()), uint32(security.integer())
	h.user = string(security.octets())
	if *whole.failed || version != int64(gosnmp.Version3) || len(flags) != 1 {
		return h, rest, errMalformed
	}
	h.level = gosnmp.SnmpV3MsgFlags(flags[0]) & gosnmp.AuthPriv
	return h, rest, nil
}

// scopedPDU reads a scoped PDU that is, by now, in the clear.
func (r *berReader) scopedPDU() (pdu, error) {
	scoped := r.sequence()
	scoped.octets() // context engine id
	scoped.octets() // context name
	return scoped.pdu()
}

var errNotAuthentic = errors.New("a message that is not authentic")

// unseal verifies a signed message and decrypts it in place.
func unseal(datagram []byte, keys *gosnmp.UsmSecurityParameters) (err error) {
	defer func() {
		if recover() != nil {
			err = errMalformed
		}
	}()
	// UnmarshalTrap is the only exported decoder that verifies, whatever the PDU.
	decoder := gosnmp.GoSNMP{Version: gosnmp.Version3, SecurityModel: gosnmp.UserSecurityModel, SecurityParameters: keys}
	_, err = decoder.UnmarshalTrap(datagram, true)
	// It reads the PDU last, so a failure there comes after verification.
	if err != nil && !strings.HasPrefix(err.Error(), "error in unmarshalResponse") {
		return errNotAuthentic
	}
	return nil
}

// The counters that a Report may name (RFC 3412, RFC 3413 and RFC 3414).
var (
	usmStats         = NewOID(1, 3, 6, 1, 6, 3, 15, 1, 1)
	unsupportedLevel = usmStats + NewOID(1, 0)
	notInTimeWindow  = usmStats + NewOID(2, 0)
	unknownUser      = usmStats + NewOID(3, 0)
	unknownEngine    = usmStats + NewOID(4, 0)
	wrongDigest      = usmStats + NewOID(5, 0)
	decryptionError  = usmStats + NewOID(6, 0)
	unknownContext   = NewOID(1, 3, 6, 1, 6, 3, 12, 1, 5, 0)
)

// exchangeV3 makes one try, first discovering the engine or its clock if need
// be. Sending again after a Report is safe even for a SET: a Report means that
// the agent rejected the message.
func (c *Client) exchangeV3(ctx context.Context, r request) (pdu, error) {
	const mostReports = 3 // engine id, clock, and one restart in between
	for reports := 0; ; reports++ {
		known := c.usm.known()
		header, reply, err := c.sendV3(ctx, r, known)
		if err != nil || reply.kind != gosnmp.Report {
			return reply, err
		}
		var cause OID
		if len(reply.varbinds) > 0 {
			cause = reply.varbinds[0].Name
		}
		stale := known == nil || header.engineID != known.keys.AuthoritativeEngineID || cause == notInTimeWindow || cause == unknownEngine
		if !stale || reports == mostReports {
			return pdu{}, c.rejection(cause)
		}
		if err := c.usm.learn(header); err != nil {
			return pdu{}, err
		}
	}
}

func (c *Client) rejection(cause OID) error {
	reason := "it sent a Report of " + cause.String()
	switch cause {
	case unsupportedLevel:
		reason = "the user is not set up for this security level"
	case notInTimeWindow, unknownEngine:
		reason = "its engine id or clock does not settle"
	case unknownUser:
		reason = fmt.Sprintf("it does not know user %q", c.config.User.Name)
	case wrongDigest:
		reason = "wrong digest; check the authentication password and protocol"
	case decryptionError:
		reason = "it cannot decrypt the request; " + c.usm.privacyAdvice()
	case unknownContext:
		reason = fmt.Sprintf("it has no context %q", c.config.Context)
	}
	return fmt.Errorf("%w by %s: %s", ErrRejected, c.sockets, reason)
}

// sendV3 returns the response to r or a Report. With no engine known, it sends
// a discovery request in r's place.
func (c *Client) sendV3(ctx context.Context, r request, known *engine) (header v3Header, reply pdu, err error) {
	if known == nil {
		r = request{kind: gosnmp.GetRequest}
	}
	packet, err := r.packet()
	if err != nil {
		return header, reply, err
	}
	c.seal(packet, known)
	err = c.roundTrip(ctx, packet, func(datagram []byte) (err error) {
		var rest berReader
		if header, rest, err = readV3Header(datagram); err != nil {
			return err
		}
		if header.id != int64(packet.MsgID) {
			return errOtherRequest
		}
		ours := known != nil && header.engineID == known.keys.AuthoritativeEngineID
		if ours && header.level != gosnmp.NoAuthNoPriv {
			if err = unseal(datagram, known.keys); err != nil {
				return err
			}
		}
		if reply, err = rest.scopedPDU(); err != nil || reply.kind == gosnmp.Report {
			return err
		}
		if !ours || header.level != c.config.User.level() || reply.id != int64(packet.RequestID) {
			return errNotAuthentic
		}
		return r.check(reply)
	})
	return header, reply, err
}

// seal gives a packet the user's credentials and the engine's present time.
func (c *Client) seal(packet *gosnmp.SnmpPacket, known *engine) {
	packet.Version, packet.SecurityModel = gosnmp.Version3, gosnmp.UserSecurityModel
	packet.MsgID, packet.MsgFlags = packet.RequestID, gosnmp.Reportable
	if known == nil {
		packet.SecurityParameters = &gosnmp.UsmSecurityParameters{}
		return
	}
	keys := known.keys.Copy().(*gosnmp.UsmSecurityParameters)
	keys.AuthoritativeEngineBoots = known.boots
	keys.AuthoritativeEngineTime = known.seconds + uint32(time.Since(known.heard)/time.Second)
	if c.config.User.Priv != "" {
		keys.PrivacyParameters = binary.BigEndian.AppendUint64(nil, c.usm.salt.Add(1))
	}
	packet.MsgFlags |= c.config.User.level()
	packet.SecurityParameters = keys
	packet.ContextEngineID, packet.ContextName = keys.AuthoritativeEngineID, c.config.Context
}
