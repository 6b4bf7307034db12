package simulator

import (
	"math"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"
)

func TestClocks(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, tunnel := RFC3812(), RFC3812Tunnel
		want := func(object string, index Index, want uint64) {
			t.Helper()
			if got := r.Get(object, index).Number; got != want {
				t.Errorf("%s is %d, want %d", object, got, want)
			}
		}
		r.Advance(10_000 * time.Second)
		want("mplsTunnelPerfHCBytes", tunnel, 5_000_000_000)
		want("mplsTunnelPerfBytes", tunnel, 5_000_000_000-1<<32)

		r.SetUptime(math.MaxUint32 * 10 * time.Millisecond)
		r.Update(func(tx *Tx) { tx.setOperStatus("mplsTunnelTable", tunnel, down) })
		r.Advance(time.Second)
		want("sysUpTime", Scalar, 99)
		r.Update(func(tx *Tx) { tx.setOperStatus("mplsTunnelTable", tunnel, up) })
		r.Advance(time.Second)
		want("mplsTunnelPerfHCBytes", tunnel, 5_000_500_000)
		want("mplsTunnelTotalUpTime", tunnel, 1_000_100)

		r.Reboot()
		r.Advance(time.Second)
		want("sysUpTime", Scalar, 100)
		want("mplsTunnelPerfHCBytes", tunnel, 500_000)
	})
}

func TestClonesAreIndependent(t *testing.T) {
	r := P2MPRoot(P2MPDraftRoot)
	before, clone := r.Dump(), r.Clone()
	clone.Put("sysName", Scalar, Text("clone"))
	clone.RemoveRow("mplsTunnelTable", P2MPConfigured)
	clone.RemoveSubtree("ifXTable")
	clone.Reboot()
	if diff := cmp.Diff(before, r.Dump()); diff != "" {
		t.Error(diff)
	}
	if destinations, names := clone.Rows("mplsTeP2mpTunnelDestTable"), clone.Rows("ifXTable"); len(destinations) != 2 || len(names) != 0 {
		t.Errorf("the clone has the destinations %v and the interfaces %v", destinations, names)
	}
}

func TestDefineAdoptsValuesStoredByOID(t *testing.T) {
	r := New("r")
	r.Put("1.3.6.1.4.1.32473.2.1.3.7", "", Int(2))
	r.Define("1.3.6.1.4.1.32473", `
		module EXAMPLE-MIB
		exampleTable 2 TABLE index=number
		  exampleState 3 INTEGER enum=up:1,down:2`)
	r.AddRow("exampleTable", Arcs(8), nil)
	if dump := r.Dump(); dump["exampleState.7"] != "INTEGER 2" || dump["exampleState.8"] != "INTEGER 1" {
		t.Errorf("got %q and %q", dump["exampleState.7"], dump["exampleState.8"])
	}
}
