package snmpclient

import (
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"strconv"
	"strings"
	"time"
)

// A Secret is a community or a password. It prints and logs as asterisks.
type Secret string

const hidden = "********"

// Format hides the secret under every verb.
func (Secret) Format(f fmt.State, _ rune) { _, _ = f.Write([]byte(hidden)) }

// MarshalText hides the secret from encoders, those of slog included.
func (Secret) MarshalText() ([]byte, error) { return []byte(hidden), nil }

// Version is a version of SNMP.
type Version uint8

// The versions. The zero value is the most common one.
const (
	V2c Version = iota
	V1
	V3
)

// Auth is an SNMPv3 authentication protocol. The empty one is none.
type Auth string

// The authentication protocols.
const (
	MD5    Auth = "md5"
	SHA1   Auth = "sha1"
	SHA224 Auth = "sha224"
	SHA256 Auth = "sha256"
	SHA384 Auth = "sha384"
	SHA512 Auth = "sha512"
)

// Priv is an SNMPv3 privacy protocol. The empty one is none.
type Priv string

// The privacy protocols. Those ending in C extend the key as Cisco does.
const (
	DES     Priv = "des"
	AES128  Priv = "aes128"
	AES192  Priv = "aes192"
	AES256  Priv = "aes256"
	AES192C Priv = "aes192c"
	AES256C Priv = "aes256c"
)

// A User holds SNMPv3 credentials.
type User struct {
	Name         string
	Auth         Auth
	AuthPassword Secret
	Priv         Priv
	PrivPassword Secret
}

// The defaults of a Config.
const (
	DefaultTimeout     = 2 * time.Second
	DefaultMaxInFlight = 4
)

// Config says how to reach one agent.
type Config struct {
	// Address is a host, host:port, or IPv6 address. The port defaults to 161.
	Address   string
	Version   Version
	Community Secret // for V1 and V2c
	User      User   // for V3
	Context   string // for V3

	// Timeout bounds each try.
	Timeout time.Duration
	// Retries is how often a read is sent again. A SET is never sent again.
	Retries int
	// MaxInFlight bounds the requests outstanding at once.
	MaxInFlight int
	// MaxValues bounds the values asked for in one request. The default is 50;
	// the client asks for fewer while the agent cannot cope with that many.
	MaxValues int
	// GetNext walks with GETNEXT even where the version has GETBULK.
	GetNext bool
	// AnySource accepts replies from any address, for agents that answer from
	// another one than they were asked on.
	AnySource bool
	// MaxRows bounds the rows of a walked column. The default is one million.
	MaxRows int

	// Logger receives SNMPv3 resynchronisations. The default discards them.
	Logger *slog.Logger
	// Trace, if set, sees every request once it is answered or given up,
	// repeats included. It is called concurrently and must not block.
	Trace func(Exchange)
}

// Validate reports the first reason why the configuration cannot work.
func (c Config) Validate() error {
	if _, _, err := splitAddress(c.Address); err != nil {
		return err
	}
	if c.Timeout < 0 || c.Retries < 0 || c.MaxInFlight < 0 || c.MaxValues < 0 || c.MaxRows < 0 {
		return errors.New("timeout, retries and limits must not be negative")
	}
	switch c.Version {
	case V1, V2c:
		// gosnmp mis-encodes longer communities.
		if n := len(c.Community); n == 0 || n > 127 {
			return errors.New("a community must have 1 to 127 bytes")
		}
		return nil
	case V3:
		return c.User.validate()
	default:
		return fmt.Errorf("unknown SNMP version %d", c.Version)
	}
}

func (u User) validate() error {
	const shortest = 8 // RFC 3414, section 11.2
	switch {
	case u.Name == "" || len(u.Name) > 32:
		return errors.New("an SNMPv3 user name must have 1 to 32 bytes")
	case authProtocols[u.Auth] == 0:
		return fmt.Errorf("unknown authentication protocol %q", u.Auth)
	case privProtocols[u.Priv] == 0:
		return fmt.Errorf("unknown privacy protocol %q", u.Priv)
	case u.Priv != "" && u.Auth == "":
		return errors.New("SNMPv3 privacy needs authentication too")
	case u.Auth != "" && len(u.AuthPassword) < shortest:
		return fmt.Errorf("an authentication password must have at least %d characters", shortest)
	case u.Priv != "" && len(u.PrivPassword) < shortest:
		return fmt.Errorf("a privacy password must have at least %d characters", shortest)
	}
	return nil
}

func splitAddress(address string) (host string, port uint16, err error) {
	const defaultPort = 161
	bare := address
	if strings.HasPrefix(address, "[") && strings.HasSuffix(address, "]") {
		bare = address[1 : len(address)-1]
	}
	if ip, err := netip.ParseAddr(bare); err == nil {
		return ip.String(), defaultPort, nil
	}
	host, portText := address, strconv.Itoa(defaultPort)
	if strings.Contains(address, ":") {
		host, portText, err = net.SplitHostPort(address)
	}
	n, portErr := strconv.ParseUint(portText, 10, 16)
	if err != nil || portErr != nil || n == 0 || host == "" || strings.ContainsAny(host, " \t/@[]") {
		return "", 0, fmt.Errorf("address %q is not a host, host:port or [IPv6]:port", address)
	}
	return host, uint16(n), nil
}
