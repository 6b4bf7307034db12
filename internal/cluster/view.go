package cluster

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"go.etcd.io/etcd/api/v3/mvccpb"
	clientv3 "go.etcd.io/etcd/client/v3"
)

// An entry is a member's key in etcd.
type entry struct {
	record *record // nil if it cannot be read
	err    error
	lease  clientv3.LeaseID
}

func newEntry(kv *mvccpb.KeyValue) entry {
	e := entry{lease: clientv3.LeaseID(kv.Lease)}
	if e.record, e.err = decodeRecord(kv.Value); e.err != nil {
		e.err = fmt.Errorf("the key %q in etcd cannot be read: %w", kv.Key, e.err)
	}
	return e
}

// A view is the members as of one revision of etcd. It is immutable.
type view struct {
	session  *session // that it was seen in
	revision int64
	entries  map[string]entry // by key
	// members has the records that can be read, in the order of their names.
	members []*record
	// err says that some record cannot, so that nobody knows what it holds.
	err error
}

func newView(s *session, revision int64, entries map[string]entry) *view {
	v := &view{session: s, revision: revision, entries: entries}
	for _, key := range slices.Sorted(maps.Keys(entries)) {
		if e := entries[key]; e.err != nil {
			v.err = e.err
		} else {
			v.members = append(v.members, e.record)
		}
	}
	return v
}

// heldByOthers returns the slots of every process but one.
func (v *view) heldByOthers(self identity) (held slots) {
	for _, r := range v.members {
		if r.identity != self {
			held = held.union(r.Held)
		}
	}
	return held
}

// share returns what a member should hold once its record is as given.
func (v *view) share(own *record) slots {
	members := slices.DeleteFunc(slices.Clone(v.members), func(r *record) bool { return r.Name == own.Name })
	at, _ := slices.BinarySearchFunc(members, own, func(a, b *record) int { return strings.Compare(a.Name, b.Name) })
	return assign(slices.Insert(members, at, own))[at]
}

// routes says where to send calls for each slot: to its holder or, while it has
// none, to the last one. That one may have lost only etcd, and still be polling.
type routes struct {
	owners [slotCount]*Peer
	peers  map[identity]*Peer // the members, and the last holders
}

// after returns the routes that follow from a view. It calls connect for each
// process that is new.
func (r *routes) after(v *view, connect func(identity) *Peer) *routes {
	next := &routes{owners: r.owners, peers: map[identity]*Peer{}}
	for _, member := range v.members {
		peer := r.peers[member.identity]
		if peer == nil {
			peer = connect(member.identity)
		}
		next.peers[member.identity] = peer
		for s := range slot(slotCount) {
			if member.Held.has(s) {
				next.owners[s] = peer
			}
		}
	}
	var wanted slots
	for _, member := range v.members {
		wanted = wanted.union(member.Wanted)
	}
	for s, peer := range next.owners {
		switch {
		case peer == nil || next.peers[peer.identity] != nil:
		case wanted.has(slot(s)) || wanted == slots{}:
			next.peers[peer.identity] = peer
		default:
			next.owners[s] = nil
		}
	}
	return next
}
