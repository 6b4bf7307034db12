// Package config reads the gateway's configuration.
//
// Errors give the file, the line and the key, and never the value: a slip of
// indentation or quoting can turn a secret into any other value.
package config

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/mibgate/mibgate/internal/access"
	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/cluster"
	"github.com/mibgate/mibgate/internal/textfile"
	"github.com/mibgate/mibgate/snmpclient"
)

// DefaultListen is where gNMI is served unless the configuration says otherwise.
const DefaultListen = "127.0.0.1:9339"

// Config is all that a gateway is started from.
type Config struct {
	// The addresses to listen on. HTTP and Traps are off if empty; port 0 is any free one.
	Listen, HTTP, Traps string

	StateDir    string // empty only if the user has no home
	MappingsDir string
	TLS         TLS
	// AllowAnonymous accepts a listener beyond loopback that has no users, or
	// that takes passwords in clear text. It never lets anyone past users.
	AllowAnonymous bool

	Users   []access.User
	Targets []Target
	Cluster *cluster.Config // nil for a gateway that runs alone

	places map[string]place // of the top-level keys
}

// TLS names the certificate files. Without Cert, a generated CA is used.
type TLS struct {
	Cert, Key, ClientCA string
	Insecure            bool // plain text
}

// Load reads a file. The result still has to pass Validate.
func Load(file string) (*Config, error) {
	text, err := textfile.Read(file)
	if err != nil {
		return nil, err
	}
	return Parse(file, text)
}

// Parse is Load for text in UTF-8. Relative paths start at the file's directory.
func Parse(file string, text []byte) (*Config, error) {
	root, err := parseYAML(file, text)
	if err != nil {
		return nil, err
	}
	c, d := newConfig(), &decoder{file: file}
	var defaults, targets *yaml.Node
	c.places = d.mapping(root, "", fields{
		"listen":          d.listen(&c.Listen),
		"http":            d.listen(&c.HTTP),
		"traps":           d.listen(&c.Traps),
		"state-dir":       d.path(&c.StateDir),
		"mappings-dir":    d.path(&c.MappingsDir),
		"allow-anonymous": d.boolean(&c.AllowAnonymous),
		"tls":             func(e entry) { c.TLS = d.tls(e) },
		"users":           func(e entry) { c.Users = d.users(e) },
		"cluster":         func(e entry) { c.Cluster = d.cluster(e) },
		"defaults":        func(e entry) { defaults = e.value },
		"targets":         func(e entry) { targets = e.value },
	})
	c.Targets = d.targets(defaults, targets)
	if err := d.err(); err != nil {
		return nil, err
	}
	return c, nil
}

// FromTargets returns the default configuration for routers given as
// NAME=ADDRESS, which share the community in SNMP_COMMUNITY.
func FromTargets(specs []string) (*Config, error) {
	community := snmpclient.Secret(os.Getenv("SNMP_COMMUNITY"))
	if community == "" {
		return nil, errors.New("--target takes the community from SNMP_COMMUNITY, which is not set")
	}
	c := newConfig()
	for _, spec := range specs {
		name, address, ok := strings.Cut(spec, "=")
		if !ok {
			return nil, fmt.Errorf("--target %q: want NAME=ADDRESS, such as pe1=192.0.2.1", spec)
		}
		t := newTarget()
		t.Name, t.SNMP.Address, t.SNMP.Community = name, address, community
		c.Targets = append(c.Targets, t)
	}
	return c, nil
}

// Catalog loads the mappings, with those in mappings-dir.
func (c *Config) Catalog() (*catalog.Catalog, error) {
	if c.MappingsDir == "" {
		return catalog.Builtin()
	}
	return catalog.Load(c.MappingsDir)
}

func newConfig() *Config { return &Config{Listen: DefaultListen, StateDir: defaultStateDir()} }

// defaultStateDir follows systemd, and else the XDG base directory specification.
func defaultStateDir() string {
	if dirs := filepath.SplitList(os.Getenv("STATE_DIRECTORY")); len(dirs) > 0 {
		return dirs[0]
	}
	base := os.Getenv("XDG_STATE_HOME")
	if home, err := os.UserHomeDir(); err == nil {
		base = cmp.Or(base, filepath.Join(home, ".local", "state"))
	}
	if base == "" {
		return ""
	}
	return filepath.Join(base, "mibgate")
}

func (d *decoder) tls(e entry) (t TLS) {
	given := d.mapping(e.value, "tls", fields{
		"cert":      d.path(&t.Cert),
		"key":       d.path(&t.Key),
		"client-ca": d.path(&t.ClientCA),
		"insecure":  d.boolean(&t.Insecure),
	})
	switch {
	case has(given, "cert") != has(given, "key"):
		d.fail(e.key, "tls needs both cert and key, or neither for a generated certificate")
	case t.Insecure && len(given) > 1:
		d.fail(e.key, "tls is insecure, so its other keys would have no effect; remove one or the other")
	}
	return t
}
