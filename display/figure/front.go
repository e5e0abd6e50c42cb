package figure

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/stackel/stackel/solverlib"
)

// mostDots bounds the points that are drawn of one front; more would only overlap.
const mostDots = 4000

// A column is one quantity at the points of a front.
type column struct {
	name   string
	values []float64
}

// A front is a result's points as a table.
type front struct{ leader, follower, variables []column }

func newFront(r *solverlib.Result) (*front, error) {
	if r == nil {
		return nil, errNoResult
	}
	if len(r.Points) == 0 {
		return nil, fmt.Errorf("the result is %s, and has no front to draw", r.Status)
	}
	f, count := new(front), min(len(r.Points), mostDots)
	put := func(columns *[]column, at int, name func() string, value float64) {
		if at == len(*columns) {
			*columns = append(*columns, column{name: name()})
		}
		(*columns)[at].values = append((*columns)[at].values, value)
	}
	for k := range count {
		point, at := r.Points[k*(len(r.Points)-1)/max(count-1, 1)], 0
		for l, level := range [...]*solverlib.Level{point.Leader, point.Follower} {
			if level == nil {
				continue
			}
			for i, value := range level.Objectives {
				put([...]*[]column{&f.leader, &f.follower}[l], i, func() string { return "Ff"[l:l+1] + strconv.Itoa(i+1) }, value)
			}
			for _, v := range level.Variables {
				for i, value := range v.Values {
					put(&f.variables, at, func() string { return v.Element(i) }, value)
					at++
				}
			}
		}
	}
	return f, nil
}

// pick returns the named columns, or with no names the given ones.
func (f *front) pick(names []string, otherwise []column) ([]column, error) {
	if len(names) == 0 {
		return otherwise, nil
	}
	if len(names) != 2 && len(names) != 3 {
		return nil, errors.New("name two axes, and perhaps a third for the colour")
	}
	all := slices.Concat(f.leader, f.follower, f.variables)
	known := make([]string, len(all))
	for i, c := range all {
		known[i] = c.name
	}
	var picked []column
	for _, name := range names {
		at, err := findAxis(name, known)
		if err != nil {
			return nil, err
		}
		picked = append(picked, all[at])
	}
	return picked, nil
}

func findAxis(name string, known []string) (int, error) {
	if at := slices.Index(known, strings.ReplaceAll(name, " ", "")); at >= 0 {
		return at, nil
	}
	return 0, fmt.Errorf("there is no axis %q; there are %s", name, strings.Join(known[:min(len(known), mostNamedBars)], ", "))
}

// Front draws the points of a front in the leader's first two objectives, coloured
// by the third if there is one. Two or three names choose another projection: F1,
// F2, ... are the leader's objectives, f1, f2, ... the follower's, and a variable
// is named as in "x[2]".
func Front(r *solverlib.Result, axes ...string) (*plot.Plot, error) {
	f, err := newFront(r)
	if err != nil {
		return nil, err
	}
	columns, err := f.pick(axes, f.leader)
	if err != nil {
		return nil, err
	}
	return scatter(frontTitle("Pareto front", r), columns)
}

// ParetoSet draws the points of a front in the first two variables, coloured by the
// leader's first objective. Names choose other axes, as for Front.
func ParetoSet(r *solverlib.Result, axes ...string) (*plot.Plot, error) {
	f, err := newFront(r)
	if err != nil {
		return nil, err
	}
	columns, err := f.pick(axes, f.variables[:min(len(f.variables), 2)])
	if err != nil {
		return nil, err
	}
	return scatter(frontTitle("Pareto set", r), slices.Concat(columns, f.leader))
}

// Fronts draws several results in the leader's first two objectives, each named
// after its method.
func Fronts(results ...*solverlib.Result) (*plot.Plot, error) {
	p := newPlot("Pareto fronts", "F1", "F2")
	addGrid(p)
	for k, r := range results {
		f, err := newFront(r)
		if err != nil {
			return nil, err
		}
		_, mark := seriesStyle(k)
		if len(r.Points) > mostMarked {
			mark.Radius = dotSize(len(r.Points))
		} else {
			mark.Radius = 1.5 * dotRadius
		}
		addNamed(p, r.Method, newMarks(pairs(f.leader[0], f.leader[1]), mark))
	}
	breathe(&p.X)
	breathe(&p.Y)
	return p, nil
}

func frontTitle(what string, r *solverlib.Result) string {
	title := what + " by " + r.Method
	if !r.Status.OK() {
		title += " (" + string(r.Status) + ")"
	}
	return title
}

func pairs(x, y column) plotter.XYs {
	points := make(plotter.XYs, len(x.values))
	for i := range points {
		points[i] = plotter.XY{X: x.values[i], Y: y.values[i]}
	}
	return points
}

func dotSize(points int) vg.Length {
	const crowd = 100
	if points > crowd {
		return 0.7 * dotRadius
	}
	return dotRadius
}

func scatter(title string, columns []column) (*plot.Plot, error) {
	if len(columns) < 2 {
		return nil, errors.New("the result has fewer than two objectives")
	}
	p := newPlot(title, columns[0].name, columns[1].name)
	addGrid(p)
	points := pairs(columns[0], columns[1])
	if len(columns) == 2 {
		p.Add(newMarks(points, draw.GlyphStyle{Color: blue, Radius: dotSize(len(points)), Shape: draw.CircleGlyph{}}))
	} else {
		scale := scaleFor(columns[2])
		dots := &plotter.Scatter{XYs: points, GlyphStyleFunc: func(i int) draw.GlyphStyle {
			return draw.GlyphStyle{Color: scale.colour(columns[2].values[i]), Radius: dotRadius, Shape: draw.CircleGlyph{}}
		}}
		p.Add(dots, scale)
	}
	breathe(&p.X)
	breathe(&p.Y)
	return p, nil
}

func scaleFor(c column) *colourScale {
	scale := &colourScale{name: c.name, axis: plot.Axis{Min: slices.Min(c.values), Max: slices.Max(c.values)}}
	if scale.axis.Max-scale.axis.Min <= flatShare*max(-scale.axis.Min, scale.axis.Max) {
		breathe(&scale.axis)
	}
	return scale
}

// Parallel draws each point of a front as a line through one upright axis for each
// of the leader's objectives, coloured by the first.
func Parallel(r *solverlib.Result) (*plot.Plot, error) {
	const mostLines, sideRoom = 500, 0.25
	f, err := newFront(r)
	if err != nil {
		return nil, err
	}
	p := newPlot(frontTitle("Pareto front", r), "", "share of each objective's range")
	var ticks plot.ConstantTicks
	var scales []*colourScale
	uprights := &curves{style: stroke(ink, hairline)}
	for j, c := range f.leader {
		label := fmt.Sprintf("%s\n%s\nto %s", c.name, shortNumber(slices.Min(c.values), c), shortNumber(slices.Max(c.values), c))
		ticks, scales = append(ticks, plot.Tick{Value: float64(j), Label: label}), append(scales, scaleFor(c))
		uprights.lines = append(uprights.lines, plotter.XYs{{X: float64(j)}, {X: float64(j), Y: 1}})
	}
	count := len(f.leader[0].values)
	for i := 0; i < count; i += (count + mostLines - 1) / mostLines {
		line := make(plotter.XYs, len(f.leader))
		for j, c := range f.leader {
			axis := scales[j].axis
			line[j] = plotter.XY{X: float64(j), Y: (c.values[i] - axis.Min) / (axis.Max - axis.Min)}
		}
		p.Add(&curves{lines: []plotter.XYs{line}, style: stroke(scales[0].colour(f.leader[0].values[i]), hairline/2)})
	}
	p.Add(uprights, scales[0])
	p.X.Tick.Marker, p.X.Min, p.X.Max = ticks, -sideRoom, float64(len(f.leader)-1)+sideRoom
	breathe(&p.Y)
	return p, nil
}

// shortNumber writes a value of a column, as zero if it is nothing beside the column's range.
func shortNumber(value float64, c column) string {
	const negligible = 1e-4
	if max(value, -value) < negligible*(slices.Max(c.values)-slices.Min(c.values)) {
		value = 0
	}
	return strconv.FormatFloat(value, 'g', 4, 64)
}
