package dense

import "github.com/scsolve/scsolve/internal/linalg/par"

// Team is a number of threads that share passes over memory. Its methods are the
// functions of the same names, and give the same bits for any team. Only a pass
// long enough to be shared allocates, and only a few words.
type Team int

// sharedLength is the number of elements from which a pass is shared.
const sharedLength = 1 << 15

func (t Team) alone(length int) bool { return t <= 1 || length < sharedLength }

// Transpose sets dst to the transpose of a.
func (t Team) Transpose(dst, a Matrix) {
	if t.alone(a.Rows * a.Cols) {
		Transpose(dst, a)
		return
	}
	par.Split(int(t), (dst.Rows+line-1)/line, func(lo, hi int) {
		lo, hi = lo*line, min(hi*line, dst.Rows)
		Transpose(dst.Slice(lo, hi, 0, dst.Cols), a.Slice(0, a.Rows, lo, hi))
	})
}

// Mirror copies the lower triangle of the square matrix a onto the upper.
func (t Team) Mirror(a Matrix) {
	n := a.order()
	if t.alone(n * n / 2) {
		Mirror(a)
		return
	}
	par.Split(int(t), (n+line-1)/line, func(lo, hi int) {
		lo, hi = lo*line, min(hi*line, n)
		Mirror(a.Slice(lo, hi, lo, hi))
		if hi < n {
			Transpose(a.Slice(lo, hi, hi, n), a.Slice(hi, n, lo, hi))
		}
	})
}

// Sum sets dst = x + alpha·y. dst must not be y.
func (t Team) Sum(dst, x []float64, alpha float64, y []float64) {
	if t.alone(len(dst)) {
		copy(dst, x)
		Axpy(dst, alpha, y)
		return
	}
	par.Split(int(t), (len(dst)+line-1)/line, func(lo, hi int) {
		lo, hi = lo*line, min(hi*line, len(dst))
		Team(1).Sum(dst[lo:hi], x[lo:hi], alpha, y[lo:hi])
	})
}

// Scale sets dst = alpha·x.
func (t Team) Scale(dst []float64, alpha float64, x []float64) {
	if t.alone(len(dst)) {
		Scale(dst, alpha, x)
		return
	}
	par.Split(int(t), len(dst), func(lo, hi int) { Scale(dst[lo:hi], alpha, x[lo:hi]) })
}

// MulElem sets dst[i] = x[i]·y[i].
func (t Team) MulElem(dst, x, y []float64) {
	if t.alone(len(dst)) {
		MulElem(dst, x, y)
		return
	}
	par.Split(int(t), len(dst), func(lo, hi int) { MulElem(dst[lo:hi], x[lo:hi], y[lo:hi]) })
}

// Rows calls do on ranges that cover n rows of about width elements each. do gets
// what it needs as with, so that it need not be a closure, which would always allocate.
func Rows[With any](t Team, n, width int, with With, do func(with With, lo, hi int)) {
	if t.alone(n * width) {
		do(with, 0, n)
		return
	}
	shared := with
	par.Split(int(t), n, func(lo, hi int) { do(shared, lo, hi) })
}
