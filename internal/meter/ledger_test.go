package meter

import (
	"testing"
	"time"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/rows"
	"github.com/mibgate/mibgate/snmpclient"
)

func TestLedgerForgetsOnlyRowsThatAreLongGone(t *testing.T) {
	const day = int64(24 * time.Hour)
	m, column := New(0), &catalog.Column{}
	sum := func(owner string, arc uint32, raw uint64, at int64) uint64 {
		index := snmpclient.NewOID(arc)
		m.Count(column, index, Reading{Raw: raw, Began: at, At: at})
		return m.Sum(Account{Column: column, Owner: owner}, []snmpclient.OID{index}, false)
	}
	sum("gone", 1, 10, day)
	sum("unread", 2, 100, day)
	sum("unread", 3, 20, day)
	m.Forget(column, []rows.Scope{{Prefix: snmpclient.NewOID(1), Exact: true}, {Prefix: snmpclient.NewOID(2), Exact: true}}, 2*day)
	sum("busy", 4, 1, 5*day)
	if got := sum("unread", 3, 25, 5*day); got != 125 || len(m.ledger.accounts) != 2 {
		t.Errorf("got %d and %d accounts, want 125 and 2", got, len(m.ledger.accounts))
	}
}

func TestMomentHoldsUntilTheTimeStartsOver(t *testing.T) {
	const s = int64(time.Second)
	m, column := New(0), &catalog.Column{}
	for _, step := range []struct {
		what          string
		age, at, want int64
	}{
		{"first", 100 * s, 1000 * s, 900 * s},
		{"late answer", 110 * s, 1015 * s, 900 * s},
		{"same cell, row read again", 110 * s, 1019 * s, 900 * s},
		{"started over, and has since run longer", 500 * s, 2000 * s, 1500 * s},
		{"old reading", 120 * s, 1020 * s, 900 * s},
		{"after the old reading", 510 * s, 2011 * s, 1500 * s},
	} {
		if got := m.Moment(column, "", uint64(step.age), step.at).Uint(); got != uint64(step.want) {
			t.Errorf("%s: got %d, want %d", step.what, got, step.want)
		}
	}
}
