package device

import (
	"errors"
	"slices"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/rows"
)

// An objectError is an agent's failure to give one object.
type objectError struct {
	object catalog.Object
	err    error
}

func (e *objectError) Error() string { return "reading " + e.object.Name + ": " + e.err.Error() }
func (e *objectError) Unwrap() error { return e.err }

// breakColumns leaves out of the rest of the pass the one column that a batch
// failed on, if the pass spares the others and the table has not had one already.
func (p *pass) breakColumns(b *batch, err error) bool {
	failure, ok := errors.AsType[*objectError](err)
	if !ok || p.broken == nil || p.broken[b.table].err != nil {
		return false
	}
	var columns rows.Columns
	for id := range b.columns.All() {
		var one rows.Columns
		one.Add(id)
		if slices.Contains(objects(p.sources(&batch{table: b.table, columns: one}), true), failure.object) {
			columns.Add(id)
			delete(p.coverage, b.table.Columns[id])
		}
	}
	// Values that cannot be read again would keep their rows from going.
	table := &p.rows[b.table.ID]
	*table = table.Retain(table.Held().Without(columns), 0)
	p.broken[b.table] = breakage{columns, err}
	return true
}

// A breakage is the columns of a table that could not be read, and why.
type breakage struct {
	columns rows.Columns
	err     error
}

// breakage returns why one of the wanted columns of these tables could not be
// read, or nil. If wanted is nil, all are.
func (p *pass) breakage(tables []*catalog.Table, wanted columnsByTable) error {
	for _, t := range tables {
		if b := p.broken[t]; b.err != nil && (wanted == nil || !b.columns.Intersect(wanted[t]).Empty()) {
			return b.err
		}
	}
	return nil
}
