package contour

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/stackel/stackel/internal/testenv"
)

func sampled(size int, f func(Point) float64) Grid {
	g := NewGrid(size)
	for k := range g.Values {
		g.Values[k] = f(g.Node(k))
	}
	return g
}

func signedArea(loops [][]Point) (area float64) {
	for _, loop := range loops {
		for i := 1; i < len(loop); i++ {
			area += (loop[i-1].X*loop[i].Y - loop[i].X*loop[i-1].Y) / 2
		}
	}
	return area
}

func radius(p Point) float64 { return math.Hypot(p.X-0.5, p.Y-0.5) }

func TestLinesLieOnTheirLevel(t *testing.T) {
	g := sampled(61, radius)
	for level, count := range map[float64]int{0.3: 1, 0.6: 4, 2: 0} {
		lines := g.Lines(level)
		if len(lines) != count {
			t.Errorf("level %g has %d lines", level, len(lines))
		}
		for _, line := range lines {
			for _, p := range Simplify(line, 1e-3) {
				if math.Abs(radius(p)-level) > 1e-3 {
					t.Fatalf("%v is off level %g", p, level)
				}
			}
		}
	}
}

func TestRegionsHaveTheirArea(t *testing.T) {
	for want, f := range map[float64]func(Point) float64{
		math.Pi * (0.16 - 0.04): func(p Point) float64 { return min(0.4-radius(p), radius(p)-0.2) },
		1:                       func(Point) float64 { return 0 },
		0.75:                    func(p Point) float64 { return math.Sqrt(p.X - 0.25) },
	} {
		if got := signedArea(sampled(101, f).Region()); math.Abs(got-want) > 1e-3 {
			t.Errorf("the area is %g, want %g", got, want)
		}
	}
}

func TestRegionsAreClosed(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		values := rapid.SampledFrom([]float64{-2, -1, 0, 1, 3, math.NaN(), math.Inf(1)})
		loops := Grid{5, rapid.SliceOfN(values, 25, 25).Draw(t, "values")}.Region()
		for _, loop := range loops {
			if loop[0] != loop[len(loop)-1] {
				t.Fatalf("%v is open", loop)
			}
		}
		if area := signedArea(loops); area < -1e-9 || area > 1+1e-9 {
			t.Fatalf("the area is %g", area)
		}
	})
}
