package snmpclient

import (
	"bytes"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"testing"
)

func TestAddresses(t *testing.T) {
	for address, want := range map[string]string{
		"192.0.2.1": "192.0.2.1:161", "pe1.example.net:1161": "pe1.example.net:1161", "2001:db8::1": "[2001:db8::1]:161",
		"[2001:db8::1]": "[2001:db8::1]:161", "[fe80::1%eth0]:1161": "[fe80::1%eth0]:1161",
	} {
		if c, err := New(Config{Address: address, Community: community}); err != nil || c.sockets.String() != want {
			t.Errorf("%s: got %v; want %s", address, err, want)
		}
	}
	for _, address := range []string{"", ":161", "pe1:0", "pe1:65536", "pe1:snmp", "udp://pe1", "pe 1", "192.0.2.0/24", "2001:db8:::1"} {
		wantError(t, Config{Address: address, Community: community}.Validate(), nil, "is not a host")
	}
}

func TestValidate(t *testing.T) {
	for says, spoil := range map[string]func(*Config){
		"negative":                        func(c *Config) { c.Retries = -1 },
		"unknown SNMP version":            func(c *Config) { c.Version = 9 },
		"a community must":                func(c *Config) { c.Version = V1 },
		"1 to 127 bytes":                  func(c *Config) { c.Version, c.Community = V2c, Secret(strings.Repeat("s3cret", 22)) },
		"user name":                       func(c *Config) { c.User.Name = "" },
		`authentication protocol "sha-3"`: func(c *Config) { c.User.Auth = "sha-3" },
		`privacy protocol "3des"`:         func(c *Config) { c.User.Priv = "3des" },
		"needs authentication":            func(c *Config) { c.User.Auth = "" },
		"authentication password":         func(c *Config) { c.User.AuthPassword = "s3cret" },
		"privacy password":                func(c *Config) { c.User.PrivPassword = "s3cret" },
	} {
		config := Config{Address: "192.0.2.1", Version: V3, User: operator}
		spoil(&config)
		_, err := New(config)
		wantError(t, err, nil, says)
	}
}

func TestSecretsDoNotPrint(t *testing.T) {
	config := Config{Community: community, User: operator}
	var out bytes.Buffer
	fmt.Fprintf(&out, "%v %+v %#v %q", config, config, config, config.Community)
	for _, handler := range []slog.Handler{slog.NewTextHandler(&out, nil), slog.NewJSONHandler(&out, nil)} {
		slog.New(handler).Info("", "community", config.Community, "user", config.User)
	}
	if strings.Contains(out.String(), "s3cret") || !strings.Contains(out.String(), hidden) {
		t.Errorf("printed %s", &out)
	}
}

func TestOIDsSortAndParseAsSNMPDoes(t *testing.T) {
	sorted := []OID{oid("1.3"), oid(".1.3.0"), oid("1.3.9"), oid("1.3.10"), oid("1.3.256"), oid("1.3.2147483648"), oid("1.4")}
	if !slices.IsSorted(sorted) || sorted[5].String() != "1.3.2147483648" || oid("1.3.10").HasPrefix(oid("1.3.1")) {
		t.Errorf("%v are out of order, or misprinted", sorted)
	}
	for _, bad := range []string{"", "1..3", "1.3.", "1.-3", "1.4294967296", "iso.3", strings.Repeat(".1", MaxArcs+1)} {
		if got, err := ParseOID(bad); err == nil {
			t.Errorf("ParseOID(%q) = %s", bad, got)
		}
	}
}
