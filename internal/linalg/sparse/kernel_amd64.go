//go:build !purego

package sparse

import "github.com/scsolve/scsolve/internal/linalg/dense"

const (
	portable = "portable"
	avx512   = "avx512"
)

// level is the instruction set in use, which is that of the dense kernels.
var level = dense.Level()

func (o *Operator) step(r *Recurrence, dst, x, g []float32, lo, hi int) {
	kernel, far := stepAVX2, stepFarAVX2
	switch level {
	case portable:
		o.stepPortable(r, dst, x, g, lo, hi)
		return
	case avx512:
		kernel, far = stepAVX512, stepFarAVX512
	}
	if len(o.pairs) >= farRows {
		kernel = far
	}
	kernel(&dst[0], &x[lo*Lanes], &g[0], &x[0], &r.Diagonal[lo:hi][0],
		&o.entries[o.start[lo]], &o.pairs[lo:hi][0], hi-lo, r.Alpha, r.Beta, r.Gamma)
}

func addDots(dst, x, y []float32) {
	if level == portable {
		addDotsPortable(dst, x, y)
		return
	}
	dotsAVX2(&dst[0], &x[0], &y[0], len(dst))
}

func combine(dst, s, x, t, y []float32) {
	switch level {
	case avx512:
		combineAVX512(&dst[0], &s[0], &x[0], &t[0], &y[0], len(s))
	case portable:
		combinePortable(dst, s, x, t, y)
	default:
		combineAVX2(&dst[0], &s[0], &x[0], &t[0], &y[0], len(s))
	}
}
