// Package sparse solves symmetric indefinite linear systems and reports their inertia.
package sparse

import (
	"fmt"
	"math"
	"slices"
)

// Inertia counts the eigenvalues of a matrix by sign. A matrix with a NaN or
// an infinity has no inertia, and counts as all Zero.
type Inertia struct{ Positive, Negative, Zero int }

// Symbolic is what is known of a matrix from its pattern alone. It never
// changes, so goroutines may share it.
type Symbolic struct {
	n          int
	rows, cols []int32
}

// Analyze prepares for matrices of order n with entries at (rows[k], cols[k]).
// Each entry off the diagonal is given on one side, either; repeats are summed.
func Analyze(n int, rows, cols []int32) *Symbolic {
	if len(rows) != len(cols) {
		panic(fmt.Sprintf("sparse: %d rows for %d columns", len(rows), len(cols)))
	}
	return &Symbolic{n: n, rows: slices.Clone(rows), cols: slices.Clone(cols)}
}

// Factor is a factorization and its workspace, for one goroutine at a time.
type Factor struct {
	// Workers is the most goroutines that Factorize uses; 0 means 1. The
	// results are the same, bit for bit, for any number.
	Workers int

	sym              *Symbolic
	dense            *denseFactor
	values, rhs, res []float64
}

// NewFactor returns a workspace for matrices of this pattern.
func (s *Symbolic) NewFactor() *Factor {
	return &Factor{sym: s, dense: newDenseFactor(s.n), values: make([]float64, len(s.rows)),
		rhs: make([]float64, s.n), res: make([]float64, s.n)}
}

// Factorize factors the matrix with these values, in the order given to Analyze.
func (f *Factor) Factorize(values []float64) Inertia {
	copy(f.values, values)
	d, n := f.dense, f.sym.n
	clear(d.a)
	for k, v := range values {
		if v-v != 0 {
			d.factorize()
			return Inertia{Zero: n}
		}
		i, j := int(f.sym.rows[k]), int(f.sym.cols[k])
		d.a[min(i, j)*n+max(i, j)] += v
	}
	return d.factorize()
}

// Solve overwrites b with the solution.
func (f *Factor) Solve(b []float64) { f.dense.solve(b[:f.sym.n]) }

// SolveRefined is Solve with iterative refinement. It returns the relative residual.
func (f *Factor) SolveRefined(b []float64) (relativeResidual float64) {
	copy(f.rhs, b)
	f.Solve(b)
	for step := 0; ; step++ {
		copy(f.res, f.rhs)
		size, worst := math.SmallestNonzeroFloat64, 0.0
		for k, v := range f.values {
			i, j := f.sym.rows[k], f.sym.cols[k]
			f.res[i] -= v * b[j]
			if i != j {
				f.res[j] -= v * b[i]
			}
			size = max(size, math.Abs(v*b[j]), math.Abs(v*b[i]))
		}
		for i, r := range f.res {
			worst, size = max(worst, math.Abs(r)), max(size, math.Abs(f.rhs[i]))
		}
		if step == 3 || !(worst > 1e-15*size) {
			return worst / size
		}
		f.Solve(f.res)
		for i, d := range f.res {
			b[i] += d
		}
	}
}

// PivotMoreCarefully raises the pivot threshold of later factorizations. It
// reports false if the threshold is already at its most.
func (f *Factor) PivotMoreCarefully() bool { return false }
