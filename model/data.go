package model

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/scsolve/scsolve/internal/linalg/sparse"
)

// ConstMatrix returns a copy of the rows of numbers as a matrix.
func ConstMatrix(rows [][]float64) Matrix {
	cols := 0
	for i, row := range rows {
		if cols = len(rows[0]); len(row) != cols {
			return Matrix{err: fmt.Errorf("row %d of a matrix has %d numbers, and row 0 has %d", i, len(row), cols)}
		}
	}
	return gather(len(rows), cols, func(add func(i, j int, v float64)) {
		for i, row := range rows {
			for j, v := range row {
				add(i, j, v)
			}
		}
	})
}

// MatrixFrom returns a copy of one of gonum's matrices. A sparse one, which is a
// [mat.NonZeroDoer], takes time in proportion to its nonzero entries.
func MatrixFrom(a mat.Matrix) Matrix {
	if a == nil {
		return Matrix{err: errors.New("MatrixFrom: the matrix is nil")}
	}
	if t, ok := a.(mat.Untransposer); ok {
		return MatrixFrom(t.Untranspose()).T()
	}
	rows, cols := a.Dims()
	if s, ok := a.(mat.NonZeroDoer); ok {
		return gather(rows, cols, s.DoNonZero)
	}
	return gather(rows, cols, func(add func(i, j int, v float64)) {
		for i := range rows {
			for j := range cols {
				add(i, j, a.At(i, j))
			}
		}
	})
}

// SparseMatrix returns the matrix that has values[k] in row i[k] and column j[k],
// and zeros elsewhere. Values at one position add up.
func SparseMatrix(rows, cols int, i, j []int, values []float64) Matrix {
	if len(i) != len(values) || len(j) != len(values) {
		return Matrix{err: fmt.Errorf("SparseMatrix: %d rows and %d columns for %d values", len(i), len(j), len(values))}
	}
	for k := range values {
		if i[k] < 0 || i[k] >= rows || j[k] < 0 || j[k] >= cols {
			return Matrix{err: fmt.Errorf("SparseMatrix: entry (%d,%d) is out of range for a %d-by-%d matrix", i[k], j[k], rows, cols)}
		}
	}
	return gather(rows, cols, func(add func(i, j int, v float64)) {
		for k, v := range values {
			add(i[k], j[k], v)
		}
	})
}

// Identity returns the identity matrix of that order.
func Identity(order int) Matrix {
	if err := PSD.CheckSize(order); err != nil {
		return Matrix{err: fmt.Errorf("Identity: %w", err)}
	}
	return gather(order, order, func(add func(i, j int, v float64)) {
		for i := range order {
			add(i, i, 1)
		}
	})
}

// gather returns the matrix of the numbers that fill adds.
func gather(rows, cols int, fill func(add func(i, j int, v float64))) Matrix {
	if min(rows, cols) < 0 || max(rows, cols) > maxSize {
		return Matrix{err: fmt.Errorf("a matrix is %d by %d, and its sides must be from 0 to %d", rows, cols, maxSize)}
	}
	b := sparse.NewBuilder(rows, cols)
	fill(func(i, j int, v float64) {
		if v != 0 {
			b.Add(i, j, v)
		}
	})
	return dataMatrix(b.Matrix())
}

func dataMatrix(a *sparse.Matrix) Matrix {
	return Matrix{rows: a.Rows, cols: a.Cols, data: a, entry: func(i, j int) Expr {
		index, value := a.Row(i)
		if k, found := slices.BinarySearch(index, int32(j)); found {
			return Const(value[k])
		}
		return Expr{}
	}}
}

// asData returns m as data, which it is not if an entry has a variable or a mistake.
func (m Matrix) asData() (_ *sparse.Matrix, constant bool) {
	if m.data != nil || m.err != nil {
		return m.data, m.err == nil
	}
	constant = true
	numbers := gather(m.rows, m.cols, func(add func(i, j int, v float64)) {
		for k := 0; k < m.rows*m.cols && constant; k++ {
			var v float64
			v, constant = m.entry(k/m.cols, k%m.cols).Constant()
			add(k/m.cols, k%m.cols, v)
		}
	})
	return numbers.data, constant && numbers.err == nil
}

func eachNumber(a *sparse.Matrix, visit func(i, j int, v float64)) {
	for i := range a.Rows {
		index, value := a.Row(i)
		for k, j := range index {
			visit(i, int(j), value[k])
		}
	}
}

func joinData(rows, cols int, blocks [][]Matrix) Matrix {
	return gather(rows, cols, func(add func(i, j int, v float64)) {
		top := 0
		for _, band := range blocks {
			left, height := 0, 0
			for _, b := range band {
				eachNumber(b.data, func(i, j int, v float64) { add(top+i, left+j, v) })
				left, height = left+b.cols, b.rows
			}
			top += height
		}
	})
}

func sliceData(a *sparse.Matrix, top, bottom, left, right int) Matrix {
	return gather(bottom-top, right-left, func(add func(i, j int, v float64)) {
		for i := top; i < bottom; i++ {
			index, value := a.Row(i)
			for k, _ := slices.BinarySearch(index, int32(left)); k < len(index) && int(index[k]) < right; k++ {
				add(i-top, int(index[k])-left, value[k])
			}
		}
	})
}

func multiplyData(a, b *sparse.Matrix) Matrix {
	return gather(a.Rows, b.Cols, func(add func(i, j int, v float64)) {
		sums, lastRow := make([]float64, b.Cols), make([]int, b.Cols) // rows count from 1 here
		var touched []int32
		for i := range a.Rows {
			inner, weights := a.Row(i)
			for at, k := range inner {
				index, value := b.Row(int(k))
				for l, j := range index {
					if lastRow[j] != i+1 {
						lastRow[j], sums[j], touched = i+1, 0, append(touched, j)
					}
					sums[j] += weights[at] * value[l]
				}
			}
			for _, j := range touched {
				add(i, int(j), sums[j])
			}
			touched = touched[:0]
		}
	})
}
