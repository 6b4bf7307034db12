//go:build interop

package interop

import (
	"context"
	"fmt"
	"log/slog"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/mibgate/mibgate/internal/demo"
	"github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
	"github.com/mibgate/mibgate/internal/web"
)

const draftTreePage = "/tunnels/4/1/192.0.2.1/328"

// A browser is headless Chromium. Run with -artifacts to keep its screenshots.
type browser struct {
	t   *testing.T
	ctx context.Context
}

// startBrowser fails the test if a page logs anything, as Chromium does for a
// script's error, a missing asset or a breach of the content security policy.
func startBrowser(t *testing.T, more ...chromedp.ExecAllocatorOption) browser {
	t.Helper()
	ctx, cancel := context.WithTimeout(context.WithoutCancel(t.Context()), 5*time.Minute)
	t.Cleanup(cancel)
	// chromedp adds --no-sandbox itself, and only for root.
	ctx, cancel = chromedp.NewExecAllocator(ctx, slices.Concat(chromedp.DefaultExecAllocatorOptions[:], more, []chromedp.ExecAllocatorOption{
		chromedp.ExecPath(program(t, "chromium")), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
	})...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	messages, done := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(done)
		for message, err := range messages {
			if err != nil {
				return
			}
			t.Errorf("the page logged: %s", message)
		}
	}()
	t.Cleanup(func() {
		cancel()
		<-done
	})
	b := browser{t, ctx}
	b.do(chromedp.EmulateViewport(1240, 400))
	return b
}

func (b browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	if err := chromedp.Do(b.ctx, steps...); err != nil {
		b.t.Fatal(err)
	}
}

// await waits, through any reloads, until a script's expression is true.
func (b browser) await(expression string) {
	b.t.Helper()
	eventually(b.t, func() error {
		if ok, err := chromedp.Run(b.ctx, chromedp.Evaluate[bool](`document.readyState == "complete" && !!(`+expression+`)`)); err != nil || ok {
			return err
		}
		text, _ := chromedp.Run(b.ctx, chromedp.Evaluate[string]("document.body.innerText"))
		return fmt.Errorf("%s is false on this page:\n%s", expression, text)
	})
}

func (b browser) awaitText(selector, text string) {
	b.t.Helper()
	b.await(fmt.Sprintf("[...document.querySelectorAll(%q)].some(e => e.textContent.includes(%q))", selector, text))
}

func (b browser) click(selector string) {
	b.t.Helper()
	b.do(chromedp.Click(chromedp.CSS(selector)))
}

// shoot checks that the page fits the window, and takes its picture.
func (b browser) shoot(name string) {
	b.t.Helper()
	b.await("document.documentElement.scrollWidth <= innerWidth")
	image, err := chromedp.Run(b.ctx, chromedp.FullScreenshot(100))
	if err == nil {
		err = os.WriteFile(filepath.Join(b.t.ArtifactDir(), name+".png"), image, 0o600)
	}
	if err != nil {
		b.t.Fatal(err)
	}
}

// legibleTree is true if no two boxes of the tree overlap, all lie within the
// drawing, and no two texts in a box overlap or leave it.
const legibleTree = `(() => {
	const box = e => e.getBoundingClientRect(), all = (e, s) => [...e.querySelectorAll(s)].map(box);
	const apart = boxes => boxes.every((a, i) => boxes.slice(0, i).every(b => a.right <= b.left || b.right <= a.left || a.bottom <= b.top + 1 || b.bottom <= a.top + 1));
	const within = (boxes, o) => boxes.every(a => a.left >= o.left - 1 && a.right <= o.right + 1 && a.top >= o.top - 1 && a.bottom <= o.bottom + 1);
	const tree = document.getElementById("tree"), cards = all(tree, "svg svg rect:not(.block)");
	return apart(cards) && within(cards, box(tree)) &&
		[...tree.querySelectorAll("svg")].every(card => apart(all(card, "text")) && within(all(card, "text"), box(card.querySelector("rect"))));
})()`

func servePages(t *testing.T, targets ...*gatewaytest.Target) string {
	t.Helper()
	server := httptest.NewServer(web.New(web.Config{Catalog: gatewaytest.Catalog(t), Fleet: gatewaytest.Start(t, targets...).Fleet}))
	t.Cleanup(server.Close)
	return server.URL
}

// docs/images/tree.png is this test's tree.png.
func TestWebDemo(t *testing.T) {
	d, err := demo.Start("127.0.0.1:0", "127.0.0.1:0", slog.New(slog.DiscardHandler))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(d.Close)
	b := startBrowser(t)
	b.do(chromedp.Navigate("http://" + d.HTTPAddress()))
	b.awaitText(".tabs a", "checking 0")
	b.awaitText(".tabs a", "unreachable 0")
	b.shoot("overview")

	b.click(`a[href="/routers/branch"]`)
	b.awaitText("#tunnels a", "My first P2MP tunnel")
	b.click("#tunnels a")
	b.awaitText("#tree .branch", "Mbit/s")
	b.awaitText("#tree .branch", "label 9")
	b.awaitText("#tree .leaf", "192.0.2.66")
	b.await(legibleTree)
	b.shoot("fork")

	b.do(chromedp.Navigate("http://" + d.HTTPAddress() + "/routers/root" + draftTreePage))
	b.awaitText("#tree .branch", "Mbit/s")
	b.awaitText("#tree .rider", "S-PMSI")
	b.await(legibleTree)
	b.shoot("tree")
}

func TestWebCopiesAPathThatGNMIServes(t *testing.T) {
	pe := gatewaytest.Simulated(t, "pe", simulator.MVPN())
	b := startBrowser(t)
	b.do(chromedp.Navigate(servePages(t, pe) + "/routers/pe" + draftTreePage))
	b.awaitText("#tree .branch", "bit/s")

	paths, err := chromedp.Run(b.ctx, chromedp.Evaluate[[]string](`[...document.querySelectorAll(".path code")].map(e => e.textContent)`))
	// The tunnel, its tree, two PMSIs, a branch and two destinations.
	if err != nil || len(paths) != 7 {
		t.Fatalf("the page has the paths %q (%v)", paths, err)
	}
	client := gatewaytest.Start(t, pe)
	for _, path := range paths {
		if len(client.Read(t, path)) == 0 {
			t.Errorf("gNMI has nothing at %s", path)
		}
	}

	b.click("#branches button")
	b.awaitText("#branches button", "Copied")
	b.click(".brand")
	b.awaitText("#routers", "reachable")
	b.do(chromedp.Focus(chromedp.CSS("input[name=q]")), chromedp.KeyEvent("v", chromedp.KeyModifiers(chromedp.ModifierCtrl)))
	b.await(`document.querySelector("input[name=q]").value ==
		"/te/tunnels/tunnel[index=4][instance=1][ingress=192.0.2.1][egress=328]/p2mp/branches/branch[id=0x00000001]"`)
}

func TestWebWithoutScript(t *testing.T) {
	router := simulator.Tunnels(120)
	router.Put("mplsTunnelOperStatus", simulator.NthTunnel(53, 120), simulator.Enum("down"))
	silent := gatewaytest.Simulated(t, "pe2", simulator.RFC3812())
	silent.Agent.SetFaults(simulator.Faults{Silent: true})
	silent.SNMP.Timeout = 10 * time.Millisecond
	b := startBrowser(t, chromedp.Flag("blink-settings", "scriptEnabled=false"))
	b.do(chromedp.Navigate(servePages(t, gatewaytest.Simulated(t, "pe1", router), silent)))
	b.awaitText(".tabs a", "checking 0")
	b.awaitText("#routers", "no reply")
	b.shoot("routers")

	b.click(`a[href="/routers/pe1"]`)
	b.awaitText(".pager", "1–50 of 120")
	b.await(`document.querySelector(".path button").hidden`)
	b.click("a[rel=next]")
	b.awaitText(".pager", "51–100 of 120")
	b.shoot("tunnels")
	b.do(chromedp.SendKeys(chromedp.CSS("input[name=q]"), "tunnel-117\r"))
	b.awaitText(".pager", "1–1 of 1")
	b.click("#tunnels a")
	b.awaitText("#rate", "bit/s")
	b.await(`document.querySelectorAll(".route li").length == 2`)
	b.shoot("route")
}

func TestWebLargeTreeInTheDark(t *testing.T) {
	router := simulator.P2MPBranch(simulator.P2MPDraftRoot)
	router.Update(func(tx *simulator.Tx) {
		for i := range 198 {
			address, branch, status := fmt.Sprint("203.0.113.", i+1), "00000432", "up"
			if i >= 170 {
				address, branch = fmt.Sprintf("2001:db8:aaaa:bbbb::%x", i), "00000017"
			}
			if i%60 == 59 {
				status = []string{"down", "lowerLayerDown", "testing"}[i/60]
			}
			tx.AddRow("mplsTeP2mpTunnelDestTable", simulator.RootDestination(simulator.P2MPSignalled, address), simulator.Row{
				"mplsTeP2mpTunnelDestBranchOutSegment": simulator.Hex(branch), "mplsTeP2mpTunnelDestOperStatus": simulator.Enum(status),
			})
		}
	})
	b := startBrowser(t, chromedp.Flag("blink-settings", "preferredColorScheme=0"))
	b.do(chromedp.Navigate(servePages(t, gatewaytest.Simulated(t, "p1", router)) + "/routers/p1" + draftTreePage))
	b.awaitText("#tree .branch", "bit/s")
	b.await(`document.querySelectorAll("#tree .leaf").length == 200 && document.querySelectorAll("#tree .leaf.bad").length == 2`)
	b.await(`getComputedStyle(document.body).backgroundColor.match(/\d+/g).every(level => level < 64)`)
	b.await(legibleTree + ` && document.getElementById("tree").height.baseVal.value < 1800`)
	b.shoot("large")
	b.click("#tree .leaf.bad")
	b.awaitText("tr:target", "203.0.113.60")
}

func TestWebHostileNames(t *testing.T) {
	const (
		markup = `</title></svg><img src=x onerror="console.log(1)"><script>console.log(2)</script>'{{.}}&amp;`
		name   = `<i>"pe'?#%41&é`
	)
	router := simulator.MVPN()
	router.Put("mplsTunnelName", simulator.P2MPSignalled, simulator.Text(markup))
	router.Put("mplsTunnelDescr", simulator.P2MPSignalled, simulator.Text(markup+"\x1b[2J\xff"+strings.Repeat("W", 150)))
	router.Put("ifName", simulator.Arcs(12), simulator.Text(markup))
	site, b := servePages(t, gatewaytest.Simulated(t, name, router)), startBrowser(t)
	inert := func(selector, text string) {
		t.Helper()
		b.awaitText(selector, text)
		b.await(`document.scripts.length == 1 && document.images.length == 1`)
	}

	b.do(chromedp.Navigate(site))
	b.awaitText(".tabs a", "checking 0")
	inert("#routers a", name)
	b.click("#routers a")
	inert("#tunnels a", markup)
	b.do(chromedp.Navigate(site + "/routers/" + url.PathEscape(name) + "?q=" + url.QueryEscape(markup)))
	inert(".pager", "1–1 of 1")
	b.await(fmt.Sprintf(`document.querySelector("input[name=q]").value == %q`, markup))
	b.click("#tunnels a")
	b.awaitText("#tree .branch", "bit/s")
	for _, selector := range []string{"head title", "h1", "#tree .branch title", "#branches td"} {
		inert(selector, markup)
	}
	inert(".description", `\x1b[2J\xff`)
	b.await(legibleTree)
	b.shoot("hostile")
	b.do(chromedp.EmulateViewport(390, 800))
	b.shoot("narrow")
}
