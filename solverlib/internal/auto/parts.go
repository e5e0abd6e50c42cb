package auto

import (
	"context"
	"fmt"
	"math"

	"github.com/stackel/stackel/internal/parallel"
	"github.com/stackel/stackel/internal/progress"
	"github.com/stackel/stackel/solverlib/internal/method"
	"github.com/stackel/stackel/solverlib/internal/problem"
	"github.com/stackel/stackel/solverlib/internal/problem/split"
	"github.com/stackel/stackel/solverlib/internal/verify"
)

// solveParts solves each independent part, and checks their answers as one
// point of the whole. It reports false if that gives no answer.
func solveParts(ctx context.Context, p *problem.Problem, parts []split.Part, s method.Settings) (method.Outcome, bool) {
	outcomes := make([]method.Outcome, len(parts))
	meter := method.NewMeter(ctx, p, len(parts))
	defer meter.Finish()
	alone, quiet := s, progress.With(ctx, nil)
	alone.Workers = max(1, s.Workers/len(parts))
	parallel.For(ctx, s.Workers, len(parts), func(_, k int) {
		outcomes[k] = solvePiece(quiet, parts[k].Problem, alone)
		meter.Step(math.Inf(1))
	})

	whole := method.Outcome{Status: method.Optimal, Bound: new(0.0), By: outcomes[0].By}
	points := make([]problem.Point, len(parts))
	proved, unbounded, missing := 0, 0, 0
	for k, part := range outcomes {
		whole.Iterations += part.Iterations
		switch {
		case part.Status == method.Infeasible:
			return method.Outcome{Status: method.Infeasible, Note: inPart(k, parts, part.Note)}, true
		case part.Status == method.Unbounded:
			unbounded++
			whole.Note = inPart(k, parts, part.Note)
		case part.Best == nil || !part.Best.Accepted:
			missing++
		default:
			points[k] = part.Best.Point
		}
		if part.Status == method.Optimal {
			proved++
		}
		if part.Bound == nil {
			whole.Bound = nil
		} else if whole.Bound != nil {
			*whole.Bound += *part.Bound
		}
	}
	if missing > 0 {
		return whole, false
	}
	if unbounded > 0 {
		return method.Outcome{Status: method.Unbounded, Note: whole.Note}, true
	}
	checkCtx, cancel := method.Grace(ctx)
	defer cancel()
	whole.Best = new(verify.New(p, s.Seed).Check(checkCtx, split.Join(p, parts, points)))
	whole.Optima = []method.Optimum{{Verdict: *whole.Best, Count: 1}}
	whole.Note = fmt.Sprintf("%d independent parts, each proved optimal", len(parts))
	if proved < len(parts) || !closed(whole.Best, whole.Bound) {
		whole.Status = method.Solved
		whole.Note = fmt.Sprintf("%d independent parts, of which %d were proved optimal", len(parts), proved)
	}
	return whole, whole.Best.Accepted
}

func inPart(k int, parts []split.Part, note string) string {
	return fmt.Sprintf("in part %d of %d independent ones, %s", k+1, len(parts), note)
}

// optimalGap is the largest relative gap at which a point counts as optimal.
const optimalGap = 1e-4

func closed(best *verify.Verdict, bound *float64) bool {
	return bound != nil && best.Leader[0]-*bound <= optimalGap*(1+math.Abs(best.Leader[0]))
}
