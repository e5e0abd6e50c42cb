package expr

// A Copier carries expressions from one graph into a new one, which gets a
// symbol and a param of its own for each one that the expressions hold.
type Copier struct {
	To *Graph
	// Params has, for each param of the new graph, its index in the old one.
	Params []int

	from  *Graph
	image map[Node]Node
}

// NewCopier returns a copier out of g.
func NewCopier(g *Graph) *Copier {
	to := NewGraph()
	to.BlackBoxes = g.BlackBoxes
	return &Copier{To: to, from: g, image: map[Node]Node{}}
}

// Copy returns the images of roots.
func (c *Copier) Copy(roots ...Node) []Node {
	isNew := func(n Node) bool { _, done := c.image[n]; return !done }
	for _, n := range c.from.appendReachable(nil, roots, isNew) {
		switch t := c.from.terms[n]; t.op {
		case Const:
			c.image[n] = c.To.intern(t)
		case Param:
			c.image[n] = c.To.NewParam()
			c.Params = append(c.Params, c.from.ParamIndex(n))
		case Symbol:
			c.image[n] = c.To.NewSymbol()
		default:
			c.image[n] = c.To.Apply(t.op, c.image[t.a], c.image[t.b])
		}
	}
	images := make([]Node, len(roots))
	for i, n := range roots {
		images[i] = c.image[n]
	}
	return images
}
