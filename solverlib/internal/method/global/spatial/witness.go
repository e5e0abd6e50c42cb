package spatial

import (
	"math"
	"slices"

	"github.com/stackel/stackel/solverlib/internal/bnb"
	"github.com/stackel/stackel/solverlib/internal/expr"
	"github.com/stackel/stackel/solverlib/internal/expr/interval"
	"github.com/stackel/stackel/solverlib/internal/problem"
)

const (
	// poolSize is how many of the follower's answers are remembered, and
	// poolTries how many of the best of them are tried on a box.
	poolSize, poolTries = 32, 3
	// fittingSteps bounds the steps that move an answer into the feasible set.
	fittingSteps = 8
	// leastCut is the relative margin by which a cut must be violated, and
	// betterCut the factor by which it must then outdo those that a box has.
	leastCut, betterCut = 1e-12, 1.2
)

// A witness w is feasible for the follower at every x of a box. So at a
// solution in that box f(x, y) <= f(x, w): the cut of Mitsos, Lemonidis and
// Barton (2008). A witnessPool makes witnesses from answers seen before.
type witnessPool struct {
	p       *problem.Problem
	slopes  followerSlopes
	numbers *expr.Machine
	ranges  *interval.Machine

	answers [][]float64
	values  []float64 // of each answer, at the x in hand
	oldest  int
	witness []float64
	work    int // in instructions
}

// followerSlopes is the follower's functions, and the Jacobian of its inequalities by y.
type followerSlopes struct {
	tape       *expr.Tape
	rows, cols []int32
}

const (
	outputValues = iota
	outputSlopes
)

func compileSlopes(w problem.Workbench) followerSlopes {
	jacobian := w.G.Jacobian(problem.Bodies(w.Follower.Inequalities), w.Follower.Variables)
	inputs := [][]expr.Node{w.Leader.Variables, w.Follower.Variables}
	return followerSlopes{w.G.Compile(inputs, [][]expr.Node{w.Follower.Functions(), jacobian.Entries}), jacobian.Rows, jacobian.Cols}
}

func newWitnessPool(p *problem.Problem) *witnessPool {
	slopes := problem.Derive(p, compileSlopes)
	return &witnessPool{
		p: p, slopes: slopes, numbers: slopes.tape.NewMachine(p.Params), ranges: interval.NewMachine(slopes.tape, p.Params, 0),
		values: make([]float64, poolSize), witness: make([]float64, len(p.Follower.Variables)),
	}
}

// remember keeps y, which the caller no longer changes.
func (w *witnessPool) remember(y []float64) {
	switch {
	case slices.ContainsFunc(w.answers, func(known []float64) bool { return slices.Equal(known, y) }):
	case len(w.answers) < poolSize:
		w.answers = append(w.answers, y)
	default:
		w.answers[w.oldest] = y
		w.oldest = (w.oldest + 1) % poolSize
	}
}

// value returns the follower's objective at the x in hand.
func (w *witnessPool) value(y []float64) float64 {
	w.work += len(w.slopes.tape.Code) / 4
	w.numbers.Set(problem.InputY, y)
	return w.numbers.Run(outputValues)[w.slopes.tape.Outputs[outputValues][0]]
}

// cut gives a box a witness that does better than the follower's part of the
// node's point, and better than the box's own witnesses. It reports whether it could.
func (w *witnessPool) cut(s *system, node *bnb.Node) bool {
	w.numbers.Set(problem.InputX, part(s.x, node.Point))
	own := w.value(part(s.y, node.Point))
	weakest, needed, least := 0, leastCut*math.Abs(own), math.Inf(1)
	for k, witness := range s.witnesses {
		gain := math.Inf(-1)
		if node.Rows[s.cuts.start+k] != interval.Entire() {
			gain = own - w.value(part(witness, node.Point))
		}
		if needed = max(needed, betterCut*gain); gain < least {
			weakest, least = k, gain
		}
	}
	if !w.find(part(s.x, node.Variables), own-needed) {
		return false
	}
	for i, value := range w.witness {
		node.Variables[s.witnesses[weakest].start+i] = interval.Point(value)
	}
	node.Rows[s.cuts.start+weakest] = interval.AtMost(0)
	return true
}

// find looks for a witness for the box x whose value is below a ceiling.
func (w *witnessPool) find(x []interval.Interval, ceiling float64) bool {
	copy(w.ranges.Inputs(problem.InputX), x)
	values := w.values[:len(w.answers)]
	for k, y := range w.answers {
		if values[k] = w.value(y); math.IsNaN(values[k]) {
			values[k] = math.Inf(1)
		}
	}
	for range min(poolTries, len(values)) {
		best := slices.Index(values, slices.Min(values))
		if !(values[best] < ceiling) {
			break
		}
		values[best] = math.Inf(1)
		if copy(w.witness, w.answers[best]); w.fit() && w.value(w.witness) < ceiling {
			return true
		}
	}
	return false
}

// fit moves the witness until it is feasible for all x of the box, by
// projecting it past one violated row after another.
func (w *witnessPool) fit() bool {
	follower := &w.p.Follower
	overshoot := 1.0
	for range fittingSteps {
		w.work += 2 * len(w.slopes.tape.Code)
		w.ranges.SetBox(problem.InputY, w.witness, w.witness)
		if w.ranges.Forward(outputValues) != interval.Everywhere {
			return false
		}
		feasible := true
		for row := range follower.Inequalities {
			if excess := w.ranges.Output(outputValues, 1+row).Hi; excess > 0 {
				if feasible = false; !w.retreat(int32(row), overshoot*excess) {
					return false
				}
			}
		}
		if feasible {
			return w.meetsEqualities()
		}
		overshoot *= 1.3
	}
	return false
}

func (w *witnessPool) meetsEqualities() bool {
	for row := range w.p.Follower.Equalities {
		if w.ranges.Output(outputValues, 1+len(w.p.Follower.Inequalities)+row) != interval.Point(0) {
			return false
		}
	}
	return true
}

// retreat takes the shortest step that lowers a row by the given amount, to
// first order, and reports whether there is one.
func (w *witnessPool) retreat(row int32, amount float64) bool {
	w.numbers.Set(problem.InputY, w.witness)
	values, slots := w.numbers.Run(outputSlopes), w.slopes.tape.Outputs[outputSlopes]
	start, _ := slices.BinarySearch(w.slopes.rows, row)
	end, _ := slices.BinarySearch(w.slopes.rows, row+1)
	box := w.p.Y
	usableSlope := func(k int) float64 {
		i, slope := w.slopes.cols[k], values[slots[k]]
		if w.p.Follower.Integer[i] || slope > 0 && w.witness[i] <= box.Lower[i] || slope < 0 && w.witness[i] >= box.Upper[i] {
			return 0
		}
		return slope
	}
	length := 0.0
	for k := start; k < end; k++ {
		length += usableSlope(k) * usableSlope(k)
	}
	if !(amount/length < math.MaxFloat64 && length < math.MaxFloat64) {
		return false
	}
	for k := start; k < end; k++ {
		if i, slope := w.slopes.cols[k], usableSlope(k); slope != 0 {
			moved := math.Nextafter(w.witness[i]-amount/length*slope, math.Copysign(math.Inf(1), -slope))
			w.witness[i] = min(max(moved, box.Lower[i]), box.Upper[i])
		}
	}
	return true
}
