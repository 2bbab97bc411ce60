//go:build !purego

package tall

import (
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
)

// The kernels wait on memory, so AVX2 serves wherever the dense kernels have vectors.
var portable = dense.Level() == "portable"

// products[k] keeps k+1 vectors of a row's sum in registers.
var products = [...]func(dst, x, value *float64, column *int32, start *int, rows, rowBytes int){
	product1, product2, product3, product4, product5, product6, product7, product8,
}

func (s *Symmetric) addProduct(dst, x dense.Matrix, lo, hi int) {
	if portable {
		s.addProductPortable(dst, x, lo, hi)
		return
	}
	w := x.Cols
	out, in := dst.Data[lo*w:hi*w], x.Data[:(len(s.start)-1)*w]
	for c := 0; c < w; c += Lanes * len(products) {
		products[min((w-c)/Lanes, len(products))-1](&out[c], &in[c], &s.Value[0], &s.links[0].column, &s.start[lo], hi-lo, 8*w)
	}
}

func sample(dst []Change, pattern *sparse.Matrix, v, d dense.Matrix, lo, hi int) {
	if portable {
		samplePortable(dst, pattern, v, d, lo, hi)
		return
	}
	kernel, size := sampleWide, pattern.Rows*v.Cols
	switch v.Cols {
	case Lanes:
		kernel = sample1
	case 2 * Lanes:
		kernel = sample2
	}
	kernel(&dst[:pattern.Start[hi]][0].Slope, &v.Data[:size][0], &d.Data[:size][0], &pattern.Index[0], &pattern.Start[lo], lo, hi-lo, 8*v.Cols)
}

func divide(dst, x, w, v dense.Matrix, radial []float64, lo, hi int) {
	if portable {
		dividePortable(dst, x, w, v, radial, lo, hi)
		return
	}
	first := func(a dense.Matrix) *float64 { return &a.Data[lo*x.Cols : hi*x.Cols][0] }
	divideRows(first(dst), first(x), first(w), first(v), &radial[lo:hi][0], hi-lo, 8*x.Cols)
}
