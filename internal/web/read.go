package web

import (
	"context"
	"time"

	"github.com/mibgate/mibgate/internal/device"
	"github.com/mibgate/mibgate/internal/translate"
	"github.com/mibgate/mibgate/internal/tree"
)

// readTimeout ends a read that no browser would still be waiting for.
const readTimeout = 2 * time.Minute

// read reads native paths from a router now, whole or not at all. It is the
// only way in which the pages learn anything about a router but its name.
func (s *site) read(ctx context.Context, router source, paths ...string) (*entry, error) {
	ctx, cancel := context.WithTimeout(ctx, readTimeout)
	defer cancel()
	if s.Cluster != nil {
		return s.readThroughOwner(ctx, router.name, paths)
	}
	return s.readDevice(ctx, router.device, paths)
}

func (s *site) readDevice(ctx context.Context, router *device.Device, paths []string) (*entry, error) {
	var matches []tree.Match
	for _, path := range paths {
		elems, err := tree.ParsePath(path)
		if err != nil {
			return nil, err
		}
		found, err := s.Catalog.Schema.Resolve(tree.Native, elems)
		if err != nil {
			return nil, err
		}
		matches = append(matches, found...)
	}
	selection := translate.Select(s.Catalog, matches, translate.Filter{})
	reading, err := router.Read(ctx, selection)
	if err != nil {
		return nil, err
	}
	return assemble(reading.Entries(selection)), nil
}

// under returns the paths of some nodes below a path.
func under(path string, nodes ...string) []string {
	paths := make([]string, len(nodes))
	for i, node := range nodes {
		paths[i] = path + "/" + node
	}
	return paths
}
