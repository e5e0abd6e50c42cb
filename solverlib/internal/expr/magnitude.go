package expr

import "math"

// roundingShare is the weight of an operation's own rounding beside the
// uncertainty of its inputs. At a tolerance of 1e-9 it allows some tens of ulps.
const roundingShare = 1e-5

// mostAmplification bounds what a divisor near zero adds to a quotient's size,
// for its value. At a tolerance of 1e-9 a quotient then never passes for zero.
const mostAmplification = 3e8

// A Gauge measures how large the terms of a tape's outputs are: if every input
// moves by ε times its own size, an output moves by at most about ε times the
// output's size. A residual divided by that size does not depend on the units
// of the expression, or of the variables.
type Gauge struct {
	machine *Machine
	sizes   []float64
}

// NewGauge returns a gauge for the values that m holds when it is asked.
func NewGauge(m *Machine) *Gauge {
	return &Gauge{machine: m, sizes: make([]float64, len(m.slots))}
}

// InputSizes returns the sizes of a group of inputs, for the caller to set.
func (g *Gauge) InputSizes(group int) []float64 {
	span := g.machine.tape.Inputs[group]
	return g.sizes[span.Start:span.End]
}

// Measure writes the sizes of a group of outputs to dst.
func (g *Gauge) Measure(group int, dst []float64) {
	t, v, sizes := g.machine.tape, g.machine.Run(group), g.sizes
	for i := range len(t.Constants) + len(t.Params) {
		sizes[i] = roundingShare * math.Abs(v[i])
	}
	end := Slot(0)
	for _, s := range t.segments {
		if int(s.output) <= group {
			end = t.runs[s.runs.End-1].code.End
		}
	}
	first := int(t.FirstResult())
	for i, c := range t.Code[:end] {
		size := spread(c.Op, v[c.A], v[c.B], v[first+i], sizes[c.A], sizes[c.B]) + roundingShare*math.Abs(v[first+i])
		if c.Op == Call {
			size = t.callSize(c, v, sizes)
		}
		if !(size <= math.MaxFloat64) {
			size = 0 // an infinite slope, as of sqrt at 0, must not excuse everything
		}
		sizes[first+i] = size
	}
	for i, slot := range t.Outputs[group] {
		dst[i] = sizes[slot]
	}
}

// spread returns the size of result = op(a, b), from the sizes of a and b.
func spread(op Op, a, b, result, sizeA, sizeB float64) float64 {
	switch op {
	case Add, Sub:
		return sizeA + sizeB
	case Neg, Abs:
		return sizeA
	case Mul, Gate:
		return math.Abs(b)*sizeA + math.Abs(a)*sizeB
	case Square:
		return 2 * math.Abs(a) * sizeA
	case Div:
		return sizeA/math.Abs(b) + math.Abs(result)*min(sizeB/math.Abs(b), mostAmplification)
	case Min, Max:
		if result == a {
			return sizeA
		}
		return sizeB
	case Sign, Step:
		return 0
	}
	// A secant stays finite where a slope does not.
	const step = 1e-7
	size := math.Abs(op.Apply(a+step*sizeA, b)-result) / step
	if op == Pow || op == Atan2 {
		size += math.Abs(op.Apply(a, b+step*sizeB)-result) / step
	}
	return size
}
