package web

import (
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mibgate/mibgate/internal/device"
	"github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

// A slowFleet is the overview of routers pe0000 and up, whose checks take a
// second and send nothing.
type slowFleet struct {
	http.Handler
	mu      sync.Mutex
	started []string
}

func newSlowFleet(t *testing.T, routers int) *slowFleet {
	t.Helper()
	devices := make([]*device.Device, routers)
	for i := range devices {
		var err error
		config := device.Config{Name: fmt.Sprintf("pe%04d", i), SNMP: snmpclient.Config{Address: "127.0.0.1", Community: "unused"}}
		if devices[i], err = device.New(config, gatewaytest.Catalog(t), slog.Default()); err != nil {
			t.Fatal(err)
		}
	}
	f, s := &slowFleet{}, &site{Config: Config{Fleet: device.NewFleet(devices...), Log: slog.Default()}}
	f.Handler, s.checks = http.HandlerFunc(s.serveOverview), newChecks(f.check)
	return f
}

func (f *slowFleet) check(_ context.Context, router source) health {
	f.mu.Lock()
	f.started = append(f.started, router.Name())
	f.mu.Unlock()
	time.Sleep(time.Second)
	return healthOf(&entry{leaves: map[string]value.Value{
		"device/state/reachable": value.Bool(router.Name() != "pe0007"), "device/state/owner": value.Text("gw2"),
	}})
}

// after lets some time pass, and returns the checks that have started since the last call.
func (f *slowFleet) after(d time.Duration) (started []string) {
	time.Sleep(d)
	synctest.Wait()
	f.mu.Lock()
	defer f.mu.Unlock()
	started, f.started = f.started, nil
	return started
}

func TestOverviewChecksInTheBackground(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const routers = 600
		f, began := newSlowFleet(t, routers), time.Now()
		first := get(t, f, "/?page=12", http.StatusOK).want(t, "checking <b>600</b>", "551–600 of 600")
		if time.Since(began) > 0 || first.Header().Get("Refresh") != "2; url=/?page=12" {
			t.Errorf("the first view took %s and has Refresh: %q", time.Since(began), first.Header().Get("Refresh"))
		}
		first.wantNo(t, "Owner")
		if started := f.after(0); len(started) != maxCheckers || slices.Min(started) != "pe0550" {
			t.Errorf("the first checks are %s, want %d of those on screen", started, maxCheckers)
		}

		get(t, f, "/", http.StatusOK)
		if n := len(f.after(25 * time.Second)); n != routers-maxCheckers {
			t.Errorf("%d more checks, want one for each of the other %d routers", n, routers-maxCheckers)
		}
		settled := get(t, f, "/?show=unreachable", http.StatusOK).want(t, ">reachable <b>599</b>", "1–1 of 1", ">pe0007<", "<th>Owner", "<td>gw2")
		if refresh, started := settled.Header().Get("Refresh"), f.after(time.Minute); refresh != "" || started != nil {
			t.Errorf("with fresh results, Refresh is %q and %s are checked", refresh, started)
		}

		get(t, f, "/", http.StatusOK).want(t, "checking <b>0</b>")
		if n := len(f.after(time.Hour)); n != routers {
			t.Errorf("a later view led to %d checks, want %d", n, routers)
		}
		get(t, f, "/", http.StatusOK).want(t, "checking <b>600</b>")
		f.after(time.Minute)
	})
}
