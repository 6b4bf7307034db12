package cluster

import (
	"maps"
	"reflect"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/mibgate/mibgate/internal/device"
)

// tenants are the devices of the routers that a member owns. They belong to one
// goroutine.
type tenants struct {
	Host
	custodies func(routers []string) []device.Custody
	closed    func() // called, from any goroutine, when a device has closed

	all map[string]*tenant
	// What adjust was last given, and whether it has to look again even so.
	roster *roster
	keep   slots
	stale  atomic.Bool
}

type tenant struct {
	*target
	device  *device.Device
	closing bool
	closed  atomic.Bool
}

func newTenants(host Host, custodies func([]string) []device.Custody, closed func()) *tenants {
	return &tenants{Host: host, custodies: custodies, closed: closed, all: map[string]*tenant{}}
}

// atOnce bounds the journals that are being read from etcd.
const atOnce = 64

// adjust opens the targets in some slots and starts to close all others. It
// reports whether the fleet has changed. A device takes as long to close as the
// Set that it is in, and is not replaced before then.
func (t *tenants) adjust(r *roster, keep slots) (changed bool) {
	if !t.stale.Swap(false) && r == t.roster && keep == t.keep {
		return false
	}
	t.roster, t.keep = r, keep
	var leaving []*tenant
	for name, old := range t.all {
		switch wanted := r.targets[name]; {
		case old.closed.Load():
			delete(t.all, name)
		case old.closing:
		case wanted != nil && keep.has(old.slot) && (wanted == old.target || reflect.DeepEqual(wanted.config, old.config)):
			old.target = wanted
		default:
			old.closing, leaving = true, append(leaving, old)
		}
	}
	opened := t.open(r, keep)
	if len(leaving)+opened == 0 {
		return false
	}
	t.Fleet.Replace(t.devices()...)
	for _, old := range leaving {
		go func() {
			old.device.Close()
			old.closed.Store(true)
			t.stale.Store(true)
			t.closed()
		}()
	}
	return true
}

func (t *tenants) open(r *roster, keep slots) int {
	var group errgroup.Group
	group.SetLimit(atOnce)
	var mu sync.Mutex
	opened := map[string]*tenant{}
	var names []string
	for name, wanted := range r.targets {
		if keep.has(wanted.slot) && t.all[name] == nil {
			names = append(names, name)
		}
	}
	for i, custody := range t.custodies(names) {
		name, wanted := names[i], r.targets[names[i]]
		group.Go(func() error {
			config := wanted.config
			config.Custody = custody
			d, err := t.Open(config)
			if err == nil {
				mu.Lock()
				defer mu.Unlock()
				opened[name] = &tenant{target: wanted, device: d}
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		t.Log.Error("a router that this member owns cannot be served", "cause", err)
	}
	maps.Copy(t.all, opened)
	return len(opened)
}

// devices returns those that are not closing.
func (t *tenants) devices() (open []*device.Device) {
	for _, each := range t.all {
		if !each.closing {
			open = append(open, each.device)
		}
	}
	return open
}

// occupied returns the slots in which a device may still talk to its router.
func (t *tenants) occupied() (busy slots) {
	for _, each := range t.all {
		busy.add(each.slot)
	}
	return busy
}
