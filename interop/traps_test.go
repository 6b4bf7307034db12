//go:build interop

package interop

import (
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/snmpclient"
)

// A notifier is a net-snmp tool with its version and credentials.
type notifier struct {
	tool  string
	login []string
}

func communityNotifier(tool, version, community string) notifier {
	return notifier{tool, []string{"-v", version, "-c", community}}
}

func userNotifier(tool string, u snmpclient.User) notifier {
	login, level := []string{"-v", "3", "-u", u.Name}, "noAuthNoPriv"
	if u.Auth != "" {
		login, level = append(login, "-a", netSnmpAuth[u.Auth], "-A", string(u.AuthPassword)), "authNoPriv"
	}
	if u.Priv != "" {
		login, level = append(login, "-x", netSnmpPriv[u.Priv], "-X", string(u.PrivPassword)), "authPriv"
	}
	return notifier{tool, append(login, "-l", level)}
}

// tunnelDown sends mplsTunnelDown for tunnel n, once. An inform fails unless it
// is acknowledged in time.
func (s notifier) tunnelDown(t *testing.T, to string, n int, patience time.Duration) error {
	t.Helper()
	trap := []string{"", ".1.3.6.1.2.1.10.166.3.0.2"}
	if s.login[1] == "1" {
		trap = []string{".1.3.6.1.2.1.10.166.3", "127.0.0.1", "6", "2", ""}
	}
	_, err := netSnmp(t, s.tool, slices.Concat(s.login, []string{"-r", "0", "-t", fmt.Sprint(patience.Seconds()), to}, trap,
		[]string{snmpdTunnelCell(mplsTunnelAdminStatus, n), "i", "1", snmpdTunnelCell(mplsTunnelOperStatus, n), "i", "2"})...)
	return err
}

// capture returns the datagram of a trap.
func (s notifier) capture(t *testing.T, n int) []byte {
	t.Helper()
	conn, err := net.ListenPacket("udp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	if err := s.tunnelDown(t, conn.LocalAddr().String(), n, time.Minute); err != nil {
		t.Fatal(err)
	}
	_ = conn.SetReadDeadline(time.Now().Add(time.Minute))
	datagram := make([]byte, 1500)
	size, _, err := conn.ReadFrom(datagram)
	if err != nil {
		t.Fatal(err)
	}
	return datagram[:size]
}

// listenFor receives one sender's notifications, and returns a check that
// the next ones begin as given.
func listenFor(t *testing.T, sender snmpclient.Sender) (address string, want func(notifications ...string)) {
	t.Helper()
	heard := make(chan string, 16)
	sender.Accept = func(trap snmpclient.OID, varbinds []snmpclient.Varbind) { heard <- fmt.Sprint(trap, varbinds) }
	sender.Reject = func(reason error) { heard <- "rejected: " + reason.Error() }
	l, err := snmpclient.Listen("127.0.0.1:0", func(netip.Addr) []snmpclient.Sender { return []snmpclient.Sender{sender} })
	if err != nil {
		t.Fatal(err)
	}
	go func() { _ = l.Serve(t.Context()) }()
	return l.Addr().String(), func(notifications ...string) {
		t.Helper()
		for _, want := range notifications {
			select {
			case got := <-heard:
				if !strings.HasPrefix(got, want) {
					t.Fatalf("heard %s, want %s", got, want)
				}
			case <-time.After(time.Minute):
				t.Fatalf("%s did not come", want)
			}
		}
	}
}

func TestListenerHearsEveryProtocolOfNetSnmp(t *testing.T) {
	down := fmt.Sprintf("1.3.6.1.2.1.10.166.3.0.2[{%s INTEGER 1} {%s INTEGER 2}]",
		snmpdTunnelCell(mplsTunnelAdminStatus, 1)[1:], snmpdTunnelCell(mplsTunnelOperStatus, 1)[1:])
	for _, user := range everyUSMUser() {
		t.Run(user.Name, func(t *testing.T) {
			address, want := listenFor(t, snmpclient.Sender{Version: snmpclient.V3, User: user})
			for _, tool := range []string{"snmptrap", "snmpinform"} {
				if err := userNotifier(tool, user).tunnelDown(t, address, 1, time.Minute); err != nil {
					t.Fatal(err)
				}
				want(down)
			}
		})
	}
}

// The agent's own traps carry its real engine id and clock.
func TestListenerHearsSnmpdRestart(t *testing.T) {
	const coldStart, shutdown = "1.3.6.1.6.3.1.1.5.1[", "1.3.6.1.4.1.8072.4.0.2["
	address, want := listenFor(t, snmpclient.Sender{Version: snmpclient.V3, User: snmpdOperator})
	agent := startSnmpd(t, append(snmpdAccess(snmpdOperator), "trapsess "+strings.Join(userNotifier("", snmpdOperator).login, " ")+" "+address)...)
	want(coldStart)
	agent.restart()
	want(shutdown, coldStart)
	agent.replace()
	want(shutdown, coldStart)
}

func (s *snmpd) setOperStatus(n, status int) {
	s.t.Helper()
	if _, err := netSnmp(s.t, "snmpset", "-v2c", "-c", "private", "-t", "10", s.Address, snmpdTunnelCell(mplsTunnelOperStatus, n), "i", strconv.Itoa(status)); err != nil {
		s.t.Fatal(err)
	}
}

func (g *snmpdGateway) awaitTrapCounts(t *testing.T, accepted, rejected int) {
	t.Helper()
	eventually(t, func() error {
		return g.Read(t, "/device/state/counters").Under("/device/state/counters").
			Check(gatewaytest.Leaves{"traps": strconv.Itoa(accepted), "traps-rejected": strconv.Itoa(rejected)})
	})
}

func TestNetSnmpNotificationsReachASubscriber(t *testing.T) {
	as := func(tool string, spoil func(*snmpclient.User)) notifier {
		user := snmpdOperator
		spoil(&user)
		return userNotifier(tool, user)
	}
	for name, test := range map[string]struct {
		login string
		right []notifier // a trap first
		wrong []notifier
	}{
		"community": {
			login: snmpdLogins["v2c"],
			right: []notifier{
				communityNotifier("snmptrap", "2c", "private"), communityNotifier("snmpinform", "2c", "private"),
				communityNotifier("snmptrap", "1", "private"),
			},
			wrong: []notifier{
				communityNotifier("snmptrap", "2c", "other-secret"), communityNotifier("snmpinform", "2c", "other-secret"),
				communityNotifier("snmptrap", "1", "other-secret"), userNotifier("snmptrap", snmpdOperator),
			},
		},
		"user": {
			login: snmpdLogins["v3"],
			right: []notifier{userNotifier("snmptrap", snmpdOperator), userNotifier("snmpinform", snmpdOperator)},
			wrong: []notifier{
				communityNotifier("snmptrap", "2c", "private"),
				as("snmptrap", func(u *snmpclient.User) { u.Name = "other" }),
				as("snmptrap", func(u *snmpclient.User) { u.Priv = "" }),
				as("snmptrap", func(u *snmpclient.User) { u.Auth, u.Priv = "", "" }),
				as("snmptrap", func(u *snmpclient.User) { u.AuthPassword = "other-secret" }),
				as("snmptrap", func(u *snmpclient.User) { u.PrivPassword = "other-secret" }),
				as("snmpinform", func(u *snmpclient.User) { u.AuthPassword = "other-secret" }),
				as("snmpinform", func(u *snmpclient.User) { u.PrivPassword = "other-secret" }),
			},
		},
	} {
		t.Run(name, func(t *testing.T) {
			agent := startSnmpd(t, snmpdRouter()...)
			g := startSnmpdGateway(t, agent, test.login)
			first, second := snmpdTunnelPath(1)+"/state/oper-status", snmpdTunnelPath(2)+"/state/oper-status"
			stream := g.Stream(t, gatewaytest.OnChange(), "/te/tunnels")
			stream.Leaves.Want(t, gatewaytest.Leaves{first: "UP", second: "UP"})

			// The first tunnel goes down, but only what must be rejected says so.
			agent.setOperStatus(1, 2)
			for _, wrong := range test.wrong {
				if err := wrong.tunnelDown(t, g.traps, 1, 2*time.Second); (err == nil) != (wrong.tool == "snmptrap") {
					t.Errorf("%v ended with %v", wrong, err)
				}
			}
			whole := test.right[0].capture(t, 1)
			truncated := [][]byte{whole[:1], whole[:len(whole)/2], whole[:len(whole)-1], {0x30, 0x05, 0x02, 0x01, 0x03, 0x30, 0x00}}
			sendDatagrams(t, g.traps, truncated...)
			rejected := len(test.wrong) + len(truncated)
			g.awaitTrapCounts(t, 0, rejected)

			// Each trap says "down"; the subscriber must get what the router holds.
			for i, right := range test.right {
				status := []string{"DOWN", "TESTING", "UNKNOWN"}[i]
				agent.setOperStatus(2, 2+i)
				if err := right.tunnelDown(t, g.traps, 2, time.Minute); err != nil {
					t.Fatal(err)
				}
				stream.Await(gatewaytest.Leaves{second: status})
				stream.Leaves.Want(t, gatewaytest.Leaves{first: "UP"})
			}
			sendDatagrams(t, g.traps, whole)
			stream.Await(gatewaytest.Leaves{first: "DOWN"})
			g.awaitTrapCounts(t, len(test.right)+1, rejected)
		})
	}
}

func sendDatagrams(t *testing.T, address string, datagrams ...[]byte) {
	t.Helper()
	conn, err := net.Dial("udp", address)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	for _, datagram := range datagrams {
		if _, err := conn.Write(datagram); err != nil {
			t.Fatal(err)
		}
	}
}
