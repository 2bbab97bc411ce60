package judge

import (
	"context"
	"math"
	"slices"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/model"
)

// spectra keeps one workspace for each shape of cone, and scratch space.
type spectra struct {
	byShape                 map[shape]*eja.Spectrum
	copied, scales, factors []float64
}

// eigenvalues returns those of x, valid until the next call, or one NaN.
func (c *Checker) eigenvalues(ctx context.Context, s shape, x []float64) []float64 {
	spectrum := c.spectrumOf(s)
	if spectrum.DecomposeValuesContext(ctx, x) != nil {
		return []float64{math.NaN()}
	}
	return spectrum.Values()
}

// least returns the least eigenvalue of x, or NaN.
func (c *Checker) least(ctx context.Context, s shape, x []float64) float64 {
	if v, ok := cones.Of(s.cone).Least(x); ok {
		return v
	}
	return slices.Min(c.eigenvalues(ctx, s, x))
}

func (c *Checker) spectrumOf(s shape) *eja.Spectrum {
	spectrum := c.spectra.byShape[s]
	if spectrum == nil {
		if c.spectra.byShape == nil {
			c.spectra.byShape = make(map[shape]*eja.Spectrum)
		}
		spectrum = eja.NewSpectrum(cones.Algebra(s.cone, s.size), c.threads)
		c.spectra.byShape[s] = spectrum
	}
	return spectrum
}

// definite reports whether x + shift·I is a real matrix with a Cholesky factor,
// which shows far sooner than its eigenvalues do that it lies in its cone.
func (c *Checker) definite(s shape, x []float64, shift float64) bool {
	if s.cone != model.PSD {
		return false
	}
	a := append(c.spectra.copied[:0], x...)
	for i := range s.size {
		a[i*s.size+i] += shift
	}
	c.spectra.copied = a
	return dense.Cholesky(c.threads, dense.View(s.size, s.size, a))
}
