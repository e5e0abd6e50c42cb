package interval

import (
	"math"

	"github.com/stackel/stackel/solverlib/internal/expr"
)

// A Domain says how much of a box a function is defined on.
type Domain uint8

// The domains, from the best to the worst.
const (
	Everywhere Domain = iota // and the function is continuous
	Perhaps                  // there may be a gap, a pole or a jump
	Nowhere
)

const (
	// libraryError bounds the relative error of package math's elementary functions.
	libraryError = 0x1p-48
	// powerError does so for math.Pow, whose error grows with the exponent.
	powerError = 0x1p-40
)

// Apply encloses op on a and b, which are not empty. An operation of one
// operand ignores b. Sign and Step take both of their values at zero, so that
// the derivative of a kink holds the slopes of both sides.
func Apply(op expr.Op, a, b Interval) (Interval, Domain) {
	switch op {
	case expr.Add:
		return a.Add(b), Everywhere
	case expr.Sub:
		return a.Sub(b), Everywhere
	case expr.Mul, expr.Gate:
		return a.Mul(b), Everywhere
	case expr.Div:
		return within(a.Div(b), !b.Contains(0))
	case expr.Pow, expr.PowInt:
		return power(a, b)
	case expr.Min:
		return Interval{lesser(a.Lo, b.Lo), lesser(a.Hi, b.Hi)}, Everywhere
	case expr.Max:
		return Interval{greater(a.Lo, b.Lo), greater(a.Hi, b.Hi)}, Everywhere
	case expr.Atan2:
		return angle(a, b)
	case expr.Arguments, expr.Call:
		return Entire(), Perhaps
	case expr.Neg:
		return a.Neg(), Everywhere
	case expr.Square:
		return a.Square(), Everywhere
	case expr.Abs:
		return a.Abs(), Everywhere
	case expr.Sign:
		return jump(a, -1), Everywhere
	case expr.Step:
		return jump(a, 0), Everywhere
	}
	return elementary(op, a)
}

func elementary(op expr.Op, a Interval) (Interval, Domain) {
	unit := Interval{-1, 1}
	switch op {
	case expr.Sqrt:
		return within(squareRoot(a), a.Lo >= 0)
	case expr.Exp:
		return increasing(math.Exp, a), Everywhere
	case expr.Log:
		return within(logarithm(a), a.Lo > 0)
	case expr.Sin:
		return wave(math.Sin, math.Pi/2, a), Everywhere
	case expr.Cos:
		return wave(math.Cos, 0, a), Everywhere
	case expr.Tan:
		if meets(a, math.Pi/2, math.Pi) {
			return Entire(), Perhaps
		}
		return increasing(math.Tan, a), Everywhere
	case expr.Asin:
		return within(arcSine(a.Intersect(unit)), a.Magnitude() <= 1)
	case expr.Acos:
		return within(arcCosine(a.Intersect(unit)), a.Magnitude() <= 1)
	case expr.Atan:
		return increasing(math.Atan, a), Everywhere
	case expr.Sinh:
		return increasing(math.Sinh, a), Everywhere
	case expr.Cosh:
		return increasing(math.Cosh, a.Abs()).Intersect(AtLeast(1)), Everywhere
	case expr.Tanh:
		return increasing(math.Tanh, a).Intersect(unit), Everywhere
	}
	panic("interval: a leaf has no operation to apply")
}

func within(value Interval, everywhere bool) (Interval, Domain) {
	switch {
	case everywhere:
		return value, Everywhere
	case value.Empty():
		return value, Nowhere
	}
	return value, Perhaps
}

// widen moves both ends outward by a share of their size.
func widen(lo, hi, share float64) Interval {
	lo, hi = lesser(lo, math.MaxFloat64), greater(hi, -math.MaxFloat64)
	return Interval{lo - share*math.Abs(lo), hi + share*math.Abs(hi)}
}

func increasing(f func(float64) float64, a Interval) Interval {
	if a.Empty() {
		return empty()
	}
	return widen(f(a.Lo), f(a.Hi), libraryError)
}

func jump(a Interval, below float64) Interval {
	switch {
	case a.Lo > 0:
		return Point(1)
	case a.Hi < 0:
		return Point(below)
	}
	return Interval{below, 1}
}

func squareRoot(a Interval) Interval {
	if a.Hi < 0 {
		return empty()
	}
	a.Lo = greater(0, a.Lo)
	lo, hi := math.Sqrt(a.Lo), math.Sqrt(a.Hi)
	return Interval{lowerIf(math.FMA(lo, lo, -a.Lo) > 0, lo), -lowerIf(math.FMA(hi, hi, -a.Hi) < 0, -hi)}
}

func logarithm(a Interval) Interval {
	if a.Hi <= 0 {
		return empty()
	}
	return increasing(math.Log, a.Intersect(AtLeast(0)))
}

// arcError bounds the absolute error of math.Asin and math.Acos, which lose
// digits near ±1.
const arcError = 1e-11

func arcSine(a Interval) Interval {
	if a.Empty() {
		return empty()
	}
	return widen(math.Asin(a.Lo), math.Asin(a.Hi), arcError)
}

func arcCosine(a Interval) Interval {
	if a.Empty() {
		return empty()
	}
	return Interval{greater(0, math.Acos(a.Hi)-arcError), math.Acos(a.Lo) + arcError}
}

// meets reports whether a may hold phase plus a whole number of periods.
func meets(a Interval, phase, period float64) bool {
	slack := libraryError * (1 + a.Magnitude())
	return !(math.Ceil((a.Lo-phase)/period-slack) > (a.Hi-phase)/period+slack)
}

// wave encloses a sine that has a crest at the given place.
func wave(f func(float64) float64, crest float64, a Interval) Interval {
	if !(a.Width() < 2*math.Pi) {
		return Interval{-1, 1}
	}
	left, right := f(a.Lo), f(a.Hi)
	// Reducing the argument costs an absolute error that grows with it.
	leftError := libraryError * (math.Abs(left) + math.Abs(a.Lo))
	rightError := libraryError * (math.Abs(right) + math.Abs(a.Hi))
	value := Interval{lesser(left-leftError, right-rightError), greater(left+leftError, right+rightError)}
	if meets(a, crest, 2*math.Pi) {
		value.Hi = 1
	}
	if meets(a, crest+math.Pi, 2*math.Pi) {
		value.Lo = -1
	}
	return value.Intersect(Interval{-1, 1})
}

// angle encloses atan2(y, x).
func angle(y, x Interval) (Interval, Domain) {
	if y.Contains(0) && x.Lo <= 0 {
		return widen(-math.Pi, math.Pi, libraryError), Perhaps
	}
	value := empty()
	for _, corner := range [4][2]float64{{y.Lo, x.Lo}, {y.Lo, x.Hi}, {y.Hi, x.Lo}, {y.Hi, x.Hi}} {
		value = value.Hull(Point(math.Atan2(corner[0], corner[1])))
	}
	return widen(value.Lo, value.Hi, libraryError), Everywhere
}

// WholeExponent returns the number in b if it is alone, whole and small enough
// to be applied by multiplying.
func WholeExponent(b Interval) (exponent int, ok bool) {
	const largest = 1 << 30
	if b.IsPoint() && b.Lo == math.Trunc(b.Lo) && math.Abs(b.Lo) <= largest {
		return int(b.Lo), true
	}
	return 0, false
}

func power(a, b Interval) (Interval, Domain) {
	if exponent, ok := WholeExponent(b); ok {
		if exponent < 0 {
			return within(Point(1).Div(wholePower(a, -exponent)), !a.Contains(0))
		}
		return wholePower(a, exponent), Everywhere
	}
	value := realPower(a.Intersect(AtLeast(0)), b)
	if a.Lo < 0 && math.Ceil(b.Lo) <= b.Hi { // a negative base has its whole powers
		size := realPower(a.Abs(), b).Hi
		return Interval{-size, size}, Perhaps
	}
	return within(value, a.Lo > 0 || a.Lo == 0 && b.Lo > 0)
}

// realPower takes a base that is not negative.
func realPower(a, b Interval) Interval {
	if a.Empty() || a.Hi == 0 && b.Hi < 0 {
		return empty()
	}
	a.Lo, a.Hi = math.Abs(a.Lo), math.Abs(a.Hi)
	value := Point(math.Pow(a.Lo, b.Lo)).Hull(Point(math.Pow(a.Hi, b.Lo)))
	if !b.IsPoint() {
		value = value.Hull(Point(math.Pow(a.Lo, b.Hi))).Hull(Point(math.Pow(a.Hi, b.Hi)))
	}
	return widen(value.Lo, value.Hi, powerError)
}

func wholePower(a Interval, exponent int) Interval {
	if exponent == 0 {
		return Point(1)
	}
	if exponent%2 == 0 {
		a = a.Abs()
	}
	return Interval{powerDown(a.Lo, exponent), -powerDown(-a.Hi, exponent)}
}

// powerDown rounds down |base|^exponent with the sign of base.
func powerDown(base float64, exponent int) float64 {
	size := math.Abs(base)
	result := math.Copysign(1, base)
	for ; exponent > 1; exponent >>= 1 {
		if exponent&1 == 1 {
			result = mulDown(result, size)
		}
		size = math.Abs(mulDown(math.Copysign(size, base), size))
	}
	return mulDown(result, size)
}
