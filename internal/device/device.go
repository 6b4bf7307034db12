// Package device is one router as the gateway knows it: which dialects it
// speaks, how it is read, and the polling that all its subscribers share.
package device

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/netip"
	"sync"
	"time"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/snmpclient"
)

// Config describes a router.
type Config struct {
	Name string
	SNMP snmpclient.Config
	// Dialects fixes the dialect of some families; a nil one turns its family off.
	Dialects map[string]*catalog.Dialect

	PollInterval time.Duration // for status and counters; 10s if zero
	SlowInterval time.Duration // for columns that seldom change; 2m if zero
	MinInterval  time.Duration // the floor for samples; 1s if zero

	// Write allows Set, and AllowDisruption lets one take a tunnel that is up out
	// of service in order to change it.
	Write, AllowDisruption bool
	// RouterID is the source of tunnels that are made without one.
	RouterID netip.Addr
	// StateDir is where the undo journal is kept.
	StateDir string
	// Custody is set in a cluster, and keeps the journal in StateDir's place.
	Custody Custody
}

// A Device is safe for concurrent use. While nobody is reading it, it sends
// nothing and holds no socket or goroutine.
type Device struct {
	config  Config
	catalog *catalog.Catalog
	client  *snmpclient.Client
	log     *slog.Logger

	probing lock
	writes  writeLog
	ledger  ledger
	health  health
	// closed ends when the device is closed.
	closed context.Context
	close  context.CancelFunc

	mu      sync.Mutex
	life    *life // nil until the router has answered, and after it restarts
	flights map[flightKey]*flight
	poller  *poller // nil while there are no subscribers
}

// New returns a device. It does not contact the router, unless the journal holds
// a Set to undo.
func New(config Config, c *catalog.Catalog, log *slog.Logger) (*Device, error) {
	config.PollInterval = cmp.Or(config.PollInterval, 10*time.Second)
	config.SlowInterval = cmp.Or(config.SlowInterval, 2*time.Minute)
	config.MinInterval = cmp.Or(config.MinInterval, time.Second)
	config.SNMP.Timeout = cmp.Or(config.SNMP.Timeout, snmpclient.DefaultTimeout)
	config.SNMP.MaxInFlight = cmp.Or(config.SNMP.MaxInFlight, snmpclient.DefaultMaxInFlight)
	log = log.With("target", config.Name)
	config.SNMP.Logger = log
	client, err := snmpclient.New(config.SNMP)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", config.Name, err)
	}
	d := &Device{config: config, catalog: c, client: client, log: log, probing: newLock(), flights: map[flightKey]*flight{}}
	d.closed, d.close = context.WithCancel(context.Background())
	d.writes.init(d.undoForReader)
	d.openLedger()
	return d, nil
}

// Name returns the router's name in the configuration.
func (d *Device) Name() string { return d.config.Name }

// ErrClosed ends the streams of a router that has been removed or reconfigured.
var ErrClosed = errors.New("the router was removed or reconfigured; subscribe again")

// Close lets a Set under way finish or undo itself, then ends the device's streams.
// What is still to be undone stays in the journal.
func (d *Device) Close() {
	_ = d.exclusively(context.Background(), func() ([]rowRef, error) {
		d.close()
		d.ledger.stop()
		return nil, nil
	})
}
