package method

import (
	"context"

	"github.com/stackel/stackel/solverlib/internal/problem"
	"github.com/stackel/stackel/solverlib/internal/verify"
)

// WithSecondTry wraps a method that works on the follower's first-order
// conditions alone. Such a run may end where they fail, since their violation
// has local minima of its own, or where the follower would not stay. It is then
// repeated from the follower's answer, which comes with multipliers.
func WithSecondTry(p *problem.Problem, s Settings, local Local) Local {
	return &secondTry{local: local, p: p, follower: verify.New(p, s.Seed)}
}

type secondTry struct {
	local    Local
	p        *problem.Problem
	follower *verify.Checker
}

func (t *secondTry) Run(ctx context.Context, start problem.Point) Run {
	run := t.local.Run(ctx, start)
	if run.End == Converged || !t.p.HasFollower() {
		return run
	}
	for _, from := range [...]problem.Point{start, run.Point} {
		if ctx.Err() != nil {
			break
		}
		from = problem.Point{X: clip(from.X, t.p.X), Y: clip(from.Y, t.p.Y), Weights: start.Weights}
		answer, ok := t.follower.Follow(ctx, from)
		if !ok {
			continue
		}
		second := t.local.Run(ctx, answer)
		if second.End != Converged && second.End != Diverged && (run.End == Diverged || run.End == Cut) {
			break
		}
		second.Iterations += run.Iterations
		second.Trace.Values = append(run.Trace.Values, second.Trace.Values...)
		return second
	}
	return run
}

func clip(values []float64, box problem.Box) []float64 {
	clipped := make([]float64, len(values))
	for i, value := range values {
		clipped[i] = min(max(value, box.Lower[i]), box.Upper[i])
	}
	return clipped
}
