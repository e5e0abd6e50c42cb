package rows

import (
	"cmp"
	"encoding/csv"
	"io"
	"iter"

	"github.com/stackel/stackel/internal/csvtable"
)

// A Source yields the cells of each row in turn, or an error that ends it.
type Source = iter.Seq2[[]Cell, error]

// WriteCSV writes a header and the rows. Text that a spreadsheet would run as a
// formula stays text.
func WriteCSV(w io.Writer, columns []string, source Source) error {
	table, fields := csv.NewWriter(w), make([]string, len(columns))
	for j, name := range columns {
		fields[j] = csvtable.TextField(name)
	}
	if err := table.Write(fields); err != nil {
		return err
	}
	for cells, err := range source {
		if err != nil {
			return err
		}
		for j, c := range cells {
			if fields[j] = c.String(); c.IsText() {
				fields[j] = csvtable.TextField(fields[j])
			}
		}
		if err := table.Write(fields); err != nil {
			return err
		}
	}
	table.Flush()
	return table.Error()
}

// WriteJSONLines writes an object for each row, with null for an empty cell.
func WriteJSONLines(w io.Writer, columns []string, source Source) error {
	keys := make([]Cell, len(columns))
	for j, name := range columns {
		keys[j] = cmp.Or(Text(name), `""`) + ":"
	}
	var line []byte
	for cells, err := range source {
		if err != nil {
			return err
		}
		line = append(line[:0], '{')
		for j, c := range cells {
			if j > 0 {
				line = append(line, ',')
			}
			line = append(append(line, keys[j]...), cmp.Or(c, "null")...)
		}
		if _, err := w.Write(append(line, "}\n"...)); err != nil {
			return err
		}
	}
	return nil
}
