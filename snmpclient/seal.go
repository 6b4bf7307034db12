package snmpclient

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/des"
	"crypto/hmac"
	"crypto/subtle"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/gosnmp/gosnmp"
)

// A v3Message is an SNMPv3 message as it arrived. Its slices point into the
// datagram, and nothing in it can be trusted before verify has passed.
type v3Message struct {
	id             int64
	level          gosnmp.SnmpV3MsgFlags
	reportable     bool
	engineID, user string
	boots, seconds uint32

	whole, digest, salt []byte
	payload             []byte // the scoped PDU, encrypted or not
}

func readV3Message(datagram []byte) (m v3Message, err error) {
	whole := newBERReader(datagram)
	message := whole.sequence()
	version := message.integer()
	global := message.sequence()
	m.id = global.integer()
	global.integer() // largest size
	flags, model := global.octets(), global.integer()
	wrapped := message.within(message.octets())
	security := wrapped.sequence()
	m.engineID = string(security.octets())
	m.boots, m.seconds = uint32(security.integer()), uint32(security.integer())
	m.user, m.digest, m.salt = string(security.octets()), security.octets(), security.octets()
	m.whole, m.payload = datagram[:len(datagram)-len(whole.rest)], message.rest
	if *whole.failed || version != int64(gosnmp.Version3) || model != int64(gosnmp.UserSecurityModel) ||
		len(flags) != 1 || len(m.engineID) > longestName || len(m.user) > longestName {
		return v3Message{}, errMalformed
	}
	m.level = gosnmp.SnmpV3MsgFlags(flags[0]) & gosnmp.AuthPriv
	m.reportable = gosnmp.SnmpV3MsgFlags(flags[0])&gosnmp.Reportable != 0
	return m, nil
}

// longestName is the most bytes in an engine id, a user name or a context name.
const longestName = 32

var (
	errNotAuthentic  = errors.New("a message that is not authentic")
	errUndecryptable = errors.New("a message that does not decrypt")
)

// digestSizes holds how much of each HMAC is sent (RFC 3414 and RFC 7860).
var digestSizes = map[gosnmp.SnmpV3AuthProtocol]int{
	gosnmp.MD5: 12, gosnmp.SHA: 12, gosnmp.SHA224: 16, gosnmp.SHA256: 24, gosnmp.SHA384: 32, gosnmp.SHA512: 48,
}

// verify reports whether the message was signed with the keys. gosnmp's own
// check is of no use: it passes any message that names another security model.
func (m *v3Message) verify(keys *gosnmp.UsmSecurityParameters) bool {
	size := digestSizes[keys.AuthenticationProtocol]
	if size == 0 || len(m.digest) != size || m.user != keys.UserName {
		return false
	}
	at := cap(m.whole) - cap(m.digest) // both run to the end of one array
	mac := hmac.New(keys.AuthenticationProtocol.HashType().New, keys.SecretKey)
	mac.Write(m.whole[:at])
	mac.Write(make([]byte, size))
	mac.Write(m.whole[at+size:])
	return hmac.Equal(mac.Sum(nil)[:size], m.digest)
}

// A scopedPDU is a PDU with the context that it is about.
type scopedPDU struct {
	pdu
	contextEngineID, contextName string
}

// open reads the PDU, decrypting it if need be. It leaves the datagram as it is.
func (m *v3Message) open(keys *gosnmp.UsmSecurityParameters) (s scopedPDU, err error) {
	payload := newBERReader(m.payload)
	if m.level == gosnmp.AuthPriv {
		payload = payload.within(m.decrypt(payload.octets(), keys))
	}
	scoped := payload.sequence()
	s.contextEngineID, s.contextName = string(scoped.octets()), string(scoped.octets())
	if s.pdu, err = scoped.pdu(); err != nil && m.level == gosnmp.AuthPriv {
		err = errUndecryptable
	}
	return s, err
}

// decrypt follows RFC 3414 for DES and RFC 3826 for AES. It returns nil if it cannot.
func (m *v3Message) decrypt(secret []byte, keys *gosnmp.UsmSecurityParameters) []byte {
	const saltSize = 8
	if keys == nil || len(keys.PrivacyKey) == 0 || len(m.salt) != saltSize {
		return nil
	}
	plain := make([]byte, len(secret))
	if keys.PrivacyProtocol == gosnmp.DES {
		block, err := des.NewCipher(keys.PrivacyKey[:des.BlockSize])
		if err != nil || len(secret)%des.BlockSize != 0 {
			return nil
		}
		iv := make([]byte, des.BlockSize)
		subtle.XORBytes(iv, keys.PrivacyKey[des.BlockSize:], m.salt)
		cipher.NewCBCDecrypter(block, iv).CryptBlocks(plain, secret)
		return plain
	}
	block, err := aes.NewCipher(keys.PrivacyKey)
	if err != nil {
		return nil
	}
	iv := append(binary.BigEndian.AppendUint64(nil, uint64(m.boots)<<32|uint64(m.seconds)), m.salt...)
	cipher.NewCFBDecrypter(block, iv).XORKeyStream(plain, secret) //nolint:staticcheck // the RFC prescribes CFB
	return plain
}

// seal makes a packet an SNMPv3 message of an engine at its present time. The
// salt must never repeat under one key.
func (e *engine) seal(packet *gosnmp.SnmpPacket, level gosnmp.SnmpV3MsgFlags, salt uint64) {
	keys := e.keys.Copy().(*gosnmp.UsmSecurityParameters)
	keys.AuthoritativeEngineBoots, keys.AuthoritativeEngineTime = e.boots, e.now()
	if level == gosnmp.AuthPriv {
		keys.PrivacyParameters = binary.BigEndian.AppendUint64(nil, salt)
	}
	packet.Version, packet.SecurityModel, packet.SecurityParameters = gosnmp.Version3, gosnmp.UserSecurityModel, keys
	packet.MsgFlags |= level
}

// marshal encodes a packet. gosnmp panics on some that it cannot encode.
func marshal(packet *gosnmp.SnmpPacket) (datagram []byte, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("gosnmp: %v", cause)
		}
	}()
	return packet.MarshalMsg()
}
