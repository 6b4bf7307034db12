package device

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/translate"
	"github.com/mibgate/mibgate/snmpclient"
)

// mostTorn is how many rows a column may lack before it is taken to be sparse.
const mostTorn = 16

// mend reads again the rows that came or went during a walk, which has them only
// in the columns that it read later or earlier. A hole may also be the router's
// own, so it first asks for one value that the row lacks and one that it has.
func (p *pass) mend(ctx context.Context, sources []*catalog.Source, cells translate.Cells) error {
	walked := objects(sources, false)
	tests := suspects(walked, cells)
	if len(tests) == 0 {
		return nil
	}
	readings, err := p.device.client.Get(ctx, names(tests))
	if err != nil {
		return err
	}
	var again []instance
	for i := 0; i < len(tests); i += 2 {
		lacked, had := readings[i], readings[i+1]
		if lacked.Value.Type != snmpclient.Absent || had.Err == nil && had.Value.Type == snmpclient.Absent {
			for _, object := range walked {
				again = append(again, instance{object, tests[i].index})
			}
		}
	}
	if readings, err = p.device.client.Get(ctx, names(again)); err != nil {
		return err
	}
	for i, in := range again {
		column, r := cells[in.object.OID], readings[i]
		if r.Err != nil {
			continue
		}
		at, found := findCell(column, in.index)
		if found {
			column = slices.Delete(column, at, at+1)
		}
		if r.Value.Type != snmpclient.Absent {
			column = slices.Insert(column, at, snmpclient.Cell{Index: in.index, Value: r.Value, At: r.At.UnixNano()})
		}
		cells[in.object.OID] = column
	}
	return nil
}

// suspects returns two instances for each row that a nearly full column lacks:
// the hole, and a cell that the walk found.
func suspects(walked []catalog.Object, cells translate.Cells) (tests []instance) {
	walked = slices.DeleteFunc(slices.Clone(walked), func(o catalog.Object) bool { return len(cells[o.OID]) == 0 })
	if !slices.ContainsFunc(walked, func(o catalog.Object) bool {
		column, at := cells[o.OID], cells[walked[0].OID][0].At
		return column[0].At != at || column[len(column)-1].At != at
	}) {
		return nil // it all came in one reply
	}
	// The fullest columns are the least likely to have holes of their own.
	slices.SortStableFunc(walked, func(a, b catalog.Object) int { return len(cells[b.OID]) - len(cells[a.OID]) })
	indexes, holes := cells.Indexes(), map[snmpclient.OID]catalog.Object{}
	for _, object := range walked {
		column := cells[object.OID]
		if n := len(indexes) - len(column); n == 0 || n > min(mostTorn, len(column)) {
			continue
		}
		for _, index := range lacking(column, indexes) {
			if _, known := holes[index]; !known {
				holes[index] = object
			}
		}
	}
	for _, index := range slices.Sorted(maps.Keys(holes)) {
		had := slices.IndexFunc(walked, func(o catalog.Object) bool {
			_, found := findCell(cells[o.OID], index)
			return found
		})
		tests = append(tests, instance{holes[index], index}, instance{walked[had], index})
	}
	return tests
}

func findCell(column []snmpclient.Cell, index snmpclient.OID) (int, bool) {
	return slices.BinarySearchFunc(column, index, func(cell snmpclient.Cell, index snmpclient.OID) int { return cmp.Compare(cell.Index, index) })
}
