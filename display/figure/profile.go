package figure

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
)

// Profile draws a performance profile (Dolan and Moré 2002): for each method, the
// share of problems that it solves within a factor of the least cost of any.
// There is a row of costs for each problem, and in it a positive cost for each
// method, which is NaN or +Inf where the method failed.
func Profile(methods []string, costs [][]float64) (*plot.Plot, error) {
	ratios, err := costRatios(len(methods), costs)
	if err != nil {
		return nil, err
	}
	// The curves run on past their last step, so that their final heights show.
	const narrowest, runOn = 2, 1.1
	widest := math.Pow(slices.Max(append(slices.Concat(ratios...), narrowest)), runOn)
	p := newPlot("Performance profile", "cost, as a multiple of the least", fmt.Sprintf("share of the %d problems", len(costs)))
	useLogScale(&p.X)
	addGrid(p)
	for k, name := range methods {
		steps := plotter.XYs{{X: 1}}
		for i, ratio := range ratios[k] {
			if ratio == 1 { // the curve begins at the share of wins
				steps = steps[:0]
			} else {
				steps = append(steps, plotter.XY{X: ratio, Y: steps[len(steps)-1].Y})
			}
			steps = append(steps, plotter.XY{X: ratio, Y: float64(i+1) / float64(len(costs))})
		}
		curve := newSeries(k, append(steps, plotter.XY{X: widest, Y: steps[len(steps)-1].Y}))
		curve.mark.Radius = 0
		addNamed(p, name, curve)
	}
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 1, widest, 0, 1
	breathe(&p.Y)
	return p, nil
}

// costRatios returns, for each method, its finite ratios to the least cost, in rising order.
func costRatios(methods int, costs [][]float64) ([][]float64, error) {
	if methods == 0 || len(costs) == 0 {
		return nil, errors.New("a profile needs a method and a problem")
	}
	ratios := make([][]float64, methods)
	for i, row := range costs {
		if len(row) != methods {
			return nil, fmt.Errorf("row %d has %d costs for %d methods", i+1, len(row), methods)
		}
		least := math.Inf(1)
		for _, cost := range row {
			if cost <= 0 {
				return nil, fmt.Errorf("row %d has the cost %g, which is not positive", i+1, cost)
			} else if cost < least {
				least = cost
			}
		}
		for k, cost := range row {
			if finite(cost / least) {
				ratios[k] = append(ratios[k], cost/least)
			}
		}
	}
	for _, own := range ratios {
		slices.Sort(own)
	}
	return ratios, nil
}
