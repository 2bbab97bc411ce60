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
	proofEntries  = 2e6   // of the matrix: past this, even finding the order is dear
	proofRows     = 150e3 // past this, it is tried only where Lanczos is slow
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
	estimate, ritz := b.Estimate(ctx, tol/2, func(lo, hi float64) bool { return hi-lo <= tol/2 || b.factorsSooner(ctx) })
	if ritz-estimate > tol/2 && b.factorsSooner(ctx) {
		return b.bisect(ctx, certain, ritz, tol), true
	}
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

// factorsSooner reports whether Lanczos has already cost as much as a search by
// factorisations would. That is so on long thin graphs, whose eigenvalues crowd.
func (b *Bounder) factorsSooner(ctx context.Context) bool {
	const leastSteps, factorisations = 300, 8
	steps := len(b.lanczos.alpha)
	if steps < leastSteps || !b.analyze(ctx) {
		return false
	}
	return factorisations*(b.factor.flops/10+20*float64(b.factor.nonzeros)) <= float64(steps)*float64(len(b.s.Index))
}

// bisect narrows [lo, hi] around the least eigenvalue, and returns the best bound
// that it has proved. It halves on a scale that is logarithmic away from zero.
func (b *Bounder) bisect(ctx context.Context, lo, hi, tol float64) float64 {
	best := lo
	for hi-lo > max(tol, b.rounding(hi)) && ctx.Err() == nil {
		mid := tol * math.Sinh((math.Asinh(lo/tol)+math.Asinh(hi/tol))/2)
		if !(lo < mid && mid < hi) {
			mid = (lo + hi) / 2
		}
		if bound, proved := b.Prove(ctx, mid); proved {
			lo, best = mid, max(best, bound)
		} else {
			hi = mid
		}
	}
	return best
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
	return b.factor != nil || b.s.Rows <= proofRows && b.analyze(ctx)
}

func (b *Bounder) analyze(ctx context.Context) bool {
	if b.analyzed || len(b.s.Index) > proofEntries {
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
	if b.analyzed = !b.borderPattern(lower); b.analyzed {
		return false
	}
	if c := AnalyzeWithin(ctx, lower, Structure{Threads: b.lanczos.threads, Factorisations: 1}, proofFlops); c != nil && c.nonzeros <= proofNonzeros {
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
	proved = b.factor.definite(ctx, b.lanczos.threads, values)
	return shift - b.rounding(shift), proved
}

// rounding bounds the backward error of factoring the shifted matrix A. The
// computed factor has |LDL' - A| <= (n+3) u |L|D|L'|, and the norm of |L|D|L'| is
// at most the trace of LDL'. For a sparse L, each diagonal entry counts with the
// length of its own row in place of n (Rump), and those lengths sum to L's entries.
func (b *Bounder) rounding(shift float64) float64 {
	trace, largest := 0.0, math.Abs(shift)
	for i := range b.s.Rows {
		index, value := b.s.Row(i)
		for k, j := range index {
			if int(j) == i {
				trace, largest = trace+value[k], max(largest, math.Abs(value[k]-shift))
			}
		}
	}
	for _, o := range b.lanczos.outer {
		trace += math.Abs(o.eigenvalue())
	}
	n, border := float64(b.s.Rows), float64(len(b.lanczos.outer))
	weighted := (1 + 2*border) * (n + border + 4) * math.Abs(trace-n*shift)
	if b.factor != nil && border == 0 {
		weighted = min(weighted, (float64(b.factor.nonzeros)+4*n)*largest)
	}
	return 1.01*roundoff*weighted + 2*roundoff*math.Abs(shift)
}
