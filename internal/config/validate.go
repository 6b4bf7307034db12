package config

import (
	"errors"
	"fmt"
	"net"
	"slices"
	"strings"
	"unicode"

	"github.com/mibgate/mibgate/internal/access"
	"github.com/mibgate/mibgate/internal/catalog"
)

// Validate reports what is wrong with the configuration as a whole, or unsafe.
// It uses neither the network nor the disk.
func (c *Config) Validate(mappings *catalog.Catalog) error {
	problems := append(c.checkListeners(), c.checkCluster())
	if len(c.Targets) == 0 {
		problems = append(problems, c.places["targets"].wrap(errors.New("there are no targets; add a router under targets")))
	}
	names := map[string]bool{}
	for _, t := range c.Targets {
		problems = append(problems, t.place.wrap(c.checkTarget(t, names[t.Name])))
		_, err := c.Device(t, mappings)
		problems, names[t.Name] = append(problems, err), true
	}
	for _, user := range c.Users {
		if user.Password == "" && c.TLS.ClientCA == "" {
			problems = append(problems, c.places["users"].wrap(fmt.Errorf("user %s could never log in; give it a password, or tls a client-ca", user.Name)))
		}
	}
	if c.StateDir == "" && c.TLS.Cert == "" && !c.TLS.Insecure {
		problems = append(problems, errors.New("there is no home directory for the generated certificates; set state-dir"))
	}
	return summarize(problems)
}

func (c *Config) checkTarget(t Target, twice bool) error {
	unfit := func(r rune) bool { return !unicode.IsPrint(r) || strings.ContainsRune(` */\`, r) }
	switch err := t.SNMP.Validate(); {
	case strings.Trim(t.Name, ".") == "" || strings.ContainsFunc(t.Name, unfit):
		return fmt.Errorf("%q cannot name a target; use printable characters other than spaces, slashes and *", t.Name)
	case twice:
		return fmt.Errorf("target %s is given twice", t.Name)
	case err != nil:
		return fmt.Errorf("target %s: %w", t.Name, err)
	case t.Write && c.StateDir == "" && c.Cluster == nil:
		return fmt.Errorf("target %s is writable, but there is no home directory for its undo journal; set state-dir", t.Name)
	}
	return nil
}

func (c *Config) checkListeners() (problems []error) {
	taken := map[string]string{}
	check := func(at place, what, address string) {
		err := c.checkExposure(address)
		if other := taken[address]; other != "" && !strings.HasSuffix(address, ":0") {
			err = fmt.Errorf("%s is also %s", address, other)
		}
		if taken[address] = what; err != nil {
			problems = append(problems, at.wrap(fmt.Errorf("%s: %w", what, err)))
		}
	}
	check(c.places["listen"], "listen", c.Listen)
	if c.HTTP != "" {
		check(c.places["http"], "http", c.HTTP)
	}
	for _, t := range c.Targets {
		if t.Listen != "" {
			check(t.place, "listen in target "+t.Name, t.Listen)
		}
	}
	return problems
}

func (c *Config) checkExposure(address string) error {
	switch {
	case !isListenAddress(address):
		return errors.New("want " + wantListen)
	case IsLoopback(address), c.AllowAnonymous:
		return nil
	case len(c.Users) == 0 && c.TLS.ClientCA == "":
		return fmt.Errorf("%s is beyond loopback, so anyone could use the routers; configure users or tls client-ca, or set allow-anonymous: true", address)
	case c.TLS.Insecure && c.HasPasswords():
		return fmt.Errorf("%s is beyond loopback and tls is insecure, so passwords would cross the network in clear text; use TLS, or set allow-anonymous: true", address)
	}
	return nil
}

// HasPasswords reports whether any user logs in with a password.
func (c *Config) HasPasswords() bool {
	return slices.ContainsFunc(c.Users, func(u access.User) bool { return u.Password != "" })
}

// IsLoopback reports whether a host or host:port can be reached from this
// machine only. Of names, only localhost is trusted to stay so.
func IsLoopback(address string) bool {
	if host, _, err := net.SplitHostPort(address); err == nil {
		address = host
	}
	ip, ok := parseIP(strings.Trim(address, "[]"))
	return ok && ip.IsLoopback() || strings.EqualFold(address, "localhost")
}
