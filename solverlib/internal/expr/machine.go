package expr

// A Machine evaluates a tape. It remembers what it has computed, so asking for
// one group of outputs after another at the same point shares the work. It
// serves one goroutine, and allocates only to call a black box.
type Machine struct {
	tape  *Tape
	slots []float64
	fresh []bool // for each segment
}

// NewMachine returns a machine for the given values of the graph's params.
// Its inputs start at zero.
func (t *Tape) NewMachine(params []float64) *Machine {
	m := &Machine{tape: t, slots: make([]float64, t.Slots()), fresh: make([]bool, len(t.segments))}
	copy(m.slots, t.Constants)
	m.SetParams(params)
	return m
}

// SetParams gives the params new values.
func (m *Machine) SetParams(params []float64) {
	slots := m.slots[len(m.tape.Constants):]
	for i, index := range m.tape.Params {
		slots[i] = params[index]
	}
	clear(m.fresh)
}

// Set gives values to a group of inputs. Values that it has already cost no
// new evaluation.
func (m *Machine) Set(group int, values []float64) {
	span := m.tape.Inputs[group]
	slots := m.slots[span.Start:span.End]
	values = values[:len(slots)]
	for i, value := range values {
		if slots[i] != value {
			copy(slots[i:], values[i:])
			m.expire(int32(group))
			return
		}
	}
}

func (m *Machine) expire(group int32) {
	for i, s := range m.tape.segments {
		if s.input > group {
			m.fresh[i] = false
		}
	}
}

// Eval writes a group of outputs to dst.
func (m *Machine) Eval(group int, dst []float64) {
	m.Run(group)
	outputs := m.tape.Outputs[group]
	dst = dst[:len(outputs)]
	for i, slot := range outputs {
		dst[i] = m.slots[slot]
	}
}

// Run computes all that the outputs up to the given group need, and returns
// the slots, for reading only.
func (m *Machine) Run(group int) []float64 {
	for i, s := range m.tape.segments {
		if int(s.output) > group {
			break
		}
		if !m.fresh[i] {
			m.execute(m.tape.runs[s.runs.Start:s.runs.End])
			m.fresh[i] = true
		}
	}
	return m.slots
}

func (m *Machine) execute(runs []run) {
	v, results := m.slots, m.slots[m.tape.FirstResult():]
	for _, r := range runs {
		code := m.tape.Code[r.code.Start:r.code.End]
		out := results[r.code.Start:][:len(code)]
		switch r.op {
		case Add:
			for i, c := range code {
				out[i] = v[c.A] + v[c.B]
			}
		case Sub:
			for i, c := range code {
				out[i] = v[c.A] - v[c.B]
			}
		case Mul:
			for i, c := range code {
				out[i] = v[c.A] * v[c.B]
			}
		case Div:
			for i, c := range code {
				out[i] = v[c.A] / v[c.B]
			}
		case Neg:
			for i, c := range code {
				out[i] = -v[c.A]
			}
		case Square:
			for i, c := range code {
				out[i] = v[c.A] * v[c.A]
			}
		case PowInt:
			for i, c := range code {
				out[i] = wholePower(v[c.A], int(v[c.B]))
			}
		case Call:
			for i, c := range code {
				out[i] = m.tape.call(c, func(s Slot) float64 { return v[s] })
			}
		default:
			for i, c := range code {
				out[i] = r.op.Apply(v[c.A], v[c.B])
			}
		}
	}
}
