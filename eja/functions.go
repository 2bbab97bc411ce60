package eja

import (
	"fmt"
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// boundaryTolerance is how far, relative to the largest eigenvalue, rounding
// may push an eigenvalue of a point of the cone below zero.
const boundaryTolerance = 1e-12

// spectrumOf decomposes x in a new workspace, once the others fit the cone.
func spectrumOf(cone Cone, x []float64, others ...[]float64) (*Spectrum, error) {
	if err := checkLengths(cone, x); err != nil {
		return nil, err
	}
	if err := checkLengths(cone, others...); err != nil {
		return nil, err
	}
	s := NewSpectrum(cone, 0)
	return s, s.Decompose(x)
}

// Apply sets dst to f(x) = Σ f(λᵢ)cᵢ. dst may be x. It fails, and leaves dst
// as it was, if f is not finite at an eigenvalue.
func Apply(cone Cone, dst, x []float64, f func(float64) float64) error {
	s, err := spectrumOf(cone, x, dst)
	if err != nil {
		return err
	}
	for i, v := range s.values {
		if s.values[i] = f(v); !(math.Abs(s.values[i]) <= math.MaxFloat64) {
			return fmt.Errorf("eja: the function is %v at eigenvalue %d, which is %v", s.values[i], i, v)
		}
	}
	s.Compose(dst, s.values)
	return nil
}

// Exp sets dst to exp(x). It fails if the result overflows.
func Exp(cone Cone, dst, x []float64) error { return Apply(cone, dst, x, math.Exp) }

// Log sets dst to ln(x). It fails unless x is in the interior of the cone.
func Log(cone Cone, dst, x []float64) error { return Apply(cone, dst, x, math.Log) }

// NormalizedExp sets dst to exp(x) / tr exp(x), which never overflows. dst may
// be x. [Spectrum.NormalizedExp] also gives the logarithm of the trace.
func NormalizedExp(cone Cone, dst, x []float64) error {
	s, err := spectrumOf(cone, x, dst)
	if err != nil {
		return err
	}
	s.NormalizedExp(dst)
	return nil
}

// Extremes returns the least and the greatest eigenvalue of x, or +Inf and
// −Inf if the rank is zero. It computes no eigenvectors of real matrices.
func Extremes(cone Cone, x []float64) (least, greatest float64, err error) {
	if err := checkLengths(cone, x); err != nil {
		return 0, 0, err
	}
	if bad := firstNonFinite(x); bad >= 0 {
		return 0, 0, fmt.Errorf("eja: entry %d is %v", bad, x[bad])
	}
	least, greatest = math.Inf(1), math.Inf(-1)
	for _, p := range cut(cone) {
		low, high, err := p.extremes(x[p.lo:p.hi])
		if err != nil {
			return 0, 0, fmt.Errorf("eja: summand %d, %v: %w", p.summand, p.cone, err)
		}
		least, greatest = min(least, low), max(greatest, high)
	}
	return least, greatest, nil
}

// pointSpectrum decomposes a point of the cone, and rounds to zero the
// eigenvalues that rounding made negative.
func pointSpectrum(cone Cone, x []float64, name string) (*Spectrum, error) {
	s, err := spectrumOf(cone, x)
	if err != nil {
		return nil, err
	}
	_, top := s.Extremes()
	for i, v := range s.values {
		if v < -boundaryTolerance*top {
			return nil, fmt.Errorf("eja: %s is outside the cone: eigenvalue %d is %v", name, i, v)
		}
		s.values[i] = max(v, 0)
	}
	return s, nil
}

// Entropy returns −tr(x∘ln x), with 0 ln 0 = 0, for x in the cone. At trace one
// it lies between 0 and ln Rank. Its negative is the regulariser of SCMWU.
func Entropy(cone Cone, x []float64) (float64, error) {
	s, err := pointSpectrum(cone, x, "x")
	if err != nil {
		return 0, err
	}
	entropy := 0.0
	for _, v := range s.values {
		if v > 0 {
			entropy -= v * math.Log(v)
		}
	}
	return entropy, nil
}

// Divergence returns tr(x∘ln x − x∘ln y − x + y), the Bregman divergence of the
// negative entropy, for x and y in the cone. It is +Inf if x has weight, above
// rounding, where y has an eigenvalue of zero.
func Divergence(cone Cone, x, y []float64) (float64, error) {
	entropy, err := Entropy(cone, x)
	if err != nil {
		return 0, err
	}
	s, err := pointSpectrum(cone, y, "y")
	if err != nil {
		return 0, err
	}
	null := s.scratchWeights()
	for i, v := range s.values {
		if v > 0 {
			s.values[i] = math.Log(v)
		} else {
			null[i] = 1
		}
	}
	element := make([]float64, len(x))
	s.Compose(element, null)
	if cone.Inner(x, element) > boundaryTolerance*cone.Trace(x) {
		return math.Inf(1), nil
	}
	s.Compose(element, s.values)
	return max(0, cone.Trace(y)-cone.Trace(x)-entropy-cone.Inner(x, element)), nil
}

// FromCoef sets dst to the element whose Inner with any x is the dot product of
// coef and x, which is how a linear function becomes a loss. It halves the entries
// of second-order cones and copies the others. dst may be coef.
func FromCoef(cone Cone, dst, coef []float64) {
	lo := 0
	for _, r := range cone.runs() {
		hi, factor := lo+r.count*r.cone.Dim(), 1.0
		switch r.cone.(type) {
		case soc, rotatedSOC:
			factor = 0.5
		}
		dense.Scale(dst[lo:hi], factor, coef[lo:hi])
		lo = hi
	}
}
