// Package exprtest draws random expressions and boxes for property tests.
package exprtest

import (
	"math"
	"math/rand/v2"

	"github.com/stackel/stackel/solverlib/internal/expr"
)

// Expression returns an expression of the symbols, nested at most depth deep,
// from all the operations that a model can hold.
func Expression(random *rand.Rand, g *expr.Graph, symbols []expr.Node, depth int) expr.Node {
	for {
		// A constant that overflows or is undefined is refused by the reader.
		n := expression(random, g, symbols, depth)
		if value, constant := g.Constant(n); !constant || math.Abs(value) < 1e6 {
			return n
		}
	}
}

func expression(random *rand.Rand, g *expr.Graph, symbols []expr.Node, depth int) expr.Node {
	if depth == 0 || random.IntN(8) == 0 {
		if random.IntN(4) == 0 {
			return g.Const(number(random))
		}
		return symbols[random.IntN(len(symbols))]
	}
	a, b := Expression(random, g, symbols, depth-1), Expression(random, g, symbols, depth-1)
	switch random.IntN(5) {
	case 0:
		return g.Apply(expr.Add+expr.Op(random.IntN(int(expr.Atan2-expr.Add)+1)), a, b)
	case 1:
		return g.Unary(expr.Neg+expr.Op(random.IntN(int(expr.Abs-expr.Neg)+1)), a)
	case 2:
		exponents := []float64{-3, -2, -1, -0.5, 0.3, 0.5, 1.5, 2, 2, 3, 4, 5}
		return g.Pow(a, g.Const(exponents[random.IntN(len(exponents))]))
	}
	return g.Apply(expr.Add+expr.Op(random.IntN(3)), a, b)
}

// number is often a small whole one, where functions have their kinks and poles.
func number(random *rand.Rand) float64 {
	if random.IntN(2) == 0 {
		return float64(random.IntN(5) - 2)
	}
	return 2 * random.NormFloat64()
}

// Box returns the bounds of a box with n sides.
func Box(random *rand.Rand, n int) (lower, upper []float64) {
	for range n {
		a, b := number(random), number(random)
		lower, upper = append(lower, min(a, b)), append(upper, max(a, b))
	}
	return lower, upper
}

// Inside returns a point of a box, often on its faces.
func Inside(random *rand.Rand, lower, upper []float64) []float64 {
	point := make([]float64, len(lower))
	for i := range point {
		share := 1.4*random.Float64() - 0.2
		point[i] = min(max(lower[i]+share*(upper[i]-lower[i]), lower[i]), upper[i])
	}
	return point
}

// Moderate reports whether all the values are numbers far from overflow and underflow.
func Moderate(values []float64) bool {
	for _, v := range values {
		if size := math.Abs(v); !(size < 1e30) || size != 0 && size < 1e-30 {
			return false
		}
	}
	return true
}
