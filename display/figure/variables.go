package figure

import (
	"fmt"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/stackel/stackel/solverlib"
)

const (
	mostNamedBars = 30
	mostLevelBars = 10 // beyond this, names are turned to fit
	barHalfWidth  = 0.38
)

// Variables draws the answer as a bar for each variable, the leader's first.
func Variables(r *solverlib.Result) (*plot.Plot, error) {
	if r == nil {
		return nil, errNoResult
	}
	if r.Leader == nil {
		return nil, fmt.Errorf("the result is %s, and has no single point to draw", r.Status)
	}
	p := newPlot("Variables ("+string(r.Status)+")", "", "value")
	p.Add(&plotter.Grid{Horizontal: stroke(mist, hairline)})
	p.Y.Min, p.Y.Max = 0, 0
	names := addBars(p, "leader", r.Leader, vermilion, nil)
	names = addBars(p, "follower", r.Follower, blue, names)
	p.X.Min, p.X.Max = -1, float64(len(names))
	breathe(&p.Y)

	var ticks plot.ConstantTicks
	for i := 0; i < len(names); i += (len(names) + mostNamedBars - 1) / mostNamedBars {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: names[i]})
	}
	p.X.Tick.Marker = ticks
	if len(ticks) > mostLevelBars {
		p.X.Tick.Label.Rotation, p.X.Tick.Label.XAlign, p.X.Tick.Label.YAlign = math.Pi/2, draw.XRight, draw.YCenter
	}
	return p, nil
}

// addBars draws a level after the bars that names lists, and appends its own.
func addBars(p *plot.Plot, who string, level *solverlib.Level, hue color.Color, names []string) []string {
	if level == nil || len(level.Variables) == 0 {
		return names
	}
	bars := &area{fill: hue}
	for _, v := range level.Variables {
		for k, value := range v.Values {
			left, right := float64(len(names))-barHalfWidth, float64(len(names))+barHalfWidth
			names = append(names, v.Element(k))
			if finite(value) {
				bars.loops = append(bars.loops, plotter.XYs{{X: left}, {X: right}, {X: right, Y: value}, {X: left, Y: value}})
				p.Y.Min, p.Y.Max = min(p.Y.Min, value), max(p.Y.Max, value)
			}
		}
	}
	p.Add(bars)
	p.Legend.Add(who, bars)
	return names
}
