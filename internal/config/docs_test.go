package config_test

import (
	"log/slog"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/mibgate/mibgate/internal/certtest"
	"github.com/mibgate/mibgate/internal/config"
	"github.com/mibgate/mibgate/internal/gateway"
)

var (
	yamlBlock = regexp.MustCompile("(?s)```yaml\n(.*?)```")
	variable  = regexp.MustCompile(`\$\{(\w+)\}`)
	fileKey   = regexp.MustCompile(`(\S*-file|cert|key|client-ca|ca|mappings-dir): ([\w/.-]+)`)
	whole     = regexp.MustCompile(`(?m)^targets:`)
)

// Every YAML block in the manual that has targets must pass gateway check
// --offline, once the variables and files that it names exist.
func TestConfigurationsInTheDocs(t *testing.T) {
	pages, _ := filepath.Glob("../../docs/*.md")
	ca := certtest.NewCA(t)
	server, secret, found := ca.Issue(t, "server"), filepath.Join(t.TempDir(), "secret"), 0
	if err := os.WriteFile(secret, []byte("long enough\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	files := map[string]string{"cert": server.CertFile, "key": server.KeyFile, "client-ca": ca.CertFile, "ca": ca.CertFile, "mappings-dir": t.TempDir()}
	for _, page := range append(pages, "../../README.md") {
		text, _ := os.ReadFile(page)
		for _, block := range yamlBlock.FindAllStringSubmatch(string(text), -1) {
			if !whole.MatchString(block[1]) {
				continue
			}
			found++
			for _, name := range variable.FindAllStringSubmatch(block[1], -1) {
				t.Setenv(name[1], "long enough")
			}
			c, err := config.Parse(page, fileKey.ReplaceAllFunc([]byte(block[1]), func(entry []byte) []byte {
				key, _, _ := strings.Cut(string(entry), ":")
				if file, ok := files[key]; ok {
					return []byte(key + ": " + file)
				}
				return []byte(key + ": " + secret)
			}))
			if err == nil {
				_, err = gateway.NewChecker(c, slog.New(slog.DiscardHandler))
			}
			if err != nil {
				t.Errorf("%v\n%s", err, block[1])
			}
		}
	}
	if found < 4 {
		t.Errorf("only %d configurations were found", found)
	}
}

// The error for an unknown key lists the valid ones, which the manual must have.
func TestEveryKeyIsDocumented(t *testing.T) {
	manual, err := os.ReadFile("../../docs/configuration.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{"?", "tls: {?}", "users: {a: {?}}", "defaults: {?}", "defaults: {v3: {?}}", "defaults: {mibs: {te: {dialect: a, ?}}}"} {
		_, err := config.Parse("g.yaml", []byte(strings.Replace(text, "?", "zzzz: 1", 1)))
		_, keys, listed := strings.Cut(err.Error(), ", of ")
		for key := range strings.SplitSeq(keys, ", ") {
			if !listed || !strings.Contains(string(manual), "`"+key+"`") && !strings.Contains(string(manual), "`"+key+":") {
				t.Errorf("%s: the key %q is not documented", text, key)
			}
		}
	}
}
