package expr

import "math"

// largestWholePower is the largest exponent that is computed by multiplying.
const largestWholePower = 1 << 10

// Apply returns op on a and b, simplified. An operation of one operand ignores b.
func (g *Graph) Apply(op Op, a, b Node) Node {
	switch op {
	case Add:
		return g.Add(a, b)
	case Sub:
		return g.Sub(a, b)
	case Mul:
		return g.Mul(a, b)
	case Div:
		return g.Div(a, b)
	case Pow, PowInt:
		return g.Pow(a, b)
	case Gate:
		return g.gate(a, b)
	case Arguments, Call:
		return g.link(op, a, b)
	case Min, Max, Atan2:
		return g.fold(op, a, b)
	}
	return g.Unary(op, a)
}

// Unary returns an operation of one operand, such as Exp.
func (g *Graph) Unary(op Op, a Node) Node {
	if t := g.terms[a]; t.op == Neg {
		switch op {
		case Neg:
			return t.a
		case Square, Abs:
			a = t.a
		}
	}
	return g.fold(op, a, a)
}

// fold returns the node for op, or its value if the operands are constants.
func (g *Graph) fold(op Op, a, b Node) Node {
	if x, ok := g.Constant(a); ok {
		if y, ok := g.Constant(b); ok {
			return g.Const(op.Apply(x, y))
		}
	}
	return g.link(op, a, b)
}

// Neg returns -a.
func (g *Graph) Neg(a Node) Node { return g.Unary(Neg, a) }

// Square returns a².
func (g *Graph) Square(a Node) Node { return g.Unary(Square, a) }

// Add returns a + b.
func (g *Graph) Add(a, b Node) Node {
	switch {
	case a == Zero:
		return b
	case b == Zero:
		return a
	case g.terms[b].op == Neg:
		return g.Sub(a, g.terms[b].a)
	case g.terms[a].op == Neg:
		return g.Sub(b, g.terms[a].a)
	}
	return g.fold(Add, min(a, b), max(a, b))
}

// Sub returns a - b.
func (g *Graph) Sub(a, b Node) Node {
	switch {
	case b == Zero:
		return a
	case a == Zero:
		return g.Neg(b)
	case a == b && g.terms[a].varies:
		return Zero
	case g.terms[b].op == Neg:
		return g.Add(a, g.terms[b].a)
	}
	return g.fold(Sub, a, b)
}

// Mul returns a*b.
func (g *Graph) Mul(a, b Node) Node {
	if g.terms[b].op == Const {
		a, b = b, a
	}
	if factor, ok := g.Constant(a); ok {
		return g.Scale(factor, b)
	}
	switch {
	case a == b:
		return g.Square(a)
	case g.terms[a].op == Neg:
		return g.Neg(g.Mul(g.terms[a].a, b))
	case g.terms[b].op == Neg:
		return g.Neg(g.Mul(a, g.terms[b].a))
	}
	return g.fold(Mul, min(a, b), max(a, b))
}

// Scale returns factor*a. In such a product the constant is the first operand.
func (g *Graph) Scale(factor float64, a Node) Node {
	t := g.terms[a]
	switch {
	case t.op == Const:
		value, _ := g.Constant(a)
		return g.Const(factor * value)
	case factor == 0:
		return Zero
	case factor == 1:
		return a
	case factor == -1:
		return g.Neg(a)
	case t.op == Neg:
		return g.Scale(-factor, t.a)
	case t.op == Mul && g.terms[t.a].op == Const:
		inner, _ := g.Constant(t.a)
		return g.Scale(factor*inner, t.b)
	}
	return g.fold(Mul, g.Const(factor), a)
}

// Div returns a/b.
func (g *Graph) Div(a, b Node) Node {
	if divisor, ok := g.Constant(b); ok {
		// Only a power of two has an exact reciprocal.
		if fraction, _ := math.Frexp(divisor); math.Abs(fraction) == 0.5 {
			return g.Scale(1/divisor, a)
		}
	} else if a == Zero {
		return Zero
	}
	return g.fold(Div, a, b)
}

// Pow returns a^b.
func (g *Graph) Pow(a, b Node) Node {
	exponent, ok := g.Constant(b)
	switch {
	case !ok:
		return g.fold(Pow, a, b)
	case exponent == 0:
		return One
	case exponent == 1:
		return a
	case exponent == 2:
		return g.Square(a)
	case exponent == 0.5:
		return g.Unary(Sqrt, a)
	case exponent == math.Trunc(exponent) && math.Abs(exponent) <= largestWholePower:
		return g.fold(PowInt, a, b)
	}
	return g.fold(Pow, a, b)
}

func (g *Graph) gate(a, b Node) Node {
	if g.terms[a].op == Const || g.terms[b].op == Const {
		return g.Mul(a, b)
	}
	return g.fold(Gate, a, b)
}

// Sum adds terms in a balanced tree, which rounds less than a chain does and
// lets a tape run like additions as one batch.
func (g *Graph) Sum(terms []Node) Node {
	switch len(terms) {
	case 0:
		return Zero
	case 1:
		return terms[0]
	}
	half := len(terms) / 2
	return g.Add(g.Sum(terms[:half]), g.Sum(terms[half:]))
}

// Dot returns the sum of a[i]*b[i].
func (g *Graph) Dot(a, b []Node) Node {
	products := make([]Node, len(a))
	for i := range a {
		products[i] = g.Mul(a[i], b[i])
	}
	return g.Sum(products)
}

// Substitute returns roots with each node of from replaced by its match in to.
func (g *Graph) Substitute(roots, from, to []Node) []Node {
	return g.rebuild(roots, from, to, nil)
}

func (g *Graph) rebuild(roots, from, to []Node, rule func(op Op, a, b Node) (Node, bool)) []Node {
	image := make([]Node, g.Len())
	for n := range image {
		image[n] = Node(n)
	}
	for i, n := range from {
		image[n] = to[i]
	}
	for _, n := range g.Reachable(roots) {
		t := g.terms[n]
		if rule != nil && t.op.Operands() > 0 && g.Varies(n) {
			if replacement, ok := rule(t.op, image[t.a], image[t.b]); ok {
				image[n] = replacement
				continue
			}
		}
		if image[n] == n && t.op.Operands() > 0 && (image[t.a] != t.a || image[t.b] != t.b) {
			image[n] = g.Apply(t.op, image[t.a], image[t.b])
		}
	}
	replaced := make([]Node, len(roots))
	for i, n := range roots {
		replaced[i] = image[n]
	}
	return replaced
}

// Rewrite returns roots with the operations that vary replaced, operands first,
// wherever rule offers a replacement.
func (g *Graph) Rewrite(roots []Node, rule func(op Op, a, b Node) (Node, bool)) []Node {
	return g.rebuild(roots, nil, nil, rule)
}
