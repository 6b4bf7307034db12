package config_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/cluster"
	"github.com/mibgate/mibgate/internal/config"
)

func parseCluster(dir, keys string) (*config.Config, error) {
	c, err := config.Parse(filepath.Join(dir, "g.yaml"), []byte("targets: {pe1: {address: 192.0.2.1, community: c}}\ncluster: {"+keys+"}\n"))
	if err != nil {
		return nil, err
	}
	mappings, err := catalog.Builtin()
	if err != nil {
		return nil, err
	}
	return c, c.Validate(mappings)
}

func TestClusterKeys(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "secret"), []byte("0123\r\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	host, _ := os.Hostname()
	for keys, want := range map[string]cluster.Config{
		`etcd: ["https://etcd1:2379"], name: gw1, advertise: "gw1.example.net:9339"`: {
			Etcd: []string{"https://etcd1:2379"}, Name: "gw1", Advertise: "gw1.example.net:9339", Prefix: "/mibgate", LeaseTTL: 8 * time.Second,
		},
		`etcd: "HTTPS://[2001:db8::1]:2379/", advertise: "[2001:db8::2]:9339", prefix: /lab/, lease-ttl: 1m, etcd-user: u, etcd-password-file: secret,
		 etcd-tls: {ca: /e.pem}, peer-tls: {ca: /a.pem, cert: /b.pem, key: /c.pem}`: {
			Etcd: []string{"https://[2001:db8::1]:2379"}, Name: host, Advertise: "[2001:db8::2]:9339", Prefix: "/lab", LeaseTTL: time.Minute,
			EtcdUser: "u", EtcdPassword: "0123", EtcdTLS: cluster.TLSFiles{CA: "/e.pem"}, PeerTLS: cluster.TLSFiles{CA: "/a.pem", Cert: "/b.pem", Key: "/c.pem"},
		},
	} {
		c, err := parseCluster(dir, strings.ReplaceAll(keys, "\t", ""))
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(want, *c.Cluster); diff != "" {
			t.Errorf("%s (-want +got):\n%s", keys, diff)
		}
	}
}

func TestClusterMistakes(t *testing.T) {
	const etcd, advertise = `etcd: "https://e:2379", `, `advertise: "gw:9339", `
	for keys, want := range map[string]string{
		"":                                   "cluster needs etcd",
		etcd:                                 "cluster needs advertise",
		advertise + "etcd: []":               "the list is empty",
		advertise + `etcd: "e:2379"`:         "want URLs with a port",
		advertise + `etcd: "https://e"`:      "want URLs with a port",
		advertise + `etcd: "https://e:1/v3"`: "want URLs with a port",
		advertise + `etcd: "https://u:hunter2@e:1"`:                 "credentials belong in etcd-user",
		advertise + `etcd: ["https://e:1", "http://f:1"]`:           "all https or all http",
		advertise + `etcd: "http://e:2379"`:                         "beyond loopback and in clear text",
		advertise + `etcd: "http://localhost:1", etcd-tls: {ca: a}`: "no effect on http",
		etcd + `advertise: "0.0.0.0:9339"`:                          "at which other members reach",
		etcd + `advertise: ":9339"`:                                 "at which other members reach",
		etcd + `advertise: "gw:0"`:                                  "at which other members reach",
		etcd + advertise + "name: a/b":                              "want letters",
		etcd + advertise + "prefix: /":                              "the start of keys",
		etcd + advertise + "lease-ttl: 1s":                          "from 2s to 5m",
		etcd + advertise + "lease-ttl: 2500ms":                      "whole seconds",
		etcd + advertise + "lease-tl: 5s":                           `did you mean "lease-ttl"`,
		etcd + advertise + "etcd-password: hunter2":                 "both etcd-user and etcd-password",
		etcd + advertise + "etcd-tls: {cert: a}":                    "both cert and key",
		etcd + advertise + "peer-tls: {cert: a, key: b}":            "needs ca, cert and key",
	} {
		_, err := parseCluster("", keys)
		if got := fmt.Sprint(err); !strings.HasPrefix(got, "g.yaml:2: ") || !strings.Contains(got, want) || strings.Contains(got, "hunter2") || strings.Contains(got, "\n") {
			t.Errorf("%s: got %s, want just %s", keys, got, want)
		}
	}
}

func TestEveryClusterKeyIsDocumented(t *testing.T) {
	manual, _ := os.ReadFile("../../docs/cluster.md")
	_, err := parseCluster("", "zzzz: 1")
	_, keys, listed := strings.Cut(fmt.Sprint(err), ", of ")
	for key := range strings.SplitSeq(keys, ", ") {
		if !listed || !strings.Contains(string(manual), "`"+key+"`") {
			t.Errorf("the key %q is not documented", key)
		}
	}
}

func TestTheKubernetesExample(t *testing.T) {
	text, _ := os.ReadFile("../../examples/kubernetes/gateway.yaml")
	manifest, _ := os.ReadFile("../../examples/kubernetes/members.yaml")
	dir := t.TempDir()
	for _, name := range []string{"noc", "sdn", "etcd", "community"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte("secret"), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for name, content := range map[string]string{"POD_NAME": "mibgate-7d4b9c-x2x5p", "POD_IP": "192.0.2.200"} {
		if t.Setenv(name, content); !strings.Contains(string(manifest), "name: "+name) {
			t.Errorf("the manifest does not set %s", name)
		}
	}
	c, err := config.Parse("gateway.yaml", []byte(strings.ReplaceAll(string(text), "/run/mibgate/secrets", dir)))
	if err != nil {
		t.Fatal(err)
	}
	mappings, _ := catalog.Builtin()
	if err := c.Validate(mappings); err != nil || c.Cluster.Advertise != "192.0.2.200:9339" {
		t.Errorf("it advertises %s: %v", c.Cluster.Advertise, err)
	}
}
