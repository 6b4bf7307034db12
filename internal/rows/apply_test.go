package rows

import (
	"slices"
	"testing"

	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

// A table of one key and two columns, each row given as its index and three texts.
func table(rows ...[4]string) Table {
	t := Table{Keys: 1, Cells: make([][]value.Value, 3), Time: make([]int64, len(rows))}
	for i, row := range rows {
		t.Index = append(t.Index, snmpclient.NewOID(uint32(row[0][0]-'0')))
		for column, text := range row[1:] {
			if text == "" {
				continue
			}
			if t.Cells[column] == nil {
				t.Cells[column] = make([]value.Value, len(rows))
			}
			t.Cells[column][i] = value.Text(text)
		}
	}
	return t
}

func columns(ids ...int) (set Columns) {
	for _, id := range ids {
		set.Add(id)
	}
	return set
}

func TestApply(t *testing.T) {
	type row = [4]string
	whole, second := []Scope{{}}, []Scope{{Prefix: snmpclient.NewOID(2), Exact: true}}
	for name, c := range map[string]struct {
		patch       Patch
		want        []row
		moved, lost int
	}{
		"nothing changes":                         {Patch{whole, columns(1), table(row{"1", "a", "up"}, row{"2", "b", "up"})}, []row{{"1", "a", "up", "x"}, {"2", "b", "up", "y"}}, 0, 0},
		"a watched column changes in one scope":   {Patch{second, columns(1), table(row{"2", "b", "down"})}, []row{{"1", "a", "up", "x"}, {"2", "b", "down", "y"}}, 1, 0},
		"a row goes and another comes":            {Patch{whole, columns(1, 2), table(row{"2", "b", "up", "y"}, row{"3", "c", "up", "z"})}, []row{{"2", "b", "up", "y"}, {"3", "c", "up", "z"}}, 1, 1},
		"a key changes":                           {Patch{second, columns(0, 1), table(row{"2", "c", "up"})}, []row{{"1", "a", "up", "x"}, {"2", "c", "up", "y"}}, 0, 0},
		"a row that keeps a column keeps its key": {Patch{second, columns(0, 1), table()}, []row{{"1", "a", "up", "x"}, {"2", "b", "", "y"}}, 0, 1},
	} {
		old := table(row{"1", "a", "up", "x"}, row{"2", "b", "up", "y"})
		next, delta := old.Apply(c.patch, columns(1))
		var got []row
		for i, index := range next.Index {
			got = append(got, row{index.String(), next.Cell(i, 0).String(), next.Cell(i, 1).String(), next.Cell(i, 2).String()})
		}
		if !slices.Equal(got, c.want) || len(delta.Moved) != c.moved || len(delta.Lost) != c.lost {
			t.Errorf("%s: got %v with %d moved and %d lost, want %v with %d and %d", name, got, len(delta.Moved), len(delta.Lost), c.want, c.moved, c.lost)
		}
	}
}
