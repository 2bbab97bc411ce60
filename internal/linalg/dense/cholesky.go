package dense

import (
	"math"

	"github.com/scsolve/scsolve/internal/linalg/par"
)

const (
	// droppedPivot on L's diagonal makes a variable's share of any solution vanish.
	droppedPivot = 1e64
	// baseWidth is the widest panel that is factored without a matrix product.
	baseWidth = 48
	// solveRows is the number of rows of such a panel that are solved together.
	solveRows = 64
	// scalarWork is the rows·cols² below which plain loops beat vector set-up.
	scalarWork = 2048
)

// Cholesky overwrites the lower triangle of a with L, where a = L·Lᵀ, and
// reports whether a is positive definite; if not, a holds nothing of use. The
// strict upper triangle is not used as input, and is left with unspecified values.
func Cholesky(threads int, a Matrix) bool {
	a.order()
	return factor(threads, a, nil) == 0
}

// CholeskyGuarded factors the top square of panel as Cholesky does, and solves
// the rows below it. A pivot that is not finite and positive, or is at most
// floor[j], becomes 1e64 on the diagonal of L, so that variable j drops out. It
// returns the number of such pivots.
func CholeskyGuarded(threads int, panel Matrix, floor []float64) int {
	return factor(threads, panel, floor[:panel.topOrder()])
}

// factor halves the panel's columns recursively, which leaves nearly all of the
// work to large products. Without a floor it gives up once a pivot fails.
func factor(threads int, panel Matrix, floor []float64) (dropped int) {
	rows, cols := panel.Rows, panel.Cols
	switch {
	case cols <= 2 || cols <= baseWidth && rows <= scalarWork/(cols*cols):
		return factorScalar(panel, floor)
	case cols <= baseWidth:
		dropped = factorSquare(panel.Slice(0, cols, 0, cols), floor)
		solveBelow(threads, panel)
		return dropped
	}
	half := roundUp(cols/2, baseWidth/2)
	if cols > 2*baseWidth {
		half = roundUp(cols/2, baseWidth)
	}
	dropped = factor(threads, panel.Slice(0, rows, 0, half), floor)
	if floor != nil {
		floor = floor[half:]
	} else if dropped > 0 {
		return dropped
	}
	rest := panel.Slice(half, rows, half, cols)
	MulLower(threads, rest, -1, panel.Slice(half, rows, 0, half), N, panel.Slice(half, cols, 0, half), T, 1)
	return dropped + factor(threads, rest, floor)
}

// diagonal returns L's diagonal element for pivot j, and 1 if it is dropped.
func diagonal(pivot float64, floor []float64, j int) (root float64, dropped int) {
	if pivot > 0 && pivot <= math.MaxFloat64 && (floor == nil || pivot > floor[j]) {
		return math.Sqrt(pivot), 0
	}
	return droppedPivot, 1
}

func factorScalar(panel Matrix, floor []float64) (dropped int) {
	for j := range panel.Cols {
		top := panel.Data[j*panel.Stride:][:j+1]
		pivot := top[j]
		for _, l := range top[:j] {
			pivot -= l * l
		}
		root, bad := diagonal(pivot, floor, j)
		top[j], dropped = root, dropped+bad
		inverse := 1 / root
		for i := j + 1; i < panel.Rows; i++ {
			row := panel.Data[i*panel.Stride:][:j+1]
			sum := row[j]
			for p, l := range top[:j] {
				sum -= l * row[p]
			}
			row[j] = sum * inverse
		}
	}
	return dropped
}

// factorSquare works on the transpose, where a column of L is contiguous.
func factorSquare(a Matrix, floor []float64) (dropped int) {
	n := a.Cols
	if n*n*n <= scalarWork {
		return factorScalar(a, floor)
	}
	scratch := buffers.get()
	u := scratch.matrix(n, n)
	transposeBlock(u.Data, u.Stride, a.Data, a.Stride, n, n)
	for j := range n {
		column := u.Row(j)[j:]
		combineRows(column, u.Data[j:], u.Stride, j, u.Data[j:], u.Stride, -1, 1)
		root, bad := diagonal(column[0], floor, j)
		scale(column, column, 1/root)
		column[0], dropped = root, dropped+bad
	}
	transposeBlock(a.Data, a.Stride, u.Data, u.Stride, n, n)
	buffers.put(scratch)
	return dropped
}

// substitution solves the rows of a narrow panel against its factored top.
// Multiplying by the top's inverse would be simpler, but is not stable.
type substitution struct {
	panel Matrix
	parts int
}

var substitutions recycler[substitution]

func solveBelow(threads int, panel Matrix) {
	rows := panel.Rows - panel.Cols
	if rows == 0 {
		return
	}
	job := substitutions.get()
	job.panel = panel
	job.parts = max(1, min(threads, rows/solveRows, rows*panel.Cols*baseWidth/(parallelWork/4)))
	par.Run(threads, job.parts, job)
	job.panel = Matrix{}
	substitutions.put(job)
}

// Do transposes groups of rows, so that each lane of a vector solves one row.
func (s *substitution) Do(part int) {
	l, n := s.panel, s.panel.Cols
	scratch := buffers.get()
	x := scratch.matrix(n, solveRows)
	lo, hi := alignedSpan(l.Rows-n, solveRows, s.parts, part)
	for i := n + lo; i < n+hi; i += solveRows {
		rows := min(solveRows, n+hi-i)
		transposeBlock(x.Data, x.Stride, l.from(i, 0), l.Stride, rows, n)
		for j := range n {
			top := l.Row(j)
			inverse := 1 / top[j]
			combineRows(x.Row(j)[:rows], x.Data, x.Stride, j, top, 1, -inverse, inverse)
		}
		transposeBlock(l.from(i, 0), l.Stride, x.Data, x.Stride, n, rows)
	}
	buffers.put(scratch)
}
