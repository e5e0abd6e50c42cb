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
	edge := s.jumpBesideBest()
	if edge == nil {
		return false
	}
	limit := edge.Leader[0] + optimalGap*(1+math.Abs(edge.Leader[0]))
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

// jumpBesideBest returns a rejected point next to the best one, and better. Such
// points also lie next to a tie, which is attained; but there the follower's gain
// vanishes with the distance.
func (s *search) jumpBesideBest() *verify.Verdict {
	const beside = 1e-3
	if s.best.Verdict == nil {
		return nil
	}
	best := slices.Concat(s.best.Point.X, s.best.Point.Y)
	for _, j := range s.judged {
		if j.Instead == nil || j.Leader[0] >= s.value() {
			continue
		}
		distance := floats.Distance(slices.Concat(j.Verdict.Point.X, j.Verdict.Point.Y), best, math.Inf(1)) / (1 + floats.Norm(best, math.Inf(1)))
		if distance <= beside && (s.p.Pessimistic || j.Gain > math.Sqrt(distance)*(1+floats.Norm(j.Follower, math.Inf(1)))) {
			return j.Verdict
		}
	}
	return nil
}
