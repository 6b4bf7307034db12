// Package demo runs simulated routers behind a gateway on loopback, and shows
// them as a gNMI client sees them.
package demo

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"slices"
	"time"

	"github.com/mibgate/mibgate/internal/config"
	"github.com/mibgate/mibgate/internal/gateway"
	"github.com/mibgate/mibgate/internal/simulator"
	"github.com/mibgate/mibgate/snmpclient"
)

// root is the router at the root of the P2MP tree: the one that may be written,
// and whose destination flaps.
const root = "root"

type router struct {
	name, scenario, about string
	drafts                []string // the families that it has at a provisional root
}

var routers = []router{
	{root, "mvpn", "the root of the P2MP draft's tree, with a multicast VPN over it", []string{"p2mp", "mvpn"}},
	{"branch", "p2mp-branch", "where that tree forks", []string{"p2mp"}},
	{"leaf", "p2mp-leaf", "one of its ends", []string{"p2mp"}},
	{"rfc3812", "rfc3812", "the head end in RFC 3812's example", nil},
}

var draftRoots = map[string]string{"p2mp": simulator.P2MPDraftRoot, "mvpn": simulator.MVPNDraftRoot}

// A Demo is the routers and their gateway.
type Demo struct {
	*gateway.Gateway
	agents   []*simulator.Agent // in the order of routers
	stateDir string
}

// Start serves gNMI and HTTP on these addresses until Close. It keeps its files
// in a temporary directory.
func Start(listen, http string, log *slog.Logger) (*Demo, error) {
	dir, err := os.MkdirTemp("", "mibgate-demo-")
	if err != nil {
		return nil, err
	}
	d := &Demo{stateDir: dir}
	if err := d.start(&config.Config{Listen: listen, HTTP: http, Traps: "127.0.0.1:0", StateDir: dir}, log); err != nil {
		d.Close()
		return nil, err
	}
	return d, nil
}

func (d *Demo) start(c *config.Config, log *slog.Logger) (err error) {
	for _, r := range routers {
		scenario, err := simulator.Scenario(r.scenario)
		if err != nil {
			return err
		}
		// Traps are told apart by their community, as all come from one address.
		agent, err := simulator.Serve(scenario, simulator.Options{Community: r.name})
		if err != nil {
			return err
		}
		d.agents = append(d.agents, agent)
		target := config.Target{MIBs: map[string]config.MIB{}}
		target.Name, target.Write = r.name, r.name == root
		target.SNMP = snmpclient.Config{Address: agent.Addr(), Community: snmpclient.Secret(r.name), Retries: 2}
		for _, family := range r.drafts {
			target.MIBs[family] = config.MIB{Dialect: "draft", Root: simulator.Dotted(draftRoots[family])}
		}
		c.Targets = append(c.Targets, target)
	}
	if d.Gateway, err = gateway.Start(c, log); err != nil {
		return err
	}
	for _, agent := range d.agents {
		if err := agent.SetTrapTarget(simulator.TrapTarget{Address: d.TrapAddress()}); err != nil {
			return err
		}
	}
	return nil
}

// Close stops everything and removes the files.
func (d *Demo) Close() {
	if d.Gateway != nil {
		d.Gateway.Close()
	}
	for _, agent := range d.agents {
		agent.Close()
	}
	_ = os.RemoveAll(d.stateDir)
}

// FlapPeriod is how often the demo is meant to flap.
const FlapPeriod = 20 * time.Second

// Flap takes one destination down for the last quarter of each period, with a
// trap each way, until the context ends or the gateway fails.
func (d *Demo) Flap(ctx context.Context, period time.Duration) error {
	agent := d.agents[slices.IndexFunc(routers, func(r router) bool { return r.name == root })]
	destination := simulator.RootDestination(simulator.P2MPSignalled, flapping)
	for {
		for _, step := range []struct {
			after time.Duration
			event func(simulator.Index) error
		}{{period * 3 / 4, agent.DestinationDown}, {period / 4, agent.DestinationUp}} {
			select {
			case <-ctx.Done():
				return nil
			case err := <-d.Failed():
				return err
			case <-time.After(step.after):
			}
			// Someone may have deleted the tree, or shut it down.
			if agent.Router().Get("mplsTunnelOperStatus", simulator.P2MPSignalled).Number != tunnelUp {
				continue
			}
			_ = step.event(destination) // fails only if it has been deleted
		}
	}
}

const (
	flapping = "192.0.2.66"
	tunnelUp = 1
)

// Guide returns what to try next.
func (d *Demo) Guide() string {
	const configured = "/te/tunnels/tunnel[index=4][instance=0][ingress=192.0.2.1][egress=328]"
	text := fmt.Sprintf("Status page: http://%s/\n\nTry these with gnmic (https://gnmic.openconfig.net):\n", d.HTTPAddress())
	for _, example := range []struct{ about, command string }{
		{"The tree where it forks", "get --target branch --path /te/tunnels/tunnel/p2mp"},
		{"The multicast VPN that rides on it", "get --target root --path /mvpn/vrfs/vrf/s-pmsis"},
		{"Every router's RSVP sessions, in OpenConfig", "get --target '*' --path /network-instances/network-instance/mpls/signaling-protocols/rsvp-te/sessions"},
		{"Branch counters and rates", "subscribe --target branch --path /te/tunnels/tunnel/p2mp/branches --stream-mode sample --sample-interval 2s"},
		{fmt.Sprintf("%s flaps every %s, and a trap brings the news", flapping, FlapPeriod),
			"subscribe --target root --path /te/tunnels/tunnel/p2mp/destinations/destination/state/oper-status --stream-mode on-change"},
		{"Change the root router", "set --target root --update-path '" + configured + "/config/admin-status' --update-value DOWN"},
	} {
		text += fmt.Sprintf("\n  # %s\n  gnmic -a %s --tls-ca '%s' %s\n", example.about, d.Address(), d.CAFile(), example.command)
	}
	return text
}
