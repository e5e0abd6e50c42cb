package spatial

import (
	"context"
	"math"

	"github.com/stackel/stackel/solverlib/internal/bnb"
	"github.com/stackel/stackel/solverlib/internal/method"
	"github.com/stackel/stackel/solverlib/internal/nlp"
	"github.com/stackel/stackel/solverlib/internal/problem"
	"github.com/stackel/stackel/solverlib/internal/verify"
)

const (
	// The shares of all work that may go to local solves, and to checks, for a
	// node whose point is promising. Others get a fifth of that.
	solveShare, checkShare, unpromising = 0.25, 0.35, 0.2
	// rebuttals is how often a piece is solved again against the follower's better answer.
	rebuttals = 6
	// checkWork is the counted work of a check, for each variable, beside its proof.
	checkWork = 8
	// thoroughShare is the part of the budget for proving one incumbent right.
	thoroughShare, mostThorough = 0.25, 1_000_000
)

// incumbents is the part of a search that finds and judges feasible points.
type incumbents struct {
	checker  *verify.Checker
	thorough int          // the budget of a second proof, where the first has run out
	pieces   *pieceSolver // made when first needed
	meter    *method.Meter

	best     *verify.Verdict
	cutoff   float64 // below which a point beats best by more than the gap
	diverged bool
	trace    method.Trace

	solves               int
	solveWork, checkWork int
}

func newIncumbents(ctx context.Context, p *problem.Problem, seed uint64, budget int) incumbents {
	return incumbents{
		checker: verify.New(p, seed), thorough: int(min(thoroughShare*float64(budget), mostThorough)),
		meter: method.NewMeter(ctx, p, 0), cutoff: math.Inf(1),
		trace: method.Trace{Columns: []string{method.TraceObjective, method.TraceInfeasibility, "work"}},
	}
}

// inspect looks for a better point near a node's, and for a cut that removes it.
func (s *search) inspect(node *bnb.Node) (changed bool) {
	const progressEvery = 256
	if node.Count%progressEvery == 0 {
		s.meter.Step(math.Inf(1))
	}
	if node.Settled && s.cut(node) {
		return true
	}
	promise := unpromising
	if node.Settled {
		promise = 1
	}
	if node.Value < math.Inf(1) && s.best == nil {
		promise = 2
	}
	if s.mayAfford(s.solveWork, promise*solveShare) && (node.Settled || node.Count > 8) {
		s.solvePiece(node)
	}
	if s.worthChecking(node) && s.mayAfford(s.checkWork, promise*checkShare) {
		s.check(s.point(node.Point))
		return node.Settled && s.cut(node)
	}
	return false
}

func (s *search) mayAfford(spent int, share float64) bool {
	return float64(spent) <= share*float64(s.tree.Work())
}

func (s *search) worthChecking(node *bnb.Node) bool {
	return !s.diverged && (s.best == nil || node.Bound < s.cutoff) && (node.Settled || s.best == nil && node.Count > 8)
}

func (s *search) cut(node *bnb.Node) bool {
	const instructionsPerMicrosecond = 100
	if s.pool == nil {
		return false
	}
	found := s.pool.cut(s.system, node)
	s.tree.Charge(s.pool.work / instructionsPerMicrosecond)
	s.pool.work %= instructionsPerMicrosecond
	return found
}

// solvePiece solves locally from a node's point, in turn within the whole range
// of the variables and within the node's box, where its cuts are sure to hold.
func (s *search) solvePiece(node *bnb.Node) {
	if s.pieces == nil {
		s.pieces = newPieceSolver(s.p, s.system)
	}
	box := s.root
	if s.solves++; s.solves%2 == 0 && s.pool != nil {
		box = node.Variables
	}
	s.pieces.choose(node, box, s.integer)
	for attempt := range rebuttals {
		result, work := s.pieces.solve(s.ctx)
		s.solveWork += work
		s.tree.Charge(work)
		if result.Status == nlp.Infeasible || result.Status == nlp.Interrupted || s.best != nil && !(result.Objective < s.best.Leader[0]-s.rounding()) {
			return
		}
		before := s.checkWork
		verdict := s.check(s.point(result.X))
		s.solveWork, s.checkWork = s.solveWork+s.checkWork-before, before
		if verdict.Accepted && result.Status == nlp.Unbounded {
			s.diverged = true
			s.tree.Stop()
		}
		if verdict.Accepted && s.best.Leader[0] == verdict.Leader[0] {
			s.tree.Aim(result.X)
		}
		if verdict.Instead == nil || s.pool == nil {
			return
		}
		s.pieces.oppose(attempt, verdict.Instead.Point.Y)
	}
}

// rounding returns the least improvement on the best point that is worth a check.
func (s *search) rounding() float64 {
	const share = 1e-5
	return share * (s.best.Leader[0] - s.cutoff)
}

// check judges a point, and keeps what it can use of the verdict.
func (s *search) check(pt problem.Point) verify.Verdict {
	proofWork := s.checker.ProofWork
	verdict := s.checker.Check(s.ctx, pt)
	if found := answered(&verdict); found.Accepted && found.Basis == verify.Sampled && found.Beats(s.best) && s.thorough > s.checker.ProofBudget {
		usual := s.checker.ProofBudget
		s.checker.ProofBudget = s.thorough
		verdict = s.checker.Check(s.ctx, found.Point)
		s.checker.ProofBudget = usual
	}
	work := checkWork*s.y.end + s.checker.ProofWork - proofWork
	s.checkWork += work
	s.tree.Charge(work)

	found := answered(&verdict)
	s.remember(found)
	if found.Accepted && found.Beats(s.best) {
		s.best, s.cutoff = found, min(s.cutoff, s.cutoffFor(found))
		s.tree.Cut(s.cutoff)
		s.meter.Step(found.Leader[0])
		s.trace.Add(found.Leader[0], found.Violation, float64(s.tree.Work()))
	}
	return verdict
}

// answered returns the verdict on what the follower does at the leader's choice.
func answered(verdict *verify.Verdict) *verify.Verdict {
	if verdict.Instead != nil {
		return verdict.Instead
	}
	return verdict
}

func (s *search) remember(verdict *verify.Verdict) {
	if s.pool != nil {
		s.pool.remember(verdict.Point.Y)
	}
}
