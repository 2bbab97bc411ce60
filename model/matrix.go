package model

import (
	"cmp"
	"fmt"
)

// Matrix is an immutable matrix of expressions. Its zero value is empty.
type Matrix struct {
	rows, cols int
	entry      func(i, j int) Expr // a variable's entries are made on demand
	name       string              // of the variable, if the matrix is one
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

// ConstMatrix returns a copy of the rows of numbers as a matrix.
func ConstMatrix(rows [][]float64) Matrix {
	var m Matrix
	var numbers []float64
	for i, row := range rows {
		if i > 0 && len(row) != m.cols {
			return Matrix{err: fmt.Errorf("row %d of a matrix has %d numbers, and row 0 has %d", i, len(row), m.cols)}
		}
		m.rows, m.cols, numbers = i+1, len(row), append(numbers, row...)
	}
	m.entry = func(i, j int) Expr { return Const(numbers[i*m.cols+j]) }
	return m
}

// Identity returns the identity matrix of that order.
func Identity(order int) Matrix {
	if err := PSD.CheckSize(order); err != nil {
		return Matrix{err: fmt.Errorf("Identity: %w", err)}
	}
	return Matrix{rows: order, cols: order, entry: func(i, j int) Expr {
		if i == j {
			return Const(1)
		}
		return Expr{}
	}}
}

// Blocks joins rows of blocks into one matrix. The blocks of a row must be equally
// high, and all rows equally wide.
func Blocks(blocks [][]Matrix) Matrix {
	var entries []Expr
	rows, cols := 0, 0
	for k, band := range blocks {
		height, width := 0, 0
		for l, b := range band {
			if b.err != nil {
				return b
			}
			if l > 0 && b.rows != height {
				return Matrix{err: fmt.Errorf("block (%d,%d) has %d rows, and block (%d,0) has %d", k, l, b.rows, k, height)}
			}
			height, width = b.rows, width+b.cols
		}
		if k > 0 && width != cols {
			return Matrix{err: fmt.Errorf("row %d has %d columns, and row 0 has %d", k, width, cols)}
		}
		rows, cols = rows+height, width
		for i := range height {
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
	if m.name == "" {
		return fmt.Sprintf("a %d-by-%d matrix", m.rows, m.cols)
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
	return Matrix{rows: m.cols, cols: m.rows, name: m.name, err: m.err, entry: func(i, j int) Expr { return m.entry(j, i) }}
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
	for i, row := range coefficients {
		for j, coef := range row {
			if coef != 0 {
				s.add(coef, m.entry(i, j))
			}
		}
	}
	return s.result()
}

// Plus returns m + n.
func (m Matrix) Plus(n Matrix) Matrix { return m.zip("Plus", n, Expr.Plus) }

// Minus returns m - n.
func (m Matrix) Minus(n Matrix) Matrix { return m.zip("Minus", n, Expr.Minus) }

func (m Matrix) zip(method string, n Matrix, combine func(Expr, Expr) Expr) Matrix {
	if err := m.conform(method, n, m.rows == n.rows && m.cols == n.cols); err != nil {
		return Matrix{err: err}
	}
	return makeMatrix(m.rows, m.cols, func(i, j int) Expr { return combine(m.entry(i, j), n.entry(i, j)) })
}

// Times returns c times m.
func (m Matrix) Times(c float64) Matrix { return m.TimesExpr(Const(c)) }

// TimesExpr returns e times m, one of which must be constant.
func (m Matrix) TimesExpr(e Expr) Matrix {
	if m.err != nil {
		return m
	}
	return makeMatrix(m.rows, m.cols, func(i, j int) Expr {
		var s accumulator
		s.addProduct(e, m.entry(i, j))
		return s.result()
	})
}

// Mul returns the matrix product of m and n, one of which must be constant.
func (m Matrix) Mul(n Matrix) Matrix {
	if err := m.conform("Mul", n, m.cols == n.rows); err != nil {
		return Matrix{err: err}
	}
	m, n = m.stored(), n.stored()
	return makeMatrix(m.rows, n.cols, func(i, j int) Expr {
		var s accumulator
		for k := range m.cols {
			s.addProduct(m.entry(i, k), n.entry(k, j))
		}
		return s.result()
	})
}

// stored spares a product from making each entry of a variable many times over.
func (m Matrix) stored() Matrix {
	if m.name == "" {
		return m
	}
	return makeMatrix(m.rows, m.cols, m.entry)
}

// MulVec returns the product of m and v, one of which must be constant.
func (m Matrix) MulVec(v Vector) Vector {
	if err := cmp.Or(m.err, v.err); err != nil {
		return Vector{err: err}
	}
	if m.cols != v.size {
		return Vector{err: fmt.Errorf("MulVec: %s does not match %s", m.describe(), v.describe())}
	}
	product := m.Mul(makeVector(v.size, v.entry).Column())
	return Vector{size: m.rows, entry: func(i int) Expr { return product.entry(i, 0) }}
}
