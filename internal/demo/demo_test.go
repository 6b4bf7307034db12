package demo_test

import (
	"context"
	"log/slog"
	"os"
	"regexp"
	"testing"
	"time"

	"google.golang.org/grpc/credentials"

	"github.com/mibgate/mibgate/internal/certtest"
	"github.com/mibgate/mibgate/internal/demo"
	"github.com/mibgate/mibgate/internal/gatewaytest"
)

func start(t *testing.T) *demo.Demo {
	t.Helper()
	d, err := demo.Start("127.0.0.1:0", "127.0.0.1:0", slog.New(slog.DiscardHandler))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		d.Close()
		if _, err := os.Stat(d.CAFile()); err == nil {
			t.Error("the demo left its files behind")
		}
	})
	return d
}

// The interfaces, labels and routes are those of the P2MP draft's sections 5 and 6.
func TestSummaryShowsTheTree(t *testing.T) {
	summary, err := start(t).Summary(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		`destination 192.0.2.65: UP, via 192.0.2.9 192.0.2.17 192.0.2.33\n`,
		`branch eth21, label 8: \d+ packets, \d+ octets\n[ │]+└─ destination 192.0.2.65: UP`,
		`branch eth22, label 9: \d+ packets, \d+ octets\n[ │]+└─ destination 192.0.2.66: UP`,
		`"My first tunnel", P2P HEAD, 192.168.100.1 -> 192.168.101.1: UP, \d+ packets`,
		`customer \(198.51.100.7/32, 232.1.1.1/32\) -> S-PMSI of type RSVP_TE_P2MP -> tunnel 4/1\n`,
		`^[^?]*$`, // no leaf is absent
	} {
		if !regexp.MustCompile(want).MatchString(summary) {
			t.Errorf("no %s in\n%s", want, summary)
		}
	}
}

func TestADestinationFlapsWithTraps(t *testing.T) {
	d := start(t)
	const status = "/te/tunnels/tunnel[index=4][instance=1][ingress=192.0.2.1][egress=328]" +
		"/p2mp/destinations/destination[address=192.0.2.66][sub-group=132@192.0.2.1][source-sub-group=none]/state/oper-status"
	client := gatewaytest.Dial(t, d.Address(), credentials.NewTLS(certtest.Trusting(t, d.CAFile(), nil))).To("root")
	stream := client.Stream(t, gatewaytest.OnChange(), status)
	ctx, stop := context.WithCancel(t.Context())
	ended := make(chan error)
	go func() { ended <- d.Flap(ctx, 200*time.Millisecond) }()
	stream.Await(gatewaytest.Leaves{status: "DOWN"})
	stream.Await(gatewaytest.Leaves{status: "UP"})
	if stop(); <-ended != nil {
		t.Error("flapping ended with an error")
	}
	if counters := client.Read(t, "/device/state/counters").Under("/device/state/counters"); counters["traps"] == "0" || counters["traps-rejected"] != "0" {
		t.Errorf("the counters are %v", counters)
	}
}
