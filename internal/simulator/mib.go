package simulator

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"sort"

	"github.com/mibgate/mibgate/snmpclient"
)

// An Object is a scalar or a column that a router knows. It is read-only.
type Object struct {
	Module, Name string
	OID          snmpclient.OID
	Type         snmpclient.Type
	Writable     bool
	Enum         map[string]int64

	table    *table // nil for a scalar
	limits   ranges // of the number, or of the size
	initial  Value
	key      int // which part of the index it repeats, counting from 1
	live     bool
	required bool
}

func (o *Object) numeric() bool {
	return o.Type == snmpclient.Integer || o.Type >= snmpclient.Counter32
}

func (o *Object) member(name string) (int64, error) {
	n, ok := o.Enum[name]
	if !ok {
		return 0, fmt.Errorf("%s has no member %q, only %v", o.Name, name, slices.Sorted(maps.Keys(o.Enum)))
	}
	return n, nil
}

type table struct {
	name            string
	index           []indexPart
	columns         []*Object
	status, storage *Object
	// parent has the rows without which this table's cannot exist. Its index
	// begins this table's.
	parent *table
	// augments says that every row of the parent has one here.
	augments bool
	// independent and tied are the attributes that Router.Define describes.
	independent, tied bool
}

// A mib is the objects of some modules. It is immutable, so routers share it.
type mib struct {
	objects       []*Object // in OID order
	position      map[*Object]int
	named         map[string]*Object
	tables        map[string]*table
	children      map[*table][]*table
	notifications map[string]snmpclient.OID
}

func newMIB() *mib {
	return &mib{
		named: map[string]*Object{}, tables: map[string]*table{},
		children: map[*table][]*table{}, notifications: map[string]snmpclient.OID{},
	}
}

// with returns m and one more module.
func (m *mib) with(root snmpclient.OID, module string) (*mib, error) {
	next := &mib{
		objects: slices.Clone(m.objects), position: map[*Object]int{}, named: maps.Clone(m.named),
		tables: maps.Clone(m.tables), children: maps.Clone(m.children), notifications: maps.Clone(m.notifications),
	}
	if err := (&moduleReader{mib: next, root: root}).read(module); err != nil {
		return nil, err
	}
	slices.SortFunc(next.objects, func(a, b *Object) int { return cmp.Compare(a.OID, b.OID) })
	for i, o := range next.objects {
		if i > 0 && o.OID.HasPrefix(next.objects[i-1].OID) {
			return nil, fmt.Errorf("%s overlaps %s", o.Name, next.objects[i-1].Name)
		}
		next.position[o] = i
	}
	return next, nil
}

// seek returns the position of the object that name lies under, or else of the
// first object after name.
func (m *mib) seek(name snmpclient.OID) (position int, under bool) {
	i := sort.Search(len(m.objects), func(i int) bool { return m.objects[i].OID > name })
	if i > 0 && name.HasPrefix(m.objects[i-1].OID) {
		return i - 1, true
	}
	return i, false
}

// split returns the object and index of an instance, or nil and the whole name.
func (m *mib) split(name snmpclient.OID) (*Object, Index) {
	if i, under := m.seek(name); under {
		return m.objects[i], name[len(m.objects[i].OID):]
	}
	return nil, name
}

// instance is split for an object given by name or in dotted notation.
func (m *mib) instance(object string, index Index) (*Object, Index) {
	if o := m.named[object]; o != nil {
		return o, index
	}
	return m.split(m.oid(object) + index)
}

// oid resolves the name of an object, table or notification, or dotted notation.
func (m *mib) oid(name string) snmpclient.OID { return must(m.resolve(name)) }

func (m *mib) resolve(name string) (snmpclient.OID, error) {
	if o := m.named[name]; o != nil {
		return o.OID, nil
	}
	if t := m.tables[name]; t != nil && len(t.columns) > 0 {
		column := t.columns[0].OID
		oid, _ := column.Split(column.Len() - 2)
		return oid, nil
	}
	if oid, ok := m.notifications[name]; ok {
		return oid, nil
	}
	oid, err := snmpclient.ParseOID(name)
	if err != nil {
		return "", fmt.Errorf("the router has no object named %q", name)
	}
	return oid, nil
}

func (m *mib) table(name string) *table {
	t := m.tables[name]
	if t == nil {
		panic(fmt.Sprintf("simulator: the router has no table named %q", name))
	}
	return t
}
