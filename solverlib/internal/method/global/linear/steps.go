package linear

import (
	"cmp"
	"math"
	"slices"

	"github.com/stackel/stackel/solverlib/internal/mip"
	"github.com/stackel/stackel/solverlib/internal/poly"
)

const (
	// mostSteps is how many steps a stepper keeps.
	mostSteps = 400
	// mostRates bounds the variables times the constraints.
	mostRates = 1 << 20
	// mostPairs is the most variables for which all steps in two of them are tried.
	mostPairs = 60
	// leastRoom is the share of a row's unit by which a point must be short of an obstacle.
	leastRoom = 0.01
)

// A stepper finds, without solving the player's problem, steps of its
// variables that lower its cost at every point and are feasible at
// a given one, which may be fractional. The player's rows and cost are linear.
type stepper struct {
	*responder
	rates [][]float64 // by variable: the change in each constraint
	costs []float64
	units []float64 // by constraint: a number of which its body is a multiple, or zero
	sizes []float64 // by constraint: its largest coefficient

	steps         []step
	learned       int       // steps from the player's answers; they take turns in being replaced
	totals, terms []float64 // workspace, by constraint
	room          []float64 // by constraint: the change that breaks it at the present point
}

// A step lowers the player's cost.
type step struct {
	changes []change // in the constraints that it can break
}

type change struct {
	constraint int32
	by         float64
}

// newStepper returns nil unless the player is linear and of moderate size.
func newStepper(r *responder, integer []bool) *stepper {
	if len(r.variables)*len(r.constraints) > mostRates || !r.cost.IsAffine() ||
		slices.ContainsFunc(r.constraints, func(c constraint) bool { return !c.Body.IsAffine() }) {
		return nil
	}
	s := &stepper{responder: r, rates: make([][]float64, len(r.variables)), costs: make([]float64, len(r.variables))}
	for k := range s.rates {
		s.rates[k] = make([]float64, len(r.constraints))
	}
	for _, t := range r.cost {
		s.costs[r.place[t.J]] = t.C
	}
	for i, c := range r.constraints {
		_, terms := c.Body.Offset()
		size := 0.0
		for _, t := range terms {
			if size = max(size, math.Abs(t.C)); r.place[t.J] != poly.None {
				s.rates[r.place[t.J]][i] = t.C
			}
		}
		s.units, s.sizes = append(s.units, terms.Step(integer)), append(s.sizes, size)
	}
	s.totals, s.terms = make([]float64, len(s.sizes)), make([]float64, len(s.sizes))
	s.addShortSteps()
	return s
}

// addShortSteps keeps the steps of one unit in one or two variables that can
// break the least.
func (s *stepper) addShortSteps() {
	direction := make([]float64, len(s.variables))
	try := func(k int, more func(int)) {
		for _, sign := range [...]float64{1, -1} {
			if direction[k] = sign; s.program.Integer[k] {
				if candidate, ok := s.stepOf(direction); ok {
					s.steps = append(s.steps, candidate)
				}
				more(k)
			}
		}
		direction[k] = 0
	}
	for k := range direction {
		try(k, func(k int) {
			for other := 0; other < k && len(direction) <= mostPairs; other++ {
				try(other, func(int) {})
			}
		})
	}
}

// stepOf returns the step in a direction, if that lowers the cost and keeps the equalities.
func (s *stepper) stepOf(direction []float64) (step, bool) {
	const leastGain, roundoff = 1e-7, 1e-14 // of the terms
	var gain, size float64
	for k, d := range direction {
		gain, size = gain-d*s.costs[k], size+math.Abs(d*s.costs[k])
	}
	if gain <= leastGain*size {
		return step{}, false
	}
	totals, terms := s.totals, s.terms
	clear(totals)
	clear(terms)
	for k, d := range direction {
		if d != 0 {
			for i, rate := range s.rates[k] {
				totals[i] += d * rate
				terms[i] += math.Abs(d * rate)
			}
		}
	}
	var found step
	for i, by := range totals {
		switch {
		case math.Abs(by) <= roundoff*terms[i]:
		case s.constraints[i].Sense == mip.Equal:
			return step{}, false
		case by > 0:
			found.changes = append(found.changes, change{int32(i), by})
		}
	}
	// The change that is most likely to break its row is tried first.
	slices.SortFunc(found.changes, func(a, b change) int {
		return cmp.Compare(b.by/s.sizes[b.constraint], a.by/s.sizes[a.constraint])
	})
	return found, true
}

// learn keeps the step to a better answer.
func (s *stepper) learn(direction []float64) {
	found, ok := s.stepOf(direction)
	switch {
	case !ok:
	case s.learned < mostSteps:
		s.steps = append(s.steps, found)
		s.learned++
	default:
		s.steps[len(s.steps)-1-s.learned%mostSteps] = found
		s.learned++
	}
}

// objection returns the obstacles to the step that the point is farthest from
// meeting any of. It reports false if no step is feasible there.
func (s *stepper) objection(at mip.Node, budget *mip.Budget) ([]mip.Row, bool) {
	s.room = s.room[:0]
	for i, c := range s.constraints {
		s.room = append(s.room, s.units[i]-c.Body.Value(at.X))
		budget.Used += int64(len(c.Body))
	}
	best, least := -1, infinity
	for k, candidate := range s.steps {
		closeness := 0.0
		for _, c := range candidate.changes {
			left := s.room[c.constraint] - c.by
			if left < leastRoom*max(s.units[c.constraint], leastRoom*s.sizes[c.constraint]) {
				closeness = infinity
			} else {
				closeness += s.sizes[c.constraint] / left
			}
			if closeness >= least {
				break
			}
		}
		if closeness < least {
			best, least = k, closeness
		}
	}
	budget.Used += int64(4 * len(s.steps))
	if best < 0 {
		return nil, false
	}
	rows := make([]mip.Row, len(s.steps[best].changes))
	for k, c := range s.steps[best].changes {
		constant, terms := s.constraints[c.constraint].Body.Offset()
		body := append(make(poly.Poly, 0, 1+len(terms)), poly.Constant(-constant-c.by))
		rows[k] = mip.Row{Body: poly.AppendScaled(body, -1, terms), Sense: mip.Below}
	}
	return rows, true
}
