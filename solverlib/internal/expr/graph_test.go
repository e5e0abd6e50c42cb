package expr_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/stackel/stackel/internal/testenv"
	"github.com/stackel/stackel/solverlib/internal/expr"
	"github.com/stackel/stackel/solverlib/internal/expr/exprtest"
)

func TestEqualExpressionsAreOneNode(t *testing.T) {
	g := expr.NewGraph()
	x := g.NewSymbols(300)
	build := func() []expr.Node {
		var nodes []expr.Node
		for i := range x {
			for j := range i {
				nodes = append(nodes, g.Unary(expr.Exp, g.Mul(x[i], g.Add(x[j], g.Const(float64(i))))))
			}
		}
		return nodes
	}
	first, size := build(), g.Len()
	if !slices.Equal(first, build()) || g.Len() != size {
		t.Error("building the same expressions again made new nodes")
	}
	if g.Add(x[0], x[1]) != g.Add(x[1], x[0]) {
		t.Error("a sum depends on the order of its operands")
	}
}

// interpret evaluates a node by recursion, which is what a tape must agree with.
func interpret(g *expr.Graph, n expr.Node, values map[expr.Node]float64) float64 {
	if value, ok := values[n]; ok {
		return value
	}
	if value, ok := g.Constant(n); ok {
		return value
	}
	a, b := g.Operands(n)
	return g.Op(n).Apply(interpret(g, a, values), interpret(g, b, values))
}

func TestMachineIsRightAfterAnyOrderOfChanges(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 2))
		g := expr.NewGraph()
		param, inputs := g.NewParam(), [][]expr.Node{g.NewSymbols(2), g.NewSymbols(2)}
		leaves := slices.Concat(inputs[0], inputs[1], []expr.Node{param})
		outputs := make([][]expr.Node, 3)
		for i := range outputs {
			outputs[i] = []expr.Node{exprtest.Expression(random, g, leaves, 3), exprtest.Expression(random, g, leaves, 2)}
		}
		values := map[expr.Node]float64{}
		for _, leaf := range leaves {
			values[leaf] = 0
		}
		machine, got := g.Compile(inputs, outputs).NewMachine([]float64{0}), make([]float64, 2)
		for range 30 {
			a, b := random.NormFloat64(), random.NormFloat64()
			if group := random.IntN(4); group < 2 {
				values[inputs[group][0]], values[inputs[group][1]] = a, b
				machine.Set(group, []float64{a, b})
			} else if group == 2 {
				values[param] = a
				machine.SetParams([]float64{a})
			}
			group := random.IntN(3)
			machine.Eval(group, got)
			for i, n := range outputs[group] {
				if want := interpret(g, n, values); got[i] != want && !(math.IsNaN(got[i]) && math.IsNaN(want)) {
					t.Fatalf("output %d of group %d is %g, want %g", i, group, got[i], want)
				}
			}
		}
	})
}

func TestDegrees(t *testing.T) {
	g := expr.NewGraph()
	x, y, p := g.NewSymbol(), g.NewSymbol(), g.NewParam()
	roots := []expr.Node{g.Unary(expr.Exp, x), g.Div(g.Mul(x, y), p), g.Square(g.Sub(y, x)), g.Div(x, y), g.Mul(y, g.Square(y))}
	want := []expr.Degree{expr.Independent, expr.Linear, expr.Quadratic, expr.Nonlinear, expr.Nonlinear}
	if got := g.Degrees(roots, []expr.Node{y}); !slices.Equal(got, want) {
		t.Errorf("the degrees in y are %v, want %v", got, want)
	}
}

func TestGaugeSeesTermsThatCancel(t *testing.T) {
	g := expr.NewGraph()
	x := g.NewSymbols(2)
	machine := g.Compile([][]expr.Node{x}, [][]expr.Node{{g.Scale(1e6, g.Sub(g.Square(x[0]), x[1]))}}).NewMachine(nil)
	gauge, size := expr.NewGauge(machine), make([]float64, 1)
	machine.Set(0, []float64{3, 9})
	copy(gauge.InputSizes(0), []float64{3, 9})
	gauge.Measure(0, size)
	if math.Abs(size[0]/27e6-1) > 1e-4 {
		t.Errorf("the size of 1e6*(x² - y) at (3, 9) is %g, want 2.7e7", size[0])
	}
}

// chain returns a chained Rosenbrock function of n variables.
func chain(n int) (*expr.Graph, []expr.Node, expr.Node) {
	g := expr.NewGraph()
	x := g.NewSymbols(n)
	terms := make([]expr.Node, n-1)
	for i := range terms {
		terms[i] = g.Add(g.Scale(100, g.Square(g.Sub(x[i+1], g.Square(x[i])))), g.Square(g.Sub(expr.One, x[i])))
	}
	return g, x, g.Sum(terms)
}

// evaluateChain returns a function that evaluates chain and its derivatives at a new point.
func evaluateChain(n int) func() {
	g, x, f := chain(n)
	outputs := [][]expr.Node{{f}, g.Gradient(f, x), g.Hessian(f, x).Entries}
	machine := g.Compile([][]expr.Node{x}, outputs).NewMachine(nil)
	at, values := make([]float64, n), make([]float64, 2*n)
	return func() {
		at[0] += 1e-9
		machine.Set(0, at)
		for group := range outputs {
			machine.Eval(group, values)
		}
	}
}

func TestEvaluationDoesNotAllocate(t *testing.T) {
	if allocations := testing.AllocsPerRun(10, evaluateChain(50)); allocations != 0 {
		t.Errorf("an evaluation allocates %v times", allocations)
	}
}

var benchmarkSizes = map[string]int{"n=10": 10, "n=10000": 10000}

func BenchmarkDifferentiate(b *testing.B) {
	for name, n := range benchmarkSizes {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				evaluateChain(n)
			}
		})
	}
}

func BenchmarkEvaluate(b *testing.B) {
	for name, n := range benchmarkSizes {
		b.Run(name, func(b *testing.B) {
			evaluate := evaluateChain(n)
			b.ReportAllocs()
			for b.Loop() {
				evaluate()
			}
		})
	}
}
