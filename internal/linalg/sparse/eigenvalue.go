package sparse

import (
	"context"
	"math"
)

// A proof by factorisation is tried only within these limits, which hold it to
// a fraction of a second and about a hundred megabytes.
const (
	proofFlops    = 1.5e10
	proofNonzeros = 10e6
	proofEntries  = 2e6 // of the matrix: past this, even finding the order is dear
	proofRows     = 150e3
)

const roundoff = 0x1p-53

// MinEigenvalue returns a lower bound on the least eigenvalue of s, which holds
// both triangles of a symmetric matrix, plus the outer terms. The bound is within about tol of the
// eigenvalue, unless ctx ends first. If it is not proved, it is a Lanczos
// estimate, too high for about one starting vector in a thousand.
// A matrix with an entry that is not finite gives NaN.
func MinEigenvalue(ctx context.Context, s *Matrix, tol float64, threads int, outer ...Outer) (bound float64, proved bool) {
	b := NewBounder(s, threads, 0, outer...)
	certain, ceiling := b.Discs()
	if !(ceiling-certain > tol) {
		return certain, !math.IsNaN(certain)
	}
	estimate, ritz := b.Estimate(ctx, tol/2, func(lo, hi float64) bool { return hi-lo <= tol/2 })
	if ritz-certain <= tol || estimate <= certain {
		return certain, true
	}
	if !b.CanProve(ctx) || ctx.Err() != nil {
		return estimate, false
	}
	// A failure refutes the estimate, or shows it within rounding of the eigenvalue.
	for shift, back := estimate-tol/4, max(tol, b.rounding(estimate)); shift > certain; shift, back = shift-back, 4*back {
		if bound, proved = b.Prove(ctx, shift); proved {
			return max(bound, certain), true
		}
		if ctx.Err() != nil {
			return shift, false
		}
	}
	return certain, true
}

// Bounder bounds the least eigenvalue of a symmetric matrix from below. The
// matrix's values may change between calls, but not its pattern.
type Bounder struct {
	// Products counts the products of the matrix with a vector so far.
	Products int

	s        *Matrix
	seed     uint64
	lanczos  lanczos
	analyzed bool
	factor   *Cholesky // nil if a proof is too dear
	values   []float64
}

// NewBounder returns a Bounder for s, which holds both triangles, plus the outer terms.
func NewBounder(s *Matrix, threads int, seed uint64, outer ...Outer) *Bounder {
	return &Bounder{s: s, seed: seed, lanczos: lanczos{s: s, outer: outer, threads: threads}}
}

// Discs returns Gershgorin's lower bound on the least eigenvalue, and the least
// diagonal entry, an upper bound. Both are NaN if an entry is not finite.
func (b *Bounder) Discs() (lo, hi float64) {
	if b.s.Rows == 0 {
		return 0, 0
	}
	lo, hi = math.Inf(1), math.Inf(1)
	for i := range b.s.Rows {
		index, value := b.s.Row(i)
		centre, radius := 0.0, 0.0
		for k, j := range index {
			if int(j) == i {
				centre = value[k]
			} else {
				radius += math.Abs(value[k])
			}
		}
		if size := math.Abs(centre) + radius; !(size <= math.MaxFloat64) {
			return math.NaN(), math.NaN()
		} else if radius > 0 {
			radius += size * roundoff * float64(len(index)+2)
		}
		lo, hi = min(lo, centre-radius), min(hi, centre)
	}
	return b.widen(lo, hi)
}

// Estimate runs Lanczos from a random vector until enough accepts the bracket
// on the least eigenvalue, whose ends are located to a small part of tol. The
// upper end is certain, and the lower is an estimate as in MinEigenvalue.
func (b *Bounder) Estimate(ctx context.Context, tol float64, enough func(lo, hi float64) bool) (lo, hi float64) {
	lo, hi = b.Discs()
	if !(lo < hi) {
		return lo, hi
	}
	noise := 64 * roundoff * max(math.Abs(lo), hi-lo)
	b.seed++
	b.lanczos.restart(b.seed)
	lo, hi = b.lanczos.run(ctx, lo, hi, tol/32, func(lo, hi float64) bool { return hi-lo <= noise || enough(lo, hi) })
	b.Products += len(b.lanczos.alpha)
	return lo, hi
}

// Extent returns the extreme Ritz values after a few steps of Lanczos: a rough
// outline of the spectrum, from inside.
func (b *Bounder) Extent(steps int) (least, greatest float64) {
	l := &b.lanczos
	b.seed++
	l.restart(b.seed)
	for l.advance() && len(l.alpha) < min(steps, b.s.Rows) {
	}
	b.Products += len(l.alpha)
	least = l.leastRitz()
	for k := range l.alpha {
		l.alpha[k] = -l.alpha[k]
	}
	return least, -l.leastRitz()
}

// CanProve reports whether the matrix is cheap enough to factor.
func (b *Bounder) CanProve(ctx context.Context) bool {
	if b.analyzed || len(b.s.Index) > proofEntries || b.s.Rows > proofRows {
		return b.factor != nil
	}
	n := b.s.Rows
	lower := &Matrix{Rows: n, Cols: n, Start: make([]int, n+1), Index: make([]int32, 0, len(b.s.Index)/2+n)}
	for i := range n {
		for _, j := range b.s.columns(i) {
			if int(j) < i {
				lower.Index = append(lower.Index, j)
			}
		}
		lower.Index = append(lower.Index, int32(i))
		lower.Start[i+1] = len(lower.Index)
	}
	if !b.borderPattern(lower) {
		return false
	}
	if c := AnalyzeWithin(ctx, lower, Structure{Threads: b.lanczos.threads, Factorisations: 2}, proofFlops); c != nil && c.nonzeros <= proofNonzeros {
		b.factor, b.values = c, make([]float64, len(lower.Index))
	}
	b.analyzed = ctx.Err() == nil
	return b.factor != nil
}

// Prove tries to show that no eigenvalue is under shift, by factoring the
// shifted matrix. The bound is shift less the rounding error of doing so.
func (b *Bounder) Prove(ctx context.Context, shift float64) (bound float64, proved bool) {
	if !b.CanProve(ctx) {
		return 0, false
	}
	values := b.values[:0]
	for i := range b.s.Rows {
		index, value := b.s.Row(i)
		diagonal := 0.0
		for k, j := range index {
			if int(j) < i {
				values = append(values, value[k])
			} else if int(j) == i {
				diagonal = value[k]
			}
		}
		values = append(values, diagonal-shift)
	}
	values = b.appendBorder(values)
	proved = b.factor.definite(b.lanczos.threads, values, func() bool { return ctx.Err() != nil })
	return shift - b.rounding(shift), proved
}

// rounding bounds the backward error of factoring the shifted matrix A. The
// computed factor has |LDL' - A| <= (n+3) u |L|D|L'|, and the norm of |L|D|L'| is
// at most the trace of LDL'.
func (b *Bounder) rounding(shift float64) float64 {
	trace := 0.0
	for i := range b.s.Rows {
		index, value := b.s.Row(i)
		for k, j := range index {
			if int(j) == i {
				trace += value[k]
			}
		}
	}
	for _, o := range b.lanczos.outer {
		trace += math.Abs(o.eigenvalue())
	}
	n, border := float64(b.s.Rows), float64(len(b.lanczos.outer))
	return 1.01*(1+2*border)*(n+border+4)*roundoff*math.Abs(trace-n*shift) + 2*roundoff*math.Abs(shift)
}
