package ipynb

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/stackel/stackel/internal/cell"
	"github.com/stackel/stackel/internal/ipynb/similar"
)

// Compare describes each output of a new run that differs from the stored one.
// The notebooks have the same cells. Timings, progress bars and differences
// between numbers within the relative tolerance do not count.
func Compare(stored, fresh *Notebook, tolerance float64) (differences []string) {
	for i, c := range stored.Cells {
		if c.HasTag(ignoreOutputTag) || c.HasTag(skipTag) {
			continue
		}
		was, is := lasting(c.Outputs), lasting(fresh.Cells[i].Outputs)
		if !slices.Equal(kinds(was), kinds(is)) {
			differences = append(differences, fmt.Sprintf("%s has other outputs:\n- %s\n+ %s", fresh.place(i), summary(was), summary(is)))
			continue
		}
		for j := range was {
			if form, difference := compareOutput(was[j], is[j], tolerance); difference != "" {
				differences = append(differences, fmt.Sprintf("%s, output %d (%s): %s", fresh.place(i), j+1, form, difference))
			}
		}
	}
	return differences
}

// lasting returns the outputs that another run must repeat. Where a stream is cut
// into pieces depends on the clock, so the pieces between two displays are joined.
func lasting(outputs []*Output) (kept []*Output) {
	printed := map[string][]string{}
	flush := func() {
		for _, stream := range slices.Sorted(maps.Keys(printed)) {
			kept = append(kept, &Output{Type: StreamOutput, Stream: stream, Text: Text(strings.Join(printed[stream], ""))})
		}
		clear(printed)
	}
	for _, output := range outputs {
		switch {
		case output.Type == StreamOutput:
			printed[output.Stream] = append(printed[output.Stream], string(output.Text))
		case !output.isUpdating():
			flush()
			kept = append(kept, output)
		}
	}
	flush()
	return kept
}

func kinds(outputs []*Output) (names []string) {
	for _, output := range outputs {
		names = append(names, cmp.Or(output.Stream, output.Type))
	}
	return names
}

func summary(outputs []*Output) string {
	parts := kinds(outputs)
	for i, output := range outputs {
		parts[i] += fmt.Sprintf(" %.60q", output.plainText())
	}
	return cmp.Or(strings.Join(parts, ", "), "nothing")
}

func (o *Output) plainText() string {
	if o.ErrorName != nil && o.ErrorText != nil {
		return *o.ErrorName + ": " + *o.ErrorText
	}
	return cmp.Or(string(o.Text), o.Data.Text(cell.PlainText))
}

// compareOutput returns the first form in which two outputs differ, and how. It
// begins with plain text, in which a difference reads best.
func compareOutput(was, is *Output, tolerance float64) (form, difference string) {
	if difference := similar.Text(was.plainText(), is.plainText(), tolerance); difference != "" {
		return cmp.Or(was.Stream, "text"), difference
	}
	old, forms := slices.Sorted(maps.Keys(was.Data)), slices.Sorted(maps.Keys(is.Data))
	if !slices.Equal(old, forms) {
		return "forms", fmt.Sprintf("%v became %v", old, forms)
	}
	for _, form := range forms {
		compare := similar.Text
		switch form {
		case cell.SVG:
			compare = similar.SVG
		case cell.PNG:
			compare = func(was, is string, _ float64) string { return similar.PNG(was, is) }
		}
		if difference := compare(was.Data.Text(form), is.Data.Text(form), tolerance); difference != "" {
			return form, difference
		}
	}
	return "", ""
}
