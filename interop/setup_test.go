//go:build interop

package interop

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

// packages says which Debian package has each program that the tests run.
var packages = map[string]string{
	"snmpwalk": "snmp", "snmpget": "snmp", "snmpset": "snmp", "snmptrap": "snmp", "snmpinform": "snmp", "snmptranslate": "snmp",
	"snmpd": "snmpd", "snmpsimd": "snmpsim", "yanglint": "libyang2-tools", "chromium": "chromium", "etcd": "etcd-server",
}

// scratch holds what the tests build once and share.
var scratch string

func TestMain(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "mibgate-interop"); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	code := m.Run()
	_ = os.RemoveAll(scratch)
	os.Exit(code)
}

// program returns the path of a program, or fails naming the package that has it.
func program(t testing.TB, name string) string {
	t.Helper()
	for _, candidate := range []string{name, "/usr/sbin/" + name} {
		if path, err := exec.LookPath(candidate); err == nil {
			return path
		}
	}
	t.Fatalf("%s is missing: install the Debian package %s", name, packages[name])
	return ""
}

// folder returns the folder that an environment variable names, or fails.
func folder(t testing.TB, variable string) string {
	t.Helper()
	dir := os.Getenv(variable)
	if info, err := os.Stat(dir); err != nil || !info.IsDir() {
		t.Fatalf("%s must name a folder, not %q: see docs/testing.md", variable, dir)
	}
	return dir
}

var built sync.Map // of package paths to func() (string, error)

// build compiles a Go program once for all tests, and returns its path.
func build(t testing.TB, pkg string) string {
	t.Helper()
	once, _ := built.LoadOrStore(pkg, sync.OnceValues(func() (string, error) {
		path := filepath.Join(scratch, filepath.Base(pkg))
		if out, err := exec.Command("go", "build", "-tags", "gosnmp_nodebug", "-o", path, pkg).CombinedOutput(); err != nil {
			return "", fmt.Errorf("building %s: %w\n%s", pkg, err, out)
		}
		return path, nil
	}))
	path, err := once.(func() (string, error))()
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// gatewayBinary returns the path of the gateway, built from this checkout.
func gatewayBinary(t testing.TB) string {
	t.Helper()
	return build(t, "github.com/mibgate/mibgate/cmd/gateway")
}

// run runs a program to its end and returns all that it printed.
func run(t testing.TB, path string, args ...string) string {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), path, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s %s: %v\n%s", filepath.Base(path), strings.Join(args, " "), err, out)
	}
	return string(out)
}

// A process is a program that runs until it is stopped or the test ends.
type process struct {
	*exec.Cmd
	exited chan struct{}

	mu  sync.Mutex
	out strings.Builder
}

// start starts a command. What it printed is logged if the test fails.
func start(t testing.TB, cmd *exec.Cmd) *process {
	t.Helper()
	p := &process{Cmd: cmd, exited: make(chan struct{})}
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = p, p, time.Second
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		_ = cmd.Wait()
		close(p.exited)
	}()
	t.Cleanup(func() {
		if p.stop(syscall.SIGKILL); t.Failed() {
			out := p.output()
			t.Logf("%s printed:\n%s", filepath.Base(cmd.Path), out[max(len(out)-4000, 0):])
		}
	})
	return p
}

func (p *process) Write(b []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.out.Write(b)
}

// output returns what the process has printed so far.
func (p *process) output() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.out.String()
}

// stop signals the process and waits for its end.
func (p *process) stop(signal syscall.Signal) {
	_ = p.Process.Signal(signal)
	<-p.exited
}

// freeAddress returns a loopback address whose "tcp" or "udp" port is free.
func freeAddress(t testing.TB, network string) string {
	t.Helper()
	if network == "udp" {
		conn, err := net.ListenPacket(network, "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		defer conn.Close()
		return conn.LocalAddr().String()
	}
	listener, err := net.Listen(network, "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	return listener.Addr().String()
}

// eventually waits until check returns nil, and fails with its last error if it
// never does.
func eventually(t testing.TB, check func() error) {
	t.Helper()
	deadline := time.Now().Add(time.Minute)
	for tick := time.Tick(20 * time.Millisecond); ; <-tick {
		err := check()
		if err == nil {
			return
		}
		if time.Now().After(deadline) {
			t.Fatal(err)
		}
	}
}
