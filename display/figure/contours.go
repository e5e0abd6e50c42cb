package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/stackel/stackel/display/figure/internal/contour"
)

const (
	contourLevels = 11
	// A label is tried every labelStride points along its line, and goes where it
	// is farthest from all else; more than labelClearance is as good as any.
	labelStride    = 7.0
	labelClearance = 45.0
	leastClearance = 11.0
)

// contours is labelled level lines.
type contours struct {
	levels []float64
	lines  [][]plotter.XYs // for each level
	avoid  []plotter.XYs   // what labels must not cover
}

func newContours(w Window, values contour.Grid, avoid []plotter.XYs) *contours {
	c := &contours{levels: evenLevels(values.Values), avoid: avoid}
	for _, level := range c.levels {
		c.lines = append(c.lines, w.curves(values.Lines(level)))
	}
	return c
}

// evenLevels returns round numbers with about equal areas between their lines.
// Even steps would crowd where the function is steep, and miss its valley.
func evenLevels(values []float64) []float64 {
	sorted := slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !finite(v) })
	if len(sorted) == 0 {
		return nil
	}
	slices.Sort(sorted)
	quantile := func(k float64) float64 {
		// The cosine gives the extremes, where optima lie, a little more detail.
		share := (1 - math.Cos(math.Pi*min(max(k/(contourLevels+1), 0), 1))) / 2
		return sorted[int(share*float64(len(sorted)-1))]
	}
	var levels []float64
	for k := 1.0; k <= contourLevels; k++ {
		if spacing := quantile(k+0.5) - quantile(k-0.5); spacing > flatShare*math.Abs(quantile(k)) {
			step := roundStep(spacing / 2)
			levels = append(levels, math.Round(quantile(k)/step)*step)
		}
	}
	slices.Sort(levels)
	return slices.CompactFunc(levels, func(a, b float64) bool { return tickLabel(a) == tickLabel(b) })
}

func (s *contours) Plot(c draw.Canvas, p *plot.Plot) {
	var obstacles [][]vg.Point
	for _, line := range s.avoid {
		obstacles = append(obstacles, onCanvas(c, p, line))
	}
	obstacles = append(obstacles, []vg.Point{c.Min, {X: c.Max.X, Y: c.Min.Y}, c.Max, {X: c.Min.X, Y: c.Max.Y}, c.Min})
	style := p.X.Tick.Label
	style.Font.Size, style.Color, style.XAlign, style.YAlign = tinySize, grey, draw.XCenter, draw.YBottom
	for k, level := range s.levels {
		var visible [][]vg.Point
		for _, line := range s.lines[k] {
			visible = append(visible, c.ClipLinesXY(onCanvas(c, p, line))...)
		}
		c.StrokeLines(stroke(silver, hairline), visible...)
		if at, angle, ok := labelPlace(visible, obstacles); ok {
			style.Rotation = angle
			c.FillText(style, at, tickLabel(level))
			obstacles = append(obstacles, []vg.Point{at})
		}
	}
}

func (s *contours) Thumbnail(c *draw.Canvas) { (&curves{style: stroke(silver, hairline)}).Thumbnail(c) }

// labelPlace returns a clear place on the lines, and the angle at which text
// follows them there without standing on its head.
func labelPlace(lines, obstacles [][]vg.Point) (at vg.Point, angle float64, ok bool) {
	best := leastClearance
	for _, line := range lines {
		ahead := labelStride / 2
		for i := 1; i < len(line); i++ {
			step := line[i].Sub(line[i-1])
			length := math.Hypot(float64(step.X), float64(step.Y))
			for ; ahead < length; ahead += labelStride {
				candidate := line[i-1].Add(step.Scale(vg.Length(ahead / length)))
				if room := clearance(candidate, obstacles); room > best+1 {
					best, at, angle, ok = room, candidate, math.Atan(float64(step.Y/step.X)), true
				}
			}
			ahead -= length
		}
	}
	return at, angle, ok
}

func clearance(at vg.Point, obstacles [][]vg.Point) float64 {
	plain := func(p vg.Point) contour.Point { return contour.Point{X: float64(p.X), Y: float64(p.Y)} }
	room := labelClearance
	for _, line := range obstacles {
		for i := range line {
			room = min(room, contour.Distance(plain(at), plain(line[max(i-1, 0)]), plain(line[i])))
		}
	}
	return room
}
