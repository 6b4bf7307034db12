//go:build interop

package interop

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/mibgate/mibgate/snmpclient"
)

// An snmpd is Debian's SNMP agent, running on loopback until the test ends.
type snmpd struct {
	// Address is the agent's host:port. It stays the same across restarts.
	Address string

	t       testing.TB
	config  string // the file's path
	state   string // holds the engine id and the boot count
	running *process
}

// startSnmpd starts an agent with the given lines of snmpd.conf, such as
// "rwcommunity private 127.0.0.1", and returns once it listens.
func startSnmpd(tb testing.TB, config ...string) *snmpd {
	tb.Helper()
	s := &snmpd{Address: freeAddress(tb, "udp"), t: tb, config: filepath.Join(tb.TempDir(), "agent.conf"), state: tb.TempDir()}
	s.configure(config...)
	s.start()
	return s
}

// configure replaces the configuration, from the next start on.
func (s *snmpd) configure(config ...string) {
	s.t.Helper()
	text := "dontLogTCPWrappersConnects yes\n" + strings.Join(config, "\n") + "\n"
	if err := os.WriteFile(s.config, []byte(text), 0o600); err != nil {
		s.t.Fatal(err)
	}
}

// start starts an agent that has been stopped.
func (s *snmpd) start() {
	s.t.Helper()
	files := s.config
	// -C also keeps snmpd from reading the state that it saved.
	if saved := filepath.Join(s.state, "snmpd.conf"); isFile(saved) {
		files = saved + "," + files
	}
	cmd := exec.Command(program(s.t, "snmpd"), "-f", "-Lo", "-C", "-c", files, "-I", "-smux", "udp:"+s.Address)
	cmd.Env = netSnmpEnv(s.state)
	s.running = start(s.t, cmd)
	eventually(s.t, func() error {
		select {
		case <-s.running.exited:
			s.t.Fatal("snmpd ended at once")
		default:
		}
		if !strings.Contains(s.running.output(), "NET-SNMP version") {
			return errors.New("snmpd has not started")
		}
		return nil
	})
}

func (s *snmpd) stop() { s.running.stop(syscall.SIGTERM) }

// restart keeps the engine id and raises the boot count, as a reboot does.
// Overridden objects return to their configured values.
func (s *snmpd) restart() {
	s.t.Helper()
	s.stop()
	s.start()
}

// replace restarts the agent with a new engine id, as a swap of hardware does.
func (s *snmpd) replace() {
	s.t.Helper()
	s.stop()
	s.state = s.t.TempDir()
	s.start()
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// netSnmpEnv keeps a net-snmp program away from the machine's MIBs,
// configuration and state.
func netSnmpEnv(state string) []string {
	return append(os.Environ(), "MIBS=", "SNMPCONFPATH="+state, "SNMP_PERSISTENT_DIR="+state)
}

// netSnmp runs one of net-snmp's tools and returns its standard output.
func netSnmp(tb testing.TB, tool string, args ...string) (string, error) {
	tb.Helper()
	var complaints strings.Builder
	cmd := exec.CommandContext(tb.Context(), program(tb, tool), args...)
	cmd.Env, cmd.Stderr = netSnmpEnv(tb.TempDir()), &complaints
	out, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("%s: %w: %s", tool, err, complaints.String())
	}
	return strings.TrimSpace(string(out)), err
}

// read returns an object's value as snmpget prints it. The agent must have the
// community "private".
func (s *snmpd) read(name string) string {
	s.t.Helper()
	out, err := netSnmp(s.t, "snmpget", "-v2c", "-c", "private", "-t", "10", "-Oqv", s.Address, name)
	if err != nil {
		s.t.Fatal(err)
	}
	return out
}

// client returns a patient client of the agent.
func (s *snmpd) client(tb testing.TB, config snmpclient.Config) *snmpclient.Client {
	tb.Helper()
	if config.Address = s.Address; config.Timeout == 0 {
		config.Timeout = 20 * time.Second
	}
	c, err := snmpclient.New(config)
	if err != nil {
		tb.Fatal(err)
	}
	return c
}
