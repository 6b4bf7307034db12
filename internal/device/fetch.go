package device

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/translate"
	"github.com/mibgate/mibgate/snmpclient"
)

// fetch reads batches into the store: the walks first, then all the GETs together.
func (p *pass) fetch(ctx context.Context, batches []*batch) error {
	var (
		gets []*batch
		mu   sync.Mutex
	)
	group, walking := errgroup.WithContext(ctx)
	group.SetLimit(p.device.config.SNMP.MaxInFlight)
	for _, b := range batches {
		if b.exact {
			gets = append(gets, b)
			continue
		}
		p.clocked = false
		group.Go(func() error {
			cells, err := p.walk(walking, b)
			if fatal := p.diagnose(walking, err); fatal != nil {
				return fatal
			}
			mu.Lock()
			defer mu.Unlock()
			p.settle(b, cells, err)
			return nil
		})
	}
	if err := group.Wait(); err != nil || len(gets) == 0 {
		return err
	}
	return p.getAll(ctx, gets)
}

// diagnose tells a table that the agent hangs on from an agent that is gone,
// and returns an error for the latter. The second opinion is one short try, so
// that a client hears of a dead router before its own deadline.
func (p *pass) diagnose(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if !errors.Is(err, snmpclient.ErrNoReply) && !errors.Is(err, snmpclient.ErrRejected) {
		return nil
	}
	once, cancel := context.WithTimeout(ctx, p.device.config.SNMP.Timeout)
	defer cancel()
	_, gone := p.device.get(once, p.life, nil)
	if gone == nil || errors.Is(gone, errRestarted) {
		return gone
	}
	p.device.noteSilence(ctx, err)
	return err
}

// settle stores a batch's cells, or notes why its table is incomplete.
func (p *pass) settle(b *batch, cells translate.Cells, err error) {
	if err != nil {
		if !p.breakColumns(b, err) {
			p.failed[b.table] = cmp.Or(p.failed[b.table], err)
		}
		return
	}
	columns := b.columns
	for _, source := range p.sources(b) {
		columns.Add(source.Column.ID)
	}
	decoder := translate.Decoder{Profile: p.life.profile, Meter: p.life.meter, Began: p.began.UnixNano(), Report: p.device.noteProblem, Known: p.rows}
	p.apply(b.table, decoder.Decode(b.table, b.scopes, columns, cells), p.began)
}

func (p *pass) sources(b *batch) []*catalog.Source {
	return translate.Sources(p.life.profile, b.table, b.columns)
}

// objects returns the distinct objects behind the sources, without those that
// are only a fallback unless fallbacks is set.
func objects(sources []*catalog.Source, fallbacks bool) []catalog.Object {
	var all []catalog.Object
	for _, source := range sources {
		if source.Guard != nil {
			all = append(all, source.Guard.Object)
		}
		if source.Codec.Fallback && !fallbacks {
			all = append(all, source.Objects[0])
		} else {
			all = append(all, source.Objects...)
		}
	}
	slices.SortFunc(all, func(a, b catalog.Object) int { return cmp.Compare(a.OID, b.OID) })
	return slices.Compact(all)
}

// walk reads a batch of prefixes. It asks for a 32-bit counter only in rows that
// lack its 64-bit twin, provided that other columns show which rows those are.
func (p *pass) walk(ctx context.Context, b *batch) (translate.Cells, error) {
	sources, cells := p.sources(b), translate.Cells{}
	if err := p.walkObjects(ctx, b, objects(sources, false), cells); err != nil {
		return nil, err
	}
	if err := p.mend(ctx, sources, cells); err != nil {
		return nil, err
	}
	var (
		unknown []catalog.Object
		missing []instance
	)
	indexes := sync.OnceValue(cells.Indexes)
	for _, source := range sources {
		if !source.Codec.Fallback {
			continue
		}
		preferred := cells[source.Objects[0].OID]
		witnessed := slices.ContainsFunc(sources, func(other *catalog.Source) bool {
			return !other.Codec.Fallback && len(cells[other.Objects[0].OID]) > 0
		})
		if len(preferred) == 0 || !witnessed {
			unknown = append(unknown, source.Objects[1])
			continue
		}
		for _, index := range lacking(preferred, indexes()) {
			missing = append(missing, instance{source.Objects[1], index})
		}
	}
	if err := p.walkObjects(ctx, b, unknown, cells); err != nil {
		return nil, err
	}
	readings, err := p.device.client.Get(ctx, names(missing))
	if err != nil {
		return nil, err
	}
	return cells, collect(missing, readings, cells)
}

// lacking returns the indexes for which a column has no cell. They are in order,
// and include all of the column's.
func lacking(column []snmpclient.Cell, indexes []snmpclient.OID) (holes []snmpclient.OID) {
	for _, index := range indexes {
		if len(column) > 0 && column[0].Index == index {
			column = column[1:]
		} else {
			holes = append(holes, index)
		}
	}
	return holes
}

func (p *pass) walkObjects(ctx context.Context, b *batch, objects []catalog.Object, cells translate.Cells) error {
	var roots []snmpclient.OID
	for _, scope := range b.scopes {
		for _, object := range objects {
			roots = append(roots, object.OID+scope.Prefix)
		}
	}
	columns, err := p.device.client.Walk(ctx, roots)
	if err != nil {
		return fmt.Errorf("reading %s: %w", p.life.profile.Parts(b.table)[0].Entry.Name, err)
	}
	for i, column := range columns {
		object, prefix := objects[i%len(objects)], b.scopes[i/len(objects)].Prefix
		if column.Err != nil {
			return &objectError{object, column.Err}
		}
		if prefix == "" {
			cells[object.OID] = column.Cells
			continue
		}
		for _, cell := range column.Cells {
			cell.Index = prefix + cell.Index
			cells[object.OID] = append(cells[object.OID], cell)
		}
	}
	return nil
}

// An instance is one cell to GET.
type instance struct {
	object catalog.Object
	index  snmpclient.OID
}

func names(instances []instance) []snmpclient.OID {
	all := make([]snmpclient.OID, len(instances))
	for i, in := range instances {
		all[i] = in.object.OID + in.index
	}
	return all
}

// collect files the readings of instances, which are in index order, under their objects.
func collect(instances []instance, readings []snmpclient.Reading, cells translate.Cells) error {
	for i, in := range instances {
		r := readings[i]
		if r.Err != nil {
			return &objectError{in.object, r.Err}
		}
		if r.Value.Type != snmpclient.Absent {
			cells[in.object.OID] = append(cells[in.object.OID], snmpclient.Cell{Index: in.index, Value: r.Value, At: r.At.UnixNano()})
		}
	}
	return nil
}

// getAll reads batches of whole indexes. sysUpTime rides along, so that a read
// of a few values costs one request.
func (p *pass) getAll(ctx context.Context, batches []*batch) error {
	var instances []instance
	ends := make([]int, len(batches))
	for i, b := range batches {
		wanted := objects(p.sources(b), true)
		for _, scope := range b.scopes {
			for _, object := range wanted {
				instances = append(instances, instance{object, scope.Prefix})
			}
		}
		ends[i] = len(instances)
	}
	readings, clocked, err := p.device.getClocked(ctx, p.life, names(instances))
	if err != nil {
		return err
	}
	p.clocked = clocked
	start := 0
	for i, b := range batches {
		cells := translate.Cells{}
		p.settle(b, cells, collect(instances[start:ends[i]], readings[start:ends[i]], cells))
		start = ends[i]
	}
	return nil
}
