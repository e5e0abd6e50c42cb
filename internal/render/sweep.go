package render

import (
	"math"
	"slices"

	"github.com/stackel/stackel/internal/render/layout"
	"github.com/stackel/stackel/sweep"
)

const (
	mostSweepRows = 21
	mostFailures  = 5
)

// sweepPage shows an excerpt of the rows, and of those that failed. It leaves out
// the columns that say the same of every row, and the notes of rows that went well.
func sweepPage(t *sweep.Table) layout.Page {
	counts := map[string]int{}
	var failures []int
	for i := range t.Len() {
		if counts[t.Text(i, "status")]++; !t.OK(i) {
			failures = append(failures, i)
		}
	}
	tally := layout.Remark(layout.Tally("row", counts))
	if t.Len() == 0 {
		return layout.Page{tally}
	}
	columns, common := sweepColumns(t)
	table := layout.Grid(t.Len(), mostSweepRows, len(columns), mostColumns,
		func(j int) layout.Column { return sweepColumn(t, columns[j]) },
		func(i, j int) string { return sweepCell(t, i, columns[j]) })
	page := layout.Page{table, tally + layout.Remark(common)}
	if len(failures) > 0 {
		page = append(page, failuresTable(t, failures))
	}
	return page
}

// sweepColumns returns the columns to show, and words for those that all rows share.
func sweepColumns(t *sweep.Table) (columns []string, common string) {
	all := t.Columns()
	status, note := slices.Index(all, "status"), slices.Index(all, "note")
	for j, name := range all {
		switch steers := j > status && j < note && (name == "method" || name == "seed"); {
		case j == note:
		case steers && !slices.Contains(t.Varied(), name):
			common += "; " + name + " " + t.Text(0, name)
		default:
			columns = append(columns, name)
		}
	}
	return columns, common
}

func sweepColumn(t *sweep.Table, name string) layout.Column {
	return layout.Column{Name: name, Numeric: slices.ContainsFunc(t.Numbers(name), func(v float64) bool { return !math.IsNaN(v) })}
}

func sweepCell(t *sweep.Table, row int, column string) string {
	v := t.Number(row, column)
	switch {
	case math.IsNaN(v), column == "seed":
		return layout.Shorten(t.Text(row, column), widestCell)
	case slices.Contains(t.Varied(), column):
		return layout.Number(v)
	}
	return layout.Computed(v, layout.Size(t.Numbers(column)...))
}

func failuresTable(t *sweep.Table, failures []int) layout.Table {
	const widestNote = 160
	columns := append(t.Varied(), "status")
	table := layout.Table{Title: "Rows with no answer to rely on", Columns: []layout.Column{{Numeric: true}}}
	for _, name := range columns {
		table.Columns = append(table.Columns, sweepColumn(t, name))
	}
	table.Columns = append(table.Columns, layout.Column{Name: "note"})
	table.Fill(len(failures), mostFailures, func(k int) []string {
		row := []string{layout.Number(float64(failures[k]))}
		for _, name := range columns {
			row = append(row, sweepCell(t, failures[k], name))
		}
		return append(row, layout.Shorten(t.Text(failures[k], "note"), widestNote))
	})
	return table
}
