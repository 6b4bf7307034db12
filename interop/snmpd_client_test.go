//go:build interop

package interop

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	gocmp "github.com/google/go-cmp/cmp"

	"github.com/mibgate/mibgate/snmpclient"
)

// net-snmp's names for the protocols.
var (
	netSnmpAuth = map[snmpclient.Auth]string{
		snmpclient.MD5: "MD5", snmpclient.SHA1: "SHA", snmpclient.SHA224: "SHA-224",
		snmpclient.SHA256: "SHA-256", snmpclient.SHA384: "SHA-384", snmpclient.SHA512: "SHA-512",
	}
	netSnmpPriv = map[snmpclient.Priv]string{
		snmpclient.DES: "DES", snmpclient.AES128: "AES", snmpclient.AES192: "AES-192", snmpclient.AES256: "AES-256",
		snmpclient.AES192C: "AES-192-C", snmpclient.AES256C: "AES-256-C",
	}
)

func usmUser(auth snmpclient.Auth, priv snmpclient.Priv) snmpclient.User {
	name := fmt.Sprintf("%s-%s", cmp.Or(auth, "none"), cmp.Or(priv, "none"))
	return snmpclient.User{Name: name, Auth: auth, AuthPassword: "auth-secret", Priv: priv, PrivPassword: "priv-secret"}
}

// everyUSMUser returns a user for each combination of protocols.
func everyUSMUser() []snmpclient.User {
	users := []snmpclient.User{usmUser("", "")}
	for auth := range netSnmpAuth {
		users = append(users, usmUser(auth, ""))
		for priv := range netSnmpPriv {
			users = append(users, usmUser(auth, priv))
		}
	}
	slices.SortFunc(users, func(a, b snmpclient.User) int { return cmp.Compare(a.Name, b.Name) })
	return users
}

// snmpdAccess returns the configuration that lets the users and the community
// "private" read and write.
func snmpdAccess(users ...snmpclient.User) []string {
	lines := []string{"rwcommunity private 127.0.0.1"}
	for _, u := range users {
		create, level := "createUser "+u.Name, "noauth"
		if u.Auth != "" {
			create, level = create+" "+netSnmpAuth[u.Auth]+" "+string(u.AuthPassword), "auth"
		}
		if u.Priv != "" {
			create, level = create+" "+netSnmpPriv[u.Priv]+" "+string(u.PrivPassword), "priv"
		}
		lines = append(lines, create, "rwuser "+u.Name+" "+level)
	}
	return lines
}

// snmpdKnob is an object in net-snmp's playpen, which snmpdWithKnob makes writable.
var snmpdKnob = snmpclient.NewOID(1, 3, 6, 1, 4, 1, 8072, 9999, 1, 0)

func snmpdWithKnob(t *testing.T, users ...snmpclient.User) *snmpd {
	t.Helper()
	return startSnmpd(t, append(snmpdAccess(users...), "override -rw ."+snmpdKnob.String()+" integer 0")...)
}

// turnKnob sets the knob, and has the client and snmpget read it back.
func turnKnob(t *testing.T, agent *snmpd, c *snmpclient.Client, to int) {
	t.Helper()
	want := snmpclient.Value{Type: snmpclient.Integer, Number: uint64(to)}
	if err := c.Set(t.Context(), []snmpclient.Varbind{{Name: snmpdKnob, Value: want}}); err != nil {
		t.Fatal(err)
	}
	if got, err := c.Get(t.Context(), []snmpclient.OID{snmpdKnob}); err != nil || got[0].Value != want {
		t.Errorf("Get = %v, %v; want %v", got, err, want)
	}
	if got := agent.read(snmpdKnob.String()); got != strconv.Itoa(to) {
		t.Errorf("snmpget reads %s, want %d", got, to)
	}
}

func TestClientSpeaksEveryProtocolOfSnmpd(t *testing.T) {
	users := everyUSMUser()
	agent := snmpdWithKnob(t, users...)
	turnKnob(t, agent, agent.client(t, snmpclient.Config{Version: snmpclient.V1, Community: "private"}), -1)
	turnKnob(t, agent, agent.client(t, snmpclient.Config{Version: snmpclient.V2c, Community: "private"}), -2)
	for i, user := range users {
		t.Run(user.Name, func(t *testing.T) {
			turnKnob(t, agent, agent.client(t, snmpclient.Config{Version: snmpclient.V3, User: user}), i+1)
		})
	}
}

func TestClientExplainsSnmpdRefusals(t *testing.T) {
	user := usmUser(snmpclient.SHA1, snmpclient.AES256C)
	signer := usmUser(snmpclient.SHA1, "")
	agent := snmpdWithKnob(t, user, signer)
	for name, test := range map[string]struct {
		spoil func(*snmpclient.Config)
		want  error
		says  string
	}{
		"community":     {func(c *snmpclient.Config) { c.Version, c.Community = snmpclient.V2c, "other-secret" }, snmpclient.ErrNoReply, "check the community"},
		"user":          {func(c *snmpclient.Config) { c.User.Name = "nobody" }, snmpclient.ErrRejected, `does not know user "nobody"`},
		"auth password": {func(c *snmpclient.Config) { c.User.AuthPassword = "other-secret" }, snmpclient.ErrRejected, "authentication password"},
		"auth protocol": {func(c *snmpclient.Config) { c.User.Auth = snmpclient.SHA256 }, snmpclient.ErrRejected, "authentication password and protocol"},
		"level":         {func(c *snmpclient.Config) { c.User.Name = signer.Name }, snmpclient.ErrRejected, "security level"},
		"priv password": {func(c *snmpclient.Config) { c.User.PrivPassword = "other-secret" }, snmpclient.ErrNoReply, "privacy password"},
		"key extension": {func(c *snmpclient.Config) { c.User.Priv = snmpclient.AES256 }, snmpclient.ErrNoReply, "try aes256c"},
		"context":       {func(c *snmpclient.Config) { c.Context = "red" }, snmpclient.ErrNoReply, `context "red"`},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			config := snmpclient.Config{Version: snmpclient.V3, User: user, Timeout: time.Second, Retries: 1}
			test.spoil(&config)
			_, err := agent.client(t, config).Get(t.Context(), []snmpclient.OID{snmpdKnob})
			if !errors.Is(err, test.want) || !strings.Contains(err.Error(), test.says) || strings.Contains(err.Error(), "-secret") {
				t.Errorf("got %v; want %v with %q and no secret", err, test.want, test.says)
			}
		})
	}
}

func TestClientFollowsSnmpdThroughRestarts(t *testing.T) {
	const engineID, engineBoots = "1.3.6.1.6.3.10.2.1.1.0", "1.3.6.1.6.3.10.2.1.2.0"
	user := usmUser(snmpclient.SHA256, snmpclient.AES128)
	agent := snmpdWithKnob(t, user)
	c := agent.client(t, snmpclient.Config{Version: snmpclient.V3, User: user})
	turnKnob(t, agent, c, 1)
	first := agent.read(engineID)

	agent.restart()
	if id, boots := agent.read(engineID), agent.read(engineBoots); id != first || boots != "2" {
		t.Fatalf("after a restart the engine is %s with %s boots, want %s with 2", id, boots, first)
	}
	turnKnob(t, agent, c, 2)

	agent.replace()
	if agent.read(engineID) == first {
		t.Fatal("the engine id has not changed")
	}
	turnKnob(t, agent, c, 3)
}

// TestWalkEqualsSnmpwalk reads tables that stand still, among them the last
// one of the agent's view and an empty one.
func TestWalkEqualsSnmpwalk(t *testing.T) {
	user := usmUser(snmpclient.SHA512, snmpclient.AES256)
	playpen := snmpclient.NewOID(1, 3, 6, 1, 4, 1, 8072, 9999, 2)
	config := snmpdAccess(append(everyUSMUser()[:20], user)...)
	for row := range uint32(150) {
		config = append(config,
			fmt.Sprintf("override .%s.1.%d integer %d", playpen, 3232235777+row, -int(row)*9973),
			fmt.Sprintf("override .%s.2.%d uinteger %d", playpen, 3232235777+row, row*9973),
			fmt.Sprintf("override .%s.3.%d octet_str %s", playpen, 3232235777+row, strings.Repeat("x", 1+2*int(row))))
	}
	agent := startSnmpd(t, config...)
	roots := []snmpclient.OID{
		playpen + snmpclient.NewOID(1), playpen + snmpclient.NewOID(2), playpen + snmpclient.NewOID(3), playpen + snmpclient.NewOID(4),
		snmpclient.NewOID(1, 3, 6, 1, 2, 1, 1, 9),     // sysORTable
		snmpclient.NewOID(1, 3, 6, 1, 2, 1, 4, 20),    // ipAddrTable
		snmpclient.NewOID(1, 3, 6, 1, 6, 3, 15, 1, 2), // usmUser
		snmpclient.NewOID(1, 3, 6, 1, 6, 3, 16),       // SNMP-VIEW-BASED-ACM-MIB
	}
	var want []string
	for _, root := range roots {
		out, err := netSnmp(t, "snmpwalk", "-v2c", "-c", "private", "-t", "10", "-Onqxt", "--hexOutputLength=0", agent.Address, root.String())
		if err != nil {
			t.Fatal(err)
		}
		for line := range strings.Lines(out) {
			if !strings.Contains(line, " No ") { // such object, or more variables
				want = append(want, strings.TrimSpace(line))
			}
		}
	}
	if len(want) < 800 {
		t.Fatalf("snmpwalk found only %d values", len(want))
	}
	for name, config := range map[string]snmpclient.Config{
		"v1":          {Version: snmpclient.V1, Community: "private"},
		"v2c":         {Community: "private"},
		"v2c getnext": {Community: "private", GetNext: true},
		"v2c greedy":  {Community: "private", MaxValues: 2000},
		"v3":          {Version: snmpclient.V3, User: user},
	} {
		columns, err := agent.client(t, config).Walk(t.Context(), roots)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		var got []string
		for i, column := range columns {
			if column.Err != nil {
				t.Errorf("%s: %v", name, column.Err)
			}
			for _, cell := range column.Cells {
				got = append(got, fmt.Sprintf(".%s %s", roots[i]+cell.Index, asSnmpwalkPrints(cell.Value)))
			}
		}
		if diff := gocmp.Diff(want, got); diff != "" {
			t.Errorf("%s (-snmpwalk +Walk):\n%s", name, diff)
		}
	}
}

func asSnmpwalkPrints(v snmpclient.Value) string {
	switch {
	case v.Type == snmpclient.OctetString && v.Octets == "":
		return `""`
	case v.Type == snmpclient.OctetString:
		return fmt.Sprintf(`"% X "`, v.Octets)
	case v.Type == snmpclient.ObjectIdentifier:
		return "." + snmpclient.OID(v.Octets).String()
	case v.Type == snmpclient.IPAddress:
		return netip.AddrFrom4([4]byte([]byte(v.Octets))).String()
	default:
		return strconv.FormatInt(int64(v.Number), 10)
	}
}
