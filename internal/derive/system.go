package derive

import (
	"net/netip"
	"regexp"
	"strings"

	"github.com/mibgate/mibgate/internal/value"
)

var systemFuncs = map[string]Func{
	"host-name": {1, func(in []Input) value.Value {
		host, _ := splitName(in[0].First().String())
		return when(host != "", value.Text(host))
	}},
	"domain-name": {1, func(in []Input) value.Value {
		_, domain := splitName(in[0].First().String())
		return when(domain != "", value.Text(domain))
	}},
	"software-version": {1, softwareVersion},
}

var dnsLabel = regexp.MustCompile(`^(\w[\w-]{0,61})?[[:alnum:]]$`)

// splitName parts a sysName into a host and its domain. sysName is free text, and
// gives neither unless it is a DNS name.
func splitName(name string) (host, domain string) {
	const longest = 253
	name = strings.TrimSuffix(name, ".")
	if _, err := netip.ParseAddr(name); err == nil || len(name) > longest {
		return "", ""
	}
	for label := range strings.SplitSeq(name, ".") {
		if !dnsLabel.MatchString(label) {
			return "", ""
		}
	}
	host, domain, _ = strings.Cut(name, ".")
	return host, domain
}

var version = regexp.MustCompile(`\b(?:JUNOS|Version:?) +(V?\d[\w.()-]*[\w)])`)

// softwareVersion takes sysDescr, in which vendors name the version in a few set ways.
func softwareVersion(in []Input) value.Value {
	if match := version.FindStringSubmatch(in[0].First().String()); match != nil {
		return value.Text(match[1])
	}
	return absent
}
