package main

import (
	"context"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	gpb "github.com/openconfig/gnmi/proto/gnmi"

	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

var (
	shellBlock = regexp.MustCompile("(?s)```(?:sh|console)\n(.*?)```")
	// A shell word may be quoted over several lines. Comments and line ends are words too.
	shellWord  = regexp.MustCompile(`#[^\n]*|\\\n|\n|(?:'[^']*'|"[^"]*"|[^\s'"])+`)
	firstYAML  = regexp.MustCompile("(?s)```yaml\n(.*?)```")
	assignment = regexp.MustCompile(`^[A-Z_]+=`)
)

// documented returns the arguments of each command in the manual that runs a program.
func documented(t *testing.T, program string) (commands [][]string) {
	t.Helper()
	pages, _ := filepath.Glob("../../docs/*.md")
	for _, page := range append(pages, "../../README.md") {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		for _, block := range shellBlock.FindAllStringSubmatch(string(text), -1) {
			var words []string
			for _, word := range shellWord.FindAllString(block[1], -1) {
				switch {
				case word == "\n":
					if len(words) > 0 && filepath.Base(words[0]) == program {
						commands = append(commands, words[1:])
					}
					words = nil
				case word == "\\\n", word == "&", word[0] == '#', words == nil && (word == "$" || assignment.MatchString(word)):
				default:
					words = append(words, strings.Trim(word, "'"))
				}
			}
		}
	}
	if len(commands) < 5 {
		t.Fatalf("the manual has only %d commands of %s", len(commands), program)
	}
	return commands
}

// Each command runs on free ports, with the file of getting-started.md. One that
// would go on serving is stopped as soon as it has started.
func TestGatewayCommandsInTheDocs(t *testing.T) {
	commands := documented(t, "gateway")
	manual, err := os.ReadFile("../../docs/getting-started.md")
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"gateway.yaml": strings.Replace(firstYAML.FindStringSubmatch(string(manual))[1], "0.0.0.0:162", "127.0.0.1:0", 1),
		"pe1.snmpwalk": ".1.3.6.1.2.1.1.5.0 = STRING: pe1\n",
	} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for _, variable := range []string{"SNMP_COMMUNITY", "PE1_COMMUNITY", "AUTH", "PRIV"} {
		t.Setenv(variable, "long enough")
	}
	// The manual's addresses must never be sent to.
	safely := map[string][]string{
		"check":    {"--offline"},
		"serve":    {"--listen", "127.0.0.1:0", "--http", "127.0.0.1:0", "--state-dir", t.TempDir()},
		"simulate": {"--listen", "127.0.0.1:0"},
	}
	stopped, stop := context.WithCancel(t.Context())
	stop()
	for _, args := range commands {
		root := newRootCommand()
		root.SetOut(io.Discard)
		root.SetErr(io.Discard)
		extra, runnable := safely[args[0]]
		if root.SetArgs(slices.Concat(args, extra)); !runnable {
			root.SetArgs(append(args, "--help")) // which still refuses an unknown flag
		}
		if err := root.ExecuteContext(stopped); err != nil {
			t.Errorf("gateway %s: %v", strings.Join(args, " "), err)
		}
	}
}

// gnmic is not a Go dependency, so this sends the paths and values that its
// flags give. Request files and confirmed commits have tests of their own.
func TestGnmicCommandsInTheDocs(t *testing.T) {
	root, err := simulator.Scenario("mvpn")
	if err != nil {
		t.Fatal(err)
	}
	g := gt.Start(t, gt.Simulated(t, "root", root), gt.Simulated(t, "pe1", simulator.RFC3812()))
	for _, args := range documented(t, "gnmic") {
		flag := func(name, otherwise string) string {
			if i := slices.Index(args, name); i >= 0 {
				return args[i+1]
			}
			return otherwise
		}
		t.Run(strings.Join(args, " "), func(t *testing.T) {
			client := g.To(flag("--target", "pe1"))
			if path := flag("--path", ""); path != "" {
				// Rates need a second reading.
				gt.Eventually(t, func() error {
					if len(client.Once(t, path)) == 0 {
						return io.EOF
					}
					return nil
				})
			}
			if path := flag("--update-path", ""); path != "" {
				v := []byte(flag("--update-value", ""))
				if !json.Valid(v) {
					v = []byte(`"` + string(v) + `"`)
				}
				update := &gpb.Update{Path: gt.Path(t, path), Val: &gpb.TypedValue{Value: &gpb.TypedValue_JsonVal{JsonVal: v}}}
				if _, err := client.Set(t.Context(), &gpb.SetRequest{Prefix: client.Prefix(), Update: []*gpb.Update{update}}); err != nil {
					t.Error(err)
				}
			}
			if _, err := os.Stat(filepath.Join("../..", flag("--request-file", "."))); err != nil {
				t.Error(err)
			}
		})
	}
}
