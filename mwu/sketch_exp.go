package mwu

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/linalg/sparse"
)

// sketchReach is the largest step times the spectrum's width that one Update takes.
const sketchReach = 1e6

// Update plays V = exp(-step (C - Diag y) / 2) G on the prepared block G. The
// eigenvalues of C - Diag y should lie in [low, high]. On that interval the
// exponential is a Chebyshev series within the sketch's tolerance. Update
// returns the series' degree, which is one more than the products it took.
func (s *Sketch) Update(y []float64, step, low, high float64) (degree int, err error) {
	switch {
	case !s.prepared:
		return 0, errors.New("mwu: Sketch.Update needs a call of Prepare before it")
	case len(y) != s.rows:
		return 0, fmt.Errorf("mwu: %d multipliers for a sketch of %d rows", len(y), s.rows)
	case !(step > 0 && high > low && step*(high-low) <= sketchReach):
		return 0, fmt.Errorf("mwu: step %g on the spectrum [%g, %g] is out of range", step, low, high)
	}
	// T = (centre - C + Diag y) / radius has its spectrum in [-1, 1].
	centre, radius := (high+low)/2, (high-low)/2
	s.series = exponentialSeries(s.series, step*radius/2, s.tolerance)
	c, degree := s.series, len(s.series)-1

	// Clenshaw: B_k = c_k G + 2T B_(k+1) - B_(k+2), and the last step takes T for 2T.
	// B_degree is a multiple of G, so the next follows from the prepared C G.
	twice := -2 / radius
	s.costs = y
	s.centre, s.lead, s.constant = centre, twice*c[degree], c[degree-1]
	s.run((*Sketch).beginSeries)
	s.costs = nil

	r := &s.recurrence
	*r = sparse.Recurrence{Dst: s.earlier, X: s.product, G: s.block, Diagonal: s.earlierNorm, Alpha: float32(twice)}
	for k := degree - 2; k >= 0; k-- {
		r.Beta, r.Gamma = -1, float32(c[k])
		if k == degree-2 {
			r.Beta, r.Gamma = 0, float32(c[k]-c[degree])
		}
		if k > 0 {
			s.run((*Sketch).continueSeries)
		} else {
			r.Alpha /= 2
			s.run((*Sketch).endSeries)
		}
		r.Dst, r.X = r.X, r.Dst
	}
	s.played, s.earlier, s.product = r.X, s.played, r.Dst
	s.norm, s.earlierNorm, s.first = s.first, s.norm, s.earlierNorm
	s.prepared = false
	return degree, nil
}

// beginSeries forms B_(degree-1). The play before last is no longer needed, so
// its norms make room for the recurrence's diagonal.
func (s *Sketch) beginSeries(lo, hi int) {
	for i := lo; i < hi; i++ {
		diagonal := -s.centre - s.costs[i]
		s.earlierNorm[i] = float32(diagonal)
		s.first[i], s.second[i] = float32(s.lead), float32(s.lead*diagonal+s.constant)
	}
	s.product.Combine(s.first, s.product, s.second, s.block, lo, hi)
}

func (s *Sketch) continueSeries(lo, hi int) { s.cost.Step(&s.recurrence, lo, hi) }

func (s *Sketch) endSeries(lo, hi int) {
	s.cost.Step(&s.recurrence, lo, hi)
	s.recurrence.Dst.Dots(s.first, s.recurrence.Dst, lo, hi)
}

// exponentialSeries returns, in the storage of c, at least three Chebyshev
// coefficients of exp(a(t-1)), such that the rest sum to at most tolerance.
//
// They are 2 exp(-a) I_k(a), the first halved, and sum to one. The ratios
// I_k / I_(k-1) come from the Bessel recurrence, which is stable downwards.
func exponentialSeries(c []float64, a, tolerance float64) []float64 {
	terms := 12 + int(7*math.Sqrt(a))
	c = slices.Grow(c[:0], terms)[:terms]
	for k, ratio := terms-1, 0.0; k > 0; k-- {
		ratio = a / (2*float64(k) + a*ratio)
		c[k] = ratio
	}
	c[0] = 1
	sum := 1.0
	for k, term := 1, 2.0; k < terms; k++ {
		term *= c[k]
		c[k] = term
		sum += term
	}
	for k := range c {
		c[k] /= sum
	}
	for tail := c[terms-1]; len(c) > 3 && tail <= tolerance; tail += c[len(c)-1] {
		c = c[:len(c)-1]
	}
	return c
}
