package verify

import (
	"context"
	"math"

	"github.com/stackel/stackel/solverlib/internal/problem"
)

// RunsAway reports whether the leader's value falls without limit on the way
// from the model's start to far, at which a method gave up. So far out, relative
// tolerances let almost anything pass. The follower's answers on the way are
// the evidence: each must be acceptable, and gain no less than the last one did.
func (c *Checker) RunsAway(ctx context.Context, far problem.Point) bool {
	if c.meter.gaugeBoth(far); !finite(far.X) || !finite(far.Y) || !c.meter.holdsUndiscounted() {
		return false
	}
	if !c.p.HasFollower() {
		return true
	}
	origin := c.snap(problem.Point{X: c.p.X.Centre(), Y: c.p.Y.Centre()})
	norm := largest(far.X, far.Y)
	value, gain := math.NaN(), 0.0
	for _, distance := range [...]float64{1e3, 1e4, 1e5, 1e6, 1e7} {
		share := min(1, distance*max(1, largest(origin.X, origin.Y))/norm)
		pt := problem.Point{X: outward(origin.X, far.X, share), Y: outward(origin.Y, far.Y, share), Weights: far.Weights}
		verdict := c.Check(ctx, pt)
		if !verdict.Accepted {
			var err error
			if verdict, err = c.Respond(ctx, c.snap(pt)); err != nil || !verdict.Accepted {
				return false
			}
		}
		if !math.IsNaN(value) {
			if fall := value - verdict.Leader[0]; fall > 0 && fall >= 0.99*gain {
				gain = fall
			} else {
				return false
			}
		}
		value = verdict.Leader[0]
	}
	return true
}

// outward goes a share of the way in the variables that have run away, and
// takes the others as they ended.
func outward(origin, far []float64, share float64) []float64 {
	const runaway = 1e3
	between := make([]float64, len(far))
	for i := range far {
		between[i] = far[i]
		if math.Abs(far[i]) > runaway*max(1, math.Abs(origin[i])) {
			between[i] = origin[i] + share*(far[i]-origin[i])
		}
	}
	return between
}
