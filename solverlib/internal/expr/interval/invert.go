package interval

import (
	"math"

	"github.com/stackel/stackel/solverlib/internal/expr"
)

// invert returns ranges outside of which the operands a and b cannot give op a
// value in z. They need not lie within a and b.
func invert(op expr.Op, z, a, b Interval) (Interval, Interval) {
	switch op {
	case expr.Add:
		return z.Sub(b), z.Sub(a)
	case expr.Sub:
		return z.Add(b), a.Sub(z)
	case expr.Mul:
		return Factor(z, b, a), Factor(z, a, b)
	case expr.Gate:
		if a.Contains(0) && z.Contains(0) {
			return a, b
		}
		return Factor(z, b, a), Factor(z, a, b)
	case expr.Div:
		return z.Mul(b), Factor(a, z, b)
	case expr.Pow, expr.PowInt:
		return invertPower(z, a, b)
	case expr.Min:
		return invertMin(z, a, b), invertMin(z, b, a)
	case expr.Max:
		return invertMin(z.Neg(), a.Neg(), b.Neg()).Neg(), invertMin(z.Neg(), b.Neg(), a.Neg()).Neg()
	case expr.Atan2, expr.Arguments, expr.Call:
		return a, b
	}
	a = invertUnary(op, z, a)
	return a, a
}

func invertUnary(op expr.Op, z, a Interval) Interval {
	switch op {
	case expr.Neg:
		return z.Neg()
	case expr.Square:
		return eitherSign(squareRoot(z), a)
	case expr.Abs:
		return eitherSign(z, a)
	case expr.Sqrt:
		return z.Square()
	case expr.Exp:
		return logarithm(z.Add(Interval{0, smallestNormal}))
	case expr.Log:
		return increasing(math.Exp, z).Add(Interval{0, smallestNormal})
	case expr.Sinh:
		return increasing(math.Asinh, z)
	case expr.Cosh:
		return eitherSign(increasing(math.Acosh, z), a)
	case expr.Tanh:
		return increasing(math.Atanh, widen(z.Lo, z.Hi, libraryError).Intersect(Interval{-1, 1}))
	case expr.Asin:
		return wave(math.Sin, math.Pi/2, z)
	case expr.Acos:
		return wave(math.Cos, 0, z)
	case expr.Atan:
		if !meets(z, math.Pi/2, math.Pi) {
			return increasing(math.Tan, z)
		}
	}
	return a
}

// smallestNormal covers an exponential that has underflowed.
const smallestNormal = 0x1p-1022

// Factor returns the part of own that times some number of other is in product.
func Factor(product, other, own Interval) Interval {
	switch {
	case other.Contains(0) && product.Contains(0):
		return own
	case other.Lo < 0 && other.Hi > 0:
		below := product.Div(Interval{other.Lo, 0}).Intersect(own)
		return below.Hull(product.Div(Interval{0, other.Hi}).Intersect(own))
	}
	return product.Div(other)
}

// eitherSign returns the part of a whose absolute value is in size.
func eitherSign(size, a Interval) Interval {
	return size.Intersect(a).Hull(size.Neg().Intersect(a))
}

func invertMin(z, own, other Interval) Interval {
	if other.Lo > z.Hi {
		return z
	}
	return Interval{z.Lo, own.Hi}
}

func invertPower(z, a, b Interval) (Interval, Interval) {
	exponent, whole := WholeExponent(b)
	switch {
	case whole && exponent == 0:
		return a, b
	case whole && exponent%2 == 0:
		return eitherSign(root(z, b), a), b
	case whole:
		return root(z, b).Intersect(a).Hull(root(z.Neg(), b).Neg().Intersect(a)), b
	case b.IsPoint() && b.Lo != math.Trunc(b.Lo):
		return root(z, b), b
	case a.Lo > 0 && z.Hi > 0:
		return a, Factor(logarithm(z), logarithm(a), b)
	}
	return a, b
}

// root returns the bases that are not negative and whose power is in z.
func root(z, exponent Interval) Interval {
	z = z.Intersect(AtLeast(0))
	if exponent.Lo == 3 && !z.Empty() {
		return increasing(math.Cbrt, z)
	}
	// The error of the reciprocal is well within powerError.
	return realPower(z, Point(1/exponent.Lo))
}
