package refine

import (
	"context"
	"math"
	"slices"

	"github.com/stackel/stackel/solverlib/internal/method"
	"github.com/stackel/stackel/solverlib/internal/method/front"
	"github.com/stackel/stackel/solverlib/internal/problem"
	"github.com/stackel/stackel/solverlib/internal/verify"
)

// A job is one local solve.
type job struct {
	ray   *ray // nil where the aim is none of the grid's
	aim   front.Aim
	start problem.Point
	// raw says that the start is no known point, and may itself be worth keeping.
	raw bool
}

// A finding is the outcome of a job.
type finding struct {
	points                       []*point
	iterations                   int
	deceived, stumbled, diverged bool
}

// A worker is one goroutine's workspace.
type worker struct {
	p           *problem.Problem
	solver      *front.Scalarizer
	checker     *verify.Checker
	proofBudget int
	evaluator   *front.Evaluator
	cloud       *front.Cloud
}

func newWorker(p *problem.Problem, s method.Settings) *worker {
	w := &worker{
		p: p, solver: front.NewScalarizer(p, s, front.Ray), checker: verify.New(p, s.Seed),
		evaluator: front.NewEvaluator(p), cloud: front.NewCloud(p),
	}
	w.proofBudget = w.checker.ProofBudget
	return w
}

// do runs a job. In haste it leaves the proofs of the follower's answers for later.
func (w *worker) do(ctx context.Context, g *grid, j job, hasty bool) finding {
	var f finding
	hasty = hasty && !w.p.Follower.HasIntegers()
	if w.checker.ProofBudget = w.proofBudget; hasty {
		w.checker.ProofBudget = 0
	}
	offer := func(pt problem.Point) (asGiven bool) {
		if !g.isNews(g.apply(nil, w.solver.Objectives(pt))) {
			return true
		}
		v, asGiven := front.Answer(ctx, w.checker, pt)
		if v != nil {
			f.points = append(f.points, &point{v, front.Place(v.Point), hasty && v.Basis == verify.Sampled})
		}
		return asGiven
	}
	if w.p.Follower.HasIntegers() {
		f.stumbled = true
		offer(j.start)
		return f
	}
	run := w.solve(ctx, j)
	f.iterations = run.Iterations
	switch run.End {
	case method.Converged:
		if offer(run.Point) {
			break
		}
		f.deceived, f.stumbled = w.p.HasFollower(), !w.p.HasFollower()
		w.retreat(j.start, run.Point, offer)
	case method.Diverged:
		f.diverged = w.checker.Check(ctx, run.Point).Accepted
	case method.Cut, method.Broke:
		f.stumbled = j.ray != nil
		offer(run.Point)
	}
	if j.raw && (run.End != method.Converged || f.deceived || w.beats(g, j.start, run.Point)) {
		offer(j.start)
	}
	return f
}

// solve rounds the relaxed solution of a start that has no whole values yet.
func (w *worker) solve(ctx context.Context, j job) method.Run {
	integer, start := w.p.Leader.Integer, j.start
	if w.p.Leader.HasIntegers() {
		for i, whole := range integer {
			if whole && start.X[i] != math.Round(start.X[i]) {
				start = w.solver.Solve(ctx, j.aim, start).Point
				break
			}
		}
		start.X = slices.Clone(start.X)
		for i, whole := range integer {
			if whole {
				start.X[i] = min(max(math.Round(start.X[i]), math.Ceil(w.p.X.Lower[i])), math.Floor(w.p.X.Upper[i]))
			}
		}
	}
	return w.solver.SolveHolding(ctx, j.aim, start, integer)
}

// beats reports whether a is better than b in some objective, as a start can be
// where the solver slid off a cusp.
func (w *worker) beats(g *grid, a, b problem.Point) bool {
	if w.p.HasFollower() {
		return false
	}
	u, v := g.apply(nil, w.solver.Objectives(a)), g.apply(nil, w.solver.Objectives(b))
	r := ray{foot: u}
	return r.heightOf(v) > samePoint
}

// retreat bisects the way from a good point to a false one, for the last point
// that the follower would still choose.
func (w *worker) retreat(good, bad problem.Point, offer func(problem.Point) bool) {
	const bisections = 2
	for range bisections {
		middle := problem.Point{X: halfway(good.X, bad.X), Y: halfway(good.Y, bad.Y)}
		if offer(middle) {
			good = middle
		} else {
			bad = middle
		}
	}
}

func halfway(a, b []float64) []float64 {
	middle := make([]float64, len(a))
	for i := range middle {
		middle[i] = (a[i] + b[i]) / 2
	}
	return middle
}
