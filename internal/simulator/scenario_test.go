package simulator

import "testing"

func TestEveryScenarioHasTheSystemGroup(t *testing.T) {
	for _, name := range Scenarios() {
		if router := must(Scenario(name)); router.Get("1.3.6.1.2.1.1.3", Scalar).Number == 0 {
			t.Errorf("%s has no sysUpTime", name)
		}
	}
}

func TestTunnelsHave38ValuesEach(t *testing.T) {
	const n = 300
	router, values := Tunnels(n), 0
	for _, vb := range router.Varbinds() {
		if vb.Name.HasPrefix(Dotted("1.3.6.1.2.1.10.166.3.2.2")) || vb.Name.HasPrefix(Dotted("1.3.6.1.2.1.10.166.3.2.9")) {
			values++
		}
	}
	if values != 38*n {
		t.Errorf("%d tunnels have %d values, want %d", n, values, 38*n)
	}
}

func TestTunnelKeysStayUniqueAndInRange(t *testing.T) {
	const n = 140_000
	var last Index
	for i := 1; i <= n; i++ {
		index := NthTunnel(i, n)
		if index <= last || index.Arc(0) > 65535 {
			t.Fatalf("tunnel %d has index %s after %s", i, index, last)
		}
		last = index
	}
}
