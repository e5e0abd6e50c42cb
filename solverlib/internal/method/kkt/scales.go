package kkt

import "math"

// scales frees the method from the units of the follower's objective and rows.
type scales struct {
	objective float64   // the size of the follower's objective, and so of a product λg
	sizes     []float64 // the typical magnitude of each variable

	values, gradient, jacobian []float64
}

// evaluate returns the rows at v.
func (w *Worker) evaluate(v []float64) []float64 {
	w.instance.Fix(w.fixed)
	w.instance.Values(v, w.values)
	return w.values
}

// measureScales reads the sizes from the follower's stationarity at a point with
// no multipliers. Its entries are the objective's slopes, their derivatives by x
// and y its curvature, and those by a multiplier the slopes of that row.
func (w *Worker) measureScales(v []float64) {
	s, shape := w.system, w.instance.Structure()
	w.values = make([]float64, shape.Inequalities+shape.Equalities)
	w.sizes, w.gradient = make([]float64, len(v)), make([]float64, len(v))
	w.jacobian = make([]float64, len(shape.JacobianRows))
	unit := func(j int) float64 { return max(1, math.Abs(v[j])) }
	grow := func(size *float64, to float64) {
		if to = math.Abs(to); to > *size && !math.IsInf(to, 0) {
			*size = to
		}
	}
	for i, slope := range w.evaluate(v)[shape.Inequalities:][:s.y.len()] {
		grow(&w.objective, slope*unit(s.y.start+i))
	}
	w.instance.Derivatives(v, w.gradient, w.jacobian)
	for k, entry := range w.jacobian {
		i, j := int(shape.JacobianRows[k])-shape.Inequalities, int(shape.JacobianCols[k])
		switch {
		case i < 0 || i >= s.y.len():
		case j < s.y.end:
			grow(&w.objective, entry*unit(s.y.start+i)*unit(j))
		case j < s.mu.end:
			grow(&w.sizes[j], entry*unit(s.y.start+i))
		}
	}
	if w.objective == 0 {
		w.objective = 1
	}
	for j, rowSize := range w.sizes {
		switch {
		case j < s.y.end || j >= s.mu.end:
			w.sizes[j] = 1
		case rowSize == 0:
			w.sizes[j] = w.objective
		default:
			w.sizes[j] = w.objective / rowSize
		}
	}
}

// shares returns the two sides of pair i, each relative to its typical size.
func (w *Worker) shares(i int, at *state) (multiplier, slack float64) {
	j := w.system.lambda.start + i
	return at.v[j] / w.sizes[j], w.slack(i, at.v, at.rows) * w.sizes[j] / w.objective
}
