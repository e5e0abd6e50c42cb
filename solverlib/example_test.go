package solverlib_test

import (
	"context"
	"fmt"
	"log"

	"github.com/stackel/stackel/solverlib"
)

func ExampleSolve() {
	m, err := solverlib.Parse(`
		leader
		  var lead >= 0
		  maximize (16 - lead - follow)*lead
		follower
		  var follow >= 0
		  maximize (16 - lead - follow)*follow`)
	if err != nil {
		log.Fatal(err)
	}
	r, err := solverlib.Solve(context.Background(), m, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: profit %.4g at %.4g against %.4g\n", r.Status, r.Objective(), r.Value("lead"), r.Value("follow"))
	// Output: optimal: profit 32 at 8 against 4
}

func ExampleCheck() {
	m, err := solverlib.Parse(`
		leader
		  var x in [0, 3]
		  maximize x - (y - x)^2
		follower
		  var y in [-1, 2]
		  minimize x - (y - x)^2`)
	if err != nil {
		log.Fatal(err)
	}
	// The follower's conditions hold at y = x, which is its worst answer.
	j, err := solverlib.Check(context.Background(), m, solverlib.Params{"x": 1, "y": 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(j.Passed, j.Response.Value("y"))
	// Output: false -1
}
