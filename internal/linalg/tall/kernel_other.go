//go:build !amd64 || purego

package tall

import (
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
)

func (s *Symmetric) addProduct(dst, x dense.Matrix, lo, hi int) { s.addProductPortable(dst, x, lo, hi) }

func sample(dst []Change, pattern *sparse.Matrix, v, d dense.Matrix, lo, hi int) {
	samplePortable(dst, pattern, v, d, lo, hi)
}

func divide(dst, x, w, v dense.Matrix, radial []float64, lo, hi int) {
	dividePortable(dst, x, w, v, radial, lo, hi)
}
