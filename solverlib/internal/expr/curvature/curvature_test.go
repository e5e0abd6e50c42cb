package curvature_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stackel/stackel/solverlib/internal/expr"
	"github.com/stackel/stackel/solverlib/internal/expr/curvature"
	"github.com/stackel/stackel/solverlib/internal/expr/exprtest"
	"github.com/stackel/stackel/solverlib/internal/expr/interval"
)

// Whatever is called convex or concave lies on the right side of its chords.
func TestShapesHoldAlongChords(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	byRules, byHessianAlone := 0, 0
	for trial := range 8000 {
		g := expr.NewGraph()
		symbols := g.NewSymbols(3)
		inputs := [][]expr.Node{symbols[:1], symbols[1:]}
		f := exprtest.Expression(random, g, symbols, 3)
		tape := g.Compile(inputs, [][]expr.Node{{f}})
		lower, upper := exprtest.Box(random, 3)
		ranges := interval.NewMachine(tape, nil, 0)
		ranges.SetBox(0, lower, upper)
		ranges.SetBox(1, lower[1:], upper[1:])
		analyzer := curvature.NewAnalyzer(tape, ranges)
		analyzer.Analyze(1, 0)
		shape := analyzer.Shape(0, 0)
		if shape == curvature.Convex || shape == curvature.Concave {
			byRules++
		}
		if hessian := curvature.NewHessian(tape, tape.Outputs[0][0], 1); hessian != nil && shape == curvature.Unknown {
			if hessian.NewTest().Convex(ranges) {
				shape = curvature.Convex
				byHessianAlone++
			}
		}
		for range 10 {
			sag := chordAbove(tape, exprtest.Inside(random, lower, upper), exprtest.Inside(random, lower, upper))
			if shape.Is(curvature.Convex) && sag < -1e-9 || shape.Is(curvature.Concave) && sag > 1e-9 {
				t.Fatalf("trial %d: shape %d, but the chord is %g above; box %v %v, tape %+v", trial, shape, sag, lower, upper, tape)
			}
		}
	}
	if byRules < 500 || byHessianAlone < 100 {
		t.Errorf("only %d were recognized by the rules, and %d by the Hessian", byRules, byHessianAlone)
	}
}

// chordAbove returns how far the middle of a chord in y lies above the function,
// relative to its size, or NaN where that is not defined.
func chordAbove(tape *expr.Tape, a, b []float64) float64 {
	m := tape.NewMachine(nil)
	m.Set(0, a[:1])
	at := func(y ...float64) float64 {
		m.Set(1, y)
		if values := m.Run(0); exprtest.Moderate(values) {
			return values[tape.Outputs[0][0]]
		}
		return math.NaN()
	}
	left, right, middle := at(a[1:]...), at(b[1:]...), at((a[1]+b[1])/2, (a[2]+b[2])/2)
	return ((left+right)/2 - middle) / (1 + math.Abs(left) + math.Abs(right))
}
