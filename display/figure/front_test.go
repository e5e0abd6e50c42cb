package figure

import (
	"strings"
	"testing"

	"github.com/stackel/stackel/solverlib"
)

func TestFrontPictures(t *testing.T) {
	front := func(text, method string) *solverlib.Result {
		m, err := solverlib.Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		r, err := solverlib.Solve(t.Context(), m, &solverlib.Options{Method: method, Points: 12})
		if err != nil {
			t.Fatal(err)
		}
		return r
	}
	const corners = "leader\nvar x[2] in [-2, 2]\nminimize (x[1] - cos(i))^2 + (x[2] - sin(i))^2 for i in 1.."
	two, four := front(corners+"2", "subdivision"), front(corners+"4", "auto")
	line := front("leader\nvar x in [0, 2]\nminimize x\nminimize (x - 1)^2", "sampling")
	for _, c := range []struct{ got, want string }{
		{words(Result(t.Context(), two)), "Pareto front by subdivision"},
		{words(Result(t.Context(), four)), "share of each objective"},
		{words(Front(four, "F4", "x[ 2 ]", "F3")), "|x[2]|"},
		{words(Front(two, "F1", "F3")), `there is no axis "F3"; there are F1, F2, x[1], x[2]`},
		{words(Front(two, "F1")), "name two axes"},
		{words(Front(solved(t, bard))), "has no front to draw"},
		{words(Fronts(two, line)), "|sampling|"},
		{words(ParetoSet(two)), "|x[2]|"},
		{words(ParetoSet(line)), "|F1|"},
		{words(Covering(two)), "|points|"},
		{words(Covering(line)), "|step|"},
		{words(Covering(four)), "the method auto kept no boxes"},
	} {
		if !strings.Contains(c.got, c.want) {
			t.Errorf("%q lacks %q", c.got, c.want)
		}
	}
}
