package refine_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/stackel/stackel/solverlib"
	"github.com/stackel/stackel/solverlib/internal/method/front/fronttest"
)

var examples = []string{
	"ex-4-1", "ex-4-2", "ex-4-4", "ex-6-4-mop", "ex-6-5", "ex-6-6-relaxed", "ex-6-15",
	"ex-6-16", "ex-6-18", "ex-6-19", "ex-6-20", "ex-7-3", "ex-7-4", "ex-7-5",
}

func TestThesisExamples(t *testing.T) {
	for _, name := range examples {
		t.Run(name, func(t *testing.T) {
			fronttest.Holds(t, fronttest.Solve(t, fronttest.Example(t, name), solverlib.Options{}), fronttest.Reference(t, name), 0.01)
		})
	}
}

func BenchmarkThesisExamples(b *testing.B) {
	for _, name := range examples {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				fronttest.Solve(b, fronttest.Example(b, name), solverlib.Options{})
			}
		})
	}
}

// With these seeds the first points all have a third objective of nearly zero.
func TestWrongFirstScale(t *testing.T) {
	for _, seed := range []uint64{1, 4} {
		fronttest.Holds(t, fronttest.Solve(t, load(t, "dtlz4"), solverlib.Options{Seed: seed}), standard["dtlz4"].front(), 0.01)
	}
}

func TestPointsAsksForAResolution(t *testing.T) {
	for _, m := range []*solverlib.Model{fronttest.Example(t, "ex-4-1"), fronttest.Example(t, "ex-4-2"), load(t, "tnk")} {
		for _, wanted := range []int{10, 1000} {
			if got := len(fronttest.Solve(t, m, solverlib.Options{Points: wanted}).Points); 2*got < wanted || 4*got > 5*wanted {
				t.Errorf("%d points for %d", got, wanted)
			}
		}
	}
}

func TestEndsOfOtherKindsOfModel(t *testing.T) {
	for name, c := range map[string]struct {
		text string
		ends []float64
	}{
		"no conflict": {"leader\nvar x\nminimize (x - 1)^2\nminimize (x - 1)^4 + 7", []float64{0, 7, 0, 7}},
		"units":       {"leader\nvar x\nminimize 1e-8*(x - 1000)^2\nmaximize 1e9 - 1e6*(x - 1001)^2", []float64{0, 999e6, 1e-8, 1e9}},
		"kinks":       {"leader\nvar x[4]\nminimize sum(abs(x[i] - i) for i in 1..4)\nminimize max(abs(x[3]), abs(x[4]))", []float64{0, 4, 7, 0}},
		"knapsack": {`leader
var x[12] binary
maximize sum((1 + mod(5*i, 13))*x[i] for i in 1..12)
maximize sum((1 + mod(3*i*i, 17))*x[i] for i in 1..12)
sum((3 + mod(7*i, 11))*x[i] for i in 1..12) <= 45`, []float64{63, 68, 60, 73}},
		"dual":     {"leader\nvar x in [0, 4]\nmaximize 2*x*dual(c)\nmaximize 2*x\nfollower\nvar y\nminimize y^2\nc: y >= 5 - x", []float64{25, 5, 16, 8}},
		"operator": {"leader\nvar x\nminimize (y - 1)^2\nminimize (x - 3)^2\nfollower\nvar y >= 0\noperator y: y - x", []float64{0, 4, 4, 0}},
	} {
		t.Run(name, func(t *testing.T) {
			r := fronttest.Solve(t, fronttest.Parse(t, c.text), solverlib.Options{Points: 20})
			if ends := slices.Concat(r.Points[0].Leader.Objectives, r.Points[len(r.Points)-1].Leader.Objectives); !floats.EqualApprox(ends, c.ends, 5e-4) {
				t.Errorf("the ends are %v, not %v", ends, c.ends)
			}
		})
	}
}

func TestModelsWithNoFront(t *testing.T) {
	for text, want := range map[string]solverlib.Status{
		"leader\nvar x\nminimize x\nminimize -x":                                   solverlib.Unbounded,
		"leader\nvar x\nvar y\nminimize x\nminimize y\nx^2 + y^2 <= 1\nx + y >= 3": solverlib.Infeasible,
	} {
		if r, err := solverlib.Solve(t.Context(), fronttest.Parse(t, text), nil); err != nil || r.Status != want {
			t.Errorf("%q: %v, %v", text, r, err)
		}
	}
}

func TestHypervolumeOfALine(t *testing.T) {
	r := fronttest.Solve(t, fronttest.Parse(t, "leader\nvar x in [0, 1]\nminimize x\nmaximize x"), solverlib.Options{})
	if want := 1.1*1.1 - 0.5; math.Abs(float64(*r.Hypervolume)-want) > 0.005 || math.Abs(r.Reference[1]+0.1) > 1e-9 {
		t.Errorf("it is %v up to %v", *r.Hypervolume, r.Reference)
	}
}
