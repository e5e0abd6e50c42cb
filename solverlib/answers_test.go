package solverlib_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/stackel/stackel/internal/testenv"
	"github.com/stackel/stackel/solverlib"
)

// mismatch says how a result differs from want, which is a value or a status.
func mismatch(r *solverlib.Result, want string) string {
	right := string(r.Status) == want
	if value, err := strconv.ParseFloat(want, 64); err == nil {
		right = (r.Status == solverlib.Optimal || r.Status == solverlib.Solved) && math.Abs(r.Objective()-value) <= 2e-4*(1+math.Abs(value))
	}
	if right {
		return ""
	}
	return fmt.Sprintf("%s at %.10g (%s), want %s", r.Status, r.Objective(), r.Note, want)
}

func readText(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

func TestAnswersWorkedOutByHand(t *testing.T) {
	for _, entry := range strings.Split(readText(t, "testdata/answers.txt"), "\n== ")[1:] {
		head, model, _ := strings.Cut(entry, "\n")
		name, want, _ := strings.Cut(head, ": ")
		t.Run(name, func(t *testing.T) {
			if fault := mismatch(solve(t, parse(t, model), nil), want); fault != "" {
				t.Error(fault)
			}
		})
	}
}

func TestAppliedModelsReachTheirBestValues(t *testing.T) {
	for _, folder := range []string{"reports", "applications"} {
		dir := testenv.Shared(t, "problems", folder)
		rows := strings.Split(strings.TrimSpace(readText(t, filepath.Join(dir, "index.tsv"))), "\n")
		best := slices.Index(strings.Split(rows[0], "\t"), "best")
		for _, row := range rows[1:] {
			cells := strings.Split(row, "\t")
			t.Run(cells[0], func(t *testing.T) {
				m, err := solverlib.Load(filepath.Join(dir, cells[0]+".blp"))
				if err != nil {
					t.Fatal(err)
				}
				if fault := mismatch(solve(t, m, nil), cells[best]); fault != "" {
					t.Error(fault)
				}
			})
		}
	}
}

// The follower ignores z, so it always has ties, over which the leader's functions are curved.
const wholeGame = `param c = [0, 0, 0, 0, 0, 0, 0, 0]
leader
  var x integer in [-2, 2]
  minimize c[1]*x + c[2]*sin(y + x*z) + c[3]*(z - x)^2
  c[4]*y*z + x^3 <= 5
follower %s
  var y integer in [-2, 2]
  var z integer in [-2, 2]
  minimize c[5]*x*y + c[6]*abs(y - 1)
  c[7]*y + c[8]*z^2 <= x`

func enumerateWholeGame(c []float64, pessimistic bool) float64 {
	best := math.Inf(1)
	for x := -2.0; x <= 2; x++ {
		least, values := math.Inf(1), []float64{math.Inf(1)}
		for k := range 25 {
			y, z := float64(k/5-2), float64(k%5-2)
			cost, value := c[4]*x*y+c[5]*math.Abs(y-1), c[0]*x+c[1]*math.Sin(y+x*z)+c[2]*(z-x)*(z-x)
			if c[3]*y*z+x*x*x > 5 {
				value = math.Inf(1)
			}
			switch {
			case c[6]*y+c[7]*z*z > x:
			case cost < least:
				least, values = cost, []float64{value}
			case cost == least:
				values = append(values, value)
			}
		}
		if pessimistic {
			best = min(best, slices.Max(values))
		} else {
			best = min(best, slices.Min(values))
		}
	}
	return best
}

func TestCurvedWholeGamesAgreeWithEnumeration(t *testing.T) {
	for _, reading := range []string{"", "pessimistic"} {
		m := parse(t, fmt.Sprintf(wholeGame, reading))
		testenv.Property(t, func(rt *rapid.T) {
			c := rapid.SliceOfN(rapid.Map(rapid.IntRange(-3, 3), func(v int) float64 { return float64(v) }), 8, 8).Draw(rt, "c")
			want := string(solverlib.Infeasible)
			if best := enumerateWholeGame(c, reading != ""); !math.IsInf(best, 1) {
				want = fmt.Sprint(best)
			}
			if fault := mismatch(solve(t, m, &solverlib.Options{Params: solverlib.Params{"c": c}}), want); fault != "" {
				rt.Fatal(reading, fault)
			}
		})
	}
}

func TestTheWorstCaseTakesTheWorstPrice(t *testing.T) {
	r := solve(t, parse(t, `var d in [0, 4]
		maximize dual(need)*d
		follower
		var cheap in [0, 4]
		var dear >= 0
		minimize cheap + 3*dear
		need: cheap + dear >= d`), &solverlib.Options{WorstCase: true})
	if worst := r.WorstCase.Objective(); math.Abs(r.Objective()-12) > 1e-6 || math.Abs(worst-4) > 1e-6 {
		t.Errorf("the value is %g and the worst case %g, want 12 and 4", r.Objective(), worst)
	}
}

func TestAPessimistWithSeveralObjectivesIsRefused(t *testing.T) {
	m := parse(t, "var x in [0, 2]\nminimize (x - 2)^2 + y\nfollower pessimistic\nvar y\nminimize (y - x)^2\nminimize y^2")
	if _, err := solverlib.Solve(t.Context(), m, nil); err == nil || !strings.Contains(err.Error(), "pessimistic follower with several objectives") {
		t.Errorf("the error is %v", err)
	}
}

func TestAFarOptimumOrAnAsymptoteIsNotUnbounded(t *testing.T) {
	for _, leader := range []string{"minimize 1/y", "maximize y - x^4/4e27", "minimize y^2 - 2e9*x"} {
		m := parse(t, "var x >= 1\n"+leader+"\nfollower\nvar y\nminimize (y - x)^2")
		for _, name := range []string{"global", "fbactr", "penalty"} {
			if r := solve(t, m, &solverlib.Options{Method: name, TimeLimit: 300 * time.Millisecond}); r.Status == solverlib.Unbounded {
				t.Errorf("%s calls it unbounded to %s", name, leader)
			}
		}
	}
}

func TestADualThatDoesNotExistFailsTheCheck(t *testing.T) {
	m := parse(t, "var x in [0, 1]\nminimize dual(r)\nfollower\nvar y\nminimize y\nr: y^2 <= x")
	for x, want := range map[float64]bool{0: false, 0.25: true} {
		if j, err := solverlib.Check(t.Context(), m, solverlib.Params{"x": x, "y": -math.Sqrt(x)}); err != nil || j.Passed != want {
			t.Errorf("at x = %g: %+v, %v", x, j, err)
		}
	}
}

func TestTheWorstCaseShowsAPriceWithNoCeiling(t *testing.T) {
	r := solve(t, parse(t, "minimize dual(need)\nfollower\nvar g in [0, 4]\nminimize 2*g\nneed: g == 4"), &solverlib.Options{WorstCase: true})
	if worst := r.WorstCase.Objective(); worst < 1000 {
		t.Errorf("the worst case is %g", worst)
	}
}
