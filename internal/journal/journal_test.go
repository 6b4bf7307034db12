package journal

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/mibgate/mibgate/internal/plan"
	"github.com/mibgate/mibgate/snmpclient"
)

// version1 must stay readable for good.
const version1 = `{"version":1,"masters":{"":{"high":1,"low":2}},"pending":{"id":"a","address":"192.0.2.1:161",` +
	`"deadline":"2026-01-02T03:04:05Z","steps":[{"action":"change","path":"/x","table":"t","index":"0","writes":[` +
	`{"oid":"1.3.0","object":"a","leaf":"/a","from":"integer:-1","to":"octets:00ff","tied":true,"optional":true},` +
	`{"oid":"1.4.0","object":"b","to":"oid:0.0","blank":"octets:","status":true,"drifts":true}]}]}}`

var sample = Record{Masters: map[string]ElectionID{"": {1, 2}}, Pending: &Pending{
	ID: "a", Address: "192.0.2.1:161", Deadline: time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC),
	Steps: plan.Steps{{Action: plan.Change, Path: "/x", Table: "t", Index: snmpclient.NewOID(0), Writes: []plan.Write{{
		Name: snmpclient.NewOID(1, 3, 0), Object: "a", Leaf: "/a", Tied: true, Optional: true,
		From: snmpclient.Value{Type: snmpclient.Integer, Number: 1<<64 - 1}, To: snmpclient.Value{Type: snmpclient.OctetString, Octets: "\x00\xff"},
	}, {
		Name: snmpclient.NewOID(1, 4, 0), Object: "b", Status: true, Drifts: true,
		To: snmpclient.Value{Type: snmpclient.ObjectIdentifier, Octets: string(snmpclient.NewOID(0, 0))}, Blank: snmpclient.Value{Type: snmpclient.OctetString},
	}}}},
}}

func TestAFileHoldsARecordUntilItIsEmpty(t *testing.T) {
	dir := t.TempDir()
	store, name := InDir(dir, "../pe/1"), filepath.Join(dir, "journal", "..%2Fpe%2F1.json")
	for _, c := range []struct {
		record Record
		stored string
	}{{sample, version1}, {Record{}, ""}} {
		if err := store.Save(t.Context(), c.record); err != nil {
			t.Fatal(err)
		}
		if stored, err := os.ReadFile(name); string(stored) != c.stored || os.IsNotExist(err) != (c.stored == "") {
			t.Errorf("the file holds %s, want %s: %v", stored, c.stored, err)
		}
		if got, err := store.Load(t.Context()); err != nil || !cmp.Equal(c.record, got) {
			t.Errorf("loaded (-want +got):\n%s%v", cmp.Diff(c.record, got), err)
		}
	}
}

func TestWhatIsNotARecordIsRefused(t *testing.T) {
	for _, c := range []struct{ old, new, word string }{
		{version1, "", "damaged"},
		{version1, "{}", "version 0"},
		{version1, `{"version":2,"pending":[]}`, "version 2"},
		{"integer:-1", "real:1", "damaged"},
		{"1.3.0", "1.x", "damaged"},
		{`"change"`, `"explode"`, "step 1"},
		{`"oid":"1.3.0",`, "", "step 1"},
		{`"index":"0",`, "", "step 1"},
	} {
		if _, err := Decode([]byte(strings.Replace(version1, c.old, c.new, 1))); err == nil || !strings.Contains(err.Error(), c.word) {
			t.Errorf("with %s: got %v, want %q", c.new, err, c.word)
		}
	}
}
