package figure

import (
	"errors"
	"fmt"
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/stackel/stackel/solverlib"
)

// mostStagesDrawn is the number of stages whose shades can be told apart.
const mostStagesDrawn = 5

// Covering draws a method's boxes step by step, each stage darker than the last,
// projected on the first two of r.Covering.Axes or on two that are named. The
// points of the front are drawn over them.
func Covering(r *solverlib.Result, axes ...string) (*plot.Plot, error) {
	if r == nil {
		return nil, errNoResult
	}
	c := r.Covering
	if c == nil || len(c.Stages) == 0 {
		return nil, fmt.Errorf("the method %s kept no boxes in this solve", r.Method)
	}
	across, up, err := coveringAxes(c, axes)
	if err != nil {
		return nil, err
	}
	p := newPlot(frontTitle("Covering", r), c.Axes[across], "")
	if up >= 0 {
		p.Y.Label.Text = c.Axes[up]
	} else {
		p.Y.Label.Text, p.Y.Tick.Marker = "step", roundTicks{whole: true}
	}
	count := min(len(c.Stages), mostStagesDrawn)
	layers := make([]plot.Plotter, count)
	for k := range count {
		stage := c.Stages[len(c.Stages)-1-(count-1-k)*(len(c.Stages)-1)/max(count-1, 1)]
		boxes := &area{loops: rectangles(stage, across, up), fill: shade(float64(k+1) / float64(count)), outline: stroke(grey, hairline/3)}
		xmin, xmax, ymin, ymax := plotter.XYRange(slices.Concat(boxes.loops...))
		p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = min(p.X.Min, xmin), max(p.X.Max, xmax), min(p.Y.Min, ymin), max(p.Y.Max, ymax)
		p.Legend.Add(fmt.Sprintf("step %d: %d", stage.Step, len(stage.Centres)), boxes)
		layers[k] = boxes
	}
	// Boxes that only grow in number would hide their predecessors.
	if slices.Equal(c.Stages[0].Radius, c.Stages[len(c.Stages)-1].Radius) {
		slices.Reverse(layers)
	}
	p.Add(layers...)
	if up >= 0 {
		addCoveredPoints(p, r, across, up)
	}
	breathe(&p.X)
	breathe(&p.Y)
	return p, nil
}

// coveringAxes returns the places of two axes. The second is -1 if there is only one.
func coveringAxes(c *solverlib.Covering, names []string) (across, up int, err error) {
	switch {
	case len(names) == 0 && len(c.Axes) == 1:
		return 0, -1, nil
	case len(names) == 0:
		return 0, 1, nil
	case len(names) != 2:
		return 0, 0, errors.New("name two axes, or none")
	}
	if across, err = findAxis(names[0], c.Axes); err == nil {
		up, err = findAxis(names[1], c.Axes)
	}
	return across, up, err
}

// rectangles returns the distinct projections of a stage's boxes.
func rectangles(stage solverlib.Stage, across, up int) []plotter.XYs {
	const stripe = 0.4
	var loops []plotter.XYs
	seen := map[plotter.XY]bool{}
	for _, centre := range stage.Centres {
		at, dx, dy := plotter.XY{X: centre[across], Y: float64(stage.Step)}, stage.Radius[across], stripe
		if up >= 0 {
			at.Y, dy = centre[up], stage.Radius[up]
		}
		if !seen[at] {
			seen[at] = true
			loops = append(loops, plotter.XYs{{X: at.X - dx, Y: at.Y - dy}, {X: at.X + dx, Y: at.Y - dy}, {X: at.X + dx, Y: at.Y + dy}, {X: at.X - dx, Y: at.Y + dy}})
		}
	}
	return loops
}

// shade returns a colour on the way from white to blue.
func shade(share float64) color.Color {
	const darkest = 0.67 // so that points show on it
	mix := func(full uint8) uint8 { return uint8(0xff - int(darkest*share*share*float64(0xff-full))) }
	return color.RGBA{mix(blue.R), mix(blue.G), mix(blue.B), 0xff}
}

func addCoveredPoints(p *plot.Plot, r *solverlib.Result, across, up int) {
	f, err := newFront(r)
	if err != nil {
		return // boxes alone are still worth seeing
	}
	columns := f.variables
	if r.Covering.Space == "objectives" {
		columns = f.leader
	}
	addNamed(p, "points", newMarks(pairs(columns[across], columns[up]), draw.GlyphStyle{Color: vermilion, Radius: dotRadius / 2, Shape: draw.CircleGlyph{}}))
}
