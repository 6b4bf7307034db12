package cluster

import (
	"encoding/json"
	"fmt"
)

// recordVersion is that of the stored record, and of how routers are shared out.
const recordVersion = 1

// A record is all that etcd holds about a member, under the member's lease.
type record struct {
	Version int `json:"version"`
	identity
	// Targets and Digest stand for its target list.
	Targets int    `json:"targets"`
	Digest  string `json:"digest"`
	// Settling means that it has just regained etcd, and gives the others time to.
	Settling bool `json:"settling,omitempty"`
	// Wanted has the slots of its targets, or none once it is leaving.
	Wanted slots `json:"wanted"`
	// Held has the slots that it owns. No two records share one.
	Held slots `json:"held"`
}

// An identity is one process in the cluster, whichever lease it has.
type identity struct {
	Name    string `json:"name"`
	Address string `json:"address"`
	// Key is the fingerprint of a key that the process made as it started.
	Key string `json:"key"`
}

func decodeRecord(data []byte) (*record, error) {
	r := &record{}
	err := json.Unmarshal(data, r)
	if r.Version != recordVersion && (err == nil || r.Version != 0) {
		return nil, fmt.Errorf("its format is version %d, and this gateway knows only %d", r.Version, recordVersion)
	}
	if err != nil {
		return nil, fmt.Errorf("it is damaged: %w", err)
	}
	return r, nil
}
