package curvature

import (
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// spectral preconditions the rows of a real block if they read nearly all of its
// entries, one each. Their share of the system is then W itself, and if the other
// cones add about σ times the identity, the inverse is diagonal in the learner's frame.
// The diagonal of the system knows nothing of that frame, where the weights differ most.
type spectral struct {
	*realBlock
	single  []int        // the block's rows that read an entry of their own
	inverse dense.Matrix // 1/(G + σ)
	ratios  []float64
}

// newSpectral returns nil if the rows are not such.
func newSpectral(b *realBlock) *spectral {
	const covered = 0.9
	s, taken := &spectral{realBlock: b}, make([]bool, len(b.p))
	for r := range b.touched {
		if index, _ := b.a.Row(r); len(index) == 1 && !taken[index[0]] {
			taken[index[0]], s.single = true, append(s.single, r)
		}
	}
	if b.n <= wholeOrder || float64(len(s.single)) < covered*float64(b.n*(b.n+1)/2) {
		return nil
	}
	s.inverse = dense.New(b.n, b.n)
	return s
}

// entry returns a single row's place in the system, its column, and its coefficient.
func (s *spectral) entry(r int) (i, e int32, coef float64) {
	at := s.a.Start[r]
	return s.touched[r], s.a.Index[at], s.a.Value[at]
}

// prepare takes σ from the diagonal of the rest of the system, and reports whether that is level enough.
func (s *spectral) prepare(rest []float64) bool {
	const uneven = 10
	s.ratios = s.ratios[:0]
	for _, r := range s.single {
		i, e, coef := s.entry(r)
		if s.p[e] != s.q[e] {
			coef *= math.Sqrt2 / 2 // the norm of the row's matrix
		}
		s.ratios = append(s.ratios, rest[i]/(coef*coef))
	}
	slices.Sort(s.ratios)
	count := len(s.ratios)
	sigma := s.ratios[count/2]
	if s.ratios[count-1-count/20] > uneven*s.ratios[count/20] {
		return false
	}
	deep := s.n - s.k
	for a := range s.n {
		for c := range a + 1 {
			g := 0.0
			if c >= deep {
				g = 2 * s.g.Row(c)[a-deep]
			} else if a >= deep {
				g = s.g.Row(c)[a-deep]
			}
			s.inverse.Row(a)[c] = 1 / (g + sigma)
		}
	}
	dense.Mirror(s.inverse)
	return true
}

// solve overwrites the single rows of dst with the preconditioner times x.
func (s *spectral) solve(dst, x []float64) {
	d, half := s.shared.whole.matrix(s.n, s.n), s.shared.first.matrix(s.n, s.n)
	clear(d.Data)
	for _, r := range s.single {
		i, e, coef := s.entry(r)
		d.Data[s.lower[e]] = x[i] / coef
	}
	s.team().Mirror(d)
	dense.Mul(s.threads, half, 1, s.v, dense.N, d, dense.N, 0)
	dense.MulLower(s.threads, d, 1, half, dense.N, s.v, dense.T, 0)
	s.team().Mirror(d)
	s.team().MulElem(d.Data, d.Data, s.inverse.Data)
	dense.Mul(s.threads, half, 1, d, dense.N, s.v, dense.N, 0)
	dense.MulLower(s.threads, d, 1, s.v, dense.T, half, dense.N, 0)
	for _, r := range s.single {
		i, e, coef := s.entry(r)
		if dst[i] = d.Data[s.lower[e]] / coef; s.p[e] != s.q[e] {
			dst[i] *= 2
		}
	}
}
