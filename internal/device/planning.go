package device

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/openconfig"
	"github.com/mibgate/mibgate/internal/plan"
	"github.com/mibgate/mibgate/internal/translate"
	"github.com/mibgate/mibgate/snmpclient"
)

// An Editor returns a Set's edits, of either view. It runs while no other Set
// does, so that what it reads still holds when they are applied, and runs again
// if a plan.Claim finds its index taken.
type Editor func(read ReadFunc) ([]plan.Edit, error)

// A ReadFunc reads the router from within a transaction.
type ReadFunc func(*translate.Selection) (translate.Reading, error)

// Fixed returns the editor of edits that do not depend on the router.
func Fixed(edits []plan.Edit) Editor {
	return func(ReadFunc) ([]plan.Edit, error) { return edits, nil }
}

// A Preview is what a Set would send.
type Preview struct {
	Steps   plan.Steps
	Profile *catalog.Profile // to name instances with
}

// Preview plans a Set and sends none of it. If Set would refuse the steps for
// interrupting traffic, it returns them along with that error.
func (d *Device) Preview(ctx context.Context, editor Editor) (Preview, error) {
	steps, err := d.plan(ctx, editor, d.config.AllowDisruption)
	if errors.Is(err, plan.ErrDisruptive) {
		var other error
		if steps, other = d.plan(ctx, editor, true); other != nil {
			err = other
		}
	}
	preview := Preview{Steps: steps, Profile: d.catalog.Profile(nil)}
	if l := d.knownLife(); l != nil {
		preview.Profile = l.profile
	}
	if err != nil {
		err = fmt.Errorf("%s: %w", d.Name(), err)
	}
	return preview, err
}

func (d *Device) plan(ctx context.Context, editor Editor, allowDisruption bool) (steps plan.Steps, err error) {
	if editor == nil {
		return nil, nil
	}
	err = d.withLife(ctx, func(l *life) error {
		p := d.newPass(d.newStore(l))
		read := func(selection *translate.Selection) (translate.Reading, error) {
			err := p.run(ctx, p.jobs(selection.Needs(false), allSince(p.began)))
			reading := p.reading()
			reading.Rows = slices.Clone(reading.Rows)
			return reading, errors.Join(err, p.failure(d.catalog.Tables))
		}
		edits, err := editor(read)
		if err == nil {
			edits, err = openconfig.Translate(openconfig.Router{Catalog: d.catalog, Read: read, ID: d.config.RouterID, AllowDisruption: allowDisruption}, edits)
		}
		if err != nil {
			return err
		}
		router := d.router(ctx, l)
		router.AllowDisruption = allowDisruption
		if steps, err = plan.Make(router, edits); err != nil {
			return err
		}
		return p.finish(ctx)
	})
	return steps, err
}

func (d *Device) router(ctx context.Context, l *life) plan.Router {
	return plan.Router{Catalog: d.catalog, Profile: l.profile, Reader: reader{ctx, d}}
}

// A reader is a plan.Reader for the length of one call.
type reader struct {
	ctx    context.Context
	device *Device
}

func (r reader) Get(names []snmpclient.OID) ([]snmpclient.Value, error) {
	readings, err := r.device.client.Get(r.ctx, names)
	values := make([]snmpclient.Value, len(readings))
	for i, reading := range readings {
		if values[i] = reading.Value; reading.Err != nil {
			return nil, reading.Err
		}
	}
	return values, r.note(err)
}

func (r reader) Walk(roots []snmpclient.OID) ([][]snmpclient.Cell, error) {
	if len(roots) == 0 {
		return nil, nil
	}
	columns, err := r.device.client.Walk(r.ctx, roots)
	cells := make([][]snmpclient.Cell, len(columns))
	for i, column := range columns {
		if cells[i] = column.Cells; column.Err != nil {
			return nil, column.Err
		}
	}
	return cells, r.note(err)
}

func (r reader) note(err error) error {
	if errors.Is(err, snmpclient.ErrNoReply) {
		r.device.noteSilence(r.ctx, err)
	}
	return err
}
