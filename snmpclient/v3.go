package snmpclient

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/gosnmp/gosnmp"
)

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
		if err != nil {
			return pdu{}, err
		}
		if reply.kind != gosnmp.Report {
			c.usm.answered()
			return reply, nil
		}
		cause := reply.cause()
		stale := known == nil || cause == notInTimeWindow || cause == unknownEngine ||
			header.engineID != "" && header.engineID != known.keys.AuthoritativeEngineID
		switch {
		case !stale:
			err = errors.New(c.reason(cause))
		case reports == mostReports:
			err = errors.New("its engine id or clock does not settle")
		default:
			err = c.usm.learn(header, known == nil)
		}
		if err != nil {
			return pdu{}, fmt.Errorf("%w by %s: %w", ErrRejected, c.sockets, err)
		}
	}
}

// cause returns the counter that a Report names.
func (p pdu) cause() OID {
	if len(p.varbinds) == 0 {
		return ""
	}
	return p.varbinds[0].Name
}

const wrongDigestAdvice = "wrong digest; check the authentication password and protocol"

// reason puts the cause of a Report into words.
func (c *Client) reason(cause OID) string {
	switch cause {
	case unsupportedLevel:
		return "the user is not set up for this security level"
	case notInTimeWindow:
		return "the request is outside its time window"
	case unknownEngine:
		return "the request does not bear its engine id"
	case unknownUser:
		return fmt.Sprintf("it does not know user %q", c.config.User.Name)
	case wrongDigest:
		return "the request has a " + wrongDigestAdvice
	case decryptionError:
		return "it cannot decrypt the request; " + c.config.User.privacyAdvice()
	case unknownContext:
		return fmt.Sprintf("it has no context %q", c.config.Context)
	default:
		return fmt.Sprintf("it counts the request under %q", cause)
	}
}

// sendV3 returns the response to r or a Report. With no engine known, it sends
// a discovery request in r's place. The message's slices are no longer valid.
func (c *Client) sendV3(ctx context.Context, r request, known *engine) (m v3Message, reply pdu, err error) {
	level := c.config.User.level()
	sender := known
	if known == nil {
		r, level = request{kind: gosnmp.GetRequest}, gosnmp.NoAuthNoPriv
		sender = &engine{new(gosnmp.UsmSecurityParameters), clock{heard: time.Now()}}
	}
	packet, err := r.packet()
	if err != nil {
		return m, reply, err
	}
	packet.MsgID, packet.MsgFlags = packet.RequestID, gosnmp.Reportable
	if known != nil {
		packet.ContextEngineID, packet.ContextName = known.keys.AuthoritativeEngineID, c.config.Context
	}
	sender.seal(packet, level, c.usm.salt.Add(1))
	reply, err = c.roundTrip(ctx, r, packet, func(datagram []byte) (_ pdu, err error) {
		if m, err = readV3Message(datagram); err != nil {
			return pdu{}, err
		}
		if m.id != int64(packet.MsgID) {
			return pdu{}, errOtherRequest
		}
		ours := known != nil && m.engineID == known.keys.AuthoritativeEngineID
		if ours && m.level != gosnmp.NoAuthNoPriv && !m.verify(known.keys) {
			return pdu{}, errNotAuthentic
		}
		scoped, err := m.open(sender.keys)
		if err != nil || scoped.kind == gosnmp.Report {
			return scoped.pdu, err
		}
		if !ours || m.level != level || scoped.id != int64(packet.RequestID) {
			return pdu{}, errNotAuthentic
		}
		return scoped.pdu, r.check(scoped.pdu)
	})
	if quiet, ok := errors.AsType[silence](err); ok {
		quiet.discovery = known == nil
		err = quiet
	}
	return m, reply, err
}
