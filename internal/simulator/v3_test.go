package simulator

import (
	"testing"
	"time"

	"github.com/gosnmp/gosnmp"

	"github.com/mibgate/mibgate/snmpclient"
)

const sysName = "1.3.6.1.2.1.1.5.0"

var operator = snmpclient.User{Name: "operator", Auth: snmpclient.SHA256, AuthPassword: "auth-password", Priv: snmpclient.AES256, PrivPassword: "priv-password"}

func (m manager) as(user snmpclient.User) manager {
	m = m.another()
	m.Conn.Close()
	m.Version, m.SecurityModel = gosnmp.Version3, gosnmp.UserSecurityModel
	m.MsgFlags, m.SecurityParameters = securityLevel(user), credentials(user)
	if err := m.Connect(); err != nil {
		m.t.Fatal(err)
	}
	return m
}

func (m manager) wantName(want string) {
	m.t.Helper()
	reply, err := m.Get([]string{sysName})
	if err != nil {
		m.t.Fatal(err)
	}
	if got := decodedValue(reply.Variables[0]); got.Octets != want {
		m.t.Errorf("sysName is %s, want %q", got, want)
	}
}

func TestEveryV3Protocol(t *testing.T) {
	users := []snmpclient.User{{Name: "open"}}
	for auth := range authentications {
		if auth != "" {
			users = append(users, snmpclient.User{Name: string(auth), Auth: auth, AuthPassword: "auth-password"})
		}
	}
	for priv := range ciphers {
		if priv != "" {
			users = append(users, snmpclient.User{Name: string(priv), Auth: snmpclient.SHA1, AuthPassword: "auth-password", Priv: priv, PrivPassword: "priv-password"})
		}
	}
	m := manage(t, RFC3812(), Options{Users: users})
	for _, user := range users {
		m.as(user).wantName("rfc3812")
	}
}

func TestV3ClockAndContexts(t *testing.T) {
	m := manage(t, RFC3812(), Options{Users: []snmpclient.User{operator}, Contexts: map[string]*Router{"red": New("in red")}}).as(operator)
	m.wantName("rfc3812")
	m.router.Advance(time.Hour)
	m.wantName("rfc3812")
	m.router.Reboot()
	m.ContextName = "red"
	m.wantName("in red")
	m.ContextName = "blue"
	if reply, _ := m.Get([]string{sysName}); reply == nil || reply.Variables[0].Name != "."+unknownContexts.String() {
		t.Errorf("an unknown context gave %v", reply)
	}
	m.agent.Close()
	if n := m.agent.rejections[notInTimeWindows]; n != 2 {
		t.Errorf("%d messages were out of the time window, want one for each jump of the clock", n)
	}
}

func TestV3RejectsWrongCredentials(t *testing.T) {
	for cause, spoil := range map[snmpclient.OID]func(*snmpclient.User){
		unknownUserNames:     func(u *snmpclient.User) { u.Name = "stranger" },
		wrongDigests:         func(u *snmpclient.User) { u.AuthPassword = "another-password" },
		decryptionErrors:     func(u *snmpclient.User) { u.PrivPassword = "another-password" },
		unsupportedSecLevels: func(u *snmpclient.User) { u.Priv = "" },
	} {
		user := operator
		spoil(&user)
		m := manage(t, RFC3812(), Options{Users: []snmpclient.User{operator}}).as(user)
		if _, err := m.Get([]string{sysName}); err == nil || m.agent.Counts().Requests > 0 {
			t.Errorf("%s: the request was served", cause)
		}
		if m.agent.Close(); m.agent.rejections[cause] != 1 {
			t.Errorf("want one Report of %s, got %v", cause, m.agent.rejections)
		}
	}
}
