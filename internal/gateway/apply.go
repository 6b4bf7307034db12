package gateway

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"sync"
	"time"

	"github.com/mibgate/mibgate/internal/config"
	"github.com/mibgate/mibgate/internal/device"
)

// A router is a device with what it was made from.
type router struct {
	*device.Device
	config device.Config
}

var errPartly = errors.New("the rest of the new configuration is in use")

// apply makes the routers, users and gNMI ports those of a valid configuration.
//
// It first makes all that can exist beside what is running, so that a failure
// changes nothing. What takes over a journal or a port has to wait until its
// predecessor has gone; only a failure there leaves the change incomplete.
func (g *Gateway) apply(c *config.Config) error {
	next := plan{gateway: g, routers: map[string]router{}, ports: map[portKey]*port{}}
	if err := next.prepare(c); err != nil {
		retire(without(next.routers, g.routers), without(next.ports, g.ports))
		return err
	}
	g.guard.Replace(c.Users)
	g.passwords.Store(c.HasPasswords())
	retire(without(g.routers, next.routers), without(g.ports, next.ports))
	var failures []error
	for _, step := range next.afterwards {
		failures = append(failures, step())
	}

	devices := make([]*device.Device, 0, len(next.routers))
	for _, r := range next.routers {
		devices = append(devices, r.Device)
	}
	if g.member != nil {
		g.member.SetTargets(next.shared)
	} else {
		g.fleet.Replace(devices...)
	}
	if g.traps != nil {
		g.traps.replace(c.Targets, g.recipient)
	}
	for key, p := range without(next.ports, g.ports) {
		g.serve(key.String(), p.serve)
	}
	g.routers, g.ports = next.routers, next.ports
	if err := errors.Join(failures...); err != nil {
		return fmt.Errorf("%w; %w", err, errPartly)
	}
	return nil
}

// A plan is the routers and ports that a gateway will have.
type plan struct {
	gateway    *Gateway
	routers    map[string]router
	ports      map[portKey]*port
	afterwards []func() error
	// shared takes the place of routers in a cluster, whose member makes the devices.
	shared []device.Config
}

func (p *plan) prepare(c *config.Config) error {
	// Ports come first: a second gateway that is started by mistake must fail
	// before it touches the first one's journals.
	keys := []portKey{{address: c.Listen}}
	for _, t := range c.Targets {
		if t.Listen != "" {
			keys = append(keys, portKey{target: t.Name, address: t.Listen})
		}
	}
	for _, key := range keys {
		if err := p.addPort(key); err != nil {
			return err
		}
	}
	for _, t := range c.Targets {
		wanted, err := c.Device(t, p.gateway.catalog)
		if err == nil {
			err = p.addRouter(wanted)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (p *plan) addPort(key portKey) error {
	g := p.gateway
	open := func() error {
		opened, err := g.openPort(key)
		if err == nil {
			p.ports[key] = opened
		}
		return err
	}
	switch {
	case g.ports[key] != nil:
		p.ports[key] = g.ports[key]
	case slices.ContainsFunc(slices.Collect(maps.Keys(g.ports)), key.collides):
		p.afterwards = append(p.afterwards, open)
	default:
		return open()
	}
	return nil
}

func (p *plan) addRouter(wanted device.Config) error {
	g := p.gateway
	if g.member != nil {
		p.shared = append(p.shared, wanted)
		return nil
	}
	create := func() error {
		d, err := newDevice(wanted, g.catalog, g.log)
		if err == nil {
			p.routers[wanted.Name] = router{d, wanted}
		}
		return err
	}
	switch old, exists := g.routers[wanted.Name]; {
	case !exists:
		return create()
	case reflect.DeepEqual(old.config, wanted):
		p.routers[wanted.Name] = old
	default:
		p.afterwards = append(p.afterwards, create)
	}
	return nil
}

// without returns the entries of a whose keys are not in b.
func without[K comparable, V router | *port](a, b map[K]V) map[K]V {
	rest := maps.Clone(a)
	for key := range b {
		delete(rest, key)
	}
	return rest
}

// lastWords is how long replies under way are given when their listener closes.
const lastWords = 2 * time.Second

// retire closes routers and ports. The ports take no more RPCs from the start,
// but stay open until the routers' Sets have ended and can be answered.
func retire(routers map[string]router, ports map[portKey]*port) {
	retireWith(func() {
		var closing sync.WaitGroup
		for _, r := range routers {
			closing.Go(r.Close)
		}
		closing.Wait()
	}, ports)
}

func retireWith(closeRouters func(), ports map[portKey]*port) {
	var draining sync.WaitGroup
	for _, p := range ports {
		draining.Go(p.drain)
	}
	closeRouters()
	for _, p := range ports {
		defer time.AfterFunc(lastWords, p.stop).Stop()
	}
	draining.Wait()
}
