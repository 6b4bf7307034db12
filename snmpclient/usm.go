package snmpclient

import (
	"errors"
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
	lost    bool      // the engine fell silent, and must be discovered again
	proven  bool      // it has answered a request since it was last discovered
	rekeyed time.Time // when keys were last derived for a changed engine id
}

func newUSM(user User, log *slog.Logger) *usm {
	u := &usm{user: user, log: log}
	u.salt.Store(rand.Uint64())
	return u
}

// known returns the engine, or nil if it has to be discovered.
func (u *usm) known() *engine {
	u.mu.Lock()
	defer u.mu.Unlock()
	if u.lost {
		return nil
	}
	return u.engine
}

func (u *usm) answered() {
	u.mu.Lock()
	defer u.mu.Unlock()
	u.proven = true
}

// giveUp has the next request discover the engine again, since some agents drop
// what bears an old engine id or time without a Report. It reports whether
// discovery is all that the engine has answered.
func (u *usm) giveUp() (onlyDiscovery bool) {
	u.mu.Lock()
	defer u.mu.Unlock()
	u.lost = true
	return u.engine != nil && !u.proven
}

// learn takes the engine's identity and clock from a Report. Going backwards
// is allowed, because agents do restart without raising their boot count.
func (u *usm) learn(h v3Message, discovery bool) error {
	const rekeyEvery = 100 * time.Millisecond
	u.mu.Lock()
	defer u.mu.Unlock()
	old, now := u.engine, time.Now()
	next := &engine{clock: clock{h.boots, h.seconds, now}}
	if old != nil && old.keys.AuthoritativeEngineID == h.engineID {
		if discovery && !u.lost {
			return nil // another request got there first, and may know the time better
		}
		next.keys = old.keys
		if !discovery && old.past(h.boots, h.seconds) {
			u.log.Warn("the SNMPv3 engine's clock went back; following it", "boots", h.boots, "time", h.seconds)
		}
		u.engine, u.lost, u.proven = next, false, u.proven && !discovery
		return nil
	}
	if h.engineID == "" {
		return errors.New("it does not tell its engine id")
	}
	if old != nil {
		if now.Sub(u.rekeyed) < rekeyEvery {
			return errors.New("its engine id keeps changing")
		}
		u.rekeyed = now
		u.log.Warn("the SNMPv3 engine id changed", "engine-id", fmt.Sprintf("%x", h.engineID))
	}
	var err error
	if next.keys, err = u.user.localize(h.engineID); err == nil {
		u.engine, u.lost, u.proven = next, false, false
	}
	return err
}

func (u User) privacyAdvice() string {
	advice := "check the privacy password and protocol"
	other := map[Priv]Priv{AES192: AES192C, AES192C: AES192, AES256: AES256C, AES256C: AES256}[u.Priv]
	if other != "" {
		advice += fmt.Sprintf(", and try %s, which extends the key differently", other)
	}
	return advice
}
