package expr

import (
	"math"
	"slices"
)

// A BlackBox is a function of which only values can be had.
type BlackBox interface {
	// At returns the function's value at args or, for each entry of by, its
	// derivative by that argument. It may change args.
	At(args []float64, by []int) float64
	// Size is to a black box what Gauge is to a tape, given the arguments' sizes.
	Size(args, sizes []float64, by []int) float64
}

// Limits of a call, whose second operand packs the number of its black box and
// the arguments that it was differentiated by into one exact constant.
const (
	fieldBits     = 10
	MaxArguments  = 1<<fieldBits - 1
	MaxBlackBoxes = 1 << fieldBits
	highestOrder  = 4
)

// Call returns the black box with the given number, applied to args.
func (g *Graph) Call(box int, args []Node) Node {
	list := Zero
	for _, arg := range args {
		list = g.link(Arguments, list, arg)
	}
	return g.link(Call, list, g.Const(float64(box)))
}

// link returns a node that is never simplified.
func (g *Graph) link(op Op, a, b Node) Node {
	return g.intern(term{op: op, a: a, b: b, varies: g.terms[a].varies || g.terms[b].varies})
}

// BlackBoxOf returns the number of the black box that the call n calls.
func (g *Graph) BlackBoxOf(n Node) int {
	code, _ := g.Constant(g.terms[n].b)
	box, _ := unpack(code)
	return box
}

func unpack(code float64) (box int, by []int) {
	bits := uint64(code)
	for rest := bits >> fieldBits; rest != 0; rest >>= fieldBits {
		by = append(by, int(rest&MaxArguments)-1)
	}
	return int(bits & MaxArguments), by
}

// pack sorts by, so that equal derivatives are one node.
func pack(box int, by []int) float64 {
	if len(by) > highestOrder {
		panic("expr: a black box is differentiated more than four times")
	}
	slices.Sort(by)
	bits := uint64(0)
	for _, argument := range slices.Backward(by) {
		bits = bits<<fieldBits | uint64(argument+1)
	}
	return float64(bits<<fieldBits | uint64(box))
}

// throughCall passes the weight of a call on to its arguments.
func (s *sweeper) throughCall(call term, weight Node) {
	var args []Node
	for list := call.a; list != Zero; list = s.terms[list].a {
		args = append(args, s.terms[list].b)
	}
	slices.Reverse(args)
	code, _ := s.Constant(call.b)
	for j, arg := range args {
		if s.wanted(arg) {
			box, by := unpack(code)
			slope := s.link(Call, call.a, s.Const(pack(box, append(by, j))))
			s.adjoint[arg] = s.Add(s.adjoint[arg], s.Mul(weight, slope))
		}
	}
}

// arguments returns what read gives for the slot of each argument of a call.
func (t *Tape) arguments(call Instruction, read func(Slot) float64) []float64 {
	var args []float64
	first := t.FirstResult()
	for list := call.A; list >= first; list = t.Code[list-first].A {
		args = append(args, read(t.Code[list-first].B))
	}
	slices.Reverse(args)
	return args
}

// call runs an instruction that calls a black box. It is NaN until one is attached.
func (t *Tape) call(c Instruction, value func(Slot) float64) float64 {
	box, by := unpack(value(c.B))
	if box >= len(t.blackBoxes) {
		return math.NaN()
	}
	return t.blackBoxes[box].At(t.arguments(c, value), by)
}

func (t *Tape) callSize(c Instruction, values, sizes []float64) float64 {
	box, by := unpack(values[c.B])
	if box >= len(t.blackBoxes) {
		return 0
	}
	from := func(slots []float64) []float64 { return t.arguments(c, func(s Slot) float64 { return slots[s] }) }
	return t.blackBoxes[box].Size(from(values), from(sizes), by)
}
