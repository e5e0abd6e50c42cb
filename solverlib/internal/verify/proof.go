package verify

import (
	"context"
	"math"
	"slices"

	"github.com/stackel/stackel/solverlib/internal/bnb"
	"github.com/stackel/stackel/solverlib/internal/expr/interval"
	"github.com/stackel/stackel/solverlib/internal/nlp"
	"github.com/stackel/stackel/solverlib/internal/problem"
)

const (
	// proofTolerance is the gain, relative to the size of the objective's terms,
	// that a proof shows the follower cannot make.
	proofTolerance = 2e-9
	// defaultProofBudget is the counted work of one proof, in microseconds.
	defaultProofBudget = 4000
	// wholeProofBudget is that among whole numbers, where no sampling can stand in.
	wholeProofBudget = 2_000_000
	// budgetPerVariable is the least work with which a proof is worth starting.
	budgetPerVariable = 250
	// farOut is how many times farther out than the best answer an unbounded box
	// may start before the variables count as not to be bounded.
	farOut = 1e3
	// mostTies bounds the solves that look for answers that tie with the best.
	mostTies = 8
	// solveWork is the counted work of a local solve, for each variable.
	solveWork = 15
)

// searchPrograms holds the subproblems that were searched so far. The workbench guards it.
type searchPrograms map[*nlp.Program]*bnb.Program

func (k *contest) searcher() *bnb.Solver {
	if k.global == nil {
		k.c.p.Work(func(w problem.Workbench) {
			programs := problem.Reuse(w, func(problem.Workbench) searchPrograms { return searchPrograms{} })
			if programs[k.program] == nil {
				programs[k.program] = bnb.Compile(w.G, bnb.Spec{
					Fixed: k.spec.Fixed, Variables: k.spec.Variables, Objective: k.spec.Objective,
					Inequalities: k.spec.Inequalities, Equalities: k.spec.Equalities,
				})
			}
			k.global = programs[k.program].NewSolver(k.c.p.Params)
		})
	}
	return k.global
}

// A proof is a contest that branch and bound supplies with entrants.
type proof struct {
	*contest
	ctx           context.Context
	search        *bnb.Solver
	taken         []float64 // the values of the rows at the best point
	entered, ties int
}

// prove searches all of the follower's feasible set, and reports whether it got
// through: then the contest's best is a global optimum, or there is no feasible
// point. The variables need bounds, of their own or from the constraints or from
// the best value so far.
func (k *contest) prove(ctx context.Context) bool {
	budget, box := k.c.ProofBudget, k.c.p.Y
	if k.c.p.Follower.HasIntegers() {
		budget = max(budget, wholeProofBudget)
	}
	if budget < budgetPerVariable*len(box.Lower) {
		return false
	}
	root := make([]interval.Interval, len(box.Lower))
	for i := range root {
		root[i] = interval.Interval{Lo: box.Lower[i], Hi: box.Upper[i]}
	}
	p := &proof{contest: k, ctx: ctx, search: k.searcher()}
	p.followBest()
	result := p.search.Search(ctx, bnb.Task{
		Fixed: k.fixed, Roots: [][]interval.Interval{root}, Integer: k.c.p.Follower.Integer,
		Cutoff: k.score.value + p.margin(), Budget: budget, Prepare: p.prepare, Inspect: p.inspect,
	})
	k.c.ProofWork += result.Work
	return result.End == bnb.Complete && !k.unbounded
}

// prepare grants all points the violation, within the tolerance, that the best
// one takes. Else a point just outside an empty set would be proved its best.
func (p *proof) prepare(box *bnb.Box) {
	for i, value := range p.taken {
		box.Rows[i] = box.Rows[i].Hull(interval.Point(value))
	}
}

// followBest takes note of a new best point.
func (p *proof) followBest() {
	if p.score.feasible() {
		r := p.c.meter.followerValues(problem.Point{X: p.x, Y: p.best.Y})
		p.taken = append(p.taken[:0], r.values[r.firstRow():]...)
		// The rows of the ceilings stand between the inequalities and the equalities.
		p.taken = slices.Insert(p.taken, len(p.c.p.Follower.Inequalities), make([]float64, len(p.ceilings))...)
		p.search.Cut(p.score.value + p.margin())
	}
}

func (p *proof) margin() float64 { return proofTolerance * p.score.size }

// inspect enters the points that promise to win. The cutoff is just above the
// best value, so that the boxes of answers that tie come here too before they
// are discarded.
func (p *proof) inspect(node *bnb.Node) bool {
	if node.Value < p.score.value-p.margin() && p.entered < node.Count || node.Count > 1<<(2*p.entered+4) ||
		!p.score.feasible() && node.Count >= 1<<p.entered {
		p.entered++
		p.enterPoint(node.Point)
	}
	if node.Bound >= p.score.value-p.margin() {
		known := func(pt problem.Point) bool { return near(pt.Y, node.Point, polishReach, p.c.p.Y) }
		if p.ties < mostTies && !known(p.best) && !slices.ContainsFunc(p.c.rivals, known) {
			p.ties++
			p.enterPoint(node.Point)
		}
		node.Bound = math.Inf(1)
	} else if p.unbounded || slices.ContainsFunc(node.Variables, p.isFarOut) {
		p.search.Stop()
	}
	return false
}

func (p *proof) isFarOut(side interval.Interval) bool {
	return !side.Bounded() && math.Abs(side.Clamp(0)) > farOut*(1+largest(p.best.Y))
}

// enterPoint solves from a point, which itself wins if the solver makes nothing of it.
func (p *proof) enterPoint(y []float64) {
	p.search.Charge(solveWork * len(y))
	p.enter(p.ctx, y)
	if own := p.task.score(y); own.beats(p.score) {
		p.best, p.score, p.c.rivals = problem.Point{X: p.x, Y: slices.Clone(y), Weights: p.best.Weights}, own, p.c.rivals[:0]
	}
	p.followBest()
}
