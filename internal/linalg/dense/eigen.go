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
	for k < n && values[n-1-k] >= values[n-1]-window {
		k++
	}
	if err = t.finish(k); err != nil {
		return 0, err
	}
	if err = e.back.run(e.control(), r, t, vectors.Slice(n-k, n, 0, n)); err != nil {
		return 0, err
	}
	return k, nil
}

// Values finds the eigenvalues of a, ascending.
func (e *Eigen) Values(values []float64, a Matrix) error {
	values = values[:a.order()]
	if len(values) == 0 {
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
