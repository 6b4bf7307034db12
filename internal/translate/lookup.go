package translate

import (
	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

// A Lookup finds the rows of one entry of a list whose key is computed. Only the
// columns that name rows are read for the whole table.
type Lookup struct {
	List *catalog.List
	Name value.Value
	// Names is what must have been read before the rows can be found.
	Names *Need
}

// Find returns the indexes of the rows that have the lookup's name, in order.
func (reading Reading) Find(l *Lookup) []snmpclient.OID {
	var indexes []snmpclient.OID
	for _, member := range reading.renderer().names(l.List.Naming).members(l.Name) {
		indexes = append(indexes, reading.Rows[l.List.Table.ID].Index[member])
	}
	return indexes
}

// namesNeed returns what naming all the rows of a table takes.
func namesNeed(naming *catalog.Naming) *Need {
	need := &Need{Table: naming.Everything.To, Naming: true}
	need.addInputs(naming.Inputs, false)
	need.complete(true, false)
	return need
}

// namedNeed is need for a list whose key is computed.
func namedNeed(list *catalog.List, pathKeys []value.Value, leaves []*catalog.Leaf, watching bool) *Need {
	lists := chain(list)
	top, root := lists[0], &Need{Table: lists[0].Table}
	var steady, sampled bool
	for _, leaf := range leaves {
		n := root
		for _, nested := range lists[1:] {
			if nested.Via != nil {
				n = n.follow(nested.Via, leaf.Sampled)
				n.add(n.Table.Anchor, leaf.Sampled)
			}
			n.addInputs(nested.Naming.Inputs, leaf.Sampled)
		}
		n.addInputs(leaf.Inputs, leaf.Sampled)
		steady, sampled = steady || !leaf.Sampled, sampled || leaf.Sampled
	}
	root.addInputs(top.Naming.Inputs, !steady)
	names := namesNeed(top.Naming)
	if name := pathKeys[len(top.Node.PathKeys())-1]; name.Present() && !top.Naming.Constant.Present() {
		root.Lookup = &Lookup{List: top, Name: name, Names: names}
	}
	root.complete(steady, watching)
	switch {
	case root.Lookup != nil:
		// Each reading of the rows checks that they still have the name.
		if sampled {
			root.Sampled = root.Sampled.Union(names.Steady)
		}
		if watching && steady {
			root.Watched = root.Watched.Union(names.Steady)
		}
	case watching && steady:
		// New rows are read whole anyway, so samples need not read every name again.
		root.Steady, root.Sampled = root.Steady.Union(names.Steady), root.Sampled.Without(names.Steady)
	}
	return root
}
