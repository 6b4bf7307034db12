package simulator

import (
	"github.com/gosnmp/gosnmp"

	"github.com/mibgate/mibgate/snmpclient"
)

// A reading builds the answer to a GET, GETNEXT or GETBULK.
type reading struct {
	*Request
	tx       *Tx
	failing  snmpclient.OID // the subtree that gives genErr, if any
	varbinds []byte
	returned []*Object // one for each value, nil where the object is unknown
}

func (r *reading) run() refusal {
	r.varbinds = make([]byte, 0, 1536)
	if r.Kind == gosnmp.GetRequest {
		return r.get()
	}
	single := len(r.Varbinds)
	if r.Kind == gosnmp.GetBulkRequest {
		single = min(single, r.NonRepeaters)
	}
	walkers := make([]walker, len(r.Varbinds))
	for i, vb := range r.Varbinds {
		walkers[i] = walker{cursor: r.tx.after(vb.Name), position: i + 1, index: vb.Name}
	}
	_, refused := r.step(walkers[:single])
	for more, left := true, r.MaxRepetitions; more && left > 0 && refused == (refusal{}); left-- {
		more, refused = r.step(walkers[single:])
	}
	if refused == tooBig && r.Kind == gosnmp.GetBulkRequest && len(r.varbinds) > 0 {
		return refusal{} // a GETBULK is cut short instead
	}
	return refused
}

func (r *reading) get() refusal {
	for i, vb := range r.Varbinds {
		o, index := r.tx.mib.split(vb.Name)
		v := r.tx.get(o, index)
		switch {
		case v.Type != snmpclient.Absent:
		case o == nil:
			v = noSuchObject
		default:
			v = noSuchInstance
		}
		if refused := r.add(i+1, o, index, v); refused != (refusal{}) {
			return refused
		}
	}
	return refusal{}
}

var (
	noSuchObject   = exception(gosnmp.NoSuchObject)
	noSuchInstance = exception(gosnmp.NoSuchInstance)
	endOfMibView   = exception(gosnmp.EndOfMibView)
)

// A walker follows one varbind of a request, and knows its last instance.
type walker struct {
	cursor
	position int
	object   *Object
	index    Index
}

// step moves each walker on by one, and reports whether any found a value.
func (r *reading) step(walkers []walker) (more bool, refused refusal) {
	for i := range walkers {
		w, v := &walkers[i], endOfMibView
		o, c := w.next()
		for r.v1 && c != nil && c.kind == snmpclient.Counter64 {
			o, c = w.next()
		}
		if c != nil {
			w.object, w.index, v, more = o, c.index, c.at(r.tx.clock), true
		}
		if refused = r.add(w.position, w.object, w.index, v); refused != (refusal{}) {
			break
		}
	}
	return more, refused
}

func (r *reading) add(position int, o *Object, index Index, v snmpclient.Value) refusal {
	if r.failing != "" && nameOf(o, index).HasPrefix(r.failing) {
		return refusal{gosnmp.GenErr, position}
	}
	missing := v == noSuchObject || v == noSuchInstance || v == endOfMibView
	if r.v1 && (missing || v.Type == snmpclient.Counter64) {
		return refusal{gosnmp.NoSuchName, position}
	}
	head, tail := index, Index("")
	if o != nil {
		head, tail = o.OID, index
	}
	longer := appendVarbind(r.varbinds, head, tail, v)
	if len(longer) > r.room {
		return tooBig
	}
	r.varbinds = longer
	if !missing {
		r.returned = append(r.returned, o)
	}
	return refusal{}
}
