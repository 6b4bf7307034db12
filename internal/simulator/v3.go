package simulator

import (
	"strings"
	"time"

	"github.com/gosnmp/gosnmp"

	"github.com/mibgate/mibgate/snmpclient"
)

// The counters that a Report names (RFC 3413 and RFC 3414).
var (
	unsupportedSecLevels = Dotted("1.3.6.1.6.3.15.1.1.1.0")
	notInTimeWindows     = Dotted("1.3.6.1.6.3.15.1.1.2.0")
	unknownUserNames     = Dotted("1.3.6.1.6.3.15.1.1.3.0")
	unknownEngineIDs     = Dotted("1.3.6.1.6.3.15.1.1.4.0")
	wrongDigests         = Dotted("1.3.6.1.6.3.15.1.1.5.0")
	decryptionErrors     = Dotted("1.3.6.1.6.3.15.1.1.6.0")
	unknownContexts      = Dotted("1.3.6.1.6.3.12.1.5.0")
)

// engineClock returns snmpEngineBoots and snmpEngineTime.
func (r *Router) engineClock() (boots, seconds uint32) {
	r.view(func(tx *Tx) { boots, seconds = r.boots, uint32(tx.clock/time.Second) })
	return boots, seconds
}

// decodeV3 checks a message as section 3.2 of RFC 3414 says, given as much of
// it as could be read without keys. It returns a request, a Report, or neither.
func (a *Agent) decodeV3(datagram []byte, header *gosnmp.SnmpPacket) (r *Request, report []byte) {
	const timeWindow = 150 // seconds
	claimed, ok := header.SecurityParameters.(*gosnmp.UsmSecurityParameters)
	if !ok || header.SecurityModel != gosnmp.UserSecurityModel {
		return nil, nil
	}
	e := envelope{id: header.MsgID, engineID: a.options.EngineID}
	e.Name = claimed.UserName
	e.boots, e.seconds = a.router.engineClock()
	reject := func(cause snmpclient.OID) (*Request, []byte) {
		if header.MsgFlags&gosnmp.Reportable == 0 {
			return nil, nil
		}
		a.rejections[cause]++
		count := appendVarbind(nil, cause, "", snmpclient.Value{Type: snmpclient.Counter32, Number: uint64(a.rejections[cause])})
		return nil, e.seal(pdu{kind: gosnmp.Report, id: header.RequestID, varbinds: count}.encode())
	}

	user, known := a.accounts[claimed.UserName]
	level := header.MsgFlags & gosnmp.AuthPriv
	switch {
	case claimed.AuthoritativeEngineID != e.engineID:
		return reject(unknownEngineIDs)
	case !known:
		return reject(unknownUserNames)
	case level != securityLevel(user.User):
		return reject(unsupportedSecLevels)
	}
	e.account = user
	// UnmarshalTrap is gosnmp's only decoder that verifies, whatever the PDU.
	decoder := gosnmp.GoSNMP{Version: gosnmp.Version3, SecurityModel: gosnmp.UserSecurityModel, SecurityParameters: user.keys}
	packet, err := guarded(func() (*gosnmp.SnmpPacket, error) { return decoder.UnmarshalTrap(datagram, true) })
	skew := int64(claimed.AuthoritativeEngineTime) - int64(e.seconds)
	switch {
	case err != nil && strings.Contains(err.Error(), "not authentic"):
		return reject(wrongDigests)
	case err != nil && level == gosnmp.AuthPriv:
		return reject(decryptionErrors)
	case err != nil:
		return nil, nil
	case level != gosnmp.NoAuthNoPriv && (claimed.AuthoritativeEngineBoots != e.boots || max(skew, -skew) > timeWindow):
		e.level, header = gosnmp.AuthNoPriv, packet
		return reject(notInTimeWindows)
	}

	e.level, e.context, header = level, packet.ContextName, packet
	router := a.router
	if e.context != "" {
		if router = a.options.Contexts[e.context]; router == nil {
			return reject(unknownContexts)
		}
	}
	const sealing = 12 // what padding and two more lengths can grow by
	return newRequest(packet, router, e.seal, min(a.options.MaxSize, max(int(packet.MsgMaxSize), smallestSize))-sealing), nil
}
