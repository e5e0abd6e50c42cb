package verify

import (
	"context"
	"math"
	"slices"

	"github.com/stackel/stackel/solverlib/internal/expr"
	"github.com/stackel/stackel/solverlib/internal/nlp"
	"github.com/stackel/stackel/solverlib/internal/problem"
)

// faceStarts is the number of starts from which a nonlinear function is
// maximized over a set of tied answers.
const faceStarts = 6

// faceIterations bounds a solve on a face. Most faces are a point or a polytope,
// on which a solve is over at once unless it is caught in their degeneracy.
const faceIterations = 60

// A faceProgram is the optimality system with the leader's functions watched.
// With the multipliers of one answer held fixed, its feasible set is the face of
// answers that tie with that one: all of them, if the follower is convex.
type faceProgram struct {
	*nlp.Program
	degrees []expr.Degree // of the leader's functions in y
}

func compileFace(w problem.Workbench) faceProgram {
	functions := w.Leader.Functions()
	return faceProgram{compileSystem(w, functions), w.G.Degrees(functions, w.Follower.Variables)}
}

// onFace prepares the system at an answer, or returns nil if it has no multipliers.
func (c *Checker) onFace(answer problem.Point) *systemSolver {
	if c.p.Follower.HasIntegers() || c.p.Follower.Rough || c.p.Leader.Rough {
		return nil
	}
	answer, ok := c.certified(answer, answer, tieResidual)
	if !ok {
		return nil
	}
	if c.faces == nil {
		c.faces = c.newSystemSolver(problem.Derive(c.p, compileFace).Program, len(c.meter.leader.values))
		c.faces.iterations = faceIterations
	}
	s, r := c.faces, c.residuals
	s.prepare(answer, r.rows)
	copy(s.offset, r.gradient)
	copy(s.start.watched, c.meter.measureLeader(answer).values)
	return s
}

// holdMultipliers leaves y free on the face.
func (s *systemSolver) holdMultipliers() {
	copy(s.lower.lambda, s.start.lambda)
	copy(s.upper.lambda, s.start.lambda)
	copy(s.lower.mu, s.start.mu)
	copy(s.upper.mu, s.start.mu)
	// A multiplier that is only rounding error holds no row tight.
	top := largest(s.start.lambda, s.start.mu)
	for j, lambda := range s.start.lambda {
		if lambda > 1e3*roundingResidual*top {
			s.upper.slacks[j] = s.start.slacks[j]
		}
	}
}

// serveLeader asks for the leader's best feasible point.
func (s *systemSolver) serveLeader() {
	objectives, inequalities := len(s.p.Leader.Objectives), len(s.p.Leader.Inequalities)
	s.prices[0] = 1
	clear(s.upper.watched[objectives:])
	clear(s.lower.watched[objectives+inequalities:])
}

// ties reports whether found is an answer as good for the follower as answer.
func (c *Checker) ties(found, answer problem.Point) bool {
	if _, ok := c.certified(found, found, tieResidual); !ok {
		return false
	}
	if len(c.p.Follower.Operator) > 0 {
		return true
	}
	t := c.weightedTask(answer)
	return !t.score(answer.Y).beats(t.score(found.Y))
}

// favouriteAnswer returns the leader's best among the answers that tie with answer.
func (c *Checker) favouriteAnswer(ctx context.Context, answer problem.Point) problem.Point {
	if c.p.Leader.Opaque && len(c.rivals) == 0 {
		return answer // a look for ties would cost many calls, at every choice
	}
	best := c.appraise(answer, "")
	if c.p.Follower.HasIntegers() {
		favourite, _ := c.wholeTie(ctx, answer, 0, 1, true)
		c.rivals = append(c.rivals, favourite)
	}
	for _, rival := range append([]problem.Point{answer}, c.rivals...) {
		if s := c.onFace(rival); s != nil {
			s.holdMultipliers()
			s.serveLeader()
			if found, status := s.solve(ctx); status == nlp.Converged && c.ties(found, rival) {
				rival = found
			}
		}
		if verdict := c.appraise(rival, ""); verdict.Beats(&best) {
			best = verdict
		}
	}
	return best.Point
}

// favouriteDuals returns answer with the multipliers of offered if those are
// valid there, and otherwise with the valid ones that the leader likes best.
func (c *Checker) favouriteDuals(ctx context.Context, answer, offered problem.Point) problem.Point {
	if kept, ok := c.certified(answer, offered, tieResidual); ok {
		return kept
	}
	s := c.onFace(answer)
	if s == nil {
		return answer
	}
	copy(s.lower.y, answer.Y)
	copy(s.upper.y, answer.Y)
	for j := range s.upper.lambda {
		if c.residuals.slack(j) > tieResidual {
			s.upper.lambda[j] = 0
		}
	}
	s.serveLeader()
	if found, status := s.solve(ctx); status == nlp.Converged {
		if favourite, ok := c.certified(answer, found, tieResidual); ok {
			return favourite
		}
	}
	return answer
}

// WorstCase returns the verdict on the leader's worst among the answers that tie
// with that of an accepted point. It is not Accepted if one of them breaks a
// constraint of the leader.
func (c *Checker) WorstCase(ctx context.Context, pt problem.Point) (Verdict, error) {
	answer, basis, err := c.answer(ctx, c.snap(pt), true)
	if err != nil {
		return Verdict{}, err
	}
	return c.appraise(c.worstAnswer(ctx, answer), basis), ctx.Err()
}

// worstAnswer returns, among the answers that tie with answer, one that breaks a
// constraint of the leader, or else the worst for its objective.
func (c *Checker) worstAnswer(ctx context.Context, answer problem.Point) problem.Point {
	rivals := append([]problem.Point{answer}, c.rivals...)
	degrees := problem.Derive(c.p, compileFace).degrees
	firstEquality := len(degrees) - len(c.p.Leader.Equalities)
	for k := len(c.p.Leader.Objectives); k < len(degrees); k++ {
		for _, sign := range [...]float64{1, -1} {
			if degrees[k] == expr.Independent || sign < 0 && k < firstEquality {
				continue
			}
			if worst := c.highest(ctx, rivals, k, sign); c.meter.measureLeader(worst).violation() > feasibleTolerance {
				return worst
			}
		}
	}
	return c.highest(ctx, rivals, 0, 1)
}

// highest maximizes sign times the leader's k-th function over the faces of rivals.
func (c *Checker) highest(ctx context.Context, rivals []problem.Point, k int, sign float64) problem.Point {
	starts := faceStarts
	if problem.Derive(c.p, compileFace).degrees[k] <= expr.Linear {
		starts = 1
	}
	top, height := rivals[0], math.Inf(-1)
	climb := func(pt problem.Point) {
		r := c.meter.measureLeader(pt)
		if value := sign * r.values[k]; value-height > gainTolerance*r.sizes[k] {
			top, height = pt, value
		}
	}
	if worst, exact := c.wholeTie(ctx, rivals[0], k, -sign, false); exact {
		rivals, starts = []problem.Point{rivals[0], worst}, 0
	}
	for _, rival := range rivals {
		climb(rival)
		for i := range starts {
			s := c.onFace(rival)
			if s == nil {
				break
			}
			s.holdMultipliers()
			s.prices[k] = -sign
			if i > 0 {
				c.p.Y.Sample(s.start.y, c.seed, i)
			}
			if found, status := s.solve(ctx); status == nlp.Unbounded || c.ties(found, rival) {
				climb(found)
			}
		}
	}
	top.Weights = slices.Clone(rivals[0].Weights)
	return top
}
