package config

import (
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/device"
	"github.com/mibgate/mibgate/snmpclient"
)

// A Target is one router. Config.Device completes its device.Config.
type Target struct {
	device.Config
	// Listen is the address of its own gNMI port, or empty.
	Listen string
	// TrapSource is where its traps come from, if not from its address.
	TrapSource netip.Addr
	// MIBs fixes the dialects of some families.
	MIBs map[string]MIB

	place place
}

// A MIB names a dialect, or NoDialect, and where the router keeps it.
type MIB struct {
	Dialect string
	Root    snmpclient.OID // empty for the dialect's own

	place place
}

// NoDialect turns a family off.
const NoDialect = "none"

// newTarget sets the one default that differs from what a zero stands for.
func newTarget() Target {
	return Target{Config: device.Config{SNMP: snmpclient.Config{Retries: 2}}}
}

// Device returns what a target's device is made from, with its dialects looked up.
func (c *Config) Device(t Target, mappings *catalog.Catalog) (device.Config, error) {
	config := t.Config
	config.StateDir, config.Dialects = c.StateDir, map[string]*catalog.Dialect{}
	for _, family := range slices.Sorted(maps.Keys(t.MIBs)) {
		var err error
		switch mib, families := t.MIBs[family], mappings.Families(); {
		case !slices.Contains(families, family):
			guess, _ := nearest(family, families)
			err = fmt.Errorf("unknown family %q; the nearest is %q, of %s", family, guess, strings.Join(families, ", "))
		case mib.Dialect == NoDialect:
			config.Dialects[family] = nil
		default:
			config.Dialects[family], err = mappings.Dialect(family, mib.Dialect, mib.Root)
		}
		if err != nil {
			return config, t.MIBs[family].place.wrap(fmt.Errorf("mibs in target %s: %w", t.Name, err))
		}
	}
	return config, nil
}

// A draft is a target while the defaults, and then its own keys, are applied.
type draft struct {
	Target
	// undecided means that there are both a community and a v3 user, and no version.
	undecided bool
}

func (d *decoder) targets(defaults, targets *yaml.Node) []Target {
	base := draft{Target: newTarget()}
	base.MIBs = map[string]MIB{}
	d.apply(&base, defaults, "defaults")
	baseIsSound := len(d.problems) == 0
	var all []Target
	for _, e := range d.entries(targets, "targets") {
		t, problems := base, len(d.problems)
		t.Name, t.place, t.MIBs = e.key.Value, d.at(e.key), maps.Clone(base.MIBs)
		d.apply(&t, e.value, "target "+t.Name)
		// A key that was refused would be reported a second time, as missing.
		if lack := t.lack(); lack != "" && baseIsSound && len(d.problems) == problems {
			d.fail(e.key, "target "+t.Name+" "+lack)
		}
		all = append(all, t.settled())
	}
	return all
}

var versions = map[string]snmpclient.Version{
	"1": snmpclient.V1, "v1": snmpclient.V1,
	"2": snmpclient.V2c, "v2": snmpclient.V2c, "2c": snmpclient.V2c, "v2c": snmpclient.V2c,
	"3": snmpclient.V3, "v3": snmpclient.V3,
}

// apply lays one mapping of target keys over a draft.
func (d *decoder) apply(t *draft, n *yaml.Node, within string) {
	snmp := &t.SNMP
	known := fields{
		"address": parsed(d, &snmp.Address, "a host, host:port or IPv6 address", func(text string) (string, bool) {
			return text, snmpclient.Config{Address: text, Community: "any"}.Validate() == nil
		}),
		"version":          oneOf(d, &snmp.Version, "1, 2c or 3", versions),
		"v3":               func(e entry) { d.v3(snmp, e) },
		"timeout":          d.duration(&snmp.Timeout),
		"retries":          d.number(&snmp.Retries, 0, 20),
		"max-in-flight":    d.number(&snmp.MaxInFlight, 1, 256),
		"max-values":       d.number(&snmp.MaxValues, 1, 2000),
		"max-rows":         d.number(&snmp.MaxRows, 1, 100_000_000),
		"getnext":          d.boolean(&snmp.GetNext),
		"any-source":       d.boolean(&snmp.AnySource),
		"poll-interval":    d.duration(&t.PollInterval),
		"slow-interval":    d.duration(&t.SlowInterval),
		"min-interval":     d.duration(&t.MinInterval),
		"write":            d.boolean(&t.Write),
		"allow-disruption": d.boolean(&t.AllowDisruption),
		"listen":           d.listen(&t.Listen),
		"trap-source":      parsed(d, &t.TrapSource, "an IP address", parseIP),
		"router-id": parsed(d, &t.RouterID, "an IPv4 address", func(text string) (netip.Addr, bool) {
			ip, ok := parseIP(text)
			return ip, ok && ip.Is4()
		}),
		"mibs": func(e entry) { d.mibs(t.MIBs, e) },
	}
	d.secret(known, "community", &snmp.Community)
	given := d.mapping(n, within, known)

	// Without a version, the kind of credentials given last decides.
	switch community, v3 := has(given, "community", "community-file"), has(given, "v3"); {
	case has(given, "version"):
		t.undecided = false
	case community && v3:
		t.undecided = true
	case v3:
		snmp.Version, t.undecided = snmpclient.V3, false
	case community && snmp.Version != snmpclient.V1:
		snmp.Version, t.undecided = snmpclient.V2c, false
	}
}

var authProtocols = map[string]snmpclient.Auth{
	"none": "", "md5": snmpclient.MD5, "sha": snmpclient.SHA1, "sha1": snmpclient.SHA1,
	"sha224": snmpclient.SHA224, "sha256": snmpclient.SHA256, "sha384": snmpclient.SHA384, "sha512": snmpclient.SHA512,
}

var privProtocols = map[string]snmpclient.Priv{
	"none": "", "des": snmpclient.DES, "aes": snmpclient.AES128, "aes128": snmpclient.AES128,
	"aes192": snmpclient.AES192, "aes256": snmpclient.AES256, "aes192c": snmpclient.AES192C, "aes256c": snmpclient.AES256C,
}

func (d *decoder) v3(snmp *snmpclient.Config, e entry) {
	user := &snmp.User
	known := fields{
		"user":    d.text(&user.Name),
		"context": d.text(&snmp.Context),
		"auth":    oneOf(d, &user.Auth, "md5, sha1, sha224, sha256, sha384, sha512 or none", authProtocols),
		"priv":    oneOf(d, &user.Priv, "des, aes128, aes192, aes256, aes192c, aes256c or none", privProtocols),
	}
	d.secret(known, "auth-password", &user.AuthPassword)
	d.secret(known, "priv-password", &user.PrivPassword)
	given := d.mapping(e.value, "v3 of "+e.within, known)
	// An explicit none also drops a password that came from the defaults.
	if has(given, "auth") && user.Auth == "" {
		user.AuthPassword = ""
	}
	if has(given, "priv") && user.Priv == "" {
		user.PrivPassword = ""
	}
}

func (d *decoder) mibs(mibs map[string]MIB, e entry) {
	for _, family := range d.entries(e.value, "mibs of "+e.within) {
		mib := MIB{place: d.at(family.key)}
		dialect := parsed(d, &mib.Dialect, "the name of a dialect, or none", func(text string) (string, bool) {
			return text, !strings.ContainsAny(text, " \n:")
		})
		known := fields{
			"dialect": dialect,
			"root": parsed(d, &mib.Root, "an OID in numbers, such as 1.3.6.1.3.9001", func(text string) (snmpclient.OID, bool) {
				oid, err := snmpclient.ParseOID(text)
				return oid, err == nil && oid.Len() > 1
			}),
		}
		if family.value.Kind == yaml.ScalarNode {
			dialect(family)
		} else if !has(d.mapping(family.value, family.key.Value+" of "+e.within, known), "dialect") {
			d.reject(family, "it needs a dialect")
		}
		mibs[family.key.Value] = mib
	}
}

// lack says what is missing from a target, if anything is.
func (t draft) lack() string {
	switch user, v3 := t.SNMP.User, t.SNMP.Version == snmpclient.V3; {
	case t.SNMP.Address == "":
		return "needs an address"
	case t.undecided:
		return "has both a community and v3; remove one, or choose with version"
	case !v3 && t.SNMP.Community == "":
		return "needs a community, or v3"
	case v3 && user.Name == "":
		return "needs a user in v3"
	case v3 && (user.Auth == "") != (user.AuthPassword == ""):
		return "needs both auth and auth-password in v3, or neither"
	case v3 && (user.Priv == "") != (user.PrivPassword == ""):
		return "needs both priv and priv-password in v3, or neither"
	}
	return ""
}

// settled drops the credentials that the version does not use, so that nothing
// can be accepted on the strength of them.
func (t draft) settled() Target {
	if t.SNMP.Version == snmpclient.V3 {
		t.SNMP.Community = ""
	} else {
		t.SNMP.User, t.SNMP.Context = snmpclient.User{}, ""
	}
	return t.Target
}
