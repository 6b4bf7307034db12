package tree

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/openconfig/goyang/pkg/yang"
)

// A Schema is the tree of all served modules.
type Schema struct {
	Root    *Node
	Modules []Module // sorted by name

	definers map[*Node]string
}

// A Module is a served YANG module, as Capabilities lists it.
type Module struct {
	Name, Organization, Version string
}

// Load compiles every .yang file in a directory tree.
func Load(files fs.FS) (*Schema, error) {
	set := yang.NewModules()
	err := fs.WalkDir(files, ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || path.Ext(name) != ".yang" {
			return err
		}
		text, err := fs.ReadFile(files, name)
		if err != nil {
			return err
		}
		return set.Parse(string(text), name)
	})
	if err == nil {
		err = errors.Join(set.Process()...)
	}
	if err != nil {
		return nil, fmt.Errorf("loading YANG: %w", err)
	}
	s := &Schema{Root: &Node{Config: true}, definers: map[*Node]string{}}
	for _, name := range slices.Sorted(maps.Keys(set.Modules)) {
		module := set.Modules[name]
		if name != module.Name {
			continue // each is also listed under name@revision
		}
		s.Modules = append(s.Modules, describe(module))
		if err := s.adopt(s.Root, yang.ToEntry(module)); err != nil {
			return nil, fmt.Errorf("loading YANG: %w", err)
		}
	}
	return s, nil
}

// Definer returns the module whose text defines a node. For a node of a grouping,
// that need not be the module whose namespace it is in.
func (s *Schema) Definer(n *Node) string { return s.definers[n] }

// describe prefers OpenConfig's semantic version to the revision date.
func describe(module *yang.Module) Module {
	m := Module{Name: module.Name, Version: module.Current()}
	if module.Organization != nil {
		m.Organization = module.Organization.Name
	}
	for _, extension := range module.Extensions {
		if strings.HasSuffix(extension.Keyword, ":openconfig-version") {
			m.Version = extension.Argument
		}
	}
	return m
}

// adopt adds the children of e to n.
func (s *Schema) adopt(n *Node, e *yang.Entry) error {
	for _, entry := range e.Dir {
		module, err := entry.InstantiatingModule()
		if err != nil {
			return err
		}
		child := &Node{Name: entry.Name, Module: module, Parent: n, Config: !entry.ReadOnly()}
		n.Children, s.definers[child] = append(n.Children, child), yang.RootNode(entry.Node).Name
		if entry.IsDir() {
			err = s.adopt(child, entry)
		} else {
			err = child.describeLeaf(entry)
		}
		if err != nil {
			return err
		}
	}
	slices.SortFunc(n.Children, func(a, b *Node) int { return strings.Compare(a.Name, b.Name) })
	for key := range strings.FieldsSeq(e.Key) {
		n.Kind, n.Keys = List, append(n.Keys, n.Child(key))
	}
	return nil
}

func (n *Node) describeLeaf(e *yang.Entry) (err error) {
	n.Kind = Leaf
	if e.IsLeafList() {
		n.Kind = LeafList
	}
	n.Default, _ = e.SingleDefaultValue()
	n.Units = e.Type.Units
	if leaf, ok := e.Node.(*yang.Leaf); ok {
		if leaf.Reference != nil {
			n.Reference = leaf.Reference.Name
		}
		if leaf.Units != nil {
			n.Units = leaf.Units.Name
		}
	}
	for e.Type.Kind == yang.Yleafref {
		if e = e.Find(e.Type.Path); e == nil {
			return fmt.Errorf("%s: its leafref leads nowhere", n)
		}
	}
	if n.Type, err = compileType(e.Type); err != nil {
		return fmt.Errorf("%s: %w", n, err)
	}
	return nil
}

func compileType(y *yang.YangType) (*Type, error) {
	t := &Type{Name: y.Name, Max: math.MaxUint64}
	bounds := y.Length
	switch y.Kind {
	case yang.Ystring:
		t.Base = String
	case yang.Yuint8, yang.Yuint16, yang.Yuint32:
		t.Base, bounds = Uint, y.Range
	case yang.Yuint64:
		t.Base, bounds = Uint64, y.Range
	case yang.Ybool:
		t.Base = Boolean
	case yang.Ybinary:
		t.Base = Binary
	case yang.Yenum:
		t.Base, t.Names = Enumeration, y.Enum.Names()
	case yang.Yidentityref:
		t.Base, t.Modules = Identity, map[string]string{}
		for _, identity := range y.IdentityBase.Values {
			t.Modules[identity.Name] = yang.RootNode(identity).Name
		}
		t.Names = slices.Sorted(maps.Keys(t.Modules))
	case yang.Yunion:
		t.Base = Union
	default:
		return nil, fmt.Errorf("type %s is not supported", y.Kind)
	}
	if len(bounds) > 0 {
		t.Min, t.Max = bounds[0].Min.Value, bounds[len(bounds)-1].Max.Value
	}
	for _, member := range y.Type {
		compiled, err := compileType(member)
		if err != nil {
			return nil, err
		}
		t.Members = append(t.Members, compiled)
	}
	for _, pattern := range y.Pattern {
		compiled, err := regexp.Compile("^(?:" + pattern + ")$")
		if err != nil {
			return nil, err
		}
		t.patterns = append(t.patterns, compiled)
	}
	return t, nil
}
