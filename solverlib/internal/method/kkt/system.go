package kkt

import (
	"slices"

	"github.com/stackel/stackel/solverlib/internal/expr"
	"github.com/stackel/stackel/solverlib/internal/nlp"
	"github.com/stackel/stackel/solverlib/internal/problem"
)

// A System is the compiled single-level problem. Goroutines may share it.
type System struct {
	program *nlp.Program
	// The variables are x, y, λ, μ and the weights, in this order; any that
	// nlp.Lift adds come last.
	x, y, lambda, mu, weights span
	// The inequalities are the follower's rows, the relaxed product of each pair,
	// the extension's cuts, and then the leader's rows.
	rows, products, cuts span
	// The equalities begin with the follower's stationarity.
	bounds []problem.Bound // the follower's, whose pairs come after those of its rows
	fixed  int
	kinked bool // some function holds abs, min or max
}

type span struct{ start, end int }

func (s span) len() int { return s.end - s.start }

func (s span) of(values []float64) []float64 { return values[s.start:s.end:s.end] }

func (s span) next(length int) span { return span{s.end, s.end + length} }

// point returns the parts of v, which it shares.
func (s *System) point(v []float64) problem.Point {
	pt := problem.Point{X: s.x.of(v), Y: s.y.of(v), Lambda: s.lambda.of(v), Mu: s.mu.of(v)}
	if s.weights.len() > 0 {
		pt.Weights = s.weights.of(v)
	}
	return pt
}

// An Extension changes the leader's problem. Its expressions may hold the
// variables of both levels, the follower's multipliers and weights, and Fixed.
type Extension struct {
	Fixed      []expr.Node // symbols whose values are in Worker.Fixed
	Variables  []expr.Node // further variables of the leader, at the end of a point's X and of its box
	Objectives []expr.Node // if any, their sum replaces the leader's objective
	Cuts       []expr.Node // further inequalities, <= 0
}

// SystemOf returns the system of p, which is compiled once.
func SystemOf(p *problem.Problem) *System {
	return problem.Derive(p, func(w problem.Workbench) *System { return Compile(w, Extension{}) })
}

// Compile returns a system with an extension.
func Compile(w problem.Workbench, extension Extension) *System {
	g, o := w.G, w.Optimality()
	s := &System{bounds: w.YBounds, fixed: len(extension.Fixed)}
	s.x = span{0, len(w.Leader.Variables) + len(extension.Variables)}
	s.y = s.x.next(len(w.Follower.Variables))
	s.lambda = s.y.next(len(o.Lambda))
	s.mu = s.lambda.next(len(o.Mu))
	s.weights = s.mu.next(len(o.Weights))
	s.rows = span{0, len(w.Follower.Inequalities)}
	s.products = s.rows.next(len(o.Lambda))
	s.cuts = s.products.next(len(extension.Cuts))

	relaxations := g.NewSymbols(len(o.Lambda))
	products := make([]expr.Node, len(o.Lambda))
	for i, lambda := range o.Lambda {
		products[i] = g.Neg(g.Add(g.Mul(lambda, o.Inequalities[i]), relaxations[i]))
	}
	spec := nlp.Spec{
		Fixed:        slices.Concat(extension.Fixed, relaxations),
		Variables:    slices.Concat(w.Leader.Variables, extension.Variables, w.Follower.Variables, o.Lambda, o.Mu, o.Weights),
		Objective:    w.Leader.Objectives[0],
		Inequalities: slices.Concat(o.Inequalities[:s.rows.end], products, extension.Cuts, problem.Bodies(w.Leader.Inequalities)),
		Equalities:   slices.Concat(o.Stationarity, o.Equalities, problem.Bodies(w.Leader.Equalities)),
	}
	if len(extension.Objectives) > 0 {
		spec.Objective = g.Sum(extension.Objectives)
	}
	if len(o.Weights) > 0 {
		spec.Equalities = append(spec.Equalities, g.Sub(g.Sum(o.Weights), expr.One))
	}
	s.kinked = !g.Smooth(slices.Concat([]expr.Node{spec.Objective}, spec.Inequalities, spec.Equalities))
	s.program = nlp.Compile(g, nlp.Lift(g, spec))
	return s
}
