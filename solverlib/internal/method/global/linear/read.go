package linear

import (
	"errors"
	"math"
	"slices"

	"github.com/stackel/stackel/solverlib/internal/mip"
	"github.com/stackel/stackel/solverlib/internal/poly"
	"github.com/stackel/stackel/solverlib/internal/problem"
)

const (
	// mostTerms bounds the terms that multiplying out the functions may make.
	mostTerms = 4 << 20
	// termsPerMicrosecond is the terms allowed for each unit of a budget, so that
	// reading takes a small part of it.
	termsPerMicrosecond = 2
)

var infinity = math.Inf(1)

var (
	errSeveralObjectives = errors.New("a leader with several objectives")
	errNoVariables       = errors.New("a model with no variables")
	errNonconvexKink     = errors.New("abs, min or max where it makes the follower nonconvex")
)

// A layout says where the parts of a problem's point are in the whole game.
type layout struct {
	x, y, lambda, mu, weights []int32
	// hasMultipliers says that the search finds them.
	hasMultipliers bool
}

// read returns the problem as a game. Its first variables are the inputs of the
// problem's tape. A leader's variable that its bounds fix is a constant.
func read(p *problem.Problem, budget int) (*game, layout, error) {
	if len(p.Leader.Objectives) != 1 {
		return nil, layout{}, errSeveralObjectives
	}
	fixed := slices.Clone(p.X.Lower)
	for j := range fixed {
		if fixed[j] != p.X.Upper[j] {
			fixed[j] = math.NaN()
		}
	}
	limit := mostTerms
	if budget > 0 {
		limit = min(limit, termsPerMicrosecond*budget)
	}
	tape := p.Functions()
	e, err := poly.Expand(tape, p.Params, fixed, slices.Concat(tape.Outputs...), limit)
	if err != nil {
		return nil, layout{}, err
	}
	g := &game{pessimistic: p.Pessimistic, usesDuals: p.UsesDuals, kinks: e.Kinks}
	l := g.declare(p)
	if len(g.roles) == 0 {
		return nil, l, errNoVariables
	}
	leader := g.readFollower(p, &l, e.Outputs)
	g.objective = leader[0]
	for k, body := range leader[1:] {
		g.rows = append(g.rows, mip.Row{Body: body, Sense: senseOf(k, &p.Leader)})
	}
	if err := g.placeKinks(); err != nil {
		return nil, l, err
	}
	for k, cost := range g.costs {
		g.costs[k], _ = cost.Partition(g.ofFollower)
	}
	return g, l, nil
}

func senseOf(row int, level *problem.Level) mip.Sense {
	if row < len(level.Inequalities) {
		return mip.AtMost
	}
	return mip.Equal
}

// declare adds the variables that the expansion knows.
func (g *game) declare(p *problem.Problem) layout {
	l := layout{hasMultipliers: !p.Follower.HasIntegers() && !p.Pessimistic && len(g.kinks) == 0 || p.UsesDuals}
	for j, integer := range p.Leader.Integer {
		l.x = append(l.x, g.add(leads, p.X.Lower[j], p.X.Upper[j], integer))
	}
	for j, integer := range p.Follower.Integer {
		l.y = append(l.y, g.add(follows, p.Y.Lower[j], p.Y.Upper[j], integer))
	}
	for range p.Follower.Inequalities {
		l.lambda = append(l.lambda, g.add(prices, 0, infinity, false))
	}
	for range p.Follower.Equalities {
		l.mu = append(l.mu, g.add(prices, -infinity, infinity, false))
	}
	for range g.kinks {
		g.add(leads, -infinity, infinity, false)
	}
	return l
}

// readFollower takes the follower's functions, and returns the rest.
func (g *game) readFollower(p *problem.Problem, l *layout, functions []poly.Poly) []poly.Poly {
	take := func(count int) []poly.Poly {
		taken := functions[:count]
		functions = functions[count:]
		return taken
	}
	g.costs = take(len(p.Follower.Objectives))
	if count := len(p.Follower.Operator); count > 0 {
		g.operator = append(make([]poly.Poly, len(l.x)), take(count)...)
	}
	multipliers := slices.Concat(l.lambda, l.mu)
	for k, body := range take(len(multipliers)) {
		g.constraints = append(g.constraints, constraint{Row: mip.Row{Body: body, Sense: senseOf(k, &p.Follower)}, multiplier: multipliers[k]})
	}
	for _, b := range p.YBounds {
		body := poly.Sum(poly.Constant(p.Y.Lower[b.Variable]), poly.Linear(-1, l.y[b.Variable]))
		if b.Upper {
			body = poly.Sum(poly.Constant(-p.Y.Upper[b.Variable]), poly.Linear(1, l.y[b.Variable]))
		}
		l.lambda = append(l.lambda, g.constrain(body, true))
	}
	// An answer of a linear follower is efficient just if it is optimal for some
	// positive weights (Isermann, 1974), and those can be scaled up to one.
	for range p.WeightCount() {
		g.weights = append(g.weights, g.add(prices, 1, infinity, false))
	}
	l.weights = g.weights
	return functions
}

// constrain adds body <= 0 to the follower, and returns its multiplier.
func (g *game) constrain(body poly.Poly, isBound bool) int32 {
	multiplier := g.add(prices, 0, infinity, false)
	g.constraints = append(g.constraints, constraint{mip.Row{Body: body}, multiplier, isBound})
	return multiplier
}

// placeKinks gives each kink its role. One in the follower's functions becomes a
// variable of the follower that is at least both pieces, which is the same
// problem if the follower would always have it smaller.
func (g *game) placeKinks() error {
	if len(g.kinks) == 0 {
		return nil
	}
	for _, kink := range g.kinks {
		for _, piece := range kink.Pieces {
			if slices.ContainsFunc(piece, func(t poly.Term) bool { return t.J != poly.None && g.roles[t.J] != leads }) {
				g.roles[kink.Variable] = results
			}
		}
	}
	var convex, other []poly.Poly // the functions in which a kink may stand, and may not
	convex, other = append(convex, g.costs...), append(other, g.operator...)
	for _, c := range g.constraints {
		if c.Sense == mip.Equal {
			other = append(other, c.Body)
		} else {
			convex = append(convex, c.Body)
		}
	}
	if slices.ContainsFunc(other, func(p poly.Poly) bool { return g.mentions(p, results) }) {
		return errNonconvexKink
	}
	return g.adoptKinks(convex)
}

// adoptKinks gives the follower the kinks in some functions, and those within them.
func (g *game) adoptKinks(functions []poly.Poly) error {
	first := g.kinks[0].Variable
	isKink := func(j int32) bool { return j >= first && g.roles[j] != leads }
	for k := 0; k < len(functions); k++ {
		for _, t := range functions[k] {
			switch {
			case !isKink(t.I) && !isKink(t.J):
			case t.I != poly.None || t.C < 0:
				return errNonconvexKink
			case g.roles[t.J] == results:
				g.roles[t.J] = follows
				for _, piece := range g.kinks[t.J-first].Pieces {
					g.constrain(piece.Plus(-1, poly.Poly{poly.Linear(1, t.J)}), false)
					functions = append(functions, piece)
				}
			}
		}
	}
	return nil
}

// scatter writes a problem's point into one of the game, and reports whether
// that settles the leader's objective.
func (l *layout) scatter(pt problem.Point, g *game, point []float64) bool {
	put := func(places []int32, values []float64) bool {
		for k, value := range values {
			point[places[k]] = value
		}
		return len(values) == len(places)
	}
	put(l.x, pt.X)
	put(l.y, pt.Y)
	put(l.weights, pt.Weights)
	hasLambda, hasMu := put(l.lambda, pt.Lambda), put(l.mu, pt.Mu)
	for _, kink := range g.kinks {
		point[kink.Variable] = max(kink.Pieces[0].Value(point), kink.Pieces[1].Value(point))
	}
	return hasLambda && hasMu || !g.usesDuals
}

// gather is the reverse of scatter.
func (l *layout) gather(point []float64) problem.Point {
	get := func(places []int32, unit float64) []float64 {
		values := make([]float64, len(places))
		for k, j := range places {
			values[k] = point[j] / unit
		}
		return values
	}
	pt := problem.Point{X: get(l.x, 1), Y: get(l.y, 1)}
	unit := 1.0
	if len(l.weights) > 0 {
		unit = 0
		for _, j := range l.weights {
			unit += point[j]
		}
		pt.Weights = get(l.weights, unit)
	}
	if l.hasMultipliers {
		pt.Lambda, pt.Mu = get(l.lambda, unit), get(l.mu, unit)
	}
	return pt
}
