// Command surface uses the public packages, and is both a script and a Go program.
package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"

	"gonum.org/v1/gonum/mat"

	"github.com/stackel/stackel/display"
	"github.com/stackel/stackel/display/figure"
	"github.com/stackel/stackel/solverlib"
	"github.com/stackel/stackel/solverlib/catalog"
	"github.com/stackel/stackel/sweep"
)

const text = `param A = [[1, 2], [3, 4]]
param b = 0
leader
  var x[2, 2]
  minimize sum((x[i, j] - A[i, j])^2 for i in 1..2 for j in 1..2) + y
follower
  var y
  minimize (y - b)^2`

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func main() {
	ctx := context.Background()
	m := must(solverlib.Parse(text))
	given := solverlib.Params{"A": mat.NewDense(2, 2, []float64{4, 3, 2, 1}), "b": 5}
	r := must(solverlib.Solve(ctx, m, &solverlib.Options{Method: "fbactr", Params: given}))
	fmt.Printf("%s %.3f %.3f %.3f\n", r.Status, r.Objective(), r.Value("y"), r.Values("x"))
	fmt.Println(json.Valid(must(json.Marshal(r))), m.LaTeX())
	display.Show(r.Matrix("x"))

	point := solverlib.Params{"x": [][]int{{1, 2}, {3, 4}}, "y": 1}
	display.Show(must(solverlib.Check(ctx, m, point)))
	display.Show(must(solverlib.Respond(ctx, m, solverlib.Params{"x": point["x"]})))
	fmt.Println(must(m.Evaluate(point)).Objective())

	display.HTML("<b>bold</b>")
	display.Markdown("*slanted*")
	display.Clear()
	display.Show(must(figure.Result(ctx, must(solverlib.Solve(ctx, must(catalog.Get("fbactr/tp1")), nil)))))
	display.Show(must(sweep.Run(ctx, m, nil, sweep.List("b", 1, 2.5))))

	defer func() {
		fmt.Println(recover(), os.Args[1:])
		os.Exit(3)
	}()
	r.Value("z")
}
