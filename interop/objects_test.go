//go:build interop

package interop

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/codec"
	gt "github.com/mibgate/mibgate/internal/gatewaytest"
	"github.com/mibgate/mibgate/internal/simulator"
	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

// rootedDialects returns every dialect, with the drafts where objects.tsv has them.
func rootedDialects(t *testing.T) (dialects []*catalog.Dialect) {
	t.Helper()
	c := gt.Catalog(t)
	for _, d := range c.Dialects {
		root := d.Root
		if root == "" {
			root = simulator.Dotted(map[string]string{"p2mp": simulator.P2MPDraftRoot, "mvpn": simulator.MVPNDraftRoot}[d.Family])
		}
		rooted, err := c.Dialect(d.Family, d.Name, root)
		if err != nil {
			t.Fatal(err)
		}
		dialects = append(dialects, rooted)
	}
	return dialects
}

func moduleOf(p *catalog.Part) mibModule {
	return mibModule{p.Module, cmp.Or(map[string]string{"standard": "ietf", "draft": "drafts"}[p.Dialect.Name], "vendor")}
}

// objectsOf returns all that a source reads.
func objectsOf(s *catalog.Source) []catalog.Object {
	if s.Guard != nil {
		return append(slices.Clip(s.Objects), s.Guard.Object)
	}
	return s.Objects
}

var wireTypes = map[string]snmpclient.Type{
	"INTEGER": snmpclient.Integer, "Integer32": snmpclient.Integer, "Unsigned32": snmpclient.Gauge32, "Gauge32": snmpclient.Gauge32,
	"Counter32": snmpclient.Counter32, "Counter64": snmpclient.Counter64, "TimeTicks": snmpclient.TimeTicks, "IpAddress": snmpclient.IPAddress,
	"OCTET STRING": snmpclient.OctetString, "BITS": snmpclient.OctetString, "OBJECT IDENTIFIER": snmpclient.ObjectIdentifier,
}

func TestMappingsAgreeWithTheMIBs(t *testing.T) {
	list := readObjectList(t)
	for _, d := range rootedDialects(t) {
		t.Run(d.Family+"-"+d.Name, func(t *testing.T) {
			var named []catalog.Object
			for _, trap := range d.Traps {
				named = append(named, trap.Object)
			}
			for _, object := range append(named, d.Probe) {
				known := slices.ContainsFunc(d.Parts, func(p *catalog.Part) bool {
					return object.Name == "" || slices.ContainsFunc(list.all, func(o mibObject) bool {
						return o.module == p.Module && o.name == object.Name && o.oid == object.OID.String()
					}) || p.Module == "IF-MIB" && list.find(t, moduleOf(p), object.Name).oid == object.OID.String()
				})
				if !known && !slices.Contains(july2000Traps, object.OID.String()) {
					t.Errorf("%s is not at %s", object.Name, object.OID)
				}
			}
			for _, part := range d.Parts {
				if len(part.Index) > 0 {
					checkEntry(t, list, part)
				}
				for _, source := range part.Sources {
					checkSource(t, list, source)
				}
			}
		})
	}
}

// july2000Traps are those of a revision of MPLS-LSR-MIB that objects.tsv lacks.
var july2000Traps = []string{"1.3.6.1.3.96.2.0.1", "1.3.6.1.3.96.2.0.2"}

func checkEntry(t *testing.T, list *objectList, part *catalog.Part) {
	t.Helper()
	m := moduleOf(part)
	entry := list.find(t, m, part.Entry.Name)
	if entry.oid != part.Entry.OID.String() {
		t.Errorf("%s is at %s, not %s", entry.name, entry.oid, part.Entry.OID)
	}
	want, implied := list.index(t, m, entry.name)
	var got []string
	for _, key := range part.Index {
		got = append(got, key.Objects...)
		for i, name := range key.Objects {
			o := list.find(t, m, name)
			// All numbers look alike in an index.
			asNumber := func(t snmpclient.Type) snmpclient.Type {
				return cmp.Or(map[snmpclient.Type]snmpclient.Type{snmpclient.Gauge32: snmpclient.Integer}[t], t)
			}
			if asNumber(wireTypes[o.base]) != asNumber(key.Codec.Syntax[i]) {
				t.Errorf("%s is %s, but is decoded as %s", name, o.base, key.Codec.Syntax[i])
			}
			// Octets of a fixed size have no length before them.
			if size := map[string]string{"octet-number": "1", "octets-number": "4"}[key.Type]; o.base == "OCTET STRING" && size != regexp.MustCompile(`^\d+$`).FindString(o.size) {
				t.Errorf("%s has size %s, which type %s does not suit", name, o.size, key.Type)
			}
			if key.Names != nil && o.enums != "" {
				checkNames(t, o, key.Names)
			}
		}
	}
	if !slices.Equal(got, want) || implied != (part.Index[len(part.Index)-1].Type == "implied-text") {
		t.Errorf("%s is indexed by %v (implied: %v), not %v", entry.name, want, implied, got)
	}
	for _, o := range list.all {
		inRow := o.module == m.name && o.dir == m.dir && strings.HasPrefix(o.oid, entry.oid+".")
		if inRow && o.accessible() && simulator.Dotted(o.oid) < part.First.OID {
			t.Errorf("pointers to %s name %s, but %s comes before it", entry.name, part.First.Name, o.name)
		}
	}
}

// neverWritten are the objects that a MIB lets a manager write and the gateway does not.
var neverWritten = map[string]string{
	`MPLS-(TE|LSR)-MIB mpls\w+Owner`:                "the RFCs made it the agent's to say",
	`MPLS-TE-MIB mplsTunnel(Total|Instance)UpTime`:  "a running time, writable by mistake",
	`MPLS-TE-MIB mplsTunnelHopIpv6PrefixLen`:        "which of two columns to write depends on the address",
	`MPLS-LSR-MIB mplsInterfaceConfStorageType`:     "the row has nothing else to store",
	`CISCO-MPLS-LSR-EXT-STD-MIB \w+TunnelPointer`:   "RFC 7453 made it the agent's to say",
	`SNMPv2-MIB sysName`:                            "the gateway configures MPLS, not the system",
	`MPLS-TE-STD-MIB mplsTunnelName lsp-statistics`: "it is written as the tunnel's name",
}

func excused(reasons map[string]string, words ...string) bool {
	for pattern := range reasons {
		if regexp.MustCompile(`^` + pattern + `( |$)`).MatchString(strings.Join(words, " ")) {
			return true
		}
	}
	return false
}

func checkSource(t *testing.T, list *objectList, s *catalog.Source) {
	t.Helper()
	m := moduleOf(s.Part)
	for i, object := range objectsOf(s) {
		o := list.find(t, m, object.Name)
		if o.oid != object.OID.String() || !o.accessible() {
			t.Errorf("%s is %s at %s, but is read at %s", o.name, o.access, o.oid, object.OID)
		}
		if i < len(s.Codec.Syntax) && wireTypes[o.base] != s.Codec.Syntax[i] {
			t.Errorf("%s is %s, but is taken for %s", o.name, o.base, s.Codec.Syntax[i])
		}
		if s.Write != catalog.ReadOnly && i < len(s.Objects) && !o.writable() {
			t.Errorf("%s is %s, but has a write rule", o.name, o.access)
		}
	}
	if s.Keys != nil {
		return
	}
	// The object with the value comes after any that says how to read it.
	last := slices.MaxFunc(s.Objects, func(a, b catalog.Object) int { return cmp.Compare(a.OID, b.OID) })
	o := list.find(t, m, last.Name)
	if o.writable() && s.Write == catalog.ReadOnly && !excused(neverWritten, o.module, o.name, s.Part.Dialect.Family) {
		t.Errorf("%s is %s, but has no write rule", o.name, o.access)
	}
	if s.Write != catalog.ReadOnly && s.Codec.Nature != codec.RowStatus && !inConfig(t, s.Column) {
		t.Errorf("%s has a write rule, but no leaf in config", o.name)
	}
	natures := map[string]codec.Nature{"RowStatus": codec.RowStatus, "TimeStamp": codec.Timestamp}
	if want, ok := natures[o.convention]; ok && s.Codec.Nature != want || (o.convention == "TruthValue") && s.Codec.Kind != value.KindBool {
		t.Errorf("%s is a %s, but is not decoded as one", o.name, o.convention)
	}
	if (o.base == "BITS") != (s.Codec.Kind == value.KindList) {
		t.Errorf("%s is %s, but is not decoded as such", o.name, o.base)
	}
	if s.Names != nil {
		checkNames(t, o, s.Names)
	}
	if s.Write != catalog.ReadOnly && !sameDefault(o, s.Default) {
		t.Errorf("%s has DEFVAL %q, not %q", o.name, o.defval, s.Default)
	}
}

func inConfig(t *testing.T, column *catalog.Column) bool {
	t.Helper()
	return slices.ContainsFunc(gt.Catalog(t).Lists, func(list *catalog.List) bool {
		return slices.ContainsFunc(list.Leaves, func(leaf *catalog.Leaf) bool {
			return leaf.Node.Config && slices.ContainsFunc(leaf.Inputs, func(in catalog.Input) bool { return in.Column == column })
		})
	})
}

// synonyms gives the one name of a meaning that MIBs have other words for.
var synonyms = map[string]string{
	"rsvp": "RSVP_TE", "unconfigured": "NONE", "noTunnelInfo": "NONE",
	"rsvp-p2mp": "RSVP_TE_P2MP", "rsvpP2mp": "RSVP_TE_P2MP",
	"ldp-p2mp": "MLDP_P2MP", "ldpP2mp": "MLDP_P2MP", "ldp-mp2mp": "MLDP_MP2MP", "ldpMp2mp": "MLDP_MP2MP",
	"createdMvrf": "CREATED", "deletedMvrf": "DELETED", "intraAsIpmsi": "I_PMSI",
	"modifiedMvrfIpmsiConfig": "I_PMSI_MODIFIED", "modifiedMvrfDefMdtConfig": "I_PMSI_MODIFIED",
	"modifiedMvrfSpmsiConfig": "S_PMSI_MODIFIED", "modifiedMvrfDataMdtConfig": "S_PMSI_MODIFIED",
}

var affixes = regexp.MustCompile(`^(gmpls|tunnelLsp|tunnel|mdt)|(Generalized)?Label$`)

// sameName reports whether a name is a MIB's label, apart from case, punctuation
// and an affix that all of its enumeration has.
func sameName(label, name string) bool {
	letters := strings.NewReplacer("_", "", "-", "").Replace
	same := func(label string) bool { return strings.EqualFold(letters(label), letters(name)) }
	return same(label) || same(affixes.ReplaceAllString(label, "")) || synonyms[label] == name
}

func checkNames(t *testing.T, o mibObject, names map[int64]string) {
	t.Helper()
	members := o.members()
	for n, name := range names {
		if members[n] == "" {
			t.Errorf("%s has no number %d for %s", o.name, n, name)
		}
	}
	for n, label := range members {
		if !sameName(label, names[n]) {
			t.Errorf("%s has %s(%d), not %s", o.name, label, n, names[n])
		}
	}
}

func sameDefault(o mibObject, got value.Value) bool {
	switch want := strings.Trim(o.defval, "{ }"); want {
	case "", "zeroDotZero", `""`, "'00000000'H": // these read as absent leaves
		return got.String() == ""
	case "'00'h":
		return got.String() == "0x00"
	default:
		return sameName(want, got.String())
	}
}
