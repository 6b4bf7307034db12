package snmpclient

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/gosnmp/gosnmp"
)

func setting(m mib) (varbinds []Varbind) {
	for _, o := range m {
		varbinds = append(varbinds, Varbind{o.name, Value{Type: Integer, Number: 1}})
	}
	return varbinds
}

// impostors holds datagrams that gosnmp takes for an answer, or resends upon.
var impostors = map[string]func(q message) []byte{
	"another id":     func(q message) []byte { q.id++; return forged(q).bytes() },
	"id 0":           func(q message) []byte { q.id = 0; return forged(q).bytes() },
	"empty, any id":  func(q message) []byte { q.id--; return q.reply().bytes() },
	"echo":           func(q message) []byte { return q.bytes() },
	"another name":   func(q message) []byte { return q.reply(object{column(9), berText("forged")}).bytes() },
	"surplus values": func(q message) []byte { q.objects = slices.Repeat(q.objects, 2); return forged(q).bytes() },
	"a Report":       func(q message) []byte { r := forged(q); r.kind = gosnmp.Report; return r.bytes() },
	"truncated":      func(q message) []byte { b := forged(q).bytes(); return b[:len(b)-1] },
	"garbage":        func(message) []byte { return []byte("HTTP/1.1 400 Bad Request") },
	"no bytes":       func(message) []byte { return nil },
}

func forged(q message) message {
	reply := q.reply()
	for _, o := range q.objects {
		reply.objects = append(reply.objects, object{o.name, berText("forged")})
	}
	return reply
}

func TestOnlyTheRealReplyCounts(t *testing.T) {
	m := table(1)
	for name, impostor := range impostors {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c := startAgent(t, func(q message) [][]byte { return append([][]byte{impostor(q)}, m.script(q)...) }).client(t, Config{Retries: 3})
			if wantGet(t, c, m); c.Stats() != (Stats{Requests: 1, Replies: 1}) {
				t.Errorf("stats = %+v, want one request and its reply", c.Stats())
			}

			c = startAgent(t, func(q message) [][]byte { return [][]byte{impostor(q)} }).client(t, Config{Retries: 3, Timeout: hasty})
			if wantError(t, c.Set(t.Context(), setting(m)), ErrNoReply, "after 1 try"); c.Stats() != (Stats{Requests: 1}) {
				t.Errorf("stats = %+v, want one unanswered SET", c.Stats())
			}
		})
	}
}

func TestSetIsSentOnceAndWhole(t *testing.T) {
	m := table(300)
	for name, test := range map[string]struct {
		reply func(q message) message
		want  StatusError
	}{
		"blame above 255": {func(q message) message { return q.refusal(WrongValue, 300) }, StatusError{WrongValue, m[299].name}},
		"blame beyond":    {func(q message) message { return q.refusal(CommitFailed, 301) }, StatusError{Status: CommitFailed}},
		"tooBig":          {func(q message) message { return q.refusal(TooBig, 0) }, StatusError{Status: TooBig}},
	} {
		t.Run(name, func(t *testing.T) {
			a := startAgent(t, func(q message) [][]byte { return send(test.reply(q)) })
			wantStatus(t, a.client(t, Config{Retries: 3}).Set(t.Context(), setting(m)), test.want)
			if asked := a.requests(); len(asked) != 1 || len(asked[0].objects) != 300 {
				t.Errorf("the agent received %d requests, want one of 300 varbinds", len(asked))
			}
		})
	}
	t.Run("an empty reply is no success", func(t *testing.T) {
		c := startAgent(t, func(q message) [][]byte { return send(q.reply()) }).client(t, Config{Timeout: hasty})
		wantError(t, c.Set(t.Context(), setting(m[:1])), ErrNoReply, "1 try")
	})
}

func TestSetRefusesWhatCannotBeSent(t *testing.T) {
	c := startAgent(t, table().script).client(t, Config{})
	wantError(t, c.Set(t.Context(), nil), nil, "at least one")
	for _, vb := range []Varbind{
		{entry, Value{Type: Integer, Number: math.MaxInt32 + 1}},
		{entry, Value{Type: Gauge32, Number: math.MaxUint32 + 1}},
		{entry, Value{Type: IPAddress, Octets: strings.Repeat("6", 16)}},
		{entry, Value{Type: ObjectIdentifier}},
		{entry, Value{Type: ObjectIdentifier, Octets: string(NewOID(7, 7))}},
		{entry, Value{Type: Malformed}},
		{entry, Value{Type: OctetString, Octets: strings.Repeat("x", 1<<16)}},
		{NewOID(1), Value{Type: Integer}},
		{entry + NewOID(make([]uint32, MaxArcs)...), Value{Type: Integer}},
	} {
		if err := c.Set(t.Context(), []Varbind{vb}); err == nil || errors.Is(err, ErrNoReply) {
			t.Errorf("a SET of %.80v: got %v, want a definite failure", vb, err)
		}
	}
}

func TestGetSettlesEachObjectByItself(t *testing.T) {
	m := table(20)
	missing, broken := column(2)+row(1), m[13].name
	for name, blames := range map[string]bool{"blamed": true, "not blamed": false} {
		t.Run(name, func(t *testing.T) {
			inEveryMode(t, func(t *testing.T, config Config) {
				t.Helper()
				got, err := startAgent(t, func(q message) [][]byte {
					reply := m.answer(q)
					if i := mib(q.objects).find(broken); i >= 0 {
						reply = q.refusal(GenErr, i+1)
					}
					if !blames {
						reply.blamed = 0
					}
					return send(reply)
				}).client(t, config).Get(t.Context(), []OID{m[0].name, missing, m[1].name, broken, m[2].name})
				if err != nil {
					t.Fatal(err)
				}
				wantStatus(t, got[3].Err, StatusError{GenErr, broken})
				for i, want := range map[int]Value{0: text("1/1"), 1: {}, 2: text("1/2"), 4: text("1/3")} {
					if got[i].Value != want || got[i].Err != nil {
						t.Errorf("reading %d = %+v, want %v", i, got[i], want)
					}
				}
			})
		})
	}
}

func text(s string) Value { return Value{Type: OctetString, Octets: s} }

func TestNextEndsWithAbsent(t *testing.T) {
	m := table(2)
	inEveryMode(t, func(t *testing.T, config Config) {
		t.Helper()
		got, err := startAgent(t, m.script).client(t, config).Next(t.Context(), []OID{m[1].name, entry})
		if err != nil || got[0].Value != (Value{}) || got[0].Err != nil || got[1].Varbind != (Varbind{m[0].name, text("1/1")}) {
			t.Errorf("got %+v, %v", got, err)
		}
	})
}

func TestNextDoesNotTakeItsOwnNameForAnInstance(t *testing.T) {
	c := startAgent(t, func(q message) [][]byte { return send(forged(q)) }).client(t, Config{})
	got, err := c.Next(t.Context(), []OID{entry})
	if err != nil || got[0].Value != (Value{}) {
		t.Fatalf("got %+v, %v", got, err)
	}
	wantError(t, got[0].Err, nil, "loops")
}

func TestSilenceIsRetriedAndExplained(t *testing.T) {
	t.Parallel()
	a := startAgent(t, func(message) [][]byte { return nil })
	c := a.client(t, Config{Timeout: hasty, Retries: 2})
	_, err := c.Get(t.Context(), columns(40))
	wantError(t, err, ErrNoReply, fmt.Sprintf("no reply from %s after 3 tries of 60ms; check the community", a.conn.LocalAddr()))
	if c.Stats() != (Stats{Requests: 3, Retries: 2}) || c.size.current() != 50 {
		t.Errorf("stats = %+v and size = %d, want 3 requests and an unchanged size", c.Stats(), c.size.current())
	}
}
