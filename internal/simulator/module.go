package simulator

import (
	"cmp"
	"embed"
	"encoding/hex"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/mibgate/mibgate/snmpclient"
)

//go:embed modules/*.txt
var modules embed.FS

// Module returns the description in modules/NAME.txt, for [Router.Define].
func Module(name string) string { return string(must(modules.ReadFile("modules/" + name + ".txt"))) }

// Define teaches the router a module under a root, and stores no values. A name
// that the router already knows now means the new object; MODULE::name still
// reaches the old one. The description has a line for each thing, with its
// name, its arcs under the root, its type and its attributes. A column is
// indented under its table and gives only its last arc:
//
//	module EXAMPLE-MIB
//	exampleCount 1.1 Gauge32
//	exampleTable 1.2 TABLE index=number:1..65535,octets:0..32
//	  exampleState 3 INTEGER write enum=up:1,down:2 default=down
//	  exampleStatus 4 RowStatus write
//	exampleDown 0.1 NOTIFICATION
//
// The types are INTEGER, OCTETS, OID, IpAddress, Counter32, Counter64, Gauge32,
// TimeTicks, TruthValue, RowStatus and StorageType. The attributes are:
//
//	write        a SET may change it
//	live         even while its row is active
//	required     a SET that creates the row must give it
//	range=0|4..8 the numbers or sizes that a SET may give
//	enum=a:1,b:2 its members
//	default=X    a number, a member or 0xHEX; else zero, empty or the first member
//	key=N        it repeats part N of its row's index
//	index=...    a table's parts: number, octets, fixed, implied or oid, each with
//	             an optional :range. Only SETs and key= need them.
//	augments=T   every row of table T has one here
//	extends=T    rows here belong to the row of T whose index begins theirs
//	independent  but a SET may create them before that row, and leave them after it
//	tied         and are frozen while that row is active
func (r *Router) Define(root, module string) {
	r.Update(func(tx *Tx) { tx.adopt(must(tx.mib.with(Dotted(root), module))) })
}

var types = map[string]Object{
	"INTEGER":     {Type: snmpclient.Integer},
	"OCTETS":      {Type: snmpclient.OctetString},
	"OID":         {Type: snmpclient.ObjectIdentifier},
	"IpAddress":   {Type: snmpclient.IPAddress},
	"Counter32":   {Type: snmpclient.Counter32},
	"Counter64":   {Type: snmpclient.Counter64},
	"Gauge32":     {Type: snmpclient.Gauge32},
	"TimeTicks":   {Type: snmpclient.TimeTicks},
	"TruthValue":  {Type: snmpclient.Integer, Enum: map[string]int64{"true": 1, "false": 2}},
	"StorageType": {Type: snmpclient.Integer, live: true, Enum: map[string]int64{"other": 1, "volatile": volatile, "nonVolatile": 3, "permanent": permanent, "readOnly": 5}},
	"RowStatus": {Type: snmpclient.Integer, live: true, Enum: map[string]int64{
		"active": active, "notInService": notInService, "notReady": notReady,
		"createAndGo": createAndGo, "createAndWait": createAndWait, "destroy": destroy,
	}},
}

// The values of RowStatus and StorageType (RFC 2579).
const (
	active = iota + 1
	notInService
	notReady
	createAndGo
	createAndWait
	destroy

	volatile  = 2
	permanent = 4
)

// A moduleReader adds what a description holds to a mib.
type moduleReader struct {
	mib    *mib
	root   snmpclient.OID
	module string
	table  *table // the last one read
	entry  snmpclient.OID
}

func (r *moduleReader) read(text string) error {
	margin := -1 // the first line's, so that a description may be indented in Go source
	for line := range strings.Lines(text) {
		fields := strings.Fields(line)
		if len(fields) == 0 || strings.HasPrefix(fields[0], "#") {
			continue
		}
		indent := strings.Index(line, fields[0])
		if margin < 0 {
			margin = indent
		}
		if err := r.line(fields, indent > margin); err != nil {
			return fmt.Errorf("module %s: %s: %w", r.module, fields[0], err)
		}
	}
	return nil
}

func (r *moduleReader) line(fields []string, column bool) error {
	if len(fields) == 2 && fields[0] == "module" {
		r.module = fields[1]
		return nil
	}
	if len(fields) < 3 {
		return errors.New("a line needs a name, arcs and a type")
	}
	name, kind, attributes := fields[0], fields[2], fields[3:]
	arcs, err := snmpclient.ParseOID(fields[1])
	if err != nil {
		return err
	}
	switch kind {
	case "NOTIFICATION":
		r.mib.notifications[name] = r.root + arcs
		return nil
	case "TABLE":
		r.table, r.entry = &table{name: name}, r.root+arcs+Arcs(1)
		r.mib.tables[name], r.mib.tables[r.module+"::"+name] = r.table, r.table
		return r.tableAttributes(attributes)
	}
	o, known := types[kind]
	if !known {
		return fmt.Errorf("unknown type %q", kind)
	}
	o.Module, o.Name, o.OID = r.module, name, r.root+arcs
	if column {
		if r.table == nil {
			return errors.New("a column needs a table above it")
		}
		o.table, o.OID = r.table, r.entry+arcs
		r.table.columns = append(r.table.columns, &o)
		switch kind {
		case "RowStatus":
			r.table.status = &o
		case "StorageType":
			r.table.storage = &o
		}
	}
	r.mib.objects = append(r.mib.objects, &o)
	r.mib.named[name], r.mib.named[r.module+"::"+name] = &o, &o
	return o.setAttributes(attributes)
}

func (r *moduleReader) tableAttributes(attributes []string) (err error) {
	t := r.table
	for _, attribute := range attributes {
		switch key, text, _ := strings.Cut(attribute, "="); key {
		case "index":
			if t.index, err = parseIndex(text); err != nil {
				return err
			}
		case "independent":
			t.independent = true
		case "tied":
			t.tied = true
		case "augments", "extends":
			if t.parent, t.augments = r.mib.tables[text], key == "augments"; t.parent == nil {
				return fmt.Errorf("no table %q is defined", text)
			}
			r.mib.children[t.parent] = append(slices.Clip(r.mib.children[t.parent]), t)
			if t.index == nil {
				t.index = t.parent.index
			}
		default:
			return fmt.Errorf("unknown attribute %q", attribute)
		}
	}
	return nil
}

func (o *Object) setAttributes(attributes []string) (err error) {
	var initial string
	for _, attribute := range attributes {
		switch key, text, _ := strings.Cut(attribute, "="); key {
		case "write":
			o.Writable = true
		case "live":
			o.live = true
		case "required":
			o.required = true
		case "range":
			o.limits, err = parseRanges(text)
		case "enum":
			o.Enum, err = parseEnum(text)
		case "key":
			if o.key, err = strconv.Atoi(text); o.table == nil || o.key < 1 || o.key > len(o.table.index) {
				err = fmt.Errorf("its table's index has no part %s", text)
			}
		case "default":
			initial = text
		default:
			err = fmt.Errorf("unknown attribute %q", attribute)
		}
		if err != nil {
			return err
		}
	}
	v, err := o.parseDefault(initial)
	o.initial = Exact(v)
	return err
}

func parseEnum(text string) (map[string]int64, error) {
	members := map[string]int64{}
	for member := range strings.SplitSeq(text, ",") {
		name, number, _ := strings.Cut(member, ":")
		n, err := strconv.ParseInt(number, 10, 32)
		if err != nil {
			return nil, fmt.Errorf("%q is not name:number", member)
		}
		members[name] = n
	}
	return members, nil
}

func (o *Object) parseDefault(text string) (v snmpclient.Value, err error) {
	v.Type = o.Type
	var n int64
	switch {
	case o.Enum != nil && text == "":
		n = slices.Min(slices.Collect(maps.Values(o.Enum)))
	case o.Enum != nil:
		n, err = o.member(text)
	case o.numeric():
		n, err = strconv.ParseInt(cmp.Or(text, "0"), 10, 64)
	case o.Type == snmpclient.ObjectIdentifier:
		v.Octets = string(Arcs(0, 0))
	case o.Type == snmpclient.IPAddress && text == "":
		v.Octets = addressOctets("0.0.0.0")
	default:
		var octets []byte
		octets, err = hex.DecodeString(strings.TrimPrefix(text, "0x"))
		v.Octets = string(octets)
	}
	v.Number = uint64(n)
	return v, err
}
