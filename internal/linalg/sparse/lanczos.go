package sparse

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/par"
)

const (
	// lanczosRisk is about the chance, over the starting vector, that an estimate is too high.
	lanczosRisk = 1e-3
	// lanczosSteps ends a run whose tolerance is out of reach, with a looser estimate.
	lanczosSteps = 20_000
	// entriesPerPart is the least share of a product that repays another thread.
	entriesPerPart = 20_000
)

// lanczos is the Lanczos recurrence without reorthogonalisation. It keeps two
// vectors and the tridiagonal matrix T, with alpha on the diagonal and beta[k]
// between rows k and k+1.
type lanczos struct {
	s                 *Matrix
	outer             []Outer
	along             []float64 // q times each outer term's vector and coefficient
	threads           int
	previous, q, next []float64
	alpha, beta       []float64

	work func(l *lanczos, lo, hi int) float64 // the pass under way
	sums []float64                            // its result for each part
}

func (l *lanczos) restart(seed uint64) {
	n := l.s.Rows
	if l.q == nil {
		l.previous, l.q, l.next = dense.MakeLarge[float64](n), dense.MakeLarge[float64](n), dense.MakeLarge[float64](n)
		l.sums = make([]float64, min(64, 1+len(l.s.Index)/entriesPerPart))
	}
	rng := rand.New(rand.NewPCG(seed, uint64(n)))
	for i := range l.q {
		l.q[i] = rng.NormFloat64()
	}
	dense.Scale(l.q, 1/math.Sqrt(dense.Dot(l.q, l.q)), l.q)
	l.alpha, l.beta = l.alpha[:0], l.beta[:0]
}

// advance takes a step, and reports whether another is possible.
func (l *lanczos) advance() bool {
	l.along = l.along[:0]
	for _, o := range l.outer {
		l.along = append(l.along, o.Coef*dense.Dot(o.Vector, l.q))
	}
	alpha := l.pass((*lanczos).multiply)
	l.alpha = append(l.alpha, alpha)
	beta := math.Sqrt(l.pass((*lanczos).orthogonalize))
	l.beta = append(l.beta, beta)
	if !(beta > 1e-140) {
		return false
	}
	dense.Team(l.threads).Scale(l.next, 1/beta, l.next)
	l.previous, l.q, l.next = l.q, l.next, l.previous
	return true
}

// pass runs work on each part of the rows, and sums what it returns in a fixed order.
func (l *lanczos) pass(work func(l *lanczos, lo, hi int) float64) (sum float64) {
	l.work = work
	par.Run(l.threads, len(l.sums), l)
	for _, v := range l.sums {
		sum += v
	}
	return sum
}

// Do runs one part of a pass.
func (l *lanczos) Do(part int) {
	lo, hi := par.Span(l.s.Rows, len(l.sums), part)
	l.sums[part] = l.work(l, lo, hi)
}

func (l *lanczos) multiply(lo, hi int) float64 {
	if l.s.Cols < farColumns {
		l.s.mulRows(l.next, l.q, lo, hi)
	} else {
		l.s.mulRowsFar(l.next, l.q, lo, hi)
	}
	for k, o := range l.outer {
		dense.Axpy(l.next[lo:hi], l.along[k], o.Vector[lo:hi])
	}
	if k := len(l.beta); k > 0 {
		dense.Axpy(l.next[lo:hi], -l.beta[k-1], l.previous[lo:hi])
	}
	return dense.Dot(l.next[lo:hi], l.q[lo:hi])
}

func (l *lanczos) orthogonalize(lo, hi int) float64 {
	next := l.next[lo:hi]
	dense.Axpy(next, -l.alpha[len(l.alpha)-1], l.q[lo:hi])
	return dense.Dot(next, next)
}

// place says where x lies: under all eigenvalues of T, and under those of the
// matrix itself unless the starting vector was unlucky.
//
// With p_k the Lanczos polynomials, the squared component of the starting
// vector along eigenvalues below x is at most 1 / sum p_k(x)², if x is under T.
// A random unit vector has one below risk²/n with a chance of about risk.
func (l *lanczos) place(x float64) (underRitz, underSpectrum bool) {
	enough := float64(l.s.Rows) / (lanczosRisk * lanczosRisk)
	coupling, p, sum := 0.0, 1.0, 1.0
	for k, alpha := range l.alpha {
		pivot := alpha - x - coupling
		if !(pivot > 0) {
			return false, false
		}
		coupling = l.beta[k] * l.beta[k] / pivot
		if sum < enough {
			p *= pivot / l.beta[k]
			sum += p * p
		}
	}
	return true, sum >= enough
}

// bracket returns an estimated lower bound on the least eigenvalue, and the
// least eigenvalue of T, an upper bound. The search starts from [lo, hi].
func (l *lanczos) bracket(lo, hi, resolution float64) (estimate, ritz float64) {
	_, ritz = bisect(lo, hi, resolution, l.underRitz)
	estimate, _ = bisect(lo, ritz, resolution, func(x float64) bool { _, under := l.place(x); return under })
	return estimate, ritz
}

// leastRitz returns the least eigenvalue of T, to a few digits.
func (l *lanczos) leastRitz() float64 {
	hi := slices.Min(l.alpha)
	reach := 2 * slices.Max(l.beta)
	lo, _ := bisect(hi-reach, hi, 1e-4*reach, l.underRitz)
	return lo
}

func (l *lanczos) underRitz(x float64) bool {
	under, _ := l.place(x)
	return under
}

// bisect narrows [lo, hi] around the point up to which holds is true.
func bisect(lo, hi, resolution float64, holds func(float64) bool) (float64, float64) {
	for mid := (lo + hi) / 2; hi-lo > resolution && lo < mid && mid < hi; mid = (lo + hi) / 2 {
		if holds(mid) {
			lo = mid
		} else {
			hi = mid
		}
	}
	return lo, hi
}

// run narrows the bracket [lo, hi] on the least eigenvalue until enough accepts it.
func (l *lanczos) run(ctx context.Context, lo, hi, resolution float64, enough func(lo, hi float64) bool) (float64, float64) {
	for steps, check := 1, 8; !enough(lo, hi); steps++ {
		more := ctx.Err() == nil && l.advance() && steps < lanczosSteps
		if steps == check || !more {
			check += 2 + check/12
			lo, hi = l.bracket(lo, hi, resolution)
		}
		if !more {
			break
		}
	}
	return lo, hi
}
