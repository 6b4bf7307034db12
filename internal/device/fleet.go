package device

import (
	"maps"
	"slices"
	"sync"
)

// A Fleet is the routers of a gateway, by name. It is safe for concurrent use.
type Fleet struct {
	mu      sync.RWMutex
	devices map[string]*Device
	changed chan struct{}
}

// NewFleet returns a fleet of the devices.
func NewFleet(devices ...*Device) *Fleet {
	f := &Fleet{changed: make(chan struct{})}
	f.Replace(devices...)
	return f
}

// Replace makes these the fleet's devices. It closes none of those that leave.
func (f *Fleet) Replace(devices ...*Device) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.devices = make(map[string]*Device, len(devices))
	for _, d := range devices {
		f.devices[d.Name()] = d
	}
	close(f.changed)
	f.changed = make(chan struct{})
}

// Changed returns a channel that the next Replace closes.
func (f *Fleet) Changed() <-chan struct{} {
	f.mu.RLock()
	defer f.mu.RUnlock()
	return f.changed
}

// Device returns the router with that name, or nil.
func (f *Fleet) Device(name string) *Device {
	f.mu.RLock()
	defer f.mu.RUnlock()
	return f.devices[name]
}

// All returns the routers, sorted by name.
func (f *Fleet) All() []*Device {
	f.mu.RLock()
	defer f.mu.RUnlock()
	all := make([]*Device, 0, len(f.devices))
	for _, name := range slices.Sorted(maps.Keys(f.devices)) {
		all = append(all, f.devices[name])
	}
	return all
}
