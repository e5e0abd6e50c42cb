package expr

// A walker lists parts of a graph in time that follows the part's size.
type walker struct {
	seen  []uint32 // the pass that last met each node
	pass  uint32
	stack []Node
}

// Reachable returns the nodes that roots are made of, operands first.
func (g *Graph) Reachable(roots []Node) []Node {
	return g.appendReachable(nil, roots, func(Node) bool { return true })
}

// appendReachable appends, operands first, the nodes that can be reached from
// roots through nodes that are all wanted.
func (g *Graph) appendReachable(order, roots []Node, wanted func(Node) bool) []Node {
	w := &g.walk
	if len(w.seen) < len(g.terms) {
		w.seen = make([]uint32, cap(g.terms))
	}
	w.pass++
	stack := w.stack[:0]
	for _, root := range roots {
		stack = append(stack, root)
		for len(stack) > 0 {
			n := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			if n < 0 { // its operands are done
				order = append(order, ^n)
				continue
			}
			if w.seen[n] == w.pass || !wanted(n) {
				continue
			}
			w.seen[n] = w.pass
			if t := g.terms[n]; t.op < Add {
				order = append(order, n)
			} else {
				stack = append(stack, ^n, t.b, t.a)
			}
		}
	}
	w.stack = stack
	return order
}

// Smooth reports whether roots are free of kinks: no abs, min or max of
// anything that varies.
func (g *Graph) Smooth(roots []Node) bool {
	for _, n := range g.appendReachable(nil, roots, g.Varies) {
		if !g.terms[n].op.Smooth() {
			return false
		}
	}
	return true
}

// A Degree is the form of an expression as a polynomial in some symbols.
type Degree uint8

// The degrees that methods tell apart.
const (
	Independent Degree = iota
	Linear
	Quadratic
	Nonlinear
)

// Degrees returns the degree of each root in the given symbols, all others
// counting as constants. It holds for all values of the params.
func (g *Graph) Degrees(roots, symbols []Node) []Degree {
	degree := make([]Degree, g.Len())
	for _, s := range symbols {
		degree[s] = Linear
	}
	for _, n := range g.appendReachable(nil, roots, g.Varies) {
		if t := g.terms[n]; t.op != Symbol {
			degree[n] = degreeOf(t.op, degree[t.a], degree[t.b])
		}
	}
	degrees := make([]Degree, len(roots))
	for i, n := range roots {
		degrees[i] = degree[n]
	}
	return degrees
}

// Degree returns the highest of Degrees.
func (g *Graph) Degree(roots, symbols []Node) Degree {
	highest := Independent
	for _, degree := range g.Degrees(roots, symbols) {
		highest = max(highest, degree)
	}
	return highest
}

func degreeOf(op Op, a, b Degree) Degree {
	switch {
	case a == Independent && b == Independent:
		return Independent
	case op == Add || op == Sub || op == Neg:
		return max(a, b)
	case op == Mul || op == Square || op == Gate:
		return min(a+b, Nonlinear)
	case op == Div && b == Independent:
		return a
	}
	return Nonlinear
}
