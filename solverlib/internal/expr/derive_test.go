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

// evaluator returns a function that computes outputs from symbols.
func evaluator(g *expr.Graph, symbols, outputs []expr.Node, params ...float64) func([]float64) []float64 {
	machine := g.Compile([][]expr.Node{symbols}, [][]expr.Node{outputs}).NewMachine(params)
	return func(at []float64) []float64 {
		values := make([]float64, len(outputs))
		machine.Set(0, at)
		machine.Eval(0, values)
		return values
	}
}

// dense spreads a matrix of expressions out, row by row.
func dense(m expr.Sparse, rows, cols int) []expr.Node {
	entries := make([]expr.Node, rows*cols)
	for k, entry := range m.Entries {
		entries[int(m.Rows[k])*cols+int(m.Cols[k])] = entry
	}
	return entries
}

// slope returns the derivative of f's i-th value by its j-th argument, if
// differences from both sides and of two lengths agree on it.
func slope(f func([]float64) []float64, at []float64, i, j int) (float64, bool) {
	shifted := func(h float64) float64 {
		moved := slices.Clone(at)
		moved[j] += h
		return f(moved)[i]
	}
	const h = 1e-5
	centre := shifted(0)
	central := (shifted(h) - shifted(-h)) / (2 * h)
	for _, other := range [...]float64{(shifted(h) - centre) / h, (shifted(h/3) - shifted(-h/3)) / (2 * h / 3)} {
		if !(math.Abs(other-central) <= 1e-4*(1+math.Abs(central))) {
			return 0, false
		}
	}
	return central, math.Abs(centre) < 1e4
}

// Three orders, because methods differentiate the follower's stationarity twice.
func TestDerivativesAgreeWithDifferences(t *testing.T) {
	const n = 3
	compared := 0
	testenv.Property(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 1))
		g := expr.NewGraph()
		symbols := g.NewSymbols(n)
		rows := []expr.Node{exprtest.Expression(random, g, symbols, 4)}
		at := []float64{random.NormFloat64(), random.NormFloat64(), random.NormFloat64()}
		for order := 1; order <= 3; order++ {
			if !exprtest.Moderate(evaluator(g, symbols, g.Reachable(rows))(at)) {
				return
			}
			derived := dense(g.Jacobian(rows, symbols), len(rows), n)
			f, exact := evaluator(g, symbols, rows), evaluator(g, symbols, derived)(at)
			for k, got := range exact {
				if want, ok := slope(f, at, k/n, k%n); ok && !math.IsNaN(got) {
					compared++
					if math.Abs(got-want) > 1e-3*(1+math.Abs(want)) {
						t.Fatalf("derivative %d of order %d is %g; differences give %g", k, order, got, want)
					}
				}
			}
			rows = derived
		}
	})
	if compared < 500 {
		t.Errorf("only %d derivatives were compared", compared)
	}
}

func TestHessianIsTheLowerTriangleAndSparse(t *testing.T) {
	g := expr.NewGraph()
	x := g.NewSymbols(4)
	f := g.Sum([]expr.Node{g.Mul(x[0], x[2]), g.Pow(x[1], g.Const(3)), x[3]})
	h := g.Hessian(f, x)
	if !slices.Equal(h.Rows, []int32{1, 2}) || !slices.Equal(h.Cols, []int32{1, 0}) {
		t.Fatalf("the pattern is rows %v, columns %v", h.Rows, h.Cols)
	}
	if got := evaluator(g, x, h.Entries)([]float64{1, 2, 3, 4}); !slices.Equal(got, []float64{12, 1}) {
		t.Errorf("the entries are %v, want [12 1]", got)
	}
}

func TestPowerOfAParamIsFiniteAtZero(t *testing.T) {
	g := expr.NewGraph()
	x := g.NewSymbols(1)
	first := g.Gradient(g.Pow(x[0], g.NewParam()), x)
	second := g.Gradient(first[0], x)
	if got := evaluator(g, x, []expr.Node{first[0], second[0]}, 1)([]float64{0}); !slices.Equal(got, []float64{1, 0}) {
		t.Errorf("the derivatives of x^1 at 0 are %v, want [1 0]", got)
	}
}

func TestKinksHaveTheSlopeOfTheActiveSide(t *testing.T) {
	g := expr.NewGraph()
	x := g.NewSymbols(2)
	for _, c := range []struct {
		name string
		f    expr.Node
		want []float64
	}{
		{"abs", g.Unary(expr.Abs, g.Sub(x[0], x[1])), []float64{-1, 1}},
		{"min", g.Apply(expr.Min, x[0], g.Square(x[1])), []float64{1, 0}},
		{"max", g.Apply(expr.Max, x[0], g.Square(x[1])), []float64{0, 6}},
	} {
		if got := evaluator(g, x, g.Gradient(c.f, x))([]float64{1, 3}); !slices.Equal(got, c.want) {
			t.Errorf("the gradient of %s is %v, want %v", c.name, got, c.want)
		}
	}
}
