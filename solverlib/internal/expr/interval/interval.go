// Package interval encloses the values that a tape takes on a box, and narrows
// a box to the part where the tape's outputs can lie in given ranges.
//
// Every result is rounded outward. The four operations and the square root are
// rounded only where they are inexact, so a sign that holds exactly is kept.
// Underflow is not tracked. An enclosure covers the points where its function
// is defined, and a Domain says whether those are all.
package interval

import "math"

// An Interval is the numbers from Lo to Hi. Either end may be infinite.
type Interval struct{ Lo, Hi float64 }

// Entire returns the interval of all numbers.
func Entire() Interval { return Interval{math.Inf(-1), math.Inf(1)} }

// AtLeast returns the numbers from lo up.
func AtLeast(lo float64) Interval { return Interval{lo, math.Inf(1)} }

// AtMost returns the numbers up to hi.
func AtMost(hi float64) Interval { return Interval{math.Inf(-1), hi} }

func empty() Interval { return Interval{math.Inf(1), math.Inf(-1)} }

// Point returns the interval of v alone. An infinity stands for all that overflows.
func Point(v float64) Interval {
	switch {
	case v > math.MaxFloat64:
		return Interval{math.MaxFloat64, v}
	case v < -math.MaxFloat64:
		return Interval{v, -math.MaxFloat64}
	}
	return Interval{v, v}
}

// Empty reports whether a holds no number.
func (a Interval) Empty() bool { return !(a.Lo <= a.Hi) }

// Contains reports whether a holds v.
func (a Interval) Contains(v float64) bool { return a.Lo <= v && v <= a.Hi }

// IsPoint reports whether a holds one number.
func (a Interval) IsPoint() bool { return a.Lo == a.Hi }

// Bounded reports whether both ends are finite.
func (a Interval) Bounded() bool { return a.Lo >= -math.MaxFloat64 && a.Hi <= math.MaxFloat64 }

// Width returns the distance between the ends.
func (a Interval) Width() float64 { return a.Hi - a.Lo }

// Magnitude returns the greatest absolute value.
func (a Interval) Magnitude() float64 { return math.Abs(greater(-a.Lo, a.Hi)) }

// Clamp returns the number in a that is nearest to v.
func (a Interval) Clamp(v float64) float64 { return lesser(greater(v, a.Lo), a.Hi) }

// Mid returns the middle of a bounded interval. Of an unbounded one it returns
// a number inside, such that repeated cuts there move outward geometrically.
func (a Interval) Mid() float64 {
	const growth = 4
	switch {
	case a.Bounded():
		return a.Clamp(a.Lo/2 + a.Hi/2)
	case a.Lo < 0 && a.Hi > 0:
		return 0
	case a.Lo >= 0:
		return lesser(growth*a.Lo+1, math.MaxFloat64)
	}
	return greater(growth*a.Hi-1, -math.MaxFloat64)
}

// Intersect returns the numbers in both a and b.
func (a Interval) Intersect(b Interval) Interval {
	return Interval{greater(a.Lo, b.Lo), lesser(a.Hi, b.Hi)}
}

// Hull returns the least interval that holds a and b, either of which may be empty.
func (a Interval) Hull(b Interval) Interval {
	switch {
	case a.Empty():
		return b
	case b.Empty():
		return a
	}
	return Interval{lesser(a.Lo, b.Lo), greater(a.Hi, b.Hi)}
}

// Neg returns -a.
func (a Interval) Neg() Interval { return Interval{-a.Hi, -a.Lo} }

// Add returns a + b.
func (a Interval) Add(b Interval) Interval {
	return Interval{addDown(a.Lo, b.Lo), -addDown(-a.Hi, -b.Hi)}
}

// Sub returns a - b.
func (a Interval) Sub(b Interval) Interval {
	return Interval{addDown(a.Lo, -b.Hi), -addDown(-a.Hi, b.Lo)}
}

// Scale returns factor*a.
func (a Interval) Scale(factor float64) Interval {
	if factor < 0 {
		a.Lo, a.Hi = a.Hi, a.Lo
	}
	return Interval{mulDown(factor, a.Lo), -mulDown(-factor, a.Hi)}
}

// Mul returns a*b.
func (a Interval) Mul(b Interval) Interval {
	if a.Hi <= 0 {
		a, b = a.Neg(), b.Neg()
	}
	if a.Lo < 0 {
		return Interval{
			lesser(mulDown(a.Lo, b.Hi), mulDown(a.Hi, b.Lo)),
			-lesser(mulDown(-a.Lo, b.Lo), mulDown(-a.Hi, b.Hi)),
		}
	}
	forLo, forHi := a.Lo, a.Hi
	if b.Lo < 0 {
		forLo = a.Hi
	}
	if b.Hi < 0 {
		forHi = a.Lo
	}
	return Interval{mulDown(forLo, b.Lo), -mulDown(-forHi, b.Hi)}
}

// Div returns a/b over the numbers of b other than zero.
func (a Interval) Div(b Interval) Interval {
	if b.Hi <= 0 {
		a, b = a.Neg(), b.Neg()
	}
	switch {
	case b.Hi == 0:
		return empty()
	case a.Lo == 0 && a.Hi == 0:
		return a
	case b.Lo < 0:
		return Entire()
	}
	forLo, forHi := b.Hi, math.Abs(b.Lo)
	if a.Lo < 0 {
		forLo = forHi
	}
	if a.Hi <= 0 {
		forHi = b.Hi
	}
	return Interval{divDown(a.Lo, forLo), -divDown(-a.Hi, forHi)}
}

// Abs returns |a|.
func (a Interval) Abs() Interval {
	switch {
	case a.Lo >= 0:
		return a
	case a.Hi <= 0:
		return a.Neg()
	}
	return Interval{0, a.Magnitude()}
}

// Square returns a².
func (a Interval) Square() Interval {
	a = a.Abs()
	return Interval{mulDown(a.Lo, a.Lo), -mulDown(-a.Hi, a.Hi)}
}

// lesser and greater skip the care for NaN and signed zeros that makes the
// built-in min and max slow.
func lesser(a, b float64) float64 {
	if b < a {
		return b
	}
	return a
}

func greater(a, b float64) float64 {
	if b > a {
		return b
	}
	return a
}

// lowerIf returns the number before v if tooHigh, and else v. Then v is not zero.
func lowerIf(tooHigh bool, v float64) float64 {
	bits := int64(math.Float64bits(v))
	step := bits>>63 | 1
	if !tooHigh {
		step = 0
	}
	return math.Float64frombits(uint64(bits - step))
}

func addDown(a, b float64) float64 {
	sum := a + b
	// One of the two differences is exact, and the other cannot mislead.
	return lowerIf(sum-a > b || sum-b > a, sum)
}

// mulDown takes zero times infinity for zero, since no end at infinity is reached.
func mulDown(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	product := float64(a * b)
	return lowerIf(math.FMA(a, b, -product) < 0, product)
}

// divDown takes a divisor that is not negative.
func divDown(a, b float64) float64 {
	quotient := a / b
	return lowerIf(quotient != 0 && math.FMA(quotient, b, -a) > 0, quotient)
}
