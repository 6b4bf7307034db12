package gateway

import (
	"fmt"
	"log/slog"
	"strings"
	"testing"

	"github.com/mibgate/mibgate/internal/cluster"
	"github.com/mibgate/mibgate/internal/config"
	"github.com/mibgate/mibgate/internal/journal"
)

func memberConfig(t *testing.T, more string) *config.Config {
	t.Helper()
	c, err := config.Parse("g.yaml", fmt.Appendf(nil, `
listen: 127.0.0.1:0
state-dir: %q
targets: {pe1: {address: 127.0.0.1, community: c, write: true}}
cluster: {etcd: "https://127.0.0.1:2379", name: gw1, advertise: "127.0.0.1:9339", %s}`, t.TempDir(), more))
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestAMemberDoesNotLeaveASetBehind(t *testing.T) {
	c := memberConfig(t, "")
	if err := journal.InDir(c.StateDir, "pe1").Save(t.Context(), journal.Record{Pending: &journal.Pending{ID: "c1"}}); err != nil {
		t.Fatal(err)
	}
	if err := (&Gateway{started: c}).prepareCluster(); !strings.Contains(fmt.Sprint(err), `pe1: state-dir holds the Set "c1"`) {
		t.Errorf("got %v", err)
	}
}

func TestCheckLoadsTheClustersFiles(t *testing.T) {
	_, err := NewChecker(memberConfig(t, "etcd-tls: {ca: missing.pem}"), slog.New(slog.DiscardHandler))
	if got := fmt.Sprint(err); !strings.Contains(got, "etcd-tls") || !strings.Contains(got, "missing.pem") {
		t.Errorf("got %v", err)
	}
}

func TestClusterTakesARestart(t *testing.T) {
	with := func(name string) *config.Config { return &config.Config{Cluster: &cluster.Config{Name: name}} }
	if same, other := fixedKeyChanged(with("a"), with("a")), fixedKeyChanged(with("a"), with("b")); same != "" || other != "cluster" {
		t.Errorf("the keys that changed are %q and %q", same, other)
	}
}
