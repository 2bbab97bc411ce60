package dense

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// This file defines the kernels. Each function kGo here has twins in assembly,
// and the generated function k calls the one that suits the processor. The
// twins check no bounds. Strides count elements.

func dotGo(x, y []float64) float64 { return floats.Dot(x, y[:len(x)]) }

func axpyGo(dst, x []float64, alpha float64) { floats.AddScaled(dst, alpha, x[:len(dst)]) }

func scaleGo(dst, x []float64, alpha float64) { floats.ScaleTo(dst, alpha, x[:len(dst)]) }

func mulElemGo(dst, x, y []float64) {
	for i := range dst {
		dst[i] = x[i] * y[i]
	}
}

func expGo(dst, x []float64, shift float64) {
	for i := range dst {
		dst[i] = math.Exp(x[i] - shift)
	}
}

// topExponentGo returns the largest biased exponent in x.
func topExponentGo(x []float64) int {
	top := uint64(0)
	for _, v := range x {
		top = max(top, math.Float64bits(v)<<1)
	}
	return int(top >> 53)
}

// dotRowsGo sets dst[i] to the inner product of row i of a with x.
func dotRowsGo(dst, a []float64, lda int, x []float64) {
	for i := range dst {
		dst[i] = dotGo(x, a[i*lda:])
	}
}

// combineRowsGo sets dst = beta·dst + alpha·Σ x[i·incx]·(row i of a).
func combineRowsGo(dst, a []float64, lda, rows int, x []float64, incx int, alpha, beta float64) {
	if beta != 1 {
		scaleGo(dst, dst, beta)
	}
	for i := range rows {
		axpyGo(dst, a[i*lda:], alpha*x[i*incx])
	}
}

// reflectRowsGo multiplies each row of a by I - tau·v·vᵀ.
func reflectRowsGo(a []float64, lda, rows int, v []float64, tau float64) {
	for i := range rows {
		row := a[i*lda:][:len(v)]
		axpy(row, v, -tau*dot(row, v))
	}
}

// rotateRowsGo applies rotation i to rows i and i+1 of a, for each i in turn.
func rotateRowsGo(a []float64, lda, cols int, cos, sin []float64) {
	for i, c := range cos {
		s, upper, lower := sin[i], a[i*lda:][:cols], a[(i+1)*lda:][:cols]
		for j, u := range upper {
			upper[j], lower[j] = c*u+s*lower[j], c*lower[j]-s*u
		}
	}
}

// symvRowsGo adds to y the share of A·x that comes from lanes() rows of A's
// lower triangle and from their mirror image. a starts at row first, which is a
// multiple of lanes().
func symvRowsGo(y, a []float64, lda, first int, x []float64) {
	for r := range lanes() {
		i, row := first+r, a[r*lda:]
		y[i] += dotGo(row[:i+1], x)
		axpyGo(y[:i], row, x[i])
	}
}

func copyBlockGo(dst []float64, ldd int, a []float64, lda, rows, cols int) {
	for i := range rows {
		copy(dst[i*ldd:][:cols], a[i*lda:])
	}
}

// transposeBlockGo writes the transpose of the rows×cols matrix a to dst.
func transposeBlockGo(dst []float64, ldd int, a []float64, lda, rows, cols int) {
	for i := range rows {
		for j, v := range a[i*lda:][:cols] {
			dst[j*ldd+i] = v
		}
	}
}

// poleSumsGo returns Σ weight[j]/(d[j]-λ) and its derivative at λ = origin+tau,
// over j < split and over j >= split.
func poleSumsGo(d, weight []float64, split int, origin, tau float64) (left, leftSlope, right, rightSlope float64) {
	side := func(lo, hi int) (sum, slope float64) {
		for j := lo; j < hi; j++ {
			r := 1 / ((d[j] - origin) - tau)
			sum += weight[j] * r
			slope += weight[j] * r * r
		}
		return sum, slope
	}
	left, leftSlope = side(0, split)
	right, rightSlope = side(split, len(d))
	return left, leftSlope, right, rightSlope
}

// gapProductGo returns Π (λ[i]-d[j])/(d[i]-d[j]) over i ≠ j, with λ = origin+tau.
func gapProductGo(d, origin, tau []float64, j int) float64 {
	product := 1.0
	for i := range d {
		if i != j {
			product *= ((origin[i] - d[j]) + tau[i]) / (d[i] - d[j])
		}
	}
	return product
}

// poleVectorGo sets dst[j] = z[j]/(d[j]-λ) at λ = origin+tau, and returns ‖dst‖².
func poleVectorGo(dst, d, z []float64, origin, tau float64) float64 {
	for j := range dst {
		dst[j] = z[j] / ((d[j] - origin) - tau)
	}
	return dotGo(dst, dst)
}

// mulStripGo sets the m×n matrix c to alpha·A·B, or adds that to it, for
// 0 < m <= lanes() and k > 0. A(i, p) is a[i·rowStep+p·colStep]. B comes in
// panels of 3·lanes() columns, panelStep apart, each with rows ldb apart. The
// assembly prefetches B at the distance ahead.
func mulStripGo(c []float64, ldc int, a []float64, rowStep, colStep int, b []float64, ldb, panelStep, _, m, n, k int, alpha float64, add bool) {
	width := panelWidth()
	for i := range m {
		for j := range n {
			column, sum := b[j/width*panelStep+j%width:], 0.0
			for p := range k {
				sum += a[i*rowStep+p*colStep] * column[p*ldb]
			}
			if sum *= alpha; add {
				sum += c[i*ldc+j]
			}
			c[i*ldc+j] = sum
		}
	}
}
