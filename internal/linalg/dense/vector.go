package dense

// In the elementwise functions the first slice gives the length, and the others
// may be longer.

// Dot returns the inner product of x and y.
func Dot(x, y []float64) float64 { return dot(x, y[:len(x)]) }

// Axpy adds alpha·x to dst.
func Axpy(dst []float64, alpha float64, x []float64) { axpy(dst, x[:len(dst)], alpha) }

// Scale sets dst = alpha·x.
func Scale(dst []float64, alpha float64, x []float64) { scale(dst, x[:len(dst)], alpha) }

// MulElem sets dst[i] = x[i]·y[i].
func MulElem(dst, x, y []float64) { mulElem(dst, x[:len(dst)], y[:len(dst)]) }

// Exp sets dst[i] = exp(x[i] - shift), to about one unit in the last place. It
// underflows gradually to 0, overflows to +Inf, and keeps a NaN.
func Exp(dst, x []float64, shift float64) { exp(dst, x[:len(dst)], shift) }

// streams is the number of rows to read side by side from a matrix that may not
// be in cache: few enough for the hardware prefetcher to follow each.
const streams = 16

// MulVec sets dst = op(a)·x. dst must not overlap x.
func MulVec(dst []float64, a Matrix, op Op, x []float64) {
	rows, cols := a.shape(op)
	dst, x = dst[:rows], x[:cols]
	if op == N && cols > 0 {
		dotRows(dst, a.Data, a.Stride, x)
		return
	}
	clear(dst)
	for i := 0; i < cols && rows > 0; i += streams {
		combineRows(dst, a.Data[i*a.Stride:], a.Stride, min(streams, cols-i), x[i:], 1, 1, 1)
	}
}
