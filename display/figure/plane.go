package figure

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/stackel/stackel/display/figure/internal/contour"
	"github.com/stackel/stackel/internal/parallel"
	"github.com/stackel/stackel/solverlib"
)

// A Window is the part of the plane to draw: X is the leader's variable, and Y
// the follower's.
type Window struct{ XMin, XMax, YMin, YMax float64 }

func (w Window) valid() bool {
	return w.XMin < w.XMax && w.YMin < w.YMax && finite(w.XMax-w.XMin) && finite(w.YMax-w.YMin)
}

func (w Window) place(p contour.Point) plotter.XY {
	return plotter.XY{X: w.XMin + p.X*(w.XMax-w.XMin), Y: w.YMin + p.Y*(w.YMax-w.YMin)}
}

// smoothness is how far, as a share of the window, a drawn curve may stray.
const smoothness = 4e-4

// curves places lines of the unit square in the window, with no needless points.
func (w Window) curves(lines [][]contour.Point) []plotter.XYs {
	placed := make([]plotter.XYs, len(lines))
	for i, line := range lines {
		for _, p := range contour.Simplify(line, smoothness) {
			placed[i] = append(placed[i], w.place(p))
		}
	}
	return placed
}

// A plane is a model with one variable in each level.
type plane struct {
	model *solverlib.Model
	x, y  solverlib.Declaration
}

func checkPlane(m *solverlib.Model) error {
	if m == nil {
		return errors.New("the result has no model; it must come from Solve")
	}
	count := func(player solverlib.Player) (n int) {
		for _, v := range player.Variables {
			n += len(v.Lower)
		}
		return n
	}
	leader, follower := m.Leader(), m.Follower()
	if len(leader.Maximizes) != 1 {
		return errors.New("this picture needs a leader with one objective")
	}
	if count(leader) != 1 || count(follower) != 1 {
		return fmt.Errorf("this picture needs one variable in each level; the leader has %d and the follower %d", count(leader), count(follower))
	}
	return nil
}

func newPlane(m *solverlib.Model) plane {
	only := func(player solverlib.Player) solverlib.Declaration {
		return player.Variables[slices.IndexFunc(player.Variables, func(v solverlib.Declaration) bool { return len(v.Lower) == 1 })]
	}
	return plane{m, only(m.Leader()), only(m.Follower())}
}

func (pl plane) locate(p solverlib.Point) plotter.XY {
	return plotter.XY{X: p.Value(pl.x.Name), Y: p.Value(pl.y.Name)}
}

// A survey is the model's functions on a grid over a window.
type survey struct {
	objective contour.Grid
	// slacks are those of the follower's constraints and finite bounds.
	slacks []contour.Grid
	// thin says that an equality leaves the follower's feasible set no area.
	thin bool
}

func (pl plane) survey(ctx context.Context, w Window, size int) (*survey, error) {
	s := &survey{objective: contour.NewGrid(size)}
	evaluate := func(at plotter.XY) (solverlib.Point, error) {
		return pl.model.Evaluate(solverlib.Params{pl.x.Name: at.X, pl.y.Name: at.Y})
	}
	corner, err := evaluate(w.place(contour.Point{}))
	if err != nil {
		return nil, err
	}
	s.thin = slices.ContainsFunc(corner.Follower.Constraints, func(c solverlib.Constraint) bool { return c.Equality })
	for range pl.slacks(corner, 0) {
		s.slacks = append(s.slacks, contour.NewGrid(size))
	}
	parallel.For(ctx, parallel.Workers(0), size*size, func(_, k int) {
		at := w.place(s.objective.Node(k))
		point, _ := evaluate(at) // what could be refused was refused at the corner
		s.objective.Values[k] = point.Objective()
		for i, slack := range pl.slacks(point, at.Y) {
			s.slacks[i].Values[k] = slack
		}
	})
	return s, ctx.Err()
}

func (pl plane) slacks(p solverlib.Point, y float64) []float64 {
	slacks := slices.DeleteFunc([]float64{y - pl.y.Lower[0], pl.y.Upper[0] - y}, func(v float64) bool { return !finite(v) })
	for _, c := range p.Follower.Constraints {
		if !c.Equality {
			slacks = append(slacks, float64(c.Slack))
		}
	}
	return slacks
}

// region outlines the follower's feasible set. Each slack is interpolated on its
// own to a finer grid, which keeps the corners between constraints sharp.
func (s *survey) region() [][]contour.Point {
	const fineNodes = 500
	least := contour.Grid{Size: fineNodes, Values: slices.Repeat([]float64{1}, fineNodes*fineNodes)}
	for _, slack := range s.slacks {
		size := math.SmallestNonzeroFloat64
		for _, v := range slack.Values {
			if finite(v) {
				size = max(size, math.Abs(v))
			}
		}
		for k, v := range least.Values {
			least.Values[k] = min(v, slack.At(least.Node(k))/size)
		}
	}
	return least.Region()
}

// Choosing a window.
const (
	scoutNodes = 33
	// farReach and nearReach are distances from the answer, in units of its size.
	// A region that goes on beyond the first is drawn up to the second.
	farReach, nearReach = 12, 1.5
	windowRoom          = 0.08 // the share added at each side
)

// window frames the known points and the follower's feasible region, or where
// that is endless, the part of it near them.
func (pl plane) window(ctx context.Context, known plotter.XYs) (Window, error) {
	if len(known) == 0 {
		known = plotter.XYs{{X: min(max(0, pl.x.Lower[0]), pl.x.Upper[0]), Y: min(max(0, pl.y.Lower[0]), pl.y.Upper[0])}}
	}
	var core Window
	core.XMin, core.XMax, core.YMin, core.YMax = plotter.XYRange(known)
	far, near := pl.around(core, farReach), pl.around(core, nearReach)
	w, err := pl.feasiblePart(ctx, far, core)
	if err != nil {
		return w, err
	}
	pullIn := func(side *float64, far, near, bound float64) {
		if *side == far && far != bound {
			*side = near
		}
	}
	pullIn(&w.XMin, far.XMin, near.XMin, pl.x.Lower[0])
	pullIn(&w.XMax, far.XMax, near.XMax, pl.x.Upper[0])
	pullIn(&w.YMin, far.YMin, near.YMin, pl.y.Lower[0])
	pullIn(&w.YMax, far.YMax, near.YMax, pl.y.Upper[0])
	w, err = pl.feasiblePart(ctx, w, core)
	w.XMin, w.XMax = widen(w.XMin, w.XMax)
	w.YMin, w.YMax = widen(w.YMin, w.YMax)
	return w, err
}

// around reaches out from core on each side, as far as the bounds allow.
func (pl plane) around(core Window, reach float64) Window {
	span := func(low, high float64, v solverlib.Declaration) (float64, float64) {
		size := max(math.Abs(low), math.Abs(high), min(1, v.Upper[0]-v.Lower[0]))
		return min(low, max(v.Lower[0], low-reach*size)), max(high, min(v.Upper[0], high+reach*size))
	}
	core.XMin, core.XMax = span(core.XMin, core.XMax, pl.x)
	core.YMin, core.YMax = span(core.YMin, core.YMax, pl.y)
	return core
}

// feasiblePart shrinks w to core and the follower's region, if it finds any.
func (pl plane) feasiblePart(ctx context.Context, w, core Window) (Window, error) {
	s, err := pl.survey(ctx, w, scoutNodes)
	if err != nil {
		return w, err
	}
	outline := slices.Concat(w.curves(s.region())...)
	if len(outline) == 0 {
		return w, nil
	}
	left, right, bottom, top := plotter.XYRange(outline)
	snap := func(found, side, span float64) float64 {
		if math.Abs(found-side) <= span/scoutNodes {
			return side
		}
		return found
	}
	width, height := w.XMax-w.XMin, w.YMax-w.YMin
	return Window{
		min(core.XMin, snap(left, w.XMin, width)), max(core.XMax, snap(right, w.XMax, width)),
		min(core.YMin, snap(bottom, w.YMin, height)), max(core.YMax, snap(top, w.YMax, height)),
	}, nil
}

// widen adds room at both ends, out to round numbers, so that the noise in an
// answer's last digits does not move the picture.
func widen(low, high float64) (float64, float64) {
	if low == high {
		return low - 1, high + 1
	}
	room := windowRoom * (high - low)
	step := roundStep(room / 3)
	const offTie = 0.123 // round inputs must not land on a point where rounding flips
	return math.Floor((low-room)/step+offTie) * step, math.Ceil((high+room)/step-offTie) * step
}
