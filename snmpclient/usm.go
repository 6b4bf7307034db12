package snmpclient

import (
	"fmt"
	"log/slog"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gosnmp/gosnmp"
)

var authProtocols = map[Auth]gosnmp.SnmpV3AuthProtocol{
	"": gosnmp.NoAuth, MD5: gosnmp.MD5, SHA1: gosnmp.SHA,
	SHA224: gosnmp.SHA224, SHA256: gosnmp.SHA256, SHA384: gosnmp.SHA384, SHA512: gosnmp.SHA512,
}

var privProtocols = map[Priv]gosnmp.SnmpV3PrivProtocol{
	"": gosnmp.NoPriv, DES: gosnmp.DES, AES128: gosnmp.AES,
	AES192: gosnmp.AES192, AES256: gosnmp.AES256, AES192C: gosnmp.AES192C, AES256C: gosnmp.AES256C,
}

// level returns the security level that the user's messages must have.
func (u User) level() gosnmp.SnmpV3MsgFlags {
	switch {
	case u.Priv != "":
		return gosnmp.AuthPriv
	case u.Auth != "":
		return gosnmp.AuthNoPriv
	default:
		return gosnmp.NoAuthNoPriv
	}
}

// localize derives the user's keys for one engine.
func (u User) localize(engineID string) (*gosnmp.UsmSecurityParameters, error) {
	keys := &gosnmp.UsmSecurityParameters{
		AuthoritativeEngineID:    engineID,
		UserName:                 u.Name,
		AuthenticationProtocol:   authProtocols[u.Auth],
		AuthenticationPassphrase: string(u.AuthPassword),
		PrivacyProtocol:          privProtocols[u.Priv],
		PrivacyPassphrase:        string(u.PrivPassword),
	}
	if u.Priv == AES128 {
		// An AES-128 key is the start of the AES-256 key, which gosnmp derives
		// thousands of times faster.
		keys.PrivacyProtocol = gosnmp.AES256
	}
	if err := keys.InitSecurityKeys(); err != nil {
		return nil, fmt.Errorf("deriving SNMPv3 keys: %w", err)
	}
	if u.Priv == AES128 {
		keys.PrivacyProtocol, keys.PrivacyKey = gosnmp.AES, keys.PrivacyKey[:16]
	}
	return keys, nil
}

// An engine is what is known of an agent's SNMP engine. It is immutable.
type engine struct {
	keys *gosnmp.UsmSecurityParameters
	clock
}

// usm follows an agent's engine id and clock, for all requests to it.
type usm struct {
	user User
	log  *slog.Logger
	salt atomic.Uint64

	mu      sync.Mutex
	engine  *engine   // nil until discovered
	rekeyed time.Time // when keys were last derived for a changed engine id
}

func newUSM(user User, log *slog.Logger) *usm {
	u := &usm{user: user, log: log}
	u.salt.Store(rand.Uint64())
	return u
}

func (u *usm) known() *engine {
	u.mu.Lock()
	defer u.mu.Unlock()
	return u.engine
}

// learn takes the engine's identity and clock from a message. Going backwards
// is allowed, because agents do restart without raising their boot count.
func (u *usm) learn(h v3Message) error {
	const rekeyEvery = 100 * time.Millisecond
	u.mu.Lock()
	defer u.mu.Unlock()
	old, now := u.engine, time.Now()
	next := &engine{clock: clock{h.boots, h.seconds, now}}
	if old != nil && old.keys.AuthoritativeEngineID == h.engineID {
		next.keys = old.keys
		if old.past(h.boots, h.seconds) {
			u.log.Warn("the SNMPv3 engine's clock went back; following it", "boots", h.boots, "time", h.seconds)
		}
		u.engine = next
		return nil
	}
	if n := len(h.engineID); n == 0 || n > 32 {
		return fmt.Errorf("%w: the agent's engine id has %d bytes", ErrRejected, n)
	}
	if old != nil {
		if now.Sub(u.rekeyed) < rekeyEvery {
			return fmt.Errorf("%w: the agent's engine id keeps changing", ErrRejected)
		}
		u.rekeyed = now
		u.log.Warn("the SNMPv3 engine id changed", "engine-id", fmt.Sprintf("%x", h.engineID))
	}
	var err error
	if next.keys, err = u.user.localize(h.engineID); err == nil {
		u.engine = next
	}
	return err
}

// advice says what to check when requests go unanswered.
func (u *usm) advice() string {
	if u.known() == nil || u.user.Priv == "" {
		return "check the router's SNMP access list"
	}
	return "the engine answered discovery, so " + u.user.privacyAdvice()
}

func (u User) privacyAdvice() string {
	advice := "check the privacy password and protocol"
	other := map[Priv]Priv{AES192: AES192C, AES192C: AES192, AES256: AES256C, AES256C: AES256}[u.Priv]
	if other != "" {
		advice += fmt.Sprintf(", and try %s, which extends the key differently", other)
	}
	return advice
}
