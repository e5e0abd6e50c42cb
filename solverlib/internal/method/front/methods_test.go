package front_test

import (
	"context"
	"encoding/json"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/stackel/stackel/internal/progress"
	"github.com/stackel/stackel/solverlib"
	"github.com/stackel/stackel/solverlib/internal/method/front/fronttest"
)

type options = solverlib.Params

// A trial is a method on an example of its class.
type trial struct {
	method, example string
	points          int
	options         options
	tolerance       float64
}

var trials = []trial{
	{"descent", "ex-4-1", 300, nil, 0.015},
	{"subdivision", "ex-4-1", 0, nil, 0.01},
	{"subdivision", "ex-4-2", 0, nil, 0.01},
	{"recovering", "ex-4-2", 0, nil, 0.01},
	{"sampling", "ex-4-1", 0, nil, 0.01},
	{"recovering-is", "ex-4-2", 0, nil, 0.01},
	{"recovering-is", "ex-4-4", 0, nil, 0.01},
	{"weighted-sum", "ex-4-1", 0, nil, 0.01},
	{"nbi", "ex-4-4", 0, nil, 0.01},
	{"hierarchical", "ex-4-1", 0, nil, 0.01},
	{"bl-subdivision", "ex-6-5", 60, nil, 0.02},
	{"bl-subdivision", "ex-7-4", 40, options{"variant": "nearest"}, 0.015},
	{"bl-subdivision", "ex-7-4", 40, options{"variant": "in-turn"}, 0.015},
	{"bl-recovering-ps", "ex-6-6-relaxed", 60, nil, 0.01},
	{"bl-recovering-ps", "ex-6-5", 60, options{"variant": "nearest", "predictor": "random"}, 0.01},
	{"bl-recovering-ps", "ex-6-15", 100, options{"predictor": "axes"}, 0.01},
	{"bl-recovering-is", "ex-7-5", 0, nil, 0.01},
	{"bl-recovering-is", "ex-6-5", 0, options{"variant": "minimize"}, 0.01},
	{"psc-subdivision", "ex-6-15", 60, nil, 0.01},
	{"psc-recovering", "ex-6-15", 0, nil, 0.01},
	{"psc-samrec", "ex-6-15", 0, nil, 0.01},
	{"psc-sampling", "ex-6-16", 100, nil, 0.01},
	{"psc-combined", "ex-6-15", 60, nil, 0.01},
	{"bl2-recovering-is", "ex-6-18", 0, nil, 0.01},
	{"bl2-march", "ex-6-19", 0, nil, 0.01},
	{"bl2-subdivision", "ex-6-20", 0, nil, 0.01},
	{"adaptive-targets", "ex-7-5", 0, nil, 0.01},
}

func TestMethodsCoverReferenceFronts(t *testing.T) {
	for _, c := range trials {
		t.Run(c.method+"/"+c.example, func(t *testing.T) {
			r := fronttest.Solve(t, fronttest.Example(t, c.example), solverlib.Options{Method: c.method, Points: c.points, MethodOptions: c.options})
			fronttest.Holds(t, r, fronttest.Reference(t, c.example), c.tolerance)
		})
	}
}

func document(t *testing.T, r *solverlib.Result) string {
	r.Seconds = 0
	text, err := json.Marshal(r)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestAnswerDoesNotDependOnWorkers(t *testing.T) {
	for name, example := range map[string]string{
		"auto": "ex-6-18", "subdivision": "ex-4-1", "psc-combined": "ex-6-15", "bl-recovering-ps": "ex-6-5",
		"bl2-recovering-is": "ex-6-18", "bl2-subdivision": "ex-6-20", "adaptive-targets": "ex-4-2",
	} {
		solve := func(workers int) string {
			return document(t, fronttest.Solve(t, fronttest.Example(t, example), solverlib.Options{Method: name, Points: 12, Workers: workers}))
		}
		if solve(1) != solve(3) {
			t.Errorf("%s: the results differ", name)
		}
	}
}

func TestNoMethodSolvesTheInfeasibleExample(t *testing.T) {
	m := fronttest.Example(t, "ex-6-6")
	for _, name := range m.Methods() {
		r, err := solverlib.Solve(t.Context(), m, &solverlib.Options{Method: name, Points: 10})
		if err == nil && (r.Status.OK() || len(r.Points) > 0) {
			t.Errorf("%s: %s, with %d points", name, r.Status, len(r.Points))
		}
	}
}

func near(t *testing.T, what string, got []float64, want ...float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, 1e-5) {
		t.Errorf("%s is %v, not %v", what, got, want)
	}
}

func TestReferencePointFindsWhatWeightedSumsMiss(t *testing.T) {
	m := fronttest.Example(t, "ex-4-4")
	r := fronttest.Solve(t, m, solverlib.Options{Method: "refpoint", MethodOptions: options{"target": []float64{0.25, 0}}})
	near(t, "x", r.Points[0].Values("x"), 0.25)
	if r := fronttest.Solve(t, m, solverlib.Options{Method: "weighted-sum"}); len(r.Points) != 2 {
		t.Errorf("weighted sums found %d points, and not just the ends", len(r.Points))
	}
}

func TestAttainableTargetIsLowered(t *testing.T) {
	r := fronttest.Solve(t, fronttest.Example(t, "ex-7-3"), solverlib.Options{Method: "refpoint", MethodOptions: options{"target": []float64{3, 3}}})
	if near(t, "x", r.Points[0].Values("x"), 0.5, 0.5); !strings.Contains(r.Note, "moved") {
		t.Errorf("the note is %q", r.Note)
	}
}

func TestRobustPoint(t *testing.T) {
	r := fronttest.Solve(t, fronttest.Example(t, "ex-6-4-mop"), solverlib.Options{Method: "robust"})
	near(t, "robust's x", r.Points[0].Values("x"), 0.31060165, 0.5)
	r = fronttest.Solve(t, fronttest.Example(t, "ex-6-4"), solverlib.Options{Method: "bl-newton"})
	near(t, "bl-newton's value", r.Leader.Objectives, 15.870707)
}

func TestNewtonDoesNotCallAMaximumSolved(t *testing.T) {
	m := fronttest.Parse(t, "leader\nvar x\nminimize -y^2\nfollower\nvar y\nminimize (y - x)^2")
	if r, err := solverlib.Solve(t.Context(), m, &solverlib.Options{Method: "bl-newton"}); err != nil || r.Status.OK() {
		t.Errorf("got %v, %v", r, err)
	}
}

func TestSmoothing(t *testing.T) {
	m := fronttest.Parse(t, `leader
var x >= 0
minimize (x - 5)^2 + (2*y + 1)^2
follower
var y >= 0
minimize (y - 1)^2 - 1.5*x*y
3*x - y >= 3
x - 0.5*y <= 4
x + y <= 7`)
	for _, variant := range []string{"explicit", "implicit"} {
		r := fronttest.Solve(t, m, solverlib.Options{Method: "smoothing", MethodOptions: options{"variant": variant}})
		if !floats.EqualApprox(r.Leader.Objectives, []float64{17}, 1e-4) {
			t.Errorf("%s: the value is %v", variant, r.Objective())
		}
	}
}

func TestSensitivity(t *testing.T) {
	s := fronttest.Solve(t, fronttest.Example(t, "ex-7-3"), solverlib.Options{Method: "sensitivity", From: options{"x": []float64{0.25, 0.25}}}).Sensitivity
	near(t, "7.3", []float64{float64(s.Fixed), float64(s.Free), float64(s.Image)}, 1, math.Sqrt(10)/4, 0)
	near(t, "its weights", s.Weights, 0.75, 0.25)

	s = fronttest.Solve(t, fronttest.Example(t, "ex-7-4"), solverlib.Options{Method: "sensitivity", MethodOptions: options{"param": "eps", "radius": 0.5}}).Sensitivity
	near(t, "7.4", []float64{float64(s.Fixed), float64(s.Free)}, 3.184435, 0.232477)
	near(t, "its derivatives", slices.Concat(s.Derivatives...), -4.5, -4, 4, -4.5, -4.5, 4.5, -0.25, -0.5, 0.5)
}

func TestAdaptiveTargetsSpaceTheVariablesEvenly(t *testing.T) {
	const delta = 0.15
	r := fronttest.Solve(t, fronttest.Example(t, "ex-7-5"), solverlib.Options{Method: "adaptive-targets", MethodOptions: options{"delta": delta}})
	place := func(i int) []float64 { return append(r.Points[i].Values("x"), r.Points[i].Value("y")) }
	even := 0
	for i := 1; i < len(r.Points); i++ {
		if math.Abs(floats.Distance(place(i-1), place(i), 2)-delta) < delta/5 {
			even++
		}
	}
	if 4*even < 3*len(r.Points) {
		t.Errorf("only %d of %d points are about %g from the last", even, len(r.Points), delta)
	}
}

func TestZoomIsDenserInItsRegion(t *testing.T) {
	region := options{"region-lower": []float64{0, 0}, "region-upper": []float64{5, 7}}
	r := fronttest.Solve(t, fronttest.Example(t, "ex-4-1"), solverlib.Options{Method: "hierarchical", MethodOptions: region})
	inside := slices.DeleteFunc(slices.Clone(r.Points), func(p solverlib.Point) bool { return p.Leader.Objectives[0] > 5 || p.Leader.Objectives[1] > 7 })
	if 2*len(inside) < len(r.Points) { // it holds a fifth of the front's length
		t.Errorf("the region has %d of %d points", len(inside), len(r.Points))
	}
}

func TestInnerFormKeepsItsMargin(t *testing.T) {
	r := fronttest.Solve(t, fronttest.Example(t, "ex-6-5"), solverlib.Options{Method: "bl-recovering-ps", Points: 30, MethodOptions: options{"inner": 0.01}})
	for _, p := range r.Points {
		if g := -0.5*math.Pow(p.Value("x0"), 2) + p.Value("x1") + math.Sin(p.Value("y")) - 0.5; g > -0.0099 || floats.Min(p.Follower.Weights) < 0.0099 {
			t.Fatalf("G is %g and the weights are %v", g, p.Follower.Weights)
		}
	}
}

// The Pareto set of both levels is x = 0 and y in [-1, 1], and neither is smooth.
func TestSamplingTakesKinks(t *testing.T) {
	m := fronttest.Parse(t, `leader
var x in [-1, 2]
minimize abs(x) + y
minimize abs(x) - y
follower
var y in [-3, 4]
minimize sqrt(abs(y - 1))
minimize min(abs(y + 1), 3.5)`)
	var front [][]float64
	for y := -1.0; y <= 1; y += 0.01 {
		front = append(front, []float64{y, -y})
	}
	for name, points := range map[string]int{"psc-sampling": 400, "bl2-subdivision": 60} {
		fronttest.Holds(t, fronttest.Solve(t, m, solverlib.Options{Method: name, Points: points}), front, 0.01)
	}
}

func TestDomainGrowsToHoldTheSet(t *testing.T) {
	// The Pareto set is far from the start.
	m := fronttest.Parse(t, "leader\nvar x integer\nminimize abs(x - 3000)\nminimize abs(x - 3010)")
	r := fronttest.Solve(t, m, solverlib.Options{Method: "sampling"})
	if c := r.Covering; len(r.Points) != 11 || c.Lower[0] >= 3000 || c.Upper[0] <= 3010 {
		t.Errorf("%d points in the domain %v to %v", len(r.Points), c.Lower, c.Upper)
	}
}

func TestCoveringOfMaximizedObjectivesHoldsThePoints(t *testing.T) {
	m := fronttest.Parse(t, "leader\nvar x in [0, 1]\nmaximize x\nminimize x^2")
	r := fronttest.Solve(t, m, solverlib.Options{Method: "recovering-is", Points: 20, MethodOptions: options{"lower": []float64{0.5, 0}}})
	last := r.Covering.Stages[len(r.Covering.Stages)-1]
	for _, p := range r.Points[1:] {
		holds := func(centre solverlib.Numbers) bool {
			return math.Abs(centre[0]-p.Leader.Objectives[0]) <= last.Radius[0] && math.Abs(centre[1]-p.Leader.Objectives[1]) <= last.Radius[1]
		}
		if p.Value("x") < 0.5 || !slices.ContainsFunc(last.Centres, holds) {
			t.Errorf("%v is in no box", p.Leader.Objectives)
		}
	}
	var back solverlib.Result
	if text := document(t, r); json.Unmarshal([]byte(text), &back) != nil || document(t, &back) != text {
		t.Error("the document does not read back")
	}
}

func TestLimitsKeepTheFrontSoFar(t *testing.T) {
	m := fronttest.Example(t, "ex-4-2")
	for name, limit := range map[string]options{"sampling": {"boxes": 20}, "recovering": {"max-step": 1}} {
		r, err := solverlib.Solve(t.Context(), m, &solverlib.Options{Method: name, MethodOptions: limit})
		if err != nil || r.Status != solverlib.Limit || len(r.Points) == 0 {
			t.Errorf("%s: %v, %v", name, r, err)
		}
	}
	for name, steps := range map[string]int64{"auto": 100, "subdivision": 5, "sampling": 5, "recovering-is": 3} {
		ctx, cancel := context.WithCancel(t.Context())
		var reports atomic.Int64
		r, err := solverlib.Solve(progress.With(ctx, func(progress.Report) {
			if reports.Add(1) == steps {
				cancel()
			}
		}), m, &solverlib.Options{Method: name})
		if cancel(); err != nil || r.Status != solverlib.Limit || len(r.Points) == 0 {
			t.Errorf("%s, interrupted: %v, %v", name, r, err)
		}
	}
}

func TestBadCalls(t *testing.T) {
	for _, c := range []struct {
		trial
		want string
	}{
		{trial{method: "sampling", example: "ex-4-1", options: options{"lower": []float64{0, 0}}}, "has 2 numbers, but the domain has 3 axes"},
		{trial{method: "sampling", example: "ex-4-4", options: options{"lower": 2}}, "the domain is empty"},
		{trial{method: "refpoint", example: "ex-4-1", options: options{"target": 1}}, "needs 2 numbers"},
		{trial{method: "sensitivity", example: "ex-7-3", options: options{"param": "x"}}, "it must be one of eps"},
		{trial{method: "sensitivity", example: "ex-4-2"}, "the model has no params"},
		{trial{method: "bl-recovering-is", example: "ex-6-18"}, "a follower with inequalities"},
		{trial{method: "psc-sampling", example: "ex-7-4"}, "holds the leader's variables"},
		{trial{method: "bl2-march", example: "ex-6-16"}, "more than two objectives"},
		{trial{method: "bl2-subdivision", example: "ex-6-5"}, "equality constraints"},
	} {
		_, err := solverlib.Solve(t.Context(), fronttest.Example(t, c.example), &solverlib.Options{Method: c.method, MethodOptions: c.options})
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: the error is %v, without %q", c.method, err, c.want)
		}
	}
}
