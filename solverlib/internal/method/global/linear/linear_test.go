package linear

import (
	"testing"

	"github.com/stackel/stackel/solverlib/internal/blp"
	"github.com/stackel/stackel/solverlib/internal/method"
	"github.com/stackel/stackel/solverlib/internal/problem"
)

// testBudget, in microseconds, turns a search that does not end into a failure.
const testBudget = 2e6

func bind(t testing.TB, text string) *problem.Problem {
	t.Helper()
	model, err := blp.Parse(blp.Source{Text: text})
	if err != nil {
		t.Fatal(err)
	}
	p, err := model.Bind(nil)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func solveWith(t testing.TB, text string, settings method.Settings) method.Outcome {
	t.Helper()
	plan, err := Prepare(bind(t, text), 0)
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return plan.Solve(t.Context(), settings)
}

func solveText(t testing.TB, text string) method.Outcome {
	t.Helper()
	return solveWith(t, text, method.Settings{Budget: testBudget})
}
