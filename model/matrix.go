package model

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/scsolve/scsolve/internal/linalg/sparse"
)

// Matrix is an immutable matrix of expressions. Its zero value is empty.
type Matrix struct {
	rows, cols int
	entry      func(i, j int) Expr // a variable's entries are made on demand
	name       string              // of the variable, if the matrix is one
	psd        bool                // whether it is a whole PSD variable
	data       *sparse.Matrix      // the entries, if the matrix is made of data alone
	err        error
}

// MatrixOf returns the matrix with those rows.
func MatrixOf(rows ...Vector) Matrix {
	blocks := make([][]Matrix, len(rows))
	for i, row := range rows {
		blocks[i] = []Matrix{row.Column().T()}
	}
	return Blocks(blocks)
}

// Blocks joins rows of blocks into one matrix. The blocks of a row must be equally
// high, and all rows equally wide.
func Blocks(blocks [][]Matrix) Matrix {
	rows, cols, data := 0, 0, true
	for k, band := range blocks {
		height, width := 0, 0
		for l, b := range band {
			if b.err != nil {
				return b
			}
			if l > 0 && b.rows != height {
				return Matrix{err: fmt.Errorf("block (%d,%d) has %d rows, and block (%d,0) has %d", k, l, b.rows, k, height)}
			}
			height, width, data = b.rows, width+b.cols, data && b.data != nil
		}
		if k > 0 && width != cols {
			return Matrix{err: fmt.Errorf("row %d has %d columns, and row 0 has %d", k, width, cols)}
		}
		rows, cols = rows+height, width
	}
	if data {
		return joinData(rows, cols, blocks)
	}
	var entries []Expr
	for _, band := range blocks {
		for i := 0; len(band) > 0 && i < band[0].rows; i++ {
			for _, b := range band {
				for j := range b.cols {
					entries = append(entries, b.entry(i, j))
				}
			}
		}
	}
	return storedMatrix(rows, cols, entries)
}

func storedMatrix(rows, cols int, entries []Expr) Matrix {
	return Matrix{rows: rows, cols: cols, entry: func(i, j int) Expr { return entries[i*cols+j] }}
}

// makeMatrix computes each entry once.
func makeMatrix(rows, cols int, entry func(i, j int) Expr) Matrix {
	entries := make([]Expr, rows*cols)
	for k := range entries {
		entries[k] = entry(k/cols, k%cols)
	}
	return storedMatrix(rows, cols, entries)
}

func (m Matrix) describe() string {
	switch {
	case m.name == "":
		return fmt.Sprintf("a %d-by-%d matrix", m.rows, m.cols)
	case m.rows != m.cols:
		return fmt.Sprintf("%q, %d by %d", m.name, m.rows, m.cols)
	}
	return fmt.Sprintf("%q, of order %d", m.name, m.rows)
}

// conform returns the earlier mistake of either matrix, or a new one if their shapes do not fit.
func (m Matrix) conform(method string, n Matrix, fits bool) error {
	if err := cmp.Or(m.err, n.err); err != nil || fits {
		return err
	}
	return fmt.Errorf("%s: %s does not match %s", method, m.describe(), n.describe())
}

func (m Matrix) checkSquare() error {
	if m.err == nil && m.rows != m.cols {
		return fmt.Errorf("%s is not square", m.describe())
	}
	return m.err
}

// Dims returns the numbers of rows and columns.
func (m Matrix) Dims() (rows, cols int) { return m.rows, m.cols }

// At returns the entry in row i and column j, counting from 0.
func (m Matrix) At(i, j int) Expr {
	switch {
	case m.err != nil:
		return Expr{err: m.err}
	case i < 0 || i >= m.rows || j < 0 || j >= m.cols:
		return mistake("At: entry (%d,%d) is out of range for %s", i, j, m.describe())
	}
	return m.entry(i, j)
}

// T returns the transpose.
func (m Matrix) T() Matrix {
	switch {
	case m.psd:
		return m
	case m.data != nil:
		return dataMatrix(m.data.Transpose())
	}
	return Matrix{rows: m.cols, cols: m.rows, name: m.name, err: m.err, entry: func(i, j int) Expr { return m.entry(j, i) }}
}

// Slice returns the rows from top up to bottom and the columns from left up to
// right, the ends not included.
func (m Matrix) Slice(top, bottom, left, right int) Matrix {
	switch {
	case m.err != nil:
		return m
	case top < 0 || bottom < top || bottom > m.rows || left < 0 || right < left || right > m.cols:
		return Matrix{err: fmt.Errorf("Slice: [%d:%d,%d:%d] is out of range for %s", top, bottom, left, right, m.describe())}
	case m.data != nil:
		return sliceData(m.data, top, bottom, left, right)
	}
	return Matrix{rows: bottom - top, cols: right - left, entry: func(i, j int) Expr { return m.entry(top+i, left+j) }}
}

// Row returns row i.
func (m Matrix) Row(i int) Vector { return m.Slice(i, i+1, 0, m.cols).Flatten() }

// Col returns column j.
func (m Matrix) Col(j int) Vector { return m.Slice(0, m.rows, j, j+1).Flatten() }

// Flatten returns the entries, row by row.
func (m Matrix) Flatten() Vector {
	v := Vector{size: m.rows * m.cols, err: m.err, entry: func(k int) Expr { return m.entry(k/m.cols, k%m.cols) }}
	if m.cols == 1 {
		v.name = m.name
	}
	return v
}

// Sum returns the sum of all the entries. That of a PSD variable is held as an [OuterTerm].
func (m Matrix) Sum() Expr {
	switch {
	case m.psd:
		return outer("sum", m, slices.Repeat([]float64{1}, m.rows))
	case m.data != nil:
		return Const(floats.Sum(m.data.Value))
	}
	return m.Flatten().Sum()
}

// Diag returns the diagonal of a square matrix.
func (m Matrix) Diag() Vector {
	if err := m.checkSquare(); err != nil {
		return Vector{err: err}
	}
	return Vector{size: m.rows, entry: func(i int) Expr { return m.entry(i, i) }}
}

// Trace returns the sum of the diagonal of a square matrix.
func (m Matrix) Trace() Expr { return m.Diag().Sum() }

// Dot returns the sum of all the entries, each times its coefficient.
func (m Matrix) Dot(coefficients [][]float64) Expr {
	c := ConstMatrix(coefficients)
	s := accumulator{err: m.conform("Dot", c, m.rows == c.rows && m.cols == c.cols)}
	if s.err != nil {
		return s.result()
	}
	eachNumber(c.data, func(i, j int, coef float64) { s.add(coef, m.entry(i, j)) })
	return s.result()
}
