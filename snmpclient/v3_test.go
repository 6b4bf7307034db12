package snmpclient

import (
	"bytes"
	"cmp"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gosnmp/gosnmp"
)

var operator = User{Name: "gw", Auth: SHA1, AuthPassword: "s3cret-auth", Priv: AES128, PrivPassword: "s3cret-priv"}

// gosnmpKeys has gosnmp derive a user's keys in its own way.
func gosnmpKeys(u User, engineID string, boots, seconds uint32) *gosnmp.UsmSecurityParameters {
	keys := &gosnmp.UsmSecurityParameters{
		AuthoritativeEngineID: engineID, AuthoritativeEngineBoots: boots, AuthoritativeEngineTime: seconds, UserName: u.Name,
		AuthenticationProtocol: authProtocols[u.Auth], AuthenticationPassphrase: string(u.AuthPassword),
		PrivacyProtocol: privProtocols[u.Priv], PrivacyPassphrase: string(u.PrivPassword), PrivacyParameters: []byte("saltsalt"),
	}
	if err := keys.InitSecurityKeys(); err != nil {
		panic(err)
	}
	return keys
}

func encodeV3(p gosnmp.SnmpPacket, keys *gosnmp.UsmSecurityParameters) []byte {
	p.Version, p.SecurityModel, p.SecurityParameters = gosnmp.Version3, cmp.Or(p.SecurityModel, gosnmp.UserSecurityModel), keys
	datagram, err := p.MarshalMsg()
	if err != nil {
		panic(err)
	}
	return datagram
}

// decodeV3 has gosnmp verify and decrypt a message.
func decodeV3(datagram []byte, u User, engineID string) (*gosnmp.SnmpPacket, error) {
	decoder := gosnmp.GoSNMP{Version: gosnmp.Version3, SecurityParameters: gosnmpKeys(u, engineID, 0, 0)}
	return decoder.UnmarshalTrap(slices.Clone(datagram), true)
}

// An engineState is how a scripted SNMPv3 agent behaves at the moment.
type engineState struct {
	user           User
	id             string
	boots, seconds uint32
	contexts       map[string]mib

	unsignedTime bool // it does not sign notInTimeWindow
	hidesTime    bool // its discovery Report has no time
	mute         bool // it sends no Report but for discovery
	dead         bool
	always       OID                             // it answers every request with this Report
	forge        func(*gosnmp.SnmpPacket) []byte // makes a datagram to send before the response
}

type v3Agent struct {
	agent
	state engineState
}

func startV3Agent(t *testing.T, user User, m mib) *v3Agent {
	t.Helper()
	a := &v3Agent{state: engineState{user: user, id: "\x80\x00\x00\x00\x04first", boots: 7, seconds: 9000, contexts: map[string]mib{"": m}}}
	a.conn = listenUDP(t, "127.0.0.1")
	serve(t, a.conn, a.conn, a.answer)
	return a
}

func (a *v3Agent) change(change func(*engineState)) {
	a.mu.Lock()
	defer a.mu.Unlock()
	change(&a.state)
}

func (a *v3Agent) answer(datagram []byte) [][]byte {
	var e engineState
	a.change(func(now *engineState) { e = *now })
	header, err := readV3Message(datagram)
	if err != nil || e.dead {
		return nil
	}
	keys := gosnmpKeys(e.user, e.id, e.boots, e.seconds)
	report := func(cause OID, level gosnmp.SnmpV3MsgFlags) [][]byte {
		if e.mute && header.user != "" {
			return nil
		}
		counter := []gosnmp.SnmpPDU{{Name: cause.String(), Type: gosnmp.Counter32, Value: uint32(1)}}
		return [][]byte{encodeV3(gosnmp.SnmpPacket{MsgID: uint32(header.id), MsgFlags: level, PDUType: gosnmp.Report, Variables: counter}, keys)}
	}
	q, err := decodeV3(datagram, e.user, e.id)
	switch {
	case header.engineID != e.id:
		if e.hidesTime {
			keys.AuthoritativeEngineBoots, keys.AuthoritativeEngineTime = 0, 0
		}
		return report(unknownEngine, 0)
	case e.always != "":
		return report(e.always, 0)
	case err != nil && strings.Contains(err.Error(), "not authentic"):
		return report(wrongDigest, 0)
	case err != nil:
		return nil
	case e.user.Auth != "" && (header.boots != e.boots || max(header.seconds, e.seconds)-min(header.seconds, e.seconds) > 150):
		if e.unsignedTime {
			return report(notInTimeWindow, 0)
		}
		return report(notInTimeWindow, gosnmp.AuthNoPriv)
	case e.contexts[q.ContextName] == nil:
		return report(unknownContext, header.level)
	}
	reply := gosnmp.SnmpPacket{MsgID: q.MsgID, MsgFlags: header.level, PDUType: gosnmp.GetResponse, RequestID: q.RequestID}
	for _, o := range e.contexts[q.ContextName].answer(a.record(q)).objects {
		reply.Variables = append(reply.Variables, gosnmp.SnmpPDU{Name: o.name.String(), Type: gosnmp.Asn1BER(o.value[0]), Value: o.value[2:]})
	}
	if e.forge == nil {
		return [][]byte{encodeV3(reply, keys)}
	}
	fake := reply
	fake.Variables = []gosnmp.SnmpPDU{{Name: reply.Variables[0].Name, Type: gosnmp.OctetString, Value: "forged"}}
	return [][]byte{e.forge(&fake), encodeV3(reply, keys)}
}

func TestV3WithEveryProtocol(t *testing.T) {
	t.Parallel()
	m := table(30, 30)
	for auth := range authProtocols {
		for priv := range privProtocols {
			user := operator
			if user.Auth, user.Priv = auth, priv; auth != "" || priv == "" {
				t.Run(fmt.Sprint(auth, "-", priv), func(t *testing.T) {
					wantWalk(t, startV3Agent(t, user, m).client(t, Config{Version: V3, User: user}), m, columns(3))
				})
			}
		}
	}
}

func TestKeysAreThoseOfRFC3414(t *testing.T) {
	const engineID = "\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x02"
	for auth, want := range map[Auth]string{MD5: "526f5eed9fcce26f8964c2930787d82b", SHA1: "6695febc9288e36282235fc7151f128497b38f3f"} { // A.3
		keys, err := User{Auth: auth, AuthPassword: "maplesyrup", Priv: AES128, PrivPassword: "maplesyrup"}.localize(engineID)
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprintf("%x %x", keys.SecretKey, keys.PrivacyKey); got != want+" "+want[:32] {
			t.Errorf("%s: keys = %s, want %s and its start", auth, got, want)
		}
	}
}

func TestV3FollowsTheEngine(t *testing.T) {
	m := table(120)
	for name, test := range map[string]struct {
		change func(*engineState)
		logs   string
	}{
		"reboot":                {func(e *engineState) { e.boots, e.seconds = 8, 1 }, ""},
		"clock runs ahead":      {func(e *engineState) { e.seconds += 1000 }, ""},
		"reboot, same boots":    {func(e *engineState) { e.seconds = 1 }, "clock went back"},
		"boots lost":            {func(e *engineState) { e.boots = 1 }, "clock went back"},
		"unsigned time Report":  {func(e *engineState) { e.boots, e.unsignedTime = 8, true }, ""},
		"new engine id":         {func(e *engineState) { e.id += "2" }, "engine id changed"},
		"new id, time withheld": {func(e *engineState) { e.id, e.hidesTime = e.id+"2", true }, "engine id changed"},
	} {
		t.Run(name, func(t *testing.T) {
			for _, next := range []string{"Set", "Get"} {
				var log bytes.Buffer
				a := startV3Agent(t, operator, m)
				c := a.client(t, Config{Version: V3, User: operator, Logger: slog.New(slog.NewTextHandler(&log, nil))})
				wantGet(t, c, m)
				a.change(test.change)
				if before := len(a.requests()); next == "Get" {
					wantGet(t, c, m) // several requests meet the change at once
				} else if err := c.Set(t.Context(), setting(m[:1])); err != nil || len(a.requests()) != before+1 {
					t.Errorf("Set = %v, and the agent applied %d", err, len(a.requests())-before)
				}
				if got := log.String(); !strings.Contains(got, test.logs) || test.logs == "" && got != "" {
					t.Errorf("the log has %q, want %q", got, test.logs)
				}
			}
		})
	}
}

func TestV3RediscoversAnEngineThatChangedWithoutAWord(t *testing.T) {
	t.Parallel()
	m := table(1)
	a := startV3Agent(t, operator, m)
	c := a.client(t, Config{Version: V3, User: operator})
	wantGet(t, c, m)
	a.change(func(e *engineState) { e.id, e.mute = e.id+"2", true })
	c.config.Timeout = hasty
	_, err := c.Get(t.Context(), columns(1))
	wantError(t, err, ErrNoReply, "access list") // the passwords have worked, so they get no blame
	c.config.Timeout = patient
	wantGet(t, c, m)

	a.change(func(e *engineState) { e.dead = true })
	c.config.Timeout = hasty
	for range 2 {
		_, err = c.Get(t.Context(), columns(1))
		wantError(t, err, ErrNoReply, "access list")
	}
}

func TestV3NeverTakesAReportForAnAnswer(t *testing.T) {
	for cause, says := range map[OID]string{
		notInTimeWindow: "does not settle", unknownEngine: "does not settle", unknownUser: `user "gw"`,
		unsupportedLevel: "security level", wrongDigest: "authentication password", decryptionError: "privacy password",
		oid("1.3.6.1.6.3.11.2.1.3.0"): "1.3.6.1.6.3.11.2.1.3.0",
	} {
		a := startV3Agent(t, operator, table(1))
		a.change(func(e *engineState) { e.always = cause })
		c := a.client(t, Config{Version: V3, User: operator, Retries: 5})
		if wantError(t, c.Set(t.Context(), setting(table(1))), ErrRejected, says); c.Stats().Requests > 4 {
			t.Errorf("Reports of %s drew %d requests", cause, c.Stats().Requests)
		}
	}
}

func TestV3LimitsHowOftenKeysAreDerived(t *testing.T) {
	u := newUSM(operator, slog.New(slog.DiscardHandler))
	for _, id := range []string{"first", "second"} {
		if err := u.learn(v3Message{engineID: id}, false); err != nil {
			t.Fatal(err)
		}
	}
	u.rekeyed = u.rekeyed.Add(time.Hour) // as if no time had passed, however slow the machine
	wantError(t, u.learn(v3Message{engineID: "third"}, false), nil, "keeps changing")
}

func TestV3SuggestsTheOtherKeyExtension(t *testing.T) {
	t.Parallel()
	for ours, theirs := range map[Priv]Priv{AES256: AES256C, AES256C: AES256, AES192: AES192C, AES192C: AES192} {
		user := operator
		user.Priv = theirs
		a := startV3Agent(t, user, table(1))
		wantGet(t, a.client(t, Config{Version: V3, User: user}), table(1))
		user.Priv = ours
		_, err := a.client(t, Config{Version: V3, User: user, Timeout: hasty, Retries: 7}).Get(t.Context(), columns(1))
		wantError(t, err, ErrNoReply, fmt.Sprintf("try %s,", theirs))
	}
}

func TestV3Contexts(t *testing.T) {
	main, red := table(3), table(0, 2)
	a := startV3Agent(t, operator, main)
	a.change(func(e *engineState) { e.contexts["red"] = red })
	c := a.client(t, Config{Version: V3, User: operator, Context: "red"})
	wantWalk(t, c, red, columns(2))
	wantWalk(t, c.InContext(""), main, columns(2))
	wantWalk(t, c, red, columns(2))
	_, err := c.InContext("blue").Walk(t.Context(), columns(2))
	wantError(t, err, ErrRejected, `no context "blue"`)
}

func TestV3KeepsEnginesApart(t *testing.T) {
	m := table(3)
	first, second := startV3Agent(t, operator, m), startV3Agent(t, operator, m)
	second.change(func(e *engineState) { e.id, e.boots = e.id+"2", 1 })
	config := Config{Version: V3, User: operator}
	clients := []*Client{first.client(t, config), second.client(t, config)}
	for _, c := range slices.Repeat(clients, 3) {
		wantGet(t, c, m)
	}
	if n := clients[0].Stats().Requests + clients[1].Stats().Requests; n != 8 {
		t.Errorf("6 reads of 2 engines took %d requests, want 8", n)
	}
}

func TestV3SkipsResponsesThatAreNotAuthentic(t *testing.T) {
	m := table(1)
	for name, spoil := range map[string]func(*gosnmp.SnmpPacket, *User){
		"unsigned":             func(p *gosnmp.SnmpPacket, _ *User) { p.MsgFlags = gosnmp.NoAuthNoPriv },
		"unencrypted":          func(p *gosnmp.SnmpPacket, _ *User) { p.MsgFlags = gosnmp.AuthNoPriv },
		"another message id":   func(p *gosnmp.SnmpPacket, _ *User) { p.MsgID-- },
		"another request id":   func(p *gosnmp.SnmpPacket, _ *User) { p.RequestID-- },
		"another user":         func(_ *gosnmp.SnmpPacket, u *User) { u.Name = "other" },
		"another password":     func(_ *gosnmp.SnmpPacket, u *User) { u.AuthPassword += "x" },
		"another privacy key":  func(_ *gosnmp.SnmpPacket, u *User) { u.PrivPassword += "x" },
		"other security model": func(p *gosnmp.SnmpPacket, u *User) { p.SecurityModel, u.AuthPassword = 4, "any password" },
	} {
		t.Run(name, func(t *testing.T) {
			a := startV3Agent(t, operator, m)
			a.change(func(e *engineState) {
				e.forge = func(p *gosnmp.SnmpPacket) []byte {
					user := operator
					spoil(p, &user)
					return encodeV3(*p, gosnmpKeys(user, e.id, e.boots, e.seconds))
				}
			})
			wantGet(t, a.client(t, Config{Version: V3, User: operator}), m)
		})
	}
}
