package snmpclient

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/gosnmp/gosnmp"
	"pgregory.net/rapid"
)

// modes holds the ways to walk, with the kind of request that each must use.
var modes = map[string]struct {
	config Config
	kind   gosnmp.PDUType
}{
	"bulk":    {Config{}, gosnmp.GetBulkRequest},
	"getnext": {Config{GetNext: true}, gosnmp.GetNextRequest},
	"v1":      {Config{Version: V1}, gosnmp.GetNextRequest},
}

func inEveryMode(t *testing.T, test func(t *testing.T, config Config)) {
	t.Helper()
	for name, mode := range modes {
		t.Run(name, func(t *testing.T) { test(t, mode.config) })
	}
}

func TestWalkReadsRaggedColumnsUpToTheEndOfView(t *testing.T) {
	m := table(70, 0, 3, 120, 0, 1)
	for name, mode := range modes {
		t.Run(name, func(t *testing.T) {
			a := startAgent(t, m.script)
			wantWalk(t, a.client(t, mode.config), m, columns(8))
			for _, q := range a.requests() {
				if q.kind != mode.kind || q.values() > 50 || (q.version == gosnmp.Version1) != (name == "v1") {
					t.Fatalf("the agent received %+v", q)
				}
			}
		})
	}
}

func TestWalkCostsFewRequests(t *testing.T) {
	for _, test := range []struct {
		rows, most int
		getNext    bool
	}{{rows: 0, most: 1}, {rows: 9, most: 1}, {rows: 19, most: 2}, {rows: 200, most: 23}, {rows: 20, most: 21, getNext: true}} {
		m := table(test.rows, test.rows, test.rows, test.rows, test.rows, 100)
		a := startAgent(t, m.script)
		wantWalk(t, a.client(t, Config{GetNext: test.getNext}), m, columns(5))
		if n := len(a.requests()); n > test.most {
			t.Errorf("5 columns of %d rows took %d requests, want at most %d", test.rows, n, test.most)
		}
	}
}

func TestWalkSortsRowsThatComeOutOfOrder(t *testing.T) {
	m := table(60, 60)
	m[7], m[8] = m[8], m[7]
	slices.Reverse(m[70:])
	inEveryMode(t, func(t *testing.T, config Config) {
		t.Helper()
		wantWalk(t, startAgent(t, m.script).client(t, config), m, columns(2))
	})
}

func TestWalkFailsOnlyTheBrokenColumn(t *testing.T) {
	m := table(30, 30, 30)
	broken := column(2) + row(20)
	for name, test := range map[string]struct {
		instead OID    // the name returned in place of broken
		status  Status // or the refusal of any reply that holds it
		blame   func(right int) int
		says    string
	}{
		"repeats itself":        {instead: column(2) + row(19), says: "loops"},
		"cycles":                {instead: column(2) + row(3), says: "loops"},
		"returns the root":      {instead: column(2), says: "loops"},
		"goes before the root":  {instead: oid("1.3.6.1.2.1.1.1.0"), says: "went back to 1.3.6.1.2.1.1.1.0"},
		"name too long":         {instead: broken + NewOID(make([]uint32, MaxArcs)...), says: "sub-identifiers"},
		"genErr":                {status: GenErr, blame: func(right int) int { return right }, says: "genErr"},
		"genErr without index":  {status: GenErr, blame: func(int) int { return 0 }, says: "genErr"},
		"genErr on wrong index": {status: GenErr, blame: func(int) int { return 1 }, says: "genErr"},
		"one cell too big":      {status: TooBig, blame: func(int) int { return 0 }, says: "tooBig"},
	} {
		t.Run(name, func(t *testing.T) {
			inEveryMode(t, func(t *testing.T, config Config) {
				t.Helper()
				got := walk(t, startAgent(t, func(q message) [][]byte {
					reply := m.answer(q)
					switch i := mib(reply.objects).find(broken); {
					case i < 0 || reply.status != noError:
					case test.status != noError:
						reply = q.refusal(test.status, test.blame(i%len(q.objects)+1))
					default:
						reply.objects[i].name = test.instead
					}
					return send(reply)
				}).client(t, config), columns(3))
				wantColumn(t, m, column(1), got[0])
				wantColumn(t, m, column(3), got[2])
				if wantError(t, got[1].Err, nil, test.says); got[1].Cells != nil {
					t.Errorf("the failed column has %d cells", len(got[1].Cells))
				}
			})
		})
	}
}

func TestWalkSurvivesAgents(t *testing.T) {
	m := table(40, 25, 40)
	for name, play := range map[string]func(q message) message{
		"that cut replies short": func(q message) message {
			reply := m.answer(q)
			reply.objects = reply.objects[:min(len(reply.objects), 2)]
			return reply
		},
		"that answer large requests with nothing": func(q message) message {
			if q.values() > 7 {
				return q.reply()
			}
			return m.answer(q)
		},
		"that answer tooBig by bytes": func(q message) message {
			if len(m.answer(q).bytes()) > 300 {
				return q.refusal(TooBig, 0)
			}
			return m.answer(q)
		},
		"that answer column by column": func(q message) message {
			var objects []object
			for i := range q.objects {
				one := q
				one.objects = q.objects[i : i+1]
				objects = append(objects, m.answer(one).objects...)
			}
			return q.reply(objects...)
		},
		"that leave out a varbind": func(q message) message {
			reply := m.answer(q)
			if len(q.objects) > 1 {
				reply.objects = slices.Delete(reply.objects, 0, 1)
			}
			return reply
		},
		"that blame the first varbind for the end of view": func(q message) message {
			q.version = gosnmp.Version1
			reply := m.answer(q)
			reply.blamed = min(reply.blamed, 1)
			return reply
		},
	} {
		t.Run(name, func(t *testing.T) {
			a := startAgent(t, func(q message) [][]byte { return send(play(q)) })
			for _, config := range []Config{{}, {MaxValues: 3}, {GetNext: true}} {
				wantWalk(t, a.client(t, config), m, columns(4))
			}
		})
	}
}

func TestWalkLosesOnlyAMalformedCell(t *testing.T) {
	for _, bad := range []string{"\x40\x08abcdefgh", "\x02\x00", "\x44\x00", "\x04\x7fshort", "\x41\x05\x01\x00\x00\x00\x00", ""} {
		m := table(5, 5)
		m[2].value = []byte(bad)
		got := walk(t, startAgent(t, m.script).client(t, Config{}), columns(2))
		if len(got[0].Cells) != 5 || got[0].Cells[2].Value != (Value{Type: Malformed}) {
			t.Fatalf("with value %x the column is %+v", bad, got[0])
		}
		got[0].Cells = slices.Delete(got[0].Cells, 2, 3)
		m = slices.Concat(m[:2], m[3:])
		wantColumn(t, m, column(1), got[0])
		wantColumn(t, m, column(2), got[1])
	}
}

func TestWalkCapsRows(t *testing.T) {
	m := table(100, 101)
	got := walk(t, startAgent(t, m.script).client(t, Config{MaxRows: 100}), columns(2))
	wantColumn(t, m, column(1), got[0])
	wantError(t, got[1].Err, ErrTooManyRows, "more than 100")
}

func TestWalkDoesNotTakeARefusalForAnEmptyTable(t *testing.T) {
	a := startAgent(t, func(q message) [][]byte { return send(q.refusal(AuthorizationError, 0)) })
	for _, got := range walk(t, a.client(t, Config{}), columns(3)) {
		wantStatus(t, got.Err, StatusError{Status: AuthorizationError})
	}
	_, err := startAgent(t, func(q message) [][]byte { return send(q.reply()) }).client(t, Config{}).Walk(t.Context(), columns(3))
	wantError(t, err, nil, "with no value")
}

func TestWalkSaysHowFarItGot(t *testing.T) {
	m := table(500)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	c := startAgent(t, func(q message) [][]byte {
		if q.objects[0].name == column(1)+row(100) {
			cancel()
			return nil
		}
		return m.script(q)
	}).client(t, Config{})
	got, err := c.Walk(ctx, columns(1))
	if wantError(t, err, context.Canceled, "after 100 values"); got != nil {
		t.Errorf("a walk that was cut short returned %d columns", len(got))
	}
}

func TestWalkIsWholeOrFails(t *testing.T) {
	t.Parallel()
	whole := 0
	rapid.Check(t, func(t *rapid.T) {
		rows := rapid.SliceOfN(rapid.IntRange(0, 25), 1, 6).Draw(t, "rows")
		m := table(rows...)
		roots := rapid.Permutation(columns(len(rows)+1)).Draw(t, "roots")
		roots = roots[:rapid.IntRange(1, len(roots)).Draw(t, "walked")]
		limit := rapid.IntRange(70, 1500).Draw(t, "bytes")
		excess := rapid.SampledFrom([]string{"tooBig", "truncate", "empty", "silence", "broken"}).Draw(t, "excess")
		loss := rapid.SampledFrom([]float64{0, 0.03, 0.1}).Draw(t, "loss")
		errs := rapid.SampledFrom([]float64{0, 0.1}).Draw(t, "errors")
		dice := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		config := modes[rapid.SampledFrom([]string{"bulk", "getnext", "v1"}).Draw(t, "mode")].config
		config.MaxValues, config.MaxInFlight = rapid.IntRange(1, 60).Draw(t, "values"), rapid.IntRange(1, 4).Draw(t, "in flight")
		config.Retries, config.Timeout = rapid.IntRange(0, 4).Draw(t, "retries"), 5*time.Millisecond
		faultless := loss == 0 && errs == 0 && limit > 100 && excess != "silence" && excess != "broken"
		if faultless {
			config.Timeout = patient
		}

		got, err := startAgent(t, func(q message) [][]byte {
			reply := m.answer(q)
			switch roll := dice.Float64(); {
			case roll < loss:
				return nil
			case roll < loss+errs:
				return send(q.refusal(GenErr, dice.IntN(len(q.objects)+1)))
			case len(reply.bytes()) <= limit:
				return send(reply, reply)
			}
			return oversized(excess, limit, q, reply)
		}).client(t, config).Walk(t.Context(), roots)

		if err != nil && (got != nil || faultless) {
			t.Fatalf("got %d columns and %v", len(got), err)
		}
		for i, col := range got {
			if col.Err == nil || faultless {
				wantColumn(t, m, roots[i], col)
				whole++
			} else if col.Cells != nil {
				t.Fatalf("column %s has cells and %v", roots[i], col.Err)
			}
		}
	})
	if whole == 0 {
		t.Error("no walk succeeded")
	}
}

// oversized returns what an agent sends in place of a reply above its limit.
func oversized(habit string, limit int, q, reply message) [][]byte {
	switch habit {
	case "tooBig":
		return send(q.refusal(TooBig, 0))
	case "truncate":
		for len(reply.bytes()) > limit {
			reply.objects = reply.objects[:len(reply.objects)-1]
		}
		return send(reply)
	case "empty":
		return send(q.reply())
	case "broken":
		return [][]byte{reply.bytes()[:limit]}
	default:
		return nil
	}
}
