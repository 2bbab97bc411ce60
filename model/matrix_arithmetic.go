package model

import (
	"cmp"
	"fmt"

	"github.com/scsolve/scsolve/internal/linalg/sparse"
)

// Plus returns m + n.
func (m Matrix) Plus(n Matrix) Matrix { return m.add("Plus", 1, n) }

// Minus returns m - n.
func (m Matrix) Minus(n Matrix) Matrix { return m.add("Minus", -1, n) }

func (m Matrix) add(method string, sign float64, n Matrix) Matrix {
	if err := m.conform(method, n, m.rows == n.rows && m.cols == n.cols); err != nil {
		return Matrix{err: err}
	}
	if m.data != nil && n.data != nil {
		return gather(m.rows, m.cols, func(add func(i, j int, v float64)) {
			eachNumber(m.data, add)
			eachNumber(n.data, func(i, j int, v float64) { add(i, j, sign*v) })
		})
	}
	return makeMatrix(m.rows, m.cols, func(i, j int) Expr { return m.entry(i, j).Plus(n.entry(i, j).Times(sign)) })
}

// Times returns c times m.
func (m Matrix) Times(c float64) Matrix { return m.TimesExpr(Const(c)) }

// TimesExpr returns e times m.
func (m Matrix) TimesExpr(e Expr) Matrix {
	if m.err != nil {
		return m
	}
	if c, constant := e.Constant(); constant && m.data != nil {
		return gather(m.rows, m.cols, func(add func(i, j int, v float64)) {
			eachNumber(m.data, func(i, j int, v float64) { add(i, j, c*v) })
		})
	}
	return makeMatrix(m.rows, m.cols, func(i, j int) Expr { return e.Mul(m.entry(i, j)) })
}

// Mul returns the matrix product of m and n. Only the nonzero entries of data take
// time, and only for the entries that are used, as by C.Mul(X).Trace().
func (m Matrix) Mul(n Matrix) Matrix {
	if err := m.conform("Mul", n, m.cols == n.rows); err != nil {
		return Matrix{err: err}
	}
	a, left := m.asData()
	b, right := n.asData()
	switch {
	case left && right:
		return multiplyData(a, b)
	case left:
		return dataTimes(a, n)
	case right:
		return dataTimes(b.Transpose(), m.T()).T()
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

func dataTimes(a *sparse.Matrix, n Matrix) Matrix {
	// A variable's entries are cheap to make, and worth storing only if each is used often.
	if n.name == "" || len(a.Value) >= n.rows*max(n.cols/2, 2) {
		n = n.stored()
	}
	return Matrix{rows: a.Rows, cols: n.cols, entry: func(i, j int) Expr {
		index, value := a.Row(i)
		s := accumulator{terms: make([]summand, 0, len(index))}
		for at, k := range index {
			s.add(value[at], n.entry(int(k), j))
		}
		return s.result()
	}}
}

// stored spares a product from making each entry many times over. It keeps the
// first mistake in every entry, since zeros in the other factor would hide it.
func (m Matrix) stored() Matrix {
	var err error
	s := makeMatrix(m.rows, m.cols, func(i, j int) Expr {
		e := m.entry(i, j)
		err = cmp.Or(err, e.err)
		return e
	})
	if err != nil {
		s.entry = func(int, int) Expr { return Expr{err: err} }
	}
	return s
}

// MulVec returns the product of m and v.
func (m Matrix) MulVec(v Vector) Vector {
	if err := cmp.Or(m.err, v.err); err != nil {
		return Vector{err: err}
	}
	if m.cols != v.size {
		return Vector{err: fmt.Errorf("MulVec: %s does not match %s", m.describe(), v.describe())}
	}
	return makeVector(m.rows, m.Mul(v.Column()).Flatten().entry)
}
