// Package expr holds expressions as a graph in which equal subexpressions are
// one node. Derivatives are taken on the graph, so they are expressions too and
// can be differentiated again. Expressions compile to tapes, which evaluate
// without allocating.
//
// A Graph only grows, and is not safe for concurrent use. A Tape no longer
// refers to its graph, and any number of goroutines may share one.
package expr

import (
	"fmt"
	"math"
	"math/bits"
)

// A Node is an expression in a Graph. Its operands are smaller than it, so
// increasing order is an order of evaluation.
type Node int32

// The constants that every graph starts with.
const (
	Zero Node = iota
	One
)

// A term is a node's content. A constant keeps its bits in a and b; a param
// and a symbol keep their number in a; a node of one operand has it in both.
type term struct {
	a, b   Node
	op     Op
	varies bool // holds a symbol
}

// A Graph is a set of expressions.
type Graph struct {
	// BlackBoxes is what calls call, in the tapes that are compiled from now on.
	BlackBoxes []BlackBox

	terms           []term
	table           []Node // open addressing; an entry is a node plus one
	firstUser       []Node // for each node, an entry that is tried before the table
	params, symbols int32
	walk            walker
}

// NewGraph returns a graph that holds only Zero and One.
func NewGraph() *Graph {
	const initialSize = 256
	g := &Graph{terms: make([]term, 0, initialSize), table: make([]Node, 2*initialSize), firstUser: make([]Node, initialSize)}
	g.Const(0)
	g.Const(1)
	return g
}

// Len returns the number of nodes.
func (g *Graph) Len() int { return len(g.terms) }

// Op returns the operation of n.
func (g *Graph) Op(n Node) Op { return g.terms[n].op }

// Operands returns the operands of n, which is no leaf. A lone operand is
// returned twice.
func (g *Graph) Operands(n Node) (a, b Node) { return g.terms[n].a, g.terms[n].b }

// Varies reports whether n holds a symbol, and not just constants and params.
func (g *Graph) Varies(n Node) bool { return g.terms[n].varies }

// Constant returns the value of n, if it is a constant.
func (g *Graph) Constant(n Node) (value float64, ok bool) {
	t := g.terms[n]
	if t.op != Const {
		return 0, false
	}
	return math.Float64frombits(uint64(uint32(t.a))<<32 | uint64(uint32(t.b))), true
}

// ParamIndex returns the place of the param n in a vector of params.
func (g *Graph) ParamIndex(n Node) int { return int(g.terms[n].a) }

// Const returns a constant.
func (g *Graph) Const(value float64) Node {
	if value == 0 {
		value = 0 // negative zero is Zero too
	}
	bits := math.Float64bits(value)
	return g.intern(term{op: Const, a: Node(bits >> 32), b: Node(bits)})
}

// NewParam returns the next param; params are numbered from 0.
func (g *Graph) NewParam() Node {
	g.params++
	return g.push(term{op: Param, a: Node(g.params - 1)})
}

// NewSymbol returns a symbol that differs from all others.
func (g *Graph) NewSymbol() Node {
	g.symbols++
	return g.push(term{op: Symbol, a: Node(g.symbols - 1), varies: true})
}

// NewSymbols returns count new symbols.
func (g *Graph) NewSymbols(count int) []Node {
	symbols := make([]Node, count)
	for i := range symbols {
		symbols[i] = g.NewSymbol()
	}
	return symbols
}

func (g *Graph) push(t term) Node {
	if len(g.terms) == cap(g.terms) {
		g.grow()
	}
	g.terms = append(g.terms, t)
	return Node(len(g.terms) - 1)
}

// intern returns the one node with the content t.
func (g *Graph) intern(t term) Node {
	if len(g.terms) == cap(g.terms) {
		g.grow()
	}
	entry := g.find(t)
	if *entry == 0 {
		*entry = g.push(t) + 1
	}
	return *entry - 1
}

// find returns the table's entry for t, or the empty one where it belongs.
func (g *Graph) find(t term) *Node {
	// Most nodes are the first to use their newer operand, and are filed under
	// it, in memory that was touched a moment ago.
	if t.op != Const {
		if entry := &g.firstUser[max(t.a, t.b)]; *entry == 0 || g.terms[*entry-1] == t {
			return entry
		}
	}
	// Nodes made together have near operands. A hash that keeps them near in
	// the table saves most cache misses on large models.
	const mix = 0x9E3779B97F4A7C15
	coarse := (uint64(uint32(t.a)>>3)<<32 | uint64(uint32(t.b)>>3)) + uint64(t.op)<<58
	coarse = (coarse ^ coarse>>31) * mix
	mask := len(g.table) - 1
	at := (int(coarse>>33) + int(t.a&7) + 3*int(t.b&7)) & mask
	for step := 1; g.table[at] != 0 && g.terms[g.table[at]-1] != t; step++ {
		at = (at + step) & mask
	}
	return &g.table[at]
}

// Reserve makes room for count nodes in all, which saves growing step by step.
func (g *Graph) Reserve(count int) {
	if count > cap(g.terms) {
		g.resize(1 << bits.Len(uint(count-1)))
	}
}

// maxNodes keeps a graph and the tapes made of it within a few gigabytes.
const maxNodes = 1 << 25

// ErrTooLarge is what a graph panics with when it would outgrow its limit, which
// only dense derivatives of a large model do.
var ErrTooLarge = fmt.Errorf("the model's derivatives take more than %d operations, which is the limit; "+
	"give a sum that is used in many places a variable of its own, and an equality that defines it", maxNodes)

func (g *Graph) grow() {
	if cap(g.terms) >= maxNodes {
		panic(ErrTooLarge)
	}
	g.resize(2 * cap(g.terms))
}

// resize gives room for a power of two of nodes, and keeps the table at most half full.
func (g *Graph) resize(room int) {
	g.terms = append(make([]term, 0, room), g.terms...)
	g.table, g.firstUser = make([]Node, 2*room), make([]Node, room)
	for n, t := range g.terms {
		if t.op != Param && t.op != Symbol {
			*g.find(t) = Node(n) + 1
		}
	}
}
