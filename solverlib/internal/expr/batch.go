package expr

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// widestBatch is the number of points past which a batch gains nothing.
	widestBatch = 64
	// batchNumbers bounds a batch's memory, so that it stays in the cache.
	batchNumbers = 1 << 17
)

// A Batch evaluates a tape at many points at once. Each instruction is decoded
// once and runs over a column, which holds one slot's value at every point. The
// values are those of a Machine, to the bit. It serves one goroutine.
type Batch struct {
	tape    *Tape
	width   int
	columns []float64
}

// NewBatch returns a batch for the given values of the graph's params.
func (t *Tape) NewBatch(params []float64) *Batch {
	width := min(max(batchNumbers/max(t.Slots(), 1), 1), widestBatch)
	b := &Batch{tape: t, width: width, columns: make([]float64, width*t.Slots())}
	for slot, value := range t.NewMachine(params).slots[:len(t.Constants)+len(t.Params)] {
		for i := range width {
			b.columns[slot*width+i] = value
		}
	}
	return b
}

// Width returns the most points that one Run takes.
func (b *Batch) Width() int { return b.width }

// Input returns the column of the i-th input of a group, for the caller to fill.
func (b *Batch) Input(group, i int) []float64 { return b.column(b.tape.Inputs[group].Start + Slot(i)) }

// Output returns the column of the i-th output of a group, for reading only.
func (b *Batch) Output(group, i int) []float64 { return b.column(b.tape.Outputs[group][i]) }

func (b *Batch) column(slot Slot) []float64 { return b.columns[int(slot)*b.width:][:b.width] }

// Run computes the outputs up to the given group at the first count points.
func (b *Batch) Run(group, count int) {
	t := b.tape
	first := t.FirstResult()
	for _, s := range t.segments {
		if int(s.output) > group {
			return
		}
		for at := t.runs[s.runs.Start].code.Start; at < t.runs[s.runs.End-1].code.End; at++ {
			c := t.Code[at]
			out := b.column(first + at)[:count]
			if c.Op != Call {
				applyToColumns(c.Op, out, b.column(c.A), b.column(c.B))
				continue
			}
			for i := range out {
				out[i] = t.call(c, func(s Slot) float64 { return b.column(s)[i] })
			}
		}
	}
}

func applyToColumns(op Op, out, a, b []float64) {
	a, b = a[:len(out)], b[:len(out)]
	switch op {
	case Add:
		floats.AddTo(out, a, b)
	case Sub:
		floats.SubTo(out, a, b)
	case Mul, Square: // a lone operand is in both places
		for i := range out {
			out[i] = a[i] * b[i]
		}
	case Div:
		for i := range out {
			out[i] = a[i] / b[i]
		}
	case Neg:
		for i := range out {
			out[i] = -a[i]
		}
	case PowInt:
		raiseColumn(out, a, int(b[0]))
	default:
		// In a scan along one axis most columns are constant, and a sine is dear.
		for i := range out {
			if i > 0 && sameBits(a[i], a[i-1]) && sameBits(b[i], b[i-1]) {
				out[i] = out[i-1]
			} else {
				out[i] = op.Apply(a[i], b[i])
			}
		}
	}
}

// raiseColumn is wholePower with its loops exchanged.
func raiseColumn(out, a []float64, exponent int) {
	var room [widestBatch]float64
	base := room[:copy(room[:], a)]
	for i := range out {
		out[i] = 1
	}
	for bits := max(exponent, -exponent); bits > 0; bits >>= 1 {
		if bits&1 == 1 {
			floats.Mul(out, base)
		}
		if bits > 1 {
			floats.Mul(base, base)
		}
	}
	if exponent < 0 {
		for i, power := range out {
			out[i] = 1 / power
		}
	}
}

func sameBits(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }
