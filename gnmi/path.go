package gnmi

import (
	"cmp"
	"slices"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"github.com/openconfig/gnmi/proto/gnmi_ext"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/mibgate/mibgate/internal/translate"
	"github.com/mibgate/mibgate/internal/tree"
	"github.com/mibgate/mibgate/internal/value"
)

// A query is one of a request's paths, resolved.
type query struct {
	origin  string // as the client sent it
	matches []tree.Match
	// root means that the path is /, and the matches are the root's children.
	root bool
}

// join returns the origin and elements of a path under a prefix.
func join(prefix, path *gpb.Path) (origin string, elems []*gpb.PathElem, err error) {
	for _, p := range []*gpb.Path{prefix, path} {
		if len(p.GetElem()) == 0 && len(p.GetElement()) > 0 { //nolint:staticcheck // the deprecated field is refused, not ignored
			return "", nil, status.Error(codes.Unimplemented, "paths must use elem, not the deprecated element")
		}
	}
	if a, b := prefix.GetOrigin(), path.GetOrigin(); a != "" && b != "" && a != b {
		return "", nil, status.Errorf(codes.InvalidArgument, "the prefix has origin %q but the path has %q", a, b)
	}
	return cmp.Or(prefix.GetOrigin(), path.GetOrigin()), slices.Concat(prefix.GetElem(), path.GetElem()), nil
}

func (s *service) resolve(prefix, path *gpb.Path) (query, error) {
	origin, elems, err := join(prefix, path)
	if err != nil {
		return query{}, err
	}
	matches, err := s.Catalog.Schema.Resolve(origin, elems)
	return query{origin: origin, matches: matches, root: len(elems) == 0}, err
}

// filter returns what a read's models and extensions narrow it to.
func (s *service) filter(rpc string, models []*gpb.ModelData, extensions []*gnmi_ext.Extension) (translate.Filter, error) {
	var filter translate.Filter
	for _, extension := range extensions {
		if extension.GetDepth() == nil {
			return filter, unsupportedExtension(extension, rpc)
		}
		filter.Depth = int(extension.GetDepth().GetLevel())
	}
	for _, model := range models {
		if !slices.ContainsFunc(s.Catalog.Schema.Modules, func(m tree.Module) bool { return m.Name == model.GetName() }) {
			return filter, status.Errorf(codes.Unimplemented, "model %q is not served; Capabilities lists those that are", model.GetName())
		}
		filter.Modules = append(filter.Modules, model.GetName())
	}
	slices.Sort(filter.Modules)
	return filter, nil
}

// selection returns the leaves of all the queries.
func (s *service) selection(filter translate.Filter, queries ...query) *translate.Selection {
	var matches []tree.Match
	for _, q := range queries {
		matches = append(matches, q.matches...)
	}
	return translate.Select(s.Catalog, matches, filter)
}

// elems returns the path elements of the nodes, taking their keys in turn.
func elems(nodes []*tree.Node, keys []value.Value) []*gpb.PathElem {
	path := make([]*gpb.PathElem, len(nodes))
	for i, node := range nodes {
		path[i] = &gpb.PathElem{Name: node.Name}
		if len(node.Keys) > 0 {
			path[i].Key = make(map[string]string, len(node.Keys))
		}
		for _, key := range node.Keys {
			path[i].Key[key.Name], keys = keys[0].String(), keys[1:]
		}
	}
	return path
}
