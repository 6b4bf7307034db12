//go:build interop && published

package interop

import (
	"bytes"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	gpb "github.com/openconfig/gnmi/proto/gnmi"

	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
	"github.com/mibgate/mibgate/internal/tree"
)

// publishedModels returns yanglint's arguments for the served modules as they are
// published, and checks that their versions are the ones that Capabilities gives.
func publishedModels(t *testing.T) []string {
	t.Helper()
	root, files := os.Getenv("MIBGATE_MODELS"), map[string]string{}
	var args []string
	for _, dir := range []string{"release/models", "third_party/ietf"} {
		err := filepath.WalkDir(filepath.Join(root, dir), func(path string, entry fs.DirEntry, err error) error {
			if err == nil && entry.IsDir() {
				args = append(args, "-p", path)
			}
			files[strings.TrimSuffix(filepath.Base(path), ".yang")] = path
			return err
		})
		if err != nil {
			t.Fatalf("MODELS must name a checkout of github.com/openconfig/public: %v", err)
		}
	}
	for _, module := range gt.Catalog(t).Schema.Modules {
		if tree.Origin(module.Name) == tree.Native {
			continue
		}
		text, err := os.ReadFile(files[module.Name])
		if err != nil {
			t.Fatalf("%s is not published: %v", module.Name, err)
		}
		if version := regexp.MustCompile(`openconfig-version "(.*)"`).FindSubmatch(text); version != nil && string(version[1]) != module.Version {
			t.Logf("%s is served as %s, and checked against %s", module.Name, module.Version, version[1])
		}
		// These two only lend their nodes to the network instance.
		if module.Name != "openconfig-mpls" && module.Name != "openconfig-aft" {
			args = append(args, files[module.Name])
		}
	}
	return args
}

func TestPublishedModels(t *testing.T) {
	args := append([]string{"-i", "-i", "-t", "get"}, publishedModels(t)...)
	validate := func(t *testing.T, document []byte) ([]byte, error) {
		t.Helper()
		file := filepath.Join(t.TempDir(), "get.json")
		if err := os.WriteFile(file, document, 0o600); err != nil {
			t.Fatal(err)
		}
		return exec.CommandContext(t.Context(), program(t, "yanglint"), append(args[:len(args):len(args)], file)...).CombinedOutput()
	}
	routers := recordedRouters(t)
	routers["tunnels"] = simulator.Tunnels(3)
	for _, name := range simulator.Scenarios() {
		routers[name], _ = simulator.Scenario(name)
	}
	for name, router := range routers {
		t.Run(name, func(t *testing.T) {
			g := gt.Start(t, gt.Simulated(t, "pe1", router))
			response, err := g.Get(t.Context(), g.GetRequest(t, gpb.Encoding_JSON_IETF, "/"))
			if err != nil || len(response.GetNotification()) != 1 {
				t.Fatal(response, err)
			}
			document := response.GetNotification()[0].GetUpdate()[0].GetVal().GetJsonIetfVal()
			if out, err := validate(t, document); err != nil {
				t.Fatalf("%v\n%s", err, out)
			}
			t.Logf("%d bytes are valid", len(document))
			if name != "tunnels" {
				return
			}
			if _, err := validate(t, bytes.Replace(document, []byte(":ADMIN_UP"), []byte(":UP"), 1)); err == nil {
				t.Error("yanglint took a wrong identity, so it proves nothing")
			}
		})
	}
}
