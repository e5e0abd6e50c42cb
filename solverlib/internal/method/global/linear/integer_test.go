package linear

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stackel/stackel/solverlib/internal/method"
)

func randomList(r *rand.Rand, count, least, most int) []int {
	list := make([]int, count)
	for k := range list {
		list[k] = least + r.IntN(most-least+1)
	}
	return list
}

func listText(list any) string { return strings.ReplaceAll(fmt.Sprint(list), " ", ", ") }

// An interdiction has the leader lock items away from a follower with a
// knapsack, who can take some copies of each.
type interdiction struct {
	worth, weight, effort, copies []int
	budget, capacity              int
}

func drawInterdiction(r *rand.Rand, n, copies int) interdiction {
	return interdiction{randomList(r, n, 1, 100), randomList(r, n, 1, 100), randomList(r, n, 1, 100), randomList(r, n, 1, copies), 14 * n, 14 * n}
}

// text writes the model, with a binary that is one for an item that is locked, or else for one that is not.
func (k interdiction) text(locks bool) string {
	return fmt.Sprintf(`param worth = %s
		param weight = %s
		param effort = %s
		param copies = %s
		param n = len(worth)
		let locked[i in 1..n] = %s
		let load = sum(worth[i]*y[i] for i in 1..n)
		leader
		var x[n] binary
		minimize load
		sum(effort[i]*locked[i] for i in 1..n) <= %d
		follower
		var y[n] integer in [0, copies]
		maximize load
		sum(weight[i]*y[i] for i in 1..n) <= %d
		y[i] <= copies[i]*(1 - locked[i]) for i in 1..n`,
		listText(k.worth), listText(k.weight), listText(k.effort), listText(k.copies),
		map[bool]string{true: "x[i]", false: "1 - x[i]"}[locks], k.budget, k.capacity)
}

// optimum tries every set of locks, and fills the knapsack by dynamic programming.
func (k interdiction) optimum() int {
	least := math.MaxInt
	for locks := range 1 << len(k.worth) {
		effort, best := 0, make([]int, k.capacity+1)
		for i, worth := range k.worth {
			if locks>>i&1 == 1 {
				effort += k.effort[i]
				continue
			}
			for range k.copies[i] {
				for room := k.capacity; room >= k.weight[i]; room-- {
					best[room] = max(best[room], best[room-k.weight[i]]+worth)
				}
			}
		}
		if effort <= k.budget {
			least = min(least, best[k.capacity])
		}
	}
	return least
}

func TestInterdictionAgreesWithBruteForce(t *testing.T) {
	for seed := range *samples {
		r := rand.New(rand.NewPCG(seed, 5))
		k := drawInterdiction(r, 3+r.IntN(8), 1+r.IntN(3))
		outcome := solveText(t, k.text(seed%2 == 0))
		if want := float64(k.optimum()); outcome.Status != method.Optimal || outcome.Best.Leader[0] != want {
			t.Errorf("seed %d: %s %+v, want %g", seed, outcome.Status, outcome.Best, want)
		}
	}
}

// denseModel has n variables in each level, and rows of the follower with random
// whole entries that hold them all.
func denseModel(r *rand.Rand, n, rows int, declaration string) string {
	var matrix [][]int
	for range rows {
		matrix = append(matrix, randomList(r, 2*n, 0, 50))
	}
	return fmt.Sprintf(`param A = %s
		param b = %s
		param c = %s
		param d = %s
		param n = len(d)
		leader
		var x[n] %[5]s
		minimize sum(c[i]*x[i] + c[n + i]*y[i] for i in 1..n)
		follower
		var y[n] %[5]s
		minimize sum(d[i]*y[i] for i in 1..n)
		sum(A[k, i]*x[i] + A[k, n + i]*y[i] for i in 1..n) <= b[k] for k in 1..len(b)`,
		listText(matrix), listText(randomList(r, rows, 500, 1200)), listText(randomList(r, 2*n, -50, 10)),
		listText(randomList(r, n, -50, 30)), declaration)
}

// BenchmarkFamilies gives each of five random models of a kind about ten seconds.
func BenchmarkFamilies(b *testing.B) {
	for _, family := range []struct {
		name string
		draw func(*rand.Rand) string
	}{
		{"continuous", func(r *rand.Rand) string { return denseModel(r, 50, 40, ">= 0") }},
		{"integer", func(r *rand.Rand) string { return denseModel(r, 10, 20, "integer >= 0") }},
		{"interdiction", func(r *rand.Rand) string { return drawInterdiction(r, 30, 1).text(true) }},
	} {
		for seed := range uint64(5) {
			b.Run(fmt.Sprint(family.name, "/", seed), func(b *testing.B) {
				text := family.draw(rand.New(rand.NewPCG(seed, 6)))
				var outcome method.Outcome
				for b.Loop() {
					outcome = solveWith(b, text, method.Settings{Budget: 10e6})
				}
				b.ReportMetric(float64(outcome.Iterations), "nodes")
				b.ReportMetric(outcome.Best.Leader[0]-*outcome.Bound, "gap")
			})
		}
	}
}
