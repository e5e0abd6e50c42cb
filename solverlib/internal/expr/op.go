package expr

import "math"

// An Op is the operation of a node.
type Op uint8

// The leaves, then the operations of two operands, then those of one.
const (
	Const  Op = iota
	Param     // data: constant within a solve, and supplied to a Machine when it is made
	Symbol    // a variable, a multiplier or any other input of a tape

	Add
	Sub
	Mul
	Div
	Pow    // a^b
	PowInt // a^b, where b is a whole constant
	Min
	Max
	Atan2
	Gate      // a*b, but 0 where a is 0, even if b is not finite
	Arguments // the list a with b appended; the empty list is Zero
	Call      // a black box on the list a; the constant b says which one, and which derivative

	Neg
	Square
	Sqrt
	Exp
	Log
	Sin
	Cos
	Tan
	Asin
	Acos
	Atan
	Sinh
	Cosh
	Tanh
	Abs
	Sign // -1, 0 or 1
	Step // 1 where a >= 0, else 0

	opCount
)

// Operands returns the number of operands that op takes.
func (op Op) Operands() int {
	switch {
	case op < Add:
		return 0
	case op < Neg:
		return 2
	}
	return 1
}

// Smooth reports whether op has derivatives of every order inside its domain.
func (op Op) Smooth() bool {
	return op != Min && op != Max && op != Abs && op != Sign && op != Step
}

// Apply computes op on numbers. An operation of one operand ignores b.
func (op Op) Apply(a, b float64) float64 {
	switch op {
	case Add:
		return a + b
	case Sub:
		return a - b
	case Mul:
		return a * b
	case Div:
		return a / b
	case Pow:
		return math.Pow(a, b)
	case PowInt:
		return wholePower(a, int(b))
	case Min:
		return min(a, b)
	case Max:
		return max(a, b)
	case Atan2:
		return math.Atan2(a, b)
	case Gate:
		if a == 0 {
			return 0
		}
		return a * b
	case Arguments, Call:
		return math.NaN() // only a tape knows its black boxes
	case Neg:
		return -a
	case Square:
		return a * a
	case Sqrt:
		return math.Sqrt(a)
	case Exp:
		return math.Exp(a)
	case Log:
		return math.Log(a)
	case Sin:
		return math.Sin(a)
	case Cos:
		return math.Cos(a)
	case Tan:
		return math.Tan(a)
	case Asin:
		return math.Asin(a)
	case Acos:
		return math.Acos(a)
	case Atan:
		return math.Atan(a)
	case Sinh:
		return math.Sinh(a)
	case Cosh:
		return math.Cosh(a)
	case Tanh:
		return math.Tanh(a)
	case Abs:
		return math.Abs(a)
	case Sign:
		return threeWay(a, -1, 0, 1)
	case Step:
		return threeWay(a, 0, 1, 1)
	}
	panic("expr: a leaf has no operation to apply")
}

// threeWay picks a value by the sign of a, and passes NaN on.
func threeWay(a, negative, zero, positive float64) float64 {
	switch {
	case a < 0:
		return negative
	case a == 0:
		return zero
	case a > 0:
		return positive
	}
	return a
}

func wholePower(base float64, exponent int) float64 {
	if exponent < 0 {
		return 1 / wholePower(base, -exponent)
	}
	result := 1.0
	for ; exponent > 0; exponent >>= 1 {
		if exponent&1 == 1 {
			result *= base
		}
		base *= base
	}
	return result
}
