package eja

import (
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// shortVector is the length under which a plain loop beats a kernel call.
const shortVector = 16

// A sum of squares between these has neither overflowed nor lost digits.
const (
	minSquares = 1e-280
	maxSquares = 1e280
)

func dot(x, y []float64) float64 {
	if len(x) >= shortVector {
		return dense.Dot(x, y)
	}
	s := 0.0
	for i, v := range x {
		s += v * y[i]
	}
	return s
}

func total(x []float64) float64 {
	s := 0.0
	for _, v := range x {
		s += v
	}
	return s
}

// scaleTo sets dst to a·x.
func scaleTo(dst []float64, a float64, x []float64) {
	if dst = dst[:len(x)]; len(x) >= shortVector {
		dense.Scale(dst, a, x)
		return
	}
	for i, v := range x {
		dst[i] = a * v
	}
}

// addScaled adds a·x to dst.
func addScaled(dst []float64, a float64, x []float64) {
	if len(x) >= shortVector {
		dense.Axpy(dst, a, x)
		return
	}
	for i, v := range x {
		dst[i] += a * v
	}
}

// shrink divides x by its largest magnitude, if that is not 0, and returns it.
func shrink(x []float64) float64 {
	largest := 0.0
	for _, v := range x {
		largest = max(largest, math.Abs(v))
	}
	if largest > 0 {
		for i := range x {
			x[i] /= largest
		}
	}
	return largest
}

// normalize scales x to unit Euclidean length, if it is not 0, and returns
// the length it had. It is accurate over the whole range of float64.
func normalize(x []float64) float64 {
	scale, squares := 1.0, dot(x, x)
	if squares < minSquares || squares > maxSquares {
		if scale = shrink(x); scale == 0 {
			return 0
		}
		squares = dot(x, x)
	}
	length := math.Sqrt(squares)
	scaleTo(x, 1/length, x)
	return scale * length
}

// firstNonFinite returns the index of the first NaN or infinity in x, or -1.
func firstNonFinite(x []float64) int {
	if dot(x, x) <= math.MaxFloat64 {
		return -1
	}
	for i, v := range x {
		if !(math.Abs(v) <= math.MaxFloat64) {
			return i
		}
	}
	return -1
}
