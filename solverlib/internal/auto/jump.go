package auto

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/stackel/stackel/solverlib/internal/method"
	"github.com/stackel/stackel/solverlib/internal/verify"
)

// keepClearOfJump reports whether the best point lies beside a jump of the
// follower's answer, so that the infimum is not attained. It then moves the point
// away from the jump, for as long as that costs next to nothing: an answer should
// still hold when its numbers are rounded.
func (s *search) keepClearOfJump(ctx context.Context) bool {
	edge := s.jumpBesideBest(ctx)
	if edge == nil {
		return false
	}
	limit := edge.Leader[0] + optimalGap*max(math.Abs(edge.Leader[0]), math.Abs(edge.Instead.Leader[0]-edge.Leader[0]))
	away := floats.SubTo(make([]float64, len(edge.Point.X)), s.best.Point.X, edge.Point.X)
	const mostDoublings = 20
	for range mostDoublings {
		trial := s.best.Point.Clone()
		floats.Add(trial.X, away)
		verdict := s.checker.Check(ctx, trial)
		if !verdict.Accepted || verdict.Leader[0] > limit {
			break
		}
		s.optima = slices.DeleteFunc(s.optima, func(o method.Optimum) bool { return o.Leader[0] <= s.value() })
		s.best.Verdict = &verdict
		floats.Scale(2, away)
	}
	return true
}

// jumpBesideBest returns a rejected point that shows a jump beside the best one, or nil.
func (s *search) jumpBesideBest(ctx context.Context) *verify.Verdict {
	for _, j := range s.judged {
		if s.best.Verdict != nil && method.IsJumpBeside(ctx, s.checker, j.Verdict, s.best.Verdict) {
			return j.Verdict
		}
	}
	return nil
}
