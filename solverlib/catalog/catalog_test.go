package catalog_test

import (
	"context"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/stackel/stackel/solverlib"
	"github.com/stackel/stackel/solverlib/catalog"
)

func ExampleGet() {
	model, err := catalog.Get("fbactr/tp7")
	if err != nil {
		panic(err)
	}
	result, err := solverlib.Solve(context.Background(), model, nil)
	if err != nil {
		panic(err)
	}
	fmt.Printf("%.4f\n", result.Objective())
	// Output: 17.0000
}

func TestEveryPointHasItsBestValue(t *testing.T) {
	for _, entry := range catalog.List("") {
		model, err := catalog.Get(entry.Name)
		if err != nil || entry.Source == "" {
			t.Errorf("%s: source %q, error %v", entry.Name, entry.Source, err)
			continue
		}
		if entry.Point == nil {
			continue
		}
		judgement, err := solverlib.Check(t.Context(), model, entry.Point)
		if err != nil {
			t.Errorf("%s: %v", entry.Name, err)
		} else if value := judgement.Objective(); !(math.Abs(value-entry.Best) <= 1e-6*(1+math.Abs(entry.Best))) {
			t.Errorf("%s: the point gives %v, but the best value is %v", entry.Name, value, entry.Best)
		}
	}
}

func TestList(t *testing.T) {
	for prefix, want := range map[string]int{
		"fbactr": 16, "FBACTR/tp1": 8, "case/": 62, "andreani2009": 27, "andreani2019": 16 + 69, "andreani": 112, "tp1": 0, "../": 0,
	} {
		if got := len(catalog.List(prefix)); got != want {
			t.Errorf("%q lists %d problems, want %d", prefix, got, want)
		}
	}
}

func TestInstance(t *testing.T) {
	entry, err := catalog.Lookup("andreani2019/P7.4")
	if err != nil || entry.Weights != nil || entry.Class != "multi-follower" {
		t.Fatalf("%+v, %v", entry, err)
	}
	if model, _ := catalog.Get(entry.Name); len(model.Follower().Maximizes) != 6 {
		t.Error("the instance does not set p = 6")
	}
	if entry, _ = catalog.Lookup("andreani2019/p7.3"); fmt.Sprint(entry.Weights) != "[0.3 0.6 0.1]" {
		t.Errorf("weights %v", entry.Weights)
	}
}

func TestHints(t *testing.T) {
	for name, want := range map[string]string{
		"tp3":        `did you mean "fbactr/tp3"?`,
		"fbacrt/tp3": `did you mean "fbactr/tp3"?`,
		"case/aw2":   `did you mean "case/aw1"?`,
		"fbactr":     "that is a collection",
		"":           "its collections are andreani2009,",
	} {
		if _, err := catalog.Get(name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, want %s", name, err, want)
		}
	}
}
