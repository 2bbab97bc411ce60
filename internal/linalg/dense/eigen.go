package dense

import (
	"errors"
	"math"
	"slices"
)

// ErrStopped is returned when Eigen.Stop asks for it.
var ErrStopped = errors.New("dense: eigendecomposition stopped")

var (
	errNotFinite     = errors.New("dense: matrix has a NaN or infinite element")
	errOverflow      = errors.New("dense: an eigenvalue overflows")
	errNoConvergence = errors.New("dense: eigenvalue iteration did not converge")
)

// epsilon is the unit roundoff.
const epsilon = 0x1p-53

// Eigen solves symmetric eigenproblems, and keeps its workspace between calls.
// The zero value is ready. It is not safe for concurrent use.
//
// The matrix a is stored in full, and is not modified. Errors are of the order
// of the unit roundoff times its norm. After an error the outputs hold nothing
// of use.
type Eigen struct {
	// Threads is the most goroutines to use. One or less means the caller's alone.
	Threads int
	// Stop, if not nil, is polled on the caller's goroutine throughout a long
	// call. Once it returns true, the call returns ErrStopped.
	Stop func() bool

	reduction reduction
	tree      tree
	back      backTransform
}

// control is what the phases need of an Eigen's settings.
type control struct {
	threads int
	stop    func() bool
}

func (e *Eigen) control() control { return control{e.Threads, e.Stop} }

func (c control) stopped() bool { return c.stop != nil && c.stop() }

// pollRows is the number of rows to copy or clear between polls of Stop.
const pollRows = 128

// pollWork is the number of multiply-adds to do between polls of Stop.
func pollWork() int {
	if level == portable {
		return 1 << 28
	}
	return 1 << 24 * lanes() * 15
}

// Decompose finds the eigenvalues of a, ascending, and orthonormal eigenvectors,
// as the rows of vectors.
func (e *Eigen) Decompose(values []float64, vectors, a Matrix) error {
	_, err := e.Top(values, vectors, a, math.Inf(1))
	return err
}

// Top is Decompose for only the last k rows of the n×n matrix vectors: those
// whose value is at least the largest minus window. It finds all n values. The
// other rows are left with unspecified contents.
func (e *Eigen) Top(values []float64, vectors, a Matrix, window float64) (k int, err error) {
	n := a.order()
	if vectors.order() != n {
		panic(badShape)
	}
	if n == 0 {
		return 0, nil
	}
	values = values[:n]
	if cos, sin, ok := solvePair(values, a); ok {
		low, high := vectors.Row(0), vectors.Row(1)
		low[0], low[1], high[0], high[1] = cos, sin, -sin, cos
		return countWithin(values, window), nil
	}
	r, t := &e.reduction, &e.tree
	if err = r.run(e.control(), a); err != nil {
		return 0, err
	}
	if err = t.solve(e.control(), r.diag, r.off, vectors); err != nil {
		return 0, err
	}
	for i, row := range t.order {
		values[i] = r.diag[row]
	}
	if err = r.unscale(values); err != nil {
		return 0, err
	}
	k = countWithin(values, window)
	if err = t.finish(k); err != nil {
		return 0, err
	}
	if err = e.back.run(e.control(), r, t, vectors.Slice(n-k, n, 0, n)); err != nil {
		return 0, err
	}
	return k, nil
}

// countWithin returns how many of the ascending values are at least the last minus window.
func countWithin(values []float64, window float64) (k int) {
	for n := len(values); k < n && values[n-1-k] >= values[n-1]-window; {
		k++
	}
	return k
}

// solvePair solves a matrix of order 2 by formula, if it needs no scaling. The
// vector of the lesser value is (cos, sin).
func solvePair(values []float64, a Matrix) (cos, sin float64, ok bool) {
	if a.Rows != 2 {
		return 0, 0, false
	}
	p, q, e := a.Data[0], a.Data[a.Stride+1], a.Data[a.Stride]
	size := math.Abs(p) + math.Abs(q) + math.Abs(e) + math.Abs(a.Data[1])
	if !(size > 0x1p-400 && size < 0x1p400) {
		return 0, 0, false
	}
	values[0], values[1], cos = p, q, 1
	if math.Abs(e) > 0x1p-60*size {
		cos, sin = rotatePair(values, e)
	}
	if values[0] > values[1] {
		values[0], values[1], cos, sin = values[1], values[0], -sin, cos
	}
	return cos, sin, true
}

// Values finds the eigenvalues of a, ascending.
func (e *Eigen) Values(values []float64, a Matrix) error {
	values = values[:a.order()]
	if _, _, solved := solvePair(values, a); solved || len(values) == 0 {
		return nil
	}
	r := &e.reduction
	if err := r.run(e.control(), a); err != nil {
		return err
	}
	if err := diagonalise(e.control(), r.diag, r.off, Matrix{}); err != nil {
		return err
	}
	copy(values, r.diag)
	slices.Sort(values)
	return r.unscale(values)
}

// Extremes returns the least and the greatest eigenvalue of a, which for an
// empty matrix are +Inf and -Inf.
func (e *Eigen) Extremes(a Matrix) (least, greatest float64, err error) {
	// bisectOrder is where the O(n) steps of bisection overtake the O(n²) of QR.
	const bisectOrder = 20
	n := a.order()
	if n == 0 {
		return math.Inf(1), math.Inf(-1), nil
	}
	r := &e.reduction
	if err = r.run(e.control(), a); err != nil {
		return 0, 0, err
	}
	var ends [2]float64
	if n >= bisectOrder {
		ends[0], ends[1] = bisectEnds(r.diag, r.off)
	} else {
		if err = diagonalise(control{}, r.diag, r.off, Matrix{}); err != nil {
			return 0, 0, err
		}
		ends[0], ends[1] = slices.Min(r.diag), slices.Max(r.diag)
	}
	err = r.unscale(ends[:])
	return ends[0], ends[1], err
}
