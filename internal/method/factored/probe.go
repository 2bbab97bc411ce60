package factored

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/tall"
)

// probe looks for the least eigenvalues of the loss. It only steers: what it finds
// is an upper bound, and the judge finds the lower one.
type probe struct {
	rng *rand.Rand
	w   dense.Matrix // orthonormal, and orthogonal to V; kept for the next search
	// values are the Rayleigh quotients of the columns of w, ascending.
	values []float64
	// least is the least Rayleigh quotient in the span of V and w together.
	least float64
}

func randomBlock(rng *rand.Rand, rows, columns int) dense.Matrix {
	a := dense.New(rows, columns)
	for k := range a.Data {
		a.Data[k] = float64(int32(rng.Uint32())) * (math.Sqrt2 * 1.2247 / (1 << 31))
	}
	return a
}

func inner(threads int, a, b dense.Matrix) dense.Matrix {
	c := dense.New(a.Cols, b.Cols)
	dense.Mul(threads, c, 1, a, dense.T, b, dense.N, 0)
	return c
}

// whitener returns T such that the columns of aT are orthonormal, given a'a. Those
// that would be mostly rounding are left zero.
func whitener(gram dense.Matrix, cutoff float64) (dense.Matrix, error) {
	r := gram.Rows
	values, vectors, t := make([]float64, r), dense.New(r, r), dense.New(r, r)
	if err := new(dense.Eigen).Decompose(values, vectors, gram); err != nil {
		return t, err
	}
	for k, v := range values {
		for c := 0; c < r && v > cutoff*values[r-1]; c++ {
			t.Row(c)[k] = vectors.Row(k)[c] / math.Sqrt(v)
		}
	}
	return t, nil
}

func times(threads int, a, b dense.Matrix, op dense.Op) dense.Matrix {
	c := dense.New(a.Rows, b.Cols)
	dense.Mul(threads, c, 1, a, dense.N, b, op, 0)
	return c
}

// search filters the block with polynomials of rising degree, until enough accepts
// what it has found or so many products are spent.
func (p *probe) search(ctx context.Context, l *lagrangian, m *metric, inverse *inverse, products int, enough func() bool) error {
	n, threads := l.v.Rows, l.threads
	width := max(tall.Lanes, l.v.Cols/2/tall.Lanes*tall.Lanes)
	m.measure(l)
	fresh := randomBlock(p.rng, n, width)
	for i := range n {
		row, by := fresh.Row(i), 1/math.Sqrt(m.reach[i]/m.reach[0])
		for c := range row {
			row[c] *= by
		}
	}
	if p.w.Cols == width {
		dense.Scale(fresh.Data, 0.1*math.Sqrt(float64(width)/l.dot(fresh, fresh)), fresh.Data)
		dense.Axpy(fresh.Data, 1, p.w.Data)
	}
	p.w = fresh
	// Columns of V that have all but vanished are no part of its span.
	t, err := whitener(inner(threads, l.v, l.v), spare)
	if err != nil {
		return err
	}
	basis, image := times(threads, l.v, t, dense.N), times(threads, l.gradient, t, dense.N)
	own := inner(threads, basis, image)
	scratch := [2]dense.Matrix{dense.New(n, width), dense.New(n, width)}
	for degree := 12; ctx.Err() == nil; degree = min(3*degree, 300) {
		if inverse != nil {
			for range 3 {
				inverse.solve(threads, p.w)
			}
			products = 0
		} else {
			if 2*degree > products {
				degree = max(products, 8)
			}
			p.filter(ctx, l, m, degree, &scratch)
			products -= degree
		}
		if err := p.extract(l, basis, image, own, scratch[0]); err != nil || products <= 0 || enough() {
			return err
		}
	}
	return nil
}

// filter multiplies the block by the Chebyshev polynomial of S/reach that is small
// on all of [0, 1] but a sliver at the bottom.
func (p *probe) filter(ctx context.Context, l *lagrangian, m *metric, degree int, scratch *[2]dense.Matrix) {
	edge := min(0.1, 9/float64(degree*degree))
	centre, radius := (1+edge)/2, (1-edge)/2
	before, now, next := scratch[0], p.w, scratch[1]
	clear(before.Data)
	for k := 0; k < degree && ctx.Err() == nil; k++ {
		twice := 2 / radius
		if k == 0 {
			twice /= 2
		}
		l.multiply(next, now, func(lo, hi int) {
			for i := lo; i < hi; i++ {
				by := -twice / m.reach[i]
				for c := i * next.Cols; c < (i+1)*next.Cols; c += tall.Lanes {
					x := (*[tall.Lanes]float64)(next.Data[c:])
					x[0], x[1], x[2], x[3] = by*x[0], by*x[1], by*x[2], by*x[3]
				}
			}
			dense.Axpy(span(next, lo, hi), twice*centre, span(now, lo, hi))
			dense.Axpy(span(next, lo, hi), -1, span(before, lo, hi))
		})
		// A clearly negative eigenvalue would overflow.
		if before, now, next = now, next, before; k%32 == 31 && l.dot(now, now) > 1e60 {
			break
		}
	}
	scratch[0], p.w, scratch[1] = before, now, next
}

// extract turns the block into Ritz vectors. basis is an orthonormal one of V's
// span, image is S times it, and own their product.
func (p *probe) extract(l *lagrangian, basis, image, own, sw dense.Matrix) error {
	threads, r, k := l.threads, basis.Cols, p.w.Cols
	for range 2 {
		dense.Mul(threads, p.w, -1, basis, dense.N, inner(threads, basis, p.w), dense.N, 1)
		t, err := whitener(inner(threads, p.w, p.w), 1e-14)
		if err != nil {
			return err
		}
		p.w = times(threads, p.w, t, dense.N)
	}
	l.multiply(sw, p.w, func(int, int) {})
	outside, across, whole := inner(threads, p.w, sw), inner(threads, p.w, image), dense.New(r+k, r+k)
	for i := range r {
		copy(whole.Row(i), own.Row(i))
	}
	for i := range k {
		copy(whole.Row(r+i), across.Row(i))
		copy(whole.Row(r + i)[r:], outside.Row(i))
	}
	dense.Mirror(whole)
	dense.Mirror(outside)
	var eigen dense.Eigen
	vectors := dense.New(k, k)
	p.values = make([]float64, k)
	if err := eigen.Decompose(p.values, vectors, outside); err != nil {
		return err
	}
	p.w = times(threads, p.w, vectors, dense.T)
	var err error
	p.least, _, err = eigen.Extremes(whole)
	return err
}
