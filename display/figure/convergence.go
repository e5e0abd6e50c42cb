package figure

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/stackel/stackel/solverlib"
)

const (
	// shortestHistory is the number of iterates from which a history says something.
	shortestHistory = 3
	// precisionFloor stands for zero, and for rounding noise, on a logarithmic axis.
	precisionFloor = 1e-12
)

// Convergence draws the history of the run that found the answer, on a
// logarithmic axis: how far the objective is from its last value, the
// infeasibility, and the size of any further columns of r.Trace that are named.
// Values below 1e-12 are drawn at 1e-12.
func Convergence(r *solverlib.Result, columns ...string) (*plot.Plot, error) {
	if r == nil {
		return nil, errNoResult
	}
	trace := r.Trace
	if trace == nil || len(trace.Rows) == 0 {
		return nil, fmt.Errorf("the method %s kept no history of this solve", r.Method)
	}
	p := newPlot("Convergence of "+foundBy(r), "iteration", "")
	p.X.Tick.Marker = roundTicks{whole: true}
	useLogScale(&p.Y)
	addGrid(p)
	for k, name := range append([]string{"objective", "infeasibility"}, columns...) {
		j := slices.Index(trace.Columns, name)
		if j < 0 {
			return nil, fmt.Errorf("the history has no column %q; it has %s", name, strings.Join(trace.Columns, ", "))
		}
		rows, target := trace.Rows, 0.0
		if k == 0 {
			// The last distance is zero by definition, and would fake a leap.
			name, target, rows = "|objective − last|", rows[len(rows)-1][j], rows[:len(rows)-1]
		}
		points := make(plotter.XYs, len(rows))
		for i, row := range rows {
			points[i] = plotter.XY{X: float64(i), Y: math.Max(math.Abs(row[j]-target), precisionFloor)}
		}
		addNamed(p, name, newSeries(k, points))
	}
	breathe(&p.X)
	breathe(&p.Y)
	return p, nil
}

func foundBy(r *solverlib.Result) string {
	if r.FoundBy != "" {
		return r.FoundBy
	}
	return r.Method
}
