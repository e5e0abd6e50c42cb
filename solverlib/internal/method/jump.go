package method

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/stackel/stackel/solverlib/internal/verify"
)

// IsJumpBeside reports whether a rejected point shows that best lies beside a
// jump of the follower's answer: it is next to best, and better. Such points also
// lie just past a tie, which is attained; but there the follower's gain grows
// with the distance.
func IsJumpBeside(ctx context.Context, checker *verify.Checker, rejected, best *verify.Verdict) bool {
	const beside, farther = 1e-3, 100
	if rejected.Instead == nil || rejected.Leader[0] >= best.Leader[0] {
		return false
	}
	place, worst := slices.Concat(best.Point.X, best.Point.Y), math.Inf(1)
	reach := max(floats.Norm(place, worst), floats.Distance(rejected.Point.Y, rejected.Instead.Point.Y, worst))
	if floats.Distance(slices.Concat(rejected.Point.X, rejected.Point.Y), place, worst) > beside*reach {
		return false
	}
	probe := rejected.Point.Clone()
	for i, x := range best.Point.X {
		probe.X[i] += farther * (probe.X[i] - x)
	}
	return rejected.Gain == 0 || checker.Check(ctx, probe).Gain <= math.Sqrt(farther)*rejected.Gain
}

// ClearOfJump moves best away from the rejected point at a jump, for as long as
// that costs no more than the gap: an answer should still hold when its numbers
// are rounded.
func ClearOfJump(ctx context.Context, checker *verify.Checker, edge, best *verify.Verdict, gap float64) *verify.Verdict {
	const mostDoublings = 20
	limit := edge.Leader[0] + gap*max(math.Abs(edge.Leader[0]), math.Abs(edge.Instead.Leader[0]-edge.Leader[0]))
	away := floats.SubTo(make([]float64, len(edge.Point.X)), best.Point.X, edge.Point.X)
	for range mostDoublings {
		trial := best.Point.Clone()
		floats.Add(trial.X, away)
		verdict := checker.Check(ctx, trial)
		if !verdict.Accepted || verdict.Leader[0] > limit {
			break
		}
		best = &verdict
		floats.Scale(2, away)
	}
	return best
}
