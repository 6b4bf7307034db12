package web

import (
	"net/http"
	"testing"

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
