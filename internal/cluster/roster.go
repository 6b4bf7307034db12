package cluster

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"maps"
	"slices"

	"github.com/mibgate/mibgate/internal/device"
)

// A roster is a member's target list. It is immutable.
type roster struct {
	targets map[string]*target
	names   []string // sorted
	slots   slots
	// digest covers names and addresses. It is published, so no secret goes into it.
	digest string
}

type target struct {
	config device.Config
	slot   slot
}

func newRoster(configs []device.Config) *roster {
	r := &roster{targets: make(map[string]*target, len(configs))}
	for _, config := range configs {
		t := &target{config, slotOf(config.Name)}
		r.targets[config.Name] = t
		r.slots.add(t.slot)
	}
	r.names = slices.Sorted(maps.Keys(r.targets))
	sum := sha256.New()
	for _, name := range r.names {
		fmt.Fprintf(sum, "%q %q\n", name, r.targets[name].config.SNMP.Address)
	}
	r.digest = hex.EncodeToString(sum.Sum(nil)[:8])
	return r
}
