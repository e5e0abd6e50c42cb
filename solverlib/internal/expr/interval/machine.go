package interval

import (
	"slices"

	"github.com/stackel/stackel/solverlib/internal/expr"
)

// A Step is an instruction with the slot of its result.
type Step struct {
	A, B, Result expr.Slot
	Op           expr.Op
}

// A Machine evaluates a tape on a box. It serves one goroutine, and never
// allocates.
//
// The first groups of the tape's inputs may be data: single numbers, like the
// params. What follows from data alone is computed once, as an expr.Machine
// computes it, and is taken for exact.
type Machine struct {
	// Slots has the range of each slot of the tape, for reading only.
	Slots []Interval

	tape        *expr.Tape
	data, steps []Step
	ends        []int    // for each group of outputs, the number of steps that it needs
	narrowed    []bool   // for each slot, since the last Forward
	growths     []growth // made when first needed
	firstGated  int      // the first group of outputs in which a Gate may switch off an undefined value
}

// NewMachine returns a machine whose first dataGroups groups of inputs are data.
func NewMachine(tape *expr.Tape, params []float64, dataGroups int) *Machine {
	m := &Machine{
		tape: tape, Slots: make([]Interval, tape.Slots()),
		narrowed: make([]bool, tape.Slots()), ends: make([]int, len(tape.Outputs)),
	}
	m.sortCode(dataGroups)
	for i, value := range tape.Constants {
		m.Slots[i] = Point(value).orEntire()
	}
	for i, index := range tape.Params {
		m.Slots[len(tape.Constants)+i] = Point(params[index]).orEntire()
	}
	m.computeData()
	return m
}

// sortCode parts the instructions that read only data from the others.
func (m *Machine) sortCode(dataGroups int) {
	t, varies := m.tape, m.narrowed
	defer clear(varies)
	for _, span := range t.Inputs[dataGroups:] {
		for slot := span.Start; slot < span.End; slot++ {
			varies[slot] = true
		}
	}
	first := t.FirstResult()
	m.steps = make([]Step, 0, len(t.Code))
	for i, c := range t.Code {
		step := Step{A: c.A, B: c.B, Result: first + expr.Slot(i), Op: c.Op}
		if varies[c.A] || varies[c.B] {
			varies[step.Result] = true
			m.steps = append(m.steps, step)
		} else {
			m.data = append(m.data, step)
		}
	}
	var last expr.Slot
	for group, outputs := range t.Outputs {
		for _, slot := range outputs {
			last = max(last, slot)
		}
		m.ends[group], _ = slices.BinarySearchFunc(m.steps, last+1, func(s Step, slot expr.Slot) int { return int(s.Result - slot) })
		if !slices.ContainsFunc(m.Steps(group), func(s Step) bool { return s.Op == expr.Gate }) {
			m.firstGated = group + 1
		}
	}
}

// computeData takes a result that is not a number for unknown.
func (m *Machine) computeData() {
	for _, s := range m.data {
		a, b := m.Slots[s.A], m.Slots[s.B]
		var value Interval
		if a.IsPoint() && b.IsPoint() {
			value = Point(s.Op.Apply(a.Lo, b.Lo))
		} else {
			value, _ = Apply(s.Op, a, b)
		}
		m.Slots[s.Result] = value.orEntire()
	}
}

func (a Interval) orEntire() Interval {
	if a.Empty() {
		return Entire()
	}
	return a
}

// SetData gives values to a group of inputs that is data.
func (m *Machine) SetData(group int, values []float64) {
	m.SetBox(group, values, values)
	m.computeData()
}

// SetBox gives ranges to a group of inputs.
func (m *Machine) SetBox(group int, lower, upper []float64) {
	inputs := m.Inputs(group)
	for i := range inputs {
		inputs[i] = Interval{lower[i], upper[i]}
	}
}

// Inputs returns the ranges of a group of inputs, which the caller may change.
func (m *Machine) Inputs(group int) []Interval {
	span := m.tape.Inputs[group]
	return m.Slots[span.Start:span.End]
}

// Output returns the range of one output.
func (m *Machine) Output(group, index int) Interval { return m.Slots[m.tape.Outputs[group][index]] }

// Steps returns, in order, the instructions that the outputs up to the given
// group need and that read more than data.
func (m *Machine) Steps(group int) []Step { return m.steps[:m.ends[group]] }

// Forward encloses the outputs up to the given group. A value that is defined
// nowhere gets the entire line.
func (m *Machine) Forward(group int) Domain {
	clear(m.narrowed)
	return m.run(m.Steps(group), group >= m.firstGated)
}

// Extend encloses one more group of outputs, from the ranges that the groups
// before it have now. The domain is that of the new instructions alone.
func (m *Machine) Extend(group int) Domain {
	return m.run(m.steps[m.ends[group-1]:m.ends[group]], group >= m.firstGated)
}

func (m *Machine) run(steps []Step, gated bool) Domain {
	v, worst := m.Slots, Everywhere
	for _, s := range steps {
		a, b := v[s.A], v[s.B]
		switch s.Op {
		case expr.Add:
			v[s.Result] = a.Add(b)
		case expr.Sub:
			v[s.Result] = a.Sub(b)
		case expr.Mul:
			v[s.Result] = a.Mul(b)
		default:
			value, domain := Apply(s.Op, a, b)
			v[s.Result], worst = value.orEntire(), max(worst, domain)
			// Backward will cut off the part of the box where this is undefined.
			m.narrowed[s.Result] = domain == Perhaps && !gated
		}
	}
	if gated {
		return min(worst, Perhaps)
	}
	return worst
}

// Narrow confines a slot to a range, and reports whether any of it is left.
func (m *Machine) Narrow(slot expr.Slot, to Interval) bool {
	v := &m.Slots[slot]
	if to.Lo <= v.Lo && to.Hi >= v.Hi {
		return true
	}
	left := v.Intersect(to)
	if left.Empty() {
		return false
	}
	*v, m.narrowed[slot] = left, true
	return true
}

// Backward carries to the inputs what was narrowed since Forward of the same
// group. It reports false if no point of the box has its values in those ranges.
func (m *Machine) Backward(group int) bool {
	v := m.Slots
	for _, s := range slices.Backward(m.Steps(group)) {
		if !m.narrowed[s.Result] {
			continue
		}
		a, b := invert(s.Op, v[s.Result], v[s.A], v[s.B])
		if !m.Narrow(s.A, a) || !m.Narrow(s.B, b) {
			return false
		}
	}
	return true
}
