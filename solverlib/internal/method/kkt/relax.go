package kkt

import (
	"context"

	"github.com/stackel/stackel/solverlib/internal/nlp"
)

// The relaxations, as shares of the size of the follower's objective.
const (
	firstRelaxation = 0.1
	nearRelaxation  = 1e-3 // for a start that the follower would choose
	// From branchRelaxation down, each relaxed solution is tried for its branch.
	branchRelaxation = 2e-3
	lastRelaxation   = 1e-10
	relaxationFactor = 1e-2
	// roughTolerance is enough for a point that only starts the next solve.
	roughTolerance  = 1e-3
	roughIterations = 100
	// mostActiveSetVariables is the size from which the interior-point engine is the
	// quicker on a relaxed problem, whose active set changes much.
	mostActiveSetVariables = 20
)

// followRelaxations goes from the origin to a solution on a branch, in best.
func (w *Worker) followRelaxations(ctx context.Context, first float64) {
	if len(w.active) == 0 {
		w.descendBranches(ctx, w.origin.v, nil)
		return
	}
	start, warm := w.origin.v, (*nlp.Multipliers)(nil)
	rough := nlp.Request{Rough: true, Tolerance: roughTolerance, MaxIterations: roughIterations}
	if len(w.lower) > mostActiveSetVariables {
		rough.Engine, rough.MaxIterations = nlp.InteriorPoint, 4*roughIterations
	}
	for share := first; share >= lastRelaxation || share == first; share *= relaxationFactor {
		w.relax(share)
		rough.Start, rough.Warm = start, warm
		w.relaxed.keep(w.solve(ctx, rough))
		status := w.relaxed.status
		if status == nlp.Interrupted {
			w.best, w.relaxed = w.relaxed, w.best
			return
		}
		usable := status == nlp.Converged || status == nlp.Stalled || status == nlp.IterationLimit && !w.large()
		if usable && share > branchRelaxation && share*relaxationFactor >= lastRelaxation {
			start, warm = w.relaxed.v, &w.relaxed.multipliers
			continue
		}
		// A relaxed problem that is infeasible here stays so as it tightens, and one
		// that is unbounded may not, but either still points to a branch.
		w.identify(&w.relaxed)
		if usable {
			start, warm = w.relaxed.v, &w.relaxed.multipliers
			w.descendBranches(ctx, start, w.branchMultipliers(&w.relaxed))
		} else if status == nlp.Unbounded {
			w.descendBranches(ctx, start, nil)
		} else {
			w.descendBranches(ctx, w.relaxed.v, nil)
			return
		}
		if settled(w.best.status) {
			return
		}
	}
}

// relax puts the relaxed problem in force.
func (w *Worker) relax(share float64) {
	copy(w.lower, w.boxLower)
	copy(w.upper, w.boxUpper)
	clear(w.modes[:w.system.products.end])
	w.share = share
	for i, size := range w.system.lambda.of(w.products) {
		w.fixed[len(w.Fixed)+i] = share * size
	}
}
