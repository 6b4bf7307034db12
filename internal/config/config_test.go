package config

import (
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"golang.org/x/text/encoding/unicode"

	"github.com/mibgate/mibgate/internal/access"
	"github.com/mibgate/mibgate/internal/device"
	"github.com/mibgate/mibgate/snmpclient"
)

var exported = cmp.Options{cmpopts.IgnoreUnexported(Config{}, Target{}, MIB{}), cmpopts.EquateComparable(netip.Addr{}), cmpopts.EquateEmpty()}

func write(t *testing.T, name, text string) {
	t.Helper()
	if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

// check does with a file's text what gateway check --offline does.
func check(text string) (*Config, error) {
	c, err := Parse("g.yaml", []byte(text))
	if err != nil {
		return nil, err
	}
	mappings, err := (&Config{}).Catalog()
	if err != nil {
		return nil, err
	}
	return c, c.Validate(mappings)
}

const everyKey = `listen: "[::1]:9339"
http: 127.0.0.1:9340
traps: 0.0.0.0:162
state-dir: /var/lib/mibgate
mappings-dir: dialects
allow-anonymous: yes
tls: {cert: server.pem, key: server.key, client-ca: /etc/clients.pem}
users:
  noc: {password: "${NOC_PASSWORD}", role: read, targets: ["pe*", p1]}
  sdn: {password-file: secret, role: write}
defaults:
  timeout: 3s
  community: café
  version: v2c

targets:
  pe1:
    address: 192.0.2.1
    version: 1
    retries: 0
  pe2:
    address: pe2.example.net
    v3: {user: gw, auth: SHA-256, auth-password-file: secret, priv: AES-128, priv-password: "x${NOC_PASSWORD}x", context: red}
    max-in-flight: 1
    max-values: 10
    max-rows: 500
    getnext: true
    any-source: true
    poll-interval: 30s
    slow-interval: 5m
    min-interval: 500ms
    write: true
    allow-disruption: true
    listen: 127.0.0.1:9402
    router-id: 192.0.2.2
    trap-source: 2001:db8::2
    mibs:
      p2mp: {dialect: draft, root: .1.3.6.1.3.9001}
      lsr: {dialect: none}
`

func TestEveryKeyHoweverTheFilesAreSaved(t *testing.T) {
	t.Setenv("NOC_PASSWORD", "from the ${environment}")
	dir := t.TempDir()
	want := &Config{
		Listen: "[::1]:9339", HTTP: "127.0.0.1:9340", Traps: "0.0.0.0:162",
		StateDir: "/var/lib/mibgate", MappingsDir: dir + "/dialects", AllowAnonymous: true,
		TLS: TLS{Cert: dir + "/server.pem", Key: dir + "/server.key", ClientCA: "/etc/clients.pem"},
		Users: []access.User{
			{Name: "noc", Password: "from the ${environment}", Targets: []string{"pe*", "p1"}},
			{Name: "sdn", Password: "from a fïle", Role: access.Write},
		},
		Targets: []Target{{
			Config: device.Config{Name: "pe1", SNMP: snmpclient.Config{Address: "192.0.2.1", Version: snmpclient.V1, Community: "café", Timeout: 3 * time.Second}},
		}, {
			Config: device.Config{
				Name: "pe2", PollInterval: 30 * time.Second, SlowInterval: 5 * time.Minute, MinInterval: 500 * time.Millisecond,
				Write: true, AllowDisruption: true, RouterID: netip.MustParseAddr("192.0.2.2"),
				SNMP: snmpclient.Config{
					Address: "pe2.example.net", Version: snmpclient.V3, Context: "red", Timeout: 3 * time.Second, Retries: 2,
					User:        snmpclient.User{Name: "gw", Auth: snmpclient.SHA256, AuthPassword: "from a fïle", Priv: snmpclient.AES128, PrivPassword: "xfrom the ${environment}x"},
					MaxInFlight: 1, MaxValues: 10, MaxRows: 500, GetNext: true, AnySource: true,
				},
			},
			Listen: "127.0.0.1:9402", TrapSource: netip.MustParseAddr("2001:db8::2"),
			MIBs: map[string]MIB{"p2mp": {Dialect: "draft", Root: snmpclient.NewOID(1, 3, 6, 1, 3, 9001)}, "lsr": {Dialect: NoDialect}},
		}},
	}
	utf16 := func(order unicode.Endianness) func(string) string {
		return func(s string) string {
			s, _ = unicode.UTF16(order, unicode.UseBOM).NewEncoder().String(s)
			return s
		}
	}
	for name, save := range map[string]func(string) string{
		"clean":            func(s string) string { return s },
		"byte-order mark":  func(s string) string { return "\ufeff" + s },
		"UTF-16LE":         utf16(unicode.LittleEndian),
		"UTF-16BE":         utf16(unicode.BigEndian),
		"CRLF":             strings.NewReplacer("\n", "\r\n").Replace,
		"trailing blanks":  strings.NewReplacer("\n", " \t\n").Replace,
		"no final newline": strings.TrimSpace,
	} {
		write(t, filepath.Join(dir, "g.yaml"), save(everyKey))
		write(t, filepath.Join(dir, "secret"), save("from a fïle\n"))
		got, err := Load(filepath.Join(dir, "g.yaml"))
		if diff := cmp.Diff(want, got, exported); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", name, err, diff)
		}
	}
}

func TestSecretsAreTakenAsTyped(t *testing.T) {
	for _, community := range []string{"0123", "no", "pa$$word", "$HOME", "1e3", "0x1F", "null", "~", "2001-01-01", "a#b", "1_000", "pa${ss"} {
		c, err := check("targets:\n  pe1:\n    address: 192.0.2.1\n    community: " + community)
		if err != nil || string(c.Targets[0].SNMP.Community) != community {
			t.Errorf("%s is not taken as typed: %v", community, err)
		}
	}
}

func TestDefaultsAndAnchors(t *testing.T) {
	c, err := check(`
targets:
  inherits: &base {address: 192.0.2.1, retries: 5}
  merges: {<<: *base, retries: 1, v3: {context: red, priv: none}, mibs: {lsr: none}}
  differs: {address: 192.0.2.3, community: public}
defaults:
  v3: {user: gw, auth: sha, auth-password: 12345678, priv: des, priv-password: 87654321}
  mibs: {te: standard}
`)
	if err != nil {
		t.Fatal(err)
	}
	authOnly := snmpclient.User{Name: "gw", Auth: snmpclient.SHA1, AuthPassword: "12345678"}
	private := authOnly
	private.Priv, private.PrivPassword = snmpclient.DES, "87654321"
	for i, want := range []snmpclient.Config{
		{Address: "192.0.2.1", Version: snmpclient.V3, User: private, Retries: 5},
		{Address: "192.0.2.1", Version: snmpclient.V3, User: authOnly, Context: "red", Retries: 1},
		{Address: "192.0.2.3", Community: "public", Retries: 2},
	} {
		if diff := cmp.Diff(want, c.Targets[i].SNMP); diff != "" {
			t.Errorf("%s: %s", c.Targets[i].Name, diff)
		}
	}
	mappings, _ := c.Catalog()
	merged, err := c.Device(c.Targets[1], mappings)
	if off, fixed := merged.Dialects["lsr"]; err != nil || !fixed || off != nil || merged.Dialects["te"].Name != "standard" || len(c.Targets[2].MIBs) != 1 {
		t.Errorf("dialects %v, %v; the next target has %v", merged.Dialects, err, c.Targets[2].MIBs)
	}
}

const (
	pe1     = "targets:\n  pe1:\n    address: 192.0.2.1\n"
	minimal = pe1 + "    community: hunter22\n"
)

// mistakes pairs files with their errors. Any secret in them is hunter22.
var mistakes = map[string]string{
	"":                                                            "g.yaml: the file is empty",
	"```yaml\n" + minimal:                                         "g.yaml:1: this line is a Markdown fence",
	"http:\u00a0a:1\n" + minimal:                                  "g.yaml:1: this line holds a no-break space",
	"listen: 127.0.0.1:1":                                         "there are no targets",
	pe1 + "    comunity: hunter22":                                `g.yaml:4: unknown key "comunity" in target pe1; did you mean "community"?`,
	minimal + "zzz: 1":                                            `g.yaml:5: unknown key "zzz"; the nearest is "tls"`,
	minimal + "    address: a":                                    `g.yaml:5: "address" is given twice in target pe1, first on line 3`,
	minimal + "---\nhttp: a:1":                                    "g.yaml:5: a second YAML document",
	minimal + "    timeout: 2":                                    "g.yaml:5: timeout in target pe1: want a time with its unit",
	minimal + "    retries: -1":                                   "g.yaml:5: retries in target pe1: want a whole number from 0",
	minimal + "    write: maybe":                                  "want true or false",
	minimal + "    router-id: ::1":                                "want an IPv4 address",
	minimal + "\twrite: true":                                     "g.yaml:5: indent with plain spaces",
	minimal + "# caf\xe9":                                         "g.yaml:5: this line is not UTF-8",
	minimal + "listen: 9339":                                      "g.yaml:5: listen: want host:port",
	minimal + "tls: {cert: a.pem}":                                "both cert and key",
	minimal + "users:":                                            "g.yaml:5: users: there are none",
	minimal + "users: {noc: {}}":                                  "user noc could never log in",
	minimal + "    mibs: {te: x}":                                 `g.yaml:5: mibs in target pe1: te has no dialect "x"`,
	minimal + "    mibs: {p2m: none}":                             `the nearest is "p2mp"`,
	minimal + "    mibs: {p2mp: {dialect: draft}}":                "needs a root",
	minimal + "    listen: 127.0.0.1:9339":                        "127.0.0.1:9339 is also listen",
	minimal + "    v3: {user: gw}":                                "g.yaml:2: target pe1 has both a community and v3",
	minimal + "    community-file: f":                             "give community or community-file, not both",
	pe1:                                                           "g.yaml:2: target pe1 needs a community, or v3",
	pe1 + "    community: ${MIBGATE_UNSET}":                       "g.yaml:4: community in target pe1: the environment variable MIBGATE_UNSET is not set",
	pe1 + "    community: ${A:-hunter22}":                         "just the name of an environment variable",
	pe1 + "    community: *hunter22":                              "g.yaml:4: a value that begins with * must be in quotes",
	pe1 + "    community: !hunter22":                              "g.yaml:4: community in target pe1: a value that begins with ! must be in quotes",
	pe1 + "    community: #hunter22":                              "it has no value",
	pe1 + "    community: &hunter22":                              "it has no value",
	pe1 + "    community: [hunter22]":                             "want a single value",
	pe1 + "    community: @hunter22":                              "g.yaml:4: not YAML",
	pe1 + "      community:hunter22":                              "g.yaml:3: address in target pe1: want a host",
	pe1 + "    community-file: missing":                           "g.yaml:4: community-file in target pe1: open missing",
	pe1 + "    community-file: config.go":                         "config.go",
	pe1 + "    v3: {user: gw, auth-password: hunter22}":           "needs both auth and auth-password",
	pe1 + "    v3: {user: gw, auth: hunter22}":                    "auth in v3 of target pe1: want md5",
	pe1 + "    v3: {user: gw, auth: md5, auth-password: short}":   "at least 8 characters",
	pe1 + "    v3: {user: gw, auth-password: ${AUTH}}":            "g.yaml:4: within { } or [ ], a variable must be in quotes",
	minimal + "users: {noc: {password: a,hunter22}}":              "g.yaml:5: an unknown key without a value in user noc",
	minimal + "users: {noc: {password:hunter22}}":                 "put a space after each colon",
	minimal + "users: {noc: hunter22}":                            "want keys with values",
	minimal + "users: {noc: {password: $2y$10$hunter22}}":         "not a whole one",
	minimal + "users: {noc: {password: hunter22, targets: []}}":   "the list is empty",
	minimal + "users: {noc: {password: hunter22, targets: 'p['}}": "want names or patterns",
	minimal + "tls: {insecure: true, client-ca: a.pem}":           "tls is insecure",
	"targets: {'*': {address: a, community: hunter22}}":           `"*" cannot name a target`,
	"targets: {pe1: &a {<<: *a}}":                                 "merged into itself",
}

func TestMistakesAreExplainedWithoutTheSecret(t *testing.T) {
	for text, want := range mistakes {
		if _, err := check(text); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hunter22") {
			t.Errorf("%s\ngot  %v\nwant %s", text, err, want)
		}
	}
}

func TestListenersBeyondLoopback(t *testing.T) {
	const users = "users: {noc: {password: hunter22}}\n"
	for _, listener := range []string{"listen: 0.0.0.0:1\n", "listen: ':1'\n", "http: '[::]:1'\n", "listen: gw.example.net:1\n", "    listen: 192.0.2.9:1\n"} {
		for rest, want := range map[string]string{
			"":                              "anyone could use the routers",
			users + "tls: {insecure: true}": "passwords would cross the network in clear text",
			users:                           "",
			"tls: {client-ca: ca.pem}":      "",
			"allow-anonymous: true":         "",
			users + "tls: {insecure: true}\nallow-anonymous: true": "",
		} {
			if _, err := check(minimal + listener + rest); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
				t.Errorf("%s%s\ngot %v, want %q", listener, rest, err, want)
			}
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(everyKey)
	for text := range mistakes {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		// Only a file of its own making is for a test to open.
		if strings.Contains(text, "-file") {
			text = strings.ReplaceAll(text, "/", "")
		}
		c, err := check(text)
		if c == nil && !strings.HasPrefix(err.Error(), "g.yaml:") {
			t.Errorf("the error does not say where: %v", err)
		}
		if err == nil && !IsLoopback(c.Listen) && !c.AllowAnonymous && len(c.Users) == 0 && c.TLS.ClientCA == "" {
			t.Errorf("%s is open to anyone", c.Listen)
		}
	})
}
