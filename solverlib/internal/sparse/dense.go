package sparse

import "math"

// bunchKaufmanAlpha, (1+√17)/8, minimizes the bound on element growth.
const bunchKaufmanAlpha = 0.6403882032022076

// denseFactor is the factorization of Bunch and Kaufman (1977).
type denseFactor struct {
	n      int
	a      []float64 // lower triangle by columns: the matrix, then L and the inverse of D
	swap   []int     // the row exchanged with each row, in order
	paired []bool    // whether a 2x2 pivot starts here
}

func newDenseFactor(n int) *denseFactor {
	return &denseFactor{n: n, a: make([]float64, n*n), swap: make([]int, n), paired: make([]bool, n)}
}

func (d *denseFactor) factorize() (in Inertia) {
	n, a := d.n, d.a
	for k := 0; k < n; k++ {
		d.swap[k], d.paired[k] = k, false
		r, big := k, 0.0
		for i := k + 1; i < n; i++ {
			if v := math.Abs(a[k*n+i]); v > big {
				r, big = i, v
			}
		}
		if diag := math.Abs(a[k*n+k]); diag < bunchKaufmanAlpha*big {
			other := 0.0
			for i := k; i < n; i++ {
				if i != r {
					other = max(other, math.Abs(a[min(i, r)*n+max(i, r)]))
				}
			}
			switch {
			case diag*other >= bunchKaufmanAlpha*big*big:
			case math.Abs(a[r*n+r]) >= bunchKaufmanAlpha*other:
				d.exchange(k, r)
			default:
				d.exchange(k+1, r)
				d.paired[k], d.paired[k+1] = true, false
				x, y := a[k*n:k*n+n], a[k*n+n:k*n+2*n]
				det := x[k]*y[k+1] - x[k+1]*x[k+1]
				p, q, s := y[k+1]/det, -x[k+1]/det, x[k]/det
				x[k], x[k+1], y[k+1] = p, q, s
				for j := k + 2; j < n; j++ {
					u, v := p*x[j]+q*y[j], q*x[j]+s*y[j]
					for i := j; i < n; i++ {
						a[j*n+i] -= u*x[i] + v*y[i]
					}
					x[j], y[j] = u, v
				}
				in.Positive++
				in.Negative++
				k++
				continue
			}
		}
		x := a[k*n : k*n+n]
		switch {
		case x[k] > 0:
			in.Positive++
		case x[k] < 0:
			in.Negative++
		default:
			in.Zero++
			continue
		}
		x[k] = 1 / x[k]
		for j := k + 1; j < n; j++ {
			if u := x[j] * x[k]; u != 0 {
				for i := j; i < n; i++ {
					a[j*n+i] -= u * x[i]
				}
				x[j] = u
			}
		}
	}
	return in
}

func (d *denseFactor) exchange(p, q int) {
	n, a := d.n, d.a
	d.swap[p] = q
	for i := range n {
		if i != p && i != q {
			s, t := min(i, p)*n+max(i, p), min(i, q)*n+max(i, q)
			a[s], a[t] = a[t], a[s]
		}
	}
	a[p*n+p], a[q*n+q] = a[q*n+q], a[p*n+p]
}

func (d *denseFactor) solve(b []float64) {
	n, a := d.n, d.a
	for k, r := range d.swap {
		b[k], b[r] = b[r], b[k]
	}
	for k := range n {
		for i := d.below(k); i < n; i++ {
			b[i] -= a[k*n+i] * b[k]
		}
	}
	for k := 0; k < n; k++ {
		if !d.paired[k] {
			b[k] *= a[k*n+k]
			continue
		}
		p, q, s := a[k*n+k], a[k*n+k+1], a[k*n+n+k+1]
		b[k], b[k+1] = p*b[k]+q*b[k+1], q*b[k]+s*b[k+1]
		k++
	}
	for k := n - 1; k >= 0; k-- {
		for i := d.below(k); i < n; i++ {
			b[k] -= a[k*n+i] * b[i]
		}
	}
	for k := n - 1; k >= 0; k-- {
		b[k], b[d.swap[k]] = b[d.swap[k]], b[k]
	}
}

func (d *denseFactor) below(k int) int {
	if d.paired[k] {
		return k + 2
	}
	return k + 1
}
