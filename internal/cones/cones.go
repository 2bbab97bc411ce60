package cones

import (
	"math"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/model"
)

// Algebra returns the algebra of a cone that is not Free. The two layouts agree.
func Algebra(c model.Cone, size int) eja.Cone {
	switch c {
	case model.SOC:
		return eja.SOC(size)
	case model.RotatedSOC:
		return eja.RotatedSOC(size)
	case model.PSD:
		return eja.PSD(size)
	case model.Hermitian:
		return eja.Hermitian(size)
	case model.Quaternion:
		return eja.Quaternion(size)
	case model.Octonion:
		return eja.Octonion(size)
	default:
		return eja.Orthant(size)
	}
}

// Mirror returns the position of the entry that the one at index determines, and
// the sign between them. For a vector or a diagonal entry that is index itself.
func Mirror(c model.Cone, size, index int) (other int, sign float64) {
	if c < model.PSD {
		return index, 1
	}
	row, j := index/size, index%size
	if row < size {
		return j*size + row, 1
	}
	i := row % size
	return (row-i+j)*size + i, -1
}

// AddCoef adds to a coefficient, held whole, the term coef times the entry at index.
func AddCoef(dst []float64, c model.Cone, size, index int, coef float64) {
	other, sign := Mirror(c, size, index)
	if other == index {
		dst[index] += coef
		return
	}
	dst[index] += coef / 2
	dst[other] += sign * coef / 2
}

// Weight returns the ratio of the cone's trace inner product to the dot product.
func Weight(c model.Cone) float64 {
	if c == model.SOC || c == model.RotatedSOC {
		return 2
	}
	return 1
}

// TraceTerms calls add with each term of the trace of a member of the cone.
func TraceTerms(c model.Cone, size int, add func(index int, coef float64)) {
	switch c {
	case model.Free:
	case model.NonNeg:
		for i := range size {
			add(i, 1)
		}
	case model.SOC:
		add(0, 2)
	case model.RotatedSOC:
		add(0, math.Sqrt2)
		add(1, math.Sqrt2)
	default:
		for i := range size {
			add(i*size+i, 1)
		}
	}
}

// Bounds returns the limits on entry i of a Free or NonNeg variable, infinite where absent.
func Bounds(v *model.Variable, i int) (lower, upper float64) {
	lower, upper = -model.NoBound, model.NoBound
	if v.Lower != nil {
		lower = v.Lower[i]
	}
	if v.Upper != nil {
		upper = v.Upper[i]
	}
	if v.Cone == model.NonNeg {
		lower = max(lower, 0)
	}
	return Limits(lower, upper)
}

// Limits replaces the stand-ins for absent limits with infinities.
func Limits(lower, upper float64) (float64, float64) {
	if lower <= -model.NoBound {
		lower = -infinity
	}
	if upper >= model.NoBound {
		upper = infinity
	}
	return lower, upper
}

var infinity = math.Inf(1)
