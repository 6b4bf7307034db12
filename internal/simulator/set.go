package simulator

import (
	"maps"
	"math"
	"slices"

	"github.com/gosnmp/gosnmp"

	"github.com/mibgate/mibgate/snmpclient"
)

// set applies all of a SET or none of it.
func (tx *Tx) set(varbinds []snmpclient.Varbind) refusal {
	for i, vb := range varbinds {
		o, index := tx.mib.split(vb.Name)
		if status := o.check(vb.Value); status != gosnmp.NoError {
			return refusal{status, i + 1}
		}
		if tx.column(o).find(index) == nil {
			return refusal{gosnmp.NoCreation, i + 1}
		}
	}
	for _, vb := range varbinds {
		o, index := tx.mib.split(vb.Name)
		tx.put(o, index, Exact(vb.Value))
	}
	return refusal{}
}

// check tells whether o, which may be nil, could ever be set to v.
func (o *Object) check(v snmpclient.Value) gosnmp.SNMPError {
	n := int64(v.Number)
	switch {
	case o == nil || !o.Writable:
		return gosnmp.NotWritable
	case v.Type != o.Type:
		return gosnmp.WrongType
	case v.Type == snmpclient.OctetString && !o.limits.allow(int64(len(v.Octets))):
		return gosnmp.WrongLength
	case o.numeric() && !o.limits.allow(n),
		v.Type == snmpclient.Integer && n != int64(int32(n)),
		v.Type == snmpclient.Gauge32 && v.Number > math.MaxUint32,
		o.Enum != nil && !slices.Contains(slices.Collect(maps.Values(o.Enum)), n):
		return gosnmp.WrongValue
	case o.table != nil && o == o.table.status && (n == notReady || n == createAndWait),
		o.table != nil && o == o.table.storage && n >= permanent:
		return gosnmp.WrongValue
	}
	return gosnmp.NoError
}
