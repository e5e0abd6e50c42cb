package figure

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// mostMarked is the number of points up to which each gets a mark on its line.
const mostMarked = 45

// curves is lines in one style. A line of one point is a dot.
type curves struct {
	lines []plotter.XYs
	style draw.LineStyle
	mark  draw.GlyphStyle // on every point, unless its radius is zero
}

// newSeries returns the k-th of several series, broken where a value is not finite.
func newSeries(k int, points plotter.XYs) *curves {
	s := &curves{lines: []plotter.XYs{nil}}
	s.style, s.mark = seriesStyle(k)
	if len(points) > mostMarked {
		s.mark.Radius = 0
	}
	for _, p := range points {
		if last := len(s.lines) - 1; finite(p.X) && finite(p.Y) {
			s.lines[last] = append(s.lines[last], p)
		} else if len(s.lines[last]) > 0 {
			s.lines = append(s.lines, nil)
		}
	}
	return s
}

func (s *curves) Plot(c draw.Canvas, p *plot.Plot) {
	for _, line := range s.lines {
		points := onCanvas(c, p, line)
		if s.style.Width > 0 {
			c.StrokeLines(s.style, c.ClipLinesXY(points)...)
		}
		mark := s.mark
		if len(points) == 1 && mark.Radius == 0 {
			mark = draw.GlyphStyle{Color: s.style.Color, Radius: dotRadius, Shape: draw.CircleGlyph{}}
		}
		for _, point := range points {
			if mark.Radius > 0 {
				c.DrawGlyph(mark, point)
			}
		}
	}
}

func (s *curves) Thumbnail(c *draw.Canvas) {
	if s.style.Width > 0 {
		c.StrokeLine2(s.style, c.Min.X, c.Center().Y, c.Max.X, c.Center().Y)
	}
	if s.mark.Radius > 0 {
		c.DrawGlyphNoClip(s.mark, c.Center())
	}
}

func (s *curves) DataRange() (xmin, xmax, ymin, ymax float64) {
	return plotter.XYRange(slices.Concat(s.lines...))
}

// newMarks returns points with no line between them.
func newMarks(points plotter.XYs, mark draw.GlyphStyle) *curves {
	return &curves{lines: []plotter.XYs{points}, mark: mark}
}

// addNamed adds curves with an entry in the legend, unless they have no points.
func addNamed(p *plot.Plot, name string, s *curves) {
	if slices.ContainsFunc(s.lines, func(line plotter.XYs) bool { return len(line) > 0 }) {
		p.Add(s)
		p.Legend.Add(name, s)
	}
}

func onCanvas(c draw.Canvas, p *plot.Plot, line plotter.XYs) []vg.Point {
	x, y := p.Transforms(&c)
	points := make([]vg.Point, len(line))
	for i, point := range line {
		points[i] = vg.Point{X: x(point.X), Y: y(point.Y)}
	}
	return points
}

func polygon(path vg.Path, corners []vg.Point) vg.Path {
	if len(corners) == 0 {
		return path
	}
	path.Move(corners[0])
	for _, corner := range corners[1:] {
		path.Line(corner)
	}
	path.Close()
	return path
}

// An area is the inside of closed curves. A curve that runs the other way round
// is a hole.
type area struct {
	loops   []plotter.XYs
	fill    color.Color
	outline draw.LineStyle
}

func (a *area) Plot(c draw.Canvas, p *plot.Plot) {
	var path vg.Path
	for _, loop := range a.loops {
		path = polygon(path, c.ClipPolygonXY(onCanvas(c, p, loop)))
	}
	if len(path) > 0 {
		a.paint(&c, path)
	}
}

func (a *area) Thumbnail(c *draw.Canvas) { a.paint(c, c.Path()) }

func (a *area) paint(c *draw.Canvas, path vg.Path) {
	c.SetColor(a.fill)
	c.Fill(path)
	if a.outline.Width > 0 {
		c.SetLineStyle(a.outline)
		c.Stroke(path)
	}
}

// star is a five-pointed glyph with a dark edge.
type star struct{}

func (star) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	const waist = 0.42
	corners := make([]vg.Point, 10)
	for k := range corners {
		sin, cos := math.Sincos(float64(k) * math.Pi / 5)
		radius := style.Radius * [...]vg.Length{1, waist}[k%2]
		corners[k] = at.Add(vg.Point{X: vg.Length(sin), Y: vg.Length(cos)}.Scale(radius))
	}
	(&area{fill: style.Color, outline: stroke(ink, hairline)}).paint(c, polygon(nil, corners))
}

// hollowDot is a ring that hides the line behind it.
type hollowDot struct{}

func (hollowDot) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	var ring vg.Path
	ring.Move(at.Add(vg.Point{X: style.Radius}))
	ring.Arc(at, style.Radius, 0, 2*math.Pi)
	ring.Close()
	(&area{fill: color.White, outline: stroke(style.Color, 1)}).paint(c, ring)
}

// cross is gonum's, with a line that grows with its size.
type cross struct{}

func (cross) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	var path vg.Path
	for _, arm := range [...]vg.Point{{X: style.Radius, Y: style.Radius}, {X: style.Radius, Y: -style.Radius}} {
		path.Move(at.Sub(arm))
		path.Line(at.Add(arm))
	}
	c.SetLineStyle(stroke(style.Color, 0.45*style.Radius))
	c.Stroke(path)
}
