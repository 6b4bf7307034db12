package snmpclient

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/netip"
	"os"
	"time"

	"github.com/gosnmp/gosnmp"
)

// A receiver is the SNMPv3 side of a Listener. A trap is secured under its
// sender's engine id and clock, an inform under the receiver's.
type receiver struct {
	engineID string
	clock    clock
	salt     uint64
	reports  map[OID]uint32 // the usmStats counters
	peers    map[peerKey]*peer
}

// A peer holds what is kept after a first authentic message. Forged ones
// therefore cannot push anything out.
type peer struct {
	keys *gosnmp.UsmSecurityParameters
	trapClock
}

type peerKey struct {
	source   netip.Addr
	engineID string
	user     User
}

const mostPeers = 1 << 14

func newReceiver(port uint16) *receiver {
	// The boot count must rise with every start. Counting seconds achieves that
	// without stored state, and stays within 31 bits until 2088.
	const epoch = 1_577_836_800 // 2020
	host, _ := os.Hostname()
	sum := sha256.Sum256(fmt.Appendf(nil, "%s:%d", host, port))
	now := time.Now()
	return &receiver{
		engineID: "\x80\x00\x00\x00\x05" + string(sum[:8]), // RFC 3411: no enterprise, then octets
		clock:    clock{boots: uint32(max(now.Unix()-epoch, 1)), heard: now},
		salt:     rand.Uint64(),
		reports:  map[OID]uint32{},
		peers:    map[peerKey]*peer{},
	}
}

// judge follows RFC 3414, section 3.2.
func (r *receiver) judge(source netip.Addr, datagram []byte, user User) verdict {
	m, err := readV3Message(datagram)
	switch {
	case err != nil:
		return verdict{reason: errors.New("not a well-formed SNMPv3 message, which the router is configured for")}
	case m.engineID == "" && m.reportable && m.level == gosnmp.NoAuthNoPriv: // discovery
		if _, err = m.open(nil); err != nil {
			return verdict{progress: rightVersion, reason: err}
		}
		return r.report(m, unknownEngine, nil, rightVersion, nil)
	case m.user != user.Name:
		return r.report(m, unknownUser, nil, rightVersion, errors.New("wrong SNMPv3 user"))
	case m.level != user.level():
		return r.report(m, unsupportedLevel, nil, rightUser, errors.New("wrong SNMPv3 security level"))
	}
	from, err := r.authenticate(peerKey{source, m.engineID, user}, m)
	if err != nil {
		return r.report(m, wrongDigest, nil, rightUser, err)
	}
	local, signed := m.engineID == r.engineID, m.level != gosnmp.NoAuthNoPriv
	if signed && local && !r.clock.near(m.boots, m.seconds) {
		// This is how a sender learns the time, so it is no fault of its own.
		return r.report(m, notInTimeWindow, from.keys, authentic, nil)
	}
	if signed && !local && !from.admit(m.boots, m.seconds) {
		return verdict{progress: authentic, reason: errors.New("outside the SNMPv3 time window: a replay, or the router's clock went back")}
	}
	scoped, err := m.open(from.keys)
	if errors.Is(err, errUndecryptable) {
		return r.report(m, decryptionError, nil, authentic, fmt.Errorf("%w; %s", err, user.privacyAdvice()))
	}
	var n notification
	if err == nil {
		n, err = scoped.notification()
	}
	switch {
	case err != nil:
		return verdict{progress: authentic, reason: err}
	case scoped.kind != gosnmp.InformRequest:
		return verdict{progress: accepted, notification: n}
	case !local:
		return r.report(m, unknownEngine, nil, authentic, fmt.Errorf("an inform for engine id %x, not %x", m.engineID, r.engineID))
	default:
		scoped.kind = gosnmp.GetResponse
		return verdict{progress: accepted, notification: n, reply: func() []byte { return r.answer(m, scoped, from.keys, m.level) }}
	}
}

// authenticate checks the digest. The privacy key, which can take milliseconds
// to derive, is derived only once that has passed.
func (r *receiver) authenticate(key peerKey, m v3Message) (p *peer, err error) {
	p, known := r.peers[key]
	if !known {
		signer := key.user
		signer.Priv, p = "", new(peer)
		if p.keys, err = signer.localize(m.engineID); err != nil {
			return nil, err
		}
	}
	if m.level == gosnmp.NoAuthNoPriv {
		return p, nil
	}
	if !m.verify(p.keys) {
		return nil, errors.New(wrongDigestAdvice)
	}
	if known {
		return p, nil
	}
	if p.keys, err = key.user.localize(m.engineID); err != nil {
		return nil, err
	}
	for other := range r.peers { // in random order
		if len(r.peers) < mostPeers {
			break
		}
		delete(r.peers, other)
	}
	r.peers[key] = p
	return p, nil
}

// report returns a verdict that answers with a Report if m asks for one. The
// Report is signed if there are keys.
func (r *receiver) report(m v3Message, cause OID, keys *gosnmp.UsmSecurityParameters, reached progress, reason error) verdict {
	v := verdict{progress: reached, reason: reason}
	if !m.reportable {
		if reason == nil {
			v.reason = errors.New("a trap under the listener's own engine id, outside its time window")
		}
		return v
	}
	v.reply = func() []byte {
		level := gosnmp.AuthNoPriv
		if keys == nil {
			level, keys = gosnmp.NoAuthNoPriv, &gosnmp.UsmSecurityParameters{AuthoritativeEngineID: r.engineID, UserName: m.user}
		}
		r.reports[cause]++
		asked, _ := m.open(nil) // for its id, if that is in the clear
		counter := Varbind{cause, Value{Type: Counter32, Number: uint64(r.reports[cause])}}
		report := pdu{kind: gosnmp.Report, id: asked.id, varbinds: []Varbind{counter}}
		return r.answer(m, scopedPDU{pdu: report, contextEngineID: r.engineID}, keys, level)
	}
	return v
}

// answer encodes a reply to m, or returns nil if gosnmp cannot.
func (r *receiver) answer(m v3Message, s scopedPDU, keys *gosnmp.UsmSecurityParameters, level gosnmp.SnmpV3MsgFlags) []byte {
	packet := &gosnmp.SnmpPacket{
		MsgID: uint32(m.id), ContextEngineID: s.contextEngineID, ContextName: s.contextName,
		PDUType: s.kind, RequestID: uint32(s.id),
	}
	for _, vb := range s.varbinds {
		encoded, err := vb.encode()
		if err != nil { // a bad value must not cost the acknowledgement
			encoded.Type, encoded.Value = gosnmp.Null, nil
		}
		packet.Variables = append(packet.Variables, encoded)
	}
	r.salt++
	(&engine{keys, r.clock}).seal(packet, level, r.salt)
	datagram, _ := marshal(packet)
	return datagram
}
