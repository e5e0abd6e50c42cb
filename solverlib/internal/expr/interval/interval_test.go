package interval_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stackel/stackel/solverlib/internal/expr"
	"github.com/stackel/stackel/solverlib/internal/expr/exprtest"
	"github.com/stackel/stackel/solverlib/internal/expr/interval"
)

func between(lo, hi float64) interval.Interval { return interval.Interval{Lo: lo, Hi: hi} }

func TestArithmeticRoundsOutwardByOneStepAtMost(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	exact := map[expr.Op]func(z, a, b *big.Rat) *big.Rat{
		expr.Add: (*big.Rat).Add, expr.Sub: (*big.Rat).Sub, expr.Mul: (*big.Rat).Mul, expr.Div: (*big.Rat).Quo,
	}
	rational := func(v float64) *big.Rat { return new(big.Rat).SetFloat64(v) }
	for range 2000 {
		a, b := math.Ldexp(random.NormFloat64(), random.IntN(80)-40), random.NormFloat64()
		for op, compute := range exact {
			got, _ := interval.Apply(op, interval.Point(a), interval.Point(b))
			want := compute(new(big.Rat), rational(a), rational(b))
			if rational(got.Lo).Cmp(want) > 0 || rational(got.Hi).Cmp(want) < 0 || got.Hi > math.Nextafter(got.Lo, math.Inf(1)) {
				t.Fatalf("op %d on %v and %v gives %v", op, a, b, got)
			}
		}
	}
}

func TestEdges(t *testing.T) {
	inf := math.Inf(1)
	for _, c := range []struct {
		op         expr.Op
		a, b, want interval.Interval
		domain     interval.Domain
	}{
		{expr.Mul, between(0, 1), between(2, inf), between(0, inf), interval.Everywhere},
		{expr.Mul, between(0, 0), interval.Entire(), between(0, 0), interval.Everywhere},
		{expr.Add, between(1e308, 1e308), between(1e308, inf), between(math.MaxFloat64, inf), interval.Everywhere},
		{expr.Div, between(1, 2), between(0, 4), between(0.25, inf), interval.Perhaps},
		{expr.Div, between(0, 2), between(-inf, 0), between(-inf, 0), interval.Perhaps},
		{expr.Div, between(1, inf), between(1, inf), between(0, inf), interval.Everywhere},
		{expr.Div, between(1, 2), between(-1, 4), interval.Entire(), interval.Perhaps},
		{expr.Sqrt, between(-1, 4), between(-1, 4), between(0, 2), interval.Perhaps},
		{expr.PowInt, between(-2, 1), between(3, 3), between(-8, 1), interval.Everywhere},
		{expr.PowInt, between(-2, 1), between(-2, -2), between(0.25, inf), interval.Perhaps},
		{expr.Sign, between(0, 1), between(0, 1), between(-1, 1), interval.Everywhere},
	} {
		if got, domain := interval.Apply(c.op, c.a, c.b); got != c.want || domain != c.domain {
			t.Errorf("op %d on %v and %v gives %v, %d; want %v, %d", c.op, c.a, c.b, got, domain, c.want, c.domain)
		}
	}
	if _, domain := interval.Apply(expr.Log, between(-2, 0), between(-2, 0)); domain != interval.Nowhere {
		t.Errorf("the logarithm of negative numbers has domain %d", domain)
	}
}

// A point of a box is enclosed going forward, and survives going backward from
// a range round its own value.
func TestPropagationLosesNoPoint(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	narrowings := 0
	for trial := range 20000 {
		g := expr.NewGraph()
		symbols := g.NewSymbols(2)
		tape := g.Compile([][]expr.Node{symbols}, [][]expr.Node{{exprtest.Expression(random, g, symbols, 3)}})
		lower, upper := exprtest.Box(random, 2)
		point := exprtest.Inside(random, lower, upper)
		if trial%4 == 0 {
			lower[0], upper[1] = math.Inf(-1), math.Inf(1)
		}
		numbers, ranges := tape.NewMachine(nil), interval.NewMachine(tape, nil, 0)
		numbers.Set(0, point)
		values, output := numbers.Run(0), tape.Outputs[0][0]
		if !exprtest.Moderate(values) {
			continue
		}
		ranges.SetBox(0, point, point)
		if ranges.Forward(0) != interval.Everywhere {
			continue
		}
		own := ranges.Slots[output]
		ranges.SetBox(0, lower, upper)
		if ranges.Forward(0) == interval.Nowhere || !ranges.Slots[output].Contains(values[output]) {
			t.Fatalf("trial %d: %v misses %v", trial, ranges.Slots[output], values[output])
		}
		box := ranges.Inputs(0)
		if !box[1].Contains(0) {
			ranges.Sharpen(tape.Inputs[0].Start+1, 0)
		}
		if !ranges.Narrow(output, own) || !ranges.Backward(0) || !box[0].Contains(point[0]) || !box[1].Contains(point[1]) {
			t.Fatalf("trial %d: %v lost %v on %+v", trial, box, point, tape)
		}
		if box[0] != between(lower[0], upper[0]) {
			narrowings++
		}
	}
	if narrowings < 3000 {
		t.Errorf("only %d boxes were narrowed", narrowings)
	}
}

func BenchmarkForwardAndBackward(b *testing.B) {
	g := expr.NewGraph()
	v := g.NewSymbols(3)
	f := g.Sum([]expr.Node{g.Mul(v[0], g.Square(v[1])), g.Scale(0.3, g.Pow(v[2], g.Const(3))), g.Mul(v[1], v[2])})
	tape := g.Compile([][]expr.Node{v}, [][]expr.Node{{f}})
	m := interval.NewMachine(tape, nil, 0)
	lower, upper := []float64{-1.1, 0.3, -2}, []float64{0.7, 1.3, 1}
	b.ReportAllocs()
	for b.Loop() {
		m.SetBox(0, lower, upper)
		m.Forward(0)
		m.Narrow(tape.Outputs[0][0], interval.AtMost(-6))
		m.Backward(0)
	}
}
