package method

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/stackel/stackel/solverlib/internal/problem"
	"github.com/stackel/stackel/solverlib/internal/verify"
)

// IsJumpBeside reports whether a rejected point shows that best lies beside a
// jump of the follower's answer: it is next to best, and better. Such points also
// lie next to a tie, which is attained; but there the follower's gain vanishes
// with the distance.
func IsJumpBeside(p *problem.Problem, rejected, best *verify.Verdict) bool {
	const beside = 1e-3
	if rejected.Instead == nil || rejected.Leader[0] >= best.Leader[0] {
		return false
	}
	place := slices.Concat(best.Point.X, best.Point.Y)
	distance := floats.Distance(slices.Concat(rejected.Point.X, rejected.Point.Y), place, math.Inf(1)) / (1 + floats.Norm(place, math.Inf(1)))
	return distance <= beside && (p.Pessimistic || rejected.Gain > math.Sqrt(distance)*(1+floats.Norm(rejected.Follower, math.Inf(1))))
}
