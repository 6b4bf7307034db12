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
}

// NewFleet returns a fleet of the devices.
func NewFleet(devices ...*Device) *Fleet {
	f := &Fleet{devices: map[string]*Device{}}
	for _, d := range devices {
		f.devices[d.Name()] = d
	}
	return f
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
