package snmpclient

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/gosnmp/gosnmp"
)

func TestTraceSeesEveryExchange(t *testing.T) {
	t.Parallel()
	var got []string
	trace := func(x Exchange) {
		if x.Duration <= 0 {
			t.Errorf("%s took %s", x.Kind, x.Duration)
		}
		line := fmt.Sprintf("%s %q %d %v -> %v, %v", x.Kind, x.Context, x.Repetitions, x.Request, x.Reply, x.Err)
		got = append(got, strings.NewReplacer(entry.String(), "e", ".3232235777", "").Replace(line))
	}
	m := table(1)
	a := startAgent(t, func(q message) [][]byte {
		switch q.kind {
		case gosnmp.SetRequest:
			return send(q.refusal(NotWritable, 1))
		case gosnmp.GetNextRequest:
			return nil
		default:
			return m.script(q)
		}
	})
	c := a.client(t, Config{Trace: trace, MaxValues: 2})
	wantWalk(t, c, m, columns(1))
	_ = c.Set(t.Context(), setting(m))
	_, _ = a.client(t, Config{Trace: trace, Timeout: hasty, Retries: 1}).Next(t.Context(), columns(1))
	c = startV3Agent(t, operator, m).client(t, Config{Version: V3, User: operator, Trace: trace})
	wantGet(t, c, m)
	_, _ = c.InContext("red").Get(t.Context(), columns(1))

	want := []string{
		`GETBULK "" 2 [{e.1 absent}] -> [{e.1.1 OCTET STRING "1/1"} {e.1.1 absent}], <nil>`,
		`SET "" 0 [{e.1.1 INTEGER 1}] -> [], the agent answered notWritable for e.1.1`,
		`GETNEXT "" 0 [{e.1 absent}] -> [], no reply`,
		`GETNEXT "" 0 [{e.1 absent}] -> [], no reply`,
		`DISCOVER "" 0 [] -> [], <nil>`,
		`GET "" 0 [{e.1.1 absent}] -> [{e.1.1 OCTET STRING "1/1"}], <nil>`,
		`GET "red" 0 [{e.1 absent}] -> [], the agent reported that it has no context "red"`,
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}
