package web

import (
	"context"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/mibgate/mibgate/internal/value"
)

const devicePath = "/device/state"

// The states of a router's health.
const (
	checking    = "checking"
	reachable   = "reachable"
	unreachable = "unreachable"
)

// health is one reading of /device/state. It is immutable.
type health struct {
	State       string
	Checked     time.Time // zero while checking
	Owner       string
	LastError   string
	Overrunning bool
	Booted      value.Value
	Dialects    []dialect
}

type dialect struct{ Family, Name string }

func (s *site) readHealth(ctx context.Context, router source) health {
	root, err := s.read(ctx, router, devicePath)
	if err != nil {
		return health{State: unreachable, Checked: time.Now(), LastError: err.Error()}
	}
	return healthOf(root)
}

func healthOf(root *entry) health {
	const state = "device/state/"
	h := health{
		State: unreachable, Checked: time.Now(),
		Owner: root.Text(state + "owner"), LastError: root.Text(state + "last-error"),
		Overrunning: root.Leaf(state + "overrunning").Bool(), Booted: root.Leaf(state + "boot-time"),
	}
	if root.Leaf(state + "reachable").Bool() {
		h.State = reachable
	}
	for _, name := range slices.Sorted(maps.Keys(root.leaves)) {
		if family, ok := strings.CutPrefix(name, state+"dialects/"); ok {
			h.Dialects = append(h.Dialects, dialect{family, root.Text(name)})
		}
	}
	return h
}
