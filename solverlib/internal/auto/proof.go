package auto

import (
	"context"

	"github.com/stackel/stackel/internal/progress"
	"github.com/stackel/stackel/solverlib/internal/method"
	"github.com/stackel/stackel/solverlib/internal/method/global"
	"github.com/stackel/stackel/solverlib/internal/method/global/spatial"
	"github.com/stackel/stackel/solverlib/internal/problem"
	"github.com/stackel/stackel/solverlib/internal/problem/lift"
)

func (s *search) solveLinear(ctx context.Context) {}

// prove tries spatial branch and bound, for as long as a proof would be cheap.
func (s *search) prove(ctx context.Context) {
	if s.plan.proofBudget == 0 || global.Method.Objection(s.p) != nil {
		return
	}
	s.branchAndBound(ctx, s.plan.proofBudget, func(ctx context.Context, p *problem.Problem, settings method.Settings) (method.Outcome, error) {
		return spatial.Solve(ctx, p, settings, optimalGap), nil
	})
}

// branchAndBound runs a global method from the incumbent, and takes in what it found.
func (s *search) branchAndBound(ctx context.Context, budget int, solve method.SolveFunc) {
	settings := method.Settings{Seed: s.settings.Seed, Workers: s.settings.Workers, Incumbent: s.best.Verdict, Budget: budget}
	outcome, err := method.Lifted(progress.With(ctx, nil), s.p, settings, lift.BothLevels, solve)
	if err != nil {
		return
	}
	if best := outcome.Best; best != nil && best.Accepted && s.improves(best.Leader[0]) {
		s.offer(finding{best, global.Method.Name, outcome.Iterations, outcome.Trace, true}, 1)
		s.meter.Step(s.value())
	}
	if outcome.Bound != nil && (s.bound == nil || *outcome.Bound > *s.bound) {
		s.bound = outcome.Bound
	}
	if decided(outcome) {
		s.ending = &outcome
	}
}
