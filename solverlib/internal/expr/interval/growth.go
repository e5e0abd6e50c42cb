package interval

import "github.com/stackel/stackel/solverlib/internal/expr"

// A growth encloses a value as factor*t^order, for the size t of one input.
type growth struct {
	factor Interval
	order  int
}

// mostOrder bounds the orders that are followed.
const mostOrder = 64

// Sharpen narrows the ranges of the last Forward by how fast each value grows
// with one input, whose range does not hold zero. Plain intervals make nothing
// of y³ - 3y for y from 2 up; written as y³(1 - 3/y²) it is at least 2.
func (m *Machine) Sharpen(input expr.Slot, group int) {
	if m.growths == nil {
		m.growths = make([]growth, len(m.Slots))
	}
	for slot, value := range m.Slots {
		m.growths[slot] = growth{factor: value}
	}
	size := m.Slots[input].Abs()
	m.growths[input] = growth{jump(m.Slots[input], -1), 1}
	for _, s := range m.Steps(group) {
		g := m.grow(s, size)
		if sharper := g.at(0, size).Intersect(m.Slots[s.Result]); !sharper.Empty() {
			m.Slots[s.Result] = sharper
		}
		if g.order == 0 || max(g.order, -g.order) > mostOrder {
			g = growth{factor: m.Slots[s.Result]}
		}
		m.growths[s.Result] = g
	}
}

// at returns the factor that g has at another order.
func (g growth) at(order int, size Interval) Interval {
	scale, _ := power(size, Point(float64(g.order-order)))
	return g.factor.Mul(scale)
}

func (m *Machine) grow(s Step, size Interval) growth {
	a, b := m.growths[s.A], m.growths[s.B]
	order := 0
	switch s.Op {
	case expr.Add, expr.Sub, expr.Min, expr.Max:
		order = max(a.order, b.order)
		a.factor, b.factor = a.at(order, size), b.at(order, size)
	case expr.Neg, expr.Abs:
		order = a.order
	case expr.Mul, expr.Square, expr.Gate:
		order = a.order + b.order
	case expr.Div:
		order = a.order - b.order
	default:
		exponent, whole := WholeExponent(m.Slots[s.B])
		if b.factor = m.Slots[s.B]; whole && (s.Op == expr.Pow || s.Op == expr.PowInt) && max(exponent, -exponent) <= mostOrder {
			order = a.order * exponent
		} else {
			a.factor = m.Slots[s.A]
		}
	}
	factor, _ := Apply(s.Op, a.factor, b.factor)
	return growth{factor.orEntire(), order}
}
