//go:build interop

package interop

import (
	"debug/elf"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/mibgate/mibgate/internal/certtest"
)

// runIn is run in a directory, with more variables in the environment.
func runIn(t *testing.T, dir string, env []string, path string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), path, args...)
	cmd.Dir = dir
	cmd.Env = append(cmd.Environ(), env...)
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s %s: %v\n%s", filepath.Base(path), strings.Join(args, " "), err, out)
	}
	return string(out)
}

func wantPrinted(t *testing.T, out string, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !strings.Contains(out, text) {
			t.Errorf("%q is missing from:\n%s", text, out)
		}
	}
}

func onlyMatch(t *testing.T, dir, pattern string) string {
	t.Helper()
	matches, err := filepath.Glob(filepath.Join(dir, pattern))
	if err != nil || len(matches) != 1 {
		t.Fatalf("want one %s in %s, not %q (%v)", pattern, dir, matches, err)
	}
	return matches[0]
}

func headCommit(t *testing.T) string {
	t.Helper()
	return strings.TrimSpace(run(t, "git", "rev-parse", "HEAD"))
}

// wantWorkingGateway runs an installed binary outside the checkout.
func wantWorkingGateway(t *testing.T, binary, version string) {
	t.Helper()
	home := t.TempDir()
	env := []string{"HOME=" + home}
	wantPrinted(t, runIn(t, home, env, binary, "version"), "mibgate "+version, "commit "+headCommit(t)[:12])
	// The destinations of the P2MP draft's example.
	wantPrinted(t, runIn(t, home, env, binary, "demo", "--once"), "192.0.2.65", "192.0.2.66")
}

func TestDist(t *testing.T) {
	const version = "v1.2.3-rc.1"
	dist := t.TempDir()
	run(t, "make", "-C", "..", "dist", "DIST="+dist, "VERSION="+version, "PLATFORMS=linux/"+runtime.GOARCH)
	archive, deb := onlyMatch(t, dist, "mibgate_1.2.3-rc.1_linux_"+runtime.GOARCH+".tar.gz"), onlyMatch(t, dist, "*.deb")
	wantPrinted(t, runIn(t, dist, nil, "sha256sum", "--check", "--strict", "SHA256SUMS"), filepath.Base(archive), filepath.Base(deb))

	t.Run("archive", func(t *testing.T) {
		dir := t.TempDir()
		run(t, "tar", "-C", dir, "-xf", archive)
		binary := onlyMatch(t, dir, "*/gateway")
		wantWorkingGateway(t, binary, version)
		file, err := elf.Open(binary)
		if err != nil {
			t.Fatal(err)
		}
		defer file.Close()
		if file.Section(".interp") != nil {
			t.Error("the binary is not static")
		}
		wantPrinted(t, run(t, "go", "version", "-m", binary), "-tags=gosnmp_nodebug", "-trimpath=true")
	})

	t.Run("deb", func(t *testing.T) {
		root := t.TempDir()
		run(t, "dpkg-deb", "--raw-extract", deb, root)
		binary := filepath.Join(root, "usr/bin/gateway")
		wantWorkingGateway(t, binary, version)
		run(t, "dpkg", "--compare-versions", strings.TrimSpace(run(t, "dpkg-deb", "--field", deb, "Version")), "lt", "1.2.3")
		wantPrinted(t, run(t, "cat", root+"/DEBIAN/conffiles"), "/etc/mibgate/gateway.yaml")
		wantPrinted(t, run(t, binary, "check", "--offline", "--config", root+"/etc/mibgate/gateway.yaml"), "good: 1 target")
		wantPrinted(t, run(t, "bash", "-c", `. "$0" && complete -p gateway`, root+"/usr/share/bash-completion/completions/gateway"), "gateway")
		for _, file := range []string{
			"usr/lib/systemd/system/mibgate.service", "usr/share/zsh/vendor-completions/_gateway",
			"usr/share/fish/vendor_completions.d/gateway.fish", "usr/share/doc/mibgate/install.md", "usr/share/doc/mibgate/images/tree.png",
		} {
			onlyMatch(t, root, file)
		}
	})
}

// Whoever uncomments the sample's settings must get a good configuration.
func TestDistSampleUncommented(t *testing.T) {
	sample, err := os.ReadFile("../packaging/gateway.yaml")
	if err != nil {
		t.Fatal(err)
	}
	dir, ca := t.TempDir(), certtest.NewCA(t)
	server := ca.Issue(t, "gateway")
	for name, file := range map[string]string{"server.pem": server.CertFile, "server.key": server.KeyFile, "clients.pem": ca.CertFile} {
		if err := os.Symlink(file, filepath.Join(dir, name)); err != nil {
			t.Fatal(err)
		}
	}
	for name, content := range map[string][]byte{
		"gateway.yaml":        regexp.MustCompile(`(?m)^#([a-z]|  [a-z]|    )`).ReplaceAll(sample, []byte("$1")),
		"controller.password": []byte("a password\n"),
	} {
		if err := os.WriteFile(filepath.Join(dir, name), content, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	env := []string{"NOC_PASSWORD=another password", "PE2_AUTH=authentication", "PE2_PRIV=confidentiality"}
	wantPrinted(t, runIn(t, dir, env, gatewayBinary(t), "check", "--offline", "--config", "gateway.yaml"), "good: 2 targets, 2 users")
}

// The go command fetches the last commit with git, as it would from GitHub. It
// has a module cache of its own, which it fills from the usual one.
func TestDistGoInstall(t *testing.T) {
	checkout, err := filepath.Abs("..")
	if err != nil {
		t.Fatal(err)
	}
	const module = "github.com/mibgate/mibgate"
	dir := t.TempDir()
	runIn(t, dir, []string{
		"GIT_CONFIG_COUNT=1", "GIT_CONFIG_KEY_0=url.file://" + checkout + ".insteadOf", "GIT_CONFIG_VALUE_0=https://" + module,
		"GOPRIVATE=" + module, "GOSUMDB=off", "GOBIN=" + dir, "GOMODCACHE=" + filepath.Join(dir, "modules"),
		"GOPROXY=file://" + strings.TrimSpace(run(t, "go", "env", "GOMODCACHE")) + "/cache/download," + strings.TrimSpace(run(t, "go", "env", "GOPROXY")),
		// As in make dist, so that the dependencies are not compiled a second time.
		"GOFLAGS=-modcacherw -trimpath", "CGO_ENABLED=0",
	}, "go", "install", module+"/cmd/gateway@"+headCommit(t))
	wantWorkingGateway(t, filepath.Join(dir, "gateway"), "v")
}
