package dense

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/floats"
	lapack "gonum.org/v1/gonum/lapack/gonum"
)

// Level names the instruction set in use: "portable", "avx2" or "avx512".
func Level() string { return "portable" }

// Mul sets c = alpha·opA(a)·opB(b) + beta·c. If beta is 0, c is not read.
func Mul(threads int, c Matrix, alpha float64, a Matrix, opA Op, b Matrix, opB Op, beta float64) {
	m, k := a.shape(opA)
	kb, n := b.shape(opB)
	if k != kb || m != c.Rows || n != c.Cols {
		panic(badShape)
	}
	if k == 0 {
		for i := range m {
			if beta == 0 {
				clear(c.Row(i))
			}
			Scale(c.Row(i), beta, c.Row(i))
		}
	}
	if m == 0 || n == 0 || k == 0 {
		return
	}
	tr := func(op Op) blas.Transpose {
		if op == T {
			return blas.Trans
		}
		return blas.NoTrans
	}
	gonum.Implementation{}.Dgemm(tr(opA), tr(opB), m, n, k, alpha, a.Data, a.Stride, b.Data, b.Stride, beta, c.Data, c.Stride)
}

// MulLower is Mul for the elements of c on and below the diagonal. Those above
// it are left with unspecified values. c may have more rows than columns.
func MulLower(threads int, c Matrix, alpha float64, a Matrix, opA Op, b Matrix, opB Op, beta float64) {
	Mul(threads, c, alpha, a, opA, b, opB, beta)
}

// Mirror copies the lower triangle of the square matrix a onto the upper.
func Mirror(a Matrix) {
	for i := range a.Rows {
		for j, v := range a.Row(i)[:i] {
			a.Data[j*a.Stride+i] = v
		}
	}
}

// Transpose sets dst to the transpose of a.
func Transpose(dst, a Matrix) {
	for i := range a.Rows {
		for j, v := range a.Row(i) {
			dst.Data[j*dst.Stride+i] = v
		}
	}
}

// Cholesky overwrites the lower triangle of a with L, where a = L·Lᵀ, and
// reports whether a is positive definite. The strict upper triangle is not
// used as input, and is left with unspecified values.
func Cholesky(threads int, a Matrix) bool {
	return CholeskyGuarded(threads, a, make([]float64, a.Cols)) == 0
}

// CholeskyGuarded factors the top square of panel as Cholesky does, and solves
// the rows below it. A pivot that is NaN or at most floor[j] becomes 1e64 on
// the diagonal of L. It returns the number of such pivots.
func CholeskyGuarded(threads int, panel Matrix, floor []float64) int {
	dropped := 0
	for i := range panel.Rows {
		r := panel.Row(i)
		for j := range min(i, panel.Cols) {
			l := panel.Row(j)
			r[j] = (r[j] - Dot(r[:j], l[:j])) / l[j]
		}
		if i < panel.Cols {
			if p := r[i] - Dot(r[:i], r[:i]); p > floor[i] {
				r[i] = math.Sqrt(p)
			} else {
				r[i] = 1e64
				dropped++
			}
		}
	}
	return dropped
}

// CholeskySolve overwrites x with the solution of L·Lᵀ·y = x.
func CholeskySolve(l Matrix, x []float64) { Forward(l, x); Backward(l, x) }

// Forward overwrites x with the solution of L·y = x, for square lower L.
func Forward(l Matrix, x []float64) {
	for i := range l.Cols {
		r := l.Row(i)
		x[i] = (x[i] - Dot(r[:i], x[:i])) / r[i]
	}
}

// Backward overwrites x with the solution of Lᵀ·y = x, for square lower L.
func Backward(l Matrix, x []float64) {
	for i := l.Cols - 1; i >= 0; i-- {
		r := l.Row(i)
		x[i] /= r[i]
		Axpy(x[:i], -x[i], r[:i])
	}
}

// Dot returns the inner product of x and y.
func Dot(x, y []float64) float64 { return floats.Dot(x, y[:len(x)]) }

// Axpy adds alpha·x to dst.
func Axpy(dst []float64, alpha float64, x []float64) { floats.AddScaled(dst, alpha, x[:len(dst)]) }

// Scale sets dst = alpha·x.
func Scale(dst []float64, alpha float64, x []float64) { floats.ScaleTo(dst, alpha, x[:len(dst)]) }

// MulElem sets dst[i] = x[i]·y[i].
func MulElem(dst, x, y []float64) { floats.MulTo(dst, x[:len(dst)], y[:len(dst)]) }

// MulAddElem adds x[i]·y[i] to dst[i].
func MulAddElem(dst, x, y []float64) {
	for i := range dst {
		dst[i] += x[i] * y[i]
	}
}

// Exp sets dst[i] = exp(x[i] - shift).
func Exp(dst, x []float64, shift float64) {
	for i := range dst {
		dst[i] = math.Exp(x[i] - shift)
	}
}

// MulVec sets dst = op(a)·x.
func MulVec(dst []float64, a Matrix, op Op, x []float64) {
	if op == T {
		clear(dst[:a.Cols])
	}
	for i := range a.Rows {
		if op == T {
			Axpy(dst[:a.Cols], x[i], a.Row(i))
		} else {
			dst[i] = Dot(a.Row(i), x)
		}
	}
}

// ErrStopped is returned when Eigen.Stop asks for it.
var ErrStopped = errors.New("dense: eigendecomposition stopped")

// Eigen solves symmetric eigenproblems and keeps its workspace between calls.
// The zero value is ready. It is not safe for concurrent use.
type Eigen struct {
	Threads int
	Stop    func() bool
}

// Decompose finds the eigenvalues of a, ascending, and the eigenvectors, as rows.
func (e *Eigen) Decompose(values []float64, vectors, a Matrix) error {
	n := a.Rows
	if n == 0 {
		return nil
	}
	if e.Stop != nil && e.Stop() {
		return ErrStopped
	}
	w := New(n, n)
	for i := range n {
		copy(w.Row(i), a.Row(i))
	}
	for _, v := range w.Data {
		if v-v != 0 {
			return errors.New("dense: matrix is not finite")
		}
	}
	work := make([]float64, 66*n)
	if !(lapack.Implementation{}).Dsyev('V', blas.Lower, n, w.Data, n, values[:n], work, len(work)) {
		return errors.New("dense: no convergence")
	}
	Transpose(vectors, w)
	return nil
}

// Values finds the eigenvalues of a, ascending.
func (e *Eigen) Values(values []float64, a Matrix) error {
	return e.Decompose(values, New(a.Rows, a.Rows), a)
}

// Top finds all eigenvalues and the last k rows of the n×n matrix vectors: those
// whose value is within window of the largest. The other rows are unspecified.
func (e *Eigen) Top(values []float64, vectors, a Matrix, window float64) (k int, err error) {
	if err = e.Decompose(values, vectors, a); err != nil {
		return 0, err
	}
	for n := a.Rows; k < n && values[n-1-k] >= values[n-1]-window; {
		k++
	}
	return k, nil
}

// Extremes returns the least and the greatest eigenvalue of a.
func (e *Eigen) Extremes(a Matrix) (least, greatest float64, err error) {
	if a.Rows == 0 {
		return math.Inf(1), math.Inf(-1), nil
	}
	v := make([]float64, a.Rows)
	err = e.Values(v, a)
	return v[0], v[a.Rows-1], err
}
