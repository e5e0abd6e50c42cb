package solverlib_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/stackel/stackel/solverlib"
)

func built(t *testing.T, b *solverlib.Builder) *solverlib.Model {
	t.Helper()
	m, err := b.Model()
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestABuiltModelIsItsText(t *testing.T) {
	var b solverlib.Builder
	cost := b.Param("cost", []float64{10, 25})
	use := b.Param("use", mat.NewDense(2, 2, []float64{1, 0, 0, 1}))
	release := b.Leader.Var(solverlib.Var{Name: "release", Lower: solverlib.Num(0), Upper: solverlib.Num(3), Start: solverlib.Num(-1)})
	output := b.Follower.Var(solverlib.Var{Name: "output", Shape: []int{2}, Lower: solverlib.Num(0), Upper: b.Param("size", []int{2, 9})})
	var spent, made solverlib.Expr
	for i := 1; i <= 2; i++ {
		spent, made = spent.Add(cost.At(i).Mul(output.At(i))), made.Add(use.At(i).At(i).Mul(output.At(i)))
	}
	b.Follower.Minimize(spent)
	price := b.Follower.Constrain("balance", made.Equals(solverlib.Num(4).Sub(release)), 1)
	b.Leader.Maximize(price.Sub(solverlib.Num(5)).Mul(release).Sub(solverlib.Call("abs", release.Scale(-0.5)).Square().Div(solverlib.Num(1).Add(solverlib.Num(1)))))
	m := built(t, &b)

	const want = `param cost = [10, 25]
param use = [[1, 0], [0, 1]]
param size = [2, 9]

leader
  var release >= 0 <= 3 start -1
  maximize (dual(balance[1]) - 5)*release - abs(-0.5*release)^2/(1 + 1)

follower
  var output[2] >= 0 <= size
  minimize cost[1]*output[1] + cost[2]*output[2]
  subject to
    balance[1]: use[1, 1]*output[1] + use[2, 2]*output[2] == 4 - release
`
	if m.Text() != want {
		t.Errorf("the text is\n%s", m.Text())
	}
	for _, model := range []*solverlib.Model{m, parse(t, m.Text())} {
		wantNear(t, "the value", solve(t, model, nil).Leader.Objectives, 39.5)
		wantNear(t, "the value at other costs", solve(t, model, &solverlib.Options{Params: solverlib.Params{"cost": []int{10, 30}}}).Leader.Objectives, 49.5)
	}
}

func TestLongDeepAndSharedExpressions(t *testing.T) {
	var b solverlib.Builder
	x := b.Leader.Var(solverlib.Var{Name: "e1"})
	long, deep, shared := x, x, x
	for range 100_000 {
		long = long.Add(x)
	}
	for range 300 {
		deep = solverlib.Call("abs", deep)
	}
	for range 60 {
		shared = shared.Add(shared).Scale(0.5)
	}
	for _, e := range []solverlib.Expr{long, long.Sub(x), deep, shared} {
		b.Leader.Minimize(e)
	}
	point, err := built(t, &b).Evaluate(solverlib.Params{"e1": -1})
	if err != nil {
		t.Fatal(err)
	}
	wantNear(t, "the values", point.Leader.Objectives, -100_001, -100_000, 1, -1)
}

func TestBuilderMistakes(t *testing.T) {
	for want, spoil := range map[string]func(*solverlib.Builder, solverlib.Expr){
		"cannot be a name": func(b *solverlib.Builder, _ solverlib.Expr) { b.Leader.Var(solverlib.Var{Name: "y\nminimize y"}) },
		"and no keyword":   func(b *solverlib.Builder, _ solverlib.Expr) { b.Param("leader", 1) },
		"the value of p":   func(b *solverlib.Builder, _ solverlib.Expr) { b.Param("p", "[1,") },
		"is NaN": func(b *solverlib.Builder, x solverlib.Expr) {
			b.Leader.Constrain("", x.At(1).AtMost(solverlib.Num(math.NaN())))
		},
		"index 0 is out of":   func(b *solverlib.Builder, x solverlib.Expr) { b.Leader.Constrain("", x.At(0).AtMost(solverlib.Num(1))) },
		"has elements":        func(b *solverlib.Builder, x solverlib.Expr) { b.Leader.Minimize(x.Square().At(1)) },
		"unknown function ln": func(b *solverlib.Builder, x solverlib.Expr) { b.Leader.Minimize(solverlib.Call("ln", x.At(1))) },
	} {
		var b solverlib.Builder
		x := b.Leader.Var(solverlib.Var{Name: "x", Shape: []int{2}})
		b.Leader.Minimize(x.At(1))
		spoil(&b, x)
		if _, err := b.Model(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want one with %q", err, want)
		}
	}
}
