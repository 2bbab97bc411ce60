package judge

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
	"github.com/scsolve/scsolve/model"
)

type shape struct {
	cone model.Cone
	size int
}

// spectra keeps one workspace for each shape of cone.
type spectra struct {
	byShape map[shape]*eja.Spectrum
	pair    [2]float64
}

var notANumber = []float64{math.NaN()}

// eigenvalues returns those of x, valid until the next call, or one NaN.
func (c *Checker) eigenvalues(ctx context.Context, cone model.Cone, size int, x []float64) []float64 {
	s := &c.spectra
	switch cone {
	case model.Free, model.NonNeg:
		return x
	case model.SOC:
		r := norm(x[1:])
		s.pair = [2]float64{x[0] - r, x[0] + r}
		return s.pair[:]
	case model.RotatedSOC:
		t, r := (x[0]+x[1])/math.Sqrt2, math.Hypot((x[0]-x[1])/math.Sqrt2, norm(x[2:]))
		s.pair = [2]float64{t - r, t + r}
		return s.pair[:]
	}
	spectrum := c.spectrumOf(cone, size)
	if spectrum.DecomposeValuesContext(ctx, x) != nil {
		return notANumber
	}
	return spectrum.Values()
}

func (c *Checker) spectrumOf(cone model.Cone, size int) *eja.Spectrum {
	s := &c.spectra
	spectrum := s.byShape[shape{cone, size}]
	if spectrum == nil {
		if s.byShape == nil {
			s.byShape = make(map[shape]*eja.Spectrum)
		}
		spectrum = eja.NewSpectrum(cones.Algebra(cone, size), c.threads)
		s.byShape[shape{cone, size}] = spectrum
	}
	return spectrum
}

// norm returns the Euclidean norm, also where its square is out of range.
func norm(x []float64) float64 {
	if square := dense.Dot(x, x); square > 1e-280 && square < 1e280 {
		return math.Sqrt(square)
	}
	sum := 0.0
	for _, v := range x {
		sum = math.Hypot(sum, v)
	}
	return sum
}

// shortfall says how far an element is from its cone.
type shortfall struct {
	least  float64 // the least eigenvalue, or a lower bound on it
	square float64 // the summed squares of the negative eigenvalues
}

// shortfallOf measures a dense element. With exact unset, a definite matrix may
// be given the least eigenvalue 0, which a Cholesky factorisation shows far sooner.
func (j *job) shortfallOf(cone model.Cone, size int, x []float64, exact bool) shortfall {
	if cone == model.PSD && !exact && j.definite(size, x, 0) {
		return shortfall{}
	}
	s := shortfall{least: math.Inf(1)}
	for _, v := range j.eigenvalues(j.ctx, cone, size, x) {
		s.least = min(s.least, v)
		s.square += min(v, 0) * min(v, 0)
	}
	return s
}

// definite reports whether x + shift·I is positive definite.
func (c *Checker) definite(size int, x []float64, shift float64) bool {
	c.factor = append(c.factor[:0], x...)
	for i := range size {
		c.factor[i*size+i] += shift
	}
	return dense.Cholesky(c.threads, dense.View(size, size, c.factor))
}

// sparseShortfall measures a matrix whose partner, in the product that gives the
// duality gap, is the factor v.
func (j *job) sparseShortfall(s *sparse.Matrix, v []float64) shortfall {
	tolerance := j.slack / max(dense.Dot(v, v), 1e-300)
	least, proved := sparse.MinEigenvalue(j.ctx, s, tolerance, j.threads)
	j.estimated = j.estimated || !proved
	return shortfall{least, float64(s.Rows) * min(least, 0) * min(least, 0)}
}

// addSymmetric adds v at index and at its mirror image.
func addSymmetric(b *sparse.Builder, size, index int, v float64) {
	i, k := index/size, index%size
	b.Add(i, k, v)
	if i != k {
		b.Add(k, i, v)
	}
}
