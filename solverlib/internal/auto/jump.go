package auto

import (
	"context"
	"slices"

	"github.com/stackel/stackel/solverlib/internal/method"
	"github.com/stackel/stackel/solverlib/internal/verify"
)

// keepClearOfJump reports whether the best point lies beside a jump of the
// follower's answer, so that the infimum is not attained. It then moves the point
// away from the jump.
func (s *search) keepClearOfJump(ctx context.Context) bool {
	edge := s.jumpBesideBest(ctx)
	if edge == nil {
		return false
	}
	if moved := method.ClearOfJump(ctx, s.checker, edge, s.best.Verdict, optimalGap); moved != s.best.Verdict {
		s.optima = slices.DeleteFunc(s.optima, func(o method.Optimum) bool { return o.Leader[0] < moved.Leader[0] })
		s.best.Verdict = moved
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
