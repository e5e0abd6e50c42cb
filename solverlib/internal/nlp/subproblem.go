package nlp

import (
	"math"

	"github.com/stackel/stackel/solverlib/internal/nlp/qp"
)

// smallestRow is the size, relative to a row's usual one, below which its
// gradient is not scaled up further: such a gradient is mostly rounding.
const smallestRow = 1e-8

// A subproblem is the quadratic model at the iterate, in a box of some radius.
// Its variables are the steps of the free variables, in their units.
type subproblem struct {
	*Solver
	model    *qp.Solver
	column   []int32   // of each variable in the model, or -1 if it is fixed
	free     []int32   // the variable of each column
	kept     []int32   // the rows that are not ignored
	divisor  []float64 // by which each row was scaled
	weight   []float64 // of each row in the violation
	radius   float64
	atRadius bool // the last step was held back by the radius
}

func newSubproblem(s *Solver) subproblem {
	indices := make([]int32, 2*s.n+s.m)
	p := subproblem{
		Solver: s,
		model:  qp.New(s.n, s.m, len(s.jacobian), len(s.hessian)),
		column: indices[:s.n], free: indices[s.n : 2*s.n], kept: indices[2*s.n:],
	}
	allocate(s.m, &p.divisor, &p.weight)
	return p
}

// selectParts leaves the fixed variables and the ignored rows out of the model.
func (p *subproblem) selectParts() {
	p.free, p.kept = p.free[:0], p.kept[:0]
	for j := range p.column {
		p.column[j] = -1
		if p.lower[j] < p.upper[j] {
			p.column[j] = int32(len(p.free))
			p.free = append(p.free, int32(j))
		}
	}
	for i, upper := range p.rowUpper {
		if finite(upper) {
			p.kept = append(p.kept, int32(i))
		}
	}
}

// linearize loads the gradient and the constraints. With guess, the multipliers
// suggest the working set.
func (p *subproblem) linearize(guess bool) {
	m := p.model
	m.Reset(len(p.free))
	for col, j := range p.free {
		unit, c := p.unit[j], &m.Constraints[col]
		m.Gradient[col] = p.gradient[j] * unit
		c.Lower = larger((p.lower[j]-p.x[j])/unit, -p.radius)
		c.Upper = smaller((p.upper[j]-p.x[j])/unit, p.radius)
		if guess && p.z[j] != 0 {
			c.Side = sideOf(p.z[j])
		}
	}
	for _, i := range p.kept {
		divisor := larger(p.rowSize(int(i)), smallestRow*smaller(1, 1/p.weight[i]))
		inverse := 1 / divisor
		for k := p.shape.rowStart[i]; k < p.shape.rowStart[i+1]; k++ {
			if j := p.shape.JacobianCols[k]; p.column[j] >= 0 && p.jacobian[k] != 0 {
				m.AddEntry(p.column[j], p.jacobian[k]*p.unit[j]*inverse)
			}
		}
		side := qp.Inside
		if guess && (p.y[i] != 0 || p.rowLower[i] == 0) {
			side = sideOf(p.y[i])
		}
		lower, upper := (p.rowLower[i]-p.c[i])*inverse, -p.c[i]*inverse
		if divisor*p.weight[i] <= smallestRow && p.excess(int(i), p.c[i])*p.weight[i] <= feasibilityTolerance && p.rowSize(int(i)) == 0 {
			lower, upper = math.Inf(-1), math.Inf(1) // no variable moves it, and it all but holds
		}
		p.divisor[i] = divisor
		m.AddRow(lower, upper, p.weight[i]*divisor, side)
	}
}

func sideOf(multiplier float64) qp.Side {
	if multiplier < 0 {
		return qp.AtLower
	}
	return qp.AtUpper
}

// loadHessian gives the model the curvature of weight*f + multipliers'rows.
func (p *subproblem) loadHessian(weight float64, multipliers []float64) {
	p.curve(weight, multipliers)
	p.model.ClearHessian()
	for k, h := range p.hessian {
		i, j := p.shape.HessianRows[k], p.shape.HessianCols[k]
		if h != 0 && p.column[i] >= 0 && p.column[j] >= 0 {
			p.model.AddCurvature(p.column[i], p.column[j], h*p.unit[i]*p.unit[j])
		}
	}
}

// readRowMultipliers writes the model's multipliers in the rows' own units.
func (p *subproblem) readRowMultipliers(y []float64) {
	clear(y)
	for k, c := range p.model.Constraints[len(p.free):] {
		if i := p.kept[k]; c.Multiplier > 0 || p.rowLower[i] == 0 {
			y[i] = c.Multiplier / p.divisor[i]
		}
	}
}

// readStep sets the trial point, exactly on the bounds that hold it, and their
// multipliers. It returns the length of the step.
func (p *subproblem) readStep(z []float64) (length float64) {
	copy(p.trial.x, p.x)
	clear(z)
	p.atRadius = false
	for col, j := range p.free {
		c, step := &p.model.Constraints[col], p.model.Point[col]
		length = larger(length, math.Abs(step))
		switch {
		case c.Side == qp.AtLower && c.Lower > -p.radius:
			p.trial.x[j], z[j] = p.lower[j], smaller(0, c.Multiplier/p.unit[j])
		case c.Side == qp.AtUpper && c.Upper < p.radius:
			p.trial.x[j], z[j] = p.upper[j], larger(0, c.Multiplier/p.unit[j])
		default:
			p.atRadius = p.atRadius || c.Side != qp.Inside
			p.trial.x[j] = p.snap(int(j), p.x[j]+step*p.unit[j])
		}
	}
	return length
}

// snap puts a value that is within rounding of a bound of variable j on that
// bound, unless the variable was already nearer to it than that.
func (p *subproblem) snap(j int, x float64) float64 {
	rounding := 8 * epsilon * math.Abs(p.x[j])
	switch {
	case x <= p.lower[j]+rounding || p.x[j] == p.lower[j] && x <= p.lower[j]+epsilon*largest(p.model.Point)*p.unit[j]:
		return p.lower[j]
	case x >= p.upper[j]-rounding:
		return p.upper[j]
	}
	return x
}

// curvatureError returns y' times the amount by which the rows at the trial
// point differ from their linear model.
func (p *subproblem) curvatureError(y []float64) (sum float64) {
	for k, i := range p.kept {
		sum += y[i] * (p.trial.c[i] - p.c[i] - p.model.Value(len(p.free)+k)*p.divisor[i])
	}
	return sum
}

// weighted returns the violation of the row values c.
func (p *subproblem) weighted(c []float64) (sum float64) {
	for _, i := range p.kept {
		sum += p.weight[i] * p.excess(int(i), c[i])
	}
	return sum
}

// reweigh makes each row's weight the inverse of its size, if any is off by more
// than the given factor, and reports whether it did.
func (p *subproblem) reweigh(factor float64) bool {
	off := false
	for _, i := range p.kept {
		size := p.rowSize(int(i))
		if size == 0 {
			size = 1
		}
		p.divisor[i] = larger(size, math.Abs(p.c[i]))
		ratio := p.divisor[i] * p.weight[i]
		off = off || ratio >= factor || ratio*factor <= 1 && p.excess(int(i), p.c[i]) > acceptableError
	}
	if off {
		for _, i := range p.kept {
			p.weight[i] = 1 / p.divisor[i]
		}
	}
	return off
}
