package simulator

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/des"
	"crypto/hmac"
	"crypto/subtle"
	"encoding/binary"
	"fmt"
	"math/rand/v2"

	"github.com/gosnmp/gosnmp"

	"github.com/mibgate/mibgate/snmpclient"
)

// authentications gives each protocol's name in gosnmp and its digest's length.
var authentications = map[snmpclient.Auth]struct {
	protocol gosnmp.SnmpV3AuthProtocol
	length   int
}{
	"": {gosnmp.NoAuth, 0}, snmpclient.MD5: {gosnmp.MD5, 12}, snmpclient.SHA1: {gosnmp.SHA, 12},
	snmpclient.SHA224: {gosnmp.SHA224, 16}, snmpclient.SHA256: {gosnmp.SHA256, 24},
	snmpclient.SHA384: {gosnmp.SHA384, 32}, snmpclient.SHA512: {gosnmp.SHA512, 48},
}

var ciphers = map[snmpclient.Priv]gosnmp.SnmpV3PrivProtocol{
	"": gosnmp.NoPriv, snmpclient.DES: gosnmp.DES, snmpclient.AES128: gosnmp.AES,
	snmpclient.AES192: gosnmp.AES192, snmpclient.AES192C: gosnmp.AES192C,
	snmpclient.AES256: gosnmp.AES256, snmpclient.AES256C: gosnmp.AES256C,
}

func securityLevel(u snmpclient.User) (level gosnmp.SnmpV3MsgFlags) {
	if u.Auth != "" {
		level = gosnmp.AuthNoPriv
	}
	if u.Priv != "" {
		level = gosnmp.AuthPriv
	}
	return level
}

func credentials(u snmpclient.User) *gosnmp.UsmSecurityParameters {
	return &gosnmp.UsmSecurityParameters{
		UserName:               u.Name,
		AuthenticationProtocol: authentications[u.Auth].protocol, AuthenticationPassphrase: string(u.AuthPassword),
		PrivacyProtocol: ciphers[u.Priv], PrivacyPassphrase: string(u.PrivPassword),
	}
}

// An account is a user with its keys for one engine. It is immutable.
type account struct {
	snmpclient.User
	keys *gosnmp.UsmSecurityParameters
}

func localize(u snmpclient.User, engineID string) (account, error) {
	if err := (snmpclient.Config{Address: "localhost", Version: snmpclient.V3, User: u}).Validate(); err != nil {
		return account{}, err
	}
	keys := credentials(u)
	keys.AuthoritativeEngineID = engineID
	if err := keys.InitSecurityKeys(); err != nil {
		return account{}, fmt.Errorf("user %s: %w", u.Name, err)
	}
	return account{u, keys}, nil
}

// An envelope is all that surrounds a PDU in an SNMPv3 reply.
type envelope struct {
	account
	id                uint32
	level             gosnmp.SnmpV3MsgFlags
	engineID, context string
	boots, seconds    uint32
}

// seal makes a message of an encoded PDU, signed and encrypted as its level says.
func (e envelope) seal(pdu []byte) []byte {
	const sequence, octets = byte(gosnmp.Sequence), byte(gosnmp.OctetString)
	scoped := appendElement(appendElement(nil, octets, e.engineID), octets, e.context)
	scoped = appendElement(nil, sequence, append(scoped, pdu...))
	var digest, salt []byte
	if e.level != gosnmp.NoAuthNoPriv {
		digest = make([]byte, authentications[e.Auth].length)
	}
	if e.level == gosnmp.AuthPriv {
		salt = binary.BigEndian.AppendUint64(nil, rand.Uint64())
		scoped = appendElement(nil, octets, e.encrypt(scoped, salt))
	}

	global := appendInteger(appendInteger(nil, int64(e.id)), largestSize)
	global = appendInteger(appendElement(global, octets, []byte{byte(e.level)}), int64(gosnmp.UserSecurityModel))
	security := appendInteger(appendInteger(appendElement(nil, octets, e.engineID), int64(e.boots)), int64(e.seconds))
	security = appendElement(appendElement(appendElement(security, octets, e.Name), octets, digest), octets, salt)
	message := appendElement(appendInteger(nil, int64(gosnmp.Version3)), sequence, global)
	message = appendElement(message, octets, appendElement(nil, sequence, security))
	message = appendElement(nil, sequence, append(message, scoped...))

	if digest != nil {
		mac := hmac.New(e.keys.AuthenticationProtocol.HashType().New, e.keys.SecretKey)
		mac.Write(message)
		end := len(message) - len(scoped) - len(salt) - 2 // the salt's tag and length follow the digest
		copy(message[end-len(digest):end], mac.Sum(nil))
	}
	return message
}

// encrypt follows RFC 3414 for DES and RFC 3826 for AES. It reuses plain.
func (e envelope) encrypt(plain, salt []byte) []byte {
	key := e.keys.PrivacyKey
	if e.Priv == snmpclient.DES {
		iv := make([]byte, des.BlockSize)
		subtle.XORBytes(iv, key[des.BlockSize:], salt)
		plain = append(plain, make([]byte, -len(plain)&(des.BlockSize-1))...)
		cipher.NewCBCEncrypter(must(des.NewCipher(key[:des.BlockSize])), iv).CryptBlocks(plain, plain)
		return plain
	}
	iv := append(binary.BigEndian.AppendUint64(nil, uint64(e.boots)<<32|uint64(e.seconds)), salt...)
	cipher.NewCFBEncrypter(must(aes.NewCipher(key)), iv).XORKeyStream(plain, plain) //nolint:staticcheck // the RFC requires CFB
	return plain
}
