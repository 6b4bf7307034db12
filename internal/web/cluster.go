package web

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"

	"google.golang.org/grpc/codes"
	grpcstatus "google.golang.org/grpc/status"

	"github.com/mibgate/mibgate/internal/cluster"
	"github.com/mibgate/mibgate/internal/device"
	"github.com/mibgate/mibgate/internal/value"
)

// A source is a router as the pages know it. In a cluster it has no device: it is
// read through its owner, since nobody else may talk to it.
type source struct {
	name   string
	device *device.Device
}

func (r source) Name() string { return r.name }

// sources returns all the routers, sorted by name.
func (s *site) sources() (all []source) {
	if s.Cluster != nil {
		for _, name := range s.Cluster.Routers() {
			all = append(all, source{name: name})
		}
		return all
	}
	for _, d := range s.Fleet.All() {
		all = append(all, source{d.Name(), d})
	}
	return all
}

func (s *site) source(name string) (_ source, exists bool) {
	if s.Cluster != nil {
		return source{name: name}, s.Cluster.Has(name)
	}
	d := s.Fleet.Device(name)
	return source{name, d}, d != nil
}

// owner returns the name of the member that answers for a router now, or "".
func (s *site) owner(router source) string {
	if s.Cluster != nil {
		if peer := s.Cluster.Owner(router.name); peer != nil {
			return peer.Name
		}
	}
	return ""
}

const pageCall cluster.Kind = "page"

// ServeMembers answers the reads of other members' pages, which have already
// decided whether their user may see the router.
func ServeMembers(config Config) {
	s := &site{Config: config}
	s.Cluster.Handle(pageCall, func(ctx context.Context, call cluster.Call, emit func(cluster.Report) error) error {
		var paths []string
		if err := gob.NewDecoder(bytes.NewReader(call.Request)).Decode(&paths); err != nil || len(call.Routers) != 1 {
			return grpcstatus.Error(codes.Internal, "a page's read is malformed")
		}
		name := call.Routers[0]
		router := s.Fleet.Device(name)
		if router == nil {
			return emit(s.Cluster.Absent(name))
		}
		ctx, cancel := router.WhileOpen(ctx)
		defer cancel()
		root, err := s.readDevice(ctx, router, paths)
		if s.Fleet.Device(name) != router {
			return emit(s.Cluster.Absent(name))
		}
		var answer bytes.Buffer
		if err == nil {
			err = gob.NewEncoder(&answer).Encode(root.sent())
		}
		if err != nil {
			return err
		}
		return emit(cluster.Report{Router: name, Messages: [][]byte{answer.Bytes()}})
	})
}

func (s *site) readThroughOwner(ctx context.Context, router string, paths []string) (*entry, error) {
	var request bytes.Buffer
	if err := gob.NewEncoder(&request).Encode(paths); err != nil {
		return nil, err
	}
	answer, err := s.Cluster.Ask(ctx, cluster.Call{Kind: pageCall, Routers: []string{router}, Request: request.Bytes()})
	if err != nil {
		return nil, errors.New(grpcstatus.Convert(err).Message())
	}
	var root sentEntry
	if err := gob.NewDecoder(bytes.NewReader(bytes.Join(answer.Messages, nil))).Decode(&root); err != nil {
		return nil, err
	}
	return root.entry(), nil
}

// A sentEntry is an entry as members send it.
type sentEntry struct {
	Path   string
	Leaves map[string]sentValue
	Lists  map[string][]sentEntry
}

type sentValue struct {
	Kind    value.Kind
	Number  uint64
	Text    string
	Members []string
}

func (e *entry) sent() sentEntry {
	sent := sentEntry{Path: e.Path, Leaves: map[string]sentValue{}, Lists: map[string][]sentEntry{}}
	for name, v := range e.leaves {
		sent.Leaves[name] = sentValue{v.Kind(), v.Uint(), v.String(), v.Members()}
	}
	for name, list := range e.lists {
		for _, member := range list {
			sent.Lists[name] = append(sent.Lists[name], member.sent())
		}
	}
	return sent
}

func (sent sentEntry) entry() *entry {
	e := newEntry(sent.Path)
	for name, v := range sent.Leaves {
		e.leaves[name] = v.value()
	}
	for name, list := range sent.Lists {
		for _, member := range list {
			e.lists[name] = append(e.lists[name], member.entry())
		}
	}
	return e
}

func (v sentValue) value() value.Value {
	switch v.Kind {
	case value.KindUint:
		return value.Uint(v.Number)
	case value.KindBool:
		return value.Bool(v.Text == "true")
	case value.KindText:
		return value.Text(v.Text)
	case value.KindBytes:
		return value.Bytes(v.Text)
	case value.KindList:
		return value.List(v.Members...)
	default:
		return value.Value{}
	}
}
