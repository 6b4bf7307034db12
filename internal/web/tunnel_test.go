package web

import (
	"net/http"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
)

// Router B of the P2MP draft's sections 5.2 and 6.1.
func TestTreeOfTheDraft(t *testing.T) {
	site := serve(t, gatewaytest.Simulated(t, "b", simulator.P2MPBranch(simulator.P2MPDraftRoot)))
	get(t, site, "/", http.StatusOK).want(t, `href="/routers/b"`)
	get(t, site, "/routers/b", http.StatusOK).want(t, "My first P2MP tunnel", `href="/routers/b`+draftTree+`"`, "<i>p2mp:</i>draft")
	get(t, site, "/routers/b"+draftTree, http.StatusOK).want(t,
		`<svg id="tree"`, ">eth21<", ">label 8<", ">eth22<", ">label 9<", "192.0.2.65 is up", "192.0.2.66 is up",
		"192.0.2.33 <i>→</i> 192.0.2.65",
		">/te/tunnels/tunnel[index=4][instance=1][ingress=192.0.2.1][egress=328]/p2mp/branches/branch[id=0x00000432]<",
	).wantNo(t, "could not be read")
}

func TestDestinationsThatAreNotUp(t *testing.T) {
	root := simulator.P2MPRoot(simulator.P2MPDraftRoot)
	root.Put("mplsTeP2mpTunnelDestOperStatus", simulator.RootDestination(simulator.P2MPSignalled, "192.0.2.66"), simulator.Enum("down"))
	site := serve(t, gatewaytest.Simulated(t, "r", root))
	get(t, site, "/routers/r"+draftTree, http.StatusOK).want(t, "192.0.2.66 is down", "1/2 up", "1 of 2 destinations up", `<tr id="destination-1"><td class="mono">192.0.2.66<`)
	get(t, site, "/routers/r/tunnels/4/0/192.0.2.1/328", http.StatusOK).want(t, "no outgoing branch")
}

func TestRouteOfAP2PTunnel(t *testing.T) {
	router := simulator.RFC3812()
	router.Update(func(tx *simulator.Tx) {
		tx.AddActualRoute(77, "198.51.100.1", "198.51.100.2")
		tx.Put("mplsTunnelARHopTableIndex", simulator.RFC3812Tunnel, simulator.Int(77))
	})
	get(t, serve(t, gatewaytest.Simulated(t, "pe1", router)), "/routers/pe1"+rfcTunnel, http.StatusOK).
		want(t, "My first tunnel", "<li>198.51.100.1</li><li>198.51.100.2</li>", "]/actual-route<").wantNo(t, `id="tree"`)
}

func TestPMSIs(t *testing.T) {
	pe := gatewaytest.Simulated(t, "pe", simulator.MVPN())
	site := serve(t, pe)
	// The others are on mLDP, PIM and ingress replication.
	get(t, site, "/routers/pe"+draftTree, http.StatusOK).
		want(t, "/mvpn/vrfs/vrf[name=blue]/i-pmsis/", "65000:1", "232.1.1.1/32").wantNo(t, "65000:2", "65000:3", "232.1.1.2", "Inter-AS")

	pe.Agent.SetFaults(simulator.Faults{FailSubtree: "mvpnSpmsiTable"})
	get(t, site, "/routers/pe"+draftTree, http.StatusOK).want(t, `id="tree"`, "The PMSIs could not be read").wantNo(t, "65000:1")
}

func TestFirstViewHasNoRate(t *testing.T) {
	pe := gatewaytest.Simulated(t, "pe1", simulator.RFC3812())
	pe.MinInterval = time.Hour // so that no two readings are far enough apart
	site := serve(t, pe)
	first := get(t, site, "/routers/pe1"+rfcTunnel, http.StatusOK)
	first.want(t, "measuring…").wantNo(t, "bit/s")
	_, next, ok := strings.Cut(first.Header().Get("Refresh"), "url=")
	if !ok {
		t.Fatal("the first view does not lead to a second")
	}
	if again := get(t, site, next, http.StatusOK).Header().Get("Refresh"); again != "" {
		t.Errorf("the second view leads to a third: %s", again)
	}
	if live := get(t, site, next+"&live=1", http.StatusOK).Header().Get("Refresh"); live != "10" {
		t.Errorf("a live page has Refresh: %q", live)
	}
}

func TestNoSuchTunnel(t *testing.T) {
	site := serve(t, gatewaytest.Simulated(t, "pe1", simulator.RFC3812()))
	for _, keys := range []string{"2/0/192.168.100.1/192.168.101.1", "*/*/*/*", "1/0/192.168.100.1/x]", "-1/0/1/1", "99999999999/0/1/1"} {
		get(t, site, "/routers/pe1/tunnels/"+keys, http.StatusNotFound).want(t, "pe1 has no such tunnel")
	}
}

func TestEveryListedTunnelHasAPage(t *testing.T) {
	links, trees := regexp.MustCompile(`<td class="name"><a href="([^"]+)"`), 0
	for _, name := range simulator.Scenarios() {
		router, err := simulator.Scenario(name)
		if err != nil {
			t.Fatal(err)
		}
		site := serve(t, gatewaytest.Simulated(t, name, router))
		for _, link := range links.FindAllStringSubmatch(get(t, site, "/routers/"+name, http.StatusOK).Body.String(), -1) {
			page := get(t, site, link[1], http.StatusOK)
			if page.wantNo(t, "could not be read"); page.has(`id="tree"`) {
				page.want(t, `id="destinations"`)
				trees++
			}
		}
	}
	if trees == 0 {
		t.Error("no scenario has a tree")
	}
}
