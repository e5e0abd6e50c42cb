package sweep_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/stackel/stackel/internal/progress"
	"github.com/stackel/stackel/solverlib"
	"github.com/stackel/stackel/sweep"
)

// The follower copies x, and the leader then takes x = a/2 for a value of a²/2.
const halving = `param a = 1
leader
  var x in [-10, 10]
  minimize (x - a)^2 + y^2
follower
  var y
  minimize (y - x)^2`

func model(t testing.TB, text string) *solverlib.Model {
	t.Helper()
	m, err := solverlib.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func run(t *testing.T, text string, options *sweep.Options, axes ...sweep.Axis) *sweep.Table {
	t.Helper()
	table, err := sweep.Run(t.Context(), model(t, text), options, axes...)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func saved(t *testing.T, table *sweep.Table, name string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := table.Save(path); err != nil {
		t.Fatal(err)
	}
	text, _ := os.ReadFile(path)
	return string(text)
}

func ExampleRun() {
	m, _ := solverlib.Parse(halving)
	table, _ := sweep.Run(context.Background(), m, nil, sweep.Range("a", 2, 6, 3))
	fmt.Println(table.Columns())
	fmt.Printf("%.3f %.3f\n", table.Numbers("leader"), table.Numbers("x"))
	// Output:
	// [a status leader follower method seed note x y]
	// [2.000 8.000 18.000] [1.000 2.000 3.000]
}

func TestARowIsWhatSolveGives(t *testing.T) {
	axes := []sweep.Axis{sweep.Hypercube(4, 1, sweep.Span{Name: "a", Low: -3, High: 3}), sweep.List("method", "kkt", "auto"), sweep.List("seed", 0, 7)}
	table := run(t, halving, &sweep.Options{Workers: 1}, axes...)
	for i := range table.Len() {
		r, err := solverlib.Solve(t.Context(), model(t, halving), &solverlib.Options{
			Params: solverlib.Params{"a": table.Number(i, "a")}, Method: table.Text(i, "method"), Seed: uint64(table.Number(i, "seed")),
		})
		if err != nil || r.Value("x") != table.Number(i, "x") || r.Objective() != table.Number(i, "leader") || !table.OK(i) {
			t.Fatalf("row %d has x = %v, and Solve gives %v, %v", i, table.Number(i, "x"), r, err)
		}
	}
	dir := t.TempDir()
	run(t, halving, &sweep.Options{Workers: 5, Dir: dir}, axes...)
	if stored, _ := os.ReadFile(filepath.Join(dir, "results.csv")); table.Len() != 16 || string(stored) != saved(t, table, "t.csv") {
		t.Errorf("five workers and a folder give another table:\n%s", stored)
	}
}

func TestSizesCanBeSwept(t *testing.T) {
	table := run(t, "param n = 1\nleader\nvar x[n]\nvar note\nminimize sum((x[i] - i)^2 for i in 1..n) + note^2", nil, sweep.List("n", 1, 2.5, 3))
	if got := fmt.Sprint(table.Columns()[7:]); got != "[x[1] x[2] x[3] out.note]" {
		t.Fatal(got)
	}
	if got := fmt.Sprintf("%.3f", table.Numbers("x[3]")); got != "[NaN NaN 3.000]" {
		t.Error(got)
	}
	if table.OK(1) || table.Text(1, "status") != "failed" || !strings.HasPrefix(table.Text(1, "note"), "line 3: ") {
		t.Errorf("a size of 2.5 gives %s: %s", table.Text(1, "status"), table.Text(1, "note"))
	}
}

func TestAParamComesBeforeTheSolversNames(t *testing.T) {
	table := run(t, strings.NewReplacer("param a", "param seed", "- a", "- seed").Replace(halving), nil, sweep.Values("seed", []float64{4}))
	if math.Abs(table.Number(0, "x")-2) > 1e-6 || table.Number(0, "param.seed") != 4 || table.Number(0, "seed") != 0 {
		t.Error(saved(t, table, "t.csv"))
	}
}

func TestABadValueIsNamedInItsRow(t *testing.T) {
	m, err := solverlib.Parse(halving)
	if err != nil {
		t.Fatal(err)
	}
	table, err := sweep.Run(t.Context(), m, nil, sweep.List("a", "abc", 1))
	if err != nil || table.Text(0, "note") != "the value of a: unknown name abc" || !table.OK(1) {
		t.Errorf("got %v, %v", table, err)
	}
}

func TestArraysAreValues(t *testing.T) {
	table := run(t, "param c = [0, 0]\nleader\nvar x\nminimize (x - c[2])^2", nil,
		sweep.List("c", []float64{1, 2}, "[3, 4]", mat.NewVecDense(2, []float64{5, 6})))
	if got := fmt.Sprintf("%.3f %d", table.Numbers("x"), table.Where("c", []float64{1, 2}).Len()); got != "[2.000 4.000 6.000] 1" {
		t.Error(got)
	}
}

func square(_ context.Context, c sweep.Case) (map[string]float64, error) {
	switch a := c.Number("a"); a {
	case -1:
		return nil, errors.New("=HYPERLINK(\"x\"),\nno")
	case -2:
		return nil, fmt.Errorf("%v", c.Number("b"))
	default:
		return map[string]float64{"square": a * a, "@inverse": 1 / a}, nil
	}
}

func TestFailuresAreRowsAndTextStaysText(t *testing.T) {
	table, err := sweep.Func(t.Context(), square, nil, sweep.Range("a", -3, 0, 4))
	if err != nil {
		t.Fatal(err)
	}
	const want = `a,status,note,'@inverse,square
-3,ok,,-0.3333333333333333,9
-2,failed,"panic: sweep: the case has no ""b""; it has a",,
-1,failed,"'=HYPERLINK(""x""), no",,
0,ok,,,0
`
	if got := saved(t, table, "t.csv"); got != want {
		t.Error(got)
	}
	var row map[string]any
	err = json.Unmarshal([]byte(strings.Split(saved(t, table, "t.jsonl"), "\n")[2]), &row)
	if got := fmt.Sprint(row); err != nil || got != `map[@inverse:<nil> a:-1 note:=HYPERLINK("x"), no square:<nil> status:failed]` {
		t.Error(got, err)
	}
	if err := table.Save(filepath.Join(t.TempDir(), "t.xlsx")); err == nil {
		t.Error("an unknown format is taken")
	}
}

func TestAnInterruptKeepsWholeRowsOnly(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	var calls atomic.Int64
	f := func(ctx context.Context, c sweep.Case) (map[string]float64, error) {
		if calls.Add(1) == 4 {
			interrupt()
		}
		return map[string]float64{"b": c.Number("a")}, ctx.Err()
	}
	options, axis := &sweep.Options{Dir: t.TempDir(), Name: "copy", Workers: 1}, sweep.Range("a", 1, 10, 10)
	table, err := sweep.Func(ctx, f, options, axis)
	if !errors.Is(err, context.Canceled) || table.Len() != 3 {
		t.Fatalf("got %d rows and %v", table.Len(), err)
	}
	if loaded, err := sweep.Load(options.Dir); err != nil || loaded.Len() != 3 {
		t.Fatal(loaded, err)
	}

	var reports []progress.Report
	table, err = sweep.Func(progress.With(t.Context(), func(r progress.Report) { reports = append(reports, r) }), f, options, axis)
	if err != nil || table.Where("status", "ok").Len() != 10 || calls.Load() != 11 {
		t.Errorf("going on took %d calls in all, and gave %v", calls.Load(), err)
	}
	if first, last := reports[0], reports[len(reports)-1]; first.Done != 3 || first.Total != 10 || last.Done != 10 || !last.Finished {
		t.Errorf("the reports run from %+v to %+v", first, last)
	}
	options.Name = "other"
	if _, err := sweep.Func(t.Context(), f, options, axis); !strings.Contains(fmt.Sprint(err), `another function: "copy"`) {
		t.Error(err)
	}
}

func TestAFolderTakesNoRowFromACallThatGaveNothing(t *testing.T) {
	nothing := func(context.Context, sweep.Case) (map[string]float64, error) { return nil, nil }
	table, err := sweep.Func(t.Context(), nothing, &sweep.Options{Dir: t.TempDir(), Name: "nothing"}, sweep.List("a", 1, 2))
	if !strings.Contains(fmt.Sprint(err), "neither") || table.Len() != 0 {
		t.Errorf("got %d rows and %v", table.Len(), err)
	}
}

func TestAFolderKnowsTheModelsParams(t *testing.T) {
	options := &sweep.Options{Dir: t.TempDir()}
	run(t, halving, options, sweep.List("seed", 1))
	changed, _ := model(t, halving).With(solverlib.Params{"a": 2})
	if _, err := sweep.Run(t.Context(), changed, options, sweep.List("seed", 1)); !strings.Contains(fmt.Sprint(err), "param a was not set, and is now 2") {
		t.Error(err)
	}
}

func TestBadCallsAreErrors(t *testing.T) {
	for words, axes := range map[string][]sweep.Axis{
		"nothing is varied": nil,
		"an axis is empty":  {{}},
		"is empty":          {sweep.List("a")},
		"nil is not":        {sweep.List("a", nil)},
		"cannot stand":      {sweep.List("a", func() {})},
		"above zero":        {sweep.LogRange("a", 0, 1, 3)},
		"no such param":     {sweep.List("x", 1)},
		"absent.csv":        {sweep.Cases("absent.csv")},
	} {
		if _, err := sweep.Run(t.Context(), model(t, halving), nil, axes...); !strings.Contains(fmt.Sprint(err), words) {
			t.Errorf("want %q, got %v", words, err)
		}
	}
}

// BenchmarkRow is the cost of the sweep itself: a row that is stored and merged.
func BenchmarkRow(b *testing.B) {
	b.ReportAllocs()
	if _, err := sweep.Func(b.Context(), square, &sweep.Options{Dir: b.TempDir(), Name: "square", Workers: 1}, sweep.Range("a", 1, 2, b.N+1)); err != nil {
		b.Fatal(err)
	}
}

// The sample was written by two shards of version 0.1.0. It is never made again.
func TestAFolderOfFormat1Opens(t *testing.T) {
	const dir = "testdata/folder-format-1"
	table, err := sweep.Load(dir)
	if err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(table.Varied(), table.Numbers("leader"), table.Text(2, "label")); got != "[cap label] [NaN NaN 17 17]=a" {
		t.Errorf("got %s", got)
	}
	for _, name := range []string{"results.csv", "results.jsonl"} {
		path := filepath.Join(t.TempDir(), name)
		saveErr := table.Save(path)
		saved, savedErr := os.ReadFile(path)
		stored, storedErr := os.ReadFile(filepath.Join(dir, name))
		if err := errors.Join(saveErr, savedErr, storedErr); err != nil || string(saved) != string(stored) {
			t.Errorf("%s: %v\n%s", name, err, saved)
		}
	}
}
