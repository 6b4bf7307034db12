package gnmi

import (
	"slices"

	gpb "github.com/openconfig/gnmi/proto/gnmi"

	"github.com/mibgate/mibgate/internal/feed"
	"github.com/mibgate/mibgate/internal/translate"
	"github.com/mibgate/mibgate/internal/tree"
	"github.com/mibgate/mibgate/internal/value"
)

// answer returns a Get's notifications for one path and router: a value per leaf
// in PROTO, and else a value per matched node.
func (q query) answer(entries []translate.Entry, target string, encoding gpb.Encoding) []*gpb.Notification {
	var notifications []*gpb.Notification
	if encoding == gpb.Encoding_PROTO {
		e := newEncoder(q.origin, encoding)
		for change := range feed.Whole(entries) {
			notifications = append(notifications, e.notification(target, change))
		}
		return notifications
	}
	ietf := encoding == gpb.Encoding_JSON_IETF
	var last string
	for _, t := range q.subtrees(entries) {
		// The path up to the innermost entry is the prefix, which its subtrees share.
		path := elems(t.schema.Below(nil), t.pathKeys)
		split := len(path)
		if t.atomic != nil {
			split = len(t.atomic.Below(nil))
		}
		for split > 0 && path[split-1].Key == nil {
			split--
		}
		if t.entry != last || notifications == nil {
			notifications = append(notifications, &gpb.Notification{Prefix: &gpb.Path{Target: target, Origin: q.origin, Elem: path[:split]}, Atomic: t.atomic != nil})
		}
		n := notifications[len(notifications)-1]
		n.Timestamp, last = max(n.Timestamp, t.time), t.entry
		n.Update = append(n.Update, &gpb.Update{Path: &gpb.Path{Elem: path[split:]}, Val: jsonValue(t.append(nil, "", ietf), ietf)})
	}
	return notifications
}

// A subtree is one instance of a matched node.
type subtree struct {
	*jsonNode
	pathKeys []value.Value
	entry    string // identifies the innermost entry that it is or is within
	time     int64
	atomic   *tree.Node // takes that entry's place if it is, or is within, one that is sent whole
}

// A placement says which matched node a leaf is under, and the way down from there.
type placement struct {
	top, entry *tree.Node
	atomic     *tree.Node // the list at or above top whose entries are sent whole, or nil
	keys       int        // in the path to top
	path       []*tree.Node
}

func (q query) placements(part *translate.Part) []placement {
	all := make([]placement, len(part.Leaves))
	for i, leaf := range part.Leaves {
		top := leaf.Node
		for top.Parent != nil && (q.root || !slices.ContainsFunc(q.matches, func(m tree.Match) bool { return m.Node == top })) {
			top = top.Parent
		}
		entry := top
		for entry.Parent != nil && entry.Kind != tree.List {
			entry = entry.Parent
		}
		all[i] = placement{top: top, entry: entry, keys: len(top.PathKeys()), path: leaf.Node.Below(top)}
		if atomic := part.List.Atomic; atomic != nil && slices.Contains(top.Below(nil), atomic.Node) {
			all[i].entry, all[i].atomic = atomic.Node, atomic.Node
		}
	}
	return all
}

// subtrees sorts the entries' leaves into one subtree per instance of a matched node.
func (q query) subtrees(entries []translate.Entry) []*subtree {
	var all []*subtree
	placements := map[*translate.Part][]placement{}
	// Entries are in order, so an instance is complete once another has begun.
	open := map[*tree.Node]*subtree{}
	for _, entry := range entries {
		if placements[entry.Part] == nil {
			placements[entry.Part] = q.placements(entry.Part)
		}
		for i, at := range placements[entry.Part] {
			if !entry.Values[i].Present() {
				continue
			}
			t, keys := open[at.top], entry.Keys[:at.keys]
			if t == nil || !slices.Equal(t.pathKeys, keys) {
				t = &subtree{jsonNode: newJSONNode(at.top, keys[at.keys-len(at.top.Keys):]), pathKeys: keys, entry: at.entry.Path(keys), atomic: at.atomic}
				open[at.top], all = t, append(all, t)
			}
			t.put(at.path, entry.Keys[at.keys:], entry.Values[i])
			t.time = max(t.time, entry.Time)
		}
	}
	return all
}
