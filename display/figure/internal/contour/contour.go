// Package contour traces the level lines of a function on a grid, by marching
// squares. gonum's own gives neither the lines, which labels need, nor filled
// regions, and it does not take undefined values.
package contour

import (
	"maps"
	"math"
	"slices"
)

// A Point is a place in the unit square.
type Point struct{ X, Y float64 }

// A Grid holds a function's values at Size by Size nodes over the unit square,
// row by row from the bottom. NaN marks where the function is undefined.
type Grid struct {
	Size   int
	Values []float64
}

// NewGrid returns a grid of zeros.
func NewGrid(size int) Grid { return Grid{size, make([]float64, size*size)} }

// Node returns the place of the k-th value.
func (g Grid) Node(k int) Point {
	return Point{float64(k%g.Size) / float64(g.Size-1), float64(k/g.Size) / float64(g.Size-1)}
}

// At interpolates between the four nodes around p.
func (g Grid) At(p Point) float64 {
	x, y := p.X*float64(g.Size-1), p.Y*float64(g.Size-1)
	i, j := min(int(x), g.Size-2), min(int(y), g.Size-2)
	s, t, v := x-float64(i), y-float64(j), g.Values[j*g.Size+i:]
	return (1-t)*((1-s)*v[0]+s*v[1]) + t*((1-s)*v[g.Size]+s*v[g.Size+1])
}

// Lines returns the curves on which the function equals level. Each has the
// higher values on its left, and a closed one ends on its first point.
func (g Grid) Lines(level float64) [][]Point {
	next := g.segments(level)
	entered := map[edge]bool{}
	for _, e := range next {
		entered[e] = true
	}
	starts := slices.Sorted(maps.Keys(next))
	var lines [][]Point
	for _, closed := range [...]bool{false, true} { // open curves first, from their ends
		for _, e := range starts {
			if _, unused := next[e]; unused && entered[e] == closed {
				lines = append(lines, g.follow(next, e, level))
			}
		}
	}
	return lines
}

// Region returns closed curves around the part of the square where the function
// is defined and not negative. Holes run the other way round.
func (g Grid) Region() [][]Point {
	const outside = -math.MaxFloat32
	framed := Grid{g.Size + 2, slices.Repeat([]float64{outside}, (g.Size+2)*(g.Size+2))}
	for k, v := range g.Values {
		if !math.IsNaN(v) {
			framed.Values[(k/g.Size+1)*framed.Size+k%g.Size+1] = min(max(v, outside), -outside)
		}
	}
	unframe := func(v float64) float64 { return min(max((v*float64(g.Size+1)-1)/float64(g.Size-1), 0), 1) }
	loops := framed.Lines(0)
	for _, loop := range loops {
		for i, p := range loop {
			loop[i] = Point{unframe(p.X), unframe(p.Y)}
		}
	}
	return loops
}

// An edge of the grid is twice the index of its lower or left node, plus 1 if it
// is upright.
type edge int

// segments maps the edge through which a curve enters a square to that through
// which it leaves.
func (g Grid) segments(level float64) map[edge]edge {
	next, n := map[edge]edge{}, g.Size
	for k := range n * (n - 1) {
		if k%n == n-1 {
			continue
		}
		// Corners and sides run counterclockwise; side c begins at corner c.
		corners := [4]float64{g.Values[k], g.Values[k+1], g.Values[k+n+1], g.Values[k+n]}
		sides := [4]edge{edge(2 * k), edge(2*(k+1) + 1), edge(2 * (k + n)), edge(2*k + 1)}
		centre := (corners[0] + corners[1] + corners[2] + corners[3]) / 4
		if math.IsNaN(centre) || math.IsInf(centre, 0) {
			continue
		}
		high := func(c int) bool { return corners[c%4] >= level }
		turn := 1 // at a saddle, the centre decides which corners are joined
		if centre < level {
			turn = 3
		}
		for c := range 4 {
			if !high(c) || high(c+1) {
				continue
			}
			exit := c + turn
			for high(exit) || !high(exit+1) {
				exit += turn
			}
			next[sides[c]] = sides[exit%4]
		}
	}
	return next
}

// follow returns the curve from an edge on, and takes its segments out of next.
func (g Grid) follow(next map[edge]edge, e edge, level float64) []Point {
	var line []Point
	for {
		from, to := int(e/2), int(e/2)+1
		if e%2 == 1 {
			to = from + g.Size
		}
		a, b := g.Node(from), g.Node(to)
		t := (level - g.Values[from]) / (g.Values[to] - g.Values[from])
		line = append(line, Point{a.X + t*(b.X-a.X), a.Y + t*(b.Y-a.Y)})
		following, ok := next[e]
		if !ok {
			return line
		}
		delete(next, e)
		e = following
	}
}

// Simplify drops the points without which a line moves by at most tolerance
// (Douglas and Peucker).
func Simplify(line []Point, tolerance float64) []Point {
	if len(line) < 3 {
		return slices.Clone(line)
	}
	// Points that tie up to rounding must not swap on another processor.
	const clearly = 1 + 1e-6
	first, last := line[0], line[len(line)-1]
	split, farthest := 0, tolerance
	for i, p := range line[1 : len(line)-1] {
		if d := Distance(p, first, last); d > farthest*clearly {
			split, farthest = i+1, d
		}
	}
	if split == 0 {
		return []Point{first, last}
	}
	return append(Simplify(line[:split+1], tolerance), Simplify(line[split:], tolerance)[1:]...)
}

// Distance returns how far p is from the segment between a and b.
func Distance(p, a, b Point) float64 {
	dx, dy, t := b.X-a.X, b.Y-a.Y, 0.0
	if length := dx*dx + dy*dy; length > 0 {
		t = min(max(((p.X-a.X)*dx+(p.Y-a.Y)*dy)/length, 0), 1)
	}
	return math.Hypot(p.X-a.X-t*dx, p.Y-a.Y-t*dy)
}
