// Package global is the method that proves its answer. It hands each problem to
// the branch and bound that suits its structure.
package global

import (
	"context"

	"github.com/stackel/stackel/solverlib/internal/method"
	"github.com/stackel/stackel/solverlib/internal/method/global/linear"
	"github.com/stackel/stackel/solverlib/internal/method/global/spatial"
	"github.com/stackel/stackel/solverlib/internal/problem"
)

var gap = method.Option{
	Name: "gap", Help: "the distance between value and bound, relative to the value, at which a point counts as optimal",
	Default: 1e-4, Min: 1e-9, Max: 0.5,
}

// Method is the row of the table of methods.
var Method = &method.Method{
	Name:    "global",
	Summary: "branch and bound, with a proof",
	Takes:   method.AllFeatures &^ method.SeveralObjectives,
	Options: []method.Option{gap},
	Solve:   solve,
}

func solve(ctx context.Context, p *problem.Problem, s method.Settings) (method.Outcome, error) {
	if plan, err := linear.Prepare(p, s.Budget); err == nil {
		return plan.Solve(ctx, s), nil
	}
	return spatial.Solve(ctx, p, s, s.Options.Number(gap)), nil
}
